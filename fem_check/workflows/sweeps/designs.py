"""The points of a sweep, from a grid, a Latin hypercube or a table, and the case that each makes."""

import copy
import difflib
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BeforeValidator

from fem_check.case.numbers import read_number
from fem_check.case.schema import Case, Section, annotations, field_unit, inner_tables
from fem_check.case.sheets.reading import read_sheet
from fem_check.case.sheets.sheet import Columns, Sheet
from fem_check.errors import InputError

MAX_POINTS = 1_000_000
KEY = re.compile(r"(?:(?i:as)\.[\w:-]+\.)?\w+(?:\[[1-9]\d*\])*(?:\.\w+(?:\[[1-9]\d*\])*)*")
_THOUSANDS_IN_LIST = re.compile(r"(?<![\d.])[1-9]\d{0,2},0\d\d(?!\d)")
Design = dict[str, Any]
"""Values by key, such as `ring.outer_diameter` or `planets.span[2]`; lists count from 1."""
_NOT_DESIGN = ("check.", "expect.")
"""Tables whose keys have everyday names, such as `note` and `source`, which a column of remarks may have too."""


def _steps(key: str) -> list[str | int]:
    if not KEY.fullmatch(key):
        raise InputError(key, "is no key; write it as ring.outer_diameter or planets.span[2]")
    return [int(index) - 1 if index else name.lower() for name, index in re.findall(r"([\w:-]+)|\[(\d+)\]", key)]


def value_at(case: Mapping[str, Any], key: str) -> Any:
    """The value at a dotted key; None if the case leaves it out."""
    found: Any = case
    for step in _steps(key):
        try:
            found = found[step]
        except (KeyError, IndexError, TypeError):
            return None
    return found


def varied(case: Mapping[str, Any], design: Design) -> dict[str, Any]:
    changed = copy.deepcopy(dict(case))
    for key, value in design.items():
        *way, last = _steps(key)
        place: Any = changed
        try:
            for step in way:
                place = place.setdefault(step, {}) if isinstance(step, str) else place[step]
            if isinstance(place, dict) and isinstance(last, int):
                raise IndexError
            place[last] = value
            if last == "diametral_pitch" and key.lower().replace(last, "module") not in map(str.lower, design):
                place.pop("module", None)  # the case holds the one in place of the other
        except (AttributeError, IndexError, KeyError, TypeError):
            raise InputError(
                key, "names nothing in this case; a list must be given before one of its items can vary"
            ) from None
    return changed


def typed(text: str) -> Any:
    """A number or truth value if the text is one; a value with a unit stays text."""
    text = text.strip()
    for kind in (int, float):
        try:
            return kind(text) if math.isfinite(float(text)) else text
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def _number_and_unit(key: str, value: object) -> tuple[str, str] | None:
    written = read_number(str(value))
    if not written or (written.is_fraction and not written.unit):
        return None
    try:
        return written.plain(), written.unit
    except ValueError as error:
        raise InputError(key, str(error)) from None


def _listed_value(key: str, text: str) -> Any:
    number, unit = _number_and_unit(key, text) or (text, "")
    return text.strip() if unit else typed(number)


def _between(key: str, low: object, high: object, shares: np.ndarray, whole: bool) -> list[Any]:
    first, last = _number_and_unit(key, low), _number_and_unit(key, high)
    if not (first and last and first[1] == last[1] and math.isfinite(float(last[0]) - float(first[0]))):
        raise InputError(key, f"a range needs two numbers in one unit, not {low} and {high}")
    start, stop, unit = float(first[0]), float(last[0]), first[1]
    values = np.floor(start + (stop + 1 - start) * shares) if whole else start + (stop - start) * shares
    return [f"{value:.12g} {unit}" if unit else typed(f"{value:.12g}") for value in values]


def _require_within_limit(counts: Mapping[str, int]) -> None:
    """Refuse a grid with too many points. `counts` are its numbers of values, by key."""
    total = math.prod(counts.values())
    if total > MAX_POINTS:
        factors = " × ".join(f"{count:,} of {key}" for key, count in counts.items())
        raise InputError(
            "vary",
            f"{total:,} points ({factors}) are over the limit of {MAX_POINTS:,}; take fewer values, or sample by --lhs",
        )


def _items(key: str, values: str) -> list[str]:
    """The items of a list, split at commas; or at semicolons, which let its numbers have commas."""
    if ";" in values:
        return values.split(";")
    if found := _THOUSANDS_IN_LIST.search(values):
        raise InputError(key, f"'{found[0]}' is ambiguous: commas part the values; write no thousands separator")
    return values.split(",")


def parse_vary(texts: Sequence[str], ranges_only: bool) -> dict[str, list[Any]]:
    """The values by key, from KEY=A,B,C or KEY=FROM:TO:COUNT; or, for a Latin hypercube, KEY=FROM:TO."""
    vary: dict[str, list[Any]] = {}
    counts: dict[str, int] = {}  # of the ranges, which are filled in once their number of points is known to fit
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        parts = values.split(":")
        count = typed(parts[-1])
        if key.lower() in map(str.lower, vary):
            raise InputError(key, "is varied twice")
        if ranges_only and len(parts) == 2:
            vary[key] = [_listed_value(key, part) for part in parts]
        elif not ranges_only and len(parts) == 3 and not isinstance(count, str) and count >= 2 and count % 1 == 0:
            vary[key], counts[key] = parts[:2], int(count)
        elif not ranges_only and len(parts) == 1 and all(item.strip() for item in _items(key, values)):
            vary[key] = [_listed_value(key, item) for item in _items(key, values)]
        else:
            form = "KEY=FROM:TO with --lhs" if ranges_only else "KEY=FROM:TO:COUNT (2 or more) or KEY=A,B,C"
            raise InputError("--vary", f"'{text}' is not of the form {form}")
    if not ranges_only:
        _require_within_limit({key: counts.get(key, len(values)) for key, values in vary.items()})
    for key, count in counts.items():
        low, high = vary[key]
        vary[key] = _between(key, low, high, np.linspace(0, 1, count), False)
    return vary


