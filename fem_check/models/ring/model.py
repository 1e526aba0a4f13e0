"""A ring gear under prescribed tooth loads: with its teeth or as a plain ring, in 2D or 3D.

One pitch is meshed, and cyclic symmetry gives the whole ring. The ring floats, since the loads of planets and spline
balance. `held.py` solves those loads by contact instead.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import RingLoads, ToothLoad
from fem_check.fe.contact.point_loads import spread
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import span_shares
from fem_check.fe.core.loads import edge_force, surface_load
from fem_check.fe.cyclic.recovery import CutForces
from fem_check.fe.cyclic.statics import solve_cases
from fem_check.fe.swept.body import SweptBody
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.grading import graded_stations
from meshes.generate.outline import polar
from meshes.generate.ring import gear_sector, plain_sector
from meshes.generate.size import Size, ring_size
from meshes.transform import Sector, SweptSector, turn

MAX_UNKNOWNS = 20_000_000
Applied = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Nodal forces on the section from a point and a force, in the axes of the first sector."""


@dataclass(frozen=True, eq=False)
class RingModel:
    """One meshed pitch of a ring, with its loading and the way in which a tooth's force is `applied` to it."""

    loading: RingLoads
    meshed: MeshedGear
    applied: Applied

    @property
    def sector(self) -> Sector:
        return self.meshed.sector

    @property
    def body(self) -> Body:
        return self.meshed.body

    @property
    def stations(self) -> np.ndarray | None:
        return self.meshed.stations

    @property
    def forces(self) -> np.ndarray:
        """The nodal forces of the assumed planet loads and of the spline's reactions to them."""
        loads = self.loading.planet_loads
        return self.forces_of([*loads, *self.loading.reactions(loads)])

    @cached_property
    def cut_forces(self) -> CutForces | None:
        """The reader of the forces across the cuts; None for a swept body, whose field holds them."""
        return None if isinstance(self.sector, SweptSector) else CutForces(self.body, self.sector)

    def solver(self, positions: Sequence[Sequence[ToothLoad]] = (), earlier: SweptBody | None = None) -> "RingSolver":
        """A solver for the planets' loads in each of `positions`, by default the assumed ones, with the spline's.

        `earlier` is as in `SweptBody`.
        """
        cases = [self.balanced(loads) for loads in positions or [self.loading.planet_loads]]
        if not isinstance(self.sector, SweptSector):
            return RingSolver(self, cases, None)
        return RingSolver(self, cases, SweptBody(self.body, self.sector, sparse.hstack(cases, "csc"), earlier))

    def balanced(self, loads: Sequence[ToothLoad]) -> sparse.csc_array:
        """As `loads_of`, for these loads of the planets with the spline's reactions."""
        return self.loads_of([*loads, *self.loading.reactions(loads)])

    def forces_of(self, loads: Sequence[ToothLoad]) -> np.ndarray:
        """The nodal forces of these loads, as (pitch, node, component)."""
        return self.loads_of(loads).T.toarray().reshape(self.sector.count, *self.body.mesh.points.shape)

    def loads_of(self, loads: Sequence[ToothLoad]) -> sparse.csc_array:
        """The nodal forces of these loads, as sparse columns (unknown, pitch)."""
        section, loads = self.meshed.section, [load for load in loads if load.tangential]
        if self.stations is None:
            return sparse.csc_array(_section_forces(section, loads, self.applied).reshape(section.count, -1).T)
        if self.meshed.twist:
            return self._helical_loads(loads)
        total = sparse.csc_array((self.body.mesh.points.size, section.count))
        for span in dict.fromkeys(load.span for load in loads):
            flat = _section_forces(section, [load for load in loads if load.span == span], self.applied)
            on_section = sparse.csc_array(np.pad(flat, ((0, 0), (0, 0), (0, 1))).reshape(section.count, -1).T)
            shares = sparse.csc_array(span_shares(self.stations, *span, self.meshed.order)[:, None])
            total += sparse.kron(shares, on_section, "csc")
        return total

    def _helical_loads(self, loads: Sequence[ToothLoad]) -> sparse.csc_array:
        angles = np.array([load.angle for load in loads])
        places = turn(np.array([(load.radius, 0, load.span[0]) for load in loads]), angles)
        pushes = turn(np.array([(load.radial, load.tangential, load.axial) for load in loads]), angles)
        action = spread(self.sector, places[:, None], pushes[:, None], self.meshed.twist)
        return action.loads @ sparse.eye_array(self.sector.count, format="csr")[action.sector]


@dataclass(frozen=True, eq=False)
class RingSolver:
    """A ring with its load `cases`, each (unknown, pitch)."""

    model: RingModel
    cases: Sequence[sparse.csc_array]
    swept: SweptBody | None

    @property
    def unknowns(self) -> int:
        return (self.swept or self.model.sector).unknowns

    def fields(self) -> Iterator[tuple[CyclicField, float]]:
        """The field of each case, with its equilibrium residual."""
        if self.swept:
            return self.swept.solve(self.cases)
        body, sector = self.model.body, self.model.sector
        cases = [loads.T.toarray().reshape(sector.count, -1, body.mesh.dim) for loads in self.cases]
        return solve_cases(body, sector, cases)


