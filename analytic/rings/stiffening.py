"""How much the teeth stiffen a rim."""

import math

from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing

__all__ = ["equivalent_ring", "fitted_allowance", "published_allowances", "stiffening_factor"]

SPUR_ALLOWANCE = 0.5
"""The book's recommended allowance, 0.5 / cos(helix angle), for spur teeth. It is empirical."""


def stiffening_factor(thickness: float, module: float, allowance: float = SPUR_ALLOWANCE) -> float:
    """k_I, dimensionless: the bending stiffness of a toothed rim over that of its least section.

        k_I = (1 + allowance module / thickness)^3,    both lengths in mm

    Range: the allowance is empirical. docs/pinched-ring.md tests the book's 0.5.
    Source: Airapetov and Genkin 1973, ch. 4, (4.2), (4.3).
    """
    return (1 + allowance * module / thickness) ** 3


def equivalent_ring(gear: Gear, allowance: float = SPUR_ALLOWANCE) -> PlainRing:
    """The plain ring, in mm, that bends like an internal gear: its rim, thicker inward by `allowance` modules.

        inner_diameter = root diameter - 2 allowance module

    Range: internal gears only. `analytic.gear_rim.stiffened_rim` takes either kind.
    Source: Airapetov and Genkin 1973, ch. 4, (4.2), (4.3).
    """
    return PlainRing(2 * (gear.root_radius - allowance * gear.module), gear.body_diameter, gear.face_width)


def published_allowances(module: float, helix_angle: float = 0.0) -> dict[str, float]:
    """Published allowances in modules, by the book's reference numbers, for m in mm and beta in degrees.

        [2] 0.5 / cos beta    [7] 1.25    [86] 0.628    [35] 1.75
        [13] 0.45 + 0.00045 beta^2    [44] 0.075 (1 + 0.5 m) (1 + sin beta)

    Source: Airapetov and Genkin 1973, ch. 4, table 21. Its rule [49] is too damaged to use.
    """
    helix = math.radians(helix_angle)
    return {
        "[2]": SPUR_ALLOWANCE / math.cos(helix),
        "[7]": 1.25,
        "[86]": 0.628,
        "[13]": 0.45 + 0.45e-3 * helix_angle**2,
        "[44]": 0.075 * (1 + 0.5 * module) * (1 + math.sin(helix)),
        "[35]": 1.75,
    }


FITTED = (0.293, 2.375, -0.229)


def fitted_allowance(gear: Gear, constants: tuple[float, float, float] = FITTED) -> float:
    """The allowance, in modules, with which a thick ring ovalises like the gear in plane stress.

        allowance = 0.293 s^2.375 / (1 - 0.229 min(module / rim thickness, 1))

    s is the share of the pitch that a tooth covers halfway up its fillets.
    Range: `analytic.rings.fitted_range.PINCHED_GEARS`. A rim under one module thick gets the value for one.
    Source: a fit to FE, by benchmarks/stiffening.py.
    """
    size, power, thin = constants
    return size * gear.covered_share**power / (1 + thin * min(gear.module / gear.rim.thickness, 1))
