"""A planet pin's compliance and contact (docs/planet-pin.md).

The planet presses on the middle length 2a of the pin, and the cheeks hold a length b at each end, past clearances
c. Each pressure is uniform along the pin. A and I belong to the pin's section. Every compliance is a displacement
in mm for a total load of 1 N.
"""

import math

import numpy as np
from scipy.optimize import brentq

from analytic.parts.carriers.pin import Pin
from analytic.parts.material import Material

__all__ = ["bending", "contact", "contact_factor", "gap_shear", "ovalisation", "timoshenko_shear"]

BOOK_CONTACT_FACTOR = 4.3
BOOK_WALL_ALLOWANCE = 0.5
"""k_alpha, which the book fitted to piston pins."""


def bending(pin: Pin, material: Material, *, mid_span: bool = False) -> float:
    """Bending compliance in mm/N: the mean deflection under the planet against the mean over the supports.

        w = a^3 k_w / (24 E I),    p = b / a,    q = c / a
        k_w = 1.6 + 4p + 8q + 3p^2 + 12pq + 12q^2 + 0.6p^3 + 3p^2 q + 6pq^2 + 4q^3

    `mid_span` reads the middle of the pin, which adds 0.9 + p + 2q to k_w.
    Range: a slender beam, three diameters long or more. Add `timoshenko_shear` for a real pin.
    Source: Airapetov and Genkin 1973, ch. 7, (1.6), (1.7); printed with a for a^3, and with k_w negative.
    """
    a = pin.planet_width / 2
    p, q = pin.support_width / a, pin.clearance / a
    k_w = 1.6 + 4 * p + 8 * q + 3 * p**2 + 12 * p * q + 12 * q**2 + 0.6 * p**3 + 3 * p**2 * q + 6 * p * q**2 + 4 * q**3
    return a**3 * (k_w + mid_span * (0.9 + p + 2 * q)) / (24 * material.youngs_modulus * pin.inertia)


def gap_shear(pin: Pin, material: Material) -> float:
    """Shear compliance in mm/N, if only the clearances shear, and uniformly over the section.

        w = c / (2 G A)

    Range: a lower bound, since the loaded lengths shear too.
    Source: Airapetov and Genkin 1973, ch. 7, (1.15), whose area is printed with 1 + D^2 for 1 - D^2.
    """
    return pin.clearance / (2 * material.shear_modulus * pin.area)


def timoshenko_shear(pin: Pin, material: Material, *, mid_span: bool = False) -> float:
    """Shear compliance of the whole pin in mm/N, between the points of `bending`.

        w = (c + (a + b) / 3) / (2 kappa G A),    with a / 6 more in the bracket at `mid_span`
        kappa = 6 (1 + nu) (1 + D^2)^2 / ((7 + 6 nu) (1 + D^2)^2 + (20 + 12 nu) D^2),    D = bore / diameter

    Range: a pin three diameters long or more.
    Source: the unit-load method, with Cowper's shear coefficient for a hollow circle.
    """
    nu, square = material.poissons_ratio, pin.hollowness**2
    kappa = 6 * (1 + nu) * (1 + square) ** 2 / ((7 + 6 * nu) * (1 + square) ** 2 + (20 + 12 * nu) * square)
    length = pin.clearance + (pin.planet_width / 2 + pin.support_width) / 3 + mid_span * pin.planet_width / 12
    return length / (2 * kappa * material.shear_modulus * pin.area)


def ovalisation(
    pin: Pin, material: Material, length: float, *, across: bool = False, allowance: float = BOOK_WALL_ALLOWANCE
) -> float:
    """Change of the bore's diameter in mm/N, for a ring of `length` mm that two forces pinch.

        delta = C / (E length) ((1 + D) / (1 - D + allowance d_bore / (2a)))^3,    D = bore / diameter

    The bore shortens along the load, with C = 1.5 (pi/4 - 2/pi), and widens `across` it, with C = 1.5 (2/pi - 1/2).
    `allowance` is the empirical k_alpha; 0 gives the thin ring.
    Range: D of 0.6 or more.
    Source: Airapetov and Genkin 1973, ch. 7, (2.9), (2.11), which prints 0.225 for the first C, 0.2232.
    """
    constant = 1.5 * (2 / math.pi - 0.5 if across else math.pi / 4 - 2 / math.pi)
    wall = 1 - pin.hollowness + allowance * pin.inner_diameter / pin.planet_width
    return constant / (material.youngs_modulus * length) * ((1 + pin.hollowness) / wall) ** 3


