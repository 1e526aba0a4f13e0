"""Results from outside: another solver's field, or a table of quantities or of readings at points."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fem_check.case.schema import suggestion
from fem_check.case.sheets.cells import listed
from fem_check.case.sheets.headings import Columns
from fem_check.case.sheets.reading import is_table, read_sheet
from fem_check.case.sheets.sheet import Sheet
from fem_check.errors import InputError
from fem_check.results.gauges import FIELD_UNITS, Gauge
from fem_check.results.study import Study
from fem_check.workflows.outside_field import read_field

_COORDINATES = {"x": "mm", "y": "mm", "z": "mm", "r": "mm", "angle": "degree"}
_HINT = "it needs the columns quantity and value, or coordinates and fields such as angle and stress_tt"
_READINGS = Columns(
    {"name": None, "note": None, **_COORDINATES, **FIELD_UNITS},
    _HINT,
    other_names={"radius": "r", "diameter": "r", "axial": "z", "height": "z"}
    | dict.fromkeys(("theta", "phi", "θ", "φ"), "angle"),
)
_QUANTITIES = Columns(
    {"quantity": None, "value": "", "unit": None, "note": None},
    _HINT,
    other_names={"unit": "unit"},
    telltales=frozenset(("quantity", "value")),
)


@dataclass
class Outside:
    """`values` are by the name of a quantity of the case, or of one of `gauges`."""

    values: dict[str, float] = field(default_factory=dict)
    gauges: dict[str, Gauge] = field(default_factory=dict)
    places: dict[str, dict[str, float]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cells: int = 0
    """Of its mesh, if it is a field."""


def read_outside(study: Study[Any], path: Path, step: int | None = None) -> Outside:
    if is_table(path):
        sheet = read_sheet(path, _QUANTITIES, _READINGS)
        outside = _quantities(study, sheet) if sheet.columns is _QUANTITIES else _readings(study, sheet)
        outside.notes += sheet.warnings
    else:
        values, notes, cells = read_field(study, path, step)
        outside = Outside(values, notes=notes, cells=cells)
    if not outside.values:
        raise InputError(str(path), "holds no value that this case can be compared with")
    return outside


def _quantities(study: Study[Any], sheet: Sheet) -> Outside:
    for column in ("quantity", "value"):
        if column not in sheet.units:
            raise InputError(sheet.source, f"the column '{column}' is missing")
    outside, specs = Outside(), study.specs()
    for line in sheet.rows:
        given = sheet.label(line, "quantity")
        name = next((name for name in specs if name.lower() == given.lower()), None)
        if name is None:
            raise sheet.error(line, "quantity", f"'{given}' is unknown; {suggestion(given, specs)}")
        if name in outside.values:
            raise sheet.error(line, "quantity", f"'{name}' is given twice")
        outside.values[name] = sheet.number(line, "value", specs[name].unit, unit_column="unit")
    return outside


def _readings(study: Study[Any], sheet: Sheet) -> Outside:
    outside, without_reading = Outside(), []
    fields = [column for column in sheet.units if column in FIELD_UNITS]
    if not fields:
        raise InputError(sheet.source, f"has no column of readings. Known: {', '.join(FIELD_UNITS)}")
    for count, line in enumerate(sheet.rows, 1):
        filled = [column for column in fields if sheet.label(line, column)]
        if not filled:
            without_reading.append(f"line {line}")
            continue
        place = {key: sheet.number(line, key, unit) for key, unit in _COORDINATES.items() if key in sheet.units}
        where = sheet.label(line, "name") or " ".join(f"{key}={value:g}" for key, value in place.items())
        for column in filled:
            name = f"{column}[{count}]"
            outside.values[name] = sheet.number(line, column, FIELD_UNITS[column])
            outside.gauges[name] = Gauge(f"{column} at {where}", column, *study.place(place))
            outside.places[name] = place
    if without_reading:
        sheet.notes.append(f"left out for want of a reading: {listed(without_reading)}")
    return outside
