"""The points of a sweep: a grid, a Latin hypercube, or the rows of a CSV file."""

import copy
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.csv_input import read_sheet
from fem_check.errors import InputError

MAX_POINTS = 1_000_000
_KEY = re.compile(r"\w+(?:\[[1-9]\d*\])*(?:\.\w+(?:\[[1-9]\d*\])*)*")
_SIZED = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
Design = dict[str, Any]
"""Values by key, such as `ring.outer_diameter` or `planets.span[2]`; lists count from 1."""


def _steps(key: str) -> list[str | int]:
    if not _KEY.fullmatch(key):
        raise InputError(key, "is no key; write it as ring.outer_diameter or planets.span[2]")
    return [int(index) - 1 if index else name.lower() for name, index in re.findall(r"(\w+)|\[(\d+)\]", key)]


def value_at(case: Mapping[str, Any], key: str) -> Any:
    """None if the case leaves it out."""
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


def _between(key: str, low: object, high: object, shares: np.ndarray, whole: bool) -> list[Any]:
    ends = [_SIZED.fullmatch(str(end)) for end in (low, high)]
    if (
        not (ends[0] and ends[1])
        or ends[0][2] != ends[1][2]
        or isinstance(typed(ends[0][1]), str)
        or isinstance(typed(ends[1][1]), str)
    ):
        raise InputError(key, f"a range needs two numbers in one unit, not {low} and {high}")
    start, stop, unit = float(ends[0][1]), float(ends[1][1]), ends[0][2]
    values = np.floor(start + (stop + 1 - start) * shares) if whole else start + (stop - start) * shares
    return [f"{value:.12g} {unit}" if unit else typed(f"{value:.12g}") for value in values]


def parse_vary(texts: Sequence[str], ranges_only: bool) -> dict[str, list[Any]]:
    """From KEY=A,B,C or KEY=FROM:TO:COUNT; or, for a Latin hypercube, KEY=FROM:TO."""
    vary: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        parts = values.split(":")
        if key in vary:
            raise InputError(key, "is varied twice")
        if ranges_only and len(parts) == 2:
            vary[key] = [typed(part) for part in parts]
        elif not ranges_only and len(parts) == 3 and parts[2].strip().isdecimal() and 2 <= int(parts[2]) <= MAX_POINTS:
            vary[key] = _between(key, parts[0], parts[1], np.linspace(0, 1, int(parts[2])), False)
        elif not ranges_only and len(parts) == 1 and all(value.strip() for value in values.split(",")):
            vary[key] = [typed(value) for value in values.split(",")]
        else:
            form = "KEY=FROM:TO with --lhs" if ranges_only else "KEY=FROM:TO:COUNT or KEY=A,B,C"
            raise InputError("--vary", f"'{text}' is not of the form {form}")
    return vary


@dataclass(frozen=True)
class Designs:
    """Values by key: all their combinations if `crossed`, else row by row. None keeps the case's own value."""

    values: Mapping[str, Sequence[Any]]
    crossed: bool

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
    return Designs(
        {key: [v.item() if isinstance(v, np.generic) else v for v in values] for key, values in vary.items()}, True
    )


def latin_hypercube(case: Mapping[str, Any], ranges: Mapping[str, Sequence[Any]], count: int, seed: int) -> Designs:
    """A key that holds a whole number in `case` takes whole numbers."""
    if not 0 < count <= MAX_POINTS or seed < 0:
        raise InputError("lhs", f"needs from 1 to {MAX_POINTS:,} points, and a seed that is not negative")
    rng, values = np.random.default_rng(seed), {}
    for key, ends in ranges.items():
        if len(ends) != 2:
            raise InputError(key, "a Latin hypercube needs a range of two values")
        shares = (rng.permutation(count) + rng.random(count)) / count
        values[key] = _between(key, ends[0], ends[1], shares, isinstance(value_at(case, key), int))
    return Designs(values, False)


def from_csv(path: Path, case: Mapping[str, Any]) -> Designs:
    def is_key(name: str) -> bool:
        return bool(_KEY.fullmatch(name)) and (name in case or ("." in name and _steps(name)[0] in case))

    sheet = read_sheet(path, is_key, "its columns are keys of the case, such as ring.outer_diameter")
    columns = {
        key: [typed(sheet.text(line, key)) if row[key] else None for line, row in sheet.rows.items()]
        for key in sheet.units
    }
    return Designs(columns, False)
