"""ISO 6336-1:2006, method B: the stiffness of teeth."""

import math

import numpy as np

from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from analytic.teeth.iso_virtual import rack_dedendum, virtual_teeth

STEEL = 206000.0
MEASURED_SHARE_NAME = "its empirical C_M of 0.8"
MEASURED_SHARE = 0.8
"""C_M: the standard's empirical step from its elastic solution to measured gears."""


def theoretical_stiffness(pair: GearPair, material: Material) -> float:
    """c'_th of one pair of teeth on solid gears, in N/(mm µm). Gear 1 has the fewer teeth.

        c'_th = (E / 206000 MPa) / q
        q = 0.04723 + 0.15551 / z_n1 + 0.25791 / z_n2 - 0.00635 x1 - 0.11654 x1 / z_n1
            - 0.00193 x2 - 0.24188 x2 / z_n2 + 0.00529 x1^2 + 0.00182 x2^2

    A ring counts as a rack, with 1 / z_n2 = 0.
    Range: the standard basic rack, x1 >= x2, and x1 + x2 from -0.5 to 2. It is not checked.
    Source: ISO 6336-1:2006, method B.
    """
    small, large = sorted(pair.gears, key=lambda gear: gear.teeth)
    x1, x2 = small.profile_shift, large.profile_shift
    per1, per2 = 1 / virtual_teeth(small), 0 if large.internal else 1 / virtual_teeth(large)
    of_small = 0.15551 * per1 - 0.00635 * x1 - 0.11654 * x1 * per1 + 0.00529 * x1**2
    of_large = 0.25791 * per2 - 0.00193 * x2 - 0.24188 * x2 * per2 + 0.00182 * x2**2
    return material.youngs_modulus / STEEL / (0.04723 + of_small + of_large)


def single_stiffness(pair: GearPair, material: Material, blank_factor: float = 1.0) -> float:
    """c', the largest stiffness of one pair of teeth, in N/(mm µm).

        c' = c'_th C_M C_R C_B cos beta,    C_M = 0.8
        C_B = (1 + 0.5 (1.2 - h_fP / m)) (1 - 0.02 (20 - alpha_n in degrees)),    the mean of both gears

    `blank_factor` is C_R, which is 1 for solid gears.
    Range: 100 N/mm or more; the standard's reduction for lighter loads is not applied.
    Source: ISO 6336-1:2006, method B.
    """
    pinion = pair.pinion
    depth_factor = float(np.mean([1 + 0.5 * (1.2 - rack_dedendum(gear)) for gear in pair.gears]))
    rack_factor = depth_factor * (1 - 0.02 * (20 - pinion.pressure_angle))
    factors = MEASURED_SHARE * blank_factor * rack_factor * math.cos(math.radians(pinion.helix_angle))
    return theoretical_stiffness(pair, material) * factors


def mesh_factor(pair: GearPair) -> float:
    """The mean mesh stiffness over that of one pair, dimensionless.

        c_gamma / c' = 0.75 epsilon_alpha + 0.25

    Range: a transverse contact ratio of 1.2 or more, and a helix angle up to 30 degrees.
    Source: ISO 6336-1:2006, method B, c_gamma_alpha.
    """
    return 0.75 * pair.contact_ratio + 0.25


def mesh_stiffness(pair: GearPair, material: Material, blank_factor: float = 1.0) -> float:
    """c_gamma_alpha, the mean stiffness of all teeth in mesh, in N/(mm µm) and in the transverse plane.

        c_gamma_alpha = c' (0.75 epsilon_alpha + 0.25)

    Range: that of `single_stiffness` and `mesh_factor`.
    Source: ISO 6336-1:2006, method B, c_gamma_alpha.
    """
    return single_stiffness(pair, material, blank_factor) * mesh_factor(pair)


def face_stiffness(pair: GearPair, material: Material, blank_factor: float = 1.0) -> float:
    """c_gamma_beta, the mesh stiffness for the load across the face, in N/(mm µm).

        c_gamma_beta = 0.85 c_gamma_alpha

    Range: that of `mesh_stiffness`.
    Source: ISO 6336-1:2006, method B.
    """
    return 0.85 * mesh_stiffness(pair, material, blank_factor)
