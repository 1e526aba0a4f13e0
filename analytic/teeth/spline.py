"""Involute splines on a Winkler layer (docs/spline.md).

A layer of compliance c deflects by c times the pressure on it. Angles are in radians, and small.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material

__all__ = ["Bearing", "body_compliance", "crowned", "crowned_compliance", "shared", "straight"]

EMPIRICAL_PAIR = 15.0
"""E times a pair's compliance, (1.10). It was read from graphs."""
EMPIRICAL_SURFACE = 11.8
"""The measured rough surface's part of `EMPIRICAL_PAIR`, on a flank two modules deep."""
EMPIRICAL_CROWNED = 10.1
"""The same for root and contact of a crowned pair, (1.17), likewise read from graphs."""


def pair_compliance(joint: SplineJoint, material: Material, layer: float | None = None) -> float:
    """The book's pair with this joint's own surface, in mm per N/mm.

        delta = (15 - 11.8) / E + layer / height

    `layer` is the compliance of the rough surface in mm/MPa: 0 for smooth flanks, and the book's if it is left out.
    Range: the 3.2 / E of the teeth themselves is empirical, for teeth two modules deep.
    Source: Airapetov and Genkin 1973, ch. 3, (1.5), (1.10).
    """
    if layer is None:
        return EMPIRICAL_PAIR / material.youngs_modulus
    return (EMPIRICAL_PAIR - EMPIRICAL_SURFACE) / material.youngs_modulus + layer / joint.height


def body_compliance(joint: SplineJoint, material: Material) -> float:
    """Deflection of shaft and sleeve along the flank's normal, in mm per N/mm on every one of the z pairs.

        delta = z r_base^2 / (4 pi G) sum over both bodies of (1 / r_inner^2 - 1 / r_outer^2)

    Range: a shaft held in its bore, and a sleeve held on its outside.
    Source: the annulus in torsion, Airapetov and Genkin 1973, ch. 8, (2.15).
    """
    turn = sum(4 / gear.rim.inner_diameter**2 - 4 / gear.rim.outer_diameter**2 for gear in joint.gears)
    return joint.shaft.teeth * joint.shaft.base_radius**2 * turn / (4 * math.pi * material.shear_modulus)


def crowned_compliance(joint: SplineJoint, material: Material, *, printed: bool) -> float:
    """Compliance of a crowned pair of face width b and module m, in mm per N/mm.

        delta = (10.1 + 0.305 pi b / m) / E

    Range: the 10.1 is empirical, for teeth two modules deep.
    Source: Airapetov and Genkin 1973, ch. 3, (1.17), which lacks the factor pi; `printed` leaves it out too.
    """
    plate = 0.305 * (1 if printed else math.pi) * joint.shaft.face_width / joint.shaft.module
    return (EMPIRICAL_CROWNED + plate) / material.youngs_modulus


class Bearing(NamedTuple):
    """How far a pair closes, and the length and height of its contact, all in mm. They must fit on the flank.

    Source: Delta, b_k and h_k of Airapetov and Genkin 1973, ch. 3 §2.
    """

    approach: float
    length: float
    height: float


def straight(force: float, c: float, length: float, height: float, lead: float, profile: float) -> Bearing:
    """The contact of a straight flank, which may be tilted along the face by `lead` and up the flank by `profile`.

        approach = P c / (length height)             without tilt
        approach = sqrt(2 P c lead / height)         at the end, (2.9)
        approach = sqrt(2 P c profile / length)      at the tip, (2.16)
        approach = (6 P c lead profile)^(1/3)        at the corner, (2.26)

    P is `force` in N, `c` is in mm/MPa, the flank's sizes are in mm and the tilts in radians. The contact reaches
    approach / tilt along each tilted direction.
    Range: a contact that ends within the flank along each tilted direction. A slight tilt gives too small an
    approach, and a contact that is larger than the flank.
    Source: Airapetov and Genkin 1973, ch. 3, (2.9), (2.16), (2.26).
    """
    if lead and profile:
        approach = (6 * force * c * lead * profile) ** (1 / 3)
    elif lead or profile:
        approach = math.sqrt(2 * force * c * (lead / height + profile / length))
    else:
        approach = force * c / (length * height)
    return Bearing(approach, approach / lead if lead else length, approach / profile if profile else height)


def crowned(force: float, c: float, height: float, radius: float, profile: float, sides: int) -> Bearing:
    """The contact of a flank that is crowned to `radius` R, and tilted up the flank by `profile` radians.

        approach = (3 P c R / (sides height))^(2/3) / (2R)        without tilt
        approach = ((15 P c profile / sides)^2 / R)^(1/5) / 2     with it
        length = sides sqrt(2 R approach)

    P is `force` in N, `c` is in mm/MPa, and sizes are in mm. The crown bears on both `sides` of its top, 2, or on 1
    if that lies at an end.
    Range: a contact that ends within the flank.
    Source: Airapetov and Genkin 1973, ch. 3, (2.33), (2.43), (2.50). Its (2.33) loads only one side.
    """
    if profile:
        approach = 0.5 * ((15 * force * c * profile / sides) ** 2 / radius) ** 0.2
    else:
        approach = (3 * force * c * radius / (sides * height)) ** (2 / 3) / (2 * radius)
    return Bearing(approach, sides * math.sqrt(2 * radius * approach), approach / profile if profile else height)


def shared(gaps: np.ndarray, mean_approach: float) -> np.ndarray:
    """Each pair's load over the mean, as (pair,), for `gaps` in mm as (pair, equal slice).

        load = mean over the slices of max(approach - gap, 0) / mean_approach,    mean load = 1

    `mean_approach`, in mm, is how far all pairs would close without gaps.
    Range: pairs and slices that are independent springs.
    Source: the Winkler layer of Airapetov and Genkin 1973, ch. 3, with lift-off.
    """

    def loads(approach: float) -> np.ndarray:
        return np.maximum(approach - gaps, 0).mean(axis=1) / mean_approach

    return loads(brentq(lambda approach: loads(approach).mean() - 1, gaps.min(), gaps.max() + 2 * mean_approach))
