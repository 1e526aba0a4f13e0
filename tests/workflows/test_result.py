"""A result in Python: fields that can be probed, curves, figures, and copies."""

import dataclasses
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import pyvista

from fem_check import read_result, verify
from fem_check.workflows.loading import case_path

E, CURVATURE = 200000, 1e-5
SIZE = np.array([40.0, 10.0, 6.0])
EDGES = {
    "prisms": [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)],
    "tetrahedra": [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)],
}


def sampled(field, points):
    found = pyvista.PolyData(np.asarray(points, float)).sample(field, tolerance=1e-3)
    assert found["vtkValidPointMask"].all()
    return found


def block(path, shape):
    """A box of quadratic cells, as a deck."""
    grid = pyvista.ImageData(dimensions=(5, 3, 3), spacing=SIZE / (4, 2, 2), origin=(0, -5, -3))
    bricks = grid.cast_to_unstructured_grid().cells_dict[pyvista.CellType.VOXEL]
    if shape == "prisms":
        cells, element = bricks[:, [[0, 1, 3, 4, 5, 7], [0, 3, 2, 4, 7, 6]]].reshape(-1, 6), "C3D15"
    else:
        corners = [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]]
        cells, element = bricks[:, corners].reshape(-1, 4), "C3D10"
    places = np.concatenate([grid.points[cells], grid.points[cells[:, EDGES[shape]]].mean(axis=2)], axis=1)
    points, numbers = np.unique(places.reshape(-1, 3), axis=0, return_inverse=True)
    cells = numbers.reshape(len(cells), -1)
    nodes = [f"{n}, {x}, {y}, {z}" for n, (x, y, z) in enumerate(points.tolist(), 1)]
    rows = [", ".join(map(str, [n, *cell])) for n, cell in enumerate(cells + 1, 1)]
    path.write_text("\n".join(["*NODE", *nodes, f"*ELEMENT, TYPE={element}", *rows, ""]))
    return str(path)


@pytest.mark.parametrize("shape", ["prisms", "tetrahedra"])
def test_probed_field_is_that_of_pure_bending(tmp_path, shape):
    """Quadratic cells hold the exact solution. Without Poisson's effect a clamped end does not disturb it."""
    case = {
        "kind": "solid",
        "mesh": block(tmp_path / "block.inp", shape),
        "material": {"youngs_modulus": E, "poissons_ratio": 0},
        "region": [{"name": "wall", "x": 0}, {"name": "end", "x": 40}],
        "support": [{"on": "wall"}],
        "load": [{"on": "end", "moment": [0, 0, E * CURVATURE * 6 * 10**3 / 12]}],
        "probe": [{"name": "sag", "field": "displacement_y", "at": [33, 1, 2]}],
    }
    result = verify(case, quality="draft")
    (field,) = result.fields.values()
    assert field.volume == pytest.approx(SIZE.prod())
    line = field.sample_over_line((1, -4.5, -2.5), (39, 4.2, 2.8), resolution=40, tolerance=1e-3)
    x, y, _ = np.array(line.points, float).T
    assert line["vtkValidPointMask"].all()
    exact = CURVATURE * np.column_stack([-x * y, x**2 / 2, 0 * x])
    assert line["displacement"] == pytest.approx(
        exact, abs=1e-3 * abs(exact).max()
    )  # VTK places a point to 0.1% of a prism
    assert line["stress"][:, 0] == pytest.approx(-E * CURVATURE * y, abs=0.02)
    sag = result.quantities["sag"]
    assert sampled(field, [[33, 1, 2]])["displacement"][0, 1] == pytest.approx(sag.value, rel=1e-3)


@pytest.fixture(scope="module")
def plane(built_in, tmp_path_factory):
    probes = [{"name": name, "field": name, "at": [73, 3]} for name in ("displacement_y", "stress_xx")]
    case = built_in("cantilever", probe=probes)
    case["mesh"] = str(case_path("cantilever").with_suffix(".inp"))
    folder = tmp_path_factory.mktemp("plane")
    return verify(case | {"check": []}, quality="draft", out=folder), folder


