"""Where and how planets and spline load a ring gear. This is statics, shared by formulas and FE.

The first planet's pitch point lies at angle zero, and the planets push the ring toward positive
angles. Tooth number j is centred on `first_tooth_angle` + j pitches.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from analytic.errors import InputError, require_acute, require_positive, within
from analytic.gear import InternalGear
from analytic.material import Material
from analytic.ring import PlainRing
from analytic.thin_ring import RingLoad, ThinRing

Span = tuple[float, float]


@dataclass(frozen=True)
class ToothLoad:
    """A force normal to a flank, uniform over `span`; components at its point (`radius`, `angle`)."""

    tooth: int
    radius: float
    angle: float
    radial: float
    tangential: float
    span: Span


def working_pitch_radius(gear: InternalGear, working_pressure_angle: float) -> float:
    require_acute(working_pressure_angle=working_pressure_angle)
    return gear.base_radius / math.cos(math.radians(working_pressure_angle))


def _check_span(span: Span, face_width: float) -> None:
    start, end = span
    if not start < end:
        raise InputError("span", f"[{start:g}, {end:g}] must run from the smaller value to the larger")
    if start < 0 or end > face_width * (1 + 1e-12):
        raise InputError("span", f"[{start:g}, {end:g}] runs off the face, which is [0, {face_width:g}] mm")


@dataclass(frozen=True)
class RingLoading:
    """Equal planets at equal angles, balanced by an equal spline force on every tooth.

    `tangential_force` is per planet, at the working pitch circle. Spans are measured from z = 0.
    """

    gear: InternalGear
    planets: int
    working_pressure_angle: float
    tangential_force: float
    planet_span: Span
    spline_span: Span

    def __post_init__(self) -> None:
        with within("planets"):
            if not 2 <= self.planets <= self.gear.teeth // 2:
                raise InputError(
                    "count", f"must be from 2 to half the tooth number ({self.gear.teeth // 2}), not {self.planets}"
                )
            require_positive(tangential_force=self.tangential_force)
            _check_span(self.planet_span, self.gear.face_width)
            self._check_contacts()
        with within("spline"):
            _check_span(self.spline_span, self.gear.face_width)

    @property
    def pitch_radius(self) -> float:
        return working_pitch_radius(self.gear, self.working_pressure_angle)

    @property
    def normal_force(self) -> float:
        return self.tangential_force / math.cos(math.radians(self.working_pressure_angle))

    @property
    def radial_force(self) -> float:
        return self.tangential_force * math.tan(math.radians(self.working_pressure_angle))

    @property
    def torque(self) -> float:
        return self.planets * self.tangential_force * self.pitch_radius

    @property
    def first_tooth_angle(self) -> float:
        return float(self.gear.half_tooth_angle(self.pitch_radius))

    @cached_property
    def planet_loads(self) -> tuple[ToothLoad, ...]:
        return tuple(
            self._load(tooth, roll, self.normal_force, +1, self.planet_span)
            for tooth, roll in map(self._contact, range(self.planets))
        )

    @cached_property
    def spline_loads(self) -> tuple[ToothLoad, ...]:
        force = self.normal_force * self.planets / self.gear.teeth
        roll = self.gear.roll_length(self.pitch_radius)
        return tuple(self._load(tooth, roll, force, -1, self.spline_span) for tooth in range(self.gear.teeth))

    def on_ring(self, ring: PlainRing, material: Material) -> ThinRing:
        """A thin ring under all of these loads, each with the couples of its true place."""
        loads = [
            RingLoad.off_centre(
                load.angle,
                (load.radial, load.tangential, 0),
                load.radius - ring.mean_radius,
                (sum(load.span) - ring.face_width) / 2,
            )
            for load in self.planet_loads + self.spline_loads
        ]
        return ThinRing(ring, material, loads)

    def path_of_contact(self, contact_ratio: float) -> tuple[float, float]:
        """Roll lengths at which contact starts, at the ring's tips, and ends."""
        gear = self.gear
        start = gear.roll_length(gear.tip_diameter / 2)
        if not 1 <= contact_ratio < 2:
            raise InputError("contact_ratio", f"must be from 1 to under 2, not {contact_ratio:g}")
        longest = (gear.roll_length(gear.form_radius) - start) / (gear.base_radius * gear.pitch_angle)
        if contact_ratio > longest or start == 0:
            limit = f"it allows {longest:.3f} at most" if start else "its tips lie inside the base circle"
            raise InputError("contact_ratio", f"contact would run off the ring's involute: {limit}")
        return start, start + contact_ratio * gear.base_radius * gear.pitch_angle

    def rolling_loads(self, advance: float, contact_ratio: float) -> list[ToothLoad]:
        """The planets' loads when they stand `advance` pitches on. Two pairs in contact share a planet's
        force linearly, from a third and two thirds to the reverse."""
        gear, (start, end) = self.gear, self.path_of_contact(contact_ratio)
        base_pitch, loads = gear.base_radius * gear.pitch_angle, []
        for planet in range(self.planets):
            place = advance + planet * gear.teeth / self.planets
            behind, into = divmod(gear.roll_length(self.pitch_radius) - base_pitch * place - start, base_pitch)
            overlap = end - start - base_pitch
            shares = [(1 + into / overlap) / 3, (2 - into / overlap) / 3] if into < overlap else [1.0]
            for pair, share in enumerate(shares):
                roll = start + into + pair * base_pitch
                loads.append(self._load(pair - round(behind), roll, share * self.normal_force, +1, self.planet_span))
        return loads

    def _contact(self, planet: int) -> tuple[int, float]:
        """The tooth whose flank crosses the planet's line of action nearest the pitch point, and where.

        Of two flanks that are equally near, the one touched nearer its tip is taken, as it bends the
        rim more, unless that point is past the tip.
        """
        gear = self.gear
        tooth, rest = divmod(planet * gear.teeth, self.planets)
        base_pitch = gear.base_radius * gear.pitch_angle
        roll = gear.roll_length(self.pitch_radius) - base_pitch * rest / self.planets
        past_tip = roll <= gear.roll_length(gear.tip_diameter / 2)
        if 2 * rest > self.planets or (2 * rest == self.planets and past_tip):
            return tooth + 1, roll + base_pitch
        return tooth, roll

    def _load(self, tooth: int, roll: float, force: float, sense: int, span: Span) -> ToothLoad:
        gear = self.gear
        radius = math.hypot(gear.base_radius, roll)
        centre = self.first_tooth_angle + tooth * gear.pitch_angle
        return ToothLoad(
            tooth=tooth % gear.teeth,
            radius=radius,
            angle=centre - sense * float(gear.half_tooth_angle(radius)),
            radial=force * roll / radius,
            tangential=sense * force * gear.base_radius / radius,
            span=span,
        )

    def _check_contacts(self) -> None:
        gear = self.gear
        lowest = max(gear.tip_diameter / 2, gear.base_radius)
        for planet in range(self.planets):
            roll = self._contact(planet)[1]
            if not gear.roll_length(lowest) < roll < gear.roll_length(gear.form_radius):
                radius = math.hypot(gear.base_radius, max(roll, 0))
                limit = "tip_diameter" if radius <= lowest else "root_diameter and fillet_radius"
                raise InputError(
                    "working_pressure_angle",
                    f"at {self.working_pressure_angle:g} degrees the contact of planet {planet + 1} is off the "
                    f"flank: it falls on diameter {2 * radius:.2f} mm, and the involute runs from "
                    f"{2 * lowest:.2f} to {2 * gear.form_radius:.2f} mm (see also ring.{limit})",
                )
