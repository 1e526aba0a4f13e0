"""The figures of a stress cycle, which are read alike under assumed and solved loads."""

from collections.abc import Mapping

import numpy as np
from scipy.interpolate import Akima1DInterpolator, CubicSpline

from analytic.strength import StressCycle
from fem_check.kinds.rolling.case import RollingCase
from fem_check.models.ring.rolled import Schedule
from fem_check.results.refinement import Spec
from fem_check.results.sampling import headroom

Histories = dict[str, np.ndarray]
"""By place: the stress at one point as the planets pass."""
_FIGURES = {"range": "MPa", "mean": "MPa", "ratio": ""}
MISSED = 0.01
_RIVALS = 0.03
"""A point within this share of the widest range from the worst may overtake it between the samples."""
_DENSER = 8


def places(case: RollingCase) -> dict[str, str]:
    """The places at which a cycle is read, with their labels."""
    faces = {"inner_front": "Inner, front face", "inner_back": "Inner, back face"} if case.model.theory == "3d" else {}
    return {"inner": "Inner, width mean", **faces, "outer": "Outer, width mean", "fillet": "Fillet"}


def cycle_specs(case: RollingCase) -> dict[str, Spec]:
    specs = {
        f"{place}_{figure}": Spec(f"{label}: {figure}", unit, finite=True)
        for place, label in places(case).items()
        for figure, unit in _FIGURES.items()
    }
    if case.material.yield_strength:
        specs["static_safety_factor"] = Spec("Fillet: yield strength over FE's stress", "", finite=True)
    if case.rolling.fatigue_strength:
        specs["fatigue_safety_factor"] = Spec("Fillet: Goodman's safety factor on FE's cycle", "", finite=True)
    return specs


def whole_turn(positions: list[np.ndarray]) -> np.ndarray:
    """Stresses (time, point) over a turn, from each position's (pitch, point): each tooth repeats the first's."""
    later = -np.arange(len(positions[0]))
    return np.array(positions)[:, later].transpose(1, 0, 2).reshape(len(later) * len(positions), -1)


def cycle_values(case: RollingCase, stresses: Mapping[str, np.ndarray]) -> tuple[dict[str, float], Histories]:
    """The quantities, from `stresses` (time, point) by place. A place's cycle is its point's of widest range."""
    histories = {place: stresses[place][:, np.ptp(stresses[place], axis=0).argmax()] for place in places(case)}
    return _figures(case, {place: _extremes(stresses[place]) for place in places(case)}), histories


def sampling_errors(
    case: RollingCase, stresses: Mapping[str, np.ndarray], schedule: Schedule, along: np.ndarray, heights: np.ndarray
) -> tuple[dict[str, float], dict[str, float]]:
    """How far each quantity may move between the positions of the `schedule`; and between the places that are read.

    The fillets' points are numbered by tooth and side, then by the distances `along` a fillet, then by `heights`.
    """
    sampled = {place: _extremes(stresses[place]) for place in places(case)}
    values = _figures(case, sampled)

    def moves(extremes: Mapping[str, np.ndarray]) -> dict[str, float]:
        return {name: abs(value - values[name]) for name, value in _figures(case, extremes).items()}

    # The two extremes move a mean in opposite ways, so each is moved alone.
    widest = {place: _between_positions(stresses[place], schedule) for place in sampled}
    lower, higher = (
        moves({place: np.where(moved, widest[place], sampled[place]) for place in sampled})
        for moved in ([[True], [False]], [[False], [True]])
    )
    between_places = moves(sampled | {"fillet": _between_places(sampled["fillet"], along, heights)})
    return {name: lower[name] + higher[name] for name in values}, between_places


def position_warnings(case: RollingCase, values: Mapping[str, float], misses: Mapping[str, float]) -> list[str]:
    """A warning if given positions miss a range or a safety factor by over `MISSED`."""
    shares = {name: misses[name] / values[name] for name in misses if name.endswith(("range", "factor"))}
    worst = max(shares, key=lambda name: shares[name])
    if case.rolling.positions is None or shares[worst] < MISSED:
        return []
    return [
        f"rolling.positions = {case.rolling.positions} may miss a peak, by up to {shares[worst]:.1%} of {worst}. "
        "The error bars allow for that. Leave the key out, and the run chooses the positions."
    ]


def _extremes(stresses: np.ndarray) -> np.ndarray:
    """The least and the largest stress of each point, as (2, point)."""
    return np.array([stresses.min(axis=0), stresses.max(axis=0)], float)


def _figures(case: RollingCase, extremes: Mapping[str, np.ndarray]) -> dict[str, float]:
    widest = {
        place: StressCycle(*pairs[:, np.diff(pairs, axis=0).argmax()].tolist()) for place, pairs in extremes.items()
    }
    values = {f"{place}_{figure}": getattr(cycle, figure) for place, cycle in widest.items() for figure in _FIGURES}
    fillets = [StressCycle(*pair) for pair in extremes["fillet"][:, _rivals(extremes["fillet"])].T.tolist()]
    if case.material.yield_strength:
        values["static_safety_factor"] = case.material.yield_strength / max(cycle.peak for cycle in fillets)
    if case.rolling.fatigue_strength and case.rolling.tensile_strength:
        strengths = case.rolling.fatigue_strength, case.rolling.tensile_strength
        values["fatigue_safety_factor"] = min(cycle.fatigue_factor(*strengths) for cycle in fillets)
    return values


def _rivals(extremes: np.ndarray) -> np.ndarray:
    """The points that can be the worst by some figure: no other has both a much wider range and a much higher peak."""
    (least, largest), kept = extremes, np.zeros(extremes.shape[1], bool)
    margin = _RIVALS * (largest - least).max()
    order = np.argsort(least - largest)
    kept[order] = largest[order] >= np.maximum.accumulate(largest[order]) - margin
    return kept | (largest - least >= (largest - least).max() - margin) | (least <= least.min() + margin)


def _between_positions(stresses: np.ndarray, schedule: Schedule) -> np.ndarray:
    """The extremes (2, point) that the stresses may reach between their times."""
    extremes = _extremes(stresses)
    rivals = _rivals(extremes)
    periods, rows = np.divmod(np.arange(-1, len(stresses) + 2), len(stresses))
    times, curves = schedule.times[rows] + periods * schedule.period, stresses[:, rivals][rows].astype(float)
    for side, sign in enumerate((-1, 1)):
        bounds = headroom(times, sign * curves, schedule.kinks[rows]).bounds[1:-1]
        extremes[side, rivals] = sign * bounds.max(axis=0)
    return extremes


def _between_places(extremes: np.ndarray, along: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """The fillets' extremes at many more places, by splines along the fillet and across the face."""
    grid = extremes.reshape(2, -1, len(along), len(heights))
    grid = grid[:, _rivals(extremes).reshape(grid.shape[1], -1).any(axis=1)]
    for axis, read in ((2, along), (3, heights)):
        distinct = np.diff(read, prepend=-np.inf) > 1e-3 * np.ptp(read)
        known, grid = read[distinct], np.compress(distinct, grid, axis)
        if len(known) > 1:
            wanted = np.interp(np.arange(_DENSER * (len(known) - 1) + 1) / _DENSER, np.arange(len(known)), known)
            # Across the face the places are uneven, where a cubic spline would swing.
            curve = CubicSpline(known, grid, axis) if axis == 2 else Akima1DInterpolator(known, grid, axis)
            grid = curve(wanted)
    return grid.reshape(2, -1)
