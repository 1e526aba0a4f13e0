"""Ladders: from a formula to FE, one effect at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from fem_check.results.records import Cell, Curve, Panel, Plot, Table
from fem_check.results.refinement import Spec

TITLE = "The ladder: what each effect moves"


@dataclass(frozen=True)
class Rung:
    """One model of a ladder, and its values. `effect` is what it has that the model below it lacks."""

    name: str
    effect: str
    values: Mapping[str, float]
    uncertainties: Mapping[str, float | None] = field(default_factory=dict)


def steps(rungs: Sequence[Rung], quantity: str) -> dict[str, float]:
    """What each rung but the first adds, by its effect."""
    return {upper.effect: upper.values[quantity] - lower.values[quantity] for lower, upper in pairwise(rungs)}


def table(rungs: Sequence[Rung], specs: Mapping[str, Spec], note: str = "") -> Table:
    """A row for each rung: what it adds to each quantity of `specs`, and what that then is."""
    rows: list[tuple[Cell, ...]] = []
    for lower, rung in zip([None, *rungs], rungs, strict=False):
        row: list[Cell] = [rung.name, rung.effect]
        for name in specs:
            row += [rung.values[name] - lower.values[name] if lower else None, rung.values[name]]
        rows.append(tuple(row))
    headings = [text for spec in specs.values() for text in (f"Step, {spec.unit}", f"{spec.label}, {spec.unit}")]
    formats = ("", "", *["+.3g", ".4g"] * len(specs))
    return Table("ladder", TITLE, ("Rung", "Adds", *headings), formats, tuple(rows), note)


def plot(rungs: Sequence[Rung], specs: Mapping[str, Spec]) -> Plot:
    panels = []
    for name, spec in specs.items():
        values = tuple(rung.values[name] for rung in rungs)
        errors = tuple(rung.uncertainties.get(name) or 0.0 for rung in rungs)
        curve = Curve("", tuple(range(len(rungs))), values, "steps", errors=errors)
        panels.append(Panel("", spec.unit, (curve,), spec.label, tuple(rung.name for rung in rungs)))
    title = "From the formula to FE, one effect at a time"
    return Plot("ladder", title, tuple(panels), columns=2 if len(rungs) < 7 else 1)
