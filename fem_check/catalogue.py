"""Finding built-in cases and case kinds, and reading case files. Nothing here is slow to import."""

import ast
import codecs
import json
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from analytic.errors import InputError

_PACKAGE = Path(__file__).parent
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_UNDECODED = re.compile("[\udc80-\udcff]")


def built_in_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_PACKAGE / "cases").glob("*.toml"), key=lambda path: path.stem)}


def kinds() -> dict[str, str]:
    """Each public module of `fem_check.studies` is a kind; the first line of its docstring describes it."""
    found = {}
    for path in sorted((_PACKAGE / "studies").iterdir()):
        source = path / "__init__.py" if path.is_dir() else path
        if not path.name.startswith("_") and source.suffix == ".py" and source.exists():
            summary = ast.get_docstring(ast.parse(source.read_bytes())) or ""
            found[path.stem.replace("_", "-")] = summary.partition("\n")[0]
    return found


def _decoded(path: Path) -> str:
    """In UTF-8 or in the encoding that a byte-order mark names. Other bytes become lone surrogates."""
    try:
        raw = path.read_bytes()
        encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), "utf-8-sig")
        return raw.decode(encoding, "surrogateescape").replace("\r\n", "\n").replace("\r", "\n")
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(str(path), f"is cut off, or not the {encoding.upper()} text that it claims to be") from None


def _require_decoded(path: Path, text: str) -> None:
    if found := _UNDECODED.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(str(path), f"line {line} is not UTF-8 text; save the file as UTF-8")


def read_text(path: Path) -> str:
    _require_decoded(path, text := _decoded(path))
    return text


def read_toml(path: Path) -> dict[str, Any]:
    """Comments may be in any code page, since they change nothing."""
    text = _decoded(path)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+), column (\d+)", str(error))
        culprit = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
        if _UNDECODED.search(culprit):
            _require_decoded(path, text)
        hint = "" if culprit.isascii() else f"; the character there is a {unicodedata.name(culprit, 'control code')}"
        raise InputError(str(path), f"is not valid TOML: {error}{hint}") from None
    if _UNDECODED.search(json.dumps(data, ensure_ascii=False, default=str)):
        _require_decoded(path, text)
    return data


def read_json(path: Path, schema: int, *keys: str) -> dict[str, Any]:
    """One of our own stored files, which must be of this version and have these keys."""
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(str(path), f"is not valid JSON: {error}") from None
    if not isinstance(content, dict) or not {"schema", *keys} <= content.keys():
        raise InputError(str(path), "was not written by this command of fem-check")
    if content["schema"] != schema:
        raise InputError(
            str(path), f"is of format version {content['schema']!r}; this fem-check reads version {schema}"
        )
    return content
