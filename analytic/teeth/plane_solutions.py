"""The solutions of plane elasticity that a tooth's compliance is made of: wedge, half-plane, contact and annulus."""

import math

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material


def plane_constants(material: Material, strain: bool) -> Material:
    """The material that, in plane stress, acts like this one in plane strain if `strain`; else this one.

        E' = E / (1 - nu^2) in MPa,    nu' = nu / (1 - nu)

    Source: the equivalence of the two plane problems of elasticity.
    """
    nu = material.poissons_ratio
    return _Plane(material.youngs_modulus / (1 - nu**2), nu / (1 - nu)) if strain else material


class _Plane(Material):
    def __post_init__(self) -> None:
        """Skip the checks: an equivalent Poisson's ratio may exceed 0.5."""


def wedge_bending(half_angle: float, load: float, foot: float, root: float, modulus: float) -> float:
    """Deflection of a wedge of `half_angle` a radians, in mm per N/mm normal to its flank, in plane stress.

        w = 2 / E (g cos^2 a / (2a - sin 2a) + g sin^2 a / (2a + sin 2a) - k)
        g = ln(foot / load) - (foot - load) / (root - foot) ln(root / foot)
        k = (1 - load / foot) (1 - load / root) / (tan 2a - 2a)

    The three lengths run from the apex along the flank, in mm. w is measured from the chord through `foot` and
    `root`, and E is `modulus` in MPa.
    Range: load < foot < root.
    Source: Airapetov and Genkin 1973, ch. 1, (1.1), (1.2).
    """
    spread = math.log(foot / load) - (foot - load) / (root - foot) * math.log(root / foot)
    angle = 2 * half_angle
    transverse_force = spread * math.cos(half_angle) ** 2 / (angle - math.sin(angle))
    axial_force = spread * math.sin(half_angle) ** 2 / (angle + math.sin(angle))
    couple = (1 - load / foot) * (1 - load / root) / (math.tan(angle) - angle)
    return 2 * (transverse_force + axial_force - couple) / modulus


def settlement_factor(distance: float) -> float:
    """L, dimensionless: pi E' times the mean settlement of a half-plane under a uniform strip of 1 N/mm.

        L = (1 + l) ln((l + 1) / (l - 1)) + 2 ln(sqrt(e) (l - 1) / 2)

    It is measured against a point of the surface that is l = `distance` half-widths from the strip's middle.
    Range: l > 1.
    Source: Airapetov and Genkin 1973, ch. 1, (2.4), which is printed with 1 - l and sqrt(l).
    """
    far, near = distance + 1, distance - 1  # to the strip's edges
    return far * math.log(far / near) + 2 * math.log(math.sqrt(math.e) * near / 2)


def book_contact(material: Material) -> float:
    """Approach of two flanks, between points ten half-widths below their contact, in mm per N/mm.

        w = 2 (1 - nu^2) / (pi E) (2 ln 20 - nu / (1 - nu))

    Range: plane strain, and equal materials. The depth is a convention.
    Source: Airapetov and Genkin 1973, ch. 1, (3.2).
    """
    nu = material.poissons_ratio
    return 2 * (1 - nu**2) / (math.pi * material.youngs_modulus) * (2 * math.log(20) - nu / (1 - nu))


def held_rim(gear: CutGear, plane: Material) -> tuple[float, float]:
    """The turn and the shift of a rigid root circle on a held rim, along the line of action, in mm per N/mm.

        turn = r_base^2 (1 / a^2 - 1 / b^2) / (4 pi G)
        shift = (k ln(b / a) - (b^2 - a^2) / (k (a^2 + b^2))) / (2 pi G (k + 1)),    k = (3 - nu) / (1 + nu)

    a and b are the rim's radii, and `plane` comes from `plane_constants`.
    Range: a rim that is clamped all round its bore, or a ring's outside.
    Source: plane elasticity of an annulus between rigid circles, in the harmonics 0 and 1.
    """
    inner, outer = gear.rim.inner_diameter / 2, gear.rim.outer_diameter / 2
    kappa = (3 - plane.poissons_ratio) / (1 + plane.poissons_ratio)
    shift = kappa * math.log(outer / inner) - (outer**2 - inner**2) / (kappa * (outer**2 + inner**2))
    turn = gear.base_radius**2 * (1 / inner**2 - 1 / outer**2)
    return turn / (4 * math.pi * plane.shear_modulus), shift / (2 * math.pi * plane.shear_modulus * (kappa + 1))
