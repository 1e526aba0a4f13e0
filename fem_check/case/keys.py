"""Walking a case by its dotted keys, such as `load[2].pressure`."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pydantic import BaseModel

from analytic.errors import InputError
from fem_check.case.schema import Section, annotations, field_unit, inner_tables, suggestion


def flattened(value: object, key: str = "") -> dict[str, object]:
    """Nested tables as one, with keys such as `load[2].pressure`."""
    if isinstance(value, Mapping):
        parts = {f"{key}.{name}".lstrip("."): item for name, item in value.items()}
    elif isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value):
        parts = {f"{key}[{number}]": item for number, item in enumerate(value, 1)}
    else:
        return {key: value}
    return {name: leaf for part, item in parts.items() for name, leaf in flattened(item, part).items()}


def unit_of(case: Section, key: str) -> str:
    """The standard unit of the value at a dotted key. A key that the kind does not have is refused."""
    tables: list[type[Section]] = [type(case)]
    for name in re.sub(r"\[\d+\]", "", key.lower()).split("."):
        fields = {name: field for table in tables for name, field in table.model_fields.items()}
        if name not in fields or key.lower() in ("kind", "version"):
            raise InputError(key, f"cannot be varied; {suggestion(name, sorted(fields.keys() - {'kind', 'version'}))}")
        tables = inner_tables(fields[name])
    if tables:
        raise InputError(key, "is a table; name one of its keys")
    return field_unit(fields[name])


class Leaf(NamedTuple):
    """One number of a case, under a key such as `errors.radial[2]`."""

    key: str
    value: float
    unit: str
    is_gap: bool

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2].partition("[")[0]


def leaves(table: BaseModel, prefix: str = "") -> Iterator[Leaf]:
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        items = {f"[{n}]": item for n, item in enumerate(value, 1)} if isinstance(value, tuple) else {"": value}
        for index, item in items.items():
            if isinstance(item, BaseModel):
                yield from leaves(item, f"{prefix}{name}{index}.")
            elif isinstance(item, int | float) and not isinstance(item, bool) and not field.exclude:
                yield Leaf(f"{prefix}{name}{index}", item, field_unit(field), "gap" in annotations(field))
