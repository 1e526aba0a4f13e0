"""A thin annular plate (Kirchhoff's), free at its rim, under equal couples about radial axes at equal angles."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

__all__ = ["Footprint", "couple_flexibility"]

HARMONICS = 60


class Footprint(NamedTuple):
    """A patch of the plate, over which a couple acts as a pressure that is linear in the angle.

    It is centred on `radius`, with the radial `height` and the tangential `width`, all in mm.
    Source: the root of a bridge in Airapetov and Genkin 1973, ch. 8, (1.10) to (1.16).
    """

    radius: float
    height: float
    width: float
    midway: bool = False
    """Whether it lies half a spacing on from the others."""


def ring_load_deflection(
    n: np.ndarray, radii: np.ndarray, inner: float, outer: float, poissons_ratio: float, clamped: bool
) -> np.ndarray:
    """D w(r), in mm^2, under the line load cos(n theta) / s on the circle s, as (n, r, s), for n >= 2.

    Both r and s run over `radii`. The answer is that of an infinite plate, plus the four unloaded solutions r^n,
    r^(n+2), r^(2-n) and r^-n in the amounts that meet the two conditions at each edge.
    """
    n = np.asarray(n, dtype=float)[:, None, None]
    nu = poissons_ratio

    def edge_values(power: np.ndarray, held: bool) -> list[np.ndarray]:
        """The two quantities that vanish at an edge, for w = r^power, each over its own power of r."""
        if held:
            deflection, slope = np.ones_like(power), power
            return [deflection, slope]
        moment = power * (power - 1) + nu * (power - n**2)
        kirchhoff_shear = (power - 2) * (power**2 - n**2) - (1 - nu) * n**2 * (power - 1)
        return [moment, kirchhoff_shear]

    def infinite(r: np.ndarray | float, s: np.ndarray) -> list[np.ndarray]:
        """The infinite plate's two terms: r^n and r^(n+2) inside the load, r^(2-n) and r^-n outside it."""
        large = np.maximum(r, s)
        ratio = np.minimum(r, s) / large
        return [large**2 * ratio**n / (8 * n * (n - 1)), -(large**2) * ratio ** (n + 2) / (8 * n * (n + 1))]

    growing, decaying = [n, n + 2], [2 - n, -n]
    # Each solution is scaled to 1 at the edge where it is largest, so that high harmonics do not overflow.
    solutions = [(power, outer) for power in growing] + [(power, inner) for power in decaying]
    rows, residuals = [], []
    for edge, held, powers in ((inner, clamped, growing), (outer, False, decaying)):
        terms = list(zip(powers, infinite(edge, radii), strict=True))
        for condition in range(2):
            rows.append([edge_values(power, held)[condition] * (edge / at) ** power for power, at in solutions])
            residuals.append(sum(edge_values(power, held)[condition] * term for power, term in terms))
    matrix = np.moveaxis(np.array(rows)[..., 0, 0], -1, 0)  # (n, condition, solution)
    amounts = np.linalg.solve(matrix, -np.concatenate(residuals, axis=1))  # (n, solution, s)
    shapes = np.concatenate([(radii[:, None] / at) ** power for power, at in solutions], axis=2)  # (n, r, solution)
    return sum(infinite(radii[:, None], radii)) + shapes @ amounts


def couple_flexibility(
    footprints: Sequence[Footprint], count: int, inner: float, outer: float, poissons_ratio: float, clamped: bool
) -> np.ndarray:
    """D times the rotation of footprint i under unit couples on all `count` copies of footprint j, as (i, j).

        D phi_ij = count / pi sum_n q_in q_jn <D w_n>_ij,    n = count, 2 count, ...
        q = (n / radius) 3 (sin x - x cos x) / x^3,    x = n width / (2 radius)

    w_n is the deflection under a ring load of n waves, and <> its mean over both footprints' heights. The result is
    dimensionless; over the rigidity D it is in rad/(N mm). `inner` and `outer` are the plate's radii in mm. The rim
    is free, and the bore is free or `clamped`.
    Range: a thin plate, and a `count` of 2 or more.
    Source: Kirchhoff's plate, in place of figure 47 of Airapetov and Genkin 1973, ch. 8, (1.10) to (1.16).
    """
    multiples = np.arange(1, HARMONICS + 1)
    n = count * multiples
    nodes, weights = np.polynomial.legendre.leggauss(6)  # across a footprint's height
    radii, loads = [], []  # (footprint, node) and (footprint, n, node)
    for radius, height, width, midway in footprints:
        radii.append(np.clip(radius + nodes * height / 2, inner, outer))
        half_phase = n * width / (2 * radius)
        spread = 3 * (np.sin(half_phase) - half_phase * np.cos(half_phase)) / half_phase**3
        sign = (-1.0) ** multiples if midway else 1.0
        loads.append(np.outer(n / radius * spread * sign, weights / 2))
    response = ring_load_deflection(n, np.concatenate(radii), inner, outer, poissons_ratio, clamped)
    response = response.reshape(HARMONICS, len(footprints), len(nodes), len(footprints), len(nodes))
    return count / np.pi * np.einsum("ina,niajb,jnb->ij", loads, response, loads)
