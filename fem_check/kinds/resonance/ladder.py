"""From each formula to FE, one ingredient at a time. That shows where a miss comes from."""

from collections.abc import Mapping
from itertools import pairwise

from fem_check.kinds.resonance.ring import Ring
from fem_check.results.causes import NOT_ISOLATED, named_causes

_INHERITED = ("natural_frequency", "pulsation_depth", "first_speed", "first_width", "second_speed")
_KNOWN_CAUSES = {
    "article:rim_stiffness": "It is the stiffness of the oval mode, not that at a mesh.",
    "article:ring_inertia": "It leaves out the teeth.",
}


def rungs(formula: Ring, fe: Ring) -> dict[str, Ring]:
    """The rings from the formula's to FE's, each named after what it takes from FE beyond the one before."""
    teeth = formula._replace(teeth=fe.teeth)
    if formula.waves:
        return {"formula": formula, "the teeth's cycle": teeth, "the ring's modes": fe}
    rim = teeth._replace(rim_compliance=fe.rim_compliance)
    return {
        "formula": formula,
        "the teeth's cycle": teeth,
        "the rim's stiffness": rim,
        "the inertia": rim._replace(inertia=fe.inertia),
        "the mesh frequency": fe._replace(waves=None),
        "the ring's modes": fe,
    }


def reason(model: str, quantity: str, unit: str, ladder: Mapping[str, Mapping[str, float]]) -> str:
    """Why the model misses. `ladder` holds the quantities on each of its rungs."""
    if quantity not in _INHERITED:
        return _KNOWN_CAUSES.get(f"{model}:{quantity}", NOT_ISOLATED)
    steps = {name: ladder[name][quantity] - ladder[before][quantity] for before, name in pairwise(ladder)}
    if unit == "rpm":
        fe = ladder["the ring's modes"][quantity]
        steps, unit = {name: 100 * step / fe for name, step in steps.items()}, "% of FE"
    return named_causes(steps, sum(steps.values()), unit)
