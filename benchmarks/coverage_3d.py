"""How often the error bars of real 3D parts cover their error, against far finer solutions: docs/uncertainty.md.

python benchmarks/coverage_3d.py FOLDER [--tuning] [FAMILY ...]    each part is kept in the folder, so a run can resume

With --tuning it takes the parts on which the rule of the error bars was chosen; without, others.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from designs import Case, stage
from rings import realistic_loading

from fem_check.results.refinement import Discretisation, Refinement, Step
from fem_check.workflows.loading import load
from fem_check.workflows.verify import run

COUNTED = ("spline_teeth_in_contact",)
"""Whole numbers, for which a ratio of errors means nothing."""


@dataclass
class FarFiner(Refinement):
    """One mesh: cells 1.5 times smaller than a run's and one order higher, with contact patches half as large."""

    cells: float = 1.5
    patches: float = 4.5

    def plan(self, from_order: int | None = None, *, refining: bool = False) -> list[Step]:
        return [Step(0, self.patches, Discretisation(self.cells, from_order + 3) if from_order else None)]

    def foresee(self, sizes: Any) -> None:
        pass


LESS_FAR = {family: {"cells": 1.0, "patches": 3.375} for family in ("gearbox", "helical-gearbox")}
"""Five bodies of the usual fineness would not fit into memory."""


def gearbox(seed: int, *, helical: bool = False) -> Case:
    """Three planets on fitted pins, so that the far finer solution fits. An odd seed has tip relief, and no errors."""
    drawn = (stage(100 * seed + attempt, helical=helical) for attempt in range(100))
    case = next(case for case in drawn if case["planet"]["count"] == 3) | {"kind": "gearbox"}
    case["pins"] = case["pins"] | {"fitted": True, "bore_diameter": 0}
    relief = {"tip_relief": 0.004 * case["gears"]["module"]}
    return case | {"flanks": dict.fromkeys(("sun", "planet", "ring"), relief), "errors": {}} if seed % 2 else case


def splined(seed: int) -> Case:
    """A ring on a spline, with round fillets and loads on a part of the face."""
    loads = realistic_loading(7000 + seed)
    gear = loads.gear
    ring = {name: float(getattr(gear, name)) for name in ("module", "pressure_angle", "face_width", "fillet_radius")}
    ring |= {"teeth": gear.teeth, "profile_shift": gear.profile_shift, "outer_diameter": 2 * gear.seat_radius}
    planets = {
        "count": loads.planets,
        "working_pressure_angle": loads.working_pressure_angle,
        "span": loads.planet_span,
    }
    return {
        "kind": "ring-gear",
        "material": {"youngs_modulus": 210000, "poissons_ratio": 0.3},
        "ring": ring,
        "planets": planets | {"tangential_force": loads.tangential_force},
        "spline": {"span": loads.spline_span},
    }


FAMILIES: dict[str, tuple[Callable[[int], Case], str | None, int]] = {
    "splined": (splined, None, 5),
    "shaper-cut": (lambda seed: stage(seed), "ring-gear", 3),
    "helical": (lambda seed: stage(seed, helical=True), "ring-gear", 2),
    "contact": (lambda seed: splined(50 + seed) | {"contact": {}}, None, 4),
    "carrier": (lambda seed: stage(seed), "carrier", 5),
    "gearbox": (gearbox, None, 2),
    "helical-gearbox": (lambda seed: gearbox(seed, helical=True), None, 2),
    "flat-gearbox": (lambda seed: stage(seed) | {"kind": "gearbox", "model": {"dimensions": 2}}, None, 5),
}
"""The design, the part of it that is taken, and how many."""


def solve(path: Path) -> None:
    family, seed = path.stem.split("_")
    design, as_kind, _ = FAMILIES[family]

    def quantities(refinement: Refinement) -> dict[str, Any]:
        return run(load(design(int(seed)), as_kind=as_kind), refinement, None)[0].to_dict()["quantities"]

    found = quantities(Refinement(brief=True))
    with (
        patch("fem_check.fe.contact.condensed_body._SLACK", 1.0),
        patch("fem_check.fe.swept.basis_search.STALLED", 0.85),
        # The density refines a gearbox's positions, tolerances, strips and read-out places. These are the rest.
        patch.multiple("fem_check.models.gear.tooth_contact", REACH=10.0, SETTLED=2e-5),
        patch("fem_check.kinds.gearbox.solving.FEW_POSITIONS", 12),
    ):
        finer = quantities(FarFiner(brief=True, max_unknowns=10**9, **LESS_FAR.get(family, {})))
    specs = load(design(int(seed)), as_kind=as_kind).specs()
    more = {name: {"finer": finer[name]["value"], "smooth": specs[name].smooth} for name in found}
    path.write_text(json.dumps({name: quantity | more[name] for name, quantity in found.items()}))


