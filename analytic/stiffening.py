"""How much the teeth stiffen a rim: Airapetov and Genkin 1973, ch. 4, (4.2), (4.3) and table 21."""

from analytic.gear import InternalGear
from analytic.ring import PlainRing

SPUR_ALLOWANCE = 0.5
"""The book's recommended allowance, 0.5 / cos(helix angle), for spur teeth. It is empirical."""


def stiffening_factor(thickness: float, module: float, allowance: float = SPUR_ALLOWANCE) -> float:
    """k_I, the bending stiffness of the toothed rim over that of its least section."""
    return (1 + allowance * module / thickness) ** 3


def equivalent_ring(gear: InternalGear, allowance: float = SPUR_ALLOWANCE) -> PlainRing:
    """The plain ring that bends like the gear: the rim, thicker inward by `allowance` modules."""
    return PlainRing(gear.root_diameter - 2 * allowance * gear.module, gear.outer_diameter, gear.face_width)
