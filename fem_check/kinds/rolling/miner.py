"""Rainflow counting and Miner's sum over levels, each of which repeats one period of stress many times."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import rainflow

from analytic.strength import SNLine


class Block(NamedTuple):
    """One level: `stresses` (time, point) in MPa over one period, and how many periods it lasts."""

    stresses: np.ndarray
    periods: float


class Damage(NamedTuple):
    """The damage of one pass through all levels, at one point. `changes` holds each level's widest cycle once."""

    point: int
    levels: list[float]
    changes: float

    @property
    def total(self) -> float:
        return sum(self.levels) + self.changes


def closed_cycles(period: np.ndarray) -> np.ndarray:
    """The rainflow cycles of a history that repeats, as (cycle, least and largest stress), the widest last.

    Counted from its largest value round to it again, it leaves half cycles only in equal pairs.
    """
    start = int(period.argmax())
    loop = np.concatenate([period[start:], period[: start + 1]]).tolist()
    counted = sorted((size, mean, count) for size, mean, count, *_ in rainflow.extract_cycles(loop))
    halves = [cycle for cycle in counted if cycle[2] < 1]
    whole = sorted([cycle for cycle in counted if cycle[2] == 1] + halves[::2])
    return np.array([(mean - size / 2, mean + size / 2) for size, mean, _ in whole])


def damage_at(point: int, blocks: Sequence[Block], line: SNLine) -> Damage:
    """Miner's sum at a point. Each level's widest cycle joins the others' once, in the cycles of the changes."""
    levels, extremes = [], []
    for stresses, periods in blocks:
        cycles = closed_cycles(stresses[:, point])
        *smaller, widest = line.damage(*cycles.T)
        levels.append(float(periods * sum(smaller) + max(periods - 1, 0) * widest))
        extremes += cycles[-1, ::-1].tolist()
    return Damage(point, levels, float(line.damage(*closed_cycles(np.array(extremes)).T).sum()))


def worst_damage(blocks: Sequence[Block], line: SNLine) -> Damage:
    """The largest damage at any point. Points are counted until no bound that is left exceeds it."""
    bounds = _upper_bounds(blocks, line)
    first, *others = np.argsort(-bounds).tolist()
    worst = damage_at(first, blocks, line)
    for point in others:
        if bounds[point] <= worst.total:
            break
        worst = max(worst, damage_at(point, blocks, line), key=lambda damage: damage.total)
    return worst


def _upper_bounds(blocks: Sequence[Block], line: SNLine) -> np.ndarray:
    """A bound on each point's damage: one cycle for each peak, none worse than that between the extremes."""
    lows = np.array([block.stresses.min(axis=0) for block in blocks])
    highs = np.array([block.stresses.max(axis=0) for block in blocks])
    bounds = len(blocks) * line.damage(lows.min(axis=0), highs.max(axis=0))
    for (stresses, periods), low, high in zip(blocks, lows, highs, strict=True):
        rising = stresses > np.roll(stresses, 1, axis=0)
        peaks = np.maximum((rising & ~np.roll(rising, -1, axis=0)).sum(axis=0), 1)
        bounds += periods * peaks * line.damage(low, high)
    return bounds
