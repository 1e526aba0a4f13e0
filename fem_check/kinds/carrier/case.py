"""The carrier case file, and the part that it describes."""

from typing import Annotated, Literal

from pydantic import Field

from analytic.errors import within
from analytic.parts.carriers.carrier import Carrier
from fem_check.case.schema import Case, Section
from fem_check.case.tables.carrier import BodySection, BridgesSection, CarrierTables, CheekSection, PinsSection
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import shared_loads
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, Number, Torque


class PlanetsSection(Section):
    count: Count = Field(description="2 to 8")
    centre_distance: Length
    tip_diameter: Length = Field(description="What the bridges must clear")
    face_width: Length = Field(description="Centred in the gap")
    pressure_angle: Annotated[Angle, Field(ge=0, lt=90)] = Field(20.0, description="For the lead mismatch")


class LoadSection(Section):
    torque: Annotated[Torque, POSITIVE] | None = Field(None, description="Of all pins together")
    pin_force: Annotated[Force, POSITIVE] | None = Field(
        None, description="Mean tangential force on a pin; in place of torque"
    )
    shares: tuple[Annotated[Number, Field(ge=0)], ...] | None = Field(
        None, description="Relative pin loads. Default: equal"
    )
    torque_through: Literal["front", "both"] = Field("front", description="Which cheeks are held, at hub end or bore")


class CarrierCase(Case):
    material: MaterialSection
    planets: PlanetsSection
    pins: PinsSection
    carrier: BodySection
    front: CheekSection
    back: CheekSection | None = Field(None, description="Leave out, with [bridges], for cantilever pins")
    bridges: BridgesSection | None = None
    load: LoadSection

    def part(self) -> Carrier:
        planets = self.planets
        layout = (planets.count, planets.centre_distance, planets.tip_diameter, planets.face_width)
        tables = CarrierTables(self.pins, self.carrier, self.front, self.back, self.bridges)
        with within("load", only="torque_through"):
            return tables.part(layout, self.load.torque_through)

    def pin_loads(self) -> list[float]:
        load, count = self.load, self.planets.count
        with within("load"):
            load.one_of("torque", "pin_force")
            mean = load.pin_force or (load.torque or 0) / (count * self.planets.centre_distance)
            return shared_loads(mean, load.shares, count)
