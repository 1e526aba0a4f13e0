"""The bias and scatter of every formula against FE, over the seeded designs of designs.py (docs/validation.md).

python benchmarks/scatter.py [--keep FOLDER] [--stages] [FAMILY ...]

Results in FOLDER are used again, so a run can be resumed. --stages prints how the random gearboxes converge, and
sets the kind `stage` against them.
"""

import argparse
import json
import math
import tempfile
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from designs import FAMILIES

from fem_check import InputError, verify
from fem_check.results.refinement import Elements

Run = dict[str, Any]
FEWEST = 5
"""Designs that a comparison needs to be listed."""
STAGE_NAMES = {"torsional_stiffness": "torsional_stiffness", "load_factor": "phased_load_factor"}
"""A gearbox's quantities, and the stage's that stand for them."""


def runs(name: str, folder: Path, elements: Elements = "quadratic") -> list[Run]:
    """Each design's result, solved or read from the folder. One that the kind refuses has only its `refusal`."""
    family, found = FAMILIES[name], []
    for seed in range(family.count):
        path = folder / f"{name.replace(':', '-')}-{elements}-{seed}.json"
        if not path.exists():
            try:
                result = verify(family.design(seed), as_kind=family.as_kind, quality=family.quality, elements=elements)
                run: Run = {
                    "quantities": {key: asdict(quantity) for key, quantity in result.quantities.items()},
                    "checks": [asdict(check) for check in result.checks],
                }
            except InputError as error:
                run = {"refusal": str(error)}
            path.write_text(json.dumps(run))
        found.append(json.loads(path.read_text()))
    return found


def summary(errors: list[float]) -> str:
    percent = 100 * np.array(errors)
    mean, least, largest = (
        f"{round(x):+d}".replace("-", "−").replace("+0", "0") for x in (percent.mean(), percent.min(), percent.max())
    )
    return f"{mean} ± {percent.std(ddof=1):.0f} ({least} to {largest})" if len(percent) > 1 else mean


def worst(errors: list[float]) -> float:
    return max(map(abs, errors))


def advice(by_model: dict[str, list[float]]) -> str:
    """The formula whose worst error is least, with that error rounded up as its margin."""
    best = min(by_model, key=lambda model: worst(by_model[model]))
    margin = worst(by_model[best])
    return f"`{best}` ± {math.ceil(100 * margin)}" if margin < 0.3 else "FE"


def family_table(name: str, found: list[Run]) -> str:
    errors: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    solved = [run for run in found if "checks" in run]
    for run in solved:
        for check in run["checks"]:
            if check["discrepancy"] is not None:
                errors[check["quantity"]][check["model"]].append(check["discrepancy"])
    rows = {key: {m: values for m, values in by.items() if len(values) >= FEWEST} for key, by in errors.items()}
    models = list(dict.fromkeys(model for by_model in rows.values() for model in by_model))
    refused = f"; it refused {len(found) - len(solved)} more" * (len(solved) < len(found))
    lines = [f"### {name}", "", f"{len(solved)} designs at `--quality {FAMILIES[name].quality}`{refused}.", ""]
    lines += [f"| Quantity | Use | {' | '.join(f'`{m}`' for m in models)} |", "|---|---" + "|--:" * len(models) + "|"]
    for key, by_model in rows.items():
        if by_model:
            cells = (summary(by_model[model]) if model in by_model else "" for model in models)
            lines.append(f"| `{key}` | {advice(by_model)} | {' | '.join(cells)} |")
    return "\n".join([*lines, ""])


def stages(gearboxes: list[Run], quick: list[Run]) -> str:
    lines = [f"| {len(gearboxes)} gearboxes | Median error bar | Largest | Error of `stage`, % |", "|---|--:|--:|--:|"]
    ends = ("load_factor", "stiffness", "error_range", "hertz_pressure", "root_stress")
    for key in (key for key in gearboxes[0]["quantities"] if key.endswith(ends)):
        found = [run["quantities"][key] for run in gearboxes]
        bars, against = [quantity["uncertainty"] / abs(quantity["value"]) for quantity in found], ""
        if key in STAGE_NAMES:
            values = [run["quantities"][STAGE_NAMES[key]]["value"] for run in quick]
            against = summary([value / quantity["value"] - 1 for value, quantity in zip(values, found, strict=True)])
        lines.append(f"| `{key}` | {np.median(bars):.1%} | {max(bars):.1%} | {against} |")
    return "\n".join(lines)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--stages", action="store_true")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (kept := asked.keep or Path(scratch)).mkdir(exist_ok=True)
        if asked.stages:
            print(stages(runs("gearbox", kept, "high-order"), runs("stage", kept, "high-order")))
        for chosen in () if asked.stages else asked.families:
            print(family_table(chosen, runs(chosen, kept)), flush=True)
