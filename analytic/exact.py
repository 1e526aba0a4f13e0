"""Exact solutions of plane elasticity.

Each takes polar coordinates in mm and radians. It returns the radial, hoop and shear stresses in MPa and the radial
displacement in mm, in plane stress, as arrays that broadcast like the coordinates.
"""

import numpy as np

from analytic.parts.material import Material

__all__ = ["curved_bar", "kirsch", "lame"]

Polar = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def lame(r: np.ndarray, inner: float, outer: float, pressure: float, material: Material) -> Polar:
    """Stresses (MPa) and displacement (mm) of a thick tube with open ends, under an internal `pressure` in MPa.

        radial, hoop = m (1 -+ outer^2 / r^2),    m = pressure inner^2 / (outer^2 - inner^2)
        u = r (hoop - nu radial) / E

    Range: inner <= r <= outer, which are radii.
    Source: Timoshenko and Goodier, Theory of Elasticity, Lame's problem.
    """
    mean = pressure * inner**2 / (outer**2 - inner**2)
    radial, hoop = mean * (1 - (outer / r) ** 2), mean * (1 + (outer / r) ** 2)
    return radial, hoop, 0 * r, r * (hoop - material.poissons_ratio * radial) / material.youngs_modulus


def kirsch(r: np.ndarray, angle: np.ndarray, hole: float, tension: float, material: Material) -> Polar:
    """Stresses (MPa) and displacement (mm) of an infinite plate with a hole, under the `tension` S MPa along x.

        radial = S/2 (1 - q + (1 - 4q + 3q^2) cos 2t),    q = (hole / r)^2
        hoop = S/2 (1 + q - (1 + 3q^2) cos 2t)
        shear = -S/2 (1 + 2q - 3q^2) sin 2t
        u = S r / (2E) (1 - nu + (1 + nu) q + (4q + (1 + nu) (1 - q^2)) cos 2t)

    Range: r >= hole, which is a radius.
    Source: Timoshenko and Goodier, Theory of Elasticity, Kirsch's problem.
    """
    q, cos, nu = (hole / r) ** 2, np.cos(2 * angle), material.poissons_ratio
    radial = tension / 2 * (1 - q + (1 - 4 * q + 3 * q * q) * cos)
    hoop = tension / 2 * (1 + q - (1 + 3 * q * q) * cos)
    shear = -tension / 2 * (1 + 2 * q - 3 * q * q) * np.sin(2 * angle)
    shift = 1 - nu + (1 + nu) * q + (4 * q + (1 + nu) * (1 - q * q)) * cos
    return radial, hoop, shear, tension * r / (2 * material.youngs_modulus) * shift


def curved_bar(r: np.ndarray, angle: np.ndarray, inner: float, outer: float, force: float, material: Material) -> Polar:
    """Stresses (MPa) of a curved bar between the radii a and b, whose end t = 0 carries an inward `force` in N/mm.

        radial = k f sin t,    shear = -k f cos t,    f = r + a^2 b^2 / r^3 - (a^2 + b^2) / r
        hoop = k (3r - a^2 b^2 / r^3 - (a^2 + b^2) / r) sin t
        u = -pi k (a^2 + b^2) / E,    k = force / (a^2 - b^2 + (a^2 + b^2) ln(b / a))

    Range: a <= r <= b. u, in mm, is that of the loaded end, with the mean circle held along x a quarter turn on.
    Source: Timoshenko and Goodier, Theory of Elasticity, Golovin's problem.
    """
    product, total = (inner * outer) ** 2, inner**2 + outer**2
    scale = force / (inner**2 - outer**2 + total * np.log(outer / inner))
    amplitude = scale * (r + product / r**3 - total / r)
    hoop = scale * (3 * r - product / r**3 - total / r) * np.sin(angle)
    deflection = -np.pi * scale * total / material.youngs_modulus + 0 * r
    return amplitude * np.sin(angle), hoop, -amplitude * np.cos(angle), deflection