def test_plane_field_agrees_with_the_probes_also_when_read_back(plane):
    result, folder = plane
    for one in (result, read_result(folder)):
        (field,) = one.fields.values()
        found = sampled(field, [[73, 3, 0]])
        assert found["displacement"][0, 1] == pytest.approx(result.quantities["displacement_y"].value, rel=1e-4)
        assert found["stress"][0, 0] == pytest.approx(result.quantities["stress_xx"].value, rel=1e-3)


def test_stored_fields_are_those_of_the_run_wherever_one_goes(plane, tmp_path, monkeypatch):
    result, folder = plane
    shutil.copytree(folder, tmp_path / "run")
    (tmp_path / "run/mine.vtu").touch()
    monkeypatch.chdir(tmp_path)
    stored = read_result("run")
    monkeypatch.chdir(folder)
    assert list(stored.fields) == list(result.fields)
    assert [field.n_cells for field in stored.fields.values()] == [field.n_cells for field in result.fields.values()]
    with pytest.raises(KeyError, match="no field 'mine'; this result has: "):
        stored.fields["mine"]


def test_stored_result_equals_the_solved_one(plane):
    result, folder = plane
    assert read_result(folder) == result
    assert dataclasses.replace(result, warnings=("changed",)) != result


@pytest.fixture(scope="module")
def ring():
    return verify("raba", quality="draft")


def peak_under_the_surface(ring):
    """0.1 mm under the surface of a bent rim of 9 mm, the stress is about 2% less."""
    (field,) = ring.fields.values()
    assert field.bounds == pytest.approx((-122, 122, -122, 122, 0, 97), abs=0.1)
    angle, z = (grid.ravel() for grid in np.meshgrid(np.radians(np.arange(0, 360, 0.25)), [0.5, 15, 30]))
    found = sampled(field, np.column_stack([121.9 * np.cos(angle), 121.9 * np.sin(angle), z]))
    return found["stress_cylindrical"][:, 1].max()


def test_ring_field_is_whole_and_has_the_reported_peak(ring):
    assert peak_under_the_surface(ring) == pytest.approx(0.98 * ring.quantities["outer_hoop_peak"].value, rel=0.02)


def test_ring_field_of_quadratic_cells_has_the_reported_peak():
    ring = verify("raba", quality="draft", elements="quadratic")
    assert peak_under_the_surface(ring) == pytest.approx(ring.quantities["outer_hoop_peak"].value, rel=0.03)


def test_curves_are_the_lines_of_the_figures(ring):
    curves, figures = ring.curves(), ring.figures()
    assert curves and curves.keys() <= figures.keys()
    for plot in ring.plots:
        arrays = [xy for panel in curves[plot.id].values() for xy in panel.values()]
        assert len(arrays) == sum(len(panel.curves) for panel in plot.panels)
        drawn = [line.get_xydata().T for axes in figures[plot.id].axes for line in axes.lines]
        assert all(any(np.array_equal(xy, line) for line in drawn) for xy in arrays)


def test_figure_can_be_edited_and_saved(ring, tmp_path):
    name, figure = next(iter(ring.figures().items()))
    figure.axes[0].set_title("Edited by a user")
    figure.savefig(tmp_path / "figure.svg")
    assert "Edited by a user" in (tmp_path / "figure.svg").read_text("utf-8")
    assert ring.figures()[name].axes[0].get_title() != "Edited by a user"


def test_pickled_result_keeps_its_fields(ring, plane):
    for result in (ring, plane[0], read_result(plane[1])):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        (name,) = result.fields
        assert np.array_equal(copy.fields[name]["von_mises"], result.fields[name]["von_mises"])


def test_example_of_the_manual(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    (example,) = (block for block in re.findall(r"```py(?:thon)?\n(.*?)```", page, re.DOTALL) if "figures()" in block)
    monkeypatch.chdir(tmp_path)
    exec(example, names := {})
    assert names["line"]["vtkValidPointMask"].all()
    assert names["stress"].max() == pytest.approx(names["result"].quantities["outer_hoop_peak_mean"].value, rel=0.02)
    assert Path("ring.pdf").exists()
