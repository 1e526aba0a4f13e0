"""The `solid` kind on users' meshes and STEP files, against textbook solutions."""

from dataclasses import replace

import numpy as np
import pytest
from support.child_jobs import write_bar, write_tube

from fem_check import InputError, verify
from fem_check.kinds.solid.model import _chord_sides
from meshes import gmsh_process
from meshes.files.vtu_writer import write_vtu
from meshes.generate.block import block_mesh
from meshes.generate.outline import polar
from meshes.mesh import Mesh

E, NU = 70000, 0.33
MATERIAL = {"youngs_modulus": E, "poissons_ratio": NU, "density": "2700 kg/m^3"}


def test_a_region_on_a_cylinder_takes_its_chords_wherever_the_mesh_lies_along_the_axis():
    def tube(unit):
        return np.column_stack([polar(10 + 2 * unit[:, 0], 1.2 * unit[:, 1]), 500 + 3 * unit[:, 2]])

    mesh = block_mesh("hexahedron27", [1, 2, 1], tube)
    inside = np.zeros(len(mesh.points), bool)
    inside[np.concatenate([nodes[:, :4].ravel() for nodes, _, _ in mesh.boundary.values()])] = True
    (sides,) = _chord_sides(mesh, inside).values()
    assert len(sides) == 6  # all but the four on the end faces
    assert np.ptp(mesh.points[sides, 2], axis=1) == pytest.approx(3)


def values(mesh, **sections):
    result = verify({"kind": "solid", "mesh": str(mesh), "material": MATERIAL, **sections})
    return {name: quantity.value for name, quantity in result.quantities.items()}


@pytest.fixture
def stored(tmp_path):
    def store(mesh):
        write_vtu(tmp_path / "mesh.vtu", mesh)
        return tmp_path / "mesh.vtu"

    return store


@pytest.fixture
def beam():
    return block_mesh("hexahedron20", [20, 2, 2], lambda unit: (unit - [0, 0.5, 0.5]) * [100, 2, 3])


@pytest.mark.parametrize("form", [("msh", 4.1, 0), ("msh", 2.2, 0), ("msh", 4.1, 1), ("inp", 4.1, 0)])
@pytest.mark.parametrize("recombine", [False, True])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("dim", [2, 3])
def test_bar_in_tension_from_any_file_of_gmsh(tmp_path, dim, order, recombine, form):
    path = tmp_path / f"bar.{form[0]}"
    gmsh_process.run(write_bar, str(path), dim, order, recombine, *form[1:])
    found = values(
        path,
        model={"thickness": 2},
        region=[{"name": "bottom", "y": 0}, {"name": "front", "z": 0}],
        support=[{"on": "left", "fix": ["x"]}, {"on": "bottom", "fix": ["y"]}, {"on": "front", "fix": ["z"]}],
        load=[{"on": "right", "pressure": -30}, {"on": "right", "force": [40, 0, 0]}],
        probe=[
            {"name": "stress", "field": "stress_xx", "at": [1.3, 0.4, 0]},
            {"name": "strain", "field": "strain_yy", "on": "bar", "reduce": "min"},
            {"name": "stretch", "field": "displacement_x", "on": "right", "reduce": "mean"},
            {"name": "reaction", "field": "reaction_x", "on": "left"},
            {"name": "energy", "field": "strain_energy"},
        ],
    )
    expected = {"stress": 50, "strain": -1e6 * NU * 50 / E, "stretch": 200 / E, "reaction": -100, "energy": 1e4 / E}
    assert found == pytest.approx(expected, rel=1e-8)


def test_step_file_is_meshed_three_times_and_meets_lame(tmp_path):
    gmsh_process.run(write_tube, str(tmp_path / "tube.step"))
    result = verify(
        {
            "kind": "solid",
            "mesh": str(tmp_path / "tube.step"),
            "material": MATERIAL,
            "region": [{"name": "bore", "r": 10}],
            "load": [{"on": "bore", "pressure": 60}],
            "probe": [
                {"name": "hoop", "field": "stress_tt", "at": [6, 8, 7]},
                {"name": "growth", "field": "displacement_r", "on": "bore", "reduce": "mean"},
            ],
        }
    )
    for name, exact in (("hoop", 100), ("growth", 10 * (100 + NU * 60) / E)):
        quantity = result.quantities[name]
        assert abs(quantity.value - exact) <= quantity.uncertainty < 0.1 * exact
    assert [row[0] for row in result.tables[0].rows] == ["face1", "face2", "face3", "face4", "bore"]


