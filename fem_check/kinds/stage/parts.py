"""The parts of a stage: each one's name, its formula, its FE model, and the steps that mend the book's formula."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytic.carriers import pin as pins
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.stages.stage import Stage
from analytic.parts.stages.train import at_first_planet, pin_load
from analytic.rings import gear_rim
from analytic.stages.budget import StageFormulas
from analytic.teeth.mended_book import SPRINGS, mended_pairs
from analytic.teeth.tooth_compliance import PairFormulas
from fem_check.case.tables.stage import StageCase
from fem_check.kinds.stage.phasing import PHASES
from fem_check.models.pin.planet_seat import Seat
from fem_check.models.springs import Spring, StageSprings

_CURVED = "its thin ring, which neither shears nor stretches and has a fixed allowance for the teeth"
_SECTIONS = "its plane sections, and the give that the teeth hold already"
Rungs = dict[str, np.ndarray]


class Part(ABC):
    """A spring in the stage's load path. `key` names its quantity."""

    key: str
    label: str

    @abstractmethod
    def formula(self, formulas: StageFormulas) -> np.ndarray: ...

    @abstractmethod
    def solve(self, fe: StageSprings) -> Spring: ...

    def mended(self, completed: StageFormulas) -> Rungs:
        """The book's coefficients as its assumptions are replaced one by one by those of `completed`, by cause."""
        return {}


class Teeth(Part):
    def __init__(self, mesh: str, pair: GearPair) -> None:
        self.key, self.label, self.pair = f"{mesh}_teeth", f"Teeth at the {mesh}", pair

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return formulas.teeth(self.pair, PHASES)

    def solve(self, fe: StageSprings) -> Spring:
        return fe.teeth(self.pair, PHASES)

    def mended(self, completed: StageFormulas) -> Rungs:
        stage, found = completed.stage, {}
        for name, rung in mended_pairs(PairFormulas(self.pair, stage.material, completed.plane_strain)).items():
            mean = np.mean([rung.in_mesh("book", phase, stage.force / stage.face_width)[0] for phase in PHASES])
            found[name] = at_first_planet(float(mean) / stage.face_width, stage.train.planets)
        return found | {SPRINGS: self.formula(completed)}


class GearBody(Part):
    """The body of the sun or the ring. `roll` is the roll length (mm) at which its meshes load it."""

    def __init__(self, name: str, gear: CutGear, roll: float, *, held: bool) -> None:
        self.key, self.label = f"{name}_body", f"Body of the {name}"
        self.name, self.gear, self.roll, self.held = name, gear, roll, held

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return formulas.central_gear(self.gear, self.roll, held=self.held)

    def solve(self, fe: StageSprings) -> Spring:
        return fe.central_gear(self.gear, self.roll, held=self.held)

    def mended(self, completed: StageFormulas) -> Rungs:
        if self.held or self.gear.solid:
            return {"its root circle, which stays round under the tooth": self.formula(completed)}
        stage = completed.stage
        beam = gear_rim.free_coefficients(self.gear, completed.plane, self.roll, stage.train.planets, thick=True)
        return {_CURVED: beam / stage.face_width, _SECTIONS: self.formula(completed)}

    def with_rim(self, thickness: float) -> "GearBody":
        """The same gear on another rim, which is free."""
        gear = replace(self.gear, body_diameter=2 * (self.gear.root_radius - self.gear.side * thickness))
        return GearBody(self.name, gear, self.roll, held=False)


class OnSeat(Part):
    """A planet or its pin. `rolls` are the roll lengths (mm) at which the meshes load the planet."""

    def __init__(self, seat: Seat, rolls: list[float]) -> None:
        self.seat, self.rolls = seat, rolls

    def on_pin(self, formulas: StageFormulas) -> tuple[np.ndarray, np.ndarray]:
        seat = self.seat
        planet, supports = (wrap and math.degrees(wrap) for wrap in (seat.planet_wrap, seat.support_wrap))
        return formulas.on_pin(seat.pin, self.rolls, (planet, supports), seat.clearance)


