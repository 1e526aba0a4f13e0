"""Sliding in a precessional drive: Gromyko, Makarevich and Titenkov (docs/precession.md).

The article's figure of the mechanism is lost, so only the axial speed can be checked, as the derivative of (1).
The other components stand as printed.
"""

import math
from dataclasses import dataclass

import numpy as np

__all__ = ["Crown"]


@dataclass(frozen=True)
class Crown:
    """One crown of the precessing wheel, of `radius` R mm, at the `offset` b mm from the centre of precession.

    `nutation` is alpha, in radians. `creep` sums the terms 1 - z1/z2 of (7), and for the driven crown those of (13)
    and (14). Methods take the crank angle psi in radians, and return its shape.
    Range: only `position` and `axial` are checked against each other.
    Source: Gromyko, Makarevich and Titenkov, (1) to (15).
    """

    radius: float
    offset: float
    nutation: float
    creep: float

    def position(self, crank: np.ndarray) -> np.ndarray:
        """Axial position of the contact in mm, (1).

        x = b cos alpha + tan alpha cos psi (b sin alpha cos psi - R)
        """
        tilt, throw = math.tan(self.nutation), self._throw
        return self.offset * math.cos(self.nutation) + tilt * np.cos(crank) * (throw * np.cos(crank) - self.radius)

    def axial(self, crank: np.ndarray, *, printed: bool = False) -> np.ndarray:
        """Axial speed in mm/rad of the crank, (2), which is `printed` with cos 2 psi.

        v = tan alpha (R sin psi - b sin alpha sin 2 psi)
        """
        second = (np.cos if printed else np.sin)(2 * crank)
        return math.tan(self.nutation) * (self.radius * np.sin(crank) - self._throw * second)

    def vertical(self, crank: np.ndarray) -> np.ndarray:
        """Vertical speed in mm/rad, (4) and (5): b sin alpha sin psi."""
        return self._throw * np.sin(crank)

    def horizontal(self, crank: np.ndarray) -> np.ndarray:
        """Horizontal speed in mm/rad, (6) to (9) and (11) to (14).

        v = b sin alpha cos psi + creep hypot((R - b sin alpha cos psi) / cos alpha, b sin alpha sin psi)
        """
        reach = np.hypot((self.radius - self._throw * np.cos(crank)) / math.cos(self.nutation), self.vertical(crank))
        return self._throw * np.cos(crank) + self.creep * reach

    def sliding(self, crank: np.ndarray) -> np.ndarray:
        """The magnitude of the three components together, in mm/rad: (10), (15)."""
        return np.linalg.norm([self.axial(crank), self.vertical(crank), self.horizontal(crank)], axis=0)

    @property
    def _throw(self) -> float:
        return self.offset * math.sin(self.nutation)
