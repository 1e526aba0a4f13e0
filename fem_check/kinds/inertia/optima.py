"""The ratios at which a train has the least reduced inertia, by the disc model."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from analytic.dynamics import inertia as paper
from analytic.dynamics.inertia import OBJECTIVES
from analytic.parts.stages.train import Train
from fem_check.results.records import Cell, Panel, Plot, Table, curve


class _Layout(NamedTuple):
    """A train's reduced `inertia` as a function of an objective's name and the ratio, and the ratio's `bounds`."""

    inertia: Callable[..., float]
    bounds: tuple[float, float]


def _layouts(train: Train, closing: Train, coefficient: float) -> dict[str, _Layout]:
    single = partial(paper.single_objective, planets=train.planets)
    bounds = paper.LEAST_RATIO, paper.LARGEST_RATIO
    total = 1 - train.ratio * closing.ratio
    closed = partial(
        paper.closed_objective, total=total, planets=(train.planets, closing.planets), coefficient=coefficient
    )
    return {
        "Ring fixed": _Layout(partial(single, coefficient=coefficient), bounds),
        "Ring fixed, n_H = 0 as printed": _Layout(partial(single, coefficient=0), bounds),
        "Carrier fixed": _Layout(partial(single, coefficient=None), bounds),
        f"Closed, U = {total:.2f}": _Layout(closed, paper.closed_range(total)),
    }


def optima(train: Train, closing: Train, coefficient: float) -> tuple[Table, Plot]:
    """The best ratios and the inertia curves. `closing` is the second stage, `coefficient` the carrier's n_H."""
    rows: list[tuple[Cell, ...]] = []
    panels = []
    for name, layout in _layouts(train, closing, coefficient).items():
        least, largest = layout.bounds
        ratios = np.linspace(least + 0.2, min(largest - 0.2, max(8, train.ratio)), 60)
        curves = []
        for objective in OBJECTIVES:
            cost = partial(layout.inertia, objective)
            best = paper.optimum(cost, layout.bounds)
            at_limit = math.isclose(best, least, abs_tol=1e-3) or best > largest - 1e-3
            rows.append((name, objective, best, "at the limit" if at_limit else "", cost(train.ratio) / cost(best)))
            costs = np.array([cost(ratio) for ratio in ratios]) / cost(train.ratio)
            shown = costs < 3
            curves.append(curve(objective, ratios[shown], costs[shown]))
        curves.append(curve("this train", [train.ratio], [1], "fe-points"))
        panels.append(Panel("Ratio u", "Inertia over this train's", tuple(curves), name))
    columns = ("Train", "Sized by", "Best ratio", "", "This train over the best")
    searched = f"ratios from 2 to {paper.LARGEST_RATIO:g} are searched"
    note = f"By the disc model. This train has u = {train.ratio:.3f}; {searched}."
    table = Table("optima", "Ratios of least inertia", columns, ("", "", ".4f", "", ".3f"), tuple(rows), note)
    return table, Plot("objectives", "Reduced inertia against the ratio", tuple(panels), columns=2)
