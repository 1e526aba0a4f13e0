"""Plane spur stages against `stage_2d.py`, which resolves the contact by code of its own: docs/gearbox.md.

python benchmarks/second_opinion/compare.py FOLDER    the other program's answers are kept there, so a run can resume

That program is solved at even steps through the cycle, and in the positions at which fem-check has its peaks.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import stage_2d

from analytic.parts.stages.gearbox import Gearbox
from fem_check import InputError, verify
from fem_check.kinds.gearbox import plots
from fem_check.workflows.loading import load

STAGES, STEPS = 20, 16
LIMITS = {
    "transmission_error_range": 0.05,
    "sun_root_stress": 0.02,
    "planet_root_stress": 0.02,
    "ring_root_stress": 0.02,
    "load_factor": 0.005,
}


def stage(seed: int) -> dict[str, Any]:
    """Every other stage has tip relief, short or long, and every other two have pin errors."""
    rng = np.random.default_rng(seed)
    while True:
        count, sun, planet = int(rng.integers(3, 6)), int(rng.integers(18, 32)), int(rng.integers(17, 28))
        module, shift = float(rng.choice([1.5, 2, 3, 5])), round(rng.uniform(0, 0.3), 2)
        stress = rng.uniform(30, 70)  # the tangential force over module and face width
        deflection = 16 * stress * module / 230000
        case: dict[str, Any] = {
            "kind": "gearbox",
            "formula_misses": "report",
            "material": {"youngs_modulus": 210000, "poissons_ratio": 0.3},
            "gears": {"module": module, "face_width": 10 * module, "pressure_angle": float(rng.choice([20, 22.5]))},
            "sun": {"teeth": sun, "profile_shift": -shift / 2},
            "planet": {"teeth": planet, "count": count, "profile_shift": shift / 2},
            "ring": {"teeth": sun + 2 * planet, "profile_shift": -shift / 2},
            "load": {"tangential_force": 10 * stress * module**2},
            "support": {"sun": str(rng.choice(["fixed", "floating"]))},
            "pins": {"clearance": float(rng.choice([0, 0.003 * module]))},
            "model": {"dimensions": 2},
        }
        if seed % 2:
            relief = {"tip_relief": deflection * rng.uniform(0.6, 1.4), "relief_length": module * rng.uniform(0.6, 1.6)}
            case["flanks"] = dict.fromkeys(("sun", "planet", "ring"), relief)
        if seed // 2 % 2:
            case["errors"] = {way: rng.normal(0, deflection / 4, count).tolist() for way in ("tangential", "radial")}
        try:
            gears = load(case).box.train.gears
        except InputError:
            continue  # the planets do not assemble, or collide
        if not any(gear.undercut for gear in gears.values()):  # which the other program cannot cut
            return case


def with_every_dimension(case: dict[str, Any], box: Gearbox) -> dict[str, Any]:
    """The case as the other program reads it."""
    full = case | {"load": {"torque": box.torque}, "support": {"sun": box.sun_support, "ring": "fixed"}}
    full["gears"] = case["gears"] | {"centre_distance": box.train.centre_distance}
    for name, gear in box.train.gears.items():
        sizes = {"tip_diameter": 2 * gear.tip_radius, "root_diameter": 2 * gear.root_radius}
        full[name] = case[name] | sizes | {"cutter_tip_radius": gear.rounding}
        full[name] |= {"outer_diameter" if gear.internal else "bore_diameter": gear.body_diameter}
    full["ring"]["cutter_teeth"] = box.ring.cutter.teeth
    return full


def compare(path: Path) -> dict[str, tuple[float, float]]:
    """By quantity: fem-check's value, and the other program's."""
    case = stage(int(path.stem))
    with patch.object(plots, "over_the_cycle", wraps=plots.over_the_cycle) as plotted:
        quantities = verify(case).quantities
    if not path.exists():
        rolled = plotted.call_args.args[0].rolled
        times = {step / STEPS / rolled.period.beats for step in range(STEPS)}
        times |= {float(peak.time) for name, peak in rolled.peaks.items() if name in LIMITS}
        times |= {float(rolled.phases[index]) for index in (rolled.ripple.argmin(), rolled.ripple.argmax())}
        other = stage_2d.Stage(with_every_dimension(case, rolled.period.box), refine=1)
        path.write_text(json.dumps(stage_2d.summary(other, [other.solve(time) for time in sorted(times)])))
    return {name: (quantities[name].value, json.loads(path.read_text())[name]) for name in LIMITS}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        stages = list(pool.map(compare, [folder / f"{seed}.json" for seed in range(STAGES)]))
    print(
        f"| {STAGES} stages | Mean difference | Least | Largest | Limit | Stages within it |\n|---|--:|--:|--:|--:|--:|"
    )
    for name, limit in LIMITS.items():
        off = np.array([ours / theirs - 1 for ours, theirs in (found[name] for found in stages)])
        cells = (
            f"{off.mean():+.2%}",
            f"{off.min():+.2%}",
            f"{off.max():+.2%}",
            f"{limit:.1%}",
            f"{sum(abs(off) <= limit)}",
        )
        print(f"| `{name}` | {' | '.join(cells)} |")
