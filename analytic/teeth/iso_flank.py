"""ISO 6336-2:2006, method B: the nominal pressure on the flanks (docs/stage-formulas.md)."""

import math

import numpy as np

from analytic.errors import require_positive
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material


def zone_factor(pair: GearPair) -> float:
    """Z_H, dimensionless: it holds the flanks' curvature at the pitch point.

        Z_H = sqrt(2 cos beta_b / (cos^2 alpha_t tan alpha_wt))

    Source: ISO 6336-2:2006.
    """
    gear = pair.pinion
    angles = math.cos(gear.transverse_angle) ** 2 * math.tan(pair.working_angle)
    return math.sqrt(2 * math.cos(gear.base_helix_angle) / angles)


def elasticity_factor(material: Material, other: Material | None = None) -> float:
    """Z_E in sqrt(MPa). The mate is of the `other` material, by default the same.

        Z_E = 1 / sqrt(pi ((1 - nu_1^2) / E_1 + (1 - nu_2^2) / E_2))

    Range: Hertz's line contact, in plane strain.
    Source: ISO 6336-2:2006.
    """
    compliance = sum((1 - one.poissons_ratio**2) / one.youngs_modulus for one in (material, other or material))
    return 1 / math.sqrt(math.pi * compliance)


def contact_ratio_factor(pair: GearPair) -> float:
    """Z_epsilon, dimensionless: it allows for the length of the lines of contact.

        Z_epsilon = sqrt((4 - epsilon_alpha) (1 - e) / 3 + e / epsilon_alpha),    e = min(epsilon_beta, 1)

    Range: a transverse contact ratio from 1 to 2.5.
    Source: ISO 6336-2:2006.
    """
    overlap = min(pair.overlap_ratio, 1)
    return math.sqrt((4 - pair.contact_ratio) * (1 - overlap) / 3 + overlap / pair.contact_ratio)


def flank_helix_factor(pair: GearPair) -> float:
    """Z_beta, dimensionless and empirical.

        Z_beta = 1 / sqrt(cos beta)

    Range: helix angles up to 30 degrees.
    Source: ISO 6336-2, Z_beta, as ISO/TR 6336-30 applies it. Older texts have sqrt(cos beta).
    """
    return 1 / math.sqrt(math.cos(math.radians(pair.pinion.helix_angle)))


def single_pair_factors(pair: GearPair) -> tuple[float, float]:
    """Z_B of `pair.pinion` and Z_D of `pair.wheel`, dimensionless.

    Each carries the pressure from the pitch point C to that gear's inner point of single contact, B or D. With rho
    the relative radius of curvature:

        Z = max(M - min(epsilon_beta, 1) (M - 1), 1),    M = sqrt(rho_C / rho_B) or sqrt(rho_C / rho_D)

    A ring's Z_D is 1.
    Range: a transverse contact ratio from 1 to 2.
    Source: ISO 6336-2:2006, Z_B and Z_D, whose M_1 and M_2 are these ratios written out.
    """
    (start, end), overlap = pair.path, min(pair.overlap_ratio, 1)
    at_pitch_point = pair.curvature(pair.pinion.base_radius * math.tan(pair.working_angle))

    def factor(place: float) -> float:
        ratio = math.sqrt(pair.curvature(np.clip(place, start, end)) / at_pitch_point)
        return max(ratio - overlap * (ratio - 1), 1.0)

    return factor(end - pair.base_pitch), 1.0 if pair.wheel.internal else factor(start + pair.base_pitch)


def flank_pressure(pair: GearPair, material: Material, tangential_force: float, other: Material | None = None) -> float:
    """sigma_H0 at the pitch point in MPa, from the force in N on the reference circle.

        sigma_H0 = Z_H Z_E Z_epsilon Z_beta sqrt(F_t / (d_1 b) (1 + z_1 / z_2)),    z_2 negative for a ring

    A gear's sigma_H is that times its `single_pair_factors`, and times the root of all load factors. The wheel is of
    the `other` material, by default the same.
    Range: that of the factors. The load is even across the face.
    Source: ISO 6336-2:2006, method B.
    """
    require_positive(tangential_force=tangential_force)
    pinion, wheel = pair.gears
    ratio = 1 + wheel.side * pinion.teeth / wheel.teeth
    loading = tangential_force * ratio / (2 * pinion.reference_radius * pair.face_width)  # MPa
    geometry = zone_factor(pair) * contact_ratio_factor(pair) * flank_helix_factor(pair)
    return geometry * elasticity_factor(material, other) * math.sqrt(loading)