def test_cantilever_under_weight_and_couple_and_its_frequencies(stored, beam):
    inertia, line_mass = 2 * 3**3 / 12, 2.7e-9 * 6
    common = {"support": [{"on": "u0"}], "probe": [{"name": "tip", "field": "displacement_z", "at": [100, 0, 0]}]}
    weight = values(stored(beam), load=[{"body_force": [0, 0, 1e-4]}], modes={"count": 2}, **common)
    assert weight["tip"] == pytest.approx(6e-4 * 100**4 / (8 * E * inertia), rel=0.015)
    assert weight["frequency_2"] == pytest.approx(
        1.8751**2 / (2 * np.pi * 1e4) * np.sqrt(E * inertia / line_mass), rel=0.01
    )
    couple = values(stored(beam), load=[{"on": "u1", "moment": [0, -5, 0]}], **common)
    assert couple["tip"] == pytest.approx(5 * 100**2 / (2 * E * inertia), rel=0.01)


def test_twisted_square_shaft_needs_the_torque_of_saint_venant(stored):
    shaft = block_mesh("hexahedron27", [4, 4, 12], lambda unit: (unit - [0.5, 0.5, 0]) * [2, 2, 40])
    found = values(
        stored(shaft),
        support=[{"on": "w0"}, {"on": "w1", "fix": ["x", "y"], "rotation": [0, 0, "0.01 rad"]}],
        probe=[{"name": "torque", "field": "reaction_moment_z", "on": "w1"}],
    )
    assert found["torque"] == pytest.approx(E / (2 * (1 + NU)) * 0.1406 * 2**4 * 0.01 / 40, rel=0.01)


def test_axisymmetric_disc_with_nodes_on_its_axis(stored):
    disc = block_mesh("triangle6", [4, 2], lambda unit: unit * [5, 2])
    found = values(
        stored(disc),
        model={"theory": "axisymmetric"},
        support=[{"on": "v0", "fix": ["y"]}],
        load=[{"on": "u1", "pressure": 7}, {"on": "v1", "force": [0, 25 * np.pi]}],
        probe=[{"name": name, "field": name, "at": [0, 1]} for name in ("stress_xx", "stress_yy", "stress_zz")],
    )
    assert list(found.values()) == pytest.approx([-7, 1, -7])


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"support": [{"on": "u2"}]}, r"support\[1\].on.*no region 'u2'.*Known: u0, u1, v0"),
        ({"support": [{"on": "u0", "fix": ["x"]}]}, "under-constrained.*move along y, move along z, turn about x$"),
        ({"load": [{"on": "u1", "pressure": 1}]}, "floats.*unbalanced"),
        ({"load": [{"on": "u1", "force": [0, 1, 0]}, {"on": "u0", "force": [0, -1, 0]}]}, "unbalanced"),
        ({"probe": [{"name": "p", "field": "stress_xx", "at": [0, 5, 0]}]}, r"probe\[1\].at.*outside the mesh"),
        ({"probe": [{"name": "p", "field": "stress_xx", "at": [0, 0]}]}, "needs 3 components"),
        ({"probe": [{"name": "p", "field": "stres_xx", "at": [0, 0, 0]}]}, "did you mean 'stress_xx'"),
        ({"load": [{"on": "u1", "pressure": 1, "force": [1, 0, 0]}]}, "exactly one"),
        ({"region": [{"name": "mid", "x": 50}], "load": [{"on": "mid", "pressure": 1}]}, "outer surface"),
        ({"region": [{"name": "none", "x": 500}]}, "no node meets"),
        ({"support": [{"on": "u0"}, {"on": "v0", "displacement": [1, 0, 0]}]}, "another x displacement"),
        ({"model": {"theory": "plane-strain"}}, "model.theory"),
    ],
)
def test_model_that_cannot_be_solved_is_refused_by_name(stored, beam, sections, message):
    with pytest.raises(InputError, match=message):
        values(stored(beam), **sections)


def test_inverted_element_is_refused_with_its_place(stored):
    for kind in ("hexahedron", "triangle"):
        mesh = block_mesh(kind, [2] * (3 if kind == "hexahedron" else 2), lambda unit: unit)
        mesh.cells[kind][0, :3] = mesh.cells[kind][0, 2::-1].copy()
        with pytest.raises(InputError, match=r"1 inverted element.*centred on \(0\.[12]"):
            values(stored(mesh), support=[{"on": "u0"}])


@pytest.mark.parametrize("shared", [True, False])
def test_piece_on_a_hinge_or_adrift_is_refused(stored, shared):
    points = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [2, 1], [2, 2], [1, 2], [1, 1]], float)
    mesh = Mesh(points, {"quad": np.array([[0, 1, 2, 3], [2 if shared else 7, 4, 5, 6]])})
    mesh = replace(mesh, regions={"base": {"vertex": np.array([[0], [1]])}}).without_loose_nodes()
    with pytest.raises(InputError, match=r"under-constrained.*\(1.5, 1.5\)"):
        values(stored(mesh), support=[{"on": "base"}])
