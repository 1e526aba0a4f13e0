"""Checks: the discrepancy of each formula from FE, and its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fem_check.case.schema import Case, CheckRow, Verdict, suggestion
from fem_check.case.units import convert
from fem_check.errors import InputError
from fem_check.results.records import Check, Quantity
from fem_check.results.refinement import Spec
from fem_check.results.study import Reference

NEAR_ZERO = 0.2


def near_zero_scale(value: float, peak: float) -> float | None:
    """The divisor of a discrepancy: the field's `peak` for a value under a fifth of it, else None for FE itself."""
    return peak if abs(value) < NEAR_ZERO * peak else None


def excess_scale(factor: float, least: float = 0.01) -> float:
    """The divisor of a load factor's discrepancy: its excess over 1, or `least` if that is more."""
    return max(factor - 1, least)


def checked_tolerance(case: Case, asked: float | None) -> float:
    if asked is not None and not 0 < asked < float("inf"):
        raise InputError("tolerance", f"must be a positive share, such as 0.10, not {asked:g}")
    return case.tolerance if asked is None else asked


def judge(reference: float, fe: Quantity, tolerance: float, scale: float | None) -> tuple[float | None, Verdict]:
    """The discrepancy, and the verdict that holds wherever in its error bar the true value lies."""
    if fe.convergence == "diverging":
        return None, "inconclusive"
    low, high = fe.value - (fe.uncertainty or 0), fe.value + (fe.uncertainty or 0)
    # The margin is piecewise linear in the true value, so its extremes lie at the ends or the kinks.
    candidates = [x for x in (low, high, 0, reference) if low <= x <= high]
    passes = [abs(reference - x) <= tolerance * (scale or abs(x)) for x in candidates]
    divisor = scale or fe.value
    verdict: Verdict = "within" if all(passes) else "inconclusive" if any(passes) else "outside"
    return float((reference - fe.value) / divisor) if divisor else None, verdict


def resolve_rows(case: Case, specs: Mapping[str, Spec]) -> tuple[CheckRow, ...]:
    """The case's [[check]] rows with plain numbers in the quantity's unit; functions are called."""
    rows = []
    for number, row in enumerate(case.check, 1):
        if row.quantity not in specs:
            hint = suggestion(row.quantity, specs)
            raise InputError(f"check[{number}].quantity", f"'{row.quantity}' is unknown; {hint}")
        given = {"reference": row.reference(case) if callable(row.reference) else row.reference}
        if row.scale is not None:
            given["scale"] = row.scale
        for key, value in given.items():
            try:
                given[key] = convert(value, specs[row.quantity].unit)
            except ValueError as error:
                raise InputError(f"check[{number}].{key}", str(error)) from None
        if given.get("scale", 1) <= 0:
            raise InputError(f"check[{number}].scale", "must be positive")
        rows.append(row.model_copy(update=given))
    return tuple(rows)


def make_checks(
    case: Case, references: Sequence[Reference], quantities: Mapping[str, Quantity], tolerance: float
) -> tuple[list[Check], list[str]]:
    """The study's checks and then the case's, whose rows must be resolved; and warnings about its expectations."""
    checks: dict[str, Check] = {}

    def add(reference: Reference, name: str | None = None, expected: Verdict = "within", note: str = "") -> str:
        fe, limit = quantities[reference.quantity], reference.tolerance or tolerance
        discrepancy, verdict = judge(reference.value, fe, limit, reference.scale)
        remarks = [note, reference.if_missed if verdict != "within" else ""]
        if fe.convergence == "diverging":
            remarks = [note, "Not compared: the FE value grows with every refinement."]
        elif verdict == "inconclusive":
            remarks.append("The FE error bar straddles the tolerance.")
        if reference.scale:
            remarks.append(f"Over a scale of {reference.scale:.4g} {fe.unit}".strip() + ", not over FE.")
        unique = name = name or reference.id or f"{reference.model}:{reference.quantity}"
        copies = 1
        while unique in checks:
            copies += 1
            unique = f"{name}:{copies}"
        checks[unique] = Check(
            id=unique,
            quantity=reference.quantity,
            model=reference.model,
            source=reference.source,
            reference=float(reference.value),
            discrepancy=discrepancy,
            tolerance=limit,
            verdict=verdict,
            expected=expected,
            note=" ".join(filter(None, remarks)),
            scale=reference.scale,
            group=reference.group,
        )
        return unique

    for reference in references:
        name = add(reference)
        if case.formula_misses == "report":
            checks[name] = replace(checks[name], expected=checks[name].verdict)
    for row in case.check:
        given = Reference(row.model, row.quantity, row.reference, row.source, row.scale, row.tolerance)
        name = add(given, row.id, row.expected, row.note)
        if row.expected_range:
            checks[name] = _bounded(checks[name], row.expected_range)

    warnings = []
    for expectation in case.expect:
        for name in expectation.names:
            if name not in checks:
                warnings.append(f"[[expect]] names '{name}', which is no check here; {suggestion(name, checks)}")
                continue
            check = checks[name]
            if limits := expectation.range_of(name):
                checks[name] = _bounded(replace(check, note=check.note or expectation.reason), limits)
                continue
            # A miss without bounds must stay one, but only at the case's own tolerance and with error bars.
            binding = tolerance == case.tolerance and quantities[check.quantity].convergence != "single-mesh"
            vanished = binding and check.verdict == "within" and not expectation.borderline
            checks[name] = replace(
                check, expected="outside" if vanished else check.verdict, note=check.note or expectation.reason
            )
    return list(checks.values()), warnings


def _bounded(check: Check, limits: tuple[float, float]) -> Check:
    """The check with a declared range: whatever its verdict, it is as expected only inside the `limits`."""
    if check.discrepancy is not None and limits[0] <= check.discrepancy <= limits[1]:
        return replace(check, expected=check.verdict, expected_range=limits)
    note = f"The case excuses only {limits[0]:+.1%} to {limits[1]:+.1%}. {check.note}".strip()
    return replace(
        check, expected="outside" if check.verdict == "within" else "within", expected_range=limits, note=note
    )
