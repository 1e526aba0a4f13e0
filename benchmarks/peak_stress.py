"""The corrected formula for the peak rim stress against 3D FE.

python benchmarks/peak_stress.py          the table of docs/atlas.md, on rings outside the fit
python benchmarks/peak_stress.py --fit    the constants of analytic/peak_stress.py
"""

import sys

import numpy as np
from rings import realistic_loading
from scipy.optimize import least_squares

from analytic import Material
from analytic.rings.peak_stress import Constants, peak_stress
from analytic.rings.ring_loading import RingLoading
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.kinds.ring_gear.formulas import formulas
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader

STEEL = Material(210000, 0.3)
FIT, HELD_OUT = range(150), range(1000, 1060)
Sample = tuple[RingLoading, float, float]
"""With FE's largest width mean, and its peak anywhere."""


def solved(seed: int) -> Sample:
    loading = realistic_loading(seed)
    model = ring_model(loading, STEEL, "3d", 1.25)
    curves = FieldReader(loading, solve_cyclic(model.body, model.sector, model.forces)[0], model.stations).curves()
    return loading, curves.outer.values.max(), curves.peak


def fit(samples: list[Sample]) -> Constants:
    def misfits(values: np.ndarray) -> np.ndarray:
        found = [np.divide(peak_stress(loading, STEEL, Constants(*values)), fe) for loading, *fe in samples]
        return np.ravel(found) - 1

    return Constants(*least_squares(misfits, np.full(len(Constants._fields), 0.5)).x.round(3).tolist())


def report(samples: list[Sample]) -> None:
    errors: dict[str, list[float]] = {}
    for loading, _, peak in samples:
        values = {formula.model: formula.curves.peak for formula in formulas(loading, STEEL, out_of_plane=True)}
        for model, value in (values | {"corrected": peak_stress(loading, STEEL)[1]}).items():
            errors.setdefault(model, []).append(abs(value / peak - 1))
    print("| Model | Within 5% | Within 10% | Median error | Worst |\n|---|--:|--:|--:|--:|")
    for model, found in errors.items():
        shares = " | ".join(f"{np.mean(np.array(found) <= limit):.0%}" for limit in (0.05, 0.10))
        print(f"| `{model}` | {shares} | {np.median(found):.1%} | {max(found):.0%} |")


if __name__ == "__main__":
    if "--fit" in sys.argv:
        print(fit([solved(seed) for seed in FIT]))
    else:
        report([solved(seed) for seed in HELD_OUT])
