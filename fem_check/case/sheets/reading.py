"""Tables as people and spreadsheets save them: finding the header, and accounting for every row and column."""

import re
from collections.abc import Sequence
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from fem_check.case.numbers import read_number
from fem_check.case.sheets.cells import Cell, Grid, Row, decode, delimiters, listed, quoted, read_workbook, split
from fem_check.case.sheets.sheet import Columns, Heading, Sheet, stated_unit
from fem_check.case.text import read_bytes
from fem_check.case.units import factor
from fem_check.errors import InputError

_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_WITH_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|NV|#{2,})")
_RULE = re.compile(r"```\w*|[-=_*]{3}[-=_* ]*")
_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|somme|итого|всего|合计|合計|Σ) ?:?", re.IGNORECASE)
_AVERAGE = re.compile(r"(?:mean|average|avg|mittelwert|moyenne|среднее|平均) ?[.:]?", re.IGNORECASE)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_COMMON_UNITS = ("mm", "degree", "N", "N*mm", "MPa", "µm/m", "Hz", "rpm", "N/mm")
_MEGABYTES = 100
_LONGEST_TITLE = 300
"""Rows among which the header is sought."""


class _Header(NamedTuple):
    merit: tuple[bool, bool, int, int]
    """Whether it is no comment, and has its kind's telltales; the numbers of its known columns, and of all."""
    position: int
    headings: list[Heading]
    columns: Columns


