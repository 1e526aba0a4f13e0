"""Declared misses that were copied from a built-in case, along with its file, to another part."""

import hashlib
import json
import math
from functools import cache
from pathlib import Path
from statistics import mode
from typing import Any

from fem_check.case import catalogue
from fem_check.case.keys import leaves
from fem_check.case.schema import Case, Expectation
from fem_check.case.text import read_toml

_SHAPE_UNITS = ("mm", "degree", "")
_NOT_THE_PART = ("check", "expect", "tolerance", "version", "material", "model", "strength", "published")
_RELEASED = Path(__file__).with_name("released_rows.toml")


def own_expectations(case: Case) -> tuple[tuple[Expectation, ...], list[str]]:
    """The [[expect]] rows that apply, and a warning about the others.

    A row that a built-in case declares, word for word, was shown for that part alone. Loads and material may differ.
    A copy of a released case that still has all its rows must keep its exit status, though formulas have been mended
    since. So it excuses, without bounds, both what it declares and what the built-in case declares today.
    """
    if not case.expect:
        return (), []
    rows, declared = case.expect, {_digest(row) for row in case.expect}
    sources: dict[str, list[str]] = {}
    for name, data in _built_in(case.kind).items():
        known = type(case).parse(data, catalogue.built_in_cases()[name].parent)
        releases = [set(table[name].split()) for table in read_toml(_RELEASED).values() if name in table]
        released, same = set[str]().union(*releases), _same_part(case, known)
        if same and any(rows_then <= declared for rows_then in releases):
            names = {check for row in known.expect for check in row.names}
            lenient = [_unbounded(row) for row in known.expect]
            rows = (*lenient, *(row for row in case.expect if _digest(row) not in released))
            rows += tuple(_unbounded(row) for row in case.expect if _digest(row) in released and {*row.names} - names)
        for digest in declared & (released | {_digest(row) for row in known.expect}):
            sources.setdefault(digest, []).append("" if same else name)
    copied = {digest: names for digest, names in sources.items() if all(names)}
    if not copied:
        return rows, []
    source = mode(name for names in copied.values() for name in names)
    warning = (
        f"{len(copied)} [[expect]] rows are those of the built-in case {source}, whose part "
        "differs from this one, so they excuse nothing here. Delete them, or give reasons of your own."
    )
    return tuple(row for row in rows if _digest(row) not in copied), [warning]


def _unbounded(row: Expectation) -> Expectation:
    return Expectation(checks=row.names, reason=row.reason, borderline=True)


def _digest(row: Expectation) -> str:
    ranges = [] if row.expected_range is None else [row.expected_range]
    return hashlib.sha256(json.dumps([row.reason, row.checks, row.borderline, *ranges]).encode()).hexdigest()[:8]


@cache
def _built_in(kind: str) -> dict[str, dict[str, Any]]:
    cases = {name: read_toml(path) for name, path in catalogue.built_in_cases().items()}
    return {name: data for name, data in cases.items() if data["kind"] == kind}


def _same_part(case: Case, other: Case) -> bool:
    ours, theirs = _shape(case), _shape(other)
    return ours.keys() == theirs.keys() and all(math.isclose(ours[key], theirs[key], rel_tol=1e-3) for key in ours)


def _shape(case: Case) -> dict[str, float]:
    return {
        leaf.key: leaf.value
        for leaf in leaves(case)
        if leaf.unit in _SHAPE_UNITS and not leaf.key.startswith(_NOT_THE_PART)
    }
