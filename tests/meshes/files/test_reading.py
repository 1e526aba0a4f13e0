"""Mesh files of every format: round trips, and damaged files."""

import numpy as np
import pytest
from support.child_jobs import write_bar
from support.parts import BRONZE

from analytic import InputError
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import nodal_volumes
from meshes import gmsh_model, gmsh_process
from meshes.cells import CELL_TYPES
from meshes.files.inp.writer import SERENDIPITY, mesh_lines
from meshes.files.reading import read_mesh
from meshes.files.vtu_writer import write_vtu
from meshes.generate.block import block_mesh

DECK = """*Heading
 two bricks, written by hand
*Node, nset=Everything
10, 0., 0., 0.
11, 1., 0, 0
12, 1., 1.
13, 0, 1, 0
** a comment between nodes
*INCLUDE, input=more.inp
*Element, type=C3D8R, elset=Lower
1, 10, 11, 12, 13,
   20, 21, 22, 23
*ELEMENT,TYPE=C3D8
5, 20, 21, 22, 23, 30, 31, 32, 33
*Nset, nset=Base, generate
10, 13
*Elset, elset=Both
lower, 5
*Surface, name="Top face"
5, S2
"""
MORE = "".join(
    f"{10 * z + 10 + i}, {x}, {y}, {z}.D0\n"
    for z in (1, 2)
    for i, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])
)
FRD = """    1C
    2C                             4                                     1
 -1         1 0.00000E+00 0.00000E+00 0.00000E+00
 -1         2 1.00000E+00 0.00000E+00 0.00000E+00
 -1         3 0.00000E+00 1.00000E+00 0.00000E+00
 -1         7 0.00000E+00 0.00000E+00 1.00000E+00
 -3
    3C                             1                                     1
 -1         1    3    0    1
 -2         1         2         3         7
 -3
  100CL  101 1.000000000           4                     0    1           1
 -4  DISP        4    1
 -1         7-1.00000E-03-2.00000E-03-3.00000E-03
 -1         1 0.00000E+00 0.00000E+00 0.00000E+00
 -1         2 0.00000E+00 0.00000E+00 0.00000E+00
 -1         3 0.00000E+00 0.00000E+00 0.00000E+00
 -3
 9999
"""


def volume(mesh):
    return nodal_volumes(Body(mesh, BRONZE, "3d" if mesh.dim == 3 else "plane-stress")).sum()


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "more.inp").write_text(MORE + "99, 5, 5, 5\n")
    (tmp_path / "deck.inp").write_text(DECK)
    return tmp_path / "deck.inp"


def test_hand_written_deck_with_sets_a_surface_and_a_stray_node(deck):
    mesh = read_mesh(deck).mesh
    assert (len(mesh.points), volume(mesh)) == (12, pytest.approx(2))
    assert set(mesh.regions) == {"Everything", "Lower", "Base", "Both", "Top face"}
    for name, height in (("Base", 0), ("Top face", 2)):
        assert (mesh.points[mesh.surface(name)["quad"][0], 2] == height).all()
    assert len(mesh.regions["Both"]["hexahedron"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C3D8R", "SPRINGA", "SPRINGA are not supported"),
        (", 32, 33", "", "cut short"),
        ("32, 33", "32, 77", "node 77 is used but not defined"),
        ("lower, 5", "upper", "'upper' is not defined"),
        ("more.inp", "less.inp", "cannot include"),
        ("5, S2", "5, S9", "no side S9"),
        ("11, 1.,", "11, one,", r"\*NODE at line 3"),
        ("11, 1.,", "11, nan,", "finite"),
    ],
)
def test_damaged_deck_names_the_cause(deck, old, new, message):
    deck.write_text(DECK.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_mesh(deck)


def test_result_file_with_touching_numbers(tmp_path):
    (tmp_path / "a.frd").write_text(FRD)
    file = read_mesh(tmp_path / "a.frd")
    assert file.point_data["displacement"][file.mesh.points[:, 2] == 1][0] == pytest.approx([-1e-3, -2e-3, -3e-3])


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".inp"])
@pytest.mark.parametrize("kind", [kind for kind, cell in CELL_TYPES.items() if cell.dim > 1])
def test_every_element_survives_writing_and_reading(tmp_path, kind, suffix):
    mesh, path = (
        block_mesh(kind, [2] * CELL_TYPES[kind].dim, lambda u: u + 0.1 * u[:, ::-1] ** 2),
        tmp_path / f"m{suffix}",
    )
    if suffix == ".msh":
        gmsh_process.run(gmsh_model.save, mesh, str(path))
    elif suffix == ".vtu":
        write_vtu(path, mesh)
    elif kind in SERENDIPITY:
        pytest.skip("the format has no such element")
    else:
        path.write_text("\n".join(mesh_lines(mesh, "3d" if mesh.dim == 3 else "plane-strain")))
    back = read_mesh(path).mesh
    assert back.points[back.cells[kind]] == pytest.approx(mesh.points[mesh.cells[kind]], abs=1e-11)
    assert back.nodes("U1" if suffix == ".inp" else "u1").tolist() == mesh.nodes("u1").tolist()


@pytest.mark.parametrize("suffix", [".msh", ".inp"])
def test_surface_seen_from_behind_is_turned_over(tmp_path, suffix):
    gmsh_process.run(write_bar, str(tmp_path / f"m{suffix}"), 2, 2, True, 4.1, 0, True)
    assert volume(read_mesh(tmp_path / f"m{suffix}").mesh) == pytest.approx(4)


def test_a_script_named_like_a_mesh_or_lying_beside_one_is_not_run(tmp_path):
    marker, path = tmp_path / "marker", tmp_path / "m.msh"
    script = f'Printf("ran") > "{marker}";\n'
    path.write_text(script)
    with pytest.raises(InputError, match="not a Gmsh mesh"):
        read_mesh(path)
    gmsh_process.run(write_bar, str(path), 2, 1, False)
    (tmp_path / "m.msh.opt").write_text(script)
    assert volume(read_mesh(path).mesh) == pytest.approx(4)
    assert not marker.exists()


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".frd"])
def test_truncated_file_is_refused(tmp_path, suffix):
    path = tmp_path / f"m{suffix}"
    if suffix == ".msh":
        gmsh_process.run(write_bar, str(path), 3, 2, True)
    elif suffix == ".vtu":
        write_vtu(path, block_mesh("quad", [2, 2], lambda u: u))
    else:
        path.write_text(FRD)
    content = path.read_bytes()
    for share in (0, 0.1, 0.5, 0.9):
        path.write_bytes(content[: int(share * len(content))])
        with pytest.raises(InputError, match=r"cut short|not a"):
            read_mesh(path)


@pytest.mark.parametrize("name", ["deck.inp", "deck.frd"])
def test_fuzzed_files_load_or_are_refused_cleanly(deck, name):
    rng, path, refused = np.random.default_rng(0), deck.with_name(name), 0
    for _ in range(600):
        text = DECK if name == "deck.inp" else FRD
        for start in rng.integers(0, len(text), rng.integers(1, 4)):
            filler = rng.choice(["", ",", "\n", "*", "-", "0", "9" * 25, "=", " ", "²", "e", "\0"])
            text = text[:start] + filler + text[start + rng.integers(0, 12) :]
        path.write_text(text, "utf-8")
        try:
            mesh = read_mesh(path).mesh
            assert mesh.connectivity.max() < len(mesh.points)
        except InputError:
            refused += 1
    assert 100 < refused < 600
