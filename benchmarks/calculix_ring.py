"""The ring on an elastic hub in plane stress: our contact against CalculiX's own, on the exported deck.

python benchmarks/calculix_ring.py [DENSITY] [RING ...]

DENSITY is the deck's. It needs `ccx`, and fails if stress, lobe or any flank's load differs by over 3%.
"""

import sys
import tempfile
import tomllib
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np
from run_calculix import solve_in_calculix

from fem_check.case.tables.ring_gear import RingGearCase
from fem_check.fe.core.field import CyclicField, Field
from fem_check.kinds.ring_gear.deck import contact_export
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader

LIMIT = 0.03
PENALTIES = (1, 5)
"""Over the exported deck's."""
FINE = 3.375
"""Our own density, the finest of the quality `fine`."""
RABA = tomllib.loads((files("fem_check") / "kinds/ring_gear/cases/raba.toml").read_text("utf-8"))
RINGS = {
    "raba": {key: RABA[key] for key in ("material", "ring", "planets", "spline")} | {"contact": {"hub": {}}},
    "tight": {
        "material": {"youngs_modulus": 206000, "poissons_ratio": 0.28},
        "ring": {"teeth": 46, "module": 2.5, "outer_diameter": 133, "face_width": 30},
        "planets": {"count": 4, "tangential_force": 5000, "shares": [1.15, 1, 0.9, 0.95]},
        "contact": {"hub": {"bore_diameter": 80}, "backlash": 0.004},
    },
}


def figures(case: RingGearCase, field: Field | CyclicField, loads: np.ndarray) -> dict[str, float]:
    """`loads` are (drive and coast, tooth), in N."""
    loading = case.loading().parts
    rim = FieldReader(loading, field, None).curves().quantities(loading)
    return {
        "Peak outer hoop stress, MPa": rim["outer_hoop_peak"],
        "Lobe amplitude, µm": 1000 * rim["radial_lobe_amplitude"],
        "Largest load on a drive flank, N": loads[0].max(),
    }


def ours(case: RingGearCase, density: float) -> tuple[CyclicField, np.ndarray]:
    loading = case.loading().parts
    contact = case.contact_of(loading).parts
    model = ring_model(loading, case.material.part(), "plane-stress", density)
    held = HeldRing(model, contact.planets, contact.holders, density)
    state, (spline,) = held.solved(), held.holding.bearers
    sides = sorted(set(spline.drive), reverse=True)
    loads = [np.bincount(spline.bearer, state.forces["spline"] * (spline.drive == side)) for side in sides]
    return held.field(state)[0], np.array(loads)


def theirs(case: RingGearCase, density: float, stiffer: float) -> tuple[Field, np.ndarray]:
    model = contact_export(case, density)
    assert model.penalty
    with tempfile.TemporaryDirectory() as folder:
        results = solve_in_calculix(replace(model, penalty=stiffer * model.penalty), Path(folder) / "ring")
    loads = np.linalg.norm(np.array(list(results.forces.values()))[:, :2], axis=1)
    return results.fields["ring"], loads.reshape(-1, case.ring.teeth)


def compare(name: str, density: float) -> float:
    """Prints a table, and returns the largest difference in it."""
    head = {"schema": 1, "kind": "ring-gear", "name": name, "model": {"theory": "plane-stress"}}
    case = RingGearCase.parse(head | RINGS[name])
    condensed, others = ours(case, FINE), [theirs(case, density, penalty) for penalty in PENALTIES]
    columns, differences = [figures(case, *other) for other in others], []
    print(f"\n| {name}, density {density:g} | fem-check | CalculiX | with five times the penalty |\n|---|---|---|---|")
    for label, value in figures(case, *condensed).items():
        differences += [column[label] / value - 1 for column in columns]
        cells = [f"{column[label]:.5g} ({column[label] / value - 1:+.2%})" for column in columns]
        print(f"| {label} | {value:.5g} | {' | '.join(cells)} |")
    misses = [np.abs(loads - condensed[1]).max() / condensed[1].max() for _, loads in others]
    print(f"| Worst flank's difference, over the largest load | | {' | '.join(f'{miss:.2%}' for miss in misses)} |")
    coast = [f"{loads[1:].sum():.0f}" for _, loads in (condensed, *others)]
    print(f"| Load on all coast flanks, N | {' | '.join(coast)} |")
    touching = [" + ".join(map(str, (loads > 1e-3 * loads.max()).sum(axis=1))) for _, loads in (condensed, *others)]
    print(f"| Flanks in contact, drive + coast | {' | '.join(touching)} |", flush=True)
    return float(np.abs([*differences, *misses]).max())


if __name__ == "__main__":
    chosen_density = float(sys.argv[1]) if sys.argv[1:] else 1.0
    sys.exit(max(compare(name, chosen_density) for name in sys.argv[2:] or RINGS) > LIMIT)
