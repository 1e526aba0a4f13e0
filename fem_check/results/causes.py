"""The causes of a formula's miss, as far as the run's own experiments show them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.results.checks import judge
from fem_check.results.records import Quantity
from fem_check.results.study import Reference

NOT_ISOLATED = "Cause not isolated."
Steps = Mapping[str, float]
"""What each effect adds on the way from a formula to FE, by the effect's name."""


def steps_from(start: float, rungs: Mapping[str, float]) -> dict[str, float]:
    """The steps from `start` through `rungs`, which holds the value after each effect is added in turn."""
    before = [start, *rungs.values()]
    return {effect: value - lower for (effect, value), lower in zip(rungs.items(), before, strict=False)}


def named_causes(steps: Steps, gap: float, unit: str) -> str:
    """A sentence on the steps that explain the `gap`, FE less the formula, or `NOT_ISOLATED` if they do not.

    Every step over a third of the gap is named, and then smaller ones until less than a third is left.
    """
    slack, named = abs(gap) / 3, dict[str, float]()
    for effect in sorted(steps, key=lambda effect: -abs(steps[effect])):
        if abs(steps[effect]) >= slack or abs(gap - sum(named.values())) >= slack:
            named[effect] = steps[effect]
    if abs(gap - sum(named.values())) >= slack:
        return NOT_ISOLATED

    suffix = f" {unit.replace('*', '·')}" if unit not in ("", "%") else unit

    closing, widening = (
        ", with ".join(f"{effect} ({step:+.3g}{suffix})" for effect, step in named.items() if sense * step * gap > 0)
        for sense in (1, -1)
    )
    return f"Mainly {closing}" + (f"; offset by {widening}." if widening else ".")


def shown_cause(formula: float, corrected: Mapping[str, float], fe: float, unit: str) -> str:
    """The causes of a miss, from the formula's `corrected` value as each named assumption is lifted in turn."""
    return named_causes(steps_from(formula, corrected), fe - formula, unit)


def explained(
    references: Iterable[Reference], fe: Mapping[str, Quantity], tolerance: float, steps: Callable[[Reference], Steps]
) -> list[Reference]:
    """The references, each with the cause of its miss.

    `steps` is called for misses only, so it may solve further models. One that fails does not stop the run.
    """
    found, failed = [], set[str]()
    for reference in references:
        quantity, cause = fe[reference.quantity], NOT_ISOLATED
        _, verdict = judge(reference.value, quantity, reference.tolerance or tolerance, reference.scale)
        if verdict != "within" and reference.model not in failed:
            try:
                cause = named_causes(steps(reference), quantity.value - reference.value, quantity.unit)
            except (InputError, MeshingError, SolveError):
                failed.add(reference.model)
        found.append(replace(reference, if_missed=f"{cause} {reference.if_missed}".strip()))
    return found
