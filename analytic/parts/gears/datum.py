"""The points against which a tooth's deflection is measured, by the formulas and by FE alike."""

import math

from analytic.parts.gears.cut_gear import CutGear

DATUM_SHARE = 0.73
"""The datum's distance from the tooth over the body's depth: Airapetov and Genkin 1973, ch. 1, (2.7) and (2.9)."""


def datum_distance(gear: CutGear) -> float:
    """The arc of the root circle from the tooth to the datum, in mm. An external gear's depth is its radius."""
    return max(DATUM_SHARE * (gear.rim.thickness if gear.internal else gear.root_radius), math.pi * gear.module / 2)
