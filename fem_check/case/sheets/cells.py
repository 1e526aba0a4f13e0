"""The cells of a file, before anything is known of what they mean."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

MAX_ROWS = 1_000_000


class Cell(NamedTuple):
    text: str
    exact: bool = False
    """Whether a workbook holds it as a number, so that its point marks decimals whatever other cells show."""
    fault: str = ""
    """Why it cannot serve as a value."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    continued: tuple[str, ...] = ()
    """The further lines of its cells that have several."""

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells if cell.text)


@dataclass
class Grid:
    """The rows that are not empty, of a text file or of one sheet of a workbook."""

    rows: list[Row]
    delimiter: str = ""
    sheet: str = ""
    hidden: bool = False
    notes: list[str] = field(default_factory=list)


def listed(items: Iterable[object]) -> str:
    """The items as a list for a message. A long one is cut short, and says by how much."""
    texts, shown = [str(item) for item in items], 20
    rest = f" and {len(texts) - shown:,} more" if len(texts) > shown else ""
    return ", ".join(texts[:shown]) + rest


def quoted(rows: Iterable[Row]) -> str:
    """Line numbers, each with the start of its text."""
    return listed(f"line {row.line} ('{row.text[:40]}{'…' * (len(row.text) > 40)}')" for row in rows)
