"""The discretisation error of a quantity, from its values on three meshes.

The estimate is Roache's grid convergence index, guarded for meshes that are not nested: there two
values can agree by chance, and the observed order can be anything. docs/uncertainty.md gives its
measured coverage, and that of the plainer rule for a series that raises the order on one mesh.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.optimize import brentq

from fem_check.results.records import Convergence

FORMAL_ORDER = 2.0
"""The rate at which stresses converge in quadratic elements. Displacements do better, and get no credit for it."""
LEAST_ORDER = 0.5
"""A quantity that converges more slowly than this cannot be told from one that diverges."""
STEEPEST_DIVERGENCE = -3.0
"""Stress under a point load in 3D has order -2; anything much steeper is a chance agreement of two meshes."""
SAFETY = 1.5
IRREGULAR_SAFETY = 3.0
"""The factors of safety on the estimated error of a monotone series, and on the last change of an irregular one."""
ROUND_OFF = 1e-9
SIGNIFICANT = 0.01
"""A last change below this share of the value is mesh noise, whatever its trend."""
POINTWISE, SMOOTH = (2.0, 0.4), (0.5, 0.08)
"""For rising orders: the weights of the last change and of the one before, which guards against a chance agreement."""
NOISE, NOISE_FALLS = 2.5e-3, 2.2
"""Orders can agree by chance to within this share at order 3, and the share falls by this factor with each order."""


class Estimate(NamedTuple):
    """The half-width of an error bar, how the series behaves, and its observed order of convergence."""

    uncertainty: float | None
    convergence: Convergence
    order: float | None = None


def observed_order(sizes: Sequence[float], values: Sequence[float]) -> float | None:
    """The rate p at which three values fit f + C h^p, kept within -10..10. None if they are not monotone."""
    (coarse, middle, fine), (first, second, third) = sizes, values
    if (second - first) * (third - second) <= 0:
        return None

    def misfit(p: float) -> float:
        p = p or 1e-9
        return (coarse**p - middle**p) / (middle**p - fine**p) - (second - first) / (third - second)

    return -10.0 if misfit(-10) > 0 else 10.0 if misfit(10) < 0 else float(brentq(misfit, -10, 10))


def estimate(sizes: Sequence[float], values: Sequence[float], *, scale: float = 0.0, finite: bool = False) -> Estimate:
    """The error bar of the last of `values`, found on meshes of falling element `sizes` h.

        bar = SAFETY C h_fine^p,    C = |f_i - f_j| / (h_i^p - h_j^p)

    C is the larger from the two pairs of successive meshes, and p the observed order, at most `FORMAL_ORDER`.
    A value near zero is judged against `scale`. A quantity known to be `finite` is never called diverging.
    """
    if len(values) < 3:
        return Estimate(None, "single-mesh")
    (coarse, middle, fine), values = sizes[-3:], values[-3:]
    early, late = abs(values[1] - values[0]), abs(values[2] - values[1])
    scale = max(scale, abs(values[2]))
    if max(early, late) <= ROUND_OFF * scale:
        return Estimate(ROUND_OFF * scale, "settled")
    order = observed_order((coarse, middle, fine), values)
    growing = abs(values[2]) > abs(values[1]) > abs(values[0]) and late > SIGNIFICANT * scale
    if order is not None and STEEPEST_DIVERGENCE < order < LEAST_ORDER and growing and not finite:
        return Estimate(None, "diverging", order)
    if order is None or order < LEAST_ORDER:
        return Estimate(max(IRREGULAR_SAFETY * late, SAFETY * early), "irregular", order)
    p = min(order, FORMAL_ORDER)
    remaining = max(late / (middle**p - fine**p), early / (coarse**p - middle**p)) * fine**p
    return Estimate(SAFETY * remaining, "monotone", order)


def estimate_by_order(
    orders: Sequence[int],
    values: Sequence[float],
    *,
    scale: float = 0.0,
    finite: bool = False,
    smooth: bool = False,
    apart: bool = False,
) -> Estimate:
    """The error bar of the last of `values`, found with rising element `orders` on one mesh.

        bar^2 = (w_late (f3 - f2))^2 + (w_early (f2 - f1))^2 + noise^2

    Three orders say little about a rate, so the error is taken in proportion to the changes. A `smooth` quantity
    converges as the energy does: it has smaller weights and no noise. The noise is a share of `scale`, or of the value
    itself if that stands `apart`. A quantity not known to be `finite` keeps the bar of `estimate` if that is wider.
    """
    found = estimate([1 / order for order in orders], values, scale=scale, finite=finite)
    if found.uncertainty is None or found.convergence == "settled":
        return found
    first, second, third = values[-3:]
    late, early = SMOOTH if smooth else POINTWISE
    noise = 0 if smooth else NOISE / NOISE_FALLS ** (orders[-1] - 3) * max(0 if apart else scale, abs(third))
    bar = math.hypot(late * (third - second), early * (second - first), noise)
    return found._replace(uncertainty=bar if finite else max(bar, found.uncertainty))
