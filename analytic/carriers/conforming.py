"""Persson's conforming contact: a pin that nearly fills its hole."""

import math

from scipy.optimize import brentq

from analytic.parts.material import Material


def persson_wrap(line_load: float, clearance: float, plane: Material) -> float:
    """The contact's angle to either side in degrees, under `line_load` in N/mm with a radial `clearance` in mm.

        E clearance / line_load = (2 - ln(1 + b^2) - 2 b^4) / (pi b^2 (1 + b^2)),    b = tan(wrap / 2)

    `plane` is a material from `analytic.tooth_compliance.plane_constants`.
    Range: a solid disc in a large plate of the same material, without friction. A neat fit wraps 84.8 degrees.
    Source: Persson's solution, which Johnson, Contact Mechanics, 5.3, describes.
    """
    play = plane.youngs_modulus * clearance / line_load

    def misfit(square: float) -> float:
        return 2 - math.log1p(square) - 2 * square**2 - math.pi * square * (1 + square) * play

    return math.degrees(2 * math.atan(math.sqrt(brentq(misfit, 0, 1, xtol=1e-16))))
