"""Formulas against FE round the whole circumference."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem_check.kinds.ring_gear.formulas import Formula
from fem_check.models.ring.readout import Periodic, RimCurves
from fem_check.results.records import Curve, Panel, Plot, Quantity, Table
from fem_check.results.refinement import Spec

_CURVES = {
    "outer": ("Outer hoop stress", "MPa"),
    "inner": ("Inner nominal stress", "MPa"),
    "radial": ("Radial displacement", "mm"),
}


def field_peak(curves: RimCurves, quantity: str) -> float:
    """The largest size of the curve that a quantity is read from."""
    return float(np.abs(getattr(curves, quantity.partition("_")[0]).values).max())


def _error_names(formulas: Sequence[Formula]) -> Iterator[tuple[Formula, str, str, str]]:
    for formula in formulas:
        for curve in _CURVES:
            yield formula, curve, f"{formula.model}:{curve}:rms", f"{formula.model}:{curve}:largest"


def error_specs(formulas: Sequence[Formula]) -> dict[str, Spec]:
    return {name: Spec(name, "%", finite=True) for _, _, *names in _error_names(formulas) for name in names}


def curve_errors(formulas: Sequence[Formula], fe: RimCurves) -> dict[str, float]:
    """Root-mean-square and largest difference at FE's samples, in percent of FE's peak."""
    errors: dict[str, float] = {}
    for formula, curve, rms, largest in _error_names(formulas):
        ours: Periodic = getattr(fe, curve)
        gap = 100 * (getattr(formula.curves, curve)(ours.angles) - ours.values) / field_peak(fe, curve)
        errors |= {rms: float(np.sqrt(np.mean(gap**2))), largest: float(np.abs(gap).max())}
    return errors


def error_table(formulas: Sequence[Formula], errors: dict[str, Quantity]) -> Table:
    rows = tuple(
        (
            formula.model,
            _CURVES[curve][0],
            *(figure for name in names for figure in (errors[name].value, errors[name].uncertainty)),
        )
        for formula, curve, *names in _error_names(formulas)
    )
    return Table(
        "curve-errors",
        "Whole-curve errors round the circumference, % of the FE peak",
        ("Model", "Curve", "RMS", "±", "Largest", "±"),
        ("", "", ".1f", ".1f", ".1f", ".1f"),
        rows,
    )


def _curve(function: Periodic, start: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
    degrees = (np.degrees(function.angles) - start) % 360 + start
    order = np.argsort(degrees, kind="stable")
    values = tuple(float(f"{value:.5g}") for value in function.values[order])
    return tuple(degrees[order].round(3).tolist()), values


def plot(formulas: Sequence[Formula], fe: RimCurves, planets: int, tolerance: float) -> Plot:
    panels, start = [], -180 / planets
    for name, (label, unit) in _CURVES.items():
        x, y = _curve(getattr(fe, name), start)
        ours = Curve("FE", x, y, "fe-points" if name == "inner" else "fe", tolerance * field_peak(fe, name))
        theirs = (Curve(formula.model, *_curve(getattr(formula.curves, name), start)) for formula in formulas)
        panels.append(Panel("Angle from the first planet, degrees", f"{label}, {unit}", (ours, *theirs)))
    return Plot(
        "comparison",
        "Closed forms against FE, means over the face width",
        tuple(panels),
        note=f"The band is FE ± {100 * tolerance:g}% of its peak. The planets push toward larger angles.",
    )
