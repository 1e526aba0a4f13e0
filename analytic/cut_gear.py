"""External and internal involute gears, spur or helical, with the root that their cutter leaves.

Everything lies in the transverse plane, with a tooth centred on the x axis and its flank at y > 0.
A point of the flank is named by its roll length, the distance to the base circle along its normal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from analytic.cutter import Rack, Shaper, angle_of_involute, involute
from analytic.errors import InputError, require_acute, require_positive
from analytic.ring import PlainRing

MIN_TEETH = 6
RACK_ROUNDING, SHAPER_ROUNDING = 0.38, 0.3
EDGE_BREAK = 0.02
"""In modules: undercut leaves an edge on the flank, which is rounded off over this length."""


@dataclass(frozen=True)
class CutGear:
    """In mm and degrees; module and pressure angle are the normal ones. Signs are those of ISO 21771,
    so a negative shift enlarges a ring. `body_diameter` is the bore, or the outside of a ring.

    `backlash` thins the tooth on the reference circle and leaves the root circle where it is. A
    `fillet_radius` puts a circular fillet in place of the generated one.
    """

    teeth: int
    module: float
    face_width: float
    body_diameter: float
    internal: bool = False
    pressure_angle: float = 20.0
    helix_angle: float = 0.0
    profile_shift: float = 0.0
    backlash: float = 0.0
    tip_diameter: float | None = None
    root_diameter: float | None = None
    cutter_teeth: int | None = None
    cutter_shift: float = 0.0
    cutter_tip_radius: float | None = None
    fillet_radius: float | None = None

    def __post_init__(self) -> None:
        if self.teeth < MIN_TEETH:
            raise InputError("teeth", f"must be at least {MIN_TEETH}, not {self.teeth} (count them as positive)")
        sizes = ("module", "face_width", "tip_diameter", "root_diameter", "cutter_tip_radius", "fillet_radius")
        require_positive(**{name: getattr(self, name) for name in sizes if getattr(self, name) is not None})
        require_positive(**{self._body_key: self.body_diameter})
        require_acute(pressure_angle=self.pressure_angle)
        if not 0 <= self.helix_angle <= 45:
            raise InputError("helix_angle", f"must be from 0 to 45 degrees, not {self.helix_angle:g}")
        if not self.backlash >= 0:
            raise InputError("backlash", f"must not be negative, not {self.backlash:g}")
        if self.fillet_radius and (self.cutter_teeth or self.cutter_tip_radius or self.cutter_shift):
            raise InputError("fillet_radius", "makes a circular fillet, so the cutter's keys do not apply")
        self._check_outline()

    @property
    def side(self) -> int:
        """Whether the teeth point outward (1) or inward (-1)."""
        return -1 if self.internal else 1

    @property
    def pitch_angle(self) -> float:
        return 2 * math.pi / self.teeth

    @property
    def reference_radius(self) -> float:
        return self.module * self.teeth / (2 * math.cos(math.radians(self.helix_angle)))

    @property
    def transverse_angle(self) -> float:
        return math.atan(math.tan(math.radians(self.pressure_angle)) / math.cos(math.radians(self.helix_angle)))

    @property
    def base_radius(self) -> float:
        return self.reference_radius * math.cos(self.transverse_angle)

    @property
    def base_helix_angle(self) -> float:
        return math.atan(math.tan(math.radians(self.helix_angle)) * math.cos(self.transverse_angle))

    @property
    def root_radius(self) -> float:
        standard = self.reference_radius - self.side * self.module * (1.25 - self.profile_shift)
        return self.root_diameter / 2 if self.root_diameter else standard

    @cached_property
    def tip_radius(self) -> float:
        """By default the addendum is one module, or as much of it as a ring's involute allows."""
        if self.tip_diameter:
            return self.tip_diameter / 2
        standard = self.reference_radius + self.side * self.module * (1 + self.profile_shift)
        return max(standard, self._least_ring_radius() + 0.01 * self.module) if self.internal else standard

    @property
    def depth(self) -> float:
        return abs(self.tip_radius - self.root_radius)

    @property
    def rim(self) -> PlainRing:
        inner, outer = sorted((2 * self.root_radius, self.body_diameter))
        return PlainRing(inner, outer, self.face_width)

    @property
    def tooth_thickness(self) -> float:
        """On the reference circle, in the normal section."""
        shift = 2 * self.profile_shift * math.tan(math.radians(self.pressure_angle))
        return self.module * (math.pi / 2 + shift) - self.backlash

    def roll_length(self, radius: ArrayLike) -> np.ndarray:
        return np.sqrt(np.maximum(np.square(radius) - self.base_radius**2, 0))

    def normal_angle(self, roll: ArrayLike) -> np.ndarray:
        """Polar angle of the point where the flank's normal touches the base circle."""
        on_base = self.tooth_thickness / (self.module * self.teeth) + self.side * involute(self.transverse_angle)
        return on_base - self.side * np.asarray(roll) / self.base_radius

    def flank(self, roll: ArrayLike) -> np.ndarray:
        """Points of the involute, as complex numbers."""
        return (self.base_radius + 1j * self.side * np.asarray(roll)) * np.exp(1j * self.normal_angle(roll))

    def normal(self, roll: ArrayLike) -> np.ndarray:
        """Its unit normals, out of the tooth."""
        return 1j * np.exp(1j * self.normal_angle(roll))

    def half_tooth_angle(self, radius: ArrayLike) -> np.ndarray:
        """To the involute, which runs on radially inside the base circle."""
        roll = self.roll_length(radius)
        return self.normal_angle(roll) + self.side * np.arctan(roll / self.base_radius)

    @property
    def tip_roll(self) -> float:
        return float(self.roll_length(self.tip_radius))

    @cached_property
    def form_roll(self) -> float:
        """Where the fillet ends and the involute begins."""
        return float(self.roll_length(abs(self.fillet[-1])))

    @cached_property
    def cutter(self) -> Rack | Shaper:
        """It is as thick as the space that it cuts, and reaches the root circle."""
        space, angle = math.pi * self.module - self.tooth_thickness, math.radians(self.pressure_angle)
        if not self.internal and self.cutter_teeth is None:
            depth = self.reference_radius - self.root_radius
            return Rack(self.reference_radius, space, depth, angle, math.radians(self.helix_angle))
        teeth = min(max(self.teeth // 2, MIN_TEETH), 40) if self.cutter_teeth is None else self.cutter_teeth
        if teeth < MIN_TEETH or (self.internal and teeth >= self.teeth):
            raise InputError("cutter_teeth", f"must be at least {MIN_TEETH}, and fewer than a ring has, not {teeth}")
        thickness, plain = math.pi / 2 + 2 * self.cutter_shift * math.tan(angle), involute(self.transverse_angle)
        working = plain + (thickness - space / self.module) / (teeth + self.side * self.teeth)
        if working <= 0:
            raise InputError("cutter_teeth", f"a shaper of {teeth} teeth cannot mesh with this profile_shift")
        pitch, scale = self.base_radius / math.cos(angle_of_involute(working)), teeth / self.teeth
        tip = scale * pitch + self.side * (pitch - self.root_radius)
        return Shaper(teeth, scale * self.base_radius, thickness / teeth + plain, tip, scale * pitch, pitch, self.side)

    @cached_property
    def rounding(self) -> float:
        """Of the cutter's tip. By default the standard one, or a full round where that does not fit."""
        cutter = self.cutter
        if cutter.land(0) <= 1e-3 * self.module:
            raise InputError(
                "root_diameter",
                f"the cutter's tooth comes to a point before it reaches {2 * self.root_radius:.6g} mm; "
                "make the tooth less deep, or change pressure_angle or cutter_shift",
            )
        wanted = self.cutter_tip_radius or self.module * (
            RACK_ROUNDING if isinstance(cutter, Rack) else SHAPER_ROUNDING
        )
        if cutter.land(wanted) >= 0:
            return wanted
        largest = float(brentq(cutter.land, 0, wanted, xtol=1e-13))
        if self.cutter_tip_radius:
            raise InputError("cutter_tip_radius", _too_large(wanted, "on the cutter's tip", largest))
        return largest

    @cached_property
    def undercut(self) -> bool:
        """Whether the cutter's tip has taken away the foot of the involute."""
        if self.fillet_radius or self.internal:
            return False
        end = self._generated(np.ones(1))[0]
        return bool(abs(np.angle(end) - self.half_tooth_angle(abs(end))) > 1e-9)

    @cached_property
    def fillet(self) -> np.ndarray:
        """Points from the root circle to the involute, as complex numbers."""
        if self.fillet_radius:
            return self._circular(self.fillet_radius)
        if not self.undercut:
            return self._generated(_evenly(self._generated))

        def beyond(share: float) -> float:
            point = self._generated(np.array([share]))[0]
            return float(np.angle(point) - self.half_tooth_angle(abs(point)))

        on_base = brentq(lambda share: abs(self._generated(np.array([share]))[0]) - self.base_radius, 0, 1)
        crossing = brentq(beyond, on_base, 1) if beyond(on_base) < 0 < beyond(1) else on_base
        points = self._generated(crossing * _evenly(lambda shares: self._generated(crossing * shares)))
        edge, length = points[-1], EDGE_BREAK * self.module
        points = points[np.abs(points - edge) > length]
        after = self.flank(math.sqrt(self.roll_length(abs(edge)) ** 2 + 2 * self.base_radius * length))
        t = np.linspace(0, 1, 6)[1:]
        return np.concatenate([points, (1 - t) ** 2 * points[-1] + 2 * t * (1 - t) * edge + t**2 * after])

    @property
    def covered_share(self) -> float:
        """Of the pitch, that a tooth covers halfway up its fillets."""
        return float(np.angle(self.fillet[[0, -1]]).sum()) / self.pitch_angle

    def profile(self, count: int = 80) -> np.ndarray:
        """Fillet and flank, from the root circle to the tip."""
        return np.concatenate([self.fillet, self.flank(self.rolls(count)[1:])])

    def rolls(self, count: int) -> np.ndarray:
        """At equal steps along the flank."""
        return np.sqrt(np.linspace(self.form_roll**2, self.tip_roll**2, count))

    @property
    def _body_key(self) -> str:
        return "outer_diameter" if self.internal else "bore_diameter"

    def _generated(self, shares: np.ndarray) -> np.ndarray:
        radii, angles = self.cutter.fillet(self.rounding, shares)
        return radii * np.exp(1j * (self.pitch_angle / 2 - angles))

    def _arc(self, radius: float) -> tuple[complex, complex, float]:
        """Centre and upper end of a circular fillet, and the roll length at which the involute takes over."""
        distance = self.root_radius + self.side * radius
        roll = float(self.roll_length(distance)) - self.side * radius
        if roll >= 0:
            end = complex(self.flank(roll))
            return end + radius * complex(self.normal(roll)), end, roll
        along, turn = math.sqrt(distance**2 - radius**2), complex(np.exp(1j * self.normal_angle(0.0)))
        return (along + 1j * radius) * turn, along * turn, 0.0

    def _circular(self, radius: float) -> np.ndarray:
        def room(size: float) -> float:
            if self.internal and self.root_radius - size <= self.base_radius:
                return -1.0
            return self.pitch_angle / 2 - float(np.angle(self._arc(size)[0]))

        if room(0) <= 0:
            raise InputError("root_diameter", f"the flanks of a space meet before {2 * self.root_radius:.6g} mm")
        if room(radius) < 0:
            raise InputError("fillet_radius", _too_large(radius, "between the flanks", brentq(room, 0, radius)))
        centre, end, roll = self._arc(radius)
        start = -self.side * radius * centre / abs(centre)
        arc = centre + start * np.exp(1j * np.linspace(0, np.angle((end - centre) / start), 80))
        top = complex(self.flank(roll))
        return np.concatenate([arc, np.linspace(end, top, 1 + int(abs(top - end) / abs(arc[1] - arc[0])))[1:]])

    def _least_ring_radius(self) -> float:
        """A ring has no involute inside its base circle, and a shaper cuts none inside its own."""
        if self.fillet_radius:
            return self.base_radius
        cutter = self.cutter
        assert isinstance(cutter, Shaper)
        roll = float(self.roll_length(cutter.gear_pitch_radius)) * (1 - cutter.teeth / self.teeth)
        return math.hypot(self.base_radius, roll)

    def _check_outline(self) -> None:
        root, tip = 2 * self.root_radius, 2 * self.tip_radius
        if self.side * (root - self.body_diameter) < 0.2 * self.module:
            raise InputError(self._body_key, f"leaves no rim of 0.1 module under the root diameter, {root:.6g} mm")
        if self.body_diameter > 20 * root:
            raise InputError(self._body_key, f"is over 20 times the root diameter, {root:.6g} mm; check its unit")
        if self.side * (tip - root) < 0.2 * self.module:
            raise InputError("tip_diameter", f"{tip:.6g} mm leaves no tooth on the root diameter, {root:.6g} mm")
        least = 2 * (self._least_ring_radius() if self.internal else self.base_radius)
        if tip <= least:
            raise InputError("tip_diameter", f"{tip:.6g} mm must exceed {least:.6g} mm, where the involute begins")
        if (land := tip * float(self.half_tooth_angle(self.tip_radius))) < 0.01 * self.module:
            raise InputError(
                "tip_diameter",
                f"the tooth is pointed: {land:.3g} mm thick at {tip:.6g} mm; shorten it or shift it less",
            )
        if self.side * (self.tip_radius - abs(self.fillet[-1])) < 0.05 * self.module:
            raise InputError("tip_diameter", f"the fillet reaches {2 * abs(self.fillet[-1]):.6g} mm, leaving no flank")
        if self.fillet.imag.min() < 0.05 * self.module:
            raise InputError("profile_shift", "the undercut cuts through the tooth; shift it further out")


def _too_large(radius: float, place: str, largest: float) -> str:
    return f"{radius:g} mm does not fit {place}; the largest that does is {math.floor(largest * 1e4) / 1e4:g} mm"


def _evenly(curve: Callable[[np.ndarray], np.ndarray], count: int = 200) -> np.ndarray:
    """Shares at which a curve's points are equally far apart."""
    shares = np.linspace(0, 1, 10 * count)
    lengths = np.append(0, np.cumsum(np.abs(np.diff(curve(shares)))))
    return np.interp(np.linspace(0, lengths[-1], count), lengths, shares)
