"""The held-ring formula against FE with the same contacts solved.

python benchmarks/held_ring.py          the table of docs/ring-formulas.md, on rings outside the fit
python benchmarks/held_ring.py --fit    `REACH` of analytic/rings/held_ring.py
"""

import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rings import realistic_loading
from scipy.optimize import least_squares

from analytic import Material
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.rings.holders import InternalSpline, Planets
from analytic.rings.held_ring import REACH, held_rim
from analytic.rings.ring_loading import RingLoading
from analytic.rings.wide_ring import Theory
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader

STEEL, DENSITY = Material(210000, 0.3), 1.5
FIT, HELD_OUT = range(60), range(2000, 2060)


class Design(NamedTuple):
    loading: RingLoading
    planet_stiffness: float
    spline_stiffness: float
    theory: Theory = "3d"


def design(seed: int) -> Design:
    """On beds of 8 to 40 N/mm/µm."""
    planet, spline = np.random.default_rng([seed, 1]).uniform(8, 40, 2).tolist()
    return Design(realistic_loading(seed), 1e3 * planet, 1e3 * spline)


def unequal(seed: int) -> Design:
    even = design(seed)
    shares = np.random.default_rng([seed, 2]).uniform(0.75, 1.25, even.loading.planets)
    return even._replace(loading=replace(even.loading, shares=tuple(shares.tolist())))


def helical(seed: int) -> Design:
    """A shaper-cut ring of the same proportions, with a helix of 8 to 25 degrees."""
    base, helix = design(seed), np.random.default_rng([seed, 3]).uniform(8, 25)
    spur = base.loading.gear
    outside = 2 * spur.seat_radius + spur.module * spur.teeth * (1 / np.cos(np.radians(helix)) - 1)
    form = {"pressure_angle": spur.pressure_angle, "profile_shift": spur.profile_shift, "helix_angle": helix}
    gear = CutGear(spur.teeth, spur.module, spur.face_width, outside, internal=True, **form)
    angle = np.degrees(np.arccos(gear.base_radius / (gear.tip_radius + gear.module)))
    return base._replace(loading=replace(base.loading, gear=gear, working_pressure_angle=float(angle)))


def by_fe(sample: Design) -> dict[str, float]:
    loading = sample.loading
    model = ring_model(loading, STEEL, sample.theory, DENSITY)
    spline = InternalSpline(loading.spline_span, sample.spline_stiffness)
    ring = HeldRing(model, Planets(sample.planet_stiffness), [spline], DENSITY)
    state = ring.solved()
    loads = ring.holding.bearers[0].loads(state.forces["spline"])
    rim = FieldReader(loading, ring.field(state)[0], model.stations, model.cut_forces).curves().quantities(loading)
    return rim | {"spline_load_factor": loads.max() / loads.mean(), "spline_teeth_in_contact": np.count_nonzero(loads)}


def by_formula(sample: Design, reach: float = REACH) -> dict[str, float]:
    beds = sample.planet_stiffness, sample.spline_stiffness
    return held_rim(sample.loading, STEEL, *beds, solve_contact, sample.theory, reach).quantities()


def fit(designs: list[Design]) -> float:
    peaks = np.array([by_fe(sample)["outer_hoop_peak"] for sample in designs])

    def misfits(reach: np.ndarray) -> np.ndarray:
        return np.array([by_formula(sample, reach[0])["outer_hoop_peak"] for sample in designs]) / peaks - 1

    return round(float(least_squares(misfits, [1.0], xtol=1e-3).x[0]), 2)


def report(title: str, designs: list[Design]) -> None:
    pairs = [(by_formula(sample), by_fe(sample)) for sample in designs]
    print(f"\n{len(designs)} {title}\n\n| Quantity | Within 10% | Median error | Worst |\n|---|--:|--:|--:|")
    for name in pairs[0][0]:
        errors = np.array([abs(formula[name] / fe[name] - 1) for formula, fe in pairs])
        print(f"| `{name}` | {np.mean(errors <= 0.1):.0%} | {np.median(errors):.1%} | {errors.max():.1%} |", flush=True)


if __name__ == "__main__":
    if "--fit" in sys.argv:
        print(fit([design(seed) for seed in FIT]))
    else:
        report("rings in 3D", [design(seed) for seed in HELD_OUT])
        report("rings in plane stress", [design(seed)._replace(theory="plane-stress") for seed in HELD_OUT])
        report("rings with unequal planet loads", [unequal(seed) for seed in HELD_OUT[:10]])
        report("helical rings", [helical(seed) for seed in HELD_OUT[:10]])
