"""A result as terminal text: in full, or in one screen with the answer, the formula to trust and the warnings."""

import errno
import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from shutil import get_terminal_size

import rich.box
import rich.table
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from fem_check.report import answer, tables
from fem_check.results.records import Check, ResultData, Table

STYLES = {"within": "green", "outside": "red", "inconclusive": "yellow"}
_WIDE = 140
LINES = 43
"""The most lines of an answer. The command adds the report's path and an empty line."""
_LEAST_ROWS, _LEAST_LABEL = 3, 22


def plain(text: str, style: str = "") -> Text:
    """Text that is shown as it is, with no markup and no control characters, since users may have written it."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), style)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Raise the error. Rich would exit with status 1, which here means that a check has failed."""
        raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))


def console(*, wide: bool = True) -> Console:
    """A console as wide as the terminal. In a pipe it is `wide`, or else follows COLUMNS, by default 100."""
    piped = _WIDE if wide else get_terminal_size((100, 0)).columns
    return _Console(highlight=False, width=None if sys.stdout.isatty() else piped)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function that reports progress on standard error: by a spinner on a terminal, or else a line a step."""
    errors = Console(stderr=True, highlight=False)
    if errors.is_terminal:
        with errors.status("Starting") as status:

            def report(text: str) -> None:
                if text.startswith("Warning: "):  # stays on the screen, above the spinner
                    errors.print(plain(text, "yellow"))
                else:
                    status.update(plain(text))

            yield report
    else:
        yield aside


def aside(text: str) -> None:
    """Print a line on standard error. A full log must not stop a run."""
    with suppress(OSError):
        print(plain(text), file=sys.stderr, flush=True)


def show_table(screen: Console, table: Table) -> None:
    """Print a table. On a narrow screen its column "Why" becomes numbered notes below it."""
    if not table.rows:
        return
    table = tables.without_empty_columns(table)
    columns, rows = list(table.columns), tables.rows_text(table)
    notes: dict[str, int] = {}
    if columns[-1] == "Why" and screen.width < _WIDE:
        for row in rows:
            reason = re.sub(r" \([-+][\d.e+-]+ \S+\)\.", ".", row[-1])  # the amounts are in the ladder
            row[-1] = str(notes.setdefault(reason, len(notes) + 1)) if reason else ""
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index, column in enumerate(columns):
        number = bool(table.formats[index])
        heading = column.split() if screen.width < _WIDE else [column]
        longest = max(map(len, [*heading, *(row[index] for row in rows)]))
        fixed = number or column == "Verdict" or longest < 8
        grid.add_column(
            plain(column), justify="right" if number else "left", width=longest if fixed else None, overflow="fold"
        )
    for row in rows:
        grid.add_row(*(plain(cell, STYLES.get(cell.removesuffix(" (!)"), "")) for cell in row))
    screen.print(plain(f"\n{table.title}", "bold"), grid, sep="\n")
    for text in filter(None, [*(f"{number}: {note}" for note, number in notes.items()), table.note]):
        screen.print(plain(text, "dim"))


def show(screen: Console, result: ResultData) -> None:
    """Print every table of a result. The verdict comes last, where the eye rests when the output stops."""
    largest = max(result.provenance["meshes"], key=lambda mesh: mesh["unknowns"])
    screen.print(plain(f"{result.name} ({result.case['kind']})", "bold underline"))
    for line in result.headline:
        screen.print(plain(line))
    screen.print(
        f"Up to {largest['unknowns']:,} unknowns, equilibrium residual "
        f"{result.provenance['equilibrium_residual']:.0e}, {result.provenance['seconds']:.1f} s."
    )
    for assumption in result.assumptions:
        screen.print(plain(assumption, "dim"))
    checked = {check.quantity for check in result.checks}
    fe_only = tables.quantity_table(result, [name for name in result.quantities if name not in checked], "FE only")
    for table in (*tables.check_tables(result), fe_only, *result.tables):
        show_table(screen, table)
    screen.print()
    for failure in answer.strength_failures(result):
        screen.print(plain(f"Strength: {failure}", "bold red"))
    for caution in tables.cautions(result):
        screen.print(plain(f"Warning: {caution}", "yellow"))
    *models, overall = tables.verdict_lines(result)
    for line in models:
        screen.print(plain(line))
    screen.print(plain(overall, "bold green" if result.as_expected else "bold red"))


def show_brief(screen: Console, result: ResultData) -> None:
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
    grid = [[Text(), Text("FE"), *map(plain, models)], *rows]
    if len(models) > max(len(names), 4):
        grid = [list(column) for column in zip(*grid, strict=True)]

    legend = "Off FE by: * outside the tolerance, ? too close to call" + ", ! not as expected" * bool(surprises) + "."
    shown = grid[: 1 + max(height - 3 - bool(scaled), 1)]  # with the heading
    columns = [column for column in zip(*shown, strict=True) if any(cell.plain for cell in column[1:])]
    widths = [max(cell.cell_len for cell in column) for column in columns]
    count = len(columns)
    while count > 2 and min(widths[0], _LEAST_LABEL) + sum(widths[1:count]) + 2 * (count - 1) > width:
        count -= 1
    widths[0] = max(min(widths[0], width - sum(widths[1:count]) - 2 * (count - 1)), 4)
    lines = [_row(row, widths) for row in zip(*columns[:count], strict=True)]
    lines[0].stylize("underline")
    hidden = {"rows": len(grid) - len(shown), "columns": len(columns) - count}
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
