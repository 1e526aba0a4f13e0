"""How a real flank departs from the true involute helicoid."""

from dataclasses import dataclass

import numpy as np

from analytic.errors import InputError


@dataclass(frozen=True)
class FlankForm:
    """A flank's lead and profile modifications: material taken off, in mm along the transverse line of action.

    `slope` is taken off at the back end of the face against the front end, and `crowning` at both ends against the
    middle, as a parabola. `tip_relief` grows linearly over the last `relief_length` of roll, which by default
    runs from the outer point of single contact. `profile_crowning` is a parabola over the path of contact.
    `tip_rounding` is the radius of an arc that takes the place of the tip's corner, in the transverse plane.
    """

    slope: float = 0.0
    crowning: float = 0.0
    tip_relief: float = 0.0
    relief_length: float | None = None
    profile_crowning: float = 0.0
    tip_rounding: float = 0.0

    def __post_init__(self) -> None:
        for name in ("crowning", "tip_relief", "profile_crowning", "tip_rounding"):
            if getattr(self, name) < 0:
                raise InputError(name, "is material taken off, and must not be negative")

    def across(self, spans: np.ndarray, face: tuple[float, float]) -> np.ndarray:
        """The mean lead modification over each of `spans` (slice, 2) of the `face`; it is 0 at mid-face."""
        low, high = (2 * (spans - face[0]) / (face[1] - face[0]) - 1).T
        return self.slope * (low + high) / 4 + self.crowning * (low**2 + low * high + high**2) / 3

    def along(self, below_tip: np.ndarray, path_length: float, base_pitch: float) -> np.ndarray:
        """The relief and profile crowning at these roll lengths below the tip, where the path of contact ends."""
        relief = self.tip_relief * np.maximum(1 - below_tip / self.relief_span(path_length, base_pitch), 0)
        return relief + self.profile_crowning * (2 * below_tip / path_length - 1) ** 2

    def relief_span(self, path_length: float, base_pitch: float) -> float:
        """The roll length over which the tip relief grows."""
        return self.relief_length or max(path_length - base_pitch, 0.1 * base_pitch)
