"""A draft run, read as plain numbers."""

import re
from types import SimpleNamespace

from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load
from fem_check.workflows.verify import run

MATERIAL = {"youngs_modulus": 190000, "poissons_ratio": 0.27, "density": 7.5e-9}
E, NU, DENSITY = MATERIAL.values()
G = E / (2 * (1 + NU))
PAIR = {
    "material": MATERIAL,
    "gears": {"module": 3, "face_width": 24},
    "pinion": {"teeth": 19, "bore_diameter": 24},
    "wheel": {"teeth": 26, "bore_diameter": 36},
    "load": {"tangential_force": 12000},
}


def drafted(case, brief=False, tolerance=None):
    study = load(case)
    result, _ = run(study, Refinement("draft", brief=brief), tolerance)
    return SimpleNamespace(
        study=study,
        result=result,
        fe={name: quantity.value for name, quantity in result.quantities.items()},
        formula={check.id: check.reference for check in result.checks},
        miss={check.id: check.discrepancy for check in result.checks},
        note={check.id: check.note for check in result.checks},
        rows={table.id: table.rows for table in result.tables},
    )


def told(note):
    """The size of the main cause that a note names."""
    size = re.search(r"\(([+-][\d.]+(?:e[+-]\d+)?)", note)
    assert size, note
    return float(size[1])


def main_step(*steps):
    """The largest toward FE."""
    return max(steps, key=lambda step: step * sum(steps))
