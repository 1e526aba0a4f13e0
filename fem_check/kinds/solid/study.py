"""A user's own mesh or STEP file, solved under the case's supports and loads and read at its probes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, cast

import numpy as np

from analytic.errors import InputError, within
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.field import Field, Samples
from fem_check.fe.core.solvers import solver_name
from fem_check.fe.core.static import Solution, StaticModel, solve
from fem_check.fe.cyclic.modes import lowest_modes, mode_field
from fem_check.kinds.solid.case import TOTAL_UNITS, ProbeRow, SolidCase
from fem_check.kinds.solid.model import (
    file_warnings,
    find_region,
    require_supported,
    shares,
    static_model,
    vector,
    with_regions,
    with_set_labels,
)
from fem_check.results.gauges import FIELD_UNITS, component, plane_point
from fem_check.results.records import Cell, Table
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Study
from meshes.cells import CELL_TYPES
from meshes.files.mesh_file import MeshFile
from meshes.files.reading import read_mesh
from meshes.files.step_reader import STEP_SUFFIXES, mesh_step, step_size
from meshes.generate.size import Size
from meshes.mesh import Mesh, in_3d

MAX_UNKNOWNS = 1_000_000


class _Meshed(NamedTuple):
    """One mesh of a case. The rows of `case` name the regions of `body.mesh`."""

    body: Body
    case: SolidCase
    warnings: list[str]
    skipped: list[str]


class SolidStudy(Study[SolidCase]):
    case_type = SolidCase
    exports = ("solid",)

    def __init__(self, case: SolidCase) -> None:
        super().__init__(case)
        self.material, self.is_cad = case.material.part(), case.mesh.suffix.lower() in STEP_SUFFIXES
        self.frequencies = [f"frequency_{number + 1}" for number in range(case.modes.count)]
        if self.frequencies:
            self.material.require_density()
        if case.model.element_size and not self.is_cad:
            raise InputError("model.element_size", "applies to a STEP file; a given mesh is not remeshed")
        names = [*self.frequencies]
        for number, probe in enumerate(case.probe, 1):
            if probe.name in names:
                raise InputError(f"probe[{number}].name", f"'{probe.name}' is taken")
            names.append(probe.name)

    def specs(self) -> Mapping[str, Spec]:
        specs = {probe.name: Spec(probe.name, (FIELD_UNITS | TOTAL_UNITS)[probe.field]) for probe in self.case.probe}
        return specs | {name: Spec(name, "Hz", finite=True) for name in self.frequencies} | self.gauges.specs()

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        if self.is_cad:
            yield step_size(self.case.mesh, self.case.model.element_size, density), MAX_UNKNOWNS

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        solver = partial(self._solve, refinement)
        fe, (meshed, fields) = refinement.converge("Solid", solver, self.specs(), remeshable=self.is_cad)
        body, mesh, warnings = meshed.body, meshed.body.mesh, list(meshed.warnings)
        if body.distorted:
            place = ", ".join(f"{x:.6g}" for x in body.distorted[0])
            warnings.append(
                f"{len(body.distorted)} distorted element(s), the first centred on ({place}): the Jacobian is "
                "negative at a node, though positive at every quadrature point. Stresses there are unreliable."
            )
        if any(CELL_TYPES[kind].order == 1 for kind in mesh.cells):
            warnings.append("Linear elements are too stiff in bending; quadratic ones are far more accurate.")
        cells = " and ".join(f"{len(rows):,} {kind}" for kind, rows in mesh.cells.items())
        assumptions = [f"Theory: {body.theory}. {cells} elements, fully integrated."]
        if body.theory.startswith("plane"):
            assumptions.append(f"Thickness: {body.thickness:g} mm.")
        elif self.case.model.thickness not in (None, 1):
            warnings.append(f"model.thickness has no effect on a model whose theory is {body.theory}.")
        if meshed.skipped:
            assumptions.append(f"Not read from {self.case.mesh.name}: {'; '.join(meshed.skipped)}.")
        return Findings(fe, tables=[_region_table(mesh)], assumptions=assumptions, warnings=warnings, fields=fields)

    def export(self, model: str, density: float) -> Mesh | StaticModel:
        body, case, _, _ = self._meshed(density)
        return static_model(body, case) if case.load or case.support else body.mesh

    def body(self, mesh: Mesh) -> Body:
        default = "3d" if self.is_cad or self._file.mesh.dim == 3 else self._file.theory or "plane-stress"
        theory = cast(Theory, self.case.model.theory or default)
        thickness = self.case.model.thickness or (None if self.is_cad else self._file.thickness) or 1.0
        with within("model", only="theory"):
            return Body(mesh, self.material, theory, thickness, allow_distorted=True)

    def measure(self, field: Field) -> Mapping[str, float]:
        """Another program's field at the probes; one on a region is read at our nodes of that region."""
        Refinement("draft").foresee(self.sizes)
        return _probes(self._meshed(1.0), field, None)

    def place(self, coordinates: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
        point = plane_point(coordinates)
        if self.is_cad or self._file.mesh.dim == 3:
            if "z" not in coordinates:
                raise InputError("columns", "a reading in a 3D solid needs the column z")
            point = np.append(point, coordinates["z"])
        return point[None], np.ones(1)

    @cached_property
    def _file(self) -> MeshFile:
        file = read_mesh(self.case.mesh)
        require_supported(self.case, file)
        return file

    def _meshed(self, density: float, admit: Callable[[int], None] = lambda _: None) -> _Meshed:
        """The file's mesh with the case's regions. `admit` may refuse its size before any work on it."""
        file = mesh_step(self.case.mesh, self.case.model.element_size, density) if self.is_cad else self._file
        admit(file.mesh.points.size)
        case, notes = with_set_labels(self.case, file)
        defined = {row.name for row in case.region}
        hidden = [label for named, label in file.names.labels.items() if named.kind == "name" and label in defined]
        notes += [f"The case's region '{name}' takes the place of the file's faces of that name." for name in hidden]
        regions = {name: cells for name, cells in file.mesh.regions.items() if name not in hidden}
        body = self.body(with_regions(replace(file.mesh, regions=regions), case.region))
        return _Meshed(body, case, file_warnings(case, file) + notes, list(file.skipped))

    def _solve(self, refinement: Refinement, step: Step) -> Level[tuple[_Meshed, dict[str, Field]]]:
        meshed = self._meshed(step.density, lambda unknowns: refinement.admit(unknowns, MAX_UNKNOWNS))
        body, mesh = meshed.body, meshed.body.mesh
        model, values, fields, residual = static_model(body, meshed.case), {}, {}, 0.0
        _probes(meshed, Field(mesh, 0 * mesh.points, np.zeros((len(mesh.points), 6))), None)  # fail before solving
        if self.case.load or self.case.probe or self.gauges.by_name or not self.frequencies:
            solution = solve(model)
            values = _probes(meshed, solution.field, solution) | self.gauges.read(solution.field, self.material)
            fields["solid"], residual = solution.field, solution.residual
        if self.frequencies:
            modes = lowest_modes(body, np.flatnonzero(~np.isnan(model.prescribed)), len(self.frequencies))
            for number, (name, mode) in enumerate(zip(self.frequencies, modes, strict=True), 1):
                values[name], fields[f"mode_{number}"] = mode.frequency, mode_field(body, mode)
                residual = max(residual, mode.residual)
        return Level(values, mesh.points.size, solver_name(), residual, (meshed, fields))


def _probes(meshed: _Meshed, field: Field, solution: Solution | None) -> dict[str, float]:
    """The probes' values. Reactions and energy need the `solution`, and are left out without it."""
    body, values = meshed.body, {}
    for number, probe in enumerate(meshed.case.probe, 1):
        with within(f"probe[{number}]"):
            region = None if probe.on is None else find_region(body.mesh, probe.on)
            if probe.field in FIELD_UNITS:
                values[probe.name] = _read(body, field, probe, region)
            elif solution is not None:
                values[probe.name] = _total(solution, probe.field, region)
    return values


def _read(body: Body, field: Field, probe: ProbeRow, region: str | None) -> float:
    mesh = body.mesh
    if region is None:
        point = vector("at", probe.at or (), mesh.dim)
        return float(component(probe.field, field.sample(point[None]), body.material)[0])
    nodes = mesh.nodes(region)
    if field.mesh is mesh:
        samples = Samples(mesh.points[nodes], field.displacement[nodes], field.stress[nodes])
    else:
        samples = field.sample(mesh.points[nodes])
    values = component(probe.field, samples, body.material)
    return float(shares(body, region)[nodes] @ values if probe.reduce == "mean" else getattr(values, probe.reduce)())


def _total(solution: Solution, name: str, region: str | None) -> float:
    if region is None:
        return solution.strain_energy
    mesh = solution.field.mesh
    nodes = mesh.nodes(region)
    forces = in_3d(solution.reactions[nodes])
    vectors = np.cross(in_3d(mesh.points[nodes]), forces) if "moment" in name else forces
    return float(vectors[:, "xyz".index(name[-1])].sum())


def _region_table(mesh: Mesh) -> Table:
    """The extent of each region, which tells a STEP file's numbered faces apart."""
    rows: list[tuple[Cell, ...]] = []
    for name in mesh.regions:
        if len(points := mesh.points[mesh.nodes(name)]):
            ends = np.round(np.array([points.min(axis=0), points.max(axis=0)]) / mesh.size, 9) * mesh.size + 0.0
            rows.append((name, len(points), *(" to ".join(dict.fromkeys(f"{v:.5g}" for v in pair)) for pair in ends.T)))
    columns = ("Region", "Nodes", *(f"{axis}, mm" for axis in "xyz"[: mesh.dim]))
    return Table("regions", "Regions", columns, ("", ".0f", *[""] * mesh.dim), tuple(rows))


STUDY = SolidStudy
