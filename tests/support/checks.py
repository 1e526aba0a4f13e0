"""The checks and quantities of a run, read by name."""

import re

import numpy as np

from fem_check import verify

BRONZE_TABLE = {"youngs_modulus": 113000, "poissons_ratio": 0.34}


def misses(case):
    return {check.id: check.discrepancy for check in verify(case, quality="draft").checks}


def checks_by_id(case):
    return {check.id: check for check in verify(case, quality="draft").checks}


def effects(reason):
    return set(re.split(r"^Mainly |, with |; offset by |\.$", re.sub(r" \([-+][^)]*\)", "", reason))) - {""}


def overlap(case, **options):
    """Each quantity of the two discretisations, whose error bars must meet."""
    raised, refined = (verify(case, elements=sort, **options).quantities for sort in ("high-order", "quadratic"))
    for name, quantity in raised.items():
        assert abs(quantity.value - refined[name].value) <= quantity.uncertainty + refined[name].uncertainty, name
    return np.median([quantity.uncertainty / refined[name].uncertainty for name, quantity in raised.items()])


def gaps(kind, quality="draft", **sections):
    result = verify({"kind": kind, "material": BRONZE_TABLE, **sections}, quality=quality)
    return {check.id: abs(check.discrepancy) for check in result.checks}


def worst(found, model, *skipped):
    return max(gap for name, gap in found.items() if name.startswith(model) and not name.endswith(skipped))


def values(result):
    return {name: quantity.value for name, quantity in result.quantities.items()}
