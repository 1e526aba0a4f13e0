"""Tables of a case file that say what holds a ring gear."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from analytic.errors import Faults, InputError, Misfit, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted, fitted
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.rings.holders import USUAL_BED, Bolts, Fit, Flange, Holder, InternalSpline, Lugs, Span, Tube
from analytic.parts.rings.ring_loads import check_span
from fem_check.case.schema import Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, BedStiffness, Count, Gap, Length, Number, Stiffness

Bed = Annotated[BedStiffness, POSITIVE]
Play = Annotated[Gap, Field(ge=0)]
Size = Annotated[Length, POSITIVE]
_SPAN = "[from, to], measured from the face z = 0. Default: the whole face"
_AMPLE = "Default: so much that the other flanks never touch"
_FIRST = "Of the first one, from the first planet"
_PER_MICROMETRE = 1000


@dataclass
class Seat:
    """The ring gear that is to be held; `flat` in a 2D model. `choices` gathers the values that were left open."""

    gear: Gear
    material: Material
    flat: bool
    choices: list[Choice] = field(default_factory=list)

    def span(self, given: Span | None) -> Span:
        check_span(span := given or (0.0, self.gear.face_width), self.gear.face_width)
        return span

    def chosen(self, key: str, given: float | None, default: float, unit: str, why: str = "Assumed") -> float:
        if given is None:
            self.choices.append(Choice(key, default, unit, why))
        return default if given is None else given

    def bed(self, key: str, given: float | None) -> float:
        """The modulus of an elastic foundation in N/mm², from a key in N/mm/µm or its default."""
        return _PER_MICROMETRE * self.chosen(key, given, USUAL_BED / _PER_MICROMETRE, "N/mm/µm")

    def require_3d(self) -> None:
        if self.flat:
            raise InputError("side", "a support on one side needs a 3D model")


class HubSection(Section):
    bore_diameter: Size | None = Field(None, description="It is clamped there. Default: a rim of 4 modules")

    def part(self, seat: Seat, span: Span) -> CutGear:
        """The hub, whose teeth fill the ring's spaces and keep clear of its fillets."""
        ring = seat.gear
        root = 2 * (ring.tip_radius - 0.25 * ring.module)
        bore = seat.chosen("hub.bore_diameter", self.bore_diameter, max(root - 8 * ring.module, root / 4), "mm")
        thinner = ring.backlash / (2 * ring.module * math.tan(math.radians(ring.pressure_angle)))
        keys = {
            "teeth": ring.teeth,
            "module": ring.module,
            "face_width": span[1] - span[0],
            "body_diameter": bore,
            "pressure_angle": ring.pressure_angle,
            "helix_angle": ring.helix_angle,
            "profile_shift": thinner - ring.profile_shift,
            "tip_diameter": 2 * ring.form_radius,
            "root_diameter": root,
            "internal": False,
            "fillet_radius": 0.15 * ring.module,
        }
        if bore > root - ring.module:
            raise Misfit("bore_diameter", f"leaves no rim under the roots, at {root:.6g} mm", root - 8 * ring.module)
        try:
            return fitted({"hub": keys}, lambda gears: gears["hub"]).parts
        except InputError as error:
            raise InputError("bore_diameter", f"no hub fits the ring's spaces: {error.cause}") from None


class LugsSection(Section):
    count: Annotated[Count, Field(ge=3, le=400)] = Field(description="It need not divide the tooth number")
    width: Size | None = Field(None, description="Of a lug's root. Default: half their pitch, at most 2 rims thick")
    height: Size | None = Field(None, description="Default: half the width")
    pressure_angle: Annotated[Angle, Field(ge=0, le=60)] = Field(0.0, description="0 is a straight side")
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)
    stiffness: Bed | None = Field(None, description="Of a lug and its mate together. Default: 20")
    backlash: Play | None = Field(None, description=_AMPLE)
    first_angle: Angle = Field(0.0, description=_FIRST)

    def part(self, seat: Seat) -> Lugs:
        pitch = 2 * math.pi * seat.gear.seat_radius / self.count
        width = seat.chosen("lugs.width", self.width, min(pitch / 2, 2 * seat.gear.rim.thickness), "mm")
        if width > (widest := min(pitch, seat.gear.seat_radius / 2)):
            raise Misfit("width", "exceeds the pitch of the lugs, or a quarter of the outer diameter", widest / 2)
        height, bed = (
            seat.chosen("lugs.height", self.height, width / 2, "mm"),
            seat.bed("lugs.stiffness", self.stiffness),
        )
        span = seat.span(self.span)
        return Lugs(self.count, width, height, self.pressure_angle, span, bed, self.backlash, self.first_angle)


