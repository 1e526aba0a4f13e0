"""The cells of delimited text, as spreadsheets save it, or of an Excel workbook, whose formulas are not evaluated."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fem_check.case.text import decoded
from fem_check.errors import InputError

MAX_ROWS = 1_000_000
_DELIMITERS = ";\t,|"
_DECLARATION = re.compile(r"""\A"?sep=(.)"?[,;\t ]*$""", re.IGNORECASE | re.MULTILINE)
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp932", "gbk", "cp949", "cp950", "cp850", "mac_roman")
_UNIT_SIGNS = re.compile(r"[µμ](?:m\b|ε)|(?<![^\W\d])°(?!\w)|m[²³]|N·m|\b(?:мм|мкм|МПа|кгс|град)\b")
_SAMPLE = 100_000
MAX_MEGABYTES = 50
"""Of unpacked XML, which takes some twenty times as much memory."""
_MAX_SPANNED_CELLS = 200_000
_SPAN = re.compile(rb"""<(?:\w+:)?(?:mergeCell|hyperlink)\s[^>]*?\bref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_UNCOMPUTED = "is a formula without a stored result; open the workbook in a spreadsheet program and save it"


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


def decode(path: Path, raw: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be inferred."""
    if unmarked := re.match(rb"(?P<little>(?:[^\0]\0){4})|(?:\0[^\0]){4}", raw):
        raw = (b"\xff\xfe" if unmarked["little"] else b"\xfe\xff") + raw
    text, notes = decoded(path, raw), []
    if not text.isascii() and re.search("[\udc80-\udcff]", text):
        page = _code_page(raw[:_SAMPLE].rpartition(b"\n")[0] if len(raw) > _SAMPLE else raw)
        text = raw.decode(page, "replace").replace("\r\n", "\n").replace("\r", "\n")
        notes.append(f"it is not UTF-8, and was read in code page {page}; if a label looks wrong, save it as CSV UTF-8")
    if "\0" in text:
        raise InputError(str(path), "is not a text file; save it as CSV or .xlsx")
    filled_lines = re.finditer(r"[^\s,;].*", text)
    if next(islice(filled_lines, MAX_ROWS + 1, None), None):
        raise InputError(str(path), f"has more than {MAX_ROWS:,} rows, the limit for a table")
    return text.rstrip("\x1a"), notes


def _code_page(raw: bytes) -> str:
    """The code page in which most units make sense. All have the same digits, so a wrong one alters no number."""
    signs = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            signs[page] = len(_UNIT_SIGNS.findall(raw.decode(page)))
    if "cp1251" in signs and re.search(rb"[\xe0-\xff]{4}", raw):  # no Western word has four accents in a row
        signs["cp1251"] += 1
    return max(signs, key=signs.__getitem__)


def delimiters(text: str) -> tuple[str, str]:
    """The delimiters to try, and the text without the line `sep=;` by which Excel names one."""
    declared = _DECLARATION.match(text)
    return (declared[1], text[declared.end() :]) if declared else (_DELIMITERS, text)


def split(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty, each under the number of its first line."""
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter not in "\t ")
        for texts in reader:
            cells = [Cell(text.strip()) for text in texts]
            continued = tuple(further for text in texts for further in text.split("\n")[1:])
            if any(cell.text for cell in cells):
                yield Row(line, cells, continued)
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"{path}, line {line}", f"is not CSV: {error}") from None


def read_workbook(path: Path, raw: bytes) -> list[Grid]:
    import openpyxl  # a fifth of a second, which CSV need not pay

    try:
        never_computed = _inspect(path, zipfile.ZipFile(io.BytesIO(raw)))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it would not save again
            results = openpyxl.load_workbook(io.BytesIO(raw), data_only=True, keep_links=False)
            formulas = openpyxl.load_workbook(io.BytesIO(raw), keep_links=False)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(str(path), f"is damaged, or no .xlsx workbook ({error}); save it as .xlsx or CSV") from None
    return [_grid(sheet, formulas[sheet.title], never_computed) for sheet in results.worksheets]


