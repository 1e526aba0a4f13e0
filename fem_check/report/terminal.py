"""A result as terminal text."""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from shutil import get_terminal_size

import rich.box
import rich.table
from rich.console import Console
from rich.text import Text

from fem_check.report import answer, tables
from fem_check.results.records import ResultData, Table

STYLES = {"within": "green", "outside": "red", "inconclusive": "yellow"}
_WIDE = 140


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
    for index in range(len(columns)):
        number = bool(table.formats[index])
        heading = columns[index].split() if screen.width < _WIDE else [columns[index]]
        longest = max(map(len, [*heading, *(row[index] for row in rows)]))
        fixed = number or columns[index] == "Verdict" or longest < 8
        grid.add_column(
            plain(columns[index]),
            justify="right" if number else "left",
            width=longest if fixed else None,
            overflow="fold",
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
    for table in tables.check_tables(result):
        show_table(screen, table)
    checked = {check.quantity for check in result.checks}
    if unchecked := [name for name in result.quantities if name not in checked]:
        show_table(screen, tables.quantity_table(result, unchecked, "FE only"))
    for table in result.tables:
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
