"""Running cases for the command line: progress, printing, output folders and the exit status."""

import argparse
import sys
from pathlib import Path
from typing import Any

from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.output import claim, to_json, write_run
from fem_check.refinement import Refinement
from fem_check.report import terminal
from fem_check.results import Cell, Result, Table
from fem_check.runner import run
from fem_check.study import Study


def run_batch(studies: list[tuple[str, Study[Any]]], options: argparse.Namespace) -> int:
    """With several cases each gets a folder of its own, and one that fails does not stop the others."""
    several, status = len(studies) > 1, 0
    folders: list[Path | None] = []
    for name, _ in studies:
        folder = options.out and (options.out / name if several else options.out)
        while folder and folder in folders:
            folder = folder.with_name(f"{folder.name}+")
        if folder:
            claim(folder)
        folders.append(folder)

    results = []
    rows: list[tuple[Cell, ...]] = []
    for (name, study), folder in zip(studies, folders, strict=True):
        try:
            result = _run_one(study, folder, options)
        except (InputError, MeshingError, SolveError) as error:
            if not several:
                raise
            print(f"error: {name}: {error}", file=sys.stderr)
            status = max(status, 2 if isinstance(error, InputError) else 3)
            rows.append((name, None, None, "failed"))
            continue
        results.append(result.to_dict())
        status = max(status, 0 if result.as_expected else 1)
        within = sum(check.verdict == "within" for check in result.checks)
        rows.append((name, len(result.checks), within, "yes" if result.as_expected else "no"))

    if options.json:
        print(to_json(results if several else results[0]))
    elif several:
        columns = ("Case", "Checks", "Within", "As expected")
        terminal.show_table(terminal.console(), Table("summary", "Summary", columns, ("", "d", "d", ""), tuple(rows)))
    return status


def _run_one(study: Study[Any], folder: Path | None, options: argparse.Namespace) -> Result:
    with terminal.progress() as progress:
        refinement = Refinement(options.quality, options.uncertainty, options.max_unknowns, progress)
        result, findings = run(study, refinement, options.tolerance)
    try:
        if folder:
            with terminal.progress() as progress:
                progress(f"Writing {folder}")
                write_run(folder, result, findings.fields)
    finally:  # the figures are shown even if they could not be stored
        if not options.json:
            terminal.show(terminal.console(), result)
    if not options.json:
        print(f"Report: {folder / 'report.html'}\n" if folder else "")
    return result
