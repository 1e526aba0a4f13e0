"""Plants seeded faults in a copy of the tree, one at a time, and counts those that independent tests catch.

    python benchmarks/faults/planted_faults.py --seed 1
    python benchmarks/faults/planted_faults.py --stage

docs/planted-faults.md has the method. It needs the extra `faults`, and Linux or macOS.
"""

import argparse
import hashlib
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import psutil
from fault_sites import AREAS, Fault, faults_in, stage_faults
from fault_tests import COUNTED, UNLABELLED_REGRESSION

ROOT = Path(__file__).parents[2]
COPIED = ("analytic", "meshes", "fem_check", "tests", "benchmarks", "docs")
OUTCOMES = ("caught", "crashed", "timed out", "survived", "uncovered")
MEMORY_LIMIT = 6e9
Tests = dict[str, dict[str, Any]]
"""By test: whether it `passed`, its CPU `seconds`, and by module the `lines` that it runs."""


def copy_tree(tree: Path) -> None:
    for folder in COPIED:
        shutil.copytree(ROOT / folder, tree / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tree)


def start_pytest(tree: Path, *arguments: str, quiet: bool) -> psutil.Popen:
    command = [sys.executable, "-m", "pytest", "-q", "-p", "fault_tests", "-p", "no:cacheprovider", *arguments]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tree), str(tree / "benchmarks" / "faults")])}
    output = subprocess.DEVNULL if quiet else None
    return psutil.Popen(command, cwd=tree, env=environment, stdout=output, stderr=output)


def digest(paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


def covering_tests(tree: Path, cache: Path) -> Tests:
    """The tests that count and pass without a fault. A file of them is run again once it or the product changes."""
    product = digest(path for folder in AREAS.values() for path in (tree / folder).rglob("*.py"))
    counted = [
        path for path in tree.glob("tests/**/test_*.py") if path.relative_to(tree).as_posix().startswith(COUNTED)
    ]
    keys = {path.relative_to(tree).as_posix(): product + digest([path]) for path in sorted(counted)}
    stored = json.loads(cache.read_text("utf-8")) if cache.exists() else {}
    if stale := [file for file, key in keys.items() if stored.get(file, {}).get("key") != key]:
        if start_pytest(tree, "--record=record.json", *stale, quiet=False).wait() not in (0, 1):
            sys.exit("The tests could not be run without a fault.")
        recorded = json.loads((tree / "record.json").read_text("utf-8"))
        for file in stale:
            in_file = {test: found for test, found in recorded.items() if test.startswith(f"{file}::")}
            stored[file] = {"key": keys[file], "tests": in_file}
        cache.parent.mkdir(parents=True, exist_ok=True)
        cache.write_text(json.dumps(stored), "utf-8")
    passing = {test: found for file in keys for test, found in stored[file]["tests"].items() if found["passed"]}
    return {test: found for test, found in passing.items() if not any(name in test for name in UNLABELLED_REGRESSION)}


def drawn(tree: Path, seed: int, count: int) -> list[Fault]:
    """As many from each area; within one, every possible fault is as likely as any other."""
    chance, each = random.Random(seed), -(-count // len(AREAS))
    return [fault for folder in AREAS.values() for fault in chance.sample(list(faults_in(tree, folder)), each)]


def ends_in_time(process: psutil.Popen, seconds: float) -> bool:
    """Waits for it, and stops it and its children once they have had these CPU seconds or too much memory."""
    started = time.monotonic()
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            spent = sum(sum(one.cpu_times()[:2]) for one in family)
            memory = sum(one.memory_info().rss for one in family)
            hangs = time.monotonic() - started > 20 * seconds
            if spent > seconds or memory > MEMORY_LIMIT or hangs:
                for one in family:
                    one.kill()
                process.wait()
                return False
        time.sleep(0.3)
    return True


def tried(tree: Path, fault: Fault, tests: Tests, seconds: float) -> dict[str, str]:
    """Runs the tests that cover the fault's line, quickest first, until one fails."""
    covering = [test for test, found in tests.items() if fault.line in found["lines"].get(fault.module, ())]
    if not covering:
        return {"outcome": "uncovered"}
    covering.sort(key=lambda test: tests[test]["seconds"])
    module, trial = tree / fault.module, tree / "trial.json"
    source = module.read_bytes()
    trial.write_text(json.dumps({"tests": covering}), "utf-8")
    try:
        rewrite(module, fault.planted_in(source))
        files = sorted({test.partition("::")[0] for test in covering})
        process = start_pytest(tree, "--trial=trial.json", "-x", "--tb=no", *files, quiet=True)
        in_time = ends_in_time(process, seconds)
    finally:
        rewrite(module, source)
    failure = json.loads(trial.read_text("utf-8"))
    if "outcome" in failure:
        return failure
    if not in_time:
        return {"outcome": "timed out"}
    return (
        {"outcome": "crashed", "why": f"exit status {process.returncode}"}
        if process.returncode
        else {"outcome": "survived"}
    )


def rewrite(module: Path, source: bytes) -> None:
    """Python would trust bytecode of the same length and the same second."""
    module.write_bytes(source)
    for compiled in module.parent.glob(f"__pycache__/{module.stem}.*"):
        compiled.unlink()


def summary(rows: Sequence[Mapping[str, Any]]) -> str:
    groups = {area: [row for row in rows if row["module"].startswith(folder)] for area, folder in AREAS.items()}
    lines = [
        "| Area | Planted | " + " | ".join(map(str.capitalize, OUTCOMES)) + " |",
        "|---" * (2 + len(OUTCOMES)) + "|",
    ]
    for area, planted in (groups | {"all": rows}).items():
        counts = Counter(row["outcome"] for row in planted)
        lines.append(f"| {area} | {len(planted)} | " + " | ".join(str(counts[outcome]) for outcome in OUTCOMES) + " |")
    caught, failed = counts["caught"] / len(rows), (counts["caught"] + counts["crashed"]) / len(rows)
    lines += ["", f"Caught by an assertion: {caught:.0%}. With crashes: {failed:.0%}.", ""]
    return "\n".join(lines + [described(row) for row in rows if row["outcome"] != "caught"])


def described(row: Mapping[str, Any]) -> str:
    by = f"  [{row['test']}]" if "test" in row else ""
    return (
        f"{row['outcome']}: {row['module']}:{row['line']} ({row['function']})  {row['before']}  ->  {row['after']}{by}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--seed", type=int)
    which.add_argument("--stage", action="store_true", help="plant the named faults of the stage")
    parser.add_argument("--count", type=int, default=60, help="faults in all (default: 60)")
    parser.add_argument("--seconds", type=float, default=60, help="CPU seconds for each fault (default: 60)")
    parser.add_argument("--out", type=Path, default=ROOT / "out" / "faults", help="folder for coverage and outcomes")
    options = parser.parse_args()
    if options.count < 1 or options.seconds <= 0:
        parser.error("--count and --seconds must be positive")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder).resolve()
        copy_tree(tree)
        tests = covering_tests(tree, options.out / "coverage.json")
        outcomes = options.out / ("stage.json" if options.stage else f"seed-{options.seed}.json")
        for fault in stage_faults(tree) if options.stage else drawn(tree, options.seed, options.count):
            rows.append(asdict(fault) | tried(tree, fault, tests, options.seconds))
            print(described(rows[-1]), file=sys.stderr, flush=True)
            outcomes.write_text(json.dumps(rows, indent=1), "utf-8")
    print(summary(rows))


if __name__ == "__main__":
    main()
