"""What a result comes to, in a few sentences: its main figures, failed strength checks, and the formula to trust."""

import math
import re

from fem_check.case import catalogue
from fem_check.report import tables
from fem_check.results.records import Check, ResultData

_SOLVED = "contact_"
"""The prefix of a quantity that is found with the contact solved."""
_MOST_FIGURES, _FEWEST_FIGURES = 6, 3
_NO_FORMULAS = ("measured", "reference")
SCALED = "† Not over FE, but over a peak, or a factor's excess over 1."
_RATED = re.compile("root_stress|fillet_stress|hoop|bending_stress|_held$|_free")
"""Names of the stresses that can be set against yield."""


def _kind_of(result: ResultData) -> catalogue.Kind:
    """What the result's kind declares; the defaults, for a stored result of a kind that this version lacks."""
    return catalogue.declarations().get(result.case["kind"], catalogue.Kind(template=""))


def _main_names(result: ResultData) -> list[str]:
    """The kind's main figures, filled up with its first quantities, those with checks before the others."""
    names = [name for name in _kind_of(result).main_figures.split() if name in result.quantities]
    checked = {check.quantity for check in result.checks}
    others = sorted((name for name in result.quantities if name not in names), key=lambda name: name not in checked)
    return names + others[: max(_FEWEST_FIGURES - len(names), 0) if names else _MOST_FIGURES]


def _without_assumption(result: ResultData, name: str) -> tuple[str, str] | None:
    """The same quantity without one of its assumptions, and what takes that one's place."""
    options = [(_SOLVED + name, "solving the contact"), _kind_of(result).without_assumption.get(name)]
    return next((option for option in options if option and option[0] in result.quantities), None)


def figures(result: ResultData) -> list[str]:
    """An opening line, then the main figures with their mesh error and the effect of assumptions."""
    if result.headline:
        return list(result.headline)
    lines, measured = [], False
    for name in _main_names(result):
        fe, effect = result.quantities[name], ""
        if (other := _without_assumption(result, name)) and fe.value:
            measured = True
            effect = f"; {other[1]} moves it by {result.quantities[other[0]].value / fe.value - 1:+z.1%}"
        lines.append(f"{fe.label or name}: {fe.text()} {fe.unit.replace('*', '·')}".strip() + f"{effect}.")
    if not_fe := _kind_of(result).not_fe:
        return [not_fe, *lines]
    if measured:
        return ["By FE, with the error of the mesh and the effect of one assumption:", *lines]
    advice = _kind_of(result).how_to_measure
    return [
        f"By FE. Error bars cover the mesh; the effect of the assumptions is not measured. {advice}".strip(),
        *lines,
    ]


def strength_failures(result: ResultData) -> list[str]:
    """A sentence for each failed strength check. Without a table of strength, the stresses are set against yield."""
    failures = []
    strength_tables = [table for table in result.tables if table.id == "strength"]
    for table in strength_tables:
        allowed = table.title.partition(": ")[2]
        rows = [row for row in table.rows if row[-1] != "yes" and str(row[0]).startswith("FE")]
        for label, stress, _, factor, holds in rows:
            if isinstance(factor, float) and factor < 1:
                verb = "exceeds yield"
            else:
                verb = "fails" if holds == "no" else "is at the limit"
            failures.append(f"{label}, at {stress:.4g} MPa, {verb}; {allowed}.")
    limit = result.case.get("material", {}).get("yield_strength")
    stresses = [fe for name, fe in result.quantities.items() if fe.unit == "MPa" and _RATED.search(name)]
    worst = max(stresses, key=lambda fe: abs(fe.value), default=None)
    if limit and worst and not strength_tables and abs(worst.value) > limit:
        failures.append(f"{worst.label}, at {worst.text()} MPa, exceeds the yield strength of {limit:g} MPa.")
    for name, fe in result.quantities.items():
        if name.endswith("safety_factor") and fe.value < 1:
            failures.append(f"{fe.label} is {fe.text()}, under 1.")
        elif name.endswith("damage") and fe.value > 1:
            failures.append(f"{fe.label} is {fe.text()}, over 1.")
    return failures


def main_checks(result: ResultData) -> dict[str, list[Check]]:
    """The checks of the main quantities, also with the contact solved, or else of the first four that have any."""
    checked: dict[str, list[Check]] = {}
    for check in result.checks:
        checked.setdefault(check.quantity, []).append(check)
    names = [prefix + name for prefix in ("", _SOLVED) for name in _main_names(result) if prefix + name in checked]
    return {name: checked[name] for name in names or list(checked)[:4]}


def margin(result: ResultData, check: Check) -> float:
    """The most that a formula can be off, wherever in its error bar the true value lies."""
    fe = result.quantities[check.quantity]
    if check.discrepancy is None:
        return math.inf
    ends = (fe.value + side * (fe.uncertainty or 0) for side in (-1, 1))
    return max(abs(check.reference - end) / (check.scale or abs(end) or math.ulp(0)) for end in ends)


def trust(result: ResultData) -> list[str]:
    """Sentences that name the formula which holds for most of the main figures, then one for the rest, and so on."""
    remaining = {
        name: formulas
        for name, checks in main_checks(result).items()
        if (formulas := [check for check in checks if check.model not in _NO_FORMULAS])
    }
    if not remaining or any(table.id == "side-by-side" for table in result.tables):  # outside results are no formula
        return tables.verdict_lines(result)[:-1]

    def labels(checks: list[Check]) -> str:
        return "; ".join(result.quantities[check.quantity].label or check.quantity for check in checks)

    def worst(checks: list[Check]) -> float:
        return max(margin(result, check) for check in checks)

    lines = []
    while True:
        holding: dict[str, list[Check]] = {}
        for check in (check for checks in remaining.values() for check in checks if check.verdict == "within"):
            holding.setdefault(check.model, []).append(check)
        if not holding:
            break
        model, held = min(holding.items(), key=lambda pair: (-len(pair[1]), worst(pair[1])))
        assumed = _kind_of(result).assumed_loads and not all(c.quantity.startswith(_SOLVED) for c in held)
        reach = f"±{math.ceil(1e3 * worst(held)) / 10:g}%" + ", under the assumed loads," * assumed
        lines.append(f"Trust {model} to {reach} for: {labels(held)}.")
        remaining = {
            name: checks for name, checks in remaining.items() if all(check.quantity != name for check in held)
        }
    nearest = [min(checks, key=lambda check: margin(result, check)) for checks in remaining.values()]
    missed = [f"{labels([check])} (nearest: {check.model}, {gap(result, check)})" for check in nearest]
    return lines + [f"Use FE, as no formula is shown to hold, for: {'; '.join(missed)}."] * bool(missed)


def gap(result: ResultData, check: Check) -> str:
    """A check's discrepancy as text, or both of its values where the discrepancy is not a share of FE."""
    if check.discrepancy is None:
        return "not compared"
    fe = result.quantities[check.quantity]
    text = f"{fe.like(check.reference)} for {fe.like(fe.value)}" if check.scale else tables.percent(check.discrepancy)
    return text + ", too close to call" * (check.verdict == "inconclusive")
