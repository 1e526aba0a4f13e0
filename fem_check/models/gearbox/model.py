"""A planetary stage as elastic bodies in contact: sun, planets, ring, pins and carrier.

Each body is linear and is condensed once, onto load shapes that serve every position. A position is then a small
static contact problem, seen from the carrier. Teeth and bearings have no friction.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.parts.rings.holders import Fit
from analytic.parts.stages.gearbox import Errors, Gearbox, Turns
from analytic.parts.stages.period import Period
from fem_check.fe.contact.condensed_body import SHIFT_X, SHIFT_Y, SPIN, TILT_X, TILT_Y, CondensedBody, condense_together
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.system import ComplianceCache, ContactSystem, Joint, Load, Member, State, families
from fem_check.fe.core.body import Theory
from fem_check.fe.core.placed import Placed
from fem_check.models.gear.tooth_contact import Meeting, ToothContact, ToothMesh, solve_with_teeth
from fem_check.models.gearbox import gears
from fem_check.models.gearbox.pins import CARRIER, CarrierAssembly
from fem_check.models.ring.holders import Holding
from fem_check.results.refinement import Discretisation
from meshes.generate.outline import polar

MESHES = ("sun", "ring")
_ROUND_OFF = 1e-7
"""As a share of a mesh's force: the load below which a body counts as unloaded."""
_REST = 1e-6
"""The share of the torque that stands for none: without any, nothing would say where the parts lie."""


@dataclass(frozen=True, eq=False)
class Position:
    """The stage after `advance` mesh cycles. `teeth` are its meshes by `mesh_name`, and `joints` add the bearings."""

    advance: float
    turns: Turns
    teeth: Mapping[str, ToothContact]
    joints: Mapping[str, Joint]
    error_gaps: Mapping[str, np.ndarray]
    """By mesh: the gap (point, each of `Errors.vector`) that 1 mm of an error opens."""


class SolvedPosition(NamedTuple):
    """One position's contact problem and its solution."""

    position: Position
    assembly: ContactSystem
    state: State

    @property
    def tangent_springs(self) -> dict[str, np.ndarray]:
        return {name: mesh.tangent_springs(self.state.forces[name]) for name, mesh in self.position.teeth.items()}

    def linearised(self) -> LinearisedContact:
        return LinearisedContact(self.assembly, self.state, self.tangent_springs)

    def change_under(self, load: Load) -> State:
        """What a small further load adds to the state."""
        return self.assembly.tangent(self.state, [load], self.tangent_springs) or self.linearised().under([load])


class Preload(NamedTuple):
    """What an interference fit does without torque: the bodies' amplitudes and responses, and the joints' forces."""

    bodies: Mapping[str, tuple[np.ndarray, np.ndarray]]
    forces: Mapping[str, np.ndarray]
    wind_up: float = 0.0
    """The shrunk ring turns the sun back by this angle, which is no part of the wind-up under the torque."""


def mesh_name(mesh: str, planet: int) -> str:
    return f"{mesh} mesh {planet + 1}"


