"""The ring-gear case file, and the parts that it describes."""

from typing import Annotated, Literal

from pydantic import Field

from analytic.errors import InputError, within
from analytic.gear import InternalGear
from analytic.ring_loading import RingLoading, working_pitch_radius
from fem_check.schema import Case, MaterialSection, Section
from fem_check.units import POSITIVE, Angle, Count, Force, Length, Number, Torque

_SPAN = "Loaded length [from, to], measured from the face z = 0. Default: the whole face"


class GearSection(Section):
    teeth: Annotated[Count, Field(le=2000)]
    module: Length
    pressure_angle: Angle = 20.0
    tip_diameter: Length | None = Field(None, description="Default with profile_shift: addendum of 1 module")
    root_diameter: Length | None = Field(None, description="Default with profile_shift: dedendum of 1.25 modules")
    outer_diameter: Length
    face_width: Length
    space_width: Length | None = Field(None, description="Arc between two flanks; or give profile_shift")
    space_width_diameter: Length | None = Field(None, description="Where that arc lies. Default: module × teeth")
    profile_shift: Number | None = Field(None, description="ISO sign: a negative shift enlarges the ring")
    fillet_radius: Length = Field(description="Circular, tangent to flank and root circle")

    def part(self) -> InternalGear:
        given = self.model_dump(exclude_none=True)
        with within("ring"):
            if self.one_of("space_width", "profile_shift") == "profile_shift":
                if self.space_width_diameter is not None:
                    raise InputError("space_width_diameter", "goes with space_width, not with profile_shift")
                return InternalGear.from_profile_shift(**given)
            for name in ("tip_diameter", "root_diameter"):
                if name not in given:
                    raise InputError(name, "is missing; only profile_shift gives it a default")
            given.setdefault("space_width_diameter", self.module * self.teeth)
            return InternalGear(**given)


class PlanetsSection(Section):
    count: Count = Field(description="2 or more; it need not divide the tooth number")
    working_pressure_angle: Angle | None = Field(None, description="Default: ring.pressure_angle")
    tangential_force: Force | None = Field(None, description="Per planet, at the working pitch circle")
    torque: Annotated[Torque, POSITIVE] | None = Field(
        None, description="On the ring, from all planets; in place of the force"
    )
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)


class SplineSection(Section):
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)


class StrengthSection(Section):
    safety_factor: Annotated[Number, POSITIVE] = Field(2.5, description="Required on yield; the paper uses 2 to 2.5")


class ModelSection(Section):
    theory: Literal["3d", "plane-stress", "plane-strain"] = Field("3d", description="2D models ignore the spans")


class RingGearCase(Case):
    material: MaterialSection
    ring: GearSection
    planets: PlanetsSection
    spline: SplineSection = SplineSection()
    strength: StrengthSection = StrengthSection()
    model: ModelSection = ModelSection()

    def loading(self) -> RingLoading:
        gear, planets = self.ring.part(), self.planets
        angle = gear.pressure_angle if planets.working_pressure_angle is None else planets.working_pressure_angle
        with within("planets"):
            planets.one_of("tangential_force", "torque")
            force = planets.tangential_force
            if force is None:
                force = (planets.torque or 0) / (max(planets.count, 1) * working_pitch_radius(gear, angle))
        face = (0.0, gear.face_width)
        return RingLoading(gear, planets.count, angle, force, planets.span or face, self.spline.span or face)
