"""The tables and sentences that every report shares; and a table as CSV, Markdown or LaTeX, where text stays text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fem_check.results.records import Cell, Check, ResultData, Table

_LATEX = {character: rf"\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "°": r"$^\circ$",
    "µ": r"$\mu$",
    "·": r"$\cdot$",
    "β": r"$\beta$",
    "×": r"$\times$",
    "−": "$-$",
    "√": r"$\surd$",
    "§": r"\S{}",
}


def cell_text(cell: Cell, specification: str) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return f"{cell:.0f}" if specification.endswith("g") and 1e3 <= abs(cell) < 1e7 else format(cell, specification)


def without_empty_columns(table: Table) -> Table:
    kept = [index for index in range(len(table.columns)) if any(row[index] not in ("", None) for row in table.rows)]
    columns, formats, *rows = (tuple(row[i] for i in kept) for row in (table.columns, table.formats, *table.rows))
    return replace(table, columns=columns, formats=formats, rows=tuple(rows))  # type: ignore[arg-type]


def rows_text(table: Table) -> list[list[str]]:
    return [[cell_text(*pair) for pair in zip(row, table.formats, strict=True)] for row in table.rows]


def label(result: ResultData, name: str) -> str:
    quantity = result.quantities[name]
    return ", ".join(filter(None, (quantity.label or name, quantity.unit)))


def percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:+z.{1 if abs(share) >= 0.01 else 2}f}%"


def by_model(result: ResultData) -> dict[str, list[Check]]:
    groups: dict[str, list[Check]] = {}
    for check in result.checks:
        groups.setdefault(check.group or check.model, []).append(check)
    return groups


def _limit(checks: list[Check]) -> str:
    limits = {check.tolerance for check in checks}
    return f"±{100 * limits.pop():g}%" if len(limits) == 1 else "tolerance"


def _subject(result: ResultData, check: Check) -> str:
    return check.model if check.group else result.quantities[check.quantity].label or check.quantity


def verdict_lines(result: ResultData) -> list[str]:
    """The verdict in one sentence for each model, and a last one for the whole case."""
    lines = []
    for model, checks in by_model(result).items():
        count = Counter(check.verdict for check in checks)
        text = f"{model}: {count['within']} of {len(checks)} within {_limit(checks)}"
        text += "".join(f", {count[verdict]} {verdict}" for verdict in ("outside", "inconclusive") if count[verdict])
        missed = [check for check in checks if check.verdict == "outside" and check.discrepancy is not None]
        if missed:
            worst = max(missed, key=lambda check: abs(check.discrepancy or 0))
            text += f"; worst {percent(worst.discrepancy)} ({_subject(result, worst)})"
        lines.append(f"{text}.")
    surprises = sum(not check.as_expected for check in result.checks)
    if surprises:
        return [*lines, f"{surprises} of {len(result.checks)} checks are not as expected."]
    misses = sum(check.verdict != "within" for check in result.checks)
    if misses and result.case.get("formula_misses") == "report":
        found = f"{len(result.checks) - misses} of {len(result.checks)} formula values are within the tolerance."
        return [*lines, f"{found} The misses are findings, not failures."]
    if misses:
        return [*lines, "Every check is as expected: the case declares these misses, with their reasons."]
    return [*lines, "Every check is as expected." if result.checks else "The case has no checks."]


def cautions(result: ResultData) -> list[str]:
    single = all(quantity.convergence == "single-mesh" for quantity in result.quantities.values())
    return [*result.warnings, *(["One mesh only, so the FE values have no error bars."] if single else [])]


def check_tables(result: ResultData) -> Iterator[Table]:
    """A table of checks for each model, with its numbers formatted."""
    for number, (model, checks) in enumerate(by_model(result).items(), 1):
        sources = list(dict.fromkeys(check.source for check in checks))
        rows = []
        for check in checks:
            fe = result.quantities[check.quantity]
            verdict = check.verdict if check.as_expected else f"{check.verdict} (!)"
            remarks = (
                check.source if len(sources) > 1 else "",
                f"Limit ±{100 * check.tolerance:g}%." if _limit(checks) == "tolerance" else "",
                check.note,
            )
            figures = fe.like(check.reference), fe.text(), percent(check.discrepancy)
            why = " ".join(filter(None, remarks))
            rows.append((label(result, check.quantity), check.model * bool(check.group), *figures, verdict, why))
        title = f"{model} against FE, {_limit(checks)}"
        yield Table(
            f"checks-{number}",
            f"{title}. {sources[0]}" if len(sources) == 1 and sources[0] else title,
            ("Quantity", "Model", "Reference", "FE", "Off by", "Verdict", "Why"),
            ("", "", ">", ">", ">", "", ""),
            tuple(rows),
            "" if all(check.as_expected for check in checks) else "(!) is not the verdict that the case expects.",
        )


def quantity_table(result: ResultData, names: list[str], title: str) -> Table:
    rows = tuple(
        (label(result, name), name, fe.text(), fe.convergence, fe.order)
        for name, fe in ((name, result.quantities[name]) for name in names)
    )
    return Table("fe", title, ("Quantity", "Name", "FE", "Convergence", "Order"), ("", "", ">", "", ".1f"), rows)


def mesh_table(result: ResultData) -> Table:
    keys = ("model", "density", "order", "unknowns", "solver", "equilibrium_residual", "seconds")
    return Table(
        "meshes",
        "Meshes",
        tuple(key.replace("_", " ").capitalize() for key in keys),
        ("", "g", "d", ",.0f", "", ".0e", ".2f"),
        tuple(tuple(mesh.get(key) for key in keys) for mesh in result.provenance["meshes"]),
    )


def _records(name: str, keys: tuple[str, ...], records: list[dict[str, Any]]) -> Table:
    return Table(name, name, keys, ("",) * len(keys), tuple(tuple(record[key] for key in keys) for record in records))


def data_tables(result: ResultData) -> list[Table]:
    """Checks and quantities as unrounded numbers, then the study's own tables."""
    fe = {name: vars(quantity) | {"quantity": name} for name, quantity in result.quantities.items()}
    check_keys = ("id", "model", "quantity", "unit", "reference", "value", "uncertainty", "discrepancy", "scale")
    return [
        _records(
            "checks",
            (*check_keys, "tolerance", "verdict", "expected", "source", "note"),
            [fe[check.quantity] | vars(check) for check in result.checks],
        ),
        _records(
            "quantities", ("quantity", "label", "value", "uncertainty", "unit", "convergence", "order"), [*fe.values()]
        ),
        *result.tables,
    ]


