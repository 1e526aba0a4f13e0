"""Writing a run beside its solve: the same files as afterwards, and no harm from a failure."""

import errno
import io
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import pyvista
from PIL import Image

from fem_check import InputError, SolveError, verify
from fem_check.fe.core.field import Field
from fem_check.kinds.ring_gear.study import RingGearStudy
from fem_check.report import background, drawer, figures, png
from fem_check.results.refinement import Refinement
from fem_check.workflows.fields import field_file
from fem_check.workflows.loading import load
from fem_check.workflows.output import Folder
from fem_check.workflows.verify import run
from meshes.generate.block import block_mesh


@pytest.fixture(scope="module")
def tube():
    return verify("shell", quality="draft")


@pytest.fixture
def other_process(monkeypatch):
    monkeypatch.setattr(drawer, "_may_differ", lambda: False)
    monkeypatch.setattr("os.cpu_count", lambda: 2)


@pytest.fixture
def flat_ring(built_in):
    return built_in("raba", model={"theory": "plane-stress"})


def pictures(rendered):
    return [(name, caption, files[f"{name}.png"]) for name, caption, files in rendered]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("begun", ["as it ends", "otherwise", "and killed"])
def test_other_process_draws_the_same_figures_or_is_made_up_for(tube, other_process, monkeypatch, begun):
    with monkeypatch.context() as here, drawer.Drawer() as other:
        other.begin([replace(plot, title="Outdated") if begun == "otherwise" else plot for plot in tube.plots])
        if begun == "and killed":
            other._process.kill()
        else:
            here.delattr(figures, "render")
        shared = other.render(tube)
    assert [name for name, *_ in shared] == ["comparison", "discrepancy"]
    assert pictures(shared) == pictures(figures.render(tube))


@pytest.mark.skipif(sys.platform != "linux", reason="it forks only on Linux")
def test_no_fork_outlives_a_run_that_ends_early(tube, other_process):
    with drawer.Drawer() as other:
        other.begin(tube.plots)
        parent, deadline = psutil.Process(other._process.pid), time.monotonic() + 120
        while len(forks := parent.children()) < drawer._FORKS and time.monotonic() < deadline:
            time.sleep(0.05)
    assert len(forks) == drawer._FORKS
    for fork in forks:
        with suppress(psutil.NoSuchProcess):
            while fork.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.05)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no niceness")
def test_background_process_yields_to_the_solve_and_ends_with_it():
    with background.python("-c", "input()") as process:
        assert psutil.Process(process.pid).nice() > min(os.nice(0), 18)
    assert process.returncode == -9


@pytest.mark.parametrize("held", [False, True])
def test_ring_hands_over_its_final_fields_and_plot_before_its_other_models(flat_ring, held):
    events = []
    refinement = Refinement("draft", progress=events.append, hand_over=lambda *given: events.append(given))
    result, findings = run(load(flat_ring | ({"contact": {}} if held else {})), refinement, None)
    assert (events[0], events[2]) == ("Toothed 2D: mesh 1 of 1", "Plain 2D: mesh 1 of 1")
    fields, plots = events[1]
    assert list(fields) == ["ring-contact"] * held + ["ring"]
    assert all(fields[name] is own for name, own in findings.fields.items())
    assert [*plots] == [result.plots[0]]


def test_ring_previews_all_its_final_figures_before_it_estimates_the_contact(flat_ring):
    events = []
    writer = SimpleNamespace(begin=lambda *_: None, preview=events.append)
    flat_ring["check"] = [{"quantity": "outer_hoop_peak", "reference": 150, "model": "mine"}]
    result, _ = run(load(flat_ring), Refinement(progress=events.append), None, writer)
    assert events[-1] == "Contact: an estimate"
    assert len(figures.sketches(result)) == 4
    assert figures.sketches(events[-2]) == figures.sketches(result)


def test_meshes_are_listed_from_the_foot_of_the_ladder_and_from_the_coarsest(raba_result):
    meshes = raba_result.provenance["meshes"]
    assert [mesh["model"] for mesh in meshes] == 3 * ["Plain 2D"] + 3 * ["Toothed 2D"] + 3 * ["Toothed 3D"]
    assert (np.diff(np.reshape([mesh["unknowns"] for mesh in meshes], (3, 3))) > 0).all()


def test_a_run_that_fails_after_handing_over_leaves_the_last_one_whole(flat_ring, tmp_path, monkeypatch, unpainted):
    def fail(*_):
        raise SolveError("no answer")

    Folder(tmp_path).add({"ring.vtu": "old field", "results.json": "old result"})
    before = contents(tmp_path)
    monkeypatch.setattr(RingGearStudy, "_flat_model", fail)
    with pytest.raises(SolveError, match="no answer"):
        verify(flat_ring, quality="draft", out=tmp_path)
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


@pytest.mark.parametrize(("channels", "dpi"), [(3, None), (4, 140)])
def test_pillow_reads_our_png_files_pixel_for_pixel(channels, dpi):
    pixels = np.random.default_rng(channels).integers(0, 256, (37, 53, channels), np.uint8)[::-1]
    Image.open(io.BytesIO(made := png.encoded(pixels, dpi))).verify()
    picture = Image.open(io.BytesIO(made))
    assert np.array_equal(picture, pixels)
    assert picture.info.get("dpi") == (dpi and pytest.approx((dpi, dpi), rel=1e-4))


def test_field_file_has_the_cylindrical_and_equivalent_stress_of_every_node(tmp_path, monkeypatch):
    """A pure hoop stress, on more nodes than are turned at once."""
    monkeypatch.setattr("fem_check.workflows.fields._NODES_AT_ONCE", 50)
    mesh = block_mesh("hexahedron20", (3, 3, 2), lambda own: own * (3, 2, 1) - 1)
    assert len(mesh.points) > 100
    angle, hoop = np.arctan2(mesh.points[:, 1], mesh.points[:, 0]), 1 + np.arange(len(mesh.points))
    sin, cos, zero = np.sin(angle), np.cos(angle), 0 * angle
    stress = (hoop * np.array([sin**2, cos**2, zero, -sin * cos, zero, zero])).T
    (path := tmp_path / "hoop.vtu").write_bytes(field_file(Field(mesh, 0 * mesh.points, stress)))
    found = pyvista.read(path)
    assert np.allclose(found["stress_cylindrical"], np.outer(hoop, [0, 1, 0, 0, 0, 0]), rtol=2e-5, atol=1e-9)
    assert np.allclose(found["von_mises"], hoop, rtol=2e-5)


def test_mesh_files_are_packed_also_where_isal_is_not_built(tmp_path):
    script = (
        "import sys, pathlib; sys.modules['isal'] = None\n"
        "from meshes.files.vtu_writer import write_vtu\n"
        "from meshes.generate.block import block_mesh\n"
        "write_vtu(pathlib.Path(sys.argv[1]), block_mesh('hexahedron20', (3, 2, 2), lambda own: own * (3, 2, 1)))"
    )
    subprocess.run([sys.executable, "-c", script, path := tmp_path / "block.vtu"], check=True)
    assert pyvista.read(path).volume == pytest.approx(6)