class GearboxModel:
    """The condensed bodies of a stage whose sun is driven, while the carrier's hub and the ring's support are held.

    If the model `vibrates`, its bodies carry their inertia too. A `grade` replaces the `density`: in 2D for the gears,
    and in 3D for the carrier. Without `fields`, none can be read later.
    """

    def __init__(
        self,
        box: Gearbox,
        theory: Theory,
        density: float,
        *,
        vibrates: bool = False,
        grade: Discretisation | None = None,
        fields: bool = True,
    ) -> None:
        self.box, self.period, flat = box, Period(box), theory != "3d"
        gear_grade = grade if grade and flat else Discretisation(density, 2)
        self.gears = {name: gears.meshed_gear(box, name, theory, *gear_grade) for name in box.train.gears}
        self.spans = gears.face_slices(box, theory, density)
        self.carrier = CarrierAssembly(
            box, self.gears["planet"], density, vibrates=vibrates, grade=grade, fields=fields
        )
        self.planets = [f"planet {number}" for number in range(1, box.train.planets + 1)]
        self.meshes = {mesh: self._tooth_mesh(mesh, density) for mesh in MESHES}
        touched = dict.fromkeys(self.gears, 0.0)
        for mesh in self.meshes.values():
            touched |= {
                name: max(touched[name], at.length) for name, at in zip(mesh.pair.names, mesh.loads, strict=True)
            }
        self.fillets = {name: gears.Fillets(gear, density, touched[name]) for name, gear in self.gears.items()}
        self.rim_measures = gears.rim_measures(self.gears["ring"])

        self._sun = gears.mounted_sun(self.gears["sun"], box.sun_support, at_back=box.sun_driven_at_back)
        ring, self.mates = self._mounted_ring(density, vibrates)
        self.fixed_joints = self._sun.joints | ring.joints | self.carrier.joints
        (on_sun, from_sun), (from_ring, on_ring) = ([loads.basis for loads in self.meshes[m].loads] for m in MESHES)

        def condensed(name: str, actions: Sequence[PointLoads | None], held: np.ndarray | None) -> CondensedBody:
            gear, loads = self.gears[name], [*families([self.fixed_joints], [name]), *([a] for a in actions if a)]
            measures = [self.fillets[name].measures, *[self.rim_measures] * (name == "ring")]
            return CondensedBody(
                gear.body, gear.sector, loads, held, measures=measures, vibrates=vibrates, fields=fields
            )

        self.bodies = {
            "sun": condensed("sun", [on_sun, self._sun.torque], self._sun.clamped),
            "planet": condensed("planet", [from_sun, from_ring, self.carrier.bore.basis], None),
            "ring": condensed("ring", [on_ring], ring.clamped),
        }
        planet = Member(self.bodies["planet"], [SHIFT_X, SHIFT_Y, *[TILT_X, TILT_Y] * (not flat), SPIN])
        self.members = {
            "sun": Member(self.bodies["sun"], self._sun.freedoms),
            **dict.fromkeys(self.planets, planet),
            "ring": Member(self.bodies["ring"], ring.freedoms),
            **self.carrier.members,
            **self.mates,
        }
        self._known = ComplianceCache.of(self.fixed_joints)
        self._known.lasting |= {id(action) for action in self.carrier.lasting}
        self._last: State | None = None

    @property
    def unknowns(self) -> int:
        return sum(member.body.unknowns for member in self.members.values() if member.body)

    def condense(self) -> None:
        """Factorise the bodies side by side, and find all else that the positions share."""
        bodies = [member.body for member in self.members.values() if member.body]
        if self.gears["sun"].stations is not None:  # plane bodies take less time than their processes would
            condense_together(bodies)
        self.solved(0.0)
        self.preload  # noqa: B018

    @cached_property
    def preload(self) -> Preload:
        if not any(isinstance(holder, Fit) and holder.interference > 0 for holder in self.box.ring_support):
            return Preload({}, {})
        position = self.position(0.0)
        state = solve_with_teeth(self.assembly(position), [self.drive(_REST * self.box.torque)], position.teeth)
        held = {name: body for name in ("ring", *self.mates) if (body := self.members[name].body)}
        joints = (name for name, joint in self.fixed_joints.items() if joint.actions.keys() & held.keys())
        return Preload(
            {name: (state.sizes[name], body.response(state.sizes[name])) for name, body in held.items()},
            {name: state.forces[name] for name in joints},
            self.wind_up(state),
        )

    def foresee(self, advances: Sequence[float]) -> None:
        """Prepare the teeth's contact for these positions, all at once."""
        turns = [self.box.turns(advance) for advance in advances]
        for mesh, tooth_mesh in self.meshes.items():
            tooth_mesh.foresee(meeting for at in turns for meeting in self._meetings(mesh, at))

    def position(self, advance: float) -> Position:
        turns, teeth = self.box.turns(advance), dict[str, ToothContact]()
        for mesh, tooth_mesh in self.meshes.items():
            contacts = tooth_mesh.contacts(self._meetings(mesh, turns))
            teeth |= {mesh_name(mesh, index): contact for index, contact in enumerate(contacts)}
        bearings = {f"bearing {n + 1}": self.carrier.bearing(n, turn) for n, turn in enumerate(turns.planets)}
        joints = {name: mesh.joint for name, mesh in teeth.items()} | bearings
        return Position(advance, turns, teeth, joints, self._error_gaps(turns, teeth))

    def assembly(self, position: Position) -> ContactSystem:
        return ContactSystem(self.members, {**position.joints, **self.fixed_joints}, self._known)

    def solved(self, advance: float) -> SolvedPosition:
        """The stage under its torque and with its errors, after so many mesh cycles."""
        position = self.position(advance)
        return self._solved(position, self.assembly(position), self.box.errors)

    def solved_in(self, cycles: Sequence[int], phase: float) -> Iterator[SolvedPosition]:
        """The stage at one phase of several cycles. Without bolts or lugs, only its runouts differ between them."""
        if self.period.bolt_counts:
            yield from (self.solved(cycle + phase) for cycle in cycles)
            return
        position = self.position(phase)
        assembly = self.assembly(position)
        yield from (self._solved(position, assembly, self.box.turned(self.box.errors, cycle)) for cycle in cycles)

    def solved_again(
        self, solved: SolvedPosition, *, errors: Errors | None = None, gaps: Mapping[str, np.ndarray] | None = None
    ) -> SolvedPosition:
        """The same position with other `errors`, or with further `gaps` in the joints that they name."""
        position, assembly, state = solved
        opened = self.gaps(position, errors or self.box.errors)
        opened |= {name: gap + opened.get(name, 0) for name, gap in (gaps or {}).items()}
        loads = [self.drive(self.box.torque)]
        return solved._replace(state=solve_with_teeth(assembly, loads, position.teeth, state, opened, state.forces))

    def drive(self, torque: float) -> Load:
        """The load of a torque on the sun, in N mm, positive in the sense of the stage's torque."""
        size = -self.box.sense * torque
        return (
            Load("sun", np.array([size]), self._sun.torque) if self._sun.torque else Load("sun", size * np.eye(6)[SPIN])
        )

    def wind_up(self, state: State) -> float:
        """The angle by which the sun has turned where it is driven, in radians."""
        turned, sun = state.motions["sun"][SPIN], self.bodies["sun"]
        if torque := self._sun.torque:
            turned = sun.work(torque)[0] @ state.motions["sun"] + sun.read(torque, sun.response(state.sizes["sun"]))[0]
        return float(-self.box.sense * turned)

    def gaps(self, position: Position, errors: Errors) -> dict[str, np.ndarray]:
        """The gaps that these errors open in each mesh, by moving a gear's teeth as a rigid body."""
        return {name: per_error @ errors.vector for name, per_error in position.error_gaps.items()}

    def placements(self, position: Position) -> dict[str, tuple[float, tuple[float, float, float]]]:
        """The angle and the origin of each member's axes, in those of the stage."""
        turns, carrier_z = position.turns, -self.carrier.rise
        axes = {"sun": (turns.sun, (0.0, 0.0, 0.0)), CARRIER: (0.0, (0.0, 0.0, carrier_z))}
        axes |= dict.fromkeys(["ring", *self.mates], (turns.ring, (0.0, 0.0, 0.0)))
        for number, (angle, turn) in enumerate(zip(self.box.pin_angles.tolist(), turns.planets, strict=True), 1):
            x, y = polar(self.box.train.centre_distance, angle).tolist()
            axes |= {f"planet {number}": (turn, (x, y, 0.0)), f"pin {number}": (angle, (x, y, carrier_z))}
        return {name: axes[name] for name in self.members}

    def fields(self, position: Position, state: State) -> tuple[dict[str, Placed], float]:
        """Each member's field on quadratic cells, and the largest equilibrium residual."""
        placed, residuals = {}, []
        for name, (angle, origin) in self.placements(position).items():
            body = self.members[name].body
            assert body
            sizes = state.sizes[name] * (np.abs(state.sizes[name]).max() > _ROUND_OFF * self.box.force)
            field, residual = body.field(sizes)
            placed[name] = Placed(field.quadratic(), state.motions[name] + body.drift(sizes, field), angle, origin)
            residuals.append(residual)
        return placed, max(residuals)

    def _mounted_ring(self, density: float, vibrates: bool) -> tuple[gears.Mounting, dict[str, Member]]:
        ring, support = self.gears["ring"], self.box.ring_support
        if isinstance(support, str):
            return gears.mounted_ring(ring, support), {}
        holding = Holding(ring, (ring.gear.tip_roll + ring.gear.form_roll) / 2, density, self.box.sense).hold(support)
        return gears.Mounting(holding.freedoms, holding.joints), holding.members(vibrate=vibrates)

    def _tooth_mesh(self, mesh: str, density: float) -> ToothMesh:
        box, pair = self.box, self.box.train.meshes[mesh]
        (first, second), flanks = pair.names, box.flanks(mesh, 0)
        meshed, sides = (self.gears[first], self.gears[second]), (flanks[0].side, flanks[1].side)
        return ToothMesh(pair, meshed, sides, self.spans, (box.forms[first], box.forms[second]), box.force, density)

    def _meetings(self, mesh: str, turns: Turns) -> list[Meeting]:
        """Each planet's with the sun, or with the ring, the pinion first."""
        way, mate = 1 if mesh == "sun" else -1, getattr(turns, mesh)
        return [
            ([mesh, planet][::way], self.box.flanks(mesh, index), [mate, turn][::way])
            for index, (planet, turn) in enumerate(zip(self.planets, turns.planets, strict=True))
        ]

    def _solved(self, position: Position, assembly: ContactSystem, errors: Errors) -> SolvedPosition:
        """The search for the points that touch starts from the last position's, which does not change its result."""
        loads, gaps = [self.drive(self.box.torque)], self.gaps(position, errors)
        self._last = solve_with_teeth(assembly, loads, position.teeth, self._last, gaps)
        return SolvedPosition(position, assembly, self._last)

    def _error_gaps(self, turns: Turns, teeth: Mapping[str, ToothContact]) -> dict[str, np.ndarray]:
        """An error moves a gear's teeth as a rigid body, and opens a point by the work of its force in that motion."""
        box, count, found = self.box, len(self.planets), {}
        for index, planet in enumerate(self.planets):
            outward = np.exp(1j * (box.pin_angles[index] - turns.planets[index]))  # in the planet's axes
            for mate, mesh in enumerate(MESHES, count):
                actions = teeth[mesh_name(mesh, index)].joint.actions
                on_planet, on_mate = actions[planet], actions[mesh]
                assert isinstance(on_planet, PointLoads) and isinstance(on_mate, PointLoads)
                work, mate_work = self.bodies["planet"].work(on_planet), self.bodies[mesh].work(on_mate)
                # A shift s and a slope t along z, as complex numbers, do the work Re(conj(push) s + conj(lean) t).
                push, lean = work[:, SHIFT_X] + 1j * work[:, SHIFT_Y], work[:, TILT_Y] - 1j * work[:, TILT_X]
                shift, tilt = push / outward, (lean / box.face_width - push / 2) / outward
                of_pins, eccentric = np.zeros((len(work), 5, count)), np.zeros((len(work), count + 2), complex)
                of_pins[:, :, index] = np.column_stack(
                    [shift.imag, shift.real, tilt.imag, tilt.real, 0 * tilt.real - 0.5]
                )
                eccentric[:, index], eccentric[:, mate] = push, mate_work[:, SHIFT_X] + 1j * mate_work[:, SHIFT_Y]
                found[mesh_name(mesh, index)] = np.hstack(
                    [of_pins.reshape(len(work), -1), eccentric.real, eccentric.imag]
                )
        return found
