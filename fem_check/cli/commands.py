"""What the commands that solve or draw do with their options."""

import argparse
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fem_check.case import catalogue
from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.report import terminal
from fem_check.results.records import Cell, Table
from fem_check.results.refinement import Elements, Refinement
from fem_check.results.study import Study
from fem_check.workflows import regress
from fem_check.workflows.compare import Comparison
from fem_check.workflows.export import export
from fem_check.workflows.junit import write_junit
from fem_check.workflows.loading import load, load_parts, unused_rows
from fem_check.workflows.output import Folder, read_lacking, redraw, to_json, write_index, write_run
from fem_check.workflows.result import Result
from fem_check.workflows.sweeps.designs import parse_vary
from fem_check.workflows.sweeps.run import sweep
from fem_check.workflows.sweeps.store import Sweep, exclusive
from fem_check.workflows.verify import run

_REASONS_SHOWN = 3


def _named_studies(sources: list[str], as_kind: str | None) -> tuple[list[tuple[str, Study[Any]]], dict[str, str]]:
    """The studies, each with its folder's name, and what is lacking for the kinds that `--as all` leaves out."""
    if as_kind != "all":
        return [(Path(source).stem, load(source, as_kind=as_kind)) for source in sources], {}
    studies, lacking = [], dict[str, str]()
    for source in sources:
        parts, prefix = load_parts(source), f"{Path(source).stem}-" * (len(sources) > 1)
        studies += [(prefix + kind.replace(":", "-"), study) for kind, study in parts.studies.items()]
        lacking |= {prefix + kind: reason for kind, reason in parts.lacking.items()}
    return studies, lacking


def _say_not_run(lacking: dict[str, str]) -> None:
    for name, reason in lacking.items():
        terminal.aside(f"Not run: {name}: {reason}")


def run_sweep(options: argparse.Namespace) -> int:
    """Run a sweep. Verdicts and infeasible points are its data, so only a failed point changes the exit status."""
    vary = parse_vary(options.vary, options.lhs is not None)
    passed = {
        key: getattr(options, key)
        for key in ("lhs", "seed", "designs", "quality", "tolerance", "jobs", "scheduler", "as_kind")
    }
    with terminal.progress() as progress:
        stored = sweep(options.case, options.out, vary, progress=progress, **passed)
    points = {row["point"]: (row["status"], row["reason"]) for row in stored.rows()}
    count = Counter(status for status, _ in points.values())
    print(f"{len(points)} points: {', '.join(f'{number} {status}' for status, number in count.items())}.")
    _explain_unsolved(points)
    print(f"Table: {options.out / 'sweep.csv'}")
    with exclusive(options.out):
        _maps(stored, options.map)
    return 3 if count["failed"] else 0


def _explain_unsolved(points: dict[int, tuple[str, str]]) -> None:
    """Print the commonest reasons why points were not solved. Those that differ only in numbers count as one."""
    alike: dict[tuple[str, str], list[int]] = {}
    for number, (status, reason) in points.items():
        if status != "solved":
            alike.setdefault((status, re.sub(r"[-+\d.]+", "", reason)), []).append(number)
    groups = sorted(alike.values(), key=len, reverse=True)
    for first, *others in groups[:_REASONS_SHOWN]:
        status, reason = points[first]
        more = f" and {len(others)} more" if others else ""
        print(terminal.plain(f"Point {first}{more}, {status}: {reason}"))
    if len(groups) > _REASONS_SHOWN:
        print("The table gives the other reasons.")


def _maps(stored: Sweep, checks: list[str | None]) -> None:
    for check in checks or [None] * any(row["check"] for row in stored.rows()):
        print(f"Map: {stored.map(check)[0]}")


def run_regress(options: argparse.Namespace) -> int:
    """Check or record cases. However the run ends, the JUnit file does not show an earlier one."""
    outcomes: list[regress.Outcome] = []

    def write(error: str) -> None:
        if options.junit:
            write_junit(options.junit, outcomes, error)

    write("the run did not finish")
    try:
        _regress(options, outcomes)
    except (InputError, MeshingError, SolveError) as error:
        write(str(error))
        raise
    write("")
    return 1 if any(outcome.failures for outcome in outcomes) else 0


def _regress(options: argparse.Namespace, outcomes: list[regress.Outcome]) -> None:
    """Check or record each case, adding to `outcomes` as it goes so that they outlive an error."""
    named, lacking = _named_studies(options.cases, options.as_kind)
    studies = [study for _, study in named]
    _say_not_run(lacking)
    for source in options.cases:
        for warning in unused_rows(source, options.as_kind):
            terminal.aside(f"Warning: {source}: {warning}")
    names = [study.case.name for study in studies]
    if len(set(names)) < len(names):
        raise InputError("CASE", "two of the cases have the same name, by which a baseline knows them")
    if not options.update and (options.quality or options.elements or options.rtol is not None):
        raise InputError(
            "--update", "is needed with --quality, --elements or --rtol; a check uses those of its baseline"
        )
    for source in options.cases if lacking and not options.update else ():
        for outcome in regress.lost(load_parts(source), options.baseline):
            outcomes.append(outcome)
            print(terminal.plain(str(outcome)))
    for study in studies:
        earlier = regress.read_baseline(options.baseline).cases.get(study.case.name)
        with terminal.progress() as progress:
            refinement = Refinement(
                options.quality or (earlier.quality if earlier else "normal"),
                progress=progress,
                brief=True,
                elements=options.elements or (earlier.elements if earlier else "high-order"),
            )
            if options.update:
                regress.record(study, options.baseline, refinement, options.rtol)
            else:
                outcomes.append(regress.check(study, options.baseline, refinement))
        text = f"{study.case.name}: recorded in {options.baseline}" if options.update else str(outcomes[-1])
        print(terminal.plain(text))


