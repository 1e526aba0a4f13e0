"""The pytest plugin of `planted_faults.py`: which tests count, which lines each runs, and which one fails first.

`--record FILE` writes the lines and the CPU time of each test. `--trial FILE` runs the tests that the file lists, in
its order, and writes the first failure over it.
"""

import json
import time
from collections.abc import Generator
from pathlib import Path
from typing import Any

import psutil
import pytest

COUNTED = (
    "tests/analytic",
    "tests/export",
    "tests/fe",
    "tests/kinds",
    "tests/meshes/generate",
    "tests/models",
    "tests/results/test_causes.py",
    "tests/results/test_orders.py",
)
"""The tests of mechanics. The rest hold the baseline, the released results, the manual's tables and the interface."""
UNLABELLED_REGRESSION = (
    "test_a_case_without_contact_opens_with_what_contact_would_move",
    "test_fe_rejects_both_forms_of_the_foundation_integral",
    "test_released_copy_takes_todays_misses",
    "test_ring_with_the_right_sign_has_its_root_stress",
    "test_the_ranking_changes_from_a_slender_to_a_stocky_carrier",
    "::test_cause_",
)
"""Parts of the names of tests that hold what the product itself gave, though their docstrings do not say so."""
MEASURED = ("analytic/*", "fem_check/models/*", "fem_check/kinds/*")


def counts(item: pytest.Function) -> bool:
    return "regression" not in f"{item.module.__doc__} {item.function.__doc__}".lower()


def cpu_seconds() -> float:
    """With Gmsh's process."""
    return time.process_time() + sum(child.cpu_times().user for child in psutil.Process().children())


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--record", type=Path)
    parser.addoption("--trial", type=Path)


def pytest_configure(config: pytest.Config) -> None:
    from fem_check.results import records

    if not Path(records.__file__).is_relative_to(config.rootpath):
        raise pytest.UsageError(f"the tests would run on {records.__file__}, not on the copy")

    def as_expected(check: records.Check) -> bool:
        """Declared misses were laid round the output, so they cannot fail here. An undeclared miss still does."""
        return check.expected_range is not None or check.verdict in ("within", check.expected)

    records.Check.as_expected = property(as_expected)
    if record := config.getoption("record"):
        config.pluginmanager.register(Recorder(record))
    if trial := config.getoption("trial"):
        config.pluginmanager.register(Trial(trial))


class Recorder:
    """A test also covers what it borrows: a shared fixture, or the cached result of an earlier test."""

    def __init__(self, path: Path) -> None:
        import coverage

        self.path = path
        self.coverage = coverage.Coverage(data_file=None, include=MEASURED, config_file=False)
        self.contexts = [""]
        self.seconds: dict[str, float] = {}
        self.borrowed: dict[str, set[str]] = {}
        self.fillers: dict[object, set[str]] = {}
        self.failed: set[str] = set()
        self.coverage.start()

    def within(self, context: str) -> Generator[None, Any, Any]:
        self.contexts.append(context)
        self.coverage.switch_context(context)
        started = cpu_seconds()
        try:
            return (yield)
        finally:
            spent = cpu_seconds() - started
            self.contexts.pop()
            outer = self.contexts[-1]
            self.seconds[context] = self.seconds.get(context, 0) + spent
            self.seconds[outer] = self.seconds.get(outer, 0) - spent
            self.coverage.switch_context(outer)

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        items[:] = filter(counts, items)

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: pytest.FixtureDef[Any]) -> Generator[None, Any, Any]:
        if fixturedef.scope == "function":
            return (yield)
        return (yield from self.within(f"{fixturedef.baseid}:{fixturedef.argname}"))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Function) -> Generator[None, Any, Any]:
        caches = {one: one.cache_info() for one in vars(item.module).values() if hasattr(one, "cache_info")}
        outcome = yield from self.within(item.nodeid)
        fixtures = item._fixtureinfo.name2fixturedefs
        borrowed = {f"{found[-1].baseid}:{name}" for name, found in fixtures.items()}
        for cache, before in caches.items():
            if cache.cache_info().hits > before.hits:
                borrowed |= self.fillers.get(cache, set())
            if cache.cache_info().misses > before.misses:
                self.fillers.setdefault(cache, set()).add(item.nodeid)
        self.borrowed[item.nodeid] = borrowed & self.seconds.keys()
        return outcome

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not report.passed:
            self.failed.add(report.nodeid)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self.coverage.stop()
        data = self.coverage.get_data()
        lines: dict[str, dict[str, set[int]]] = {context: {} for context in self.seconds}
        for file in data.measured_files():
            module = Path(file).relative_to(session.config.rootpath).as_posix()
            for line, contexts in data.contexts_by_lineno(file).items():
                for context in contexts:
                    lines[context].setdefault(module, set()).add(line)
        tests = {}
        for test, borrowed in self.borrowed.items():
            covered: dict[str, set[int]] = {}
            for context in (test, *borrowed):
                for module, numbers in lines[context].items():
                    covered.setdefault(module, set()).update(numbers)
            seconds = sum(self.seconds[context] for context in (test, *borrowed))
            tests[test] = {"passed": test not in self.failed, "seconds": seconds, "lines": covered}
        self.path.write_text(json.dumps(tests, default=sorted), "utf-8")


class Trial:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.order = json.loads(path.read_text("utf-8"))["tests"]

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        found = {item.nodeid: item for item in items}
        items[:] = [found[test] for test in self.order if test in found]

    def pytest_exception_interact(self, node: pytest.Item | pytest.Collector, call: pytest.CallInfo[Any]) -> None:
        assert call.excinfo
        asserted = call.excinfo.errisinstance((AssertionError, pytest.fail.Exception))
        in_tests = [entry for entry in call.excinfo.traceback if Path(entry.path).name.startswith("test_")]
        failure = {
            "outcome": "caught" if asserted else "crashed",
            "test": node.nodeid,
            "why": str(in_tests[-1].statement).strip() if asserted and in_tests else call.excinfo.exconly(),
        }
        self.path.write_text(json.dumps(failure), "utf-8")
