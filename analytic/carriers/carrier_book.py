"""The carrier models of Airapetov and Genkin 1973, ch. 8, with their errors corrected (docs/carrier.md).

Each `*_shift` is the tangential shift (mm) of the back cheek against the front one, on the pin circle, for a load
of 1 N on every pin. With one cheek it is the shift of the middle of the pin.
A bridge has the length l (the gap), area A, inertia I, width b and radial height h, and lies at the radius R. A
cheek is t thick. P = back_share (centre_distance / R)^2 refers one bridge's compliance to the pin circle. Each
model holds only the one effect that it names, and misses a real carrier widely; `analytic.carrier_energy` joins
them.
"""

import math
from collections.abc import Callable

import numpy as np

from analytic.carriers.annular_plate import Footprint, couple_flexibility
from analytic.parts.carriers.carrier import Carrier, Cheek
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing, torsion_constant

__all__ = [
    "bridge_shear_shift",
    "cheek_torsion",
    "empirical_shift",
    "frame_shift",
    "guided_beam_shift",
    "plate_flexibility",
    "ring_flexibility",
    "root_shift",
    "wind_up",
]


def ring_coefficients(planets: int) -> tuple[float, float]:
    """k1 and k2 of `ring_flexibility`."""
    n = planets * np.arange(1.0, 2001)
    inverse_squares = math.pi**2 / (6 * planets**2)  # the slowly converging part of the first sum
    bending = inverse_squares + ((2 * n**2 - 1) / (n * (n**2 - 1)) ** 2).sum()
    torsion = (1 / (n**2 - 1) ** 2).sum()
    return float(planets / math.pi * bending), float(planets / math.pi * torsion)


def cheek_factor(first: float, second: float) -> float:
    """The factor by which two end springs soften a guided beam; each is its flexibility over L / (E I).

    Two equal springs give (1.3), and one with a rigid end (1.8).
    """
    return (1 + 4 * (first + second) + 12 * first * second) / (1 + first + second)


def ring_flexibility(carrier: Carrier, cheek: Cheek, material: Material) -> float:
    """Rotation of a cheek, as a thin free ring, under equal couples at the z bridges, in rad/(N mm).

        f = R (k1 / (E I_cheek) + k2 / (G J_cheek))
        k1 = z / pi sum n^2 / (n^2 - 1)^2,    k2 = z / pi sum 1 / (n^2 - 1)^2,    n = z, 2z, ...

    Range: a cheek that is narrow against its radius.
    Source: Airapetov and Genkin 1973, ch. 8, table 28 and (1.6), which is printed four times too small. J is
    Saint-Venant's constant, where the book has the polar moment.
    """
    ring = PlainRing(cheek.bore_diameter, carrier.outer_diameter, cheek.thickness)
    k1, k2 = ring_coefficients(carrier.planets)
    bending = material.youngs_modulus * ring.out_of_plane_inertia
    torsion = material.shear_modulus * ring.torsion_constant
    return carrier.post_section.radius * (k1 / bending + k2 / torsion)


def plate_flexibility(carrier: Carrier, cheek: Cheek, material: Material) -> float:
    """Rotation of a cheek, as an annular plate, under equal couples at the bridges, in rad/(N mm).

        f = couple_flexibility / D,    D = E t^3 / (12 (1 - nu^2))

    The plate is clamped inside if it is driven or has a hub.
    Range: a thin cheek, which does not shear.
    Source: Airapetov and Genkin 1973, ch. 8, (1.10) to (1.16), with the coefficients of `analytic.annular_plate`.
    """
    post, nu = carrier.post_section, material.poissons_ratio
    footprint = Footprint(post.radius, post.height, post.width)
    held = cheek.driven or cheek.hub_diameter is not None
    scaled = couple_flexibility([footprint], carrier.planets, cheek.root_radius, carrier.outer_diameter / 2, nu, held)
    return float(scaled[0, 0] * 12 * (1 - nu**2) / (material.youngs_modulus * cheek.thickness**3))


