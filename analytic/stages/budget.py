"""The parts of a stage as springs along the lines of action, by formula.

Each gives coefficients (planet,) in mm/N: the deflection of each planet's load path under 1 N in both meshes of the
first.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from analytic.carriers import carrier_book, carrier_energy
from analytic.carriers import pin as pins
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from analytic.parts.stages.stage import Stage
from analytic.parts.stages.train import at_first_planet, pin_load
from analytic.rings import gear_rim
from analytic.rings.fitted_range import allowance_warnings
from analytic.stages.bodies import central_body
from analytic.stages.seat import seated
from analytic.teeth import spline
from analytic.teeth.mesh_cycle import engaged
from analytic.teeth.tooth_compliance import PairFormulas, plane_constants

Model = Literal["book", "completed"]


def range_warnings(stage: Stage) -> list[str]:
    """Warnings for free gears whose `completed` body lies outside the fitted allowance's range."""
    held = {name for name, gear in stage.train.gears.items() if gear.solid or stage.supports.get(name) == "fixed"}
    free = {name: gear for name, gear in stage.train.gears.items() if name == "planet" or name not in held}
    outside = {name: allowance_warnings(gear) for name, gear in free.items()}
    return [f"The completed formula of the {name}'s body: {' '.join(why)}" for name, why in outside.items() if why]


@dataclass(frozen=True)
class StageFormulas:
    """One model's closed forms for the parts of a stage."""

    stage: Stage
    model: Model
    plane_strain: bool
    layers: Mapping[str, float] = field(default_factory=dict)
    """The compliance of each splined gear's rough flanks, in mm/MPa; by default the book's."""

    @property
    def plane(self) -> Material:
        return plane_constants(self.stage.material, self.plane_strain)

    def tangents(self, wrap_degrees: float | None, clearance: float) -> dict[str, np.ndarray]:
        """The tangent compliances of `by_group`. Teeth and plain bearings stiffen as it grows."""
        lighter, heavier = (
            replace(self, stage=replace(self.stage, force=share * self.stage.force)).by_group(wrap_degrees, clearance)
            for share in (0.9, 1.1)
        )
        return {group: (1.1 * heavier[group] - 0.9 * lighter[group]) / 0.2 for group in lighter}

    def by_group(self, wrap_degrees: float | None, clearance: float) -> dict[str, np.ndarray]:
        """The whole budget, but for the bearings. Planet and pin bear over the wrap, or else as in a plain bearing."""
        stage, train, phases = self.stage, self.stage.train, (np.arange(24) + 0.5) / 24
        rolls = [stage.roll(mesh, "planet") for mesh in train.meshes]
        gears, pin = self.on_pin(stage.pin, rolls, (wrap_degrees, None), clearance)
        for name, pair in train.meshes.items():
            body = self.central_gear(train.gears[name], stage.roll(name, name), held=stage.supports[name] == "fixed")
            gears = gears + self.teeth(pair, phases) + body
        splines = (self.spline(name) for name in stage.splines)
        return {
            "gears": gears,
            "pins": pin,
            "carrier": self.carrier(stage.carrier),
            "splines": sum(splines, self._local(0)),
        }

    def teeth(self, pair: GearPair, phases: np.ndarray) -> np.ndarray:
        """The teeth's mean compliance over these phases of the mesh cycle."""
        return self._local(float(self.cycle(pair, phases).mean()))

    def cycle(self, pair: GearPair, phases: np.ndarray) -> np.ndarray:
        """The compliance of a mesh's teeth at each phase, in mm/N."""
        stage = self.stage
        formulas = PairFormulas(pair, stage.material, self.plane_strain)
        line_load = stage.force / stage.face_width
        if self.model == "book":
            return np.array([formulas.in_mesh("book", phase, line_load)[0] for phase in phases]) / stage.face_width
        return np.array([engaged(formulas, phase, line_load).teeth for phase in phases]) / stage.face_width

    def wrap(self, clearance: float) -> float:
        """The contact arc of a plain bearing with this radial clearance (mm), in degrees to either side."""
        stage = self.stage
        line_load = stage.force * math.hypot(*pin_load(stage.train)) / stage.face_width
        return pins.persson_wrap(line_load, clearance, self.plane)

    def central_gear(self, gear: CutGear, roll: float, *, held: bool) -> np.ndarray:
        """The body of the sun or the ring, loaded at this roll length (mm)."""
        plane, planets = self.plane, self.stage.train.planets
        held = held or gear.solid  # a disc does not bend as a ring
        if self.model == "completed":
            found = central_body(gear, plane, roll, planets, held=held)
        elif held:
            found = gear_rim.held_coefficients(gear, plane, planets)
        else:
            found = gear_rim.free_coefficients(gear, plane, roll, planets, thick=False)
        return found / self.stage.face_width

    def on_pin(
        self, pin: Pin | None, rolls: Sequence[float], wraps: tuple[float | None, float | None], clearance: float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """The planet's body, and its loose pin. The arguments are those of `seated`."""
        stage, material, plane = self.stage, self.stage.material, self.plane
        if self.model == "completed":
            planet, of_pin = seated(stage, plane, pin, rolls, wraps, clearance)
            return (self._local(planet), self._local(of_pin)) if pin else (self._local(planet + of_pin), self._local(0))
        planet = gear_rim.planet_on_arc(stage.train.planet, plane, rolls, wraps[0] or self.wrap(clearance), thick=False)
        of_pin = (
            pins.bending(pin, material) + (pins.gap_shear(pin, material) + pins.contact(pin, material)) if pin else 0
        )
        load = math.hypot(*pin_load(stage.train))  # over a mesh's force
        return self._local(planet / stage.face_width), self._local(load**2 * of_pin)

    def carrier(self, carrier: Carrier) -> np.ndarray:
        """The carrier as one spring a pin, since the formulas know only equal pin loads."""
        train, material = self.stage.train, self.stage.material
        if self.model == "completed":
            travel = carrier_energy.compliance(carrier, material).travel
        else:
            travel = train.planets * carrier.centre_distance**2 * carrier_book.wind_up(carrier, material)
            if not (carrier.back and carrier.back.driven):
                travel += carrier_book.frame_shift(carrier, material) * (carrier.back_share if carrier.back else 1)
        tangential = pin_load(train)[0]  # over a mesh's force
        return self._local(tangential**2 * travel)

    def spline(self, name: str) -> np.ndarray:
        """The sun's or the ring's spline."""
        stage, joint = self.stage, self.stage.splines[name]
        compliance = spline.EMPIRICAL_PAIR / stage.material.youngs_modulus
        if self.model == "completed":
            compliance = spline.pair_compliance(joint, stage.material, self.layers.get(name))
            compliance += spline.body_compliance(joint, stage.material)
        return np.full(stage.train.planets, stage.train.gears[name].base_radius ** 2 / joint.stiffness(compliance))

    def _local(self, compliance: float) -> np.ndarray:
        return at_first_planet(compliance, self.stage.train.planets)
