"""Writing a run into its folder, with no harm from a failure."""

import errno
from pathlib import Path

import numpy as np
import pytest
import pyvista

from fem_check import InputError, SolveError, verify
from fem_check.fe.core.field import Field
from fem_check.workflows.output import Folder
from fem_check.workflows.result import field_file
from meshes.generate.block import block_mesh


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_meshes_are_listed_from_the_foot_of_the_ladder_and_from_the_coarsest(raba_result):
    meshes = raba_result.provenance["meshes"]
    assert [mesh["model"] for mesh in meshes] == 3 * ["Plain 2D"] + 3 * ["Toothed 2D"] + 3 * ["Toothed 3D"]
    assert (np.diff(np.reshape([mesh["unknowns"] for mesh in meshes], (3, 3))) > 0).all()


@pytest.mark.parametrize("step", ["verify.run", "output.illustrate", "output.field_file", "output.html.page"])
@pytest.mark.parametrize("fault", [SolveError("no answer"), KeyboardInterrupt()], ids=["failed", "interrupted"])
def test_a_run_that_ends_early_leaves_the_last_one_whole(tmp_path, monkeypatch, unpainted, step, fault):
    def fail(*_, **__):
        raise fault

    Folder(tmp_path).add({"shell.vtu": "old field", "results.json": "old result"})
    before = contents(tmp_path)
    monkeypatch.setattr("fem_check.report.figures.render", lambda result: [])
    monkeypatch.setattr(f"fem_check.workflows.{step}", fail)
    with pytest.raises(type(fault)):
        verify("shell", quality="draft", out=tmp_path)
    assert contents(tmp_path) == before


def test_a_disk_that_fills_leaves_the_last_run_whole(tmp_path, monkeypatch):
    Folder(tmp_path).add(dict.fromkeys(("a.csv", "b.csv", "c.csv"), "old"))
    before, write = contents(tmp_path), Path.write_bytes

    def filling(path, data):
        if data == b"large":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", filling)
    with pytest.raises(InputError, match=r"b\.csv: No space left"):
        Folder(tmp_path).replace({"a.csv": "new", "b.csv": "large"})
    assert contents(tmp_path) == before


def test_field_file_has_the_cylindrical_and_equivalent_stress_of_every_node(tmp_path):
    """A pure hoop stress."""
    mesh = block_mesh("hexahedron20", (3, 3, 2), lambda unit: unit * (3, 2, 1) - 1)
    angle, hoop = np.arctan2(mesh.points[:, 1], mesh.points[:, 0]), 1 + np.arange(len(mesh.points))
    sin, cos, zero = np.sin(angle), np.cos(angle), 0 * angle
    stress = (hoop * np.array([sin**2, cos**2, zero, -sin * cos, zero, zero])).T
    (path := tmp_path / "hoop.vtu").write_bytes(field_file(Field(mesh, 0 * mesh.points, stress)))
    found = pyvista.read(path)
    assert np.allclose(found["stress_cylindrical"], np.outer(hoop, [0, 1, 0, 0, 0, 0]), rtol=2e-5, atol=1e-9)
    assert np.allclose(found["von_mises"], hoop, rtol=2e-5)
