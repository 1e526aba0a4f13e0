"""Inertia of planetary trains, reduced to the sun's shaft, with the paper's errors corrected (docs/inertia.md)."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from scipy.optimize import minimize_scalar

__all__ = [
    "Masses",
    "closed",
    "closed_objective",
    "closed_range",
    "closed_ratio",
    "discs",
    "optimum",
    "single_objective",
]

Objective = Literal["contact", "bending", "kinematic"]
OBJECTIVES: tuple[Objective, ...] = ("contact", "bending", "kinematic")
LEAST_RATIO, LARGEST_RATIO = 2.001, 12.0


class Masses(NamedTuple):
    """A train's moments of inertia, each about the part's own axis, in t mm^2 or any one unit.

    `orbit` is a planet's mass times its centre distance squared. `basic_ratio` is the ring's teeth over the sun's,
    p, and `planet_ratio` the sun's over a planet's.
    Source: the kinetic energy, as in Matusevich et al. 2022, (6) and (29).
    """

    sun: float
    planet: float
    orbit: float
    ring: float
    carrier: float
    planets: int
    basic_ratio: float
    planet_ratio: float

    def at(self, sun: float, ring: float) -> float:
        """Twice the kinetic energy, at these speeds of sun and ring in rad/s.

        2 T = J_sun w_s^2 + planets J_planet w_p^2 + (J_carrier + planets orbit) w_c^2 + J_ring w_r^2
        w_c = (w_s + p w_r) / (1 + p),    w_p = w_c - planet_ratio (w_s - w_c)
        """
        carrier = (sun + self.basic_ratio * ring) / (1 + self.basic_ratio)
        spin = carrier - self.planet_ratio * (sun - carrier)
        on_carrier = self.carrier + self.planets * self.orbit
        return self.sun * sun**2 + self.planets * self.planet * spin**2 + on_carrier * carrier**2 + self.ring * ring**2

    def simple(self) -> float:
        """The inertia at the sun's shaft with the ring fixed, `at(1, 0)`."""
        return self.at(1, 0)

    def fixed_carrier(self) -> float:
        """The inertia at the sun's shaft with the carrier fixed, `at(1, -1 / p)`."""
        return self.at(1, -1 / self.basic_ratio)


def closed_ratio(main: Masses, closing: Masses) -> float:
    """U, dimensionless, from the main sun to the two joined rings of a closed differential.

        U = 1 - (1 + p_main) (1 + p_closing)

    The main carrier drives the closing sun, whose carrier is fixed.
    Source: the rolling conditions, Matusevich et al. 2022, (42), (44), (48), (50).
    """
    return 1 - (1 + main.basic_ratio) * (1 + closing.basic_ratio)


def closed(main: Masses, closing: Masses, closing_scale: float = 1.0) -> float:
    """The inertia of a closed differential at its main sun, in t mm^2 or the unit of the `Masses`.

        J = main.at(1, 1 / U) + closing_scale closing.at(-p_closing / U, 1 / U)

    Source: Matusevich et al. 2022, (53), from the kinetic energy; its (43), (45), (46) and (51) are misprinted.
    """
    rings = 1 / closed_ratio(main, closing)
    return main.at(1, rings) + closing_scale * closing.at(-closing.basic_ratio * rings, rings)


def discs(ratio: float, planets: int, carrier_coefficient: float) -> Masses:
    """The train of ratio u whose parts are solid discs of one width: dimensionless, in units of its sun.

        planet = r^4,    orbit = 2 r^2 a^2,    ring = (u - 1)^4,    carrier = carrier_coefficient a^4
        r = (u - 2) / 2,    a = u / 2

    Range: u > 2. The ring too is a solid disc of its pitch diameter, so real rings have far less inertia.
    Source: Matusevich et al. 2022, (6), (9).
    """
    planet_radius, centre_distance = (ratio - 2) / 2, ratio / 2  # in sun radii
    return Masses(
        sun=1,
        planet=planet_radius**4,
        orbit=2 * (planet_radius * centre_distance) ** 2,
        ring=(ratio - 1) ** 4,
        carrier=carrier_coefficient * centre_distance**4,
        planets=planets,
        basic_ratio=ratio - 1,
        planet_ratio=1 / planet_radius,
    )


