"""Accuracy of the carrier models on random carriers, and the fit of the energy model's constants.

python benchmarks/carrier_model.py          the table of docs/carrier.md, on carriers outside the fit
python benchmarks/carrier_model.py --fit    the constants of analytic/carriers/carrier_energy.py
python benchmarks/carrier_model.py --range  the range of analytic/carriers/carrier_range.py
python benchmarks/carrier_model.py --mesh   100 further carriers meshed and checked
"""

import sys
from collections.abc import Iterable
from pprint import pprint

import numpy as np
from carriers import envelope, random_carrier
from scipy.optimize import least_squares

from analytic.carriers.carrier_energy import Compliance, Constants, compliance
from analytic.carriers.carrier_range import FITTED_RANGE
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.kinds.carrier.formulas import predictions
from fem_check.models.carrier import carrier_model, pin_motions
from meshes.generate.carrier import carrier_sector

STEEL = Material(210000, 0.3)
FIT, HELD_OUT, MESHED = range(100), range(1000, 1060), range(2000, 2100)
DENSITY = 1.5


def solved(seed: int) -> tuple[Carrier, Compliance]:
    carrier = random_carrier(seed)
    model = carrier_model(carrier, STEEL, carrier_sector(carrier, DENSITY), [1.0] * carrier.planets)
    motions = pin_motions(carrier, solve_cyclic(model.body, model.sector, model.forces, model.clamped)[0])
    return carrier, Compliance(motions["travel"].mean(), motions["shift"].mean())


def fit(samples: list[tuple[Carrier, Compliance]]) -> Constants:
    def misfits(values: np.ndarray) -> list[float]:
        found = []
        for carrier, fe in samples:
            model = compliance(carrier, STEEL, Constants(*values))
            found.append(np.log(model.travel / fe.travel))
            if not (carrier.back and carrier.back.driven):  # else the shift is a small difference
                found.append(np.log(model.shift / fe.shift))
        return found

    start = np.full(len(Constants._fields), 0.5)
    return Constants(*least_squares(misfits, start, bounds=(0, 10)).x.round(2).tolist())


def report(samples: Iterable[tuple[Carrier, Compliance]]) -> None:
    errors: dict[tuple[str, str], list[float]] = {}
    for carrier, fe in samples:
        ours = {"cheek_shift": fe.shift, "wind_up": 1e3 * fe.travel / carrier.centre_distance}
        for row in predictions(carrier, STEEL, 1.0):
            errors.setdefault((row.quantity, row.model), []).append(100 * abs(row.value / ours[row.quantity] - 1))
    print("| Quantity | Model | Carriers | Within 10% | Median error | Worst |\n|---|---|--:|--:|--:|--:|")
    for (quantity, model), found in sorted(errors.items(), key=lambda item: (item[0][0], np.median(item[1]))):
        share = np.mean(np.array(found) <= 10)
        print(
            f"| `{quantity}` | `{model}` | {len(found)} | {share:.0%} | {np.median(found):.1f}% | {max(found):.0f}% |"
        )


if __name__ == "__main__":
    if "--range" in sys.argv:
        pprint(envelope(map(random_carrier, FIT)), width=120)
    elif "--fit" in sys.argv:
        if envelope(map(random_carrier, FIT)) != FITTED_RANGE:
            sys.exit("FITTED_RANGE is not that of the fitting set; store what --range prints.")
        print(fit([solved(seed) for seed in FIT]))
    elif "--mesh" in sys.argv:
        for seed in MESHED:
            Body(carrier_sector(random_carrier(seed), (1, 1.5, 2.25)[seed % 3]).mesh, STEEL)  # refuses bad elements
        print(f"{len(MESHED)} carriers meshed with valid elements")
    else:
        report(map(solved, HELD_OUT))
