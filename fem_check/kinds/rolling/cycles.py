"""The figures of a stress cycle, which are read alike under assumed and solved loads."""

from collections.abc import Mapping

import numpy as np

from analytic.strength import StressCycle
from fem_check.kinds.rolling.case import RollingCase
from fem_check.results.refinement import Spec

Histories = dict[str, np.ndarray]
"""By place: the stress at one point as the planets pass."""
_FIGURES = {"range": "MPa", "mean": "MPa", "ratio": ""}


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
    cycles = {place: StressCycle(float(stress.min()), float(stress.max())) for place, stress in histories.items()}
    values = {f"{place}_{figure}": getattr(cycle, figure) for place, cycle in cycles.items() for figure in _FIGURES}
    extremes = zip(stresses["fillet"].min(axis=0).tolist(), stresses["fillet"].max(axis=0).tolist(), strict=True)
    fillets = [StressCycle(*pair) for pair in extremes]
    if case.material.yield_strength:
        values["static_safety_factor"] = case.material.yield_strength / max(cycle.peak for cycle in fillets)
    if case.rolling.fatigue_strength and case.rolling.tensile_strength:
        strengths = case.rolling.fatigue_strength, case.rolling.tensile_strength
        values["fatigue_safety_factor"] = min(cycle.fatigue_factor(*strengths) for cycle in fillets)
    return values, histories
