"""A stage's peaks and means over its whole period, from positions that are chosen as they are solved.

1. One mesh cycle is solved on a grid that holds its events. States that differ only in the planets' numbers are one.
2. If cycles differ, the coarsest mesh surveys several. A fit of the slow waves then gives the means over the period,
   and names the cycles in which each peak is highest. Those are solved, on that mesh and on the finer ones.
3. Wherever a curve may still rise above its highest solved value, the interval is split.

What the curves may still gain at the end is the error of the peaks. Times are in mesh cycles.
"""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analytic.parts.stages.period import Period
from fem_check.fe.workers import Workers, worker_count
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.reading import Reading, read
from fem_check.results.sampling import half_weights, headroom, periodic_weights

STEPS, STEPS_A_BEAT = 24, 6
"""The least number of positions in a mesh cycle, and in a beat, on the coarsest mesh."""
TOLERANCE = 0.004
"""On the coarsest mesh, a peak is sought until it can rise by no more than this share."""
ROUNDS = 2
"""Intervals are split at most so many times on the coarsest mesh, and once more on each finer one."""
_SCALES = {"load_factor": 0.2, "share_least": 1.0}
"""What the tolerance is a share of, where that is not the peak itself."""
_RIPPLE_SCALE = 3
"""For the wind-up it is a share of so many times its range."""
_CANDIDATES = 3
"""The cycles in which a survey tries each peak."""
_PHASES_A_JOB = 8

Means = dict[str, np.ndarray]


