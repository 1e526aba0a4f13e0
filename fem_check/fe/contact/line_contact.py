"""Frictionless line contact of two elastic wedges, on strips of uniform pressure.

A line load at the distance x' from the apex of a wedge of the angle alpha sinks its face at x by 2 g / (pi E'),

    g = -ln|x - x'| - kappa ln(x + x') + e(ln(x / x')) + constant
    e(t) = integral from 0 to infinity of (L(u) - coth(pi u) - kappa / sinh(pi u)) cos(u t) du / u
    L(u) = (sinh(2 alpha u) + u sin(2 alpha)) / (2 sinh²(alpha u) - 2 u² sin²(alpha))
    kappa = pi (2 alpha + sin(2 alpha)) / (2 alpha² - 2 sin²(alpha)) - 1

E' is the plane modulus. A half-plane has alpha = pi, and only the first term. At the apex, g is Michell's solution.
Source: the Mellin transform of Airy's function for a wedge with one face free; Tranter 1948, The use of the Mellin
transform in finding the stress distribution in an infinite wedge. Johnson 1985, Contact Mechanics, for the strips.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np


def strip_kernel(edges: np.ndarray) -> np.ndarray:
    """The mean of -ln|x - x'| over each two strips (..., strip, strip), from their `edges` (..., edge)."""
    apart = np.abs(edges[..., :, None] - edges[..., None, :])
    twice_integrated = apart**2 * (np.log(np.maximum(apart, 1e-300)) / 2 - 0.75)
    widths = np.diff(edges)
    return np.diff(np.diff(twice_integrated, axis=-1), axis=-2) / (widths[..., :, None] * widths[..., None, :])


def wedge_kernel(distances: np.ndarray, angle: float) -> np.ndarray:
    """What a wedge adds to a half-plane's g (..., point, point), at these `distances` (..., point) from its apex."""
    kappa, ratios, remainder = _wedge_terms(angle)
    logarithms = np.log(distances)
    spread = np.abs(logarithms[..., :, None] - logarithms[..., None, :])
    return np.interp(spread, ratios, remainder) - kappa * np.log(distances[..., :, None] + distances[..., None, :])


@lru_cache(maxsize=16)
def _wedge_terms(angle: float) -> tuple[float, np.ndarray, np.ndarray]:
    """kappa, and e as a table over t."""
    kappa = math.pi * (2 * angle + math.sin(2 * angle)) / (2 * (angle**2 - math.sin(angle) ** 2)) - 1
    step, t = 0.02, np.linspace(0, 16, 161)
    u = step * (np.arange(600) + 0.5)
    symbol = (np.sinh(2 * angle * u) + u * math.sin(2 * angle)) / (np.sinh(angle * u) ** 2 - (u * math.sin(angle)) ** 2)
    rest = symbol / 2 - 1 / np.tanh(np.pi * u) - kappa / np.sinh(np.pi * u)
    return kappa, t, np.cos(np.outer(t, u)) @ (rest / u) * step


class Indentation(NamedTuple):
    """Contacts under a growing load, as (contact, stage). Each stage begins as one more strip closes."""

    loads: np.ndarray
    approaches: np.ndarray
    compliances: np.ndarray
    """The slope of the approach over the load, from this stage to the next."""
    means: np.ndarray
    """(contact, stage, measure): weighted by the pressure."""
    peaks: np.ndarray
    """The largest pressure."""
    closing_loads: np.ndarray
    """(contact, strip): the load at which each strip closes."""


def indent(compliance: np.ndarray, gaps: np.ndarray, widths: np.ndarray, measures: np.ndarray) -> Indentation:
    """Press many contacts together, each with its `compliance` (strip, strip), and its strips' `gaps` and `widths`.

    `measures` (contact, strip, measure), such as each strip's place, are averaged under the pressure.

    A patch only grows with its load, so one Gauss-Jordan elimination, in the order in which the strips close, solves
    g + C p = approach for every load. After each pivot the last two columns hold g' and e', such that a closed strip
    carries p = approach e' - g' and an open one has the gap g' - approach e'.
    """
    count, strips = gaps.shape
    rows, means = np.arange(count), np.zeros(measures.shape)
    table = np.concatenate([compliance, gaps[..., None], np.ones((count, strips, 1))], axis=2)
    closed = np.zeros(gaps.shape, bool)
    loads, approaches, compliances, peaks, closing_loads = np.zeros((5, count, strips))
    for stage in range(strips):
        gap, rate = table[..., -2], table[..., -1]
        closes_at = np.where(closed, np.inf, gap / np.maximum(rate, 1e-9))
        strip = closes_at.argmin(axis=1)
        approaches[:, stage] = closes_at[rows, strip]
        forces = closed * (approaches[:, stage, None] * rate - gap)
        loads[:, stage] = closing_loads[rows, strip] = load = forces.sum(axis=1)
        moments = (forces[:, None] @ measures)[:, 0]
        means[:, stage] = np.divide(moments, load[:, None], out=measures[rows, strip], where=load[:, None] > 0)
        peaks[:, stage] = (forces / widths).max(axis=1)

        pivot_row = table[rows, strip] / table[rows, strip, strip, None]
        table -= table[rows, :, strip][..., None] * pivot_row[:, None]
        table[rows, strip], closed[rows, strip] = pivot_row, True
        compliances[:, stage] = 1 / (closed * table[..., -1]).sum(axis=1)
    return Indentation(loads, approaches, compliances, means, peaks, closing_loads)


def graded_edges(low: np.ndarray, high: np.ndarray, foci: np.ndarray, sizes: np.ndarray, strips: int) -> np.ndarray:
    """Edges (contact, edge) from `low` to `high`, of strips that widen away from their `foci` (contact, focus).

    A strip's width at the distance d from a lone focus is in proportion to sqrt(d² + size²).
    """
    fine = foci[..., None] + sizes[..., None] * np.sinh(
        np.linspace(-1, 1, 41) * np.arcsinh((high - low)[:, None] / sizes)[..., None]
    )
    fine = np.column_stack([fine.reshape(len(low), -1), np.linspace(low, high, 9, axis=1)])
    fine = np.sort(np.clip(fine, low[:, None], high[:, None]))
    counted = np.arcsinh((fine[..., None] - foci[:, None]) / sizes[:, None]).sum(axis=2)
    shares = (counted - counted[:, :1]) / (counted[:, -1:] - counted[:, :1])
    return np.array([np.interp(np.linspace(0, 1, strips + 1), *row) for row in zip(shares, fine, strict=True)])
