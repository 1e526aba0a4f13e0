"""Solving one point of a sweep, and the name under which it is stored."""

import hashlib
import json
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fem_check.case.schema import SCHEMA
from fem_check.errors import InputError, MeshingError, SolveError
from fem_check.results.refinement import Quality, Refinement
from fem_check.workflows.loading import load, read_case
from fem_check.workflows.verify import run, versions
from meshes.files.reading import input_files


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