def run_report(options: argparse.Namespace) -> int:
    folder: Path = options.folder
    if (folder / "sweep.json").is_file():
        with exclusive(folder):
            Folder(folder).add({}, ["sweep.csv"])
            Sweep(folder).write_table()
            _maps(Sweep(folder), options.map)
        return 0
    single = (folder / "results.json").is_file()
    runs = [folder] if single else sorted(path.parent for path in folder.glob("*/results.json"))
    if not runs:
        raise InputError("DIR", f"{folder} holds no results.json or sweep.json")
    results = {}
    for stored in runs:
        results[stored.name], left_out = redraw(stored)
        print(f"Report: {stored / 'report.html'}", left_out)
    if not single:
        lacking = read_lacking(folder).items()
        write_index(folder, results, {k: why for k, why in lacking if k.replace(":", "-") not in results})
    return 0


def run_verify(options: argparse.Namespace) -> int:
    sources = [*options.cases, *(catalogue.built_in_cases() if options.all else ())]
    if not sources:
        raise InputError("CASE", "name at least one case, or give --all")
    studies, lacking = _named_studies(sources, options.as_kind)
    if options.json:  # otherwise the summary names them
        _say_not_run(lacking)
    return _run_batch(studies, options, lacking)


def run_compare(options: argparse.Namespace) -> int:
    study = load(options.case, as_kind=options.as_kind)
    return _run_batch([("", Comparison(study, options.results, options.step, options.elements is None))], options)


def run_mesh(options: argparse.Namespace) -> int:
    mesh = export(
        load(options.case, as_kind=options.as_kind), options.out, options.model, options.quality, options.max_unknowns
    )
    elements = sum(map(len, mesh.cells.values()))
    print(f"Wrote {options.out}: {elements:,} elements; regions: {', '.join(mesh.regions) or 'none'}")
    return 0


def _run_batch(
    studies: list[tuple[str, Study[Any]]], options: argparse.Namespace, lacking: Mapping[str, str] | None = None
) -> int:
    """Run cases, and return the exit status.

    Each of several cases gets a subfolder, and one that fails does not stop the others.
    `lacking` are the cases that are not run, each with what it lacks.
    """
    several, status = len(studies) > 1 or bool(lacking), 0
    folders: list[Path | None] = []
    for name, _ in studies:
        folder = options.out and (options.out / name if several else options.out)
        while folder and folder in folders:
            folder = folder.with_name(f"{folder.name}+")
        if folder:
            Folder(folder).claim()
        folders.append(folder)

    results: dict[str, Result | str] = {}
    rows: list[tuple[Cell, ...]] = []
    for number, ((name, study), folder) in enumerate(zip(studies, folders, strict=True)):
        key = folder.name if folder else str(number)
        try:
            result = _run_one(study, folder, options)
        except (InputError, MeshingError, SolveError) as error:
            if not several:
                raise
            terminal.aside(f"error: {name}: {error}")
            status = max(status, 2 if isinstance(error, InputError) else 3)
            rows.append((name, None, None, "failed"))
            results[key] = str(error)
            continue
        results[key] = result
        status = max(status, 0 if result.as_expected else 1)
        within = sum(check.verdict == "within" for check in result.checks)
        rows.append((name, len(result.checks), within, "yes" if result.as_expected else "no"))

    if several and options.out:
        write_index(options.out, results, lacking)
    if options.json:
        stored = [result.to_dict() for result in results.values() if isinstance(result, Result)]
        print(to_json(stored if several else stored[0]))
    elif several:
        columns = ("Case", "Checks", "Within", "As expected")
        terminal.show_table(terminal.console(), Table("summary", "Summary", columns, ("", "d", "d", ""), tuple(rows)))
        for name, reason in (lacking or {}).items():
            print(terminal.plain(f"Not run: {name}: {reason}"))
        if options.out:
            print(f"Index: {options.out / 'index.html'}")
    return status


def _run_one(study: Study[Any], folder: Path | None, options: argparse.Namespace) -> Result:
    elements: Elements = options.elements or "high-order"
    with terminal.progress() as progress:
        refinement = Refinement(options.quality, options.uncertainty, options.max_unknowns, progress, elements=elements)
        result, findings = run(study, refinement, options.tolerance)
    try:
        if folder:
            with terminal.progress() as progress:
                progress(f"Writing {folder}")
                left_out = write_run(folder, study.study if isinstance(study, Comparison) else study, result, findings)
            if left_out:
                terminal.aside(left_out)
    finally:  # the answer is shown even if it could not be stored
        if not options.json:
            (terminal.show if options.full else terminal.show_brief)(terminal.console(wide=options.full), result)
    if not options.json:
        print(f"Report: {folder / 'report.html'}\n" if folder else "")
    return result
