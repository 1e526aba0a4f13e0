"""Where and how planets and spline load a ring gear. This is statics, shared by formulas and FE.

The first planet's pitch point lies at angle zero, and the planets push the ring toward positive
angles. Tooth number j is centred on `first_tooth_angle` + j pitches.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from analytic.errors import InputError, Misfit, check_all, require_acute, require_positive, within
from analytic.parts.gears.gear import Gear

Span = tuple[float, float]
PLANET_POINTS, SPLINE_POINTS = 48, 12
"""The number of point forces along the span of a helical flank."""
PAST_TIP, PAST_FORM = 1.0, 0.25
"""How far the pitch point may lie off the flank, in base pitches. Shifted planets do put it past the ring's tips;
far past the other end, it would lie outside the planet's own tip circle."""


@dataclass(frozen=True)
class ToothLoad:
    """A force normal to a flank, uniform over `span`; components at its point (`radius`, `angle`)."""

    tooth: int
    radius: float
    angle: float
    radial: float
    tangential: float
    span: Span

    @property
    def axial(self) -> float:
        return 0.0

    def scaled(self, factor: float) -> Self:
        return replace(self, radial=factor * self.radial, tangential=factor * self.tangential)


@dataclass(frozen=True)
class HelicalLoad(ToothLoad):
    """A point force on a flank that turns by `twist` rad/mm along z. Its span has no length."""

    twist: float

    @property
    def axial(self) -> float:
        return -self.tangential * self.radius * self.twist


def working_pitch_radius(gear: Gear, working_pressure_angle: float) -> float:
    require_acute(working_pressure_angle=working_pressure_angle)
    return gear.base_radius / math.cos(math.radians(working_pressure_angle))


def check_span(span: Span, face_width: float, key: str = "span") -> None:
    start, end = span
    if not start < end:
        raise InputError(key, f"[{start:g}, {end:g}] must run from the smaller value to the larger")
    if start < 0 or end > face_width * (1 + 1e-12):
        raise InputError(key, f"[{start:g}, {end:g}] runs off the face, which is [0, {face_width:g}] mm")


def _sideways(loads: Sequence[ToothLoad]) -> np.ndarray:
    """Each load's force along x and y and moment about them, as (4, load)."""
    turns = np.exp(1j * np.array([load.angle for load in loads]))
    forces = turns * [complex(load.radial, load.tangential) for load in loads]
    heights, thrusts = np.array([(sum(load.span) / 2, load.axial * load.radius) for load in loads]).T
    moments = 1j * (heights * forces - thrusts * turns)
    return np.array([forces.real, forces.imag, moments.real, moments.imag])


