"""The points against which a tooth's deflection is measured, by the formulas and by FE alike."""

import math

from analytic.parts.gears.cut_gear import CutGear

DATUM_SHARE = 0.73
"""(2.7), (2.9): the book's fixed point lies this share of the body's depth away from the tooth."""


def datum_distance(gear: CutGear) -> float:
    """Along the root circle. An external gear counts as a disc; the point stays clear of the tooth."""
    return max(DATUM_SHARE * (gear.rim.thickness if gear.internal else gear.root_radius), math.pi * gear.module / 2)
