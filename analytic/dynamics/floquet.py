"""Where y'' + 2 zeta sqrt(a) y' + a q(t) y = 0 is unstable, for a stiffness q that repeats every pi.

With q = 1 + mu cos 2t this is Mathieu's equation, with b = mu a / 2; with two steps it is Meissner's.
"""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from analytic.errors import InputError, require_positive

__all__ = ["Cycle", "by_contact_lines", "in_series", "stepped", "with_backlash"]


@dataclass(frozen=True, eq=False)
class Cycle:
    """A stiffness c(t) that holds each of `values` for the matching one of `shares` of the period.

        y'' + 2 zeta sqrt(a) y' + a c(t) / c_0 y = 0,    a = (2 natural frequency / mesh frequency)^2

    Both are (step,). The values are in N/mm, or any one unit; the shares sum to 1. `damping` is the ratio zeta.
    Range: one freedom, and linear motion.
    Source: Floquet's theory, with the exact map over each step (docs/resonance.md).
    """

    values: np.ndarray
    shares: np.ndarray

    @classmethod
    def evenly(cls, values: ArrayLike) -> "Cycle":
        """The cycle whose `values` last equally long."""
        return cls(np.asarray(values, float), np.full(np.size(values), 1 / np.size(values)))

    @property
    def middle(self) -> float:
        """c_0 = (largest + least) / 2, in the unit of the values."""
        return float(self.values.max() + self.values.min()) / 2

    @property
    def depth(self) -> float:
        """mu = (largest - least) / (2 c_0), dimensionless."""
        return float(np.ptp(self.values)) / (2 * self.middle)

    def deepened(self, depth: float) -> "Cycle":
        """The same shape about the same c_0, with mu = `depth`: c_0 + (c - c_0) depth / mu."""
        return Cycle(self.middle + (self.values - self.middle) * depth / (self.depth or 1), self.shares)

    def growth(self, a: ArrayLike, damping: float = 0.0) -> np.ndarray:
        """A dimensionless measure, shaped like `a`, whose magnitude exceeds 1 where the motion grows.

        growth = trace(M_last ... M_first) / (2 cosh(pi zeta sqrt(a)))
        M = [[cos wt, sin(wt) / w], [-w sin wt, cos wt]],    w^2 = a (c / c_0 - zeta^2),    t = pi share
        """
        a = np.asarray(a, float)
        squares = np.multiply.outer(a, self.values / self.middle - damping**2)  # w^2, (..., step)
        times = np.pi * self.shares
        phases = np.sqrt(squares + 0j) * times  # imaginary where a step is overdamped
        cos, sin_over_w = np.cos(phases).real, times * np.sinc(phases / np.pi).real
        maps = np.stack([cos, sin_over_w, -squares * sin_over_w, cos], axis=-1).reshape(*squares.shape, 2, 2)
        last_first = np.moveaxis(maps, -3, 0)[::-1]
        period_map = reduce(np.matmul, last_first)
        return np.trace(period_map, axis1=-2, axis2=-1) / (2 * np.cosh(np.pi * damping * np.sqrt(a)))

    def zones(self, count: int, damping: float = 0.0) -> list[tuple[float, float]]:
        """The first `count` unstable ranges of a, near 1, 4, 9, ... A closed one has both ends where it would open."""
        mean_rate = float(self.shares @ np.sqrt(np.maximum(self.values / self.middle - damping**2, 0)))
        grid = np.linspace(0, (count + 1.5) / mean_rate, 200 * (count + 2)) ** 2
        # The trace is zero once in each stable range, so each zone lies between two changes of sign.
        crossings = np.flatnonzero(np.diff(np.sign(self.growth(grid, damping))))
        zones = []
        for zone in range(count):

            def excess(a: float, sign: int = (-1) ** (zone + 1)) -> float:
                return sign * float(self.growth(a, damping)) - 1

            low, high = grid[crossings[zone]], grid[crossings[zone + 1] + 1]
            peak = optimize.minimize_scalar(lambda a: -excess(a), bounds=(low, high), options={"xatol": 1e-9}).x
            if excess(peak) > 1e-12:
                zones.append((optimize.brentq(excess, low, peak), optimize.brentq(excess, peak, high)))
            else:
                zones.append((peak, peak))
        return zones


def stepped(pair_stiffness: float, contact_ratio: float) -> Cycle:
    """The stiffness of a mesh with whole numbers of pairs, each of `pair_stiffness` N/mm.

        c = (k + 1) pair_stiffness for the share contact_ratio - k, and else k pair_stiffness

    k is the whole part of the contact ratio.
    Source: the definition of the contact ratio, as the article of docs/resonance.md uses it.
    """
    fewer, share = math.floor(contact_ratio), contact_ratio % 1
    values, shares = pair_stiffness * np.array([fewer + 1, fewer]), np.array([share, 1 - share])
    return Cycle(values[shares > 0], shares[shares > 0])


def by_contact_lines(pair_stiffness: float, contact_ratio: float, overlap_ratio: float, steps: int = 120) -> Cycle:
    """The stiffness of a mesh that follows the length of its lines of contact, in equal `steps` of the cycle.

        c(t) = pair_stiffness (the mean of n(x) from x = t to t + overlap_ratio)

    n is the whole number of pairs in one transverse section, as in `stepped`. `pair_stiffness`, in N/mm, is that of
    a line across the whole face. The mean is pair_stiffness contact_ratio, and a whole overlap leaves no pulsation.
    Without overlap, each step holds the mean of n over that step.
    Range: lines that are equally stiff all along.
    Source: the geometry of involute helicoids.
    """
    require_positive(pair_stiffness=pair_stiffness, contact_ratio=contact_ratio, steps=steps)
    if not overlap_ratio >= 0:
        raise InputError("overlap_ratio", f"must not be negative, not {overlap_ratio:g}")
    fewer, share = divmod(contact_ratio, 1)

    def integral(x: np.ndarray) -> np.ndarray:
        return fewer * x + share * np.floor(x) + np.minimum(x % 1, share)

    window = max(overlap_ratio, 1 / steps)
    middles = (np.arange(steps) + 0.5) / steps + overlap_ratio / 2
    return Cycle.evenly(pair_stiffness * (integral(middles + window / 2) - integral(middles - window / 2)) / window)


def in_series(cycle: Cycle, compliance: float) -> Cycle:
    """The cycle in series with a constant `compliance` in mm/N, such as a rim's.

        1 / c = 1 / c_teeth + compliance

    Source: springs in series, as in the article of docs/resonance.md.
    """
    return Cycle(1 / (1 / cycle.values + compliance), cycle.shares)


def with_backlash(cycle: Cycle) -> Cycle:
    """Teeth that lose contact: the largest stiffness (N/mm) for half the cycle, and none for the rest, so mu = 1.

    Range: an assumed cycle. The loss of contact is not solved.
    Source: the article of docs/resonance.md.
    """
    return Cycle.evenly([cycle.values.max(), 0])