def _inspect(path: Path, archive: zipfile.ZipFile) -> bool:
    """Refuses what would fill the memory. Returns whether the workbook asks for its formulas to be computed."""
    from openpyxl.utils import range_boundaries

    megabytes = sum(part.file_size for part in archive.infolist()) / 1e6
    if megabytes > MAX_MEGABYTES:
        raise InputError(
            str(path), f"unpacks to {megabytes:,.0f} MB, over the limit of {MAX_MEGABYTES} MB; save the table as CSV"
        )
    spanned, never_computed = 0, False
    for name in archive.namelist():
        content = archive.read(name)
        if name.endswith("workbook.xml"):
            never_computed = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', content))
        for span in _SPAN.findall(content):
            left, top, right, bottom = range_boundaries(span.decode())
            spanned += (right - left + 1) * (bottom - top + 1)
    if spanned > _MAX_SPANNED_CELLS:
        raise InputError(str(path), f"has {spanned:,} merged cells, over the limit of {_MAX_SPANNED_CELLS:,}")
    return never_computed


def _grid(sheet: Any, formulas: Any, never_computed: bool) -> Grid:
    by_row: dict[int, dict[int, Cell]] = {}
    # `iter_rows` would create every cell up to the last one that has a format, which may be 17 billion.
    for (row, column), stored in sheet._cells.items():
        is_formula = formulas.cell(row, column).data_type == "f"
        without_result = stored.value is None and stored.data_type == "n"
        placeholder = never_computed and stored.value == 0  # as programs that write workbooks leave it
        cell = Cell("=…", fault=_UNCOMPUTED) if is_formula and (without_result or placeholder) else _cell(stored)
        if cell.text:
            by_row.setdefault(row, {})[column] = cell
    for merged in sheet.merged_cells.ranges:  # a value that spans several rows belongs to each
        if cell_above := by_row.get(merged.min_row, {}).get(merged.min_col):
            for row in range(merged.min_row + 1, merged.max_row + 1):
                if row in by_row:
                    by_row[row][merged.min_col] = cell_above

    columns = sorted({column for cells in by_row.values() for column in cells})
    empty = Cell("")
    rows = [Row(row, [by_row[row].get(column, empty) for column in columns]) for row in sorted(by_row)]
    grid = Grid(rows, sheet=sheet.title, hidden=sheet.sheet_state != "visible")
    if hidden := [row for row, layout in sheet.row_dimensions.items() if layout.hidden and row in by_row]:
        grid.notes.append(f"hidden or filtered rows were read like the others: {listed(hidden)}")
    if hidden := [letter for letter, layout in sheet.column_dimensions.items() if layout.hidden]:
        grid.notes.append(f"hidden columns were read like the others: {listed(hidden)}")
    return grid


def _cell(stored: Any) -> Cell:
    value = stored.value
    if value is None:
        return Cell("")
    if stored.data_type == "e":
        return Cell(str(value), fault=f"holds the error {value}")
    if isinstance(value, date | time | timedelta):
        fault = f"is a date or time ({value}), which a spreadsheet makes of entries such as 8.5 or 1/2; type it again"
        return Cell(str(value), fault=fault)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return Cell(str(value).strip())
    number_format = stored.number_format.partition(";")[0]
    if "%" in _LITERAL.sub("", number_format):
        return Cell(f"{100 * value:.15g} %", exact=True)
    return Cell(f"{value!r} {_shown_unit(number_format)}".strip(), exact=True)


def _shown_unit(number_format: str) -> str:
    """The unit that a format such as 0.0 "in" shows, and that the stored number lacks."""
    found = re.search(r'(?:[0#?]|General) *((?:"[^"]*"|\\.| )+)$', number_format)
    return _LITERAL.sub(r"\1\2", found[1]).strip() if found else ""