class States:
    """The readings of a model's positions. Each distinct state is solved once, by the workers."""

    def __init__(self, workers: Workers[GearboxModel]) -> None:
        self._workers, self.period = workers, workers.shared.period
        self.solved: dict[Fraction, Reading] = {}

    def at(self, times: Sequence[Fraction]) -> list[Reading]:
        period, beat = self.period, self.period.beat
        cycles_by_phase = defaultdict(list)
        for time in sorted({time % beat for time in times} - self.solved.keys()):
            cycles_by_phase[time % 1].append(math.floor(time))
        jobs = sorted(cycles_by_phase.items())
        size = int(np.clip(len(jobs) // (2 * worker_count()), 1, _PHASES_A_JOB))
        for readings in self._workers.map(
            _read, [(jobs[first : first + size],) for first in range(0, len(jobs), size)]
        ):
            self.solved |= readings
        if not period.renumbering:
            return [self.solved[time % beat] for time in times]
        return [self.solved[time % beat].renumbered(time // beat * period.renumbering) for time in times]


def _read(model: GearboxModel, jobs: Sequence[tuple[Fraction, Sequence[int]]]) -> dict[Fraction, Reading]:
    """By time: the readings of some phases, each in its cycles."""
    model.foresee([float(phase) for phase, _ in jobs])
    return {
        cycle + phase: read(model, solved)
        for phase, cycles in jobs
        for cycle, solved in zip(cycles, model.solved_in(cycles, float(phase)), strict=True)
    }


class Grid(NamedTuple):
    """The `phases` that each cycle is solved at. With `rounds`, peaks are sought between them."""

    phases: list[Fraction]
    rounds: int = 0
    tolerance: float = TOLERANCE

    @classmethod
    def even(cls, positions: int) -> "Grid":
        return cls([Fraction(step, positions) for step in range(positions)])

    @classmethod
    def chosen(cls, period: Period, density: float) -> "Grid":
        """The grid that goes with a mesh of this density."""
        steps = round(max(STEPS, STEPS_A_BEAT * period.phases) * density**0.4)
        return cls(period.grid(steps), ROUNDS + round(math.log(density, 1.5)), TOLERANCE / density)

    def neighbours(self, time: Fraction, count: int) -> list[Fraction]:
        """The `count` times of the grid before this one, and as many from this one on, and one more."""
        first = math.floor(time) * len(self.phases) + bisect.bisect_left(self.phases, time % 1)
        places = (divmod(first + step, len(self.phases)) for step in range(-count, count + 1))
        return [cycle + self.phases[index] for cycle, index in places]


@dataclass
class Survey:
    """What the coarsest mesh found out about a long period, for the finer ones to build on."""

    cycle: int = 0
    """The mesh cycle with the largest transmission error."""
    bend: float = 0.0
    """The second derivative of the slow waves' wind-up in that cycle."""
    mean_offsets: Means = field(default_factory=dict)
    """The means over the period, less those over that cycle."""
    harmonic_offsets: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """By order: the wind-up's largest amplitude in any cycle, less that in this one."""
    ripple_error: float = 0.0
    peak_times: dict[str, Fraction] = field(default_factory=dict)
    peak_errors: dict[str, float] = field(default_factory=dict)


class Peak(NamedTuple):
    """The largest value that was solved, and how much higher the true one may be."""

    value: float
    error: float
    time: Fraction
    planet: int


@dataclass(frozen=True, eq=False)
class Rolled:
    """A stage over its period. `readings` are those of the survey's cycle, at `phases`."""

    period: Period
    survey: Survey
    phases: list[Fraction]
    readings: list[Reading]
    ripple: np.ndarray
    """The wind-up at those phases without the slow waves, in radians."""
    ripple_error: float
    """How much its range may still grow between the phases."""
    peaks: dict[str, Peak]
    solved: list[Reading]
    """All that were solved, in any cycle."""

    @property
    def edges(self) -> frozenset[tuple[str, str]]:
        return frozenset().union(*(reading.edges for reading in self.solved))

    @property
    def even(self) -> np.ndarray:
        """Which phases are every other one within their beat."""
        beat = Fraction(1, self.period.beats)
        ranks = {phase: rank for rank, phase in enumerate(sorted({phase % beat for phase in self.phases}))}
        return np.array([ranks[phase % beat] % 2 == 0 for phase in self.phases])

    @property
    def mean_offsets(self) -> Means:
        """The survey's, with its line loads carried over to this mesh's slices, which divide the face alike."""
        if not (offsets := self.survey.mean_offsets):
            return {}
        coarse, fine = offsets["line_loads"].shape[-1], self.readings[0].line_loads.shape[-1]
        middles = (np.arange(fine) + 0.5) * coarse / fine - 0.5
        shares = np.array([np.interp(middles, np.arange(coarse), row) for row in np.eye(coarse)])
        return offsets | {"line_loads": offsets["line_loads"] @ shares}

    def means(self) -> list[Means]:
        """The means over the period; then the same from every other position alone, and from the rest alone."""
        phases, offsets = np.array(self.phases, float), self.mean_offsets
        found = [
            _means(self.readings, weights) for weights in (periodic_weights(phases), *half_weights(phases, self.even))
        ]
        return [{name: mean + offsets.get(name, 0) for name, mean in means.items()} for means in found]


def _means(readings: Sequence[Reading], weights: np.ndarray) -> Means:
    names = ("shares", "line_loads", "wind_up", "compliance", "energies")
    values = {name: np.array([getattr(reading, name) for reading in readings]) for name in names}
    values["squared_shares"] = (values["shares"] ** 2).sum(axis=1)
    return {name: np.tensordot(weights, rows, 1) for name, rows in values.items()}


def roll(states: States, grid: Grid, survey: Survey | None = None) -> Rolled:
    """Solve the stage on a grid, and search its peaks. Without a `survey` of a long period, one is made."""
    period, times = states.period, set[Fraction]()
    if survey is None:
        survey, times = _survey(states, grid) if period.cycles > 1 else (Survey(), times)
    times |= {survey.cycle + phase for phase in grid.phases}
    times |= {grid.neighbours(time, 0)[0] for time in survey.peak_times.values()}
    for _ in range(grid.rounds + 1):
        times = (
            {(time + Fraction(beat, period.beats)) % period.cycles for time in times for beat in range(period.beats)}
            if grid.rounds
            else times
        )
        rolled, wanted = _assess(states, grid, survey, sorted(times))
        if not wanted:
            break
        times |= wanted
    return rolled


def _assess(states: States, grid: Grid, survey: Survey, times: list[Fraction]) -> tuple[Rolled, set[Fraction]]:
    """What these times show, and the further ones that could raise a peak by more than the tolerance."""
    period, wanted = states.period, set[Fraction]()
    phases = [time - survey.cycle for time in times if math.floor(time) == survey.cycle]
    *solved, closing = states.at([*times, survey.cycle + 1 + phases[0]])
    by_time = dict(zip(times, solved, strict=True))
    readings = [by_time[survey.cycle + phase] for phase in phases]
    edges = {mesh for reading in solved for mesh, edge in reading.edges if edge != "fillet"}

    def rise(times: list[Fraction], span: int, curves: np.ndarray, allowed: float, origin: int = 0) -> float:
        """How far curves (time, curve) that repeat after `span` may rise above their highest value."""
        count, rows = len(times), range(-2, len(times) + 2)
        series = [times[row % count] + row // count * span for row in rows]
        kinks = np.array([time % 1 in period.events for time in series])
        joined = np.array([grid.neighbours(later, 1)[0] <= earlier for earlier, later in pairwise(series)])
        bounds, shares = headroom(np.array(series, float), curves[np.mod(rows, count)], kinks, joined)
        gains = bounds[1:-1] - curves.max()
        for interval in np.flatnonzero(gains.max(axis=1) > allowed):
            start, end = series[interval + 1 : interval + 3]
            wanted.add(
                origin + (start + (end - start) * Fraction(shares[interval + 1, gains[interval].argmax()])) % span
            )
        return float(gains.max())

    peaks = {}
    for name in solved[0].peaks:
        curves = np.array([reading.peaks[name] for reading in solved])
        # Of equal peaks, the first is taken, so that round-off does not choose.
        row, planet = np.argwhere(curves >= curves.max() - 1e-9 * np.abs(curves).max())[0]
        error = survey.peak_errors.get(name, 0.0)
        if name.removesuffix("_flank_pressure") not in edges:  # an unbounded peak is not worth a search
            error += rise(times, period.cycles, curves, grid.tolerance * _SCALES.get(name, abs(curves.max())))
            wanted.update(time % period.cycles for time in grid.neighbours(times[row], 2))
        peaks[name] = Peak(float(curves.max()), error, times[row], int(planet))

    wind_up = np.array([reading.wind_up for reading in (*readings, closing)])
    ripple = _without_slow_waves(np.array(phases, float), wind_up, survey.bend)
    allowed = grid.tolerance * max(_RIPPLE_SCALE * np.ptp(ripple), 1e-3 * abs(ripple.mean()))
    error = survey.ripple_error + sum(
        rise(phases, 1, sign * ripple[:, None], allowed, survey.cycle) for sign in (1, -1)
    )
    # The tangent compliance jumps as a pair closes, and its mean is as uncertain as the place of each jump.
    compliances, ends = np.array([reading.compliance for reading in readings]), [*phases, phases[0] + 1]
    doubts = np.abs(np.roll(compliances, -1) / compliances - 1) * np.diff(np.array(ends, float)) * period.beats
    for interval in np.flatnonzero(doubts > grid.tolerance):
        wanted.add(survey.cycle + (ends[interval] + ends[interval + 1]) / 2 % 1)
    return Rolled(period, survey, phases, readings, ripple, error, peaks, solved), wanted - by_time.keys()


def _without_slow_waves(phases: np.ndarray, wind_up: np.ndarray, bend: np.ndarray | float) -> np.ndarray:
    """The wind-up (..., phase) less the slow waves' parabola. Its last entry is at the next cycle's start."""
    along, drift = phases - phases[0], wind_up[..., -1:] - wind_up[..., :1]
    return wind_up[..., :-1] - drift * (along - 0.5) - bend * (along * (along - 1) + 1 / 6) / 2


def _survey(states: States, grid: Grid) -> tuple[Survey, set[Fraction]]:
    """Solve the period's stations, fit the slow waves at each phase, and solve where the fit has its peaks."""
    period, phases = states.period, np.array(grid.phases, float)
    times = [cycle + phase for cycle in period.stations for phase in grid.phases]
    readings, at_stations = states.at(times), period.waves[period.stations]
    every_cycle = len(period.stations) == period.cycles
    fit = np.eye(period.cycles) if every_cycle else np.linalg.pinv(at_stations, 1e-9)
    waves = fit if every_cycle else period.waves

    def fitted(values: Iterable[np.ndarray | float]) -> tuple[np.ndarray, float]:
        """The fit's terms (term, phase and curve), and its largest misfit."""
        solved = np.reshape(list(values), (len(period.stations), -1))
        terms = fit @ solved
        return terms, float(np.abs(waves[period.stations] @ terms - solved).max())

    survey, candidates, expected = Survey(), {}, {}
    for name in readings[0].peaks:
        terms, misfit = fitted(reading.peaks[name] for reading in readings)
        highest = np.concatenate(
            [
                (part @ terms).reshape(len(part), len(phases), -1).max(axis=2)
                for part in np.array_split(waves, 1 + len(waves) // 4000)
            ]
        )
        best = np.argsort(-np.round(highest.max(axis=1) / np.abs(highest).max(), 9), kind="stable")[:_CANDIDATES]
        candidates[name] = [int(cycle) + grid.phases[highest[cycle].argmax()] for cycle in best]
        expected[name] = float(highest.max()), misfit
    times += [time for found in candidates.values() for time in found]
    solved = states.at(times)
    for name, (value, misfit) in expected.items():
        values = np.array([reading.peaks[name].max() for reading in solved])
        survey.peak_times[name] = times[int(values.argmax())]
        survey.peak_errors[name] = max(value - values.max(), 0) + misfit / 2

    terms, misfit = fitted(reading.wind_up for reading in readings)
    wind_up, weights = waves @ terms, periodic_weights(phases)
    slow = wind_up @ weights
    bends = np.roll(slow, 1) - 2 * slow + np.roll(slow, -1)
    ripples = _without_slow_waves(phases, np.column_stack([wind_up, np.roll(wind_up[:, 0], -1)]), bends[:, None])
    ranges = np.ptp(ripples, axis=1)
    if period.cycles > len(waves):
        ranges[[0, -1]], ripples[[0, -1]] = 0, 0  # their neighbours lie outside the cycles that are searched
    survey.cycle = int(np.argmax(ranges >= (1 - 1e-9) * ranges.max()))
    survey.bend = float(bends[survey.cycle])
    # A cycle that began at another phase would have a range between this one's and its neighbour's.
    survey.ripple_error = float(
        misfit + (ranges.max() - min(np.roll(ranges, step)[survey.cycle] for step in (1, -1))) / 2
    )
    orders = np.arange(3 * period.phases + 1)
    ripples -= (ripples @ weights)[:, None]
    harmonics = 2 * np.abs(ripples @ (weights[:, None] * np.exp(2j * np.pi * np.outer(phases, orders))))
    survey.harmonic_offsets = harmonics.max(axis=0) - harmonics[survey.cycle]

    whole = _means(readings, np.outer(waves.mean(axis=0) @ fit, weights).ravel())
    of_cycle = _means(states.at([survey.cycle + phase for phase in grid.phases]), weights)
    survey.mean_offsets = {name: whole[name] - of_cycle[name] for name in whole}
    return survey, set(times)
