"""A sweep's folder: sweep.json lists its points, and points/ holds one file for each that has finished."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fem_check.case import files
from fem_check.case.schema import SCHEMA, suggestion
from fem_check.case.text import read_json
from fem_check.errors import InputError
from fem_check.report.formats import inert
from fem_check.workflows.sweeps.designs import value_at
from fem_check.workflows.sweeps.points import unsolved

_QUANTITY = ("unit", "value", "uncertainty")
_CHECK = ("model", "reference", "discrepancy", "tolerance", "verdict")


def read_point(folder: Path, name: str) -> dict[str, Any] | None:
    """The stored record of a point; None if it is not there, or is damaged."""
    try:
        record = json.loads((folder / "points" / f"{name}.json").read_bytes())
    except (OSError, ValueError):
        return None
    return record if isinstance(record, dict) and record.keys() >= unsolved("", "").keys() else None


@dataclass(frozen=True)
class Sweep:
    """A stored sweep."""

    folder: Path

    @cached_property
    def _index(self) -> dict[str, Any]:
        return read_json(Path(self.folder) / "sweep.json", SCHEMA, "case", "keys", "points")

    @property
    def case(self) -> dict[str, Any]:
        """The case that was varied."""
        return self._index["case"]

    @property
    def keys(self) -> list[str]:
        return self._index["keys"]

    @property
    def warnings(self) -> list[str]:
        """What was left out of its table of designs, or inferred about its values."""
        return self._index.get("warnings", [])

    def rows(self) -> Iterator[dict[str, Any]]:
        """The tidy table: a row for each check of each point, for each quantity without one, and for each
        point that was not solved. Inputs are in standard units."""
        for number, point in enumerate(self._index["points"], 1):
            record = read_point(Path(self.folder), point["name"]) or unsolved("missing", "not run yet")
            resolved = record.get("case") or point.get("case") or {}
            inputs = {
                key: _first(
                    _in_part(record, key), value_at(resolved, key), point["design"].get(key), value_at(self.case, key)
                )
                for key in self.keys
            }
            head = {"point": number, **inputs, "status": record["status"], "reason": record["reason"]}
            blank = dict.fromkeys(("quantity", *_QUANTITY, "check", *_CHECK))
            if not record["quantities"]:
                yield head | blank
            for name, quantity in record["quantities"].items():
                row = head | blank | {"quantity": name} | {key: quantity[key] for key in _QUANTITY}
                checks = [check for check in [*record["checks"], *point.get("checks", ())] if check["quantity"] == name]
                yield from (row | {"check": check["id"]} | {key: check[key] for key in _CHECK} for check in checks)
                if not checks:
                    yield row

    def write_table(self) -> None:
        with (
            files.replacing(Path(self.folder) / "sweep.csv") as scratch,
            scratch.open("w", encoding="utf-8", newline="") as stream,
        ):
            writer = csv.writer(stream)
            for count, row in enumerate(self.rows()):
                if not count:
                    writer.writerow(map(inert, row))
                writer.writerow(map(inert, row.values()))

    def map(self, check: str | None = None) -> list[Path]:
        """Draw the discrepancy of one check, by default the first, and return the figure's files.

        Over two inputs it is a validity map; otherwise there is a panel for each input.
        """
        from fem_check.report import maps
        from fem_check.workflows.output import Folder

        known = list(dict.fromkeys(row["check"] for row in self.rows() if row["check"]))
        if (check := check or next(iter(known), "")) not in known:
            raise InputError("map", f"no point has a check '{check}'; {suggestion(check, known)}")
        points: dict[int, Mapping[str, Any]] = {}
        for row in self.rows():
            if row["check"] == check or row["status"] != "solved":
                points[row["point"]] = row
        base_values: Sequence[Any] = [value_at(self.case, key) for key in self.keys]
        images = maps.render(check, self.keys, self._index.get("units", {}), list(points.values()), base_values)
        Folder(Path(self.folder)).add(images)
        return [Path(self.folder) / name for name in images]


def _in_part(record: Mapping[str, Any], key: str) -> Any:
    """The value of a key under `as.KIND.` in standard units, from the derived case; the stage holds it as typed."""
    return value_at(record.get("part", {}), key.split(".", 2)[2]) if key.lower().startswith("as.") else None


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