def _on_pin_circle(carrier: Carrier, compliance: float) -> float:
    """One bridge's compliance times P: it carries the back cheek's load at the bridge's radius."""
    return compliance * carrier.back_share * (carrier.centre_distance / carrier.post_section.radius) ** 2


def guided_beam_shift(carrier: Carrier, material: Material) -> float:
    """Shift in mm/N if the bridges bend between rigid cheeks.

        shift = P l^3 / (12 E I)

    Range: two cheeks, and slender bridges.
    Source: Airapetov and Genkin 1973, ch. 8, (1.1).
    """
    return _on_pin_circle(carrier, carrier.gap**3 / (12 * material.youngs_modulus * carrier.post_section.inertia))


def frame_shift(
    carrier: Carrier,
    material: Material,
    flexibility: Callable[[Carrier, Cheek, Material], float] = ring_flexibility,
    *,
    rigid_front: bool = False,
    fed_midway: bool = False,
) -> float:
    """Shift in mm/N if the bridges bend, and the cheeks turn under their ends.

        shift = P L^3 / (12 E I) (1 + 4 (s1 + s2) + 12 s1 s2) / (1 + s1 + s2),    s = f E I / L
        shift = L^3 / (3 E I) + L^2 f,    L = l / 2 + t,    with one cheek

    f is each cheek's `flexibility`, and L the gap plus both cheeks. `rigid_front` sets s1 = 0 and leaves that cheek
    out of L. `fed_midway` also halves the gap: the torque leaves at the middle of the bridges, and the shift is
    measured from there.
    Range: a slender cage. The bridges neither shear nor twist.
    Source: Airapetov and Genkin 1973, ch. 8, (1.2), (1.3); (1.7) for one cheek; (1.8) for a rigid front.
    """
    stiffness = material.youngs_modulus * carrier.post_section.inertia  # N mm^2
    front, back = carrier.front, carrier.back
    if back is None:
        length = carrier.gap / 2 + front.thickness
        return length**3 / (3 * stiffness) + length**2 * flexibility(carrier, front, material)
    front_turns = not (rigid_front or fed_midway)
    free_length = carrier.gap / 2 if fed_midway else carrier.gap
    length = free_length + back.thickness + (front.thickness if front_turns else 0)
    front_spring = flexibility(carrier, front, material) * stiffness / length if front_turns else 0
    back_spring = flexibility(carrier, back, material) * stiffness / length
    return _on_pin_circle(carrier, length**3 / (12 * stiffness) * cheek_factor(front_spring, back_spring))


def bridge_shear_shift(carrier: Carrier, material: Material) -> float:
    """Shift in mm/N if the bridges shear and twist between rigid cheeks.

        shift = P l / (k_b G A),    k_b = 1 + J / (A R^2),    J that of the rectangle b by h

    Range: two cheeks, and bridges too short to bend. There is no shear coefficient.
    Source: Airapetov and Genkin 1973, ch. 8, (2.7); its (2.8) doubles the torsion term.
    """
    post = carrier.post_section
    k_b = 1 + torsion_constant(post.width, post.height) / (post.area * post.radius**2)
    return _on_pin_circle(carrier, carrier.gap / (k_b * material.shear_modulus * post.area))


def root_rotation(couple: float, width: float, material: Material) -> float:
    """The chord slope of a half-plane in plane strain, under a couple per unit depth on `width`: (2.19)."""
    return 12 * (1 - material.poissons_ratio**2) * couple / (math.pi * material.youngs_modulus * width**2)


def _height_factor(carrier: Carrier, cheek: Cheek) -> float:
    """The empirical k_h of (2.23)."""
    return (3 * carrier.post_section.height / (carrier.outer_diameter - cheek.bore_diameter)) ** 3