def group_of(family: str, name: str) -> str | None:
    """One pin stands for a carrier's, since its others repeat that one's error."""
    if family == "carrier":
        return None if name[-1].isdigit() and not name.endswith("_1") else "Carriers"
    if family.endswith("gearbox"):
        return {"gearbox": "Spur gearboxes", "helical-gearbox": "Helical gearboxes"}.get(family, "Gearboxes in 2D")
    if family == "contact":
        return None if name in COUNTED or not name.startswith(("contact_", "face_", "spline_")) else "Rings in contact"
    return "Rings: roots and fillets" if name.startswith(("root", "fillet")) else "Rings: rim"


def unbounded(name: str, quantity: dict[str, Any]) -> bool:
    """A flank pressure on an edge has no true value, and claims no bar."""
    return name.endswith("flank_pressure") and quantity["uncertainty"] is None


def estimates(paths: list[Path]) -> Iterator[tuple[str, dict[str, Any]]]:
    for path in paths:
        for name, quantity in json.loads(path.read_text()).items():
            if (
                (group := group_of(path.stem.split("_")[0], name))
                and quantity["convergence"] != "settled"
                and not unbounded(name, quantity)
            ):
                yield group, quantity


def row(title: str, found: list[dict[str, Any]]) -> str:
    sizes, bars = (np.array([abs(estimate[key] or 0) for estimate in found]) for key in ("finer", "uncertainty"))
    errors = np.array([abs(estimate["value"] - estimate["finer"]) or math.ulp(estimate["finer"]) for estimate in found])
    cells = (
        f"{len(found)}",
        f"{np.mean(bars >= errors):.1%}",
        f"{np.median(bars / errors):.1f}×",
        f"{np.median(bars / sizes):.3%}",
        f"{np.median(errors / sizes):.3%}",
        f"{np.max(errors / sizes, where=bars < errors, initial=0):.2%}",
    )
    return f"| {title} | {' | '.join(cells)} |"


def trade_off(found: list[dict[str, Any]]) -> str:
    """What narrower bars would give, and how far the last change foretells the error."""
    errors = np.array([estimate["finer"] - estimate["value"] or math.ulp(estimate["finer"]) for estimate in found])
    ratios = np.array([estimate["uncertainty"] or 0 for estimate in found]) / np.abs(errors)
    onward = errors * np.array([estimate["values"][-1] - estimate["values"][-2] for estimate in found]) > 0
    smooth = np.array([estimate["smooth"] for estimate in found])
    return (
        f"Bars scaled to cover just 95% overstate {np.median(ratios) / np.quantile(ratios, 0.05):.1f} times. "
        f"Scaled to overstate 3 times, they cover {np.mean(3 * ratios >= np.median(ratios)):.1%}. The error has the "
        f"sign of the last change in {onward[smooth].mean():.0%} of {smooth.sum()} smooth quantities, and in "
        f"{onward[~smooth].mean():.0%} of the {(~smooth).sum()} others."
    )


if __name__ == "__main__":
    folder, firsts = Path(sys.argv[1]), [0, 100, 200] if "--tuning" in sys.argv else [300, 800, 900]
    folder.mkdir(exist_ok=True)
    paths = [
        folder / f"{name}_{first + index}.json"
        for first in firsts
        for name, (_, _, count) in FAMILIES.items()
        for index in range(count)
        if name in sys.argv or not FAMILIES.keys() & sys.argv
    ]
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        list(pool.map(solve, [path for path in paths if not path.exists()]))
    found = list(estimates(paths))
    print(
        "| Parts | Estimates | Covered | Median overstatement | Median bar | Median error | Worst error not covered |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for title in dict.fromkeys(group for group, _ in found):
        print(row(title, [estimate for group, estimate in found if group == title]))
    print(row("All", [estimate for _, estimate in found]))
    print(f"\n{trade_off([estimate for _, estimate in found])}")
