"""Tables as people and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fem_check.catalogue import read_text
from fem_check.errors import InputError
from fem_check.units import convert

_HEADING = re.compile(r"(.*?)\s*(?:[\[(](?!\d+\])([^\[\]]*)[\])]|,\s*(.+))?", re.DOTALL)
_BARE = re.compile(r"[-+−]?[\d.]+(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Sheet:
    path: Path
    units: dict[str, str]
    """For each column, by its name in lower case, the unit that its heading gives: `angle [rad]`."""
    rows: dict[int, dict[str, str]]
    """By line number."""
    delimiter: str

    def error(self, line: int, column: str, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}, column '{column}'", cause)

    def text(self, line: int, column: str) -> str:
        """A cell with a decimal point, and with its column's unit if it is a bare number."""
        cell = self.rows[line][column]
        if self.delimiter != "," and re.fullmatch(r"[-+−]?\d+,\d+(?:[eE][-+]?\d+)?(?:\s*[^\d,.].*)?", cell):
            if self.delimiter != ";" and self._could_be_thousands():
                raise self.error(line, column, f"the comma in '{cell}' may mark decimals or thousands; use a point")
            cell = cell.replace(",", ".", 1)
        return f"{cell} {self.units[column]}".strip() if _BARE.fullmatch(cell) else cell

    def number(self, line: int, column: str, unit: str, given: str = "") -> float:
        """`given` is the unit that another cell of the row states."""
        text = self.text(line, column)
        try:
            return convert(f"{text} {given}" if _BARE.fullmatch(text) else text, unit)
        except ValueError as error:
            raise self.error(line, column, str(error)) from None

    def _could_be_thousands(self) -> bool:
        commas = [cell for row in self.rows.values() for cell in row.values() if re.match(r"[-+−]?\d+,\d", cell)]
        return all(re.match(r"[-+−]?[1-9]\d{0,2},\d{3}(?!\d)", cell) for cell in commas)


def read_sheet(path: Path, is_known: Callable[[str], bool], hint: str) -> Sheet:
    """The header is the first line with a known column; lines above it are a title. `hint` says what is known."""
    text = read_text(path)
    options = []
    for delimiter in ";\t,":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            lines = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(str(path), f"is not a CSV file: {error}") from None
        lines = [(number, row) for number, row in lines if any(row) and not row[0].startswith("#")]
        for index, (_, row) in enumerate(lines):
            if known := sum(is_known(_heading(cell)[0]) for cell in row):
                options.append(((known, len(row)), delimiter, lines[index:]))
                break
    if not options:
        raise InputError(str(path), f"has no header line; {hint}")
    _, delimiter, ((first, header), *body) = max(options, key=lambda option: option[0])
    headings = [_heading(cell) for cell in header]
    names = [name for name, _ in headings]
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{path}, line {first}", f"the column '{twice[0]}' is there twice")
    rows = {}
    for number, row in body:
        if any(cell for index, cell in enumerate(row) if index >= len(names) or not names[index]):
            raise InputError(f"{path}, line {number}", "has a value under no heading; is that a decimal comma?")
        rows[number] = {name: row[index] if index < len(row) else "" for index, name in enumerate(names) if name}
    if not rows:
        raise InputError(str(path), "has no rows under its header")
    return Sheet(path, {name: unit for name, unit in headings if name}, rows, delimiter)


def _heading(cell: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(cell)
    assert found
    return re.sub(r"[\s-]+", "_", found[1].lower()), (found[2] or found[3] or "").strip()
