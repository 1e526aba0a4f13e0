"""A ring gear in solved contact with its planets and with what holds it.

Each planet turns on a fixed axis under its share of the torque. It is a meshed gear clamped in its bore, or is rigid
behind an elastic foundation of the given mesh stiffness. The teeth have no friction.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.meshing import Flanks
from analytic.parts.rings.holders import Fit, Holder, InternalSpline, Lugs, Planets
from fem_check.fe.contact.condensed_body import SPIN, TILT_X, TILT_Y, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.system import ComplianceCache, ContactSystem, Joint, Load, Member, State, families
from fem_check.fe.core.field import CyclicField
from fem_check.fe.swept.body import SweptBody
from fem_check.models.gear.meshed_gear import MeshedGear, slices
from fem_check.models.gear.tooth_contact import REACH, ToothContact, ToothMesh, solve_with_teeth
from fem_check.models.ring.holders import RING, Holding
from fem_check.models.ring.model import RingModel
from meshes.generate.tooth import tooth_sector

_OVERLOAD = 3.0
"""The patches of a mesh are laid out for a usual load, and hold so many times that with room for an uneven face."""
_RIM_BENDING = 3.0
"""On the reach beyond the path: a thin rim bends under the planet, which brings the next tips nearer."""
_FURTHEST = 0.3
"""In modules: no tooth that is still a tooth closes a wider gap."""
_IN_A_FILLET = (
    "A tip bears in the root fillet of its mate. That contact is solved, and changes how the pairs share the load, but "
    "a real tip would cut into the fillet. Shorten the tip (a larger ring.tip_diameter, or a smaller "
    "contact.planet.tip_diameter), or deepen the mate's root."
)


@dataclass
class Position:
    """The planets' joints, by the names `mesh 1`, ..., and the slice of the face that each point lies in."""

    joints: dict[str, Joint] = field(default_factory=dict)
    slices: dict[str, np.ndarray] = field(default_factory=dict)
    teeth: dict[str, ToothContact] = field(default_factory=dict)
    rolls: dict[str, np.ndarray] = field(default_factory=dict)
    """For each point, the ring's roll length at which its tooth crosses the line in the middle of the planets' span."""

    def shifted(self, pitches: int) -> "Position":
        """The same position with the planets so many teeth further on."""
        joints = {
            name: Joint({**joint.actions, RING: on_ring.shifted(pitches)}, joint.gaps, joint.springs)
            for name, joint in self.joints.items()
            if isinstance(on_ring := joint.actions[RING], PointLoads)
        }
        return Position(joints, self.slices, self.teeth, self.rolls)


def planet_flanks(model: RingModel, planet: int, advance: float, sense: int) -> Flanks:
    """The ring's flanks that this planet pushes on, when all planets stand `advance` pitches on."""
    loading, ring = model.loading, model.meshed
    direction = 2 * math.pi * planet / loading.planets + advance * ring.gear.pitch_angle
    return Flanks(ring.gear, -sense, direction, math.radians(loading.working_pressure_angle), ring.twist)


def _crosses_backlash(holders: Sequence[Holder]) -> bool:
    """Whether a reversed torque turns the ring until the other flanks of all its splines and lugs touch.

    It does not if one of several holders stops it sooner. The gaps then stay those of the forward torque.
    """

    def holds_both_ways(holder: Holder) -> bool:
        if isinstance(holder, InternalSpline | Lugs):
            return holder.backlash is not None
        return not isinstance(holder, Fit) or holder.friction > 0

    if len(holders) == 1:
        return isinstance(holders[0], InternalSpline | Lugs)
    return not any(map(holds_both_ways, holders))


