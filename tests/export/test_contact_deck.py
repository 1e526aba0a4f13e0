"""Decks of bodies in contact, solved by CalculiX, against Hertz and against statics."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from run_calculix import read_results, solve_in_calculix

from analytic import Material
from fem_check.errors import InputError, SolveError
from fem_check.export.contact_deck import contact_lines
from fem_check.export.contact_model import ContactModel, Pair, Part, Rigid, Surface
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh
from meshes.transform import extrude

needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian: calculix-ccx) is not installed")
STEEL, BRONZE = Material(210000, 0.3), Material(110000, 0.34)


def block(xs, ys):
    """Of 9-node cells between these lines, with the regions `low` and `high` in y."""
    xs, ys = (np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x) for x in (xs, ys))
    index = np.arange(len(xs) * len(ys)).reshape(len(xs), -1)
    across, up = np.rint(2 * CELL_TYPES["quad9"].nodes).astype(int).T
    cells = [index[i + across, j + up] for i in range(0, len(xs) - 1, 2) for j in range(0, len(ys) - 1, 2)]
    rows = {"low": index[:, 0], "high": index[:, -1]}
    regions = {name: {"line3": np.column_stack([row[:-1:2], row[2::2], row[1::2]])} for name, row in rows.items()}
    points = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    return Mesh(points, {"quad9": np.array(cells)}, regions)


def roller(radius, cells):
    """Its crown is at the origin, and it lies above that."""
    mesh = block(3 * np.sinh(np.linspace(-3.5, 3.5, cells + 1)) / np.sinh(3.5), [0, *np.geomspace(0.03, 4, 9)])
    x, y = mesh.points.T
    return replace(mesh, points=np.column_stack([x, y + (radius - np.sqrt(radius**2 - x**2)) * (1 - y / 4)]))


@needs_calculix
@pytest.mark.parametrize(("theory", "penalty"), [("plane-strain", None), ("plane-stress", 1e7)])
def test_two_rollers_meet_hertz(tmp_path, theory, penalty):
    upper, lower, force = roller(10, 32), roller(25, 26), 9000
    parts = {
        "upper": Part(Body(upper, STEEL, theory, 20), shift=(5, 2, 0)),
        "lower": Part(Body(lower, BRONZE, theory, 30), None, lower.nodes("high"), (0, 0, np.pi), (5, 2, 0)),
    }
    pair = Pair(Surface("upper", upper.nodes("low")), Surface("lower", lower.nodes("low")))
    ram = Rigid({"upper": upper.nodes("high")}, (5, 6, 0), [1], {1: -force})
    found = solve_in_calculix(ContactModel(parts, {"line": pair}, {"ram": ram}, penalty), tmp_path / "job")

    strained = theory == "plane-strain"
    compliance = sum(
        (1 - strained * material.poissons_ratio**2) / (material.youngs_modulus * width)
        for material, width in ((STEEL, 20), (BRONZE, 30))
    )
    half_width = np.sqrt(4 * force * compliance / (np.pi * (1 / 10 + 1 / 25)))
    depths = np.array([0, 0.5, 1, 2])
    for name, width in (("upper", 20), ("lower", 30)):
        pressure = 2 * force / (np.pi * half_width * width)
        stress = found.fields[name].sample(half_width * np.outer(depths, [0, 1])).stress[:, 1]
        assert stress == pytest.approx(-pressure / np.hypot(1, depths), rel=0.025)
    assert found.forces["line"][[1, 5]] == pytest.approx([force, 5 * force], rel=1e-3)
    assert found.stray_force < 1e-5 * force


def stack(dim, name="upper"):
    """Two blocks of 4 by 3 by 2 mm without lateral contraction. The lower is clamped, and the upper stands on it."""
    meshes = [block(np.linspace(-2, 2, count), [0, 1.5, 3]) for count in (4, 3)]
    if dim == 3:
        meshes = [extrude(mesh, np.array([-1.0, 1.0])) for mesh in meshes]
    upper, lower = (Body(mesh, Material(1e5, 0), "3d" if dim == 3 else "plane-stress", 2) for mesh in meshes)
    parts = {name: Part(upper), "lower": Part(lower, clamped=lower.mesh.nodes("low"), shift=(0, -3, 0))}
    pair = Pair(Surface(name, upper.mesh.nodes("low")), Surface("lower", lower.mesh.nodes("high")))
    return ContactModel(parts, {name: pair}), upper


@needs_calculix
@pytest.mark.parametrize("dim", [2, 3])
def test_a_spring_and_a_contact_share_a_load_once_the_clearance_closes(tmp_path, dim):
    model, upper = stack(dim)
    force, spring, clearance, column = 800, 5e4, 0.002, 1e5 * 8 / 6
    ram = Rigid({"upper": upper.mesh.nodes("high")}, (0, 3, 0), [1], {1: -force}, {1: spring})
    pairs = {"upper": replace(model.pairs["upper"], clearance=clearance)}
    found = solve_in_calculix(replace(model, pairs=pairs, rigids={"ram": ram}), tmp_path / "job")
    travel = (force + column * clearance) / (spring + column)
    assert found.motions["ram"] == pytest.approx([0, -travel, 0, 0, 0, 0], rel=3e-3)
    assert found.forces["upper"][1] == pytest.approx(force - spring * travel, rel=3e-3)


@needs_calculix
@pytest.mark.parametrize(("dim", "axis", "inertia"), [(2, 5, 2 * 4**3 / 12), (3, 3, 4 * 2**3 / 12)])
def test_a_torque_bends_the_pressed_blocks_as_one_beam(tmp_path, dim, axis, inertia):
    model, upper = stack(dim)
    ram = Rigid({"upper": upper.mesh.nodes("high")}, (0, 3, 0), [1, axis], {1: -8, axis: 1.5})
    found = solve_in_calculix(replace(model, rigids={"ram": ram}), tmp_path / "job")
    assert found.motions["ram"][axis] == pytest.approx(1.5 * 6 / (1e5 * inertia), rel=5e-3)
    assert found.forces["upper"][axis] == pytest.approx(-1.5, rel=5e-3)


@needs_calculix
def test_a_floating_part_gives_its_field_in_its_own_axes(tmp_path):
    model, upper = stack(3)
    pressed = Part(upper, surface_load(upper, "high", lambda _, normals: -50 * normals))
    parts = {"upper": pressed, "lower": model.parts["lower"]}
    turned = replace(pressed, turn=(0.4, -0.7, 0.2))
    parts = {name: replace(p, turn=turned.turn, shift=tuple(turned.axes @ p.shift)) for name, p in parts.items()}
    found = solve_in_calculix(replace(model, parts=parts), tmp_path / "job")
    assert np.abs(found.fields["upper"].stress - [0, -50, 0, 0, 0, 0]).max() < 0.1
    assert found.forces["upper"][:3] == pytest.approx(400 * turned.axes[:, 1], rel=1e-3)
    with pytest.raises(SolveError, match="another mesh"):
        read_results(model, tmp_path / "job")


def test_names_stay_text():
    name = "é\n*INCLUDE, INPUT=other\r" + "x" * 2000
    hostile, plain = ("\n".join(contact_lines(stack(2, title)[0])).splitlines() for title in (name, "upper"))
    assert all(line.isascii() and len(line) < 132 for line in hostile)
    assert [line for line in hostile if line[:2] != "**"] == [line for line in plain if line[:2] != "**"]


def test_faulty_models_are_refused():
    model, upper = stack(2)
    top, pair = {"upper": upper.mesh.nodes("high")}, model.pairs["upper"]
    for change, message in (
        ({"pairs": {"a": replace(pair, master=Surface("lower", np.array([0])))}}, "no surface"),
        ({"pairs": {"a": replace(pair, clearance=2)}}, "folds"),
        ({"rigids": {"a": Rigid(top, (0, 0, 0), [1], {0: 1})}}, "free freedoms"),
        ({"rigids": {"a": Rigid(top, (0, 0, 0)), "b": Rigid(top, (0, 0, 0))}}, "tied twice"),
        ({"parts": {**model.parts, "upper": Part(upper, turn=(0.1, 0, 0))}}, "out of its plane"),
    ):
        with pytest.raises(InputError, match=message):
            list(contact_lines(replace(model, **change)))
