"""What the commands `sweep`, `regress` and `report` do with their options."""

import argparse
from collections import Counter
from pathlib import Path

from fem_check import output, regress
from fem_check.errors import InputError
from fem_check.loading import load
from fem_check.refinement import Refinement
from fem_check.report import terminal
from fem_check.sweeps.designs import parse_vary
from fem_check.sweeps.run import sweep
from fem_check.sweeps.store import Sweep


def run_sweep(options: argparse.Namespace) -> int:
    """Verdicts and infeasible points are data here; only a point that failed changes the exit status."""
    vary = parse_vary(options.vary, options.lhs is not None)
    passed = {
        key: getattr(options, key) for key in ("lhs", "seed", "designs", "quality", "tolerance", "jobs", "scheduler")
    }
    with terminal.progress() as progress:
        stored = sweep(options.case, options.out, vary, progress=progress, **passed)
    points = {row["point"]: row["status"] for row in stored.rows()}
    count = Counter(points.values())
    print(f"{len(points)} points: {', '.join(f'{number} {status}' for status, number in count.items())}.")
    print(f"Table: {options.out / 'sweep.csv'}")
    _maps(stored, options.map)
    return 3 if count["failed"] else 0


def _maps(stored: Sweep, checks: list[str | None]) -> None:
    for check in checks or [None] * any(row["check"] for row in stored.rows()):
        print(f"Map: {stored.map(check)[0]}")


def run_regress(options: argparse.Namespace) -> int:
    studies, outcomes = [load(source) for source in options.cases], []
    names = [study.case.name for study in studies]
    if len(set(names)) < len(names):
        raise InputError("CASE", "two of the cases have the same name, by which a baseline knows them")
    if not options.update and (options.quality or options.rtol is not None):
        raise InputError("--update", "is needed with --quality or --rtol; a check uses those of its baseline")
    for study in studies:
        earlier = regress.read_baseline(options.baseline).cases.get(study.case.name)
        with terminal.progress() as progress:
            refinement = Refinement(
                options.quality or (earlier.quality if earlier else "normal"), progress=progress, brief=True
            )
            if options.update:
                regress.record(study, options.baseline, refinement, options.rtol)
            else:
                outcomes.append(regress.check(study, options.baseline, refinement))
        text = f"{study.case.name}: recorded in {options.baseline}" if options.update else str(outcomes[-1])
        print(terminal.plain(text))
    if options.junit:
        regress.write_junit(options.junit, outcomes)
    return 1 if any(outcome.failures for outcome in outcomes) else 0


def run_report(options: argparse.Namespace) -> int:
    folder: Path = options.folder
    if (folder / "sweep.json").is_file():
        output.Folder(folder).add({}, ["sweep.csv"])
        Sweep(folder).write_table()
        _maps(Sweep(folder), options.map)
        return 0
    single = (folder / "results.json").is_file()
    runs = [folder] if single else sorted(path.parent for path in folder.glob("*/results.json"))
    if not runs:
        raise InputError("DIR", f"{folder} holds no results.json or sweep.json")
    results = {}
    for run in runs:
        results[run.name], left_out = output.redraw(run)
        print(f"Report: {run / 'report.html'}", left_out)
    if not single:
        output.write_index(folder, results)
    return 0
