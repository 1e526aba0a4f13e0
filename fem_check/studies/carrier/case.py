"""The carrier case file, and the part that it describes."""

import dataclasses
from typing import Annotated, Any, Literal, Protocol

from pydantic import Field, StrictBool

from analytic.bridge import Bridge, RoundBridge, SectorBridge, TrapezoidBridge
from analytic.carrier import Carrier, Cheek
from analytic.errors import InputError, within
from fem_check.schema import Case, MaterialSection, Section
from fem_check.studies._ring_sections import shared_loads
from fem_check.units import POSITIVE, Angle, Count, Force, Length, Number, Torque

_SHAPES: dict[str, Any] = {"sector": SectorBridge, "trapezoid": TrapezoidBridge, "round": RoundBridge}


class PlanetsSection(Section):
    count: Count = Field(description="3 to 8")
    centre_distance: Length
    tip_diameter: Length = Field(description="What the bridges must clear")
    face_width: Length = Field(description="Centred in the gap")
    pressure_angle: Annotated[Angle, Field(ge=0, lt=90)] = Field(20.0, description="For the lead mismatch")


class PinsSection(Section):
    diameter: Length
    fitted: StrictBool | None = Field(
        None, description="Solid pins, bonded in their bores. Default: only with one cheek"
    )


class BodySection(Section):
    outer_diameter: Length
    gap: Length = Field(description="Between the cheeks; or the length of cantilever pins")
    fillet_radius: Length = Field(
        description="At the roots and upright edges of bridges, or the roots of cantilever pins"
    )


class CheekSection(Section):
    thickness: Length
    bore_diameter: Length
    hub_diameter: Length | None = None
    hub_length: Length | None = None


class BridgesSection(Section):
    shape: Literal["sector", "trapezoid", "round"]
    inner_diameter: Length | None = Field(None, description="Sector, trapezoid")
    outer_diameter: Length | None = Field(None, description="Sector, trapezoid. Default: flush with the cheeks")
    angle: Angle | None = Field(None, description="Sector")
    inner_width: Length | None = Field(None, description="Trapezoid")
    outer_width: Length | None = Field(None, description="Trapezoid")
    diameter: Length | None = Field(None, description="Round")
    circle_diameter: Length | None = Field(None, description="Round: the circle through their centres")

    def part(self) -> Bridge:
        shape, given = _SHAPES[self.shape], self.model_dump(exclude_none=True, exclude={"shape"})
        fields = {field.name: field.default is dataclasses.MISSING for field in dataclasses.fields(shape)}
        for name in given.keys() - fields.keys():
            raise InputError(name, f"does not apply to a {self.shape} bridge, which takes {', '.join(fields)}")
        for name in (name for name, needed in fields.items() if needed and name not in given):
            raise InputError(name, f"is missing; a {self.shape} bridge needs it")
        return shape(**given)


class LoadSection(Section):
    torque: Annotated[Torque, POSITIVE] | None = Field(None, description="Of all pins together")
    pin_force: Annotated[Force, POSITIVE] | None = Field(
        None, description="Mean tangential force on a pin; in place of torque"
    )
    shares: tuple[Annotated[Number, Field(ge=0)], ...] | None = Field(
        None, description="Relative pin loads. Default: equal"
    )
    torque_through: Literal["front", "both"] = Field("front", description="Which cheeks are held, at hub end or bore")


class CarrierTables(Protocol):
    @property
    def pins(self) -> PinsSection: ...
    @property
    def carrier(self) -> BodySection: ...
    @property
    def front(self) -> CheekSection: ...
    @property
    def back(self) -> CheekSection | None: ...
    @property
    def bridges(self) -> BridgesSection | None: ...


def built_carrier(tables: CarrierTables, planets: tuple[int, float, float, float], torque_through: str) -> Carrier:
    """`planets` are their count, centre distance, tip diameter and face width."""
    both = torque_through == "both"
    if both and tables.back is None:
        raise InputError("torque_through", "'both' needs a back cheek")
    with within("front"):
        front = Cheek(**tables.front.model_dump(), driven=True)
    with within("back"):
        back = Cheek(**tables.back.model_dump(), driven=both) if tables.back else None
    with within("bridges"):
        bridge = tables.bridges.part() if tables.bridges else None
    return Carrier(
        *planets,
        pin_diameter=tables.pins.diameter,
        pins_in=back is None if tables.pins.fitted is None else tables.pins.fitted,
        front=front,
        back=back,
        bridge=bridge,
        **tables.carrier.model_dump(),
    )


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
        with within("load", only="torque_through"):
            return built_carrier(self, layout, self.load.torque_through)

    def pin_loads(self) -> list[float]:
        load, count = self.load, self.planets.count
        with within("load"):
            load.one_of("torque", "pin_force")
            mean = load.pin_force or (load.torque or 0) / (count * self.planets.centre_distance)
            return shared_loads(mean, load.shares, count)