def inert(cell: object) -> object:
    """A cell that is safe in a spreadsheet: text that would run as a formula is led by an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def to_csv(table: Table) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(inert, row) for row in (table.columns, *table.rows))
    return buffer.getvalue()


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)


def to_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|$~#]|&(?=\S)", r"\\\g<0>", _one_line(text))

    table = without_empty_columns(table)
    header, *rows = (f"| {' | '.join(map(escaped, row))} |" for row in (table.columns, *rows_text(table)))
    rule = "|" + "".join("--:|" if number else "---|" for number in table.formats)
    note = ["", escaped(table.note)] if table.note else []
    return "\n".join([f"**{escaped(table.title)}**", "", header, rule, *rows, *note, ""])


def to_latex(table: Table) -> str:
    """The table as a LaTeX environment that needs no package."""

    def escaped(text: str) -> str:
        return _one_line(text).translate(str.maketrans(_LATEX))

    table = without_empty_columns(table)
    header, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in (table.columns, *rows_text(table)))
    layout = "".join(
        "r" if number else r"p{0.25\linewidth}" if name == "Why" else "l"
        for name, number in zip(table.columns, table.formats, strict=True)
    )
    caption = escaped(f"{table.title}. {table.note}".strip())
    tabular = [rf"\begin{{tabular}}{{{layout}}}", r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"]
    lines = [r"\begin{table}", r"\centering\footnotesize", rf"\caption{{{caption}}}", *tabular, r"\end{table}", ""]
    return "\n".join(lines)
