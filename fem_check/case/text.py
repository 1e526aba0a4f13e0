"""Reading text, TOML and JSON files in the encodings that editors save. Nothing here is slow to import."""

import codecs
import json
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from analytic.errors import InputError
from fem_check.case.numbers import read_number

_CASE_MEGABYTES = 10
_BOMS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_UNDECODED = re.compile("[\udc80-\udcff]")
_ASSIGNMENT = re.compile(r"""\s*(?P<key>[\w.-]+)\s*=\s*(?P<value>[^#"'\[{\s][^#]*)""")


def read_bytes(path: Path, megabytes: int | None = None) -> bytes:
    """The content of a file, which is refused if it has more than `megabytes`."""
    try:
        if megabytes is None:
            return path.read_bytes()
        limit = megabytes * 10**6
        if path.stat().st_size <= limit:
            with path.open("rb") as stream:
                raw = stream.read(limit + 1)  # a pipe does not tell its size
            if len(raw) <= limit:
                return raw
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    raise InputError(str(path), f"is too large: the limit for such a file is {megabytes} MB")


def decoded(path: Path, raw: bytes) -> str:
    """The text, read as UTF-8 or as its byte-order mark says. Bytes that do not fit become lone surrogates."""
    try:
        encoding = next((name for mark, name in _BOMS.items() if raw.startswith(mark)), "utf-8-sig")
        return raw.decode(encoding, "surrogateescape").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError:
        raise InputError(str(path), f"is cut off, or not the {encoding.upper()} text that it claims to be") from None


def _require_decoded(path: Path, text: str) -> None:
    if found := _UNDECODED.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(str(path), f"line {line} is not UTF-8 text; save the file as UTF-8")


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file. Its comments may be in any code page, since they change nothing."""
    text = decoded(path, read_bytes(path, _CASE_MEGABYTES))
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+), column (\d+)", str(error))
        line, column = (text.split("\n")[int(place[1]) - 1], int(place[2]) - 1) if place else ("", 0)
        if not place and "end of document" in str(error):
            line = text.rpartition("\n")[2]
            column = len(line)
        if _UNDECODED.match(line, column):
            _require_decoded(path, text)
        hint = _toml_advice(line, column)
        raise InputError(str(path), f"is not valid TOML: {error}{hint and '; '}{hint}") from None
    except (RecursionError, ValueError):
        raise InputError(str(path), "is not a case file: it has a number too long, or lists too deep") from None
    if _UNDECODED.search(json.dumps(data, ensure_ascii=False, default=str)):
        _require_decoded(path, text)
    return data


def _toml_advice(line: str, column: int) -> str:
    """What to write in place of a line that is not TOML, if that is clear. The parser stopped at `column`, from 0."""
    culprit = line[column : column + 1]
    if not culprit.isascii() and unicodedata.category(culprit) in ("Zs", "Cf", "Pi", "Pf", "Pd", "Sm"):
        return _named(culprit)
    if assignment := _ASSIGNMENT.match(line):
        if hint := _rewritten(assignment["value"].strip(), f"{assignment['key']} = "):
            return hint
    else:  # an item of a list or of an inline table
        before, after = re.split(r"[\[{,=]", line[:column])[-1], re.split(r"[\]},#]", line[column:])[0]
        if read_number(before) and (hint := _rewritten(f"{before}{after}".strip(), "")):
            return hint
    return "" if culprit.isascii() else _named(culprit)


def _named(character: str) -> str:
    return f"the character there is a {unicodedata.name(character, 'control code')}"


def _rewritten(value: str, lead: str) -> str:
    written = read_number(value)
    if written and written.unit:
        quote = "'" if '"' in value else '"'
        return f"a value with a unit needs quotes: {lead}{quote}{value}{quote}"
    if written and not re.fullmatch(r"[-+]?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?", value):
        numbers = " or ".join(dict.fromkeys(f"{float(number):.15g}" for number in written.readings.values()))
        return f"a plain number has a decimal point and no other marks: {lead}{numbers}"
    if value[:1].isalpha() and value not in ("true", "false", "nan", "inf") and '"' not in value:
        if value.lower() in ("true", "false"):
            return f"truth values are in lower case: {lead}{value.lower()}"
        return f'text needs quotes: {lead}"{value}"'
    return ""


def read_json(path: Path, schema: int, *keys: str) -> dict[str, Any]:
    """One of our own stored files, which must be of this version and have these keys."""
    _require_decoded(path, text := decoded(path, read_bytes(path)))
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(str(path), f"is not valid JSON: {error}") from None
    if not isinstance(content, dict) or not {"schema", *keys} <= content.keys():
        raise InputError(str(path), "was not written by this command of fem-check")
    if content["schema"] != schema:
        raise InputError(
            str(path), f"is of format version {content['schema']!r}; this fem-check reads version {schema}"
        )
    return content
