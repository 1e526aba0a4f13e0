"""The unstable bands of each mode and each pair of modes, and those that the planets' phases cancel."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from analytic.dynamics.parametric import Pulsating
from fem_check.kinds.resonance.modes import RingOnSprings
from fem_check.kinds.resonance.ring import ZONES

REACH = 2.5
"""The highest mesh frequency that is searched for bands, over the torsional mode's."""


class Unstable(NamedTuple):
    """A band of mesh frequencies in Hz, near the sum of two modes' `frequencies` over `order`; `growth` per cycle."""

    low: float
    high: float
    frequencies: tuple[float, float]
    order: int
    growth: float

    @property
    def combination(self) -> bool:
        return self.frequencies[0] != self.frequencies[1]


def highest_searched(spring_model: RingOnSprings) -> float:
    """The highest mesh frequency that is searched for bands, in Hz."""
    return float(REACH * spring_model.modes.frequencies[spring_model.torsional])


def families(spring_model: RingOnSprings) -> list[np.ndarray]:
    """The numbers of the modes that could resonate in the search, with those of one frequency together."""
    frequencies = spring_model.modes.frequencies
    trusted = np.sqrt(spring_model.waves.squares.max()) / (4 * np.pi)  # half the highest free mode that has its mass
    reached = np.flatnonzero(frequencies <= min(ZONES * highest_searched(spring_model), trusted))
    return np.split(reached, 1 + np.flatnonzero(np.diff(np.log(frequencies[reached])) > 1e-6))


def unstable_bands(spring_model: RingOnSprings, ring_teeth: int, damping_ratio: float) -> list[Unstable]:
    """The unstable bands in ascending order, with the teeth in contact throughout.

    Each band comes from the modes that resonate in it. Undamped and all together, the modes have countless slivers
    of high order besides, which would hide these and change with every mode that is added.
    """
    modes, planets, found = spring_model.modes, spring_model.teeth.shape[1], []
    loading = [family for family in families(spring_model) if modes.patterns[family[0]] >= 0]
    for lower, upper in combinations_with_replacement(loading, 2):
        pair = float(modes.frequencies[lower[0]]), float(modes.frequencies[upper[0]])
        patterns = modes.patterns[lower[0]], modes.patterns[upper[0]]
        for order in range(1, ZONES + 1):
            if sum(pair) / order > highest_searched(spring_model) or not survives(patterns, order, planets, ring_teeth):
                continue
            system = Pulsating(spring_model.condensed(np.union1d(lower, upper)), damping_ratio)
            centre = (system.frequencies[0] + system.frequencies[-1]) / order
            window = 1.001 + 2 * max(system.coupling(harmonic).max() for harmonic in range(1, ZONES + 1)) / order
            matching = [
                band
                for band in system.bands(centre / window, centre * window, ZONES)
                if band.order == order and (lower is upper or band.modes[0] < len(lower) <= band.modes[1])
            ]
            if matching:
                band = max(matching, key=lambda band: band.high - band.low)
                found.append(Unstable(band.low, band.high, pair, order, band.growth))
    return sorted(found)


def survives(patterns: tuple[int, int], order: int, planets: int, ring_teeth: int) -> bool:
    """Whether a harmonic of the mesh stiffness couples two modes, once it is summed over the planets."""
    first, second = patterns
    sums = (first + second, first - second, second - first, -first - second)
    return any((order * ring_teeth - waves) % planets == 0 for waves in sums)


def pattern_name(pattern: int) -> str:
    return {-1: "nodes at the meshes", 0: "rotational", 1: "translational"}.get(pattern, f"{pattern} waves")
