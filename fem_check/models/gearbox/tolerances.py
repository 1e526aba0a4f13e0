"""The load factors of stages that are drawn from the tolerances, each over its own period.

A sample's runouts turn with their gears, so it has its largest load in its own cycle and phase. The stage, linearised
at each phase, says where: with J the shares' derivatives and Delta a gear's turn in one mesh cycle,

    share(cycle) = share_0 + J e_pins + sum over the gears of Re(conj(J_gear) e_gear exp(i Delta cycle))

The sample is then solved there, with its true contact. Those near the top are also solved at the next best places.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from analytic.parts.stages.gearbox import Errors
from analytic.parts.stages.period import MOST_CYCLES
from fem_check.fe.workers import Workers
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.reading import sun_torques

PLACES = 4
"""A sample near the top is solved at so many places."""
_SCREENED = 12
_AT_ONCE = 25
"""Samples in one job."""


class Place(NamedTuple):
    """Where a sample is solved: the stage at `time`, with its runouts turned on by `cycles`."""

    time: Fraction
    cycles: int


class Sampled(NamedTuple):
    """Each sample's load factor, and the place where it was found."""

    factors: np.ndarray
    places: list[Place]
    search_error: float
    """How far the further places raised the percentile."""


def percentile_95(factors: np.ndarray) -> tuple[float, float]:
    """The 95th percentile, and the half-width of its 95% interval from the binomial spread of its rank."""
    spread = _rank_spread(len(factors))
    low, value, high = np.quantile(factors, [0.95 - spread, 0.95, min(0.95 + spread, 1)])
    return float(value), float(max(value - low, high - value))


def sample(workers: Workers[GearboxModel], samples: Sequence[Errors], times: Sequence[Fraction]) -> Sampled:
    """Search every sample, added to the stage's own errors, among the phases of `times`."""
    linearised = workers.map(_linearised, [(time,) for time in times])
    shares, slopes = (np.array(part) for part in zip(*linearised, strict=True))
    options = _best_places(workers.shared, samples, times, shares, slopes)
    places = [row[0] for row in options]
    factors = _solve(workers, samples, list(enumerate(places)))
    first = percentile_95(factors)[0]
    further = [(index, place) for index in _near_the_top(factors) for place in options[index][1:]]
    for (index, place), factor in zip(further, _solve(workers, samples, further), strict=True):
        if factor > factors[index] * (1 + 1e-9):
            factors[index], places[index] = factor, place
    return Sampled(factors, places, percentile_95(factors)[0] - first)


def resample(workers: Workers[GearboxModel], samples: Sequence[Errors], coarser: Sampled) -> Sampled:
    """On a finer mesh, the samples that decide the percentile are solved again. The rest move in proportion."""
    top = _near_the_top(coarser.factors)
    solved = _solve(workers, samples, [(index, coarser.places[index]) for index in top])
    factors = 1 + (coarser.factors - 1) * (solved - 1).sum() / max((coarser.factors[top] - 1).sum(), 1e-12)
    factors[top] = solved
    return coarser._replace(factors=factors)


def _rank_spread(count: int) -> float:
    return 1.96 * math.sqrt(0.95 * 0.05 / count)


def _near_the_top(factors: np.ndarray) -> list[int]:
    """The samples from well under the percentile's interval upward."""
    count = math.ceil(len(factors) * (0.07 + 1.5 * _rank_spread(len(factors))))
    return sorted(np.argsort(factors)[-count:].tolist())


def _linearised(model: GearboxModel, time: Fraction) -> tuple[np.ndarray, np.ndarray]:
    """The planets' shares, and their derivatives (planet, each of `Errors.vector`)."""
    solved = model.solved(float(time))
    assembly, position = solved.assembly, solved.position
    gaps = np.zeros((len(assembly.compliance), len(model.box.errors.vector)))
    for name, per_error in position.error_gaps.items():
        gaps[assembly.points[name]] = per_error
    changes = solved.linearised().solve(gaps)[0]
    by_joint = {name: changes[rows] for name, rows in assembly.points.items()}
    return sun_torques(model, position, solved.state.forces), sun_torques(model, position, by_joint)


def _best_places(
    model: GearboxModel, samples: Sequence[Errors], times: Sequence[Fraction], shares: np.ndarray, slopes: np.ndarray
) -> list[list[Place]]:
    """For each sample, the places at which the linearised stage has its largest shares, the best first."""
    box, own = model.box, model.box.errors
    count, planets = len(own.eccentricities), box.train.planets
    on_pins, turning = slopes[..., : -2 * count], slopes[..., -2 * count : -count] - 1j * slopes[..., -count:]
    gear_of = np.eye(3)[[1] * planets + [0, 2]]  # of each eccentricity: sun, planet or ring
    runs_out = np.abs([(own + errors).eccentricities for errors in samples]).max(axis=0) @ gear_of > 0
    teeth = np.array([box.train.gears[name].teeth for name in ("sun", "planet", "ring")])
    cycles = np.arange(min(math.lcm(*teeth[runs_out].tolist()), MOST_CYCLES))
    turns = np.exp(1j * np.outer(box.turn_rates, cycles))
    waves = np.vstack([turns.real, -turns.imag])

    options = []
    for errors in samples:
        steady = shares + on_pins @ errors.vector[: -2 * count] - (turning @ own.eccentricities).real
        swings = (turning * (own + errors).eccentricities) @ gear_of  # (time, planet, gear)
        hopes = np.round(steady + np.abs(swings).sum(axis=2), 9)
        best = np.unravel_index(np.argsort(-hopes, axis=None, kind="stable")[:_SCREENED], hopes.shape)
        over_cycles = np.column_stack([swings[best].real, swings[best].imag]) @ waves
        ranked = np.argsort(-np.round(steady[best] + over_cycles.max(axis=1), 9), kind="stable")
        places = (Place(times[best[0][row]], int(over_cycles[row].argmax())) for row in ranked)
        options.append(list(dict.fromkeys(places))[:PLACES])
    return options


def _solve(
    workers: Workers[GearboxModel], samples: Sequence[Errors], wanted: Sequence[tuple[int, Place]]
) -> np.ndarray:
    """The largest share of each sample at its place. Samples at one time share its compliances."""
    box, rows_by_time = workers.shared.box, defaultdict(list)
    for row, (_, place) in enumerate(wanted):
        rows_by_time[place.time].append(row)
    errors = [box.turned(box.errors + samples[index], place.cycles) for index, place in wanted]
    batches = [
        (time, rows[first : first + _AT_ONCE])
        for time, rows in sorted(rows_by_time.items())
        for first in range(0, len(rows), _AT_ONCE)
    ]
    solved = workers.map(_largest_shares, [(time, [errors[row] for row in rows]) for time, rows in batches])
    factors = np.zeros(len(wanted))
    for (_, rows), found in zip(batches, solved, strict=True):
        factors[rows] = found
    return factors


def _largest_shares(model: GearboxModel, time: Fraction, stages: Sequence[Errors]) -> list[float]:
    base = model.solved(float(time))
    states = (model.solved_again(base, errors=errors).state for errors in stages)
    return [float(sun_torques(model, base.position, state.forces).max()) for state in states]
