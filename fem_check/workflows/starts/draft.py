"""The text of a case file, with values that can be set by their dotted keys. Nothing here is slow to import."""

import json
import re
import textwrap
import tomllib
from collections.abc import Iterator
from typing import Any

from fem_check.case import catalogue

EXAMPLE = "example"
"""The remark on a value that stands in for one of the user's."""
Value = float | str
_OPENING = """
# Plain numbers are N, mm, MPa and degrees. Any value may carry its own unit, as in "500 N*m".
# What is left out is derived: `fem-check check` lists it, and draws the part.
schema = 1
kind = "{kind}"
"""
_FINDINGS = """formula_misses = "report" # a formula's miss is a finding; "fail" makes it exit status 1\n"""
_REMARK_COLUMN = 30
_ENTRY = re.compile(r"(?P<off># )?(?P<name>\w+) = (?P<value>.*?)(?:\s+# (?P<remark>.*))?")


class Draft:
    """A case file with one entry a line. An entry that is commented out is a hint, which setting its key replaces."""

    def __init__(self, text: str) -> None:
        self._lines = text.strip().splitlines()

    def set(self, key: str, value: Value, remark: str = "") -> None:
        table, _, name = key.rpartition(".")
        written = f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
        line = f"{name} = {written}" + f" # {remark}" * bool(remark)
        if (place := self._place(key)) is not None:
            self._lines[place] = line
            return
        if table and self._heading(table) is None:
            self._lines += ["", f"[{table}]"]
        start = self._heading(table) or 0
        self._lines.insert([*self._lines, ""].index("", start), line)

    def drop(self, key: str) -> None:
        if (place := self._place(key)) is not None:
            del self._lines[place]

    def comment(self, heading: str, notes: list[str]) -> None:
        """Add a list of notes, which may hold any text, as a comment at the end of the file."""
        self._lines += ["", f"# {heading}"]
        for note in notes:
            self._lines += textwrap.wrap(printable(note), 118, initial_indent="# - ", subsequent_indent="#   ")

    def marked(self, word: str) -> list[str]:
        """The keys whose remark begins with this word."""
        return [
            key for _, key, entry in self._entries() if not entry["off"] and (entry["remark"] or "").startswith(word)
        ]

    def tables(self) -> dict[str, Any]:
        return tomllib.loads(self.text())

    def text(self) -> str:
        lines = list(self._lines)
        for place, key, entry in self._entries():
            if entry["remark"] and key != "name":  # a name may hold a # of its own
                lines[place] = f"{lines[place][: entry.end('value')]:<{_REMARK_COLUMN - 1}} # {entry['remark']}"
        return "\n".join([*lines, ""])

    def _heading(self, table: str) -> int | None:
        return next((place for place, line in enumerate(self._lines) if line.startswith(f"[{table}]")), None)

    def _place(self, key: str) -> int | None:
        return next((place for place, found, _ in self._entries() if found == key), None)

    def _entries(self) -> Iterator[tuple[int, str, re.Match[str]]]:
        prefix = ""
        for place, line in enumerate(self._lines):
            if line.startswith("["):
                prefix = line.partition("]")[0].lstrip("[") + "."
            elif entry := _ENTRY.fullmatch(line):
                yield place, prefix + entry["name"], entry


def template(kind: str) -> Draft:
    """The short case file that `fem-check new` starts from."""
    declared = catalogue.declarations()[kind]
    return Draft(_OPENING.format(kind=kind) + (_FINDINGS if declared.has_formulas else "") + declared.template)


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