def is_table(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES or bool(_WITH_SHEET.fullmatch(path.name))


def read_sheet(path: Path, *kinds: Columns) -> Sheet:
    """A table of the kind that fits best, from delimited text or a workbook; `book.xlsx#Name` chooses a sheet."""
    grid = _read_grid(path, kinds)
    source = f"{path}, sheet '{grid.sheet}'" if grid.sheet else str(path)
    header = _find_header(grid.rows, kinds)
    if not header:
        raise InputError(source, f"has no header line; {kinds[0].hint}")
    headings, columns, notes = header.headings, header.columns, list(grid.notes)
    used = {index: heading.name for index, heading in enumerate(headings) if columns.knows(heading.name)}
    names, header_row = list(used.values()), grid.rows[header.position]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{source}, line {header_row.line}", f"the column '{twice[0]}' is there twice")
    if header.position:
        notes.append(f"not read, as a title above the header: {quoted(grid.rows[: header.position])}")

    body, asides = _body(source, grid, header)
    if asides:
        notes.append(f"not read, as a comment, a total or a repeated header: {quoted(asides)}")
    if averages := [row for row in body if any(_AVERAGE.fullmatch(cell.text) for cell in row.cells)]:
        notes.append(f"read like any other row, though it may be an average of the others: {quoted(averages)}")

    units = {name: headings[index].unit for index, name in used.items()}
    if body and (below := _row_of_units(body[0], used, columns)) is not None:
        for name, unit in below.items():
            if units[name] not in ("", unit):
                raise InputError(f"{source}, line {body[0].line}", f"'{name}' has two units: {units[name]} and {unit}")
        units |= below
        notes.append(f"line {body.pop(0).line} was read as the units of the columns")
    if not body:
        raise InputError(source, "has no rows under its header" + f", only comments: {quoted(asides)}" * bool(asides))

    if grid.delimiter:
        for row in body:
            _require_aligned(source, row, headings, columns, grid.delimiter)
    if unused := _unused_columns(source, body, headings, columns):
        notes.append(f"columns that are not used: {listed(unused)}")
    rows = {row.line: {name: _cell(row, index) for index, name in used.items()} for row in body}
    delimiter = grid.delimiter if len(headings) > 1 else ""  # one column shows none
    return Sheet(source, columns, units, rows, delimiter, notes)


def _read_grid(path: Path, kinds: Sequence[Columns]) -> Grid:
    chosen = None
    if (with_sheet := _WITH_SHEET.fullmatch(path.name)) and not path.exists():
        path, chosen = path.with_name(with_sheet[1]), with_sheet[2]
    raw = read_bytes(path, _MEGABYTES)
    if raw.startswith(_OLD_OFFICE) or path.suffix.lower() in (".ods", ".xlsb"):
        raise InputError(str(path), "is encrypted, or in a format that is not read; save it as plain .xlsx or as CSV")
    if raw.startswith(_ZIP):
        return _choose_sheet(path, read_workbook(path, raw), chosen, kinds)

    text, notes = decode(path, raw)
    candidates, text = delimiters(text)

    def merit(delimiter: str) -> tuple[bool, bool, int, int]:
        header = _find_header(list(islice(split(path, text, delimiter), _LONGEST_TITLE)), kinds)
        return header.merit if header else (False, False, 0, 0)

    delimiter = max(candidates, key=merit)
    return Grid(list(split(path, text, delimiter)), delimiter, notes=notes)


def _choose_sheet(path: Path, sheets: list[Grid], chosen: str | None, kinds: Sequence[Columns]) -> Grid:
    titles = listed(f"'{sheet.sheet}'" for sheet in sheets)
    if chosen is not None:
        for sheet in sheets:
            if sheet.sheet.lower() == chosen.lower():
                return sheet
        raise InputError(str(path), f"has no sheet '{chosen}', only {titles}")
    tables = [sheet for sheet in sheets if not sheet.hidden and _has_table(sheet, kinds)]
    if not tables:
        raise InputError(str(path), f"has no header line on a visible sheet, of {titles}; {kinds[0].hint}")
    if len(tables) > 1:
        names = listed(f"'{sheet.sheet}'" for sheet in tables)
        raise InputError(str(path), f'has a table on each of {names}; choose one, as in "{path}#{tables[0].sheet}"')
    if others := [f"'{sheet.sheet}'" for sheet in sheets if sheet.rows and sheet is not tables[0]]:
        tables[0].notes.append(f"sheets that were not read: {listed(others)}")
    return tables[0]


def _has_table(sheet: Grid, kinds: Sequence[Columns]) -> bool:
    """Whether the sheet holds a table, and is not just a cover sheet with a cell that says "Name"."""
    header = _find_header(sheet.rows, kinds)
    if not header:
        return False
    known = {heading.name for heading in header.headings if header.columns.knows(heading.name)}
    return bool(known - {"name", "note", "unit"})


def _find_header(rows: list[Row], kinds: Sequence[Columns]) -> _Header | None:
    """The first row with the most known columns. One led by # counts only where there is no other."""
    best = None
    for (position, row), columns in product(enumerate(rows[:_LONGEST_TITLE]), kinds):
        first, *others = (cell.text for cell in row.cells)
        headings = [columns.heading(text) for text in (first.lstrip("# ") or first, *others)]
        known = [heading.name for heading in headings if columns.knows(heading.name)]
        is_decided = bool(columns.telltales) and columns.telltales <= set(known)
        merit = (first == "#" or not first.startswith("#"), is_decided, len(known), len(headings))
        if known and (best is None or merit[:-1] > best.merit[:-1]):
            best = _Header(merit, position, headings, columns)
    return best


def _body(source: str, grid: Grid, header: _Header) -> tuple[list[Row], list[Row]]:
    """The rows under the header: those of data, and the others."""
    header_row, *below = grid.rows[header.position :]
    data: list[Row] = []
    asides: list[Row] = []
    for row in below:
        if row.continued:
            _require_closed_quotes(source, row, len(header.headings), grid.delimiter)
        label = next(cell.text for cell in row.cells if cell.text)
        is_total = bool(data and _TOTAL.fullmatch(label))
        is_aside = is_total or row.cells == header_row.cells or _is_comment(row, header.headings, header.columns)
        (asides if is_aside else data).append(row)
    return data, asides


def _cell(row: Row, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else Cell("")


def _is_comment(row: Row, headings: list[Heading], columns: Columns) -> bool:
    """A ruled line; or a row led by #, unless that starts a label such as #1, or is a spreadsheet's error."""
    first, *others = row.cells
    if _RULE.fullmatch(row.text):
        return True
    if first.fault or not first.text.startswith("#"):
        return False
    if _SPREADSHEET_ERROR.fullmatch(first.text) and (first.text.strip("#") or any(cell.text for cell in others)):
        return False
    is_label = columns.unit(headings[0].name) is None and re.match(r"# ?\d", first.text)
    return not (is_label and any(read_number(cell.text) for cell in others))


def _row_of_units(row: Row, used: dict[int, str], columns: Columns) -> dict[str, str] | None:
    """The units by column, if the row has only units or dashes in the columns of numbers; or else None."""
    units, is_blank = {}, True
    for index, name in used.items():
        standard, text = columns.unit(name), _cell(row, index).text
        if standard is None or not text:
            continue
        is_blank, unit = False, stated_unit(text)
        if read_number(text) and not (unit and factor(unit, standard)):  # 1/min is a unit all the same
            return None
        if unit:
            if not factor(unit, standard):
                return None
            units[name] = unit
    return None if is_blank else units


def _require_closed_quotes(source: str, row: Row, width: int, delimiter: str) -> None:
    """Refuse a stray quotation mark, such as a ditto, which makes one cell of all the rows up to the next."""
    for further_line in row.continued:
        parts = further_line.split(delimiter)
        if len(parts) >= max(width - 1, 2) and any(read_number(part) for part in parts):
            raise InputError(f"{source}, line {row.line}", "has a quotation mark that swallows the rows below it")


def _require_aligned(source: str, row: Row, headings: list[Heading], columns: Columns, delimiter: str) -> None:
    """Refuse a row that is shifted to the right, as by a decimal comma in a comma-separated file."""
    first_named = next(index for index, heading in enumerate(headings) if heading.text)
    for index, cell in enumerate(row.cells[first_named:], first_named):
        if not cell.text:
            continue
        unheaded = index >= len(headings) or not headings[index].text
        spilt = (
            not unheaded
            and delimiter == ","
            and len(row.cells) > len(headings)
            and index > 0
            and cell.text.isdecimal()
            and columns.unit(headings[index].name) is None
            and columns.unit(headings[index - 1].name) is not None
        )
        if unheaded or spilt:
            problem = "has a value under no heading" if unheaded else "has more cells than the header"
            raise InputError(f"{source}, line {row.line}", f"{problem}; is that a decimal comma?")


def _unused_columns(source: str, body: list[Row], headings: list[Heading], columns: Columns) -> list[str]:
    """The headings of the columns that are not used. One that looks as if it should change a result is refused."""
    present = [heading.name for heading in headings if columns.knows(heading.name)]
    unused = []
    for index, heading in enumerate(headings):
        if columns.knows(heading.name):
            continue
        entries = {_cell(row, index).text for row in body} - {""}
        if meant := columns.near_miss(heading.name, present):
            cause = f"did you mean '{meant}'? If it is only a remark, give it a heading less like that"
            raise InputError(source, f"the column '{heading.text}' is unknown; {cause}")
        if "unit" not in present and _holds_units(heading, entries):
            cause = "put each in the heading of its column, as in 'z [cm]', or after its number"
            raise InputError(source, f"the column '{heading.text}' holds units, which would not be applied; {cause}")
        if heading.text or entries:
            unused.append(f"'{heading.text}'" if heading.text else f"one without a heading ('{min(entries)[:40]}')")
    return unused


def _holds_units(heading: Heading, entries: set[str]) -> bool:
    if heading.name in ("unit", "units"):
        return bool(entries)
    longer = [entry for entry in entries if len(entry) > 1]  # single letters are more often labels
    return bool(longer) and all(any(factor(entry, kind) for kind in _COMMON_UNITS) for entry in longer)
