"""What a pin bears on: the bore of its planet, and those of its supports."""

from dataclasses import dataclass

from analytic.errors import InputError
from analytic.parts.carriers.pin import Pin


@dataclass(frozen=True)
class PinFit:
    """A pin in its planet and supports, which are sleeves of its material. Clearances are radial; all is in mm.

    Two meshes at `pressure_angle` (degrees) drive the planet. Without one it is pushed from behind, as by a rod.
    """

    pin: Pin
    planet_outer_diameter: float
    support_outer_diameter: float
    planet_clearance: float
    support_clearance: float
    pressure_angle: float | None

    def __post_init__(self) -> None:
        diameter = self.pin.outer_diameter
        for name in ("planet_outer_diameter", "support_outer_diameter"):
            if not 1.02 * diameter <= getattr(self, name) <= 100 * diameter:
                raise InputError(name, f"must be from 1.02 to 100 times the pin's diameter, {diameter:g} mm")
        for name in ("planet_clearance", "support_clearance"):
            if not 0 <= getattr(self, name) <= diameter / 50:
                raise InputError(name, f"must be from 0 to a fiftieth of the pin's diameter, {diameter / 50:g} mm")