def root_shift(carrier: Carrier, material: Material) -> float:
    """Shift in mm/N of `bridge_shear_shift`, plus the rotation of a half-plane under each root.

        shift = bridge_shear_shift + P l sum over the cheeks of phi
        phi = 12 (1 - nu^2) l / (pi E h b^2) k_h (0.5 + 0.15 (b / l)^2 sqrt(t / b))
        k_h = (3 h / (outer_diameter - bore_diameter))^3,    which is empirical

    Range: two thick cheeks, and short bridges.
    Source: Airapetov and Genkin 1973, ch. 8, (2.19), (2.23), (2.27), (2.28). Displacements are added here, where
    the book adds a twist to a tilt.
    """
    post, gap = carrier.post_section, carrier.gap
    roots = sum(
        root_rotation(gap / post.height, post.width, material)
        * _height_factor(carrier, cheek)
        * (0.5 + 0.15 * (post.width / gap) ** 2 * math.sqrt(cheek.thickness / post.width))
        for cheek in carrier.cheeks.values()
    )
    return bridge_shear_shift(carrier, material) + _on_pin_circle(carrier, gap * roots)


def empirical_shift(carrier: Carrier, material: Material) -> float:
    """Shift in mm/N by the book's fit, with k_h as in `root_shift` and r a cheek's mean radius.

        shift = P 2 (1 - nu^2) l / (E A) (1.3 / (1 - nu) + 6 R / (pi b) sum 0.5 k_h (r / (5.75 t))^3)

    Range: two cheeks. It was fitted to three acrylic models, whose dimensions are not known.
    Source: Airapetov and Genkin 1973, ch. 8, (3.7), as printed, since its constants were fitted in that form.
    """
    post, nu = carrier.post_section, material.poissons_ratio
    roots = 0.0
    for cheek in carrier.cheeks.values():
        mean_radius = (carrier.outer_diameter + cheek.bore_diameter) / 4
        roots += 0.5 * _height_factor(carrier, cheek) * (mean_radius / (5.75 * cheek.thickness)) ** 3
    scale = 2 * (1 - nu**2) * carrier.gap / (material.youngs_modulus * post.area)
    return _on_pin_circle(carrier, scale * (1.3 / (1 - nu) + 6 / math.pi * post.radius / post.width * roots))


def cheek_torsion(inner: float, outer: float, thickness: float, material: Material) -> float:
    """Rotation of the circle of radius `outer` against that of radius `inner`, in rad/(N mm). Lengths are in mm.

        phi / T = (1 / inner^2 - 1 / outer^2) / (4 pi G thickness)

    Range: exact for a torque that is spread evenly round both circles.
    Source: Airapetov and Genkin 1973, ch. 8, (2.15).
    """
    return (1 / inner**2 - 1 / outer**2) / (4 * math.pi * material.shear_modulus * thickness)


def hub_torsion(cheek: Cheek, material: Material) -> float:
    """Twist of a cheek's hub per unit torque."""
    if cheek.hub_diameter is None or cheek.hub_length is None:
        return 0.0
    return 32 * cheek.hub_length / (math.pi * material.shear_modulus * (cheek.hub_diameter**4 - cheek.bore_diameter**4))


def wind_up(carrier: Carrier, material: Material) -> float:
    """Rotation of the pin circle, of radius a, per torque, in rad/(N mm).

        c_front + s root_shift / (z a^2)      with a free back cheek, s being `back_share`
        (1 - s)^2 c_front + s^2 c_back        with both cheeks driven
        c_front + frame_shift / (z a^2)       with one cheek

    Each c is `cheek_torsion` from the cheek's root to a, plus 32 length / (pi G (d^4 - d_bore^4)) for a hub.
    Range: that of the shift that it uses.
    Source: Airapetov and Genkin 1973, ch. 8, (2.15), (2.28), (1.7).
    """
    radius = carrier.centre_distance
    cheeks = [
        cheek_torsion(cheek.root_radius, radius, cheek.thickness, material) + hub_torsion(cheek, material)
        for cheek in carrier.cheeks.values()
    ]
    per_shift = 1 / (carrier.planets * radius**2)
    if carrier.back is None:
        return cheeks[0] + per_shift * frame_shift(carrier, material)
    if carrier.back.driven:
        return (1 - carrier.back_share) ** 2 * cheeks[0] + carrier.back_share**2 * cheeks[1]
    return cheeks[0] + per_shift * carrier.back_share * root_shift(carrier, material)