def sun_size(objective: Objective, ratio: float, planets: int) -> float:
    """S, the relative inertia of the smallest sun that this kind of strength allows: (11), (17), (25)."""
    return {"contact": (ratio / (planets * (ratio - 2))) ** 2, "bending": planets**-2.0, "kinematic": 1.0}[objective]


def single_objective(objective: Objective, ratio: float, planets: int, coefficient: float | None) -> float:
    """The inertia, dimensionless, of a train of `discs` with k planets, whose sun is sized for the `objective`.

        J = S (1 + 3k (u - 2)^2 / 16 + coefficient u^2 / 16)     with the ring fixed
        J = S (1 + k (u - 2)^2 / 4 + (u - 1)^2)                  with the carrier fixed: `coefficient` is None
        S = (u / (k (u - 2)))^2 for "contact",    1 / k^2 for "bending",    1 for "kinematic"

    Range: u > 2, which is 1 + p in both cases.
    Source: Matusevich et al. 2022, (9), (11), (15), (17), (25), (29). Its optima (22), (23) hold only for a
    coefficient of 0.
    """
    train = discs(ratio, planets, coefficient or 0)
    return sun_size(objective, ratio, planets) * (train.fixed_carrier() if coefficient is None else train.simple())


def closed_objective(
    objective: Objective, ratio: float, total: float, planets: tuple[int, int], coefficient: float
) -> float:
    """The inertia, dimensionless, of a closed differential of ratio U = `total`, over its main stage's `ratio` u1.

        J = (S1 J1 + S2 u1^2 J2) / U^2,    or J1 + J2 for "kinematic";    u2 = (1 - U) / u1

    J1 and J2 are the two terms of `closed` for `discs`, and S is as in `single_objective`. `planets` are those of
    the main and the closing stage.
    Range: `closed_range`, and equal widths and strengths in both stages.
    Source: Matusevich et al. 2022, (61), (67), (69), with u - 2 for the printed u - 1. Its printed optima do not
    follow.
    """
    main_planets, closing_planets = planets
    closing_ratio = (1 - total) / ratio
    main_sun = sun_size(objective, ratio, main_planets)
    closing_sun = sun_size(objective, closing_ratio, closing_planets)
    torque_gain, output_ratio = (1.0, 1.0) if objective == "kinematic" else (ratio, total)
    main, closing = discs(ratio, main_planets, coefficient), discs(closing_ratio, closing_planets, 0)
    return main_sun * closed(main, closing, closing_sun * torque_gain**2 / main_sun) / output_ratio**2


def closed_range(total: float) -> tuple[float, float]:
    """The least and largest main ratio u1, dimensionless, at which both stages have a ratio from 2.001 to 12.

    Source: u1 u2 = 1 - total, as in `closed_ratio`.
    """
    return max(LEAST_RATIO, (1 - total) / LARGEST_RATIO), min(LARGEST_RATIO, (1 - total) / LEAST_RATIO)


def optimum(function: Callable[[float], float], bounds: tuple[float, float] = (LEAST_RATIO, LARGEST_RATIO)) -> float:
    """The ratio, dimensionless, at which `function` of it is least within `bounds`.

    Range: a function with one minimum there.
    Source: Brent's bounded search, in place of the cubics (22) and (32) of Matusevich et al. 2022.
    """
    return float(minimize_scalar(function, bounds=bounds, options={"xatol": 1e-7}).x)


def annulus(outer: float, inner: float, width: float, density: float) -> tuple[float, float]:
    """A tube's mass and polar inertia, from its diameters."""
    mass = density * width * math.pi * abs(outer**2 - inner**2) / 4
    return mass, mass * (outer**2 + inner**2) / 8
