"""Running cases for the command line: progress, printing, output folders and the exit status."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.report import brief, terminal
from fem_check.results.records import Cell, Table
from fem_check.results.refinement import Elements, Refinement
from fem_check.results.study import Study
from fem_check.workflows.compare import Comparison
from fem_check.workflows.output import Folder, to_json, write_index, write_run
from fem_check.workflows.result import Result
from fem_check.workflows.verify import run


def run_batch(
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
            (terminal.show if options.full else brief.show)(terminal.console(wide=options.full), result)
    if not options.json:
        print(f"Report: {folder / 'report.html'}\n" if folder else "")
    return result
