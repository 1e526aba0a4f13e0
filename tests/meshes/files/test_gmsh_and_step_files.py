"""Physical groups of Gmsh's meshes, and the faces and solids of STEP files."""

import re
from itertools import count

import gmsh
import numpy as np
import pytest

from fem_check import InputError, verify
from fem_check.workflows.compare import read_field
from fem_check.workflows.export import export
from fem_check.workflows.loading import load
from meshes.files.reading import read_mesh
from meshes.files.step_reader import coloured_by_name, mesh_step
from meshes.files.vtu_writer import to_grid
from meshes.generate.block import block_mesh

STRETCH = 1000 * 20 / (1e5 * 100)
LEFT, RIGHT = 1, 2
"""OpenCASCADE's numbers for a box's faces across x."""


@pytest.fixture
def model():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.addBox(0, 0, 0, 20, 10, 10)
    gmsh.model.occ.synchronize()
    yield gmsh.model
    gmsh.finalize()


def saved(path, groups, version=4.1, binary=0):
    for dim, entity, number, name in groups:
        gmsh.model.addPhysicalGroup(dim, [entity], number, name)
    for option, value in {"MshFileVersion": version, "Binary": binary, "MeshSizeMin": 8}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(3)
    gmsh.write(str(path))
    return path


def case(path, held, **sections):
    return {
        "kind": "solid",
        "mesh": str(path),
        "material": {"youngs_modulus": 1e5, "poissons_ratio": 0},
        "region": [{"name": "end", "x": 20}],
        "support": [{"on": held}],
        "load": [{"on": "end", "force": [1000, 0, 0]}],
        "probe": [{"name": "stretch", "field": "displacement_x", "on": "end"}],
    } | sections


def stretch(path, held, **sections):
    return pytest.approx(verify(case(path, held, **sections), quality="draft").quantities["stretch"].value)


@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_group_is_a_dimension_and_a_number(model, tmp_path, version, binary):
    path = saved(tmp_path / "a.msh", [(2, LEFT, 1, ""), (3, 1, 1, "")], version, binary)
    assert stretch(path, "surface:1") == STRETCH
    with pytest.raises(InputError, match=r"ambiguous.*'surface:1', 'volume:1'"):
        stretch(path, "1")


def test_groups_stay_apart_when_all_elements_have_one_entity(model, tmp_path):
    path = saved(tmp_path / "a.msh", [(2, LEFT, 1, "wall"), (2, RIGHT, 2, "tip"), (3, 1, 1, "")], 2.2)
    head, mark, elements = path.read_text().partition("$Elements")
    path.write_text(head + mark + re.sub(r"(?m)^(\d+ \d+ 2 \d+) \d+", r"\1 0", elements))
    assert stretch(path, "wall") == STRETCH


def test_missing_physical_volume_gets_advice(model, tmp_path):
    with pytest.raises(InputError, match="add a Physical Volume"):
        read_mesh(saved(tmp_path / "a.msh", [(2, LEFT, 1, "wall")]))


def test_count_that_the_file_cannot_hold_is_refused(model, tmp_path):
    path = saved(tmp_path / "a.msh", [(3, 1, 1, "")], 2.2)
    path.write_text(re.sub(r"\$Nodes\n\d+", "$Nodes\n900000000", path.read_text()))
    with pytest.raises(InputError, match="announces 900,000,000"):
        read_mesh(path)


def test_volume_without_elements_is_reported(model, tmp_path):
    model.occ.addBox(30, 0, 0, 5, 5, 5)
    model.occ.synchronize()
    assert "no elements in volume 2" in read_mesh(saved(tmp_path / "a.msh", [(3, 1, 1, "")])).warnings[0]


def step_with_names(path, names):
    """`names` are by the faces' places in the file."""
    gmsh.model.occ.synchronize()
    gmsh.write(str(path))
    places = count(1)
    text = re.sub(
        r"ADVANCED_FACE\(''", lambda _: f"ADVANCED_FACE('{names.get(next(places), 'NONE')}'", path.read_text()
    )
    path.write_text(text)
    return path


def test_named_face_of_a_step_file_that_has_colours_of_its_own(model, tmp_path):
    path = step_with_names(tmp_path / "a.step", {LEFT: r"W\X2\00E4\X0\nde", RIGHT: "end"})
    text = path.read_text()
    coloured = coloured_by_name(text.replace("'NONE'", "'end'"))[0]
    path.write_text(text[: text.rindex("ENDSEC")] + coloured[coloured.rindex(";", 0, coloured.index("STYLED")) + 1 :])
    assert stretch(path, "wände") == STRETCH
    mesh = mesh_step(path, None, 1).mesh
    assert (mesh.points[mesh.nodes("Wände"), 0] == 0).all()
    assert "NONE" not in mesh.regions
    assert (mesh.points[mesh.nodes("end"), 0] == 20).all()


def test_name_follows_a_face_that_bonding_splits(model, tmp_path):
    model.occ.addBox(20, 2, 2, 5, 5, 5)
    file = mesh_step(step_with_names(tmp_path / "a.step", {RIGHT: "seat", 6 + RIGHT: "tip"}), None, 1)
    corners = file.mesh.points[file.mesh.regions["seat"]["triangle6"][:, :3]]
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 2
    assert areas.sum() == pytest.approx(100)
    assert file.mesh.points[file.mesh.nodes("tip"), 0] == pytest.approx(25)


def test_bonding_and_overlap_are_reported(model, tmp_path):
    model.occ.addBox(-10, 0, 0, 11, 10, 10)
    path, regions = step_with_names(tmp_path / "a.step", {}), [{"name": "end", "x": 20}, {"name": "wall", "x": -10}]
    result = verify(case(path, "wall", region=regions), quality="draft")
    assert result.quantities["stretch"].value == pytest.approx(1.5 * STRETCH)
    assert "2 solids were bonded" in result.warnings[0]
    assert "overlap by 100 mm^3" in result.warnings[1]


def test_tiny_elements_are_refused_before_meshing(model, tmp_path):
    path = step_with_names(tmp_path / "a.step", {})
    tiny = case(path, "face1", model={"element_size": 0.001})
    mesh = block_mesh("tetra", [1, 1, 1], lambda unit: unit)
    to_grid(mesh, {"U": mesh.points}).save(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="over the cap"):
        verify(tiny)
    with pytest.raises(InputError, match="over the cap"):
        read_field(load(tiny), tmp_path / "a.vtu", None)
    with pytest.raises(InputError, match="over the cap of 10;"):
        export(load(case(path, "face1")), tmp_path / "a.msh", None, "draft", max_unknowns=10)
