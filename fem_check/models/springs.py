"""The parts of a stage as springs along the lines of action, by FE.

A part has one coefficient for each planet: how far that planet's path deflects (mm) under 1 N in both
meshes of the first. A stage's path runs from the sun through a planet to the ring and the carrier.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material
from analytic.parts.stages.train import Train, at_first_planet, pin_load
from fem_check.fe.core.field import CyclicField
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.models.carrier import MAX_UNKNOWNS_A_SECTOR, carrier_model, pin_motions
from fem_check.models.gear.bodies import body_coefficients
from fem_check.models.gear.loaded import teeth_apart
from fem_check.models.gear.mesh_cycle import Curve
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.gear.spur_contact import MAX_UNKNOWNS, spur_contact
from fem_check.models.pin.planet_seat import Seat, Seated, seated_planet
from fem_check.models.spline import SplineModel
from fem_check.results.refinement import Refinement
from meshes.generate.carrier import carrier_sector

_REDUCED = "cyclic reduction"


class Spring(NamedTuple):
    coefficients: np.ndarray
    """(planet,) in mm/N."""
    unknowns: int
    residual: float
    solver: str = _REDUCED
    field: CyclicField | None = None
    cycle: Curve | None = None
    """The teeth's compliance through the mesh cycle, in mm/N."""
    wrap: float | None = None
    """The wrap angle of a planet's pressure on its pin, in radians."""
    resolved: "Spring | None" = None
    """The same part without the sampling that its coefficients rest on: of phases, or of the teeth that are loaded."""


@dataclass(frozen=True)
class StageSprings:
    """Solves the parts of one stage at one mesh density.

    `face_width` (mm) is that of the gears in 2D, and `force` (N) is the mean normal force in a mesh.
    """

    train: Train
    material: Material
    theory: Literal["plane-stress", "plane-strain"]
    face_width: float
    force: float
    density: float
    refinement: Refinement
    _seated: dict[tuple[object, ...], list[Seated]] = field(default_factory=dict)
    carrier_order: int | None = None
    """As in `carrier_sector`."""

    def teeth(self, pair: GearPair, phases: np.ndarray) -> Spring:
        """The teeth of a mesh, as a mean over these phases of its cycle, and `resolved` as that of the whole curve."""
        line_load = self.force / self.face_width
        contact = spur_contact(pair, self.material, self.theory, line_load, self.density, self.refinement)
        traced, teeth = contact.cycle(phases)
        cycle, planets = Curve(traced, teeth / self.face_width), self.train.planets
        _, residual = contact.fields(contact.in_mesh(phases[0]))
        resolved = Spring(at_first_planet(cycle.mean, planets), contact.unknowns, residual, cycle=cycle)
        return resolved._replace(coefficients=at_first_planet(cycle.at(phases).mean(), planets), resolved=resolved)

    def central_gear(self, gear: CutGear, roll: float, *, held: bool) -> Spring:
        """The body of the sun or the ring, loaded at this roll length (mm)."""
        model = self._meshed(gear)
        coefficients, _, residual = body_coefficients(model, roll, self.train.planets, held=held)
        return Spring(coefficients / self.face_width, model.unknowns, residual)

    def planet(self, seat: Seat, rolls: Sequence[float]) -> Spring:
        """The planet's body, loaded at both meshes' roll lengths (mm); with the squeeze of a pin that is not loose."""
        opposite, resolved = (
            Spring(
                at_first_planet(found.planet + (0 if seat.pin else found.pin), self.train.planets),
                found.unknowns,
                found.residual,
                wrap=found.wrap,
            )
            for found in self.seated(seat, rolls)
        )
        return opposite._replace(resolved=resolved)

    def pin(self, seat: Seat, rolls: Sequence[float]) -> Spring:
        """A loose pin, whose unknowns are counted with the planet's."""
        opposite, resolved = (
            Spring(at_first_planet(found.pin, self.train.planets), 0, found.residual, "harmonics")
            for found in self.seated(seat, rolls)
        )
        return opposite._replace(resolved=resolved)

    def seated(self, seat: Seat, rolls: Sequence[float]) -> list[Seated]:
        """The planet on its pin: loaded on opposite teeth, as the formulas have it, and on the true lines of action."""
        key = (seat, *rolls)
        if key not in self._seated:
            model, pin_force = self._meshed(self.train.planet), self.force * math.hypot(*pin_load(self.train))
            gear, angles = self.train.planet, [pair.working_angle for pair in self.train.meshes.values()]
            apart = [gear.teeth / 2, teeth_apart(gear, rolls, angles)]
            self._seated[key] = seated_planet(
                model, rolls, seat, self.face_width, self.force, pin_force, self.density, apart
            )
        return self._seated[key]

    def carrier(self, carrier: Carrier) -> Spring:
        """The carrier, with its field under the mean load on the first pin alone."""
        planets, sector = self.train.planets, carrier_sector(carrier, self.density, self.carrier_order)
        self.refinement.admit(sector.unknowns, MAX_UNKNOWNS_A_SECTOR * planets)
        tangential = abs(pin_load(self.train)[0])  # over a mesh's force
        load = self.force * tangential
        model = carrier_model(carrier, self.material, sector, at_first_planet(load, planets).tolist())
        solved, residual = solve_cyclic(model.body, sector, model.forces, model.clamped)
        travel = pin_motions(carrier, solved)["travel"] / load
        return Spring(tangential**2 * travel, sector.unknowns, residual, field=solved)

    def spline(self, joint: SplineJoint, layer: float, base_radius: float) -> Spring:
        """An aligned spline joint, on a gear of this base radius (mm). It deflects alike for every planet."""
        model = SplineModel(joint, self.material, layer, self.density, self.refinement)
        contact, _ = model.pair(lambda along, _: 0 * along, joint.shaft.face_width)  # under 1 N/mm
        coefficients = np.full(self.train.planets, base_radius**2 / joint.stiffness(contact.approach))
        _, residual = model.fields(contact)
        return Spring(coefficients, model.unknowns, residual)

    def _meshed(self, gear: CutGear) -> MeshedGear:
        model = MeshedGear.plane(gear, self.material, self.theory, self.density)
        self.refinement.admit(model.unknowns, MAX_UNKNOWNS)
        return model
