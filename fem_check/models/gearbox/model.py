"""A planetary stage as elastic bodies in contact: sun, planets, ring, pins and carrier.

Each body is linear and is condensed once, onto the points that touch in any of the positions. A position is then a
small static contact problem, seen from the carrier. Teeth and bearings have no friction.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analytic.parts.stages.gearbox import Errors, Gearbox, Turns
from fem_check.fe.contact.condensed_body import SHIFT_X, SHIFT_Y, SPIN, TILT_X, TILT_Y, CondensedBody
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.system import ComplianceCache, ContactSystem, Joint, Load, Member, State, families
from fem_check.fe.core.body import Theory
from fem_check.fe.core.placed import Placed
from fem_check.models.gear.tooth_contact import ToothContact, solve_with_teeth, tooth_contact
from fem_check.models.gearbox import gears
from fem_check.models.gearbox.pins import CARRIER, CarrierAssembly
from fem_check.models.ring.holders import Holding
from fem_check.results.refinement import Discretisation
from meshes.generate.outline import polar

MESHES = ("sun", "ring")
REACH = 0.03
"""In modules: tips that come this near a flank may touch it."""
_ROUND_OFF = 1e-7
"""As a share of a mesh's force: the load below which a body counts as unloaded."""


@dataclass(frozen=True, eq=False)
class Position:
    """The stage after `advance` mesh cycles. `teeth` are its meshes by `mesh_name`, and `joints` add the bearings."""

    advance: float
    turns: Turns
    teeth: Mapping[str, ToothContact]
    joints: Mapping[str, Joint]


def mesh_name(mesh: str, planet: int) -> str:
    return f"{mesh} mesh {planet + 1}"


