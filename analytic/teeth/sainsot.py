"""What a gear's body adds to a tooth's deflection: Sainsot, Velex and Duverger 2004 (docs/stage-formulas.md)."""

import math

import numpy as np

from analytic.errors import InputError, require_positive
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material

__all__ = ["body_compliance", "coefficients"]

_FIT = np.array(
    [
        # 1 / t^2, h^2, h / t, 1 / t, h, 1
        [-5.574e-5, -1.9986e-3, -2.3015e-4, 4.7702e-3, 0.0271, 6.8045],  # L
        [60.111e-5, 28.100e-3, -83.431e-4, -9.9256e-3, 0.1624, 0.9086],  # M
        [-50.952e-5, 185.50e-3, 0.0538e-4, 53.300e-3, 0.2895, 0.9236],  # P
        [-6.2042e-5, 9.0889e-3, -4.0964e-4, 7.8297e-3, -0.1472, 0.6904],  # Q
    ]
)


def coefficients(half_angle: float, radius_ratio: float) -> np.ndarray:
    """L, M, P and Q, dimensionless, as (4,). Each is

        A / t^2 + B h^2 + C h / t + D / t + E h + F

    t is the tooth's `half_angle` on the root circle in radians, and h the `radius_ratio` of root to bore.
    Range: h from 1.4 to 7.
    Source: Sainsot, Velex and Duverger 2004 (doi:10.1115/1.1758252), as five public codes reprint its table.
    """
    require_positive(half_angle=half_angle, radius_ratio=radius_ratio)
    t, h = half_angle, radius_ratio
    return _FIT @ np.array([1 / t**2, h**2, h / t, 1 / t, h, 1])


def body_compliance(gear: CutGear, material: Material, roll: float) -> float:
    """The body's deflection along the line of action, in mm per N/mm, under a load at the roll length `roll` mm.

        w = cos^2 a / E (L (u / S)^2 + M u / S + P (1 + Q tan^2 a))
        u = r_base / cos a - r_root,    S = 2 r_root t

    The load leans by a toward the root, and crosses the tooth's centre line u above the root circle. t is the
    half-angle at which the fillets meet the root circle. A solid gear is held on its `seat_radius`.
    Range: an external gear that is clamped in its bore, with h as in `coefficients`; a ring is refused. A helical gear
    counts as its transverse section. It is within about 5% of plane-stress FE for h from 2.5 to 4, and up to 33% too
    large at 1.4.
    Source: Sainsot, Velex and Duverger 2004 (doi:10.1115/1.1758252). Reprints differ on u and S; these fit FE best.
    """
    if gear.internal:
        raise InputError("gear", "Sainsot's formula is for external gears; a ring has `gear_rim`")
    if not 0 <= roll <= gear.tip_roll * (1 + 1e-9):
        raise InputError("roll", f"must lie between 0 and the tip's {gear.tip_roll:.6g} mm, not {roll:g}")
    half_angle, lean = float(np.angle(gear.fillet[0])), -float(gear.normal_angle(roll))
    tilt, coupling, shear, thrust = coefficients(half_angle, gear.root_radius / gear.seat_radius)
    arm = (gear.base_radius / math.cos(lean) - gear.root_radius) / (2 * gear.root_radius * half_angle)  # u / S
    terms = tilt * arm**2 + coupling * arm + shear * (1 + thrust * math.tan(lean) ** 2)
    return float(math.cos(lean) ** 2 * terms / material.youngs_modulus)
