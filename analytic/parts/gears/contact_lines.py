"""The lines on which two helical flanks touch."""

import math
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear_pair import GearPair


class Line(NamedTuple):
    """A line of contact. It would cross z = 0 at `origin` on the path, and is cut into segments at `edges` in z."""

    origin: float
    edges: np.ndarray

    @property
    def middles(self) -> np.ndarray:
        return (self.edges[1:] + self.edges[:-1]) / 2


def contact_line(pair: GearPair, origin: float, segment: float) -> Line | None:
    """The line through `origin`, in segments of about `segment` mm; None if it misses the field of contact."""
    slope, (start, end) = math.tan(pair.pinion.base_helix_angle), pair.path
    if slope:
        low, high = max((start - origin) / slope, 0), min((end - origin) / slope, pair.face_width)
    else:
        low, high = 0, pair.face_width * (start <= origin <= end)
    if high - low < 0.02 * segment:
        return None
    return Line(origin, np.linspace(low, high, 1 + max(1, round((high - low) / segment))))


def contact_lines(pair: GearPair, phase: float, segment: float) -> list[Line]:
    teeth = np.arange(-math.ceil(pair.overlap_ratio) - 1, math.ceil(pair.contact_ratio) + 1)
    origins = pair.path[0] + pair.base_pitch * (phase + teeth)
    return [line for origin in origins if (line := contact_line(pair, origin, segment))]


def central_origin(pair: GearPair) -> float:
    """The origin of the line through the middle of the field of contact."""
    return (sum(pair.path) - pair.face_width * math.tan(pair.pinion.base_helix_angle)) / 2
