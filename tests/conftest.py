import json
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

from fem_check import verify
from fem_check.case import catalogue
from fem_check.cli import main
from fem_check.fe.core.body import Body
from fem_check.report import views


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes several seconds or more, so only the full run has it")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests in slow.txt, which can name single parameters and the tests that are frozen with a release."""
    listed = set(Path(__file__).with_name("slow.txt").read_text("utf-8").splitlines())
    for item in items:
        if listed & {item.nodeid, item.nodeid.partition("[")[0]}:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def built_in():
    """A built-in case as a mapping, without its declared misses. Keywords change its tables; None removes."""

    def read(name, **changes):
        case = catalogue.built_in(name) | {"expect": None}
        for table, keys in changes.items():
            merged = case.get(table, {}) | keys if isinstance(keys, dict) else None
            case[table] = keys if merged is None else {key: value for key, value in merged.items() if value is not None}
        return {key: value for key, value in case.items() if value is not None}

    return read


@pytest.fixture
def raba(built_in):
    return built_in("raba")


@pytest.fixture(scope="session")
def raba_result():
    return verify("raba")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def unpainted(monkeypatch):
    """Reports without VTK's two pictures, which take seconds and have tests of their own."""
    monkeypatch.setattr(views, "pictures", lambda still: views.Views({}))


@pytest.fixture
def edited(tmp_path):
    """Writes a built-in case, without its declared misses, with some of its text replaced."""

    def write(name, changes=(), extra=""):
        text = catalogue.built_in_cases()[name].read_text("utf-8").partition("[[expect]]")[0]
        for old, new in dict(changes).items():
            assert old in text
            text = text.replace(old, new, 1)
        path = tmp_path / "case.toml"
        path.write_text(text + extra, "utf-8")
        return path

    return write


@pytest.fixture
def stiffened(monkeypatch):
    """Call it to make every body 1% stiffer."""

    def plant():
        original = Body.elasticity.fget
        monkeypatch.setattr(Body, "elasticity", property(lambda body: 1.01 * original(body)))

    return plant


@pytest.fixture(autouse=True)
def _broken_pipes_raise():
    """Gmsh, once a test has started it in this process, lets a write to a closed pipe end the process."""
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