class PlanetBody(OnSeat):
    key, label = "planet_body", "Body of the planet"

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return self.on_pin(formulas)[0]

    def solve(self, fe: StageSprings) -> Spring:
        return fe.planet(self.seat, self.rolls)

    def mended(self, completed: StageFormulas) -> Rungs:
        stage, seat = completed.stage, self.seat
        wrap = math.degrees(seat.planet_wrap) if seat.planet_wrap else completed.wrap(seat.clearance)
        beam = gear_rim.planet_on_arc(stage.train.planet, completed.plane, self.rolls, wrap, thick=True)
        return {
            _CURVED: at_first_planet(beam / stage.face_width, stage.train.planets),
            _SECTIONS: completed.on_pin(seat.pin, self.rolls, (wrap, None), seat.clearance)[0],
            "its pressure, which is that on a hole in a large plate": self.formula(completed),
        }


class Pins(OnSeat):
    key, label = "pins", "Pins"

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return self.on_pin(formulas)[1]

    def solve(self, fe: StageSprings) -> Spring:
        return fe.pin(self.seat, self.rolls)

    def mended(self, completed: StageFormulas) -> Rungs:
        stage, pin = completed.stage, self.seat.pin
        assert pin
        sheared = sum(term(pin, stage.material) for term in (pins.bending, pins.timoshenko_shear, pins.contact))
        load = math.hypot(*pin_load(stage.train))  # over a mesh's force
        return {
            "its shear, which is that of the clearances alone": at_first_planet(load**2 * sheared, stage.train.planets),
            "its contact term, a narrow patch's peak approach with the planet's bore in it": self.formula(completed),
        }


class CarrierPart(Part):
    key, label = "carrier", "Carrier"

    def __init__(self, carrier: Carrier) -> None:
        self.carrier = carrier

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return formulas.carrier(self.carrier)

    def solve(self, fe: StageSprings) -> Spring:
        return fe.carrier(self.carrier)


class Spline(Part):
    def __init__(self, name: str, joint: SplineJoint, layer: float, base_radius: float) -> None:
        self.key, self.label = f"{name}_spline", f"Spline of the {name}"
        self.name, self.joint, self.layer, self.base_radius = name, joint, layer, base_radius

    def formula(self, formulas: StageFormulas) -> np.ndarray:
        return formulas.spline(self.name)

    def solve(self, fe: StageSprings) -> Spring:
        return fe.spline(self.joint, self.layer, self.base_radius)

    def mended(self, completed: StageFormulas) -> Rungs:
        return {
            "its neglect of the bodies' torsion": replace(completed, layers={}).spline(self.name),
            "its rough surface, which is that of a flank two modules deep": self.formula(completed),
        }


def parts_of(stage: Stage, case: StageCase, seat: Seat) -> Iterator[Part]:
    train = stage.train
    for mesh, pair in train.meshes.items():
        yield Teeth(mesh, pair)
    rolls = [stage.roll(mesh, "planet") for mesh in train.meshes]
    for name, gear in train.gears.items():
        if name == "planet":
            yield PlanetBody(seat, rolls)
        else:
            yield GearBody(name, gear, stage.roll(name, name), held=stage.supports[name] == "fixed")
    if stage.pin:
        yield Pins(seat, rolls)
    yield CarrierPart(stage.carrier)
    for name, table in (("sun", case.sun_spline), ("ring", case.ring_spline)):
        if table:
            yield Spline(name, stage.splines[name], table.layer(stage.material), train.gears[name].base_radius)


def bearing(stage: Stage, case: StageCase) -> np.ndarray:
    """The coefficients of the planets' bearings, whose stiffness is given to formulas and FE alike."""
    load = math.hypot(*pin_load(stage.train))  # over a mesh's force
    return at_first_planet(load**2 / (case.pins.bearing_stiffness or math.inf), stage.train.planets)
