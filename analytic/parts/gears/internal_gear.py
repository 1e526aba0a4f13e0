"""An internal spur gear with circular fillets, given by its diameters and the width of a space."""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from analytic.errors import (
    Faults,
    InputError,
    Misfit,
    check_all,
    fillet_misfit,
    renaming,
    require_acute,
    require_positive,
)
from analytic.parts.gears import fillet, gear_checks
from analytic.parts.gears.cutter import involute
from analytic.parts.gears.gear import Gear

MIN_TEETH = 8


def _check_rack(teeth: int, module: float, pressure_angle: float) -> None:
    if teeth < MIN_TEETH:
        raise InputError("teeth", f"must be at least {MIN_TEETH}, not {teeth} (count them as positive)")
    check_all(lambda: require_positive(module=module), lambda: require_acute(pressure_angle=pressure_angle))


def shift_of_space(
    teeth: int, module: float, pressure_angle: float, helix_angle: float, width: float, diameter: float
) -> float:
    """The profile shift of a ring whose space is the transverse arc `width` on `diameter`."""
    angle, cos_helix = math.radians(pressure_angle), math.cos(math.radians(helix_angle))
    transverse = math.atan(math.tan(angle) / cos_helix)
    base = module * teeth / cos_helix * math.cos(transverse)
    if diameter <= base:
        raise InputError("space_width_diameter", f"{diameter:g} mm must exceed the base diameter, {base:.6g} mm")
    half_space = width / diameter + involute(math.acos(base / diameter)) - involute(transverse)
    return (math.pi / 2 - teeth * half_space) / (2 * math.tan(angle))


@dataclass(frozen=True)
class InternalGear(Gear):
    """An internal spur gear, in mm and degrees. It has all the geometry of `Gear`.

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

    internal, helix_angle, backlash = True, 0.0, 0.0
    cutter_teeth, cutter_shift, cutter_tip_radius = None, 0.0, None

    def __post_init__(self) -> None:
        _check_rack(self.teeth, self.module, self.pressure_angle)
        require_positive(**{field.name: getattr(self, field.name) for field in fields(self)})
        check_all(self._check_diameters, lambda: self.profile_shift)
        check_all(lambda: gear_checks.check_land(self), self._check_space)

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
        with renaming(lambda field: field.replace("space_width", "profile_shift")):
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

    # Nothing is stored beside the fields, so `vars(gear)` gives the arguments that make it again.

    @property
    def body_diameter(self) -> float:  # type: ignore[override]
        """`outer_diameter`, in mm."""
        return self.outer_diameter

    @property
    def profile_shift(self) -> float:  # type: ignore[override]
        """The shift in modules that gives this space without backlash."""
        rack = (self.teeth, self.module, self.pressure_angle, 0.0)
        return shift_of_space(*rack, self.space_width, self.space_width_diameter)

    @property
    def tip_radius(self) -> float:
        """Half of `tip_diameter`, in mm."""
        return self.tip_diameter / 2

    @property
    def form_radius(self) -> float:
        """The radius in mm at which the fillet meets the flank."""
        return abs(fillet.arc(self, self.fillet_radius).end)

    @property
    def form_roll(self) -> float:
        """The roll length in mm at which the fillet meets the flank."""
        return fillet.arc(self, self.fillet_radius).roll

    @property
    def fillet(self) -> np.ndarray:
        """Points of the fillet from root to flank: complex, in mm, as (80,)."""
        return self.fillet_points(80)

    @property
    def fillet_centre(self) -> tuple[float, float]:
        """Radius and angle of the fillet's centre; the fillet meets the root circle at that angle."""
        centre = fillet.arc(self, self.fillet_radius).centre
        return abs(centre), float(np.angle(centre))

    def _check_diameters(self) -> None:
        faults, depth = Faults(), 4.5 * self.module
        for name, value, smaller_name, smaller, step in (
            ("root_diameter", self.root_diameter, "tip_diameter", self.tip_diameter, depth),
            ("outer_diameter", self.outer_diameter, "root_diameter", self.root_diameter, 7 * self.module),
            ("root_diameter", self.root_diameter, "the base diameter", 2 * self.base_radius, depth),
        ):
            if value <= smaller:
                faults.add(Misfit(name, f"{value:g} mm must exceed {smaller_name}, {smaller:.6g} mm", smaller + step))
        faults.raise_any()

    def _check_space(self) -> None:
        gear_checks.check_root(self)
        if self._fillet_fits(self.fillet_radius):
            return
        fits, too_large = 0.0, self.fillet_radius
        for _ in range(60):
            middle = (fits + too_large) / 2
            fits, too_large = (middle, too_large) if self._fillet_fits(middle) else (fits, middle)
        raise fillet_misfit("fillet_radius", self.fillet_radius, "between flank and root circle", fits)

    def _fillet_fits(self, radius: float) -> bool:
        return fillet.room(self, radius) >= 0 and abs(fillet.arc(self, radius).end) > self.tip_radius
