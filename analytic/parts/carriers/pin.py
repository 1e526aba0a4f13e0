"""A planet pin between the plates of its carrier, and the bores that it bears on."""

import math
from dataclasses import dataclass

from analytic.errors import InputError, require_positive


@dataclass(frozen=True)
class Pin:
    """A solid or hollow planet pin, in mm.

    `planet_width` is the book's 2a. `support_width` is b, the length in each cheek, and `clearance` is c, the axial
    gap between planet and cheek.
    """

    outer_diameter: float
    inner_diameter: float
    planet_width: float
    support_width: float
    clearance: float

    def __post_init__(self) -> None:
        require_positive(
            outer_diameter=self.outer_diameter, planet_width=self.planet_width, support_width=self.support_width
        )
        if not 0 <= self.inner_diameter < self.outer_diameter:
            raise InputError("inner_diameter", f"must be from 0 to under outer_diameter, {self.outer_diameter:g} mm")
        if not self.clearance >= 0:
            raise InputError("clearance", "must not be negative: the planet would run into the cheeks")

    @property
    def half_length(self) -> float:
        """a + c + b, in mm."""
        return self.planet_width / 2 + self.clearance + self.support_width

    @property
    def hollowness(self) -> float:
        """D = inner_diameter / outer_diameter."""
        return self.inner_diameter / self.outer_diameter

    @property
    def area(self) -> float:
        """pi (outer^2 - inner^2) / 4, in mm^2."""
        return math.pi * (self.outer_diameter**2 - self.inner_diameter**2) / 4

    @property
    def inertia(self) -> float:
        """pi (outer^4 - inner^4) / 64, in mm^4."""
        return math.pi * (self.outer_diameter**4 - self.inner_diameter**4) / 64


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
