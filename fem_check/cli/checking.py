"""The commands `check` and `schema`, which solve nothing."""

import argparse
import json
import textwrap
from pathlib import Path
from shutil import get_terminal_size

from fem_check.case import files
from fem_check.case.text import read_bytes
from fem_check.drawings import drawing_of
from fem_check.errors import InputError
from fem_check.report import svg
from fem_check.results.checks import resolve_rows
from fem_check.results.refinement import Refinement
from fem_check.workflows import plausibility
from fem_check.workflows.copied_expectations import own_expectations
from fem_check.workflows.json_schema import case_schema
from fem_check.workflows.loading import load
from fem_check.workflows.starts.draft import printable


def run_check(options: argparse.Namespace) -> int:
    path = options.out or Path(f"{Path(options.case).stem}.svg")
    if path.suffix.lower() != ".svg":
        raise InputError("--out", "must end in .svg")
    study = load(options.case, as_kind=options.as_kind)
    case = study.case.model_copy(update={"check": resolve_rows(study.case, study.specs())})
    drawing, too_large = drawing_of(study), []
    try:
        Refinement().foresee(study.sizes)
    except InputError as error:
        too_large.append(f"At normal quality, {error.cause}.")

    lines = [f"{case.name} ({case.kind}) is valid."]
    if study.choices:
        width = max(len(choice.key) for choice in study.choices)
        lines.append("Values that the case leaves open:")
        lines += [f"  {key:<{width}} {value:>9.6g} {unit:<6} {why}" for key, value, unit, why in study.choices]
    warnings = [*plausibility.of_input(case, case.tolerance), *study.warnings, *own_expectations(case)[1], *too_large]
    for line in (*lines, *(f"Warning: {warning}" for warning in warnings)):
        print(textwrap.fill(printable(line), get_terminal_size((120, 0)).columns, subsequent_indent="    "))
    if drawing is None:
        print("It has many meshes, and no one part to draw.")
    else:
        _write_marked(path, svg.document(drawing), svg.MARK, "--out")
        print(f"Drawing: {path}")
    return 0


def run_schema(options: argparse.Namespace) -> int:
    schema = case_schema()
    text = json.dumps(schema, indent=1) + "\n"
    if options.file:
        _write_marked(options.file, text, schema["title"], "FILE")
        print(f"Wrote {options.file}. Begin a case file with the line: #:schema {options.file.as_posix()}")
    else:
        print(text, end="")
    return 0


def _write_marked(path: Path, text: str, mark: str, field: str) -> None:
    """Write a file, but replace one only if it bears the `mark` of fem-check."""
    if path.exists() and mark.encode() not in read_bytes(path):
        raise InputError(field, f"{path} was not written by fem-check; move it or choose another name")
    files.write(path, text)