def contact_factor(wrap_angle: float, poissons_ratio: float) -> float:
    """k_w, dimensionless: E times the approach of a pinched disc and its bore, per line load, in plane strain.

        k_w = integral(p K dt) / integral(p cos t dt),    over 0 < t < wrap
        p = cos(pi t / (2 wrap)),    K = -2 (1 - nu^2) / pi (2 cos t ln tan(t/2) + 1)

    Range: equal materials, and a `wrap_angle` above 0 and up to 90 degrees to either side.
    Source: Airapetov and Genkin 1973, ch. 7, (3.4) to (3.8), integrated where (3.9) approximates. The term in kappa
    has opposite signs for disc and bore, and cancels; the book doubles it.
    """
    nodes, weights = np.polynomial.legendre.leggauss(64)
    share = ((nodes + 1) / 2) ** 4  # t / wrap; the power crowds the points toward the logarithm's pole
    steps = weights * share**0.75  # dt, but for a constant that cancels
    angle = math.radians(wrap_angle) * share
    forces = np.cos(np.pi / 2 * share) * steps
    kernel = -2 * (1 - poissons_ratio**2) / math.pi * (2 * np.cos(angle) * np.log(np.tan(angle / 2)) + 1)
    return float(forces @ kernel / (forces @ np.cos(angle)))


def wall_contact_factor(wrap_angle: float, poissons_ratio: float, hollowness: float) -> float:
    """k_w, dimensionless, of a hollow pin: `contact_factor`, with the squeeze of the wall for that of the radius.

        k_w = contact_factor + E sum p_n (u_n(1) - u_n(D) - disc_n(1)),    n = 0, 2, 4, ...

    p_n are the harmonics of the pinching pressure on a radius of 1, and u_n the inward motion under each.
    Range: as `contact_factor`. The wall's motion as a whole belongs to `ovalisation`.
    Source: Michell's stress functions r^m cos(n t) for an annulus in plane strain, m = n, n + 2, -n, 2 - n.
    """
    solid, nu, bore = contact_factor(wrap_angle, poissons_ratio), poissons_ratio, hollowness
    if not bore:
        return solid
    kappa, wrap = 3 - 4 * nu, math.radians(wrap_angle)
    n = np.arange(2.0, min(40 / (1 - bore), 8000), 2)[:, None]  # the terms fall as D^n
    powers = np.hstack([n, n + 2, -n, 2 - n])  # (harmonic, function)

    def at(radius: float) -> tuple[np.ndarray, np.ndarray]:
        """Each function's two tractions (harmonic, 2, function), and 2 G times its outward motion."""
        size = np.where(powers > 0, radius, radius / bore) ** powers / radius**2  # scaled so as not to overflow
        tractions = np.stack([(powers - n**2) * size, n * (powers - 1) * size], axis=1)
        return tractions, radius * size * (np.array([0, 1, 0, 1]) * (kappa + 1) - powers)

    # Under a unit tension on the outside; a disc has the first two functions alone.
    (outer_tractions, outer_motion), (inner_tractions, inner_motion) = at(1.0), at(bore)
    in_ring = np.linalg.inv(np.concatenate([outer_tractions, inner_tractions], axis=1))[..., 0]
    in_disc = np.linalg.inv(outer_tractions[..., :2])[..., 0]
    excess = ((outer_motion - inner_motion) * in_ring).sum(axis=1) - (outer_motion[:, :2] * in_disc).sum(axis=1)
    uniform_excess = (1 - 2 * nu - bore) / (1 + bore) - (1 - 2 * nu)  # by Lame

    def moment(order: np.ndarray) -> np.ndarray:
        """The integral of p cos(order t) over one loaded arc."""
        return wrap * (np.sinc(0.5 - order * wrap / np.pi) + np.sinc(0.5 + order * wrap / np.pi))

    mean, force = moment(np.array([0.0, 1.0]))
    return float(solid + (1 + nu) * (mean * uniform_excess + 2 * moment(n[:, 0]) @ excess) / (math.pi * force))


def contact(pin: Pin, material: Material, factor: float = BOOK_CONTACT_FACTOR) -> float:
    """Contact compliance in mm/N: the planet's bore and the two supports in series.

        w = k_w / E (1 / (2a) + 1 / (2b))

    `factor` is k_w. The book's 4.3 belongs to a wrap of about 7 degrees; see `contact_factor`.
    Range: no oil film.
    Source: Airapetov and Genkin 1973, ch. 7, (3.12).
    """
    return factor / material.youngs_modulus * (1 / pin.planet_width + 1 / (2 * pin.support_width))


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
