"""Results from outside: another solver's field, or a table of quantities or of readings at points."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.case.schema import suggestion
from fem_check.case.sheets.cells import listed
from fem_check.case.sheets.headings import Columns
from fem_check.case.sheets.reading import is_table, read_sheet
from fem_check.case.sheets.sheet import Sheet
from fem_check.errors import InputError
from fem_check.fe.core.field import Field
from fem_check.fe.core.recovery import recover_stress
from fem_check.results.gauges import FIELD_UNITS, Gauge
from fem_check.results.study import Study
from meshes.files.frd_reader import flattened
from meshes.files.mesh_file import MeshFile
from meshes.files.reading import read_mesh
from meshes.files.vtu_writer import REGION_PREFIX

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
_ARRAYS = {"displacement": ("displacement", "displacements", "u", "disp"), "stress": ("stress", "stresses", "s")}
_STRESSES = ("xx", "yy", "zz", "xy", "yz", "xz")
_UNNAMED = {
    "displacement": {2: ("x", "y"), 3: ("x", "y", "z")},
    "stress": {6: _STRESSES, 9: ("xx", "xy", "xz", "xy", "yy", "yz", "xz", "yz", "zz")},
}
"""The order that VTK gives to unnamed components, by their count."""


@dataclass
class Outside:
    """What an outside file gives. `values` go by the name of a quantity of the case, or of one of `gauges`."""

    values: dict[str, float] = field(default_factory=dict)
    gauges: dict[str, Gauge] = field(default_factory=dict)
    places: dict[str, dict[str, float]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cells: int = 0
    """The number of cells in its mesh, if it is a field."""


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


def read_field(study: Study[Any], path: Path, step: int | None) -> tuple[dict[str, float], list[str], int]:
    """Another solver's field as the case's quantities, notes on what was derived or skipped, and its cell count."""
    file = read_mesh(path, step)
    notes = [*file.result_notes, *file.warnings]
    if file.mesh.dim == 3 and _needs_plane_mesh(study, file):
        if (flat := flattened(file)) is None:
            raise InputError(
                str(path),
                "its mesh is 3D and the case's is 2D. CalculiX expands 2D elements in its results unless the deck "
                "has OUTPUT=2D on *NODE FILE and *EL FILE",
            )
        file = flat
        notes.append("Its one layer of solids is read as a plane mesh, with the mean of both faces.")

    names = {what: next((n for n in file.point_data if n.lower() in known), None) for what, known in _ARRAYS.items()}
    if names["displacement"] is None:
        arrays = ", ".join(file.point_data) or "none"
        cause = f"has no nodal displacements named U or displacement (point arrays: {arrays})"
        raise InputError(str(path), ". ".join([cause, *file.result_notes]))
    displacement = _array(path, file, "displacement", names["displacement"])
    stress = None if names["stress"] is None else _array(path, file, "stress", names["stress"])
    unused = [name for name in file.point_data if name not in names.values() and not name.startswith(REGION_PREFIX)]
    if skipped := [*(f"the point array '{name}'" for name in unused), *file.skipped]:
        notes.append(f"Not read: {'; '.join(skipped)}.")
    notes = [f"{path.name}: {note}" for note in notes]
    try:
        body = study.body(file.mesh)
        if stress is None:
            stress = recover_stress(body, displacement[None])[0]
            notes.append(f"{path.name} has no stresses at its nodes, so they were derived from its displacements.")
        return dict(study.measure(Field(file.mesh, displacement, stress))), notes, len(file.mesh.connectivity)
    except InputError as error:
        if not error.field.endswith(("at", "theory", "mesh")):  # then the fault is the case's
            raise
        cause = f"{error.cause}. It must be in mm, in the axes that `fem-check mesh` writes"
        raise InputError(str(path), cause) from None


def _needs_plane_mesh(study: Study[Any], file: MeshFile) -> bool:
    try:
        study.body(file.mesh)
    except InputError as error:
        return error.field.endswith("theory")
    return False


def _array(path: Path, file: MeshFile, what: str, name: str) -> np.ndarray:
    """A point array as (node, component) in our order, going by the names of its components if it has any."""
    values = file.point_data[name].reshape(len(file.mesh.points), -1).astype(float)
    wanted = _STRESSES if what == "stress" else tuple("xyz"[: file.mesh.dim])
    written = file.components.get(name, ())
    if written and list(written) != [str(index) for index in range(len(written))]:
        axes = tuple(_axes(component, len(wanted[0])) for component in written)
    else:
        axes = _UNNAMED[what].get(values.shape[1], ())
    zero_in_plane = ("yz", "xz") if file.mesh.dim == 2 else ()
    if missing := [axis for axis in wanted if axis not in (*axes, *zero_in_plane)]:
        has = f"the components {', '.join(written)}" if written else f"{values.shape[1]} unnamed components"
        raise InputError(str(path), f"its {what} '{name}' has {has}, and lacks {', '.join(missing)} in x, y, z axes")
    columns = [values[:, axes.index(axis)] if axis in axes else np.zeros(len(values)) for axis in wanted]
    if not np.isfinite(columns).all():
        raise InputError(str(path), f"its {what} must have {len(wanted)} finite components at every node")
    return np.column_stack(columns)


def _axes(component: str, rank: int) -> str:
    """The axes that a component's name ends in: 'xz' for S13, SZX or sigma_xz. Empty if there are none."""
    letters = re.sub("[^a-z0-9]", "", component.lower()).translate(str.maketrans("123", "xyz"))
    axes = re.search("[xyz]*$", letters)
    found = axes[0] if axes else ""
    if rank == 2 and len(found) == 1 and letters[:-1] in ("", "s", "sigma", "stress"):  # SX is a normal stress
        return 2 * found
    return "".join(sorted(found)) if len(found) == rank else ""