@dataclass(frozen=True)
class Designs:
    """Values by key: all their combinations if `crossed`, else row by row. None keeps the case's own value."""

    values: Mapping[str, Sequence[Any]]
    crossed: bool
    warnings: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not 0 < len(self) <= MAX_POINTS:
            raise InputError("vary", f"a sweep needs from 1 to {MAX_POINTS:,} points, not {len(self):,}")

    def __len__(self) -> int:
        sizes = [len(values) for values in self.values.values()] or [0]
        return math.prod(sizes) if self.crossed else sizes[0]

    def __iter__(self) -> Iterator[Design]:
        for row in product(*self.values.values()) if self.crossed else zip(*self.values.values(), strict=True):
            yield {key: value for key, value in zip(self.values, row, strict=True) if value is not None}


def grid(vary: Mapping[str, Sequence[Any]]) -> Designs:
    for key, values in vary.items():
        if isinstance(values, str) or not hasattr(values, "__len__"):
            raise InputError(key, "needs a list of values")
    _require_within_limit({key: len(values) for key, values in vary.items()})
    lists = {key: [v.item() if isinstance(v, np.generic) else v for v in values] for key, values in vary.items()}
    warnings = [
        f"{key}: only some of its {len(values)} values have a unit, and the others are in the standard unit. "
        "A comma parts two values; with decimal commas, part them by semicolons."
        for key, values in lists.items()
        if _partly_with_units(values)
    ]
    return Designs(lists, True, warnings)


def _partly_with_units(values: Sequence[Any]) -> bool:
    """Whether only some values have a unit, as when `1,2,3 in` or `8,5 mm` is split at its commas."""
    has_plain = any(isinstance(value, int | float) and value for value in values)
    return has_plain and any(isinstance(value, str) and read_number(value) for value in values)


def latin_hypercube(case: Mapping[str, Any], ranges: Mapping[str, Sequence[Any]], count: int, seed: int) -> Designs:
    """`count` designs, one in each of `count` equal slices of every range. A whole number in `case` stays whole."""
    if not 0 < count <= MAX_POINTS:
        raise InputError("lhs", f"needs from 1 to {MAX_POINTS:,} points, not {count:,}")
    if seed < 0:
        raise InputError("seed", f"must not be negative, as {seed} is")
    rng, values = np.random.default_rng(seed), {}
    for key, ends in ranges.items():
        if len(ends) != 2:
            raise InputError(key, "a Latin hypercube needs a range of two values")
        shares = (rng.permutation(count) + rng.random(count)) / count
        values[key] = _between(key, ends[0], ends[1], shares, isinstance(value_at(case, key), int))
    return Designs(values, False)


def read_designs(path: Path, case: Case, derived: Mapping[str, Case] | None = None) -> Designs:
    """The designs in a table. The keys of the `derived` cases, by target of `--as`, are columns under `as.KIND.`."""
    sheet = read_sheet(path, _columns(type(case), derived or {}))
    values = {_hyphenated(key): [_value(sheet, line, key) for line in sheet.rows] for key in sheet.units}
    return Designs(values, False, sheet.warnings)


def _hyphenated(key: str) -> str:
    """The key with the hyphens of its kind's name put back, which reading a heading turns into underscores."""
    return re.sub(r"^as\.[^.]+", lambda lead: lead[0].replace("_", "-"), key)


def _value(sheet: Sheet, line: int, key: str) -> Any:
    label = sheet.label(line, key)
    if not label or key == "name":
        return label or None
    return typed(sheet.text(line, key))


def _columns(case_type: type[Case], derived: Mapping[str, Case]) -> Columns:
    units = dict(_keys(case_type))
    tables = {key.partition(".")[0] for key in units}

    def claims(name: str) -> bool:
        """Whether a heading is no remark: it names a table of the case, or a key in something like one."""
        table, dot, _ = name.partition(".")
        in_a_table = dot and KEY.fullmatch(name) and difflib.get_close_matches(table, tables, cutoff=0.7)
        return name in tables or bool(in_a_table) or name.startswith("as.")

    without_table = {key.rpartition(".")[2]: key for key in units if "." in key and not key.startswith(_NOT_DESIGN)}
    for target, part in derived.items():
        units |= _keys(type(part), f"as.{target.replace('-', '_')}.")
    hint = "its columns are keys of the case, such as ring.outer_diameter"
    return Columns(units, hint, without_table, claims)


def _keys(table: type[Section], lead: str = "") -> Iterator[tuple[str, str | None]]:
    """Each dotted key, with its standard unit; None if it takes no number."""
    for name, field in table.model_fields.items():
        inner = inner_tables(field)
        for section in inner:
            yield from _keys(section, f"{lead}{name}.")
        if not inner and f"{lead}{name}" not in ("version", "derived"):
            is_number = any(isinstance(part, BeforeValidator) or part in (int, float) for part in annotations(field))
            yield f"{lead}{name}", field_unit(field) if is_number else None
