"""Tables of a case file for a sun, its planets and their ring."""

from typing import Annotated

from pydantic import Field

from analytic.train import Train
from fem_check.schema import Case, MaterialSection
from fem_check.studies._gears.sections import ExternalSection, InternalSection, RackSection, meshed
from fem_check.units import Count


class PlanetSection(ExternalSection):
    count: Annotated[Count, Field(ge=1, le=12)]


class TrainCase(Case):
    material: MaterialSection
    gears: RackSection
    sun: ExternalSection
    planet: PlanetSection
    ring: InternalSection

    def train(self) -> Train:
        sun, planet, ring = (getattr(self, name).part(self.gears, name) for name in ("sun", "planet", "ring"))
        inner = meshed(self.gears, sun, planet, ("sun", "planet"))
        return Train(inner, meshed(self.gears, planet, ring, ("planet", "ring")), self.planet.count)
