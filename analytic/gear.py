"""Geometry of an internal spur gear with involute flanks and circular root fillets.

A point of a flank is named by its roll length s, the distance to the base circle along the flank's
normal: r^2 = r_b^2 + s^2. Angles inside this module are in radians from the centre line of a tooth.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analytic.errors import InputError, require_acute, require_positive
from analytic.ring import PlainRing

MIN_TEETH = 8


def _involute(base_radius: float, radius: ArrayLike) -> np.ndarray:
    """Polar angle that an involute has swept on reaching `radius`; zero inside the base circle."""
    roll = np.sqrt(np.maximum((np.asarray(radius) / base_radius) ** 2 - 1, 0))
    return roll - np.arctan(roll)


def _check_rack(teeth: int, module: float, pressure_angle: float) -> None:
    if teeth < MIN_TEETH:
        raise InputError("teeth", f"must be at least {MIN_TEETH}, not {teeth} (count them as positive)")
    require_positive(module=module)
    require_acute(pressure_angle=pressure_angle)


@dataclass(frozen=True)
class InternalGear:
    """An internal spur gear, in mm and degrees.

    `space_width` is the arc between two flanks on the circle of `space_width_diameter`. Inside the
    base circle, where no involute exists, the flank runs on radially.
    """

    teeth: int
    module: float
    pressure_angle: float
    tip_diameter: float
    root_diameter: float
    outer_diameter: float
    face_width: float
    space_width: float
    space_width_diameter: float
    fillet_radius: float

    def __post_init__(self) -> None:
        _check_rack(self.teeth, self.module, self.pressure_angle)
        require_positive(**vars(self))
        self._check_diameters()
        self._check_tooth()
        self._check_fillet()

    @classmethod
    def from_profile_shift(
        cls,
        *,
        teeth: int,
        module: float,
        profile_shift: float,
        outer_diameter: float,
        face_width: float,
        fillet_radius: float,
        pressure_angle: float = 20.0,
        tip_diameter: float | None = None,
        root_diameter: float | None = None,
    ) -> Self:
        """A gear without backlash. As in ISO 21771, a negative shift enlarges the ring.

        Diameters that are left out follow from an addendum of 1 and a dedendum of 1.25 modules.
        """
        _check_rack(teeth, module, pressure_angle)
        space = module * (math.pi / 2 - 2 * profile_shift * math.tan(math.radians(pressure_angle)))
        if space <= 0:
            raise InputError("profile_shift", f"{profile_shift:g} leaves no space between the teeth")
        shifted = module * (teeth - 2 * profile_shift)
        try:
            return cls(
                teeth=teeth,
                module=module,
                pressure_angle=pressure_angle,
                tip_diameter=shifted - 2 * module if tip_diameter is None else tip_diameter,
                root_diameter=shifted + 2.5 * module if root_diameter is None else root_diameter,
                outer_diameter=outer_diameter,
                face_width=face_width,
                space_width=space,
                space_width_diameter=module * teeth,
                fillet_radius=fillet_radius,
            )
        except InputError as error:
            raise InputError(
                error.field.replace("space_width", "profile_shift"), error.cause.replace("space_width", "profile_shift")
            ) from None

    @property
    def base_radius(self) -> float:
        return self.module * self.teeth / 2 * math.cos(math.radians(self.pressure_angle))

    @property
    def pitch_angle(self) -> float:
        return 2 * math.pi / self.teeth

    @property
    def rim(self) -> PlainRing:
        """What is left when the teeth are turned off down to the root circle."""
        return PlainRing(self.root_diameter, self.outer_diameter, self.face_width)

    def half_tooth_angle(self, radius: ArrayLike) -> np.ndarray:
        """Angle from the centre line of a tooth to its flank, the fillet left aside."""
        swept = _involute(self.base_radius, radius)
        given = _involute(self.base_radius, self.space_width_diameter / 2)
        return self.pitch_angle / 2 - self.space_width / self.space_width_diameter + swept - given

    @property
    def teeth_area(self) -> float:
        """End-face area of all teeth, the fillets left aside."""
        radii = np.linspace(self.tip_diameter, self.root_diameter, 201) / 2
        return float(self.teeth * np.trapezoid(2 * radii * self.half_tooth_angle(radii), radii))

    @property
    def covered_share(self) -> float:
        """Of the pitch, that a tooth covers halfway up its fillets."""
        return (float(self.half_tooth_angle(self.form_radius)) + self.fillet_centre[1]) / self.pitch_angle

    def roll_length(self, radius: float) -> float:
        return math.sqrt(max(radius**2 - self.base_radius**2, 0))

    @property
    def fillet_centre(self) -> tuple[float, float]:
        """Radius and angle of the fillet's centre; the fillet meets the root circle at that angle."""
        return self._fillet_centre(self.fillet_radius)

    @property
    def form_radius(self) -> float:
        """Radius at which the involute ends and the fillet begins."""
        return math.hypot(self.base_radius, self.roll_length(self.fillet_centre[0]) + self.fillet_radius)

    def _fillet_centre(self, fillet: float) -> tuple[float, float]:
        # The curve at a constant distance from an involute is the same involute, turned.
        radius = self.root_diameter / 2 - fillet
        return radius, float(self.half_tooth_angle(radius)) + fillet / self.base_radius

    def _fillet_fits(self, fillet: float) -> bool:
        radius, angle = self._fillet_centre(fillet)
        form = math.hypot(self.base_radius, self.roll_length(radius) + fillet)
        return radius > self.base_radius and angle <= self.pitch_angle / 2 and form > self.tip_diameter / 2

    def _check_diameters(self) -> None:
        base = 2 * self.base_radius
        order = [
            ("root_diameter", self.root_diameter, "tip_diameter", self.tip_diameter),
            ("outer_diameter", self.outer_diameter, "root_diameter", self.root_diameter),
            ("root_diameter", self.root_diameter, "the base diameter", base),
            ("space_width_diameter", self.space_width_diameter, "the base diameter", base),
        ]
        for name, value, smaller_name, smaller in order:
            if value <= smaller:
                raise InputError(name, f"{value:g} mm must exceed {smaller_name}, {smaller:.6g} mm")

    def _check_tooth(self) -> None:
        tip = float(self.half_tooth_angle(self.tip_diameter / 2)) * self.tip_diameter
        if tip < 0.01 * self.module:
            raise InputError(
                "tip_diameter",
                f"the tooth is pointed: it would be {tip:.3g} mm thick at {self.tip_diameter:g} mm, "
                "under 0.01 module; enlarge tip_diameter or change space_width",
            )
        if self.half_tooth_angle(self.root_diameter / 2) >= self.pitch_angle / 2:
            raise InputError(
                "root_diameter",
                f"the flanks of a space meet before they reach {self.root_diameter:g} mm; "
                "reduce root_diameter or change space_width",
            )

    def _check_fillet(self) -> None:
        if self._fillet_fits(self.fillet_radius):
            return
        fits, too_large = 0.0, self.fillet_radius
        for _ in range(60):
            middle = (fits + too_large) / 2
            fits, too_large = (middle, too_large) if self._fillet_fits(middle) else (fits, middle)
        raise InputError(
            "fillet_radius",
            f"{self.fillet_radius:g} mm does not fit between flank and root circle; "
            f"the largest that does is {math.floor(fits * 1e4) / 1e4:g} mm",
        )
