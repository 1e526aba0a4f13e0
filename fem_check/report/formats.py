"""A table as CSV, Markdown or LaTeX. Users' text stays text in each."""

import csv
import io
import re

from fem_check.report.tables import rows_text, without_empty_columns
from fem_check.results.records import Table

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
