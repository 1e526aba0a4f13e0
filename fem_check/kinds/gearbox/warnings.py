"""What a gearbox's run has to say of edges that bear, and of positions that cannot show its cycle."""

import math
from collections.abc import Iterator, Mapping

from analytic.parts.stages.period import Period
from fem_check.kinds.gearbox.solving import Comparison
from fem_check.kinds.gearbox.summary import Cycle
from fem_check.models.gearbox.model import MESHES
from fem_check.results.refinement import Spec

_EDGES = {
    "corner": ("a tip's sharp corner", "tip_rounding under [flanks] bounds it, and enough relief unloads it"),
    "kink": ("the kink where a linear tip relief begins", "profile_crowning relieves a flank without one"),
    "undercut": ("the edge that undercut leaves on a flank", "more profile_shift avoids the undercut"),
    "end": ("the edge of the planet's back face, on the wider ring", "enough crowning unloads it"),
}
"""For each edge without a finite pressure: what it is, and its remedy."""
_MISSES = {"load_factor": 0.003, "transmission_error_range": 0.05, "_root_stress": 0.01, "_hertz_pressure": 0.01}
"""By the end of a quantity's name: the share of its peak that given positions may miss without a warning."""


def edge_warnings(cycle: Cycle) -> Iterator[str]:
    for edge, (what, remedy) in _EDGES.items():
        if meshes := [f"the {mesh}" for mesh in MESHES if (mesh, edge) in cycle.rolled.edges]:
            yield (
                f"At {' and '.join(meshes)}, load bears on {what}. The elastic pressure there is unbounded, so the "
                f"flank pressure is only a lower limit and has no error bar; {remedy}."
            )
    for mesh in MESHES:
        if (mesh, "fillet") in cycle.rolled.edges:
            yield (
                f"At the {mesh}'s mesh, a tip bears in its mate's root fillet. That contact is solved, but it cuts "
                "into the fillet; shorten that gear's tip_diameter."
            )


def position_warnings(
    positions: int | None, period: Period, found: Comparison | None, specs: Mapping[str, Spec]
) -> Iterator[str]:
    """About `model.positions`, if the case gives it. `found` is None if they were all one state, and were not used."""
    if positions is None:
        return
    key, advice = f"model.positions = {positions}", "Leave that key out, and the run chooses its positions."
    if found is None:
        yield (
            f"{key} aliases: the planets mesh in sequence, so all those positions are one state with the planets "
            "renumbered. The run has chosen its own positions instead; leave that key out."
        )
        return
    if (repeats := math.gcd(positions, period.phases)) > 1:
        yield (
            f"{key} aliases: the planets mesh in sequence, so the positions hold only {positions // repeats} "
            f"different phase{'s' * (positions > repeats)} of the stage. {advice}"
        )
    misses = []
    for name, spec in specs.items():
        allowed = next((share for ending, share in _MISSES.items() if name.endswith(ending)), None)
        if allowed and found.searched[name] - found.given[name] > allowed * abs(found.searched[name]):
            misses.append(
                f"{name} {found.searched[name]:.4g} {spec.unit}".strip() + f" in place of {found.given[name]:.4g}"
            )
    if misses:
        yield f"{key} misses peaks. On the coarsest mesh, a search between them finds {'; '.join(misses)}. {advice}"