@dataclass(frozen=True)
class RingLoads:
    """Equal planets at equal angles, balanced by an equal spline force on every tooth.

    `tangential_force` is per planet, at the working pitch circle. Spans are measured from z = 0.
    `shares` make the planets' loads unequal, about that mean. The spline's then vary round the ring and along its
    span by the first harmonic that balances them, as in Airapetov and Genkin 1973, ch. 4, (1.1). Helical teeth turn
    toward larger angles as z grows; angles and normal forces are the transverse ones, at mid-face.
    """

    gear: Gear
    planets: int
    working_pressure_angle: float
    tangential_force: float
    planet_span: Span
    spline_span: Span
    shares: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        width = self.gear.face_width
        check_all(
            lambda: require_positive(**{"planets.tangential_force": self.tangential_force}),
            lambda: check_span(self.planet_span, width, "planets.span"),
            self._check_contacts,
            lambda: self.load_shares,
            lambda: check_span(self.spline_span, width, "spline.span"),
        )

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

    @property
    def pitch_roll(self) -> float:
        return float(self.gear.roll_length(self.pitch_radius))

    @property
    def pitch_on_flank(self) -> bool:
        return self._on_flank(self.pitch_roll)

    @property
    def spline_roll(self) -> float:
        """The spline's roll length: on the working pitch circle, or mid-flank if that circle misses the flank."""
        return self.pitch_roll if self.pitch_on_flank else (self.gear.tip_roll + self.gear.form_roll) / 2

    @property
    def load_shares(self) -> np.ndarray:
        """Each planet's load over the mean."""
        shares = np.array(self.shares or [1.0] * self.planets, float)
        if len(shares) != self.planets or shares.min(initial=0) < 0 or not shares.any():
            raise InputError("planets.shares", f"must be {self.planets} numbers, one a planet, that are not all zero")
        return shares / shares.mean()

    @cached_property
    def planet_loads(self) -> tuple[ToothLoad, ...]:
        spans = self._divided(self.planet_span, PLANET_POINTS)
        return tuple(
            self._load(*self.contact(planet, self._height(span)), share * self.normal_force / len(spans), +1, span)
            for planet, share in enumerate(self.load_shares.tolist())
            for span in spans
        )

    @cached_property
    def spline_loads(self) -> tuple[ToothLoad, ...]:
        return self.reactions(self.planet_loads)

    def reactions(self, planet_loads: Sequence[ToothLoad]) -> tuple[ToothLoad, ...]:
        """The spline's loads that balance these."""
        even = not (self.shares or self.gear.helix_angle)
        spans, middle = self._divided(self.spline_span, SPLINE_POINTS), sum(self.spline_span) / 2
        if not (even or self.gear.helix_angle):
            spans = [(self.spline_span[0], middle), (middle, self.spline_span[1])]
        force = self.normal_force * self.planets / self.gear.teeth / len(spans)
        loads = [
            self._load(tooth, self.spline_roll, force, -1, span) for tooth in range(self.gear.teeth) for span in spans
        ]
        if even:
            return tuple(loads)
        angles, offsets = np.array([(load.angle, sum(load.span) / 2 - middle) for load in loads]).T
        waves = np.array([np.cos(angles), np.sin(angles), offsets * np.cos(angles), offsets * np.sin(angles)])
        of_spline, of_planets = _sideways(loads), _sideways(planet_loads)
        factors = 1 - np.linalg.solve(of_spline @ waves.T, of_spline.sum(axis=1) + of_planets.sum(axis=1)) @ waves
        return tuple(load.scaled(factor) for load, factor in zip(loads, factors.tolist(), strict=True))

    def path_of_contact(self, contact_ratio: float) -> tuple[float, float]:
        """Roll lengths at which contact starts, at the ring's tips, and ends."""
        gear = self.gear
        start = gear.tip_roll
        if not 1 <= contact_ratio < 2:
            raise InputError("contact_ratio", f"must be from 1 to under 2, not {contact_ratio:g}")
        longest = (gear.form_roll - start) / gear.base_pitch
        if contact_ratio > longest or start == 0:
            limit = (
                f"it allows {math.floor(1e3 * longest) / 1e3} at most"
                if start
                else "its tips lie inside the base circle"
            )
            raise InputError("contact_ratio", f"contact would run off the ring's involute: {limit}")
        return start, start + contact_ratio * gear.base_radius * gear.pitch_angle

    def rolling_loads(self, advance: float, contact_ratio: float) -> list[ToothLoad]:
        """The planets' loads when they stand `advance` pitches on. Two pairs in contact share a planet's
        force linearly, from a third and two thirds to the reverse."""
        gear, (start, end), loads = self.gear, self.path_of_contact(contact_ratio), []
        spans, overlap = self._divided(self.planet_span, PLANET_POINTS), end - start - gear.base_pitch
        for (planet, load_share), span in product(enumerate(self.load_shares.tolist()), spans):
            place = advance + planet * gear.teeth / self.planets - self._pitches_turned(self._height(span))
            behind, into = divmod(self.pitch_roll - gear.base_pitch * place - start, gear.base_pitch)
            shares = [(1 + into / overlap) / 3, (2 - into / overlap) / 3] if into < overlap else [1.0]
            for pair, share in enumerate(shares):
                roll, force = start + into + pair * gear.base_pitch, load_share * share * self.normal_force / len(spans)
                loads.append(self._load(pair - round(behind), roll, force, +1, span))
        return loads

    def contact(self, planet: int, height: float = 0.0) -> tuple[int, float]:
        """The tooth whose flank crosses the planet's line of action nearest the pitch point, and its roll length there.

        `height` is above mid-face. Of two flanks that are equally near, the one touched nearer its tip is taken, as it
        bends the rim more. If that crossing is off the flank, the one within a base pitch of the tips is taken: the
        path of contact starts at the tips and is at least so long.
        """
        gear = self.gear
        tooth, rest = divmod(planet * gear.teeth, self.planets)
        ahead = rest / self.planets - self._pitches_turned(height)
        roll, steps = self.pitch_roll - gear.base_pitch * ahead, math.ceil(ahead - 0.5)
        if not self._on_flank(roll + steps * gear.base_pitch):
            steps = math.floor((gear.tip_roll - roll) / gear.base_pitch) + 1
        return tooth + steps, roll + steps * gear.base_pitch

    def _divided(self, span: Span, points: int) -> list[Span]:
        if not self.gear.helix_angle:
            return [span]
        return [(z, z) for z in (span[0] + (span[1] - span[0]) * (np.arange(points) + 0.5) / points).tolist()]

    def _height(self, span: Span) -> float:
        return (sum(span) - self.gear.face_width) / 2

    def _pitches_turned(self, height: float) -> float:
        return self.gear.twist_rate * height / self.gear.pitch_angle

    def _on_flank(self, roll: float) -> bool:
        return self.gear.tip_roll < roll < self.gear.form_roll

    def _load(self, tooth: int, roll: float, force: float, sense: int, span: Span) -> ToothLoad:
        gear = self.gear
        radius = math.hypot(gear.base_radius, roll)
        centre = self.first_tooth_angle + tooth * gear.pitch_angle + gear.twist_rate * self._height(span)
        load = ToothLoad(
            tooth=tooth % gear.teeth,
            radius=radius,
            angle=centre - sense * float(gear.half_tooth_angle(radius)),
            radial=force * roll / radius,
            tangential=sense * force * gear.base_radius / radius,
            span=span,
        )
        return HelicalLoad(**vars(load), twist=gear.twist_rate) if gear.helix_angle else load

    def _check_contacts(self) -> None:
        gear = self.gear
        with within("planets"):
            if not 2 <= self.planets <= gear.teeth // 2:
                raise InputError(
                    "count", f"must be from 2 to half the tooth number ({gear.teeth // 2}), not {self.planets}"
                )
            require_acute(working_pressure_angle=self.working_pressure_angle)
        middle = (gear.tip_roll + gear.form_roll) / 2
        low, high = gear.tip_roll - PAST_TIP * gear.base_pitch, gear.form_roll + PAST_FORM * gear.base_pitch
        if not low < self.pitch_roll < high:
            problem = (
                f"at {self.working_pressure_angle:g} degrees the pitch circle, {2 * self.pitch_radius:.2f} mm, is far "
                f"off the flank, which runs from {2 * gear.tip_radius:.2f} to {2 * gear.form_radius:.2f} mm"
            )
            fits = round(math.degrees(math.atan(middle / gear.base_radius)), 2)
            raise Misfit("planets.working_pressure_angle", problem, fits, "{:g} degrees would put it in the middle")
        if not all(self._on_flank(self.contact(planet)[1]) for planet in range(self.planets)):
            length = (gear.form_roll - gear.tip_roll) / gear.base_pitch
            raise InputError(
                "ring.tip_diameter" if gear.tip_diameter else "ring.teeth",
                f"the involute is {length:.2f} base pitches long, so the contact of a planet is off the flank; "
                "a deeper tooth or a smaller fillet would lengthen it",
            )
