"""The root fillets that cutters generate: the envelopes of a rack's or a shaper's rounded tip.

A point of the cutter cuts when its normal passes through the pitch point. `fillet` takes fractions
from 0, the root circle, to 1, where the rounding meets the cutter's flank. It gives radii, and angles
from the middle of the tooth space, in the transverse plane.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq


def involute(angle: float) -> float:
    return math.tan(angle) - angle


def angle_of_involute(value: float) -> float:
    return float(brentq(lambda angle: involute(angle) - value, 0, 1.57, xtol=1e-15))


@dataclass(frozen=True)
class Rack:
    """A rack cutter on `pitch_radius`, where its tooth has the normal `thickness`; the tip lies `depth` further in."""

    pitch_radius: float
    thickness: float
    depth: float
    pressure_angle: float
    helix_angle: float

    def land(self, rounding: float) -> float:
        """Half the width of the flat between the tip's two roundings."""
        angle = self.pressure_angle
        return self.thickness / 2 - self.depth * math.tan(angle) - rounding * (1 - math.sin(angle)) / math.cos(angle)

    def fillet(self, rounding: float, fractions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        normal, cos_helix = fractions * (math.pi / 2 - self.pressure_angle), math.cos(self.helix_angle)
        lateral = (self.land(rounding) + rounding * np.sin(normal)) / cos_helix
        depth = self.depth - rounding * (1 - np.cos(normal))
        tangential, radial = depth * np.tan(normal) * cos_helix, self.pitch_radius - depth
        return np.hypot(radial, tangential), (lateral - tangential) / self.pitch_radius + np.arctan2(tangential, radial)


@dataclass(frozen=True)
class Shaper:
    """A pinion cutter. `side` is 1 on an external gear and -1 in an internal one.

    `base_angle` is half its tooth on its base circle. Its tip is rounded in the transverse plane.
    """

    teeth: int
    base_radius: float
    base_angle: float
    tip_radius: float
    pitch_radius: float
    gear_pitch_radius: float
    side: int

    def land(self, rounding: float) -> float:
        centre = self.tip_radius - rounding
        if centre <= self.base_radius:
            return -rounding
        return centre * (self.base_angle - involute(math.acos(self.base_radius / centre)) - rounding / self.base_radius)

    def fillet(self, rounding: float, fractions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        centre = self.tip_radius - rounding
        normal = fractions * math.asin(self.base_radius / centre)
        lean = np.arcsin(centre * np.sin(normal) / self.pitch_radius)
        reach = centre * np.cos(normal) + rounding - self.pitch_radius * np.cos(lean)
        rolled = (self.land(rounding) / centre + normal - lean) * self.pitch_radius / self.gear_pitch_radius
        tangential, radial = reach * np.sin(lean), self.gear_pitch_radius - self.side * reach * np.cos(lean)
        return np.hypot(radial, tangential), rolled + np.arctan2(tangential, radial)