class HeldRing:
    """The ring, its planets and its mates, each condensed once for all positions.

    The planets stand at each of `advances`, in pitches, and push in each of `senses`; each sense may have different
    advances. Rigid planets touch every flank on the `path` of roll lengths; without one, the flanks that the assumed
    loads act on. `measures` on the ring can be read from a state without its field. `earlier` is as in `CondensedBody`.
    `heaviest` is the largest load that will be solved, over the case's. `warnings` gathers those of all solved states.
    """

    def __init__(
        self,
        model: RingModel,
        planets: Planets,
        holders: Sequence[Holder],
        density: float,
        *,
        advances: Sequence[float] | Mapping[int, Sequence[float]] = (0.0,),
        senses: Sequence[int] = (1,),
        path: tuple[float, float] | None = None,
        measures: Sequence[PointLoads] = (),
        earlier: SweptBody | None = None,
        heaviest: float = 1.0,
    ) -> None:
        self.warnings: dict[str, None] = {}
        self.model, self.loading, self.planets, self._path = model, model.loading, planets, path
        ring, (start, end) = model.meshed, model.loading.planet_span
        crossed = (end - start) * math.tan(ring.gear.base_helix_angle) / ring.gear.base_pitch
        self.spans = slices((start, end), 1 if ring.stations is None else round(8 * density * max(crossed, 1)))
        self._planet = self._elastic_planet(density)
        self._meshes = {sense: self._tooth_mesh(sense, density, heaviest) for sense in senses} if self._planet else {}
        seated = {sense: sense if _crosses_backlash(holders) else 1 for sense in senses}
        distinct = {
            sense: Holding(ring, self.loading.spline_roll, density, sense).hold(holders)
            for sense in dict.fromkeys(seated.values())
        }
        self.holdings = {sense: distinct[seated[sense]] for sense in senses}
        by_sense = advances if isinstance(advances, Mapping) else dict.fromkeys(senses, advances)
        self.positions = {sense: [self._position(advance, sense) for advance in by_sense[sense]] for sense in senses}
        self.holding, *others = distinct.values()
        self._assumed = [
            PointLoads.whole(model.loads_of(loads)) for loads in (self.loading.planet_loads, self.loading.spline_loads)
        ]

        joints = [position.joints for positions in self.positions.values() for position in positions]
        joints += [holding.joints for holding in distinct.values()]
        on_ring = [*families(joints, [RING]), *([action] for action in (*self._assumed, *measures))]
        self.ring = CondensedBody(ring.body, ring.sector, on_ring, earlier=earlier)
        names = [f"planet {number}" for number in range(1, self.loading.planets + 1)]
        planet = None
        if gear := self._planet:
            planet = CondensedBody(gear.body, gear.sector, families(joints, names), gear.seat)
        self._planets, self._mates = dict.fromkeys(names, Member(planet, [SPIN])), self.holding.members(others)
        self._known = {sense: ComplianceCache.of(holding.joints) for sense, holding in self.holdings.items()}

    @property
    def unknowns(self) -> int:
        bodies = [member.body for member in (*self._planets.values(), *self._mates.values())]
        return self.ring.unknowns + sum(body.unknowns for body in bodies if body)

    def assumed(self) -> tuple[CyclicField, float]:
        """The field under the uniform loads of the formulas, and its residual."""
        return self.ring.field(np.sum([self.ring.sizes(action, np.ones(1)) for action in self._assumed], axis=0))

    def with_face_solved(self) -> State:
        """The state with the planets' contact solved, while the spline keeps its uniform load."""
        position = self.positions[1][0]
        tilts = [] if self.model.stations is None else [TILT_X, TILT_Y]
        assembly = ContactSystem({RING: Member(self.ring, tilts), **self._planets}, position.joints)
        loads = [*self._loads(1), Load(RING, np.ones(1), self._assumed[1])]
        return solve_with_teeth(assembly, loads, position.teeth)

    def assembly(self, position: Position, sense: int = 1) -> ContactSystem:
        holding = self.holdings[sense]
        members = {RING: Member(self.ring, holding.freedoms), **self._planets, **self._mates}
        return ContactSystem(members, position.joints | holding.joints, self._known[sense])

    def solve(
        self, assembly: ContactSystem, position: Position, load: float = 1.0, start: State | None = None
    ) -> State:
        """The state under `load` times the case's torque. A negative load needs a system and position of that sense."""
        state = solve_with_teeth(assembly, self._loads(load), position.teeth, start)
        for name, teeth in position.teeth.items():
            if "fillet" in teeth.bearing_edges(state.forces[name]):
                self.warnings[_IN_A_FILLET] = None
        return state

    def solved(self, index: int = 0) -> State:
        """The state in one of the forward positions, under the case's load."""
        position = self.positions[1][index]
        return self.solve(self.assembly(position), position)

    def field(self, state: State) -> tuple[CyclicField, float]:
        return self.ring.field(state.sizes[RING])

    def line_loads(self, state: State, position: Position) -> np.ndarray:
        """The line loads (planet, slice), in N/mm. The teeth that share a slice count together."""
        forces = [np.bincount(index, state.forces[name], len(self.spans)) for name, index in position.slices.items()]
        return np.array(forces) / np.diff(self.spans)[:, 0]

    def _loads(self, load: float) -> list[Load]:
        """The torques that turn the planets against the ring. A rigid planet is given a base radius of 1 mm."""
        arm = self.planets.pair.pinion.base_radius if self.planets.pair else 1.0
        torques = load * arm * self.loading.normal_force * self.loading.load_shares
        return [Load(name, torque * np.eye(6)[SPIN]) for name, torque in zip(self._planets, torques, strict=True)]

    def _elastic_planet(self, density: float) -> MeshedGear | None:
        if self.planets.pair is None:
            return None
        ring, gear = self.model.meshed, self.planets.pair.pinion
        section = tooth_sector(gear, 0.6 * density, 0.2 * gear.module, fillet_cells=2)
        edges = np.append(self.spans[:, 0], self.spans[-1, 1])
        stations = (
            None
            if ring.stations is None
            else np.interp(np.linspace(0, len(self.spans), 1 + len(self.spans) // 2), range(len(edges)), edges)
        )
        twist = ring.twist * ring.gear.teeth / gear.teeth
        return MeshedGear(gear, section, stations, ring.material, ring.theory, gear.face_width, twist, ring.middle)

    def _position(self, advance: float, sense: int) -> Position:
        loading, ring, position = self.loading, self.model.meshed, Position()
        mid_span = ring.centre + ring.twist * (sum(loading.planet_span) / 2 - ring.middle)
        for index in range(loading.planets):
            flanks, name = planet_flanks(self.model, index, advance, sense), f"mesh {index + 1}"
            if self._planet:
                mesh = position.teeth[name] = self._against_elastic(flanks, f"planet {index + 1}", sense)
                position.joints[name], position.slices[name] = mesh.joint, mesh.points.slices
            else:
                position.joints[name], position.slices[name] = self._against_rigid(flanks, index, sense)
            on_ring = position.joints[name].actions[RING]
            assert isinstance(on_ring, PointLoads)
            position.rolls[name] = flanks.roll_at(mid_span + on_ring.sector * ring.gear.pitch_angle)
        return position

    def _against_rigid(self, flanks: Flanks, index: int, sense: int) -> tuple[Joint, np.ndarray]:
        loading, ring, heights = self.loading, self.model.meshed, self.spans.mean(axis=1) - self.model.meshed.middle
        if self._path:
            in_slice, rolls = flanks.crossings(ring.centre, heights, *self._path)
        else:
            in_slice, rolls = (
                np.arange(len(heights)),
                np.array([loading.contact(index, height)[1] for height in heights]),
            )
        spans, teeth = self.spans[in_slice], np.rint(flanks.tooth_at(rolls, heights[in_slice], ring.centre)).astype(int)
        actions: dict[str, PointLoads | np.ndarray] = {
            RING: PointLoads.of(ring.on_foundation(flanks.side, rolls, spans), teeth),
            f"planet {index + 1}": -sense * np.outer(np.ones(len(in_slice)), np.eye(6)[SPIN]),
        }
        assert self.planets.stiffness
        springs = 1 / (self.planets.stiffness * math.cos(ring.gear.base_helix_angle) * np.diff(spans)[:, 0])
        return Joint(actions, self.planets.form.across(spans, loading.planet_span), springs), in_slice

    def _tooth_mesh(self, sense: int, density: float, heaviest: float) -> ToothMesh:
        """The planets' mesh. Its reach allows for the heaviest load, and for all that the leads' gaps can add to it."""
        pair, planet, forms = self.planets.pair, self._planet, (self.planets.form, FlankForm())
        assert pair and planet
        heaviest = max(heaviest * self.loading.load_shares.max(), 1)
        usual = max(heaviest / _OVERLOAD, 1)
        force, gears = usual * self.loading.normal_force, (planet, self.model.meshed)
        mesh = ToothMesh(pair, gears, (sense, -sense), self.spans, forms, force, density)
        leads = np.ptp(self.planets.form.across(self.spans, self.loading.planet_span))
        reach = _RIM_BENDING * REACH * heaviest / usual + leads / mesh.deflection
        mesh.reach_to(min(reach, _FURTHEST * pair.pinion.module / mesh.deflection))
        return mesh

    def _against_elastic(self, flanks: Flanks, name: str, sense: int) -> ToothContact:
        pair, ring, planet = self.planets.pair, self.model.meshed, self._planet
        assert pair and planet
        mating = Flanks(planet.gear, sense, flanks.pitch_direction, flanks.working_angle, planet.twist)
        turn = mating.turn_for(pair.place_of(float(flanks.roll_at(ring.centre))))
        (contact,) = self._meshes[sense].contacts([((name, RING), (mating, flanks), (turn, ring.centre))])
        # The positions are known beforehand, so the bodies are condensed onto their few loads and not onto all shapes.
        actions = {
            member: action.summed()
            for member, action in contact.joint.actions.items()
            if isinstance(action, PointLoads)
        }
        return replace(contact, joint=replace(contact.joint, actions=actions))
