"""Warnings for input that can be solved, but is more likely a slip of unit. They serve every kind."""

import math
from collections.abc import Iterator

import numpy as np

from fem_check.case.keys import Leaf, leaves
from fem_check.case.schema import Case
from fem_check.fe.core.field import CyclicField, Field, Samples
from fem_check.fe.swept.field import SweptField
from fem_check.results.study import Findings

SMALLEST_PART, LARGEST_PART = 3.0, 30_000.0
"""The usual range of a part's size, in mm."""
LARGE_MOTION = 0.05
"""The displacement, over the part's size, beyond which the linear answer does not hold."""
LEAST_STRAIN, LARGEST_STRAIN = 1e-5, 0.05
"""The usual range of the largest strain: from 2 MPa to 10 GPa in steel."""
_MILLIMETRES = {"mm": 1.0, "µm": 1e-3}


def of_input(case: Case, tolerance: float) -> list[str]:
    values = [leaf for leaf in leaves(case) if not leaf.key.startswith(("published", "expect"))]
    return [*_material(values), *_lengths(values), *_angles(values), *_tolerances(values, tolerance)]


def of_answer(case: Case, findings: Findings, nominal_stress: float | None = None) -> list[str]:
    """Warnings of an answer beyond linear elasticity, or of a load too small to be worth solving for."""
    values = list(leaves(case))
    modulus = next((leaf.value for leaf in values if leaf.key == "material.youngs_modulus"), None)
    if modulus is None:
        return []
    quantities = findings.quantities.values()
    motions = [abs(q.value) * _MILLIMETRES[q.unit] for q in quantities if q.unit in _MILLIMETRES]
    stresses = [abs(q.value) for q in quantities if q.unit == "MPa"] + [nominal_stress or 0]
    size, warnings = _size(values), []
    if not any(q.unit == "Hz" for q in quantities):  # mode shapes have no size of their own
        for solved in findings.fields.values():
            field = solved.corner_samples() if isinstance(solved, SweptField) else solved
            stresses.append(float(np.abs(getattr(field, "stress", 0)).max()))
            if isinstance(field, Field | CyclicField | Samples):
                motions.append(float(np.abs(field.displacement).max()))
            if isinstance(solved, Field | CyclicField):
                size = max(size, (solved.mesh if isinstance(solved, Field) else solved.sector.mesh).size)
    if not _size(values) and 0 < size < SMALLEST_PART:
        warnings.append(f"The mesh is {size:.3g} mm across. Lengths are mm: was it made in metres?")
    motion, stress = max(motions, default=0), max(stresses)
    slips = "Check the units of the loads and of material.youngs_modulus: plain numbers are N, mm and MPa."
    if size and motion > LARGE_MOTION * size:
        warnings.append(
            f"A part of {size:.4g} mm moves by {motion:.4g} mm. That is not small, so the linear answer does not hold. "
            + slips
        )
    elif stress > LARGEST_STRAIN * modulus:
        warnings.append(
            f"The stress reaches {stress:.3g} MPa, a strain of {stress / modulus:.0%}; no gear bears that. {slips}"
        )
    elif 0 < stress < LEAST_STRAIN * modulus:
        warnings.append(f"The load is negligible: the largest stress is {stress:.2g} MPa. {_load_slip(values)}")
    return warnings


def _size(values: list[Leaf]) -> float:
    """The largest dimension that the case gives, or that its gears have."""
    lengths = [abs(leaf.value) for leaf in values if leaf.unit == "mm" and leaf.name.endswith(("diameter", "radius"))]
    teeth = max((leaf.value for leaf in values if leaf.name == "teeth"), default=0)
    return max([*lengths, teeth * _module(values)])


def _module(values: list[Leaf]) -> float:
    return min((leaf.value for leaf in values if leaf.name == "module"), default=0)


def _material(values: list[Leaf]) -> Iterator[str]:
    named = {leaf.name: leaf for leaf in values if leaf.key.startswith("material") or leaf.name.endswith("_strength")}
    if "youngs_modulus" not in named:
        return
    modulus = named["youngs_modulus"].value
    if modulus < 60:
        yield f'material.youngs_modulus is {modulus:g} MPa, like rubber. If GPa were meant, write "{modulus:g} GPa".'
        return
    strengths = {name: leaf for name, leaf in named.items() if name.endswith("_strength")}
    for key, value, *_ in strengths.values():
        if value > 0.1 * modulus:
            share = "above" if value > modulus else "over a tenth of"
            unit = "Pa" if value > 10 * modulus else "psi"
            yield f'{key} is {value:g} MPa, {share} the modulus. If {unit} were meant, write "{value:g} {unit}".'
        elif value < 2e-5 * modulus:
            yield f'{key} is only {value:g} MPa. If GPa were meant, write "{value:g} GPa".'
    tensile = strengths.pop("tensile_strength", None)
    for leaf in strengths.values():
        if tensile and leaf.value > tensile.value:
            yield f"{leaf.key}, {leaf.value:g} MPa, is above {tensile.key}, {tensile.value:g} MPa. Are they swapped?"
    if "density" in named and (density := 1e12 * named["density"].value) < 20:
        yield f'material.density is {density:.3g} kg/m^3, lighter than any solid. Give its unit, as in "7850 kg/m^3".'


def _lengths(values: list[Leaf]) -> Iterator[str]:
    size, module = _size(values), _module(values)
    if 0 < size < SMALLEST_PART:
        yield f"The part is {size:.3g} mm across. Plain lengths are mm: were they typed in metres?"
    elif size > LARGEST_PART:
        yield f"The part is {size / 1e3:.3g} m across. Plain lengths are mm: is one a thousand times too large?"
    for leaf in (leaf for leaf in values if leaf.is_gap):
        # Backlash is made on purpose, and grows with the teeth; the other gaps are errors and fits.
        limit = 0.25 * module if leaf.name == "backlash" else min(1.0, 0.25 * module or math.inf)
        if abs(leaf.value) >= limit:
            yield f'{leaf.key} is {leaf.value:g} mm. If micrometres were meant, write "{leaf.value:g} µm".'


def _angles(values: list[Leaf]) -> Iterator[str]:
    for key, value, *_ in (leaf for leaf in values if leaf.name.endswith("pressure_angle") and 0 < leaf.value < 1):
        yield f'{key} is {value:g} degrees. If radians were meant, write "{value:g} rad".'


def _tolerances(values: list[Leaf], tolerance: float) -> Iterator[str]:
    rows = {leaf.key: leaf.value for leaf in values if leaf.key.endswith("].tolerance")}
    for key, value in ({"tolerance": tolerance} | rows).items():
        if value >= 1:
            yield f'{key} is a share, so {value:g} allows {value:.0%}. If percent were meant, write "{value:g} %".'


def _load_slip(values: list[Leaf]) -> str:
    for key, value, unit, _ in values:
        if value and unit in ("N*mm", "N"):
            plain, meant = ("N·mm", "N*m") if unit == "N*mm" else ("N", "kN")
            return f'{key} is {value:g} {plain}; if {meant.replace("*", "·")} were meant, write "{value:g} {meant}".'
    return "Plain numbers are N, mm and MPa."