class BoltsSection(Section):
    count: Annotated[Count, Field(ge=3, le=200)] = Field(description="Of bolts or dowels; their holes are not meshed")
    circle_diameter: Size | None = Field(None, description="Default: the middle of the rim")
    diameter: Size | None = Field(None, description="Default: 0.4 of the rim's thickness")
    span: tuple[Length, Length] | None = Field(None, description=f"Over which they bear: {_SPAN}")
    stiffness: Annotated[Stiffness, POSITIVE] | None = Field(
        None, description="Of one, sideways. Default: that of its shank in shear over one diameter"
    )
    axial_stiffness: Annotated[Stiffness, POSITIVE] | None = Field(None, description="Of one. Default: a dowel's, none")
    first_angle: Angle = Field(0.0, description=_FIRST)

    def part(self, seat: Seat) -> Bolts:
        rim = seat.gear.rim
        circle = seat.chosen("bolts.circle_diameter", self.circle_diameter, 2 * rim.mean_radius, "mm")
        room = min(circle - rim.inner_diameter, rim.outer_diameter - circle, math.pi * circle / self.count)
        if room <= 0:
            raise Misfit("circle_diameter", "does not lie in the rim", 2 * rim.mean_radius)
        diameter = seat.chosen("bolts.diameter", self.diameter, min(0.4 * rim.thickness, 0.8 * room), "mm")
        if diameter >= room:
            raise Misfit("diameter", "breaks out of the rim, or into the next bolt", 0.8 * room)
        shank = seat.material.shear_modulus * math.pi * diameter / 4
        stiffness = seat.chosen("bolts.stiffness", self.stiffness, shank, "N/mm", "The shank in shear")
        span = seat.span(self.span)
        return Bolts(self.count, circle, diameter, span, stiffness, self.axial_stiffness, self.first_angle)


class FitSection(Section):
    outer_diameter: Size = Field(description="Of the housing, which is clamped there unless it has a length")
    interference: Gap = Field(0.0, description="On the diameter; a negative one is play")
    friction: Annotated[Number, Field(ge=0, le=2)] = Field(0.12, description="With 0, something else takes the torque")
    span: tuple[Length, Length] | None = Field(None, description=_SPAN)
    length: Size | None = Field(None, description="Over which the housing runs on as a tube, to a clamped end")
    material: MaterialSection | None = Field(None, description="Of the housing. Default: the ring's")

    def part(self, seat: Seat) -> Fit:
        _require_outside(self.outer_diameter, seat.gear)
        if self.length and seat.flat:
            raise InputError("length", "needs a 3D model")
        material = self.material.part() if self.material else seat.material
        return Fit(self.outer_diameter, seat.span(self.span), self.interference, self.friction, material, self.length)


class FlangeSection(Section):
    outer_diameter: Size = Field(description="It is clamped there")
    thickness: Size
    side: Literal["front", "back"] = Field("back", description="The face that it is flush with; the front is z = 0")

    def part(self, seat: Seat) -> Flange:
        seat.require_3d()
        _require_outside(self.outer_diameter, seat.gear)
        _require_thickness(self.thickness, seat.gear.face_width, "the face width", self.outer_diameter)
        return Flange(self.outer_diameter, self.thickness, self.side == "back")


