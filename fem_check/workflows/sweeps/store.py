"""A sweep's points and their folder: sweep.json lists them, and points/ holds a file for each that has finished."""

import csv
import hashlib
import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import filelock

from fem_check.case import files
from fem_check.case.schema import SCHEMA, suggestion
from fem_check.case.text import read_json
from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.report.tables import inert
from fem_check.results.refinement import Quality, Refinement
from fem_check.workflows.loading import load, read_case
from fem_check.workflows.sweeps.designs import value_at
from fem_check.workflows.verify import run, versions
from meshes.files.reading import input_files

LOCK = ".fem-check-lock"
_QUANTITY = ("unit", "value", "uncertainty")
_CHECK = ("model", "reference", "discrepancy", "tolerance", "verdict")


@dataclass(frozen=True)
class Settings:
    quality: Quality = "normal"
    tolerance: float | None = None
    as_kind: str | None = None


@cache
def program_stamp() -> str:
    """A digest of this program's source, and of the versions of the libraries that shape its results."""
    digest = hashlib.sha256(json.dumps(versions() | {"python": ""}).encode())
    for package in ("analytic", "meshes", "fem_check"):
        for path in sorted(Path(sys.modules[package].__path__[0]).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def _file_stamp(path: Path, _size: int, _time: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def point_name(case: Mapping[str, Any], settings: Settings) -> str:
    """A digest of everything that the result depends on, so that nothing stale can be found under it."""
    paths = input_files(Path(str(case["mesh"]))) if "mesh" in case else []
    stamps = [_file_stamp(path, path.stat().st_size, path.stat().st_mtime_ns) for path in paths]
    text = json.dumps([case, asdict(settings), stamps, program_stamp()], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def unsolved(status: str, reason: str) -> dict[str, Any]:
    return {"schema": SCHEMA, "status": status, "reason": reason, "quantities": {}, "checks": []}


def solve_point(case: Mapping[str, Any], settings: Settings, stamp: str) -> dict[str, Any]:
    """Solve one point, in a worker that may have several threads. `stamp` is the caller's `program_stamp`."""
    if stamp != program_stamp():
        return unsolved("failed", "the worker has another version of fem-check or of its libraries")
    try:
        study = load(case, as_kind=settings.as_kind)
        result = run(study, Refinement(settings.quality, brief=True), settings.tolerance)[0].to_dict()
    except InputError as error:
        return unsolved("infeasible", str(error))
    except (MeshingError, SolveError, MemoryError, OSError) as error:
        return unsolved("failed", str(error) or "out of memory")
    if settings.as_kind:
        result["part"], result["case"] = result["case"], read_case(case).resolved()
    return unsolved("solved", " ".join(result["warnings"])) | {
        key: result[key] for key in ("case", "part", "quantities", "checks") if key in result
    }


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """The operating system holds the lock, and so releases it when a process is killed."""
    lock = filelock.FileLock(folder / LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            "out", f"another sweep is running in {folder}; wait for it, or choose another folder"
        ) from None
    except NotImplementedError:
        pass  # some cluster file systems have no locks, and a sweep must still run there
    except OSError as error:
        raise InputError("out", f"cannot write in {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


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
            inputs = {key: self._input(point, record, key) for key in self.keys}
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
        points = {row["point"]: row for row in self.rows() if row["check"] == check or row["status"] != "solved"}
        base_values = [value_at(self.case, key) for key in self.keys]
        images = maps.render(check, self.keys, self._index.get("units", {}), list(points.values()), base_values)
        Folder(Path(self.folder)).add(images)
        return [Path(self.folder) / name for name in images]

    def _input(self, point: Mapping[str, Any], record: Mapping[str, Any], key: str) -> Any:
        """A point's value of a key. Under `as.KIND.` only the derived case has it in standard units."""
        in_part = value_at(record.get("part", {}), key.split(".", 2)[2]) if key.lower().startswith("as.") else None
        resolved = value_at(record.get("case") or point.get("case") or {}, key)
        values = in_part, resolved, point["design"].get(key), value_at(self.case, key)
        return next((value for value in values if value is not None), None)
