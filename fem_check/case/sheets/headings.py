"""The headings of a table: their names and units, and telling a misspelt column from one that is not ours."""

import difflib
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fem_check.case.numbers import tidy
from fem_check.case.units import factor

_BRACKETED = re.compile(r"(.*?) ?(?:[\[(](?!\d+\])([^\[\]]*)[\])]|, ?(.+))?")
_BEFORE_UNIT = re.compile(r" in | ?/ ?|[ _]")
_NO_UNIT = ("-", "1", "—")
_LONGEST = 200


class Heading(NamedTuple):
    name: str
    """In lower case, with underscores for spaces."""
    unit: str
    text: str


@dataclass(frozen=True)
class Columns:
    """The columns that a kind of table may have."""

    units: Mapping[str, str | None]
    """By name: the standard unit of a column of numbers, or None for one of text."""
    hint: str
    """Says what is known, for a file without a header."""
    other_names: Mapping[str, str] = field(default_factory=dict)
    """What people may call a column instead. Such a heading is refused as a near miss."""
    claims: Callable[[str], bool] = lambda _: False
    """Whether a name that is not among `units` is still meant for us, and is left to the caller to judge."""
    telltales: frozenset[str] = frozenset()
    """A header that has all of these is of this kind, whatever else it has."""

    def knows(self, name: str) -> bool:
        return _without_indices(name) in self.units or self.claims(name)

    def unit(self, name: str) -> str | None:
        return self.units.get(_without_indices(name))

    def heading(self, text: str) -> Heading:
        """Name and unit of `angle [rad]`, `angle (rad)`, `angle, rad`, `angle / rad`, `angle in rad` or `angle_rad`."""
        tidied = tidy(text[:_LONGEST])
        bracketed = _BRACKETED.fullmatch(tidied)
        assert bracketed
        name, unit = _name(bracketed[1]), (bracketed[2] or bracketed[3] or "").strip().removeprefix("in ")
        if not self.knows(name) or self.unit(name) is None:
            for gap in _BEFORE_UNIT.finditer(tidied):
                before, after = _name(tidied[: gap.start()]), tidied[gap.end() :]
                standard = self.unit(before)
                if standard is not None and factor(after, standard):
                    return Heading(before, after, text)
        return Heading(name, stated_unit(unit), text)

    def near_miss(self, name: str, present: Collection[str]) -> str | None:
        """The column that an unknown one may be meant for. One that the table has already is no candidate."""
        names = {key: key for key, unit in self.units.items() if unit is not None or "." in key}
        taken = {_without_indices(key) for key in present}
        absent = {other: key for other, key in (names | dict(self.other_names)).items() if key not in taken}
        if close := difflib.get_close_matches(_without_indices(name), absent, n=1, cutoff=0.78):
            return absent[close[0]]
        words = f"_{'_'.join(re.findall(r'[a-z]+', name))}_"
        contained = [other for other in absent if f"_{other.replace('.', '_')}_" in words]
        return absent[max(contained, key=len)] if contained else None


def stated_unit(text: str) -> str:
    """The unit without its brackets; nothing for the dash by which a table says that a number has none."""
    unit = tidy(text)
    unit = unit[1:-1].strip() if re.fullmatch(r"\[.*\]|\([^()]*\)", unit) else unit
    return "" if unit in _NO_UNIT else unit


def _name(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def _without_indices(name: str) -> str:
    return re.sub(r"\[\d+\]", "", name)