class TubeSection(Section):
    length: Size = Field(description="To its clamped end")
    thickness: Size
    side: Literal["front", "back"] = Field("back", description="The face that it joins; the front is z = 0")

    def part(self, seat: Seat) -> Tube:
        seat.require_3d()
        _require_thickness(self.thickness, seat.gear.rim.thickness, "the rim's", 2 * seat.gear.seat_radius)
        if not self.thickness <= self.length <= 20 * seat.gear.seat_radius:
            raise InputError("length", "must be from the shell's thickness to ten diameters")
        return Tube(self.length, self.thickness, self.side == "back")


def _require_outside(diameter: float, gear: Gear) -> None:
    outside = 2 * gear.seat_radius
    if not 1.005 * outside <= diameter <= 10 * outside:
        raise Misfit("outer_diameter", f"must be from 1.005 to 10 times the ring's, {outside:g} mm", 1.2 * outside)


def _require_thickness(thickness: float, most: float, what: str, diameter: float) -> None:
    if not diameter / 2000 <= thickness <= most:
        raise Misfit("thickness", f"must be from {diameter / 2000:.3g} mm to {what}, {most:g} mm", most / 3)


class HolderTables(Section):
    spline_stiffness: Bed | None = Field(None, description="Of a rigid hub's teeth, along their normal. Default: 20")
    backlash: Play | None = Field(None, description=f"Of the spline, along the normal. {_AMPLE}")
    spline_mismatch: Gap | None = Field(
        None, description="Of the leads: the gap at the spline's back end less the front's"
    )
    spline_crowning: Play | None = Field(None, description="The gap at both its ends")
    hub: HubSection | None = Field(None, description="An elastic hub, in place of spline_stiffness")
    lugs: LugsSection | None = Field(None, description="External splines or lugs, in a rigid housing")
    bolts: BoltsSection | None = Field(None, description="Bolts or dowels through the rim, to a rigid housing")
    fit: FitSection | None = Field(None, description="An elastic housing round the ring")
    flange: FlangeSection | None = Field(None, description="A plate on the outside of the ring")
    shell: TubeSection | None = Field(None, description="A tube on one face of the rim")

    @property
    def supports(self) -> dict[str, LugsSection | BoltsSection | FitSection | FlangeSection | TubeSection]:
        """The tables that are given for supports other than the spline."""
        return {name: table for name in ("lugs", "bolts", "fit", "flange", "shell") if (table := getattr(self, name))}

    @property
    def has_spline(self) -> bool:
        """The internal spline is there if a key of it is given, or nothing else is."""
        keys = (self.spline_stiffness, self.backlash, self.spline_mismatch, self.spline_crowning, self.hub)
        return not self.supports or any(key is not None for key in keys)

    def holders(self, seat: Seat, spline_span: Span) -> Fitted[tuple[Holder, ...]]:
        """What holds the ring."""
        holders: list[Holder] = []
        faults = Faults()
        if self.has_spline:
            with faults.noting():
                holders.append(self._spline(seat, spline_span))
        for name, table in self.supports.items():
            with faults.noting(), within(name):
                holders.append(table.part(seat))
        faults.raise_any()
        if len(holders) == 1 and self.fit and not (self.fit.friction and self.fit.interference > 0):
            key = "fit.interference" if self.fit.friction else "fit.friction"
            raise InputError(key, "must be positive where the fit alone takes the torque; or add lugs or bolts")
        return Fitted(tuple(holders), tuple(seat.choices))

    def _spline(self, seat: Seat, span: Span) -> InternalSpline:
        form = FlankForm(self.spline_mismatch or 0.0, self.spline_crowning or 0.0)
        if self.hub is None:
            return InternalSpline(span, seat.bed("spline_stiffness", self.spline_stiffness), None, self.backlash, form)
        if self.spline_stiffness is not None:
            raise InputError("spline_stiffness", "is that of a rigid hub's teeth; give it or the table hub")
        with within("hub"):
            return InternalSpline(span, None, self.hub.part(seat, span), self.backlash, form)
