"""The ring-gear case file, and the parts that it describes."""

import math
from typing import Annotated, Literal

from pydantic import Field

from analytic.errors import InputError, within
from analytic.parts.gears.fitting import Choice, Fitted
from analytic.parts.gears.gear import Gear
from analytic.parts.rings.ring_loads import working_pitch_radius
from analytic.rings.ring_loading import RingLoading
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.ring_contact import Contact, ContactSection
from fem_check.case.tables.rings import GearSection
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, Number, Torque

_SPAN = "Loaded length [from, to], measured from the face z = 0. Default: the whole face"


class PlanetsSection(Section):
    count: Count = Field(description="2 or more; it need not divide the tooth number")
    working_pressure_angle: Angle | None = Field(
        None, description="Transverse. Default: the ring's own, if that lies on the flank"
    )
    tangential_force: Force | None = Field(None, description="Per planet, at the working pitch circle")
    torque: Annotated[Torque, POSITIVE] | None = Field(
        None, description="On the ring, from all planets; in place of the force"
    )
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)
    shares: tuple[Annotated[Number, Field(ge=0)], ...] | None = Field(
        None, description="The planets' loads, in proportion; the force is their mean. Default: equal"
    )


class SplineSection(Section):
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)


class StrengthSection(Section):
    safety_factor: Annotated[Number, POSITIVE] = Field(2.5, description="Required on yield; the paper uses 2 to 2.5")


class ModelSection(Section):
    theory: Literal["3d", "plane-stress", "plane-strain"] = Field("3d", description="2D models ignore the spans")


def _working_angle(gear: Gear) -> tuple[float, str]:
    """The default working pressure angle in degrees, and the reason for it."""
    if gear.tip_radius < gear.reference_radius < gear.form_radius:
        return math.degrees(gear.transverse_angle) if gear.helix_angle else gear.pressure_angle, "That of the rack"
    middle = math.atan((gear.tip_roll + gear.form_roll) / (2 * gear.base_radius))
    return round(math.degrees(middle), 2), "Assumed in mid-flank, since the reference circle misses the flank"


class LoadedGearCase(Case):
    material: MaterialSection
    ring: GearSection
    planets: PlanetsSection
    spline: SplineSection = SplineSection()
    model: ModelSection = ModelSection()
    contact: ContactSection | None = Field(None, description="Solve the contact of the planets and of the support")

    def loading(self, *, involute_tips: bool = False) -> Fitted[RingLoading]:
        ring, planets = self.ring.fitted(involute_tips=involute_tips), self.planets
        gear, choices = ring.parts, ring.choices
        angle = planets.working_pressure_angle
        if angle is None:
            angle, why = _working_angle(gear)
            choices += (Choice("planets.working_pressure_angle", angle, "degree", why),)
        with within("planets"):
            planets.one_of("tangential_force", "torque")
            force = planets.tangential_force
            if force is None:
                force = (planets.torque or 0) / (max(planets.count, 1) * working_pitch_radius(gear, angle))
        face = (0.0, gear.face_width)
        if gear.helix_angle and self.model.theory != "3d":
            raise InputError("model.theory", "must be 3d for helical teeth")
        spans = planets.span or face, self.spline.span or face
        return Fitted(RingLoading(gear, planets.count, angle, force, *spans, planets.shares), choices)

    def contact_of(self, loading: RingLoading) -> Fitted[Contact]:
        """The planets and holders of the table [contact], or of its defaults if the case lacks it."""
        return (self.contact or ContactSection()).contact(loading, self.material.part(), flat=self.model.theory != "3d")


class RingGearCase(LoadedGearCase):
    strength: StrengthSection = StrengthSection()
