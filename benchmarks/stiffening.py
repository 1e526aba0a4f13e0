"""The fit of the tooth stiffening allowance, and its errors on gears outside the fit (docs/pinched-ring.md)."""

import numpy as np
from rings import random_loading
from scipy.optimize import least_squares

from analytic import InternalGear, Material, PlainRing, ThinRing, equivalent_ring
from analytic.rings.stiffening import fitted_allowance
from analytic.rings.thick_ring import ThickRing
from fem_check.fe.cyclic.statics import solve_cyclic
from fem_check.kinds.pinched_ring.study import pinched, ring_ovalisation
from fem_check.models.ring.pinched import ovalisation, pinched_model

STEEL = Material(210000, 0.3)


def solved(seed: int) -> tuple[InternalGear, float]:
    gear = random_loading(np.random.default_rng(seed)).gear
    return gear, ovalisation(solve_cyclic(*pinched_model(gear, STEEL, "plane-stress", 1, 2.25))[0], gear.rim)


def error(theory: type[ThinRing], ring: PlainRing, fe: float) -> float:
    return ring_ovalisation(pinched(theory, ring, STEEL, 1)) / fe - 1


if __name__ == "__main__":
    samples, held_out = [solved(seed) for seed in range(60)], [solved(seed) for seed in range(1000, 1060)]
    fit = least_squares(
        lambda k: [error(ThickRing, equivalent_ring(gear, fitted_allowance(gear, k)), fe) for gear, fe in samples],
        [0.3, 1, 0],
    )
    print("Fitted constants:", fit.x.round(3))
    models = {
        "thin-ring": [error(ThinRing, gear.rim, fe) for gear, fe in held_out],
        "stiffened-ring": [error(ThinRing, equivalent_ring(gear), fe) for gear, fe in held_out],
        "fitted-ring": [error(ThickRing, equivalent_ring(gear, fitted_allowance(gear)), fe) for gear, fe in held_out],
    }
    for name, errors in models.items():
        print(f"| `{name}` | {np.median(np.abs(errors)):.1%} | {np.abs(errors).max():.1%} |")