class GearboxModel:
    """The condensed bodies of a stage whose sun is driven, while the carrier's hub and the ring's support are held.

    `advances` are the positions, in mesh cycles. If the model `vibrates`, its bodies carry their inertia too. A `grade`
    replaces the `density`: in 2D for the gears, and in 3D for the carrier. Without `fields`, none can be read later.
    """

    def __init__(
        self,
        box: Gearbox,
        theory: Theory,
        density: float,
        advances: Sequence[float],
        *,
        vibrates: bool = False,
        grade: Discretisation | None = None,
        fields: bool = True,
    ) -> None:
        self.box, flat = box, theory != "3d"
        gear_grade = grade if grade and flat else Discretisation(density, 2)
        self.gears = {name: gears.meshed_gear(box, name, theory, *gear_grade) for name in box.train.gears}
        self.spans = gears.face_slices(box, theory, density)
        self.carrier = CarrierAssembly(box, density, flat=flat, vibrates=vibrates, grade=grade, fields=fields)
        self.planets = [f"planet {number}" for number in range(1, box.train.planets + 1)]
        self.positions = [self._position(advance) for advance in advances]
        self.root_measures = {name: gears.root_measures(gear, box.face_width) for name, gear in self.gears.items()}
        self.rim_measures = gears.rim_measures(self.gears["ring"])

        self._sun = gears.mounted_sun(self.gears["sun"], box.sun_support, at_back=box.sun_driven_at_back)
        ring, self.mates = self._mounted_ring(density, vibrates)
        self.fixed_joints = self._sun.joints | ring.joints | self.carrier.joints
        joints = [*(position.joints for position in self.positions), self.fixed_joints]

        def condensed(
            name: str, members: Sequence[str], measures: Sequence[PointLoads], held: np.ndarray | None
        ) -> CondensedBody:
            loads = [*families(joints, members), *([action] for action in (self.root_measures[name], *measures))]
            gear = self.gears[name]
            return CondensedBody(gear.body, gear.sector, loads, held, vibrates=vibrates, fields=fields)

        self.bodies = {
            "sun": condensed("sun", ["sun"], [self._sun.torque] if self._sun.torque else [], self._sun.clamped),
            "planet": condensed("planet", self.planets, [], None),
            "ring": condensed("ring", ["ring"], [self.rim_measures], ring.clamped),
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

    @property
    def unknowns(self) -> int:
        return sum(member.body.unknowns for member in self.members.values() if member.body)

    def assembly(self, position: Position) -> ContactSystem:
        return ContactSystem(self.members, {**position.joints, **self.fixed_joints}, self._known)

    def drive(self, torque: float) -> Load:
        """The load of a torque on the sun, in N mm, positive in the sense of the stage's torque."""
        size = -self.box.sense * torque
        return (
            Load("sun", np.array([size]), self._sun.torque) if self._sun.torque else Load("sun", size * np.eye(6)[SPIN])
        )

    def solve(
        self, assembly: ContactSystem, position: Position, start: State | None = None, load: float = 1.0
    ) -> tuple[State, dict[str, np.ndarray]]:
        """The state under `load` times the stage's torque, with its manufacturing errors; and the meshes' springs."""
        gaps = self.gaps(position, self.box.errors)
        return solve_with_teeth(assembly, [self.drive(load * self.box.torque)], position.teeth, start, gaps)

    def wind_up(self, state: State) -> float:
        """The angle by which the sun has turned where it is driven, in radians."""
        turned, sun = state.motions["sun"][SPIN], self.bodies["sun"]
        if torque := self._sun.torque:
            turned = sun.work(torque)[0] @ state.motions["sun"] + sun.read(torque, sun.response(state.sizes["sun"]))[0]
        return float(-self.box.sense * turned)

    def gaps(self, position: Position, errors: Errors) -> dict[str, np.ndarray]:
        """The gaps that these errors open in each mesh, by moving a gear's teeth as a rigid body."""
        gaps, box = {}, self.box
        for index, name in enumerate(self.planets):
            outward = np.exp(1j * (box.pin_angles[index] - position.turns.planets[index]))  # in the planet's axes
            shift = outward * complex(errors.radial[index], errors.tangential[index])
            tilt = outward * complex(errors.radial_tilt[index], errors.tangential_tilt[index])
            moved = _motion(shift + errors.planet_eccentricity[index] - tilt / 2, tilt / box.face_width)
            for mesh, eccentricity in zip(MESHES, (errors.sun_eccentricity, errors.ring_eccentricity), strict=True):
                actions = position.teeth[mesh_name(mesh, index)].joint.actions
                on_planet, on_mate = actions[name], actions[mesh]
                assert isinstance(on_planet, PointLoads) and isinstance(on_mate, PointLoads)
                opened = self.bodies["planet"].work(on_planet) @ moved - errors.thickness[index] / 2
                if eccentricity:
                    opened += self.bodies[mesh].work(on_mate) @ _motion(eccentricity)
                gaps[mesh_name(mesh, index)] = opened
        return gaps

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

    def _position(self, advance: float) -> Position:
        box, turns = self.box, self.box.turns(advance)
        teeth, bearings = {}, {}
        for index, planet in enumerate(self.planets):
            turn_of = {"sun": turns.sun, "planet": turns.planets[index], "ring": turns.ring}
            for mesh, pair in box.train.meshes.items():
                first, second = pair.names
                teeth[mesh_name(mesh, index)] = tooth_contact(
                    pair,
                    {planet if name == "planet" else name: self.gears[name] for name in pair.names},
                    box.flanks(mesh, index),
                    (turn_of[first], turn_of[second]),
                    self.spans,
                    (box.forms[first], box.forms[second]),
                    box.force,
                    REACH * pair.pinion.module,
                )
            bearings[f"bearing {index + 1}"] = self.carrier.bearing(index, self.gears["planet"], turns.planets[index])
        return Position(advance, turns, teeth, {name: mesh.joint for name, mesh in teeth.items()} | bearings)


def _motion(shift: complex, slope: complex = 0) -> np.ndarray:
    """The rigid motion that moves the axis sideways by `shift` + `slope` z."""
    return np.array([shift.real, shift.imag, 0, -slope.imag, slope.real, 0])
