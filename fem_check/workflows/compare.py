"""Outside results against a case's FE and closed forms: another solver's field, or a table of values or readings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.case.schema import suggestion
from fem_check.case.sheets.cells import listed
from fem_check.case.sheets.reading import is_table, read_sheet
from fem_check.case.sheets.sheet import Columns, Sheet
from fem_check.errors import InputError
from fem_check.fe.core.field import Field
from fem_check.fe.core.recovery import recover_stress
from fem_check.results.checks import near_zero_scale, resolve_rows
from fem_check.results.gauges import FIELD_UNITS, Gauge, Gauges
from fem_check.results.records import Cell, Curve, Panel, Plot, Quantity, Table
from fem_check.results.refinement import DENSITIES, Refinement, Spec
from fem_check.results.study import Findings, Reference, Study
from meshes.files.frd_reader import flattened
from meshes.files.mesh_file import MeshFile
from meshes.files.reading import read_mesh
from meshes.files.vtu_writer import REGION_PREFIX
from meshes.generate.size import Size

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
Predictions = dict[str, dict[str, float]]
"""The values that the case's models predict, by model and then by quantity."""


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
        outside = read_field(study, path, step)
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


def read_field(study: Study[Any], path: Path, step: int | None) -> Outside:
    """Another solver's field as the case's quantities, with notes on what was derived or skipped."""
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
        values = study.measure(Field(file.mesh, displacement, stress))
        return Outside(dict(values), notes=notes, cells=len(file.mesh.connectivity))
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


class Comparison(Study[Any]):
    """A study whose checks are the outside values; the case's own models stand beside them in a table.

    With `same_mesh`, a field that was solved on our export is set against our quadratic solve of that very mesh.
    """

    def __init__(self, study: Study[Any], path: Path, step: int | None = None, same_mesh: bool = True) -> None:
        super().__init__(study.case.model_copy(update={"check": (), "expect": (), "formula_misses": None}))
        self.study, self.name, self.outside = study, path.name, read_outside(study, path, step)
        self.choices, self.warnings, self._same_mesh = study.choices, study.warnings, same_mesh
        study.gauges = Gauges(self.outside.gauges)
        study.rows = resolve_rows(study.case, study.specs())

    def specs(self) -> Mapping[str, Spec]:
        return self.study.specs()

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return self.study.sizes(density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        outside = self.outside
        if self._same_mesh and outside.cells and outside.cells == self.study.cells(DENSITIES[refinement.quality][-1]):
            refinement.elements = "quadratic"
        findings = self.study.run(refinement, tolerance)
        fe, models = findings.quantities, Predictions()
        for reference in findings.references:
            models.setdefault(reference.model, {})[reference.quantity] = reference.value
        for row in self.study.rows:
            models.setdefault(row.model, {})[row.quantity] = row.reference
        scales = {row.quantity: row.scale for row in findings.references}
        scales |= {row.quantity: row.scale for row in self.study.rows}
        peaks: dict[str, float] = {}
        for name, gauge in outside.gauges.items():
            peaks[gauge.field] = max(peaks.get(gauge.field, 0), abs(fe[name].value))
        for name, gauge in outside.gauges.items():
            scales[name] = near_zero_scale(fe[name].value, peaks[gauge.field])
            for model, value in self.study.predict(gauge).items():
                models.setdefault(model, {})[name] = float(value)
        models = {model: values for model, values in models.items() if values.keys() & outside.values.keys()}
        return replace(
            findings,
            quantities={name: fe[name] for name in outside.values},
            references=[Reference(self.name, name, v, scale=scales.get(name)) for name, v in outside.values.items()],
            tables=[self._table(fe, models, scales)],
            plots=self._plots(fe, models),
            warnings=[*findings.warnings, *outside.notes],
        )

    def _table(self, fe: Mapping[str, Quantity], models: Predictions, scales: Mapping[str, float | None]) -> Table:
        rows = []
        for name, theirs in self.outside.values.items():
            ours, divisor = fe[name], scales.get(name) or theirs
            row: list[Cell] = [f"{ours.label}, {ours.unit}", theirs]
            for value in (ours.value, *(values.get(name) for values in models.values())):
                row += [value, 100 * (value - theirs) / divisor if value is not None and divisor else None]
            rows.append((*row[:3], ours.uncertainty, *row[3:]))
        return Table(
            "side-by-side",
            f"{self.name} beside our FE and the case's models",
            ("Quantity", "Theirs", "Our FE", "±", "%", *(text for model in models for text in (model, "%"))),
            ("", ".4g", ".4g", ".2g", "+.1f", *[".4g", "+.1f"] * len(models)),
            tuple(rows),
            "Here each % is (value − theirs) / theirs; near zero it is over the same scale as the check above.",
        )

    def _plots(self, fe: Mapping[str, Quantity], models: Predictions) -> list[Plot]:
        """The plot of the readings: a panel for each field, over the coordinate that takes the most values."""
        outside, panels = self.outside, []
        for read in dict.fromkeys(gauge.field for gauge in outside.gauges.values()):
            names = [name for name, gauge in outside.gauges.items() if gauge.field == read]
            axis = max(outside.places[names[0]], key=lambda key: len({outside.places[name][key] for name in names}))
            names = [names[index] for index in np.argsort([outside.places[name][axis] for name in names])]
            series = {self.name: outside.values} | {m: v for m, v in models.items() if v.keys() >= set(names)}
            x, errors = tuple(outside.places[n][axis] for n in names), tuple(fe[n].uncertainty or 0 for n in names)
            curves = [Curve("Our FE", x, tuple(fe[name].value for name in names), "fe", errors=errors)]
            curves += [Curve(label, x, tuple(values[name] for name in names)) for label, values in series.items()]
            x_label = f"{axis}, {'degrees' if axis == 'angle' else 'mm'}"
            panels.append(Panel(x_label, f"{read}, {FIELD_UNITS[read]}", tuple(curves)))
        return [Plot("readings", f"{self.name} against FE", tuple(panels))] if panels else []
