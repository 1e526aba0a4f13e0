"""Tables of a case file for a sun, its planets, their ring and their carrier."""

from typing import Annotated, Literal

from pydantic import Field

from analytic.carrier import Carrier
from analytic.errors import InputError
from analytic.train import Train
from fem_check.schema import Case, MaterialSection, Section
from fem_check.studies._gears.sections import ExternalSection, InternalSection, RackSection, meshed
from fem_check.studies.carrier.case import BodySection, BridgesSection, CheekSection, PinsSection, built_carrier
from fem_check.units import Count

_OWN_NAMES = {
    "torque_through": "support.torque_through",
    "planets.count": "planet.count",
    "planets.tip_diameter": "planet.tip_diameter",
}


class PlanetSection(ExternalSection):
    count: Annotated[Count, Field(ge=1, le=12)]


class TrainTables(Section):
    gears: RackSection
    sun: ExternalSection
    planet: PlanetSection
    ring: InternalSection

    def train(self) -> Train:
        sun, planet, ring = (getattr(self, name).part(self.gears, name) for name in ("sun", "planet", "ring"))
        inner = meshed(self.gears, sun, planet, ("sun", "planet"))
        return Train(inner, meshed(self.gears, planet, ring, ("planet", "ring")), self.planet.count)


class _Material(Case):
    material: MaterialSection


class TrainCase(TrainTables, _Material):
    pass


class CarriedCase(TrainCase):
    pins: PinsSection
    carrier: BodySection
    front: CheekSection
    back: CheekSection | None = Field(None, description="Leave out, with [bridges], for cantilever pins")
    bridges: BridgesSection | None = None

    def carrier_of(self, train: Train, torque_through: Literal["front", "both"] = "front") -> Carrier:
        if self.pins.diameter > train.planet.body_diameter:
            raise InputError("pins.diameter", f"exceeds the planet's bore, {train.planet.body_diameter:g} mm")
        planets = (train.planets, train.centre_distance, 2 * train.planet.tip_radius, train.planet.face_width)
        try:
            return built_carrier(self, planets, torque_through)
        except InputError as error:
            raise InputError(
                _OWN_NAMES.get(error.field, error.field.replace("planets.", "gears.")), error.cause
            ) from None
