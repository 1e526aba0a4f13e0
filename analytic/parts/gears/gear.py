"""The geometry of an involute gear: external or internal, spur or helical.

Everything lies in the transverse plane, with a tooth centred on the x axis and its flank at y > 0. Points are
complex numbers. A point of the flank is named by its roll length s, the distance to the base circle along its
normal: r^2 = r_b^2 + s^2. `CutGear` and `InternalGear` are the ways of giving a gear; both are this geometry.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from analytic.errors import InputError, fillet_misfit
from analytic.parts.gears import fillet
from analytic.parts.gears.cutter import Rack, Shaper, angle_of_involute, involute
from analytic.parts.ring import PlainRing

MIN_TEETH = 6
RACK_ROUNDING, SHAPER_ROUNDING = 0.38, 0.3
"""Standard radii of a cutter's tip, in modules."""


class Gear:
    """An involute gear, in mm and degrees, by its normal module and normal pressure angle.

    Signs are those of ISO 21771, so a negative shift enlarges a ring. `body_diameter` is the bore, 0 for a solid gear,
    or the outside of a ring. `backlash` thins the tooth on the reference circle and leaves the root circle where it is.
    A `fillet_radius` puts a circular fillet in place of the one that the cutter leaves. Angles that methods return are
    in radians.
    """

    teeth: int
    module: float
    face_width: float
    body_diameter: float
    internal: bool
    pressure_angle: float
    helix_angle: float
    profile_shift: float
    backlash: float
    tip_diameter: float | None
    root_diameter: float | None
    cutter_teeth: int | None
    cutter_shift: float
    cutter_tip_radius: float | None
    fillet_radius: float | None

    @property
    def side(self) -> int:
        """1 for an external gear, and -1 for an internal one."""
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
    def base_pitch(self) -> float:
        return self.base_radius * self.pitch_angle

    @property
    def base_helix_angle(self) -> float:
        return math.atan(math.tan(math.radians(self.helix_angle)) * math.cos(self.transverse_angle))

    @property
    def twist_rate(self) -> float:
        """The turn of the transverse section along the face, in rad/mm."""
        return math.tan(math.radians(self.helix_angle)) / self.reference_radius

    @property
    def root_radius(self) -> float:
        standard = self.reference_radius - self.side * self.module * (1.25 - self.profile_shift)
        return self.root_diameter / 2 if self.root_diameter else standard

    @cached_property
    def tip_radius(self) -> float:
        """The tip radius: by default an addendum of one module, or as much as a ring's involute allows."""
        if self.tip_diameter:
            return self.tip_diameter / 2
        standard = self.reference_radius + self.side * self.module * (1 + self.profile_shift)
        return max(standard, self.least_involute_radius + 0.01 * self.module) if self.internal else standard

    @property
    def depth(self) -> float:
        return abs(self.tip_radius - self.root_radius)

    @property
    def solid(self) -> bool:
        return not self.body_diameter

    @property
    def seat_radius(self) -> float:
        """The radius on which the gear is held: its bore, or a ring's outside. A solid gear's shaft is taken to grip
        a circle one and a half tooth depths under the roots, from 0.4 to 0.85 of their radius."""
        if not self.solid:
            return self.body_diameter / 2
        return min(max(self.root_radius - 1.5 * self.depth, 0.4 * self.root_radius), 0.85 * self.root_radius)

    @property
    def rim(self) -> PlainRing:
        """The plain ring between the root circle and the seat."""
        inner, outer = sorted((2 * self.root_radius, 2 * self.seat_radius))
        return PlainRing(inner, outer, self.face_width)

    @property
    def tooth_thickness(self) -> float:
        """The normal tooth thickness on the reference circle."""
        shift = 2 * self.profile_shift * math.tan(math.radians(self.pressure_angle))
        return self.module * (math.pi / 2 + shift) - self.backlash

    def roll_length(self, radius: ArrayLike) -> np.ndarray:
        return np.sqrt(np.maximum(np.square(radius) - self.base_radius**2, 0))

    def normal_angle(self, roll: ArrayLike) -> np.ndarray:
        """Polar angle of the point where the flank's normal touches the base circle."""
        on_base = self.tooth_thickness / (self.module * self.teeth) + self.side * involute(self.transverse_angle)
        return on_base - self.side * np.asarray(roll) / self.base_radius

    def flank(self, roll: ArrayLike) -> np.ndarray:
        """Points of the involute."""
        return (self.base_radius + 1j * self.side * np.asarray(roll)) * np.exp(1j * self.normal_angle(roll))

    def normal(self, roll: ArrayLike) -> np.ndarray:
        """The involute's outward unit normals."""
        return 1j * np.exp(1j * self.normal_angle(roll))

    def half_tooth_angle(self, radius: ArrayLike) -> np.ndarray:
        """The angle from the tooth's centre line to the flank, which is radial inside the base circle."""
        roll = self.roll_length(radius)
        return self.normal_angle(roll) + self.side * np.arctan(roll / self.base_radius)

    @property
    def tip_roll(self) -> float:
        return float(self.roll_length(self.tip_radius))

    @property
    def form_radius(self) -> float:
        """The radius at which the involute begins."""
        return float(abs(self.fillet[-1]))

    @cached_property
    def form_roll(self) -> float:
        return float(self.roll_length(self.form_radius))

    @property
    def least_involute_radius(self) -> float:
        """The least radius of an involute: the base radius, or where a ring's shaper reaches its own base circle."""
        if self.fillet_radius or not self.internal:
            return self.base_radius
        cutter = self.cutter
        assert isinstance(cutter, Shaper)
        roll = float(self.roll_length(cutter.gear_pitch_radius)) * (1 - cutter.teeth / self.teeth)
        return math.hypot(self.base_radius, roll)

    @cached_property
    def cutter(self) -> Rack | Shaper:
        return self.cutter_reaching(self.root_radius)

    def cutter_reaching(self, root_radius: float) -> Rack | Shaper:
        """The cutter that is as thick as the space, and reaches this root circle."""
        space, angle = math.pi * self.module - self.tooth_thickness, math.radians(self.pressure_angle)
        if not self.internal and self.cutter_teeth is None:
            depth = self.reference_radius - root_radius
            return Rack(self.reference_radius, space, depth, angle, math.radians(self.helix_angle))
        teeth = min(max(self.teeth // 2, MIN_TEETH), 40) if self.cutter_teeth is None else self.cutter_teeth
        if teeth < MIN_TEETH or (self.internal and teeth >= self.teeth):
            raise InputError("cutter_teeth", f"must be at least {MIN_TEETH}, and fewer than a ring has, not {teeth}")
        thickness, inv_alpha = math.pi / 2 + 2 * self.cutter_shift * math.tan(angle), involute(self.transverse_angle)
        working = inv_alpha + (thickness - space / self.module) / (teeth + self.side * self.teeth)
        if working <= 0:
            raise InputError("cutter_teeth", f"a shaper of {teeth} teeth cannot mesh with this profile_shift")
        pitch, scale = self.base_radius / math.cos(angle_of_involute(working)), teeth / self.teeth
        tip = scale * pitch + self.side * (pitch - root_radius)
        return Shaper(
            teeth, scale * self.base_radius, thickness / teeth + inv_alpha, tip, scale * pitch, pitch, self.side
        )

    @cached_property
    def rounding(self) -> float:
        """The cutter's tip radius: by default the standard one, or a full round where that does not fit."""
        cutter = self.cutter
        standard = self.module * (RACK_ROUNDING if isinstance(cutter, Rack) else SHAPER_ROUNDING)
        wanted = self.cutter_tip_radius or standard
        if cutter.land(wanted) >= 0:
            return wanted
        largest = float(brentq(cutter.land, 0, wanted, xtol=1e-13))
        if self.cutter_tip_radius:
            raise fillet_misfit("cutter_tip_radius", wanted, "on the cutter's tip", largest)
        return largest

    @cached_property
    def undercut(self) -> bool:
        """Whether the cutter's tip has taken away the foot of the involute."""
        return not (self.fillet_radius or self.internal) and fillet.undercuts(self)

    @cached_property
    def fillet(self) -> np.ndarray:
        """Points from the root circle to the involute."""
        return fillet.circular(self, self.fillet_radius) if self.fillet_radius else fillet.generated(self)

    def fillet_points(self, count: int) -> np.ndarray:
        """Points at equal steps along the curved part of the fillet, from the root circle on."""
        if self.fillet_radius:
            return fillet.arc_points(self, self.fillet_radius, count)
        return self.fillet[np.rint(np.linspace(0, len(self.fillet) - 1, count)).astype(int)]

    @property
    def notch_radius(self) -> float:
        """A lower bound on the fillet's radius of curvature."""
        return self.fillet_radius or self.rounding

    @property
    def covered_share(self) -> float:
        """The share of the pitch that a tooth covers halfway up its fillets."""
        return float(np.angle(self.fillet[[0, -1]]).sum()) / self.pitch_angle

    @property
    def teeth_area(self) -> float:
        """End-face area of all teeth, the fillets left aside."""
        radii = np.sort(np.linspace(self.tip_radius, self.root_radius, 201))
        return float(self.teeth * np.trapezoid(2 * radii * self.half_tooth_angle(radii), radii))

    def profile(self, count: int = 80) -> np.ndarray:
        """Fillet and flank, from the root circle to the tip."""
        return np.concatenate([self.fillet, self.flank(self.rolls(count)[1:])])

    def rolls(self, count: int) -> np.ndarray:
        """Roll lengths at equal steps along the flank, from the fillet to the tip."""
        return np.sqrt(np.linspace(self.form_roll**2, self.tip_roll**2, count))
