"""The table [contact] of a ring gear: its planets, and what holds it."""

import math
from contextlib import suppress
from dataclasses import dataclass, fields

from pydantic import Field

from analytic.errors import InputError, check_all, joined, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted, fitted
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair, shift_sum
from analytic.parts.material import Material
from analytic.parts.rings.holders import Holder, Planets
from analytic.parts.rings.ring_loads import RingLoads
from fem_check.case.tables.gears import ExternalSection, RackSection
from fem_check.case.tables.holders import Bed, HolderTables, Play, Seat, Size
from fem_check.case.units import Gap, Number

_DEEPER_DEDENDA = (1.3, 1.35, 1.4, 1.5, 1.6)
"""Dedenda, in modules, that are tried where the standard one does not fit."""


@dataclass(frozen=True)
class Contact:
    """All that touches a ring gear whose contact is solved."""

    planets: Planets
    holders: tuple[Holder, ...]


class MateSection(ExternalSection):
    profile_shift: Number | None = Field(  # type: ignore[assignment]
        None, description="Default: that which leaves no play at the working pressure angle"
    )
    tip_relief: Play = Field(0.0, description="At its tips")
    relief_length: Size | None = Field(None, description="Along the line of action. Default: from single contact on")

    def pair(self, loading: RingLoads) -> Fitted[GearPair]:
        """The planet in mesh with the ring, at the centre distance that the working pressure angle gives."""
        ring, (start, end) = loading.gear, loading.planet_span
        if not 6 <= self.teeth < ring.teeth:
            raise InputError("planet.teeth", f"must be from 6 to under the ring's {ring.teeth}, not {self.teeth}")
        rack = RackSection(
            module=ring.module, pressure_angle=ring.pressure_angle, helix_angle=ring.helix_angle, face_width=end - start
        )
        wheel = CutGear(**{part.name: getattr(ring, part.name) for part in fields(CutGear)})
        distance = loading.pitch_radius * (1 - self.teeth / ring.teeth)
        shift = self.profile_shift
        if shift is None:
            shift = shift_sum(wheel, self.teeth - ring.teeth, math.radians(loading.working_pressure_angle))
            shift -= ring.profile_shift
        keys = self.keys(rack) | {"profile_shift": shift}

        def meshed(**root: float) -> Fitted[GearPair]:
            names = ("planet", "ring")
            return fitted({"planet": keys | root}, lambda gears: GearPair(gears["planet"], wheel, distance, names))

        try:
            return meshed()
        except InputError as error:
            reference = 2 * ring.reference_radius * self.teeth / ring.teeth
            for dedendum in _DEEPER_DEDENDA if self.root_diameter is None else ():
                root = round(reference - 2 * ring.module * (dedendum - shift), 3)
                with suppress(InputError):
                    found = meshed(root_diameter=root)
                    choice = Choice("planet.root_diameter", root, "mm", "Deepened, to clear the ring's tips")
                    return Fitted(found.parts, (choice, *found.choices))
            raise joined(_planet_fault(fault) for fault in error.faults) from None


def _planet_fault(fault: InputError) -> InputError:
    """The fault under the planet's key, since the ring by itself is known to be sound."""
    if fault.field.startswith("planet."):
        return fault
    return InputError("planet", f"does not mesh with the ring at the working pressure angle ({fault})")


class ContactSection(HolderTables):
    planet_stiffness: Bed | None = Field(None, description="Of a rigid planet's tooth, along its normal. Default: 20")
    lead_mismatch: Gap | None = Field(None, description="The gap at the back end of the planets' span less the front's")
    crowning: Play | None = Field(None, description="Of the planets: the gap at both ends of their span")
    planet: MateSection | None = Field(None, description="Elastic planets on rigid pins, in place of planet_stiffness")

    def contact(self, loading: RingLoads, material: Material, *, flat: bool) -> Fitted[Contact]:
        def seat() -> Seat:  # a new one each time, since it gathers the choices that are made on it
            return Seat(loading.gear, material, flat)

        with within("contact"):
            check_all(lambda: self._planets(loading, seat()), lambda: self.holders(seat(), loading.spline_span))
        planets, holders = self._planets(loading, seat()), self.holders(seat(), loading.spline_span)
        choices = (choice._replace(key=f"contact.{choice.key}") for choice in planets.choices + holders.choices)
        return Fitted(Contact(planets.parts, holders.parts), tuple(choices))

    def _planets(self, loading: RingLoads, seat: Seat) -> Fitted[Planets]:
        lead = (self.lead_mismatch or 0.0, self.crowning or 0.0)
        if self.planet is None:
            stiffness = seat.bed("planet_stiffness", self.planet_stiffness)
            return Fitted(Planets(stiffness, None, FlankForm(*lead)), tuple(seat.choices))
        if self.planet_stiffness is not None:
            raise InputError("planet_stiffness", "is that of a rigid planet's teeth; give it or the table planet")
        found = self.planet.pair(loading)
        seat.chosen("planet.profile_shift", self.planet.profile_shift, found.parts.pinion.profile_shift, "", "No play")
        form = FlankForm(*lead, self.planet.tip_relief, self.planet.relief_length)
        return Fitted(Planets(None, found.parts, form), (*seat.choices, *found.choices))
