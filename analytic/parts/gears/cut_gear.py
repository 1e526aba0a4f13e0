"""A gear as a drawing gives it: by its basic rack, its profile shift and its cutter."""

from dataclasses import dataclass

from analytic.errors import Faults, InputError, check_all, require_acute, require_positive
from analytic.parts.gears import gear_checks
from analytic.parts.gears.gear import MIN_TEETH, Gear


@dataclass(frozen=True)
class CutGear(Gear):
    """An external or internal gear, spur or helical; `Gear` explains the fields.

    A diameter that is left out is that of the standard rack, and a ring without a `fillet_radius` is cut by a shaper.
    An outline that cannot exist raises `InputError`.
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
        self._check_values()
        check_all(lambda: gear_checks.check_body(self), self._check_tooth)

    def _check_tooth(self) -> None:
        gear_checks.check_root(self)
        check_all(lambda: gear_checks.check_tip(self), lambda: self.fillet)
        gear_checks.check_fillet(self)

    def _check_values(self) -> None:
        faults = Faults()
        if self.teeth < MIN_TEETH:
            faults.add(InputError("teeth", f"must be at least {MIN_TEETH}, not {self.teeth} (count them as positive)"))
        sizes = ("module", "face_width", "tip_diameter", "root_diameter", "cutter_tip_radius", "fillet_radius")
        with faults.noting():
            require_positive(**{name: getattr(self, name) for name in sizes if getattr(self, name) is not None})
        with faults.noting():
            require_acute(pressure_angle=self.pressure_angle)
        if self.internal:
            with faults.noting():
                require_positive(outer_diameter=self.body_diameter)
        elif not self.body_diameter >= 0:
            faults.add(
                InputError("bore_diameter", f"must be positive, or 0 for a solid gear, not {self.body_diameter:g}")
            )
        if not 0 <= self.helix_angle <= 45:
            faults.add(InputError("helix_angle", f"must be from 0 to 45 degrees, not {self.helix_angle:g}"))
        if not self.backlash >= 0:
            faults.add(InputError("backlash", f"must not be negative, not {self.backlash:g}"))
        if self.fillet_radius and (self.cutter_teeth or self.cutter_tip_radius or self.cutter_shift):
            faults.add(InputError("fillet_radius", "makes a circular fillet, so the cutter's keys do not apply"))
        faults.raise_any()
