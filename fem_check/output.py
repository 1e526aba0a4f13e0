"""The folder of a run's results. A manifest lists the files that are ours to replace."""

import json
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from fem_check import files
from fem_check.errors import InputError
from fem_check.fe.field import Samples, Solved
from fem_check.fe.stress import von_mises
from fem_check.results import Result
from meshes.vtu import write_vtu

MANIFEST = ".fem-check-files"


def to_json(content: object) -> str:
    return json.dumps(content, allow_nan=False)


def claim(folder: Path, names: tuple[str, ...] = ("results.json", "report.html")) -> set[str]:
    """Make sure that `names` can be written in `folder`; return the files of earlier runs."""
    manifest = folder / MANIFEST
    listed = set(manifest.read_text("utf-8", "replace").splitlines()) if manifest.is_file() else set()
    ours = {path.name for path in folder.iterdir()} & listed if folder.is_dir() else set()
    for name in names:
        if (folder / name).exists() and name not in ours:
            raise InputError("out", f"{folder / name} was not written by fem-check; move it or choose another folder")
    files.write(manifest, "\n".join(sorted(ours)))
    return ours


def write_run(folder: Path, result: Result, fields: Mapping[str, Solved]) -> None:
    from fem_check.report import figures, html, tables

    with ExitStack() as pending, ThreadPoolExecutor(1) as pool:
        # Compressing a field releases the interpreter, so it overlaps with drawing.
        scratches = {f"{name}.vtu": pending.enter_context(files.replacing(folder / f"{name}.vtu")) for name in fields}
        jobs = [pool.submit(_write_field, *job) for job in zip(scratches.values(), fields.values(), strict=True)]
        images = figures.render(result)
        contents: dict[str, str | bytes] = {"results.json": to_json(result.to_dict())}
        contents |= {f"{table.id}.csv": tables.to_csv(table) for table in tables.data_tables(result)}
        contents |= {f"{name}.png": image for name, _, image in images}
        contents["report.html"] = html.page(result, images)
        for job in jobs:
            job.result()
        names = (*contents, *scratches)
        for stale in claim(folder, names).difference(names):
            (folder / stale).unlink()
        files.write(folder / MANIFEST, "\n".join(sorted(names)))
        for name, content in contents.items():
            files.write(folder / name, content)


def _write_field(path: Path, solved: Solved) -> None:
    field = solved.whole()
    cylindrical = Samples(field.mesh.points, field.displacement, field.stress).cylindrical()
    data = {
        "displacement": np.pad(field.displacement, ((0, 0), (0, 3 - field.mesh.dim))),
        "stress": field.stress,
        "stress_cylindrical": cylindrical.stress,
        "von_mises": von_mises(field.stress),
    }
    write_vtu(path, field.mesh, {name: values.astype(np.float32) for name, values in data.items()})
