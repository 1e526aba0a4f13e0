"""The points of a sweep from a table, with a row for each point and a column for each key."""

import difflib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BeforeValidator

from fem_check.case.schema import Case, Section, annotations, field_unit, inner_tables
from fem_check.case.sheets.headings import Columns
from fem_check.case.sheets.reading import read_sheet
from fem_check.case.sheets.sheet import Sheet
from fem_check.workflows.sweeps.designs import KEY, Designs, typed

_NOT_DESIGN = ("check.", "expect.")
"""Tables whose keys have everyday names, such as `note` and `source`, which a column of remarks may have too."""


def read_designs(path: Path, case: Case, derived: Mapping[str, Case] | None = None) -> Designs:
    """The designs in a table. The keys of the `derived` cases, by target of `--as`, are columns under `as.KIND.`."""
    sheet = read_sheet(path, _columns(type(case), derived or {}))
    values = {_hyphenated(key): [_value(sheet, line, key) for line in sheet.rows] for key in sheet.units}
    return Designs(values, False, sheet.warnings)


def _hyphenated(key: str) -> str:
    """The key with the hyphens of its kind's name put back, which reading a heading turns into underscores."""
    return re.sub(r"^as\.[^.]+", lambda lead: lead[0].replace("_", "-"), key)


def _value(sheet: Sheet, line: int, key: str) -> Any:
    label = sheet.label(line, key)
    if not label or key == "name":
        return label or None
    return typed(sheet.text(line, key))


def _columns(case_type: type[Case], derived: Mapping[str, Case]) -> Columns:
    units = dict(_keys(case_type))
    tables = {key.partition(".")[0] for key in units}

    def claims(name: str) -> bool:
        """Whether a heading is no remark: it names a table of the case, or a key in something like one."""
        table, dot, _ = name.partition(".")
        in_a_table = dot and KEY.fullmatch(name) and difflib.get_close_matches(table, tables, cutoff=0.7)
        return name in tables or bool(in_a_table) or name.startswith("as.")

    without_table = {key.rpartition(".")[2]: key for key in units if "." in key and not key.startswith(_NOT_DESIGN)}
    for target, part in derived.items():
        units |= _keys(type(part), f"as.{target.replace('-', '_')}.")
    hint = "its columns are keys of the case, such as ring.outer_diameter"
    return Columns(units, hint, without_table, claims)


def _keys(table: type[Section], lead: str = "") -> Iterator[tuple[str, str | None]]:
    """Each dotted key, with its standard unit; None if it takes no number."""
    for name, field in table.model_fields.items():
        inner = inner_tables(field)
        for section in inner:
            yield from _keys(section, f"{lead}{name}.")
        if not inner and f"{lead}{name}" not in ("version", "derived"):
            is_number = any(isinstance(part, BeforeValidator) or part in (int, float) for part in annotations(field))
            yield f"{lead}{name}", field_unit(field) if is_number else None
