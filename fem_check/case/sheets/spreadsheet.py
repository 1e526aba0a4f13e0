"""Excel workbooks. Only stored values are read; no formula is evaluated."""

import io
import re
import warnings
import zipfile
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from fem_check.case.sheets.cells import Cell, Grid, Row, listed
from fem_check.errors import InputError

MAX_MEGABYTES = 50
"""Of unpacked XML, which takes some twenty times as much memory."""
_MAX_SPANNED_CELLS = 200_000
_SPAN = re.compile(rb"""<(?:\w+:)?(?:mergeCell|hyperlink)\s[^>]*?\bref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_UNCOMPUTED = "is a formula without a stored result; open the workbook in a spreadsheet program and save it"


def read_workbook(path: Path, raw: bytes) -> list[Grid]:
    """A grid for each sheet."""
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
