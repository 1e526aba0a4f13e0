"""Simple bodies that stand in for a gear's mass, and the ratios at which a train of discs has the least inertia."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from analytic.dynamics import inertia as paper
from analytic.dynamics.inertia import OBJECTIVES, annulus
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.stages.train import Train
from fem_check.results.records import Cell, Panel, Plot, Table, curve

Bounds = tuple[float, float]


def _disc(gear: CutGear, density: float) -> tuple[float, float]:
    return annulus(2 * gear.reference_radius, 0, gear.face_width, density)


def _annulus(gear: CutGear, density: float) -> tuple[float, float]:
    return annulus(gear.tip_radius + gear.root_radius, gear.body_diameter, gear.face_width, density)


def bored_disc(gear: CutGear, density: float) -> tuple[float, float]:
    """The paper's disc with the gear's real bore or rim: an annulus from the pitch circle to the seat."""
    return annulus(2 * gear.reference_radius, gear.body_diameter, gear.face_width, density)


IDEALISATIONS = {
    "discs": ("Matusevich et al. 2022", _disc),
    "annuli": ("Annuli from the seat to the middle of the teeth", _annulus),
}
"""By model: its source, and a function from a gear and a density in t/mm³ to mass in t and inertia in t·mm²."""


def _layouts(train: Train, closing: Train, coefficient: float) -> dict[str, tuple[Callable[..., float], Bounds]]:
    """Each train's reduced inertia, as a function of an objective's name and the ratio, and the ratio's bounds."""
    single = partial(paper.single_objective, planets=train.planets)
    bounds = paper.LEAST_RATIO, paper.LARGEST_RATIO
    total = 1 - train.ratio * closing.ratio
    closed = partial(
        paper.closed_objective, total=total, planets=(train.planets, closing.planets), coefficient=coefficient
    )
    return {
        "Ring fixed": (partial(single, coefficient=coefficient), bounds),
        "Ring fixed, n_H = 0 as printed": (partial(single, coefficient=0), bounds),
        "Carrier fixed": (partial(single, coefficient=None), bounds),
        f"Closed, U = {total:.2f}": (closed, paper.closed_range(total)),
    }


def optima(train: Train, closing: Train, coefficient: float) -> tuple[Table, Plot]:
    """The best ratios and the inertia curves. `closing` is the second stage, `coefficient` the carrier's n_H."""
    rows: list[tuple[Cell, ...]] = []
    panels = []
    for name, (inertia, (least, largest)) in _layouts(train, closing, coefficient).items():
        ratios = np.linspace(least + 0.2, min(largest - 0.2, max(8, train.ratio)), 60)
        curves = []
        for objective in OBJECTIVES:
            cost = partial(inertia, objective)
            best = paper.optimum(cost, (least, largest))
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
