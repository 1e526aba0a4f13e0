"""The phases at which a pair's mesh cycle must be solved, for its curve and its mean to be known.

A phase is the share of a cycle since a pair of teeth entered the path of contact. The stiffness has a kink wherever
a pair starts or ceases to touch, and even steps straddle those kinks.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear_pair import GearPair
from fem_check.results.sampling import periodic_weights

LONGEST_STEP, SHORTEST_STEP = 1 / 20, 2e-4
"""The bounds on a step of a traced curve, in cycles."""
SAG = 8e-3
"""At density 1: how far a traced curve may lie off its chords, as a share of its value."""
COARSE = 0.01
"""Positions that move a mean by more than this share bring a warning."""


class Curve(NamedTuple):
    """A periodic curve, which is straight between its ascending `phases`."""

    phases: np.ndarray
    values: np.ndarray

    def at(self, phases: np.ndarray) -> np.ndarray:
        return np.interp(phases, self.phases, self.values, period=1)

    @property
    def mean(self) -> float:
        return float(periodic_weights(self.phases) @ self.values)


def even_phases(count: int) -> np.ndarray:
    """The middles of `count` equal steps."""
    return (np.arange(count) + 0.5) / count


def events(pair: GearPair) -> np.ndarray:
    """The phases, ascending from 0, at which a line of contact passes a corner of the field of contact."""
    return np.unique(np.add.outer([0, pair.contact_ratio], [0, -pair.overlap_ratio]).round(9) % 1)


def between_events(pair: GearPair, count: int) -> tuple[np.ndarray, np.ndarray]:
    """About `count` phases and their weights for a mean over the cycle: Gauss's rule from each event to the next."""
    starts, phases, weights = events(pair), [], []
    for start, length in zip(starts, np.diff(starts, append=1), strict=True):
        points, shares = np.polynomial.legendre.leggauss(math.ceil(count * length))
        phases.append(start + length * (1 + points) / 2)
        weights.append(length * shares / 2)
    return np.concatenate(phases), np.concatenate(weights)


def traced(solve: Callable[[float], float], seeds: np.ndarray, density: float) -> Curve:
    """The curve of `solve`, from the phases `seeds`. Steps are halved until it stays near its chords.

    If the slope turns by a and b at the ends of a step h, a kink within it lies off its chord by no more than

        sag = h (|a| + |b|) / 4

    That is four times the sag of a parabola. The sag allowed falls with the square of `density`, as the mesh's error
    does.
    """
    known = {float(phase): solve(float(phase)) for phase in seeds}
    while True:
        phases, values = np.array(sorted(known.items())).T
        steps = np.diff(phases, append=phases[0] + 1)
        slopes = (np.roll(values, -1) - values) / steps
        turns = np.abs(slopes - np.roll(slopes, 1))
        bent = steps * (turns + np.roll(turns, -1)) / 4 > SAG / density**2 * np.abs(values)
        halved = (steps > LONGEST_STEP * (1 + 1e-9)) | bent & (steps > 2 * SHORTEST_STEP)
        if not halved.any():
            return Curve(phases, values)
        known |= {float(phase): solve(float(phase)) for phase in (phases + steps / 2)[halved] % 1}


def coarse_warnings(positions: int, shares: dict[str, float]) -> list[str]:
    """A warning if `positions` is too few. `shares` are, by quantity, how far they move it over its value."""
    name = max(shares, key=lambda name: shares[name])
    if shares[name] <= COARSE:
        return []
    return [
        f"model.positions = {positions} steps over the changes in the teeth's contact, which moves {name} by "
        f"{100 * shares[name]:.1f}%. An error bar includes that; raise model.positions to lower it."
    ]