def face_stations(loading: RingLoads, density: float, *, held: bool = False, order: int = 2) -> np.ndarray:
    """The cell ends across the face: closest at the faces and a load's ends, and at most about sqrt(r t) apart.

    A ring that is `held` by solved contact has its peak inside the face, so it gets shorter cells there. Cells
    of a higher `order` are longer, but for those at the faces, where the fillets' stress changes within their radius.
    """
    gear, rim, ends = loading.gear, loading.gear.rim, [*loading.planet_span, *loading.spline_span]
    if order > 2:
        largest = 1.2 * math.sqrt(rim.mean_radius * rim.thickness)
        largest = min(largest, gear.pitch_angle / gear.twist_rate) if gear.helix_angle else largest
        at_loads, at_faces = min(2.5 * gear.module, largest), min(gear.notch_radius, rim.thickness / 2) / 2
        return graded_stations(gear.face_width, ends, at_loads, largest, density, at_faces)
    smallest = min(2 * gear.module, 1.5 * rim.thickness, gear.face_width / 3)
    largest = max(smallest, (0.6 if held else 1.5) * math.sqrt(rim.mean_radius * rim.thickness))
    if gear.helix_angle:  # a cell turns by at most half a pitch
        largest = min(largest, gear.pitch_angle / (2 * gear.twist_rate))
        smallest = min(smallest, largest)
    return graded_stations(gear.face_width, ends, smallest, largest, density)


def model_size(loading: RingLoads, theory: Theory, density: float) -> Size:
    section = ring_size(loading.gear, loading.gear.teeth, density)
    return section.extruded(len(face_stations(loading, density))) if theory == "3d" else section


def ring_model(
    loading: RingLoads,
    material: Material,
    theory: Theory,
    density: float,
    plain: PlainRing | None = None,
    admit: Callable[[int], None] = lambda _: None,
    *,
    held: bool = False,
    order: int = 2,
) -> RingModel:
    """Mesh the gear, or the ring `plain` under the gear's loads.

    `admit` may refuse the number of unknowns first, except a swept body's, which is known only with its basis.
    """
    gear = loading.gear
    if plain is None:
        section = gear_sector(gear, density, order).turned(loading.first_tooth_angle)
    else:
        seat = 2 * float(gear.half_tooth_angle(gear.form_radius)) / gear.pitch_angle
        # The traction jumps at both ends of the seat, which takes a finer mesh than a tooth does.
        section = plain_sector(plain, gear.teeth, 2 * density if order == 2 else density, seat, order).turned(
            loading.first_tooth_angle
        )
    stations = face_stations(loading, density, held=held, order=order) if theory == "3d" else None
    flat = Body(section.mesh, material, "plane-stress" if theory == "3d" else theory, gear.face_width)
    applied = _on_seat(flat, loading.first_tooth_angle) if plain else lambda p, f: edge_force(section.mesh, p, f)
    twist, middle = gear.twist_rate * (stations is not None), gear.face_width / 2
    meshed = MeshedGear(
        gear, section, stations, material, theory, gear.face_width, twist, middle, loading.first_tooth_angle
    )
    if stations is None or order == 2:
        admit(meshed.unknowns)
    return RingModel(loading, meshed, _on_foundation(replace(meshed, stations=None)) if held and order > 2 else applied)


def _section_forces(section: Sector, loads: Sequence[ToothLoad], applied: Applied) -> np.ndarray:
    forces = np.zeros((section.count, *section.mesh.points.shape))
    per_newton: dict[tuple[float, ...], np.ndarray] = {}  # most loads act on the same line of their own tooth
    for load in loads:
        angle, push = load.angle - load.tooth * section.angle, np.array([load.radial, load.tangential])
        place, way = polar(load.radius, angle), turn(push / np.hypot(*push), angle)
        if (line := tuple(np.append(place / load.radius, [*way, math.log(load.radius)]).round(12))) not in per_newton:
            per_newton[line] = applied(place, way)
        forces[load.tooth] += np.hypot(*push) * per_newton[line]
    return forces


def _on_foundation(section: MeshedGear) -> Applied:
    """Apply a force on the band that a mate would press, so that assumed and solved loads differ only in sharing."""

    def applied(point: np.ndarray, force: np.ndarray) -> np.ndarray:
        side, roll = 1 if turn(point, -section.centre)[1] > 0 else -1, section.gear.roll_length(np.hypot(*point))
        return np.hypot(*force) * section.on_foundation(side, np.array([roll]), np.zeros((1, 2))).toarray().reshape(
            -1, 2
        )

    return applied


def _on_seat(body: Body, centre: float) -> Applied:
    """Apply a force to a plain ring over a tooth root's width: uniform pressure and shear, and a linear pressure."""
    radial, tangential = turn(np.eye(2), centre)
    shapes = np.array(
        [
            surface_load(body, "seat", lambda points, _: radial),
            surface_load(body, "seat", lambda points, _: tangential),
            surface_load(body, "seat", lambda points, _: (points @ tangential)[..., None] * radial),
        ]
    )

    def resultant(points: np.ndarray, forces: np.ndarray) -> np.ndarray:
        moment = (points[:, 0] * forces[:, 1] - points[:, 1] * forces[:, 0]).sum()
        return np.append(forces.sum(axis=0), moment)

    inverse = np.linalg.inv(np.column_stack([resultant(body.mesh.points, shape) for shape in shapes]))
    return lambda point, force: np.tensordot(inverse @ resultant(point[None], force[None]), shapes, 1)
