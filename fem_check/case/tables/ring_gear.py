"""The ring-gear case file, and the parts that it describes."""

import math
from collections.abc import Iterator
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
_TO_3D = 'set model.theory = "3d"'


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
    theory: Literal["3d", "plane-stress", "plane-strain"] = Field(
        "3d", description="In 2D a span gives only the length of a contact"
    )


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

    def unused_keys(self) -> list[str]:
        """Warnings that name the keys which are given, but have no effect on this model."""
        idle: dict[str, list[str]] = {}
        for key, cause in self._idle_keys():
            value: object = self
            for name in key.split("."):
                value = getattr(value, name, None)
            if value not in self._neutral:
                idle.setdefault(cause, []).append(key)
        return [f"{', '.join(keys)} {'have' if keys[1:] else 'has'} no effect {cause}." for cause, keys in idle.items()]

    @property
    def _neutral(self) -> tuple[object, ...]:
        """The values that ask for nothing."""
        return None, 0, (0, self.ring.face_width)

    def _idle_keys(self) -> Iterator[tuple[str, str]]:
        """Each key that would have no effect if it were given, with the cause and the cure."""
        contact = self.contact
        if self.model.theory != "3d":
            keys = ["contact.lead_mismatch", "contact.crowning", "contact.spline_mismatch"]
            keys += ["contact.bolts.span", "contact.bolts.axial_stiffness"]
            keys += ["planets.span"] * (not contact) + ["spline.span"] * (not (contact and contact.has_spline))
            yield from ((key, f"in 2D; {_TO_3D}") for key in keys)
            if contact and (contact.supports or contact.backlash is not None):
                yield "contact.spline_crowning", f"in 2D but for its mean gap, a third of it; {_TO_3D}"
            else:
                yield "contact.spline_crowning", f"in 2D; {_TO_3D}"
            if self._one_pair:
                yield "contact.planet_stiffness", f"in 2D, where one tooth takes a planet's whole load; {_TO_3D}"
        if contact and contact.planet and not contact.planet.tip_relief:
            yield "contact.planet.relief_length", "without contact.planet.tip_relief"
        if contact and contact.planet and not contact.planet.cutter_teeth:
            yield "contact.planet.cutter_shift", "on a rack; give the shaper's contact.planet.cutter_teeth"
        yield "contact.fit.material.yield_strength", "here, since the housing's stress is not checked"
        yield "contact.fit.material.density", "on a static model"

    @property
    def _one_pair(self) -> bool:
        """Whether a rigid planet touches one tooth at a time."""
        return True


class RingGearCase(LoadedGearCase):
    strength: StrengthSection = StrengthSection()

    def _idle_keys(self) -> Iterator[tuple[str, str]]:
        yield from super()._idle_keys()
        if self.material.yield_strength is None and self.strength != StrengthSection():
            yield "strength.safety_factor", "without material.yield_strength"
