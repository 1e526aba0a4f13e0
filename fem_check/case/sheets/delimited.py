"""Delimited text, in the encodings and with the delimiters that spreadsheets save."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from fem_check.case.sheets.cells import MAX_ROWS, Cell, Row
from fem_check.case.text import decoded
from fem_check.errors import InputError

_DELIMITERS = ";\t,|"
_DECLARATION = re.compile(r"""\A"?sep=(.)"?[,;\t ]*$""", re.IGNORECASE | re.MULTILINE)
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp932", "gbk", "cp949", "cp950", "cp850", "mac_roman")
_UNIT_SIGNS = re.compile(r"[µμ](?:m\b|ε)|(?<![^\W\d])°(?!\w)|m[²³]|N·m|\b(?:мм|мкм|МПа|кгс|град)\b")
_SAMPLE = 100_000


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
