"""A table's headings, with their names and units, and the values of the cells under them."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fem_check.case.numbers import COMMA, POINT, Written, read_number, tidy
from fem_check.case.sheets.cells import Cell
from fem_check.case.units import convert, factor
from fem_check.errors import InputError

_BRACKETED = re.compile(r"(.*?) ?(?:[\[(](?!\d+\])([^\[\]]*)[\])]|, ?(.+))?")
_BEFORE_UNIT = re.compile(r" in | ?/ ?|[ _]")
_NO_UNIT = ("-", "1", "—")
_LONGEST = 200
_MARK_NAMES = {POINT: "point", COMMA: "comma"}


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


@dataclass(frozen=True)
class Sheet:
    source: str
    """The file, and the sheet if it is a workbook."""
    columns: Columns
    units: dict[str, str]
    """For each column that is used, by its name, the unit that its heading gives: `angle [rad]`."""
    rows: dict[int, dict[str, Cell]]
    """By line number."""
    delimiter: str
    notes: list[str] = field(default_factory=list)
    """What was left out or inferred. Reading cells may add to it."""

    @property
    def warnings(self) -> list[str]:
        return [f"{self.source}: {note}." for note in dict.fromkeys(self.notes)]

    def error(self, line: int, column: str, cause: str) -> InputError:
        return InputError(f"{self.source}, line {line}, column '{column}'", cause)

    def label(self, line: int, column: str) -> str:
        """A cell as it stands; nothing if the table lacks the column."""
        text = self.rows[line][column].text if column in self.units else ""
        return unicodedata.normalize("NFC", text).replace("\xa0", " ")

    def text(self, line: int, column: str, row_unit: str = "") -> str:
        """A number with a decimal point, no separators, and its unit; any other cell as it stands.

        `row_unit` is the unit that another cell of the row states.
        """
        cell = self.rows[line][column]
        if cell.fault:
            raise self.error(line, column, cell.fault)
        written = read_number(cell.text)
        if not written or (written.unit.startswith("°") and "'" in written.unit):  # 25°17'
            return cell.text
        unit = written.unit or self.units[column] or row_unit
        if written.is_fraction and not unit:
            return cell.text
        doubtful = written.ambiguous and not cell.exact
        number = self._settled(line, column, written) if doubtful else written.plain()
        return f"{number} {unit}".strip()

    def number(self, line: int, column: str, unit: str, unit_column: str = "") -> float:
        """A cell's value in `unit`. The cell in `unit_column` may state the unit that it is given in."""
        if unit_column in self.units and (fault := self.rows[line][unit_column].fault):
            raise self.error(line, unit_column, fault)
        row_unit = stated_unit(self.label(line, unit_column))
        text = self.text(line, column, row_unit)
        try:
            number = convert(text, unit)
        except ValueError as error:
            raise self.error(line, column, str(error)) from None
        written = read_number(text)
        if row_unit and written and not _agree(written.unit, row_unit, unit):
            cause = f"has two units: {written.unit}, and {row_unit} in the column '{unit_column}'; keep one"
            raise self.error(line, column, cause)
        return number

    @cached_property
    def _evidence(self) -> dict[str, dict[str, str]]:
        """For each column of numbers, the decimal marks that its cells show, each with an example."""
        evidence: dict[str, dict[str, str]] = {}
        for column in self.units:
            shown = evidence[column] = {}
            if self.columns.unit(column) is None:
                continue
            for line, row in self.rows.items():
                written = None if row[column].exact else read_number(row[column].text)
                if written and written.shown_mark:
                    shown.setdefault(written.shown_mark, f"'{written.text}' on line {line}")
        return evidence

    def _settled(self, line: int, column: str, written: Written) -> str:
        """An ambiguous number such as 1,234, read by the decimal mark that its column, table or delimiter shows."""
        its_mark = COMMA if COMMA in written.text else POINT
        in_table = {mark: example for shown in self._evidence.values() for mark, example in shown.items()}
        shown = self._evidence[column] or in_table
        customary = COMMA if self.delimiter == ";" else POINT
        if its_mark == customary and shown.keys() <= {its_mark}:
            return written.readings[its_mark]
        if len(shown) == 1:
            ((mark, example),) = shown.items()
            if mark != its_mark:
                self.notes.append(
                    f"in the column '{column}' a {_MARK_NAMES[its_mark]} was read as a mark of thousands, "
                    f"since {example} shows that the decimal mark is a {_MARK_NAMES[mark]}"
                )
            return written.readings[mark]
        decimals, thousands = written.readings[its_mark], written.readings[POINT if its_mark == COMMA else COMMA]
        reason = f"the table has both {' and '.join(shown.values())}" if shown else "no other cell tells which"
        raise self.error(
            line,
            column,
            f"'{written.text}' is ambiguous: its {_MARK_NAMES[its_mark]} may mark decimals or thousands, and "
            f"{reason}; write {thousands} or {decimals}0",
        )


def _agree(first: str, second: str, unit: str) -> bool:
    sizes = factor(first, unit), factor(second, unit)
    return first == second or bool(sizes[0] and sizes[1] and abs(sizes[0] / sizes[1] - 1) < 1e-9)
