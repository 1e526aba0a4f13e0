"""A result in one screen of a terminal: the answer, the formula to trust, the models side by side, and warnings."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from fem_check.report import answer, tables
from fem_check.report.terminal import STYLES, plain
from fem_check.results.records import Check, ResultData

LINES = 43
"""The most lines of an answer. The command adds the report's path and an empty line."""
_LEAST_ROWS, _LEAST_LABEL = 3, 22


class _Grid(NamedTuple):
    """A table's heading and rows, of which the first column holds the labels."""

    heading: list[Text]
    rows: list[list[Text]]


def show(screen: Console, result: ResultData) -> None:
    def wrapped(paragraphs: Iterable[str], style: str = "", most: int = LINES) -> list[Text]:
        lines = [line for text in paragraphs for line in _wrap(plain(text).plain, screen.width)]
        if len(lines) > most:
            lines[most - 1 :] = [f"({len(lines) - most + 1} more lines with --full)"]
        return [Text(line, style) for line in lines]

    title = (
        f"{result.name} ({result.case['kind']}), {result.provenance['quality']}, {result.provenance['seconds']:.0f} s"
    )
    opening = wrapped([title], "bold", 2) + wrapped(answer.figures(result), most=12)
    opening += wrapped((f"Strength: {text}" for text in answer.strength_failures(result)), "bold red", 4)
    opening += [Text(), *wrapped(answer.trust(result), "bold", 7)] if result.checks else []
    closing = wrapped(tables.verdict_lines(result)[-1:], "bold green" if result.as_expected else "bold red", 3)
    room = LINES - len(opening) - len(closing) - 1
    cautions = (f"Warning: {text}" for text in tables.cautions(result))
    warnings = wrapped(cautions, "yellow", room - (_LEAST_ROWS + 5) * bool(result.checks))
    table = _table(result, screen.width, room - len(warnings) - 1) if result.checks else []
    for line in (*opening, *([Text(), *table] if table else []), Text(), *warnings, *closing):
        screen.print(line, no_wrap=True, overflow="ellipsis")


def _wrap(text: str, width: int) -> list[str]:
    """Break a text into lines, allowing for wide characters, which take two cells."""
    return textwrap.wrap(
        text, max(width * len(text) // max(cell_len(text), 1), 4), subsequent_indent="  ", break_on_hyphens=False
    )


def _table(result: ResultData, width: int, height: int) -> list[Text]:
    """FE beside each model's discrepancy, and a legend. Unexpected misses come first, then the main figures."""
    surprises = [check.quantity for check in result.checks if not check.as_expected]
    main = list(answer.main_checks(result))
    names = list(
        dict.fromkeys(
            [*(n for n in main if n in surprises), *surprises[:3], *main, *(c.quantity for c in result.checks)]
        )
    )
    models = list(dict.fromkeys(check.model for name in names for check in result.checks if check.quantity == name))
    cells = {(check.quantity, check.model): _cell(check) for check in result.checks}
    scaled = {check.quantity for check in result.checks if check.scale}
    labels = [plain("† " * (name in scaled) + tables.label(result, name).replace("*", "·")) for name in names]
    rows = [
        [label, Text(result.quantities[name].text()), *(cells.get((name, model), Text()) for model in models)]
        for name, label in zip(names, labels, strict=True)
    ]
    grid = _Grid([Text(), Text("FE"), *map(plain, models)], rows)
    if len(models) > max(len(names), 4):
        heading, *transposed = (list(column) for column in zip(grid.heading, *grid.rows, strict=True))
        grid = _Grid(heading, transposed)

    legend = "Off FE by: * outside the tolerance, ? too close to call" + ", ! not as expected" * bool(surprises) + "."
    shown = grid.rows[: max(height - 3 - bool(scaled), 1)]
    columns = [column for column in zip(grid.heading, *shown, strict=True) if any(cell.plain for cell in column[1:])]
    widths = [max(cell.cell_len for cell in column) for column in columns]
    count = len(columns)
    while count > 2 and min(widths[0], _LEAST_LABEL) + sum(widths[1:count]) + 2 * (count - 1) > width:
        count -= 1
    widths[0] = max(min(widths[0], width - sum(widths[1:count]) - 2 * (count - 1)), 4)
    lines = [_row(row, widths) for row in zip(*columns[:count], strict=True)]
    lines[0].stylize("underline")
    hidden = {"rows": len(grid.rows) - len(shown), "columns": len(columns) - count}
    more = "".join(f"the other {what} ({number}), " for what, number in hidden.items() if number)
    notes = [legend, *[answer.SCALED] * bool(scaled), f"--full prints {more}the causes, and every table."]
    return [*lines, *(Text(note, "dim") for note in notes)]


def _cell(check: Check) -> Text:
    mark = {"within": " ", "outside": "*", "inconclusive": "?"}[check.verdict]
    return Text(tables.percent(check.discrepancy) + (mark if check.as_expected else "!"), STYLES[check.verdict])


def _row(cells: tuple[Text, ...], widths: list[int]) -> Text:
    label, *others = cells
    fitted = label.plain if label.cell_len <= widths[0] else set_cell_size(label.plain, widths[0] - 1) + "…"
    padded = (
        part
        for cell, width in zip(others, widths[1:], strict=False)
        for part in (" " * (width + 2 - cell.cell_len), cell)
    )
    return Text.assemble(set_cell_size(fitted, widths[0]), *padded)
