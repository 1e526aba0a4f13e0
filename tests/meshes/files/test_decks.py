"""Abaqus and CalculiX decks. The beam is 100 by 10 by 10 mm, in ten 20-node bricks."""

import shutil
import subprocess
import time

import numpy as np
import pytest

from fem_check import InputError, verify
from meshes.files.inp.writer import mesh_lines
from meshes.files.reading import input_files, read_mesh
from meshes.generate.block import block_mesh
from meshes.mesh import Mesh

STEEL = {"youngs_modulus": 210000, "poissons_ratio": 0.3, "density": 7.85e-9}
SAG, SAG_WITH_FIRST_BRICK_HELD = -1.8806, -1.3702
"""From CalculiX 2.20."""
BEAM = block_mesh("hexahedron20", [10, 1, 1], lambda unit: unit * [100, 10, 10])
PLATE = block_mesh("quad8", [20, 2], lambda unit: unit * [100, 10])


def text_of(mesh, theory="3d"):
    return "\n".join(mesh_lines(Mesh(mesh.points, mesh.cells), theory)) + "\n"


def listed(nodes):
    return "".join(f"{node + 1},\n" for node in nodes)


MESH, AT_WALL = text_of(BEAM), listed(BEAM.nodes("u0"))
NODES, ELEMENTS = MESH[: MESH.index("*ELEMENT")], MESH[MESH.index("*ELEMENT") :]
WALL = f"*Nset, nset=Wall\n{AT_WALL}"
PART = f"*Part, name=Beam\n{MESH}{WALL}*End Part\n"
SECTION = "*Solid Section, elset=EALL, material=A\n"
TWO_SECTIONS = """*Elset, elset=L, generate\n1, 5\n*Elset, elset=R, generate\n6, 10
*Solid Section, elset=L, material=A\n*Solid Section, elset=R, material=B\n*Material, name=A\n*Elastic\n210000, 0.3
*Material, name=B\n*Elastic\n"""


def assembly(*placements, rest=""):
    instances = [f"*Instance, name=B-{n}, part=Beam\n{rows}*End Instance\n" for n, rows in enumerate(placements, 1)]
    return f"*Assembly, name=A\n{''.join(instances)}{rest}*End Assembly\n"


@pytest.fixture
def write(tmp_path):
    def written(text, name="deck.inp"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


@pytest.fixture
def solve(write):
    def solved(text, held="Wall", **sections):
        case = {
            "kind": "solid",
            "mesh": str(write(text)),
            "material": STEEL,
            "region": [{"name": "end", "x": 100}],
            "support": [{"on": held}],
            "load": [{"on": "end", "force": [0, -1000, 0]}],
            "probe": [{"name": "sag", "field": "displacement_y", "on": "end", "reduce": "mean"}],
        }
        return verify(case | sections)

    return solved


def sag(result):
    return pytest.approx(result.quantities["sag"].value, rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        MESH + WALL + "*Elset, elset=WALL\n1,\n",
        f"*Part, name=Beam\n{MESH}*Nset, nset=Wall, generate\n1, 128, 1\n*End Part\n"
        + assembly("", rest=f"*Nset, nset=Wall, instance=B-1\n{AT_WALL}"),
        PART + assembly("", rest="*Node\n1, 120., 5., 5.\n*Nset, nset=RP\n1,\n"),
        PART + assembly("", rest="*Nset, nset=Wall\nB-1.Wall\n"),
        PART,
        "*Part, name=Beam\n*End Part\n" + assembly(MESH + WALL),
        MESH.replace(", 0, ", ", , ") + WALL,
        MESH.replace(", ELSET=", ",\n** remark\n ELSET=") + WALL,
        MESH.replace("NALL", "NALL,") + "*System\n" + WALL,
        MESH + "*Surface, name=Wall\n1, S6\n*Elset, elset=Wall\n1, 2\n",
        MESH + WALL + TWO_SECTIONS + "210000., .3\n",
    ],
    ids=range(11),
)
def test_ways_to_write_one_beam(solve, text):
    assert sag(solve(text)) == SAG


def test_sets_of_one_name_stay_apart_and_the_choice_is_reported(solve):
    text = MESH + WALL + "*Elset, elset=Wall\n1\n"
    assert "taken as 'nodes:Wall', not 'elements:Wall'" in solve(text).warnings[0]
    assert sag(solve(text, "elements:wall")) == SAG_WITH_FIRST_BRICK_HELD


def test_pressure_takes_the_surface_and_a_support_the_node_set(solve):
    result = solve(
        MESH + WALL + "*Surface, name=Wall\n10, S4\n",
        load=[{"on": "Wall", "pressure": 3}],
        probe=[{"name": "push", "field": "reaction_x", "on": "Wall"}],
    )
    assert result.quantities["push"].value == pytest.approx(300)


def test_node_set_of_an_element_set_and_a_range_over_later_nodes(solve):
    from_elements = MESH + "*Elset, elset=First\n1\n*Nset, nset=Clamp, elset=First\n*Nset, nset=Wall\nClamp\n"
    early_range = NODES.replace("\n9, ", "\n*Nset, nset=Wall, generate\n1, 20\n*Node\n9, ") + ELEMENTS
    for text in (from_elements, early_range):
        assert sag(solve(text)) == SAG_WITH_FIRST_BRICK_HELD


def test_face_is_in_a_node_set_only_with_all_its_nodes(solve):
    skin = listed(np.union1d(BEAM.nodes("v0"), BEAM.nodes("v1")))
    probes = [{"name": name, "field": name, "at": [50, 5, 5]} for name in ("stress_yy", "stress_zz")]
    result = solve(f"{MESH}*Nset, nset=Skin\n{skin}", support=[], load=[{"on": "Skin", "pressure": 100}], probe=probes)
    assert [quantity.value for quantity in result.quantities.values()] == pytest.approx([-100, 0], abs=1e-6)


def test_radius_finds_the_faces_of_a_straight_sided_mesh(solve):
    def quarter(unit):
        angle = np.pi / 2 * unit[:, 1]
        return (10 + 10 * unit[:, :1]) * np.column_stack([np.cos(angle), np.sin(angle)])

    ring = block_mesh("quad8", [2, 4], quarter)
    corners = ring.points[ring.cells["quad8"][:, :4]]
    ring.points[ring.cells["quad8"][:, 4:]] = (corners + np.roll(corners, -1, axis=1)) / 2
    result = solve(
        text_of(ring, "plane-stress"),
        region=[{"name": "bore", "r": 10}, {"name": "cut", "x": 0}],
        support=[{"on": "cut"}],
        load=[{"on": "bore", "pressure": 2}],
        probe=[{"name": "push", "field": "reaction_x", "on": "cut"}],
    )
    assert result.quantities["push"].value == pytest.approx(-20)


def test_surface_without_a_side_is_the_outside_of_its_elements(write):
    mesh = read_mesh(write(MESH + "*Surface, name=Skin\nEALL,\n")).mesh
    assert len(mesh.regions["Skin"]["quad8"]) == 42


def test_instances_are_shifted_then_turned_and_keep_their_names(write, solve):
    text = PART + assembly("", "0., 50., 0.\n0., 0., 0., 0., 0., 1., 90.\n")
    mesh = read_mesh(write(text)).mesh
    x, y, z = BEAM.points[BEAM.nodes("u0")].T
    assert mesh.points[mesh.nodes("B-2.Wall")] == pytest.approx(np.column_stack([-y - 50, x, z]))
    assert sag(solve(text, support=[{"on": "b-1.wall"}, {"on": "B-2.Wall"}])) == SAG
    with pytest.raises(InputError, match=r"support\[1\].on.*ambiguous.*'nodes:B-1.Wall', 'nodes:B-2.Wall'"):
        solve(text)


def test_instances_that_touch_are_not_joined(solve):
    result = solve(PART + assembly("", "-100, 0, 0\n"), support=[{"on": "B-1.Wall"}, {"on": "B-2.Wall"}])
    assert "8 node(s) lie on another" in result.warnings[0]


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("1, 2, 3\n", lambda x, y, z: (x + 1, y + 2, z + 3)),
        ("1, 0, 0, 1, 5, 7\n", lambda x, y, z: (1 - y, x, z)),
        ("0, 0, 0, 0, 0, 2\n3, 0, 1\n", lambda x, y, z: (y, z, x)),
    ],
)
def test_local_system_places_the_nodes(write, rows, place):
    assert read_mesh(write(f"*System\n{rows}{MESH}")).mesh.points == pytest.approx(np.transpose(place(*BEAM.points.T)))


def test_generated_quarter_ring_has_the_nodes_and_cells_of_its_formula(write):
    text = """*Node, system=C\n1, 10, 0\n5, 10, 90\n31, 17, 0\n35, 17, 90
*Ngen, line=C, nset=In\n1, 5, 1, , 0, 0, 0\n*Ngen, line=C, nset=Out\n31, 35
*Nfill, nset=Front, bias=0.5\nIn, Out, 3, 10\n*Ncopy, old set=Front, change number=100, shift\n0, 0, 4
*Element, type=C3D8\n1, 1, 11, 12, 2, 101, 111, 112, 102\n*Elgen, elset=Two\n1, 2, 1, 1, 3, 10, 10
*Elcopy, old set=Two, element shift=2, shift nodes=2\n"""
    mesh = read_mesh(write(text)).mesh
    x, y, z = mesh.points.T
    found = np.round([np.hypot(x, y), np.degrees(np.arctan2(y, x)), z], 9).T.tolist()
    assert sorted(found) == [[r, 22.5 * step, z] for r in (10, 11, 13, 17) for step in range(5) for z in (0, 4)]
    assert (len(mesh.cells["hexahedron"]), len(mesh.boundary["quad"][0])) == (12, 38)


def test_straight_line_of_nodes_copied_round_an_axis(write):
    text = """*Node\n1, 1, 0\n3, 3, 0\n*Ngen, nset=Ray\n1, 3
*Ncopy, old set=Ray, change number=10, shift, multiple=2\n0, 0, 0\n0, 0, 0, 0, 0, 1, 45
*Element, type=CPE4\n1, 1, 2, 12, 11\n*Elgen\n1, 2, 1, 1, 2, 10, 10\n"""
    assert read_mesh(write(text)).mesh.points[-3:] == pytest.approx(np.array([[0, 1], [0, 2], [0, 3]]))


@pytest.mark.parametrize("inner", ["sub/nodes.inp", "nodes.inp", "sub\\nodes.inp"])
def test_nested_include(write, solve, tmp_path, inner):
    write(NODES, "sub/nodes.inp")
    write(f"*Include, input={inner}\n{ELEMENTS}", "sub/a, b.inp")
    assert sag(solve(f'*Include, input="sub/a, b.inp"\n{WALL}')) == SAG
    assert [path.name for path in input_files(tmp_path / "deck.inp")] == ["deck.inp", "a, b.inp", "nodes.inp"]


@pytest.mark.parametrize(
    ("extra", "name"),
    [
        ("*Equation\n2\n57, 2, 1., 1, 2, -1.\n", "*EQUATION"),
        ("*Tie, name=T\nA, B\n", "*TIE"),
        ("*MPC\nBEAM, 57, 1\n", "*MPC"),
        ("*Rigid Body, nset=NALL\n", "*RIGID BODY"),
        ("*Transform, nset=Wall\n0, 1, 0, 1, 0, 0\n", "*TRANSFORM"),
        ("*Node\n999, 0, 0, 0\n*Coupling, ref node=999, surface=S\n*Kinematic\n", "*COUPLING"),
        ("*Step\n*Model Change, remove\n3\n*End Step\n", "*MODEL CHANGE"),
        ("*Novelty\n", "*NOVELTY"),
        (TWO_SECTIONS + "70000, 0.3\n", "*MATERIAL"),
        (SECTION + "*Material, name=A\n*Elastic, type=ORTHO\n1, 2, 3\n", "*ELASTIC"),
        (SECTION + "*Material, name=A\n*Hyperelastic\n1, 2\n", "*HYPERELASTIC"),
        ("*Element, type=T3D2, elset=T\n99, 1, 128\n*Solid Section, elset=T, material=A\n5.\n", "*SOLID SECTION"),
        ("*Elcopy, old set=EALL, element shift=50, shift nodes=0\n", "*ELEMENT"),
    ],
    ids=lambda value: value[:12],
)
def test_what_changes_the_stiffness_is_refused_by_name_unless_waived(solve, extra, name):
    with pytest.raises(InputError) as refusal:
        solve(MESH + WALL + extra)
    assert f'model.ignore = ["{name}"]' in str(refusal.value)
    waived = solve(MESH + WALL + extra, model={"ignore": [name.lower()]})
    assert sag(waived) == SAG
    assert any("Left out" in warning and name in warning for warning in waived.warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MESH + "*Nmap, nset=NALL, type=SCALE\n", r"\*NMAP at line"),
        (MESH + "*Surface, name=S, combine=UNION\nA, B\n", "COMBINE is not supported"),
        (MESH + "*Element, type=SPRING1\n99, 1\n", "SPRING1 are not supported"),
        (PART.replace("*End Part", ""), r"no \*END PART"),
        (assembly(""), "part 'Beam' is not defined"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_mesh(write(text))


def test_what_is_skipped_is_listed(solve):
    rest = """*Material, name=A\n*Elastic\n70000, 0.3\n*Plastic\n200, 0\n*Expansion\n1e-5
*Node\n999, 0, 0, 0\n*Coupling, ref node=999, surface=S\n*Kinematic\n*Element, type=B31\n99, 1, 128
*Step\n*Static\n*Boundary\n999, 1, 6\n*Cload\n128, 2, 5.\n*End Step\n"""
    result = solve(MESH + WALL + SECTION + rest)
    assert sag(result) == SAG
    for word in ("*BOUNDARY, *CLOAD", "*PLASTIC", "E = 70000", "*COUPLING", "B31"):
        assert word in " ".join(result.warnings)
    assert "*EXPANSION" in result.assumptions[-1]


def test_point_mass_matters_to_modes_only(solve):
    text = MESH + WALL + "*Element, type=MASS, elset=M\n99, 128\n*Mass, elset=M\n0.1\n"
    result = solve(text)
    assert sag(result) == SAG
    assert "MASS" in result.warnings[0]
    with pytest.raises(InputError, match="MASS elements add inertia"):
        solve(text, modes={"count": 1})


def test_section_gives_the_thickness_unless_the_case_does(solve):
    mesh = text_of(PLATE, "plane-stress") + f"*Nset, nset=Wall\n{listed(PLATE.nodes('u0'))}"
    timoshenko = -(1000 * 100**3 / (3 * 210000 * 10**4 / 12) + 1.2 * 1000 * 100 * 2.6 / (210000 * 100))
    assert solve(mesh + SECTION + "10.,\n").quantities["sag"].value == pytest.approx(timoshenko, rel=0.005)
    thin = solve(mesh + SECTION + "10.,\n", model={"thickness": 1})
    assert thin.quantities["sag"].value == pytest.approx(10 * timoshenko, rel=0.005)
    assert any("10 mm thick" in warning for warning in thin.warnings)
    with pytest.raises(InputError, match=r"second thickness \(10 and 4 mm\)"):
        solve(mesh + SECTION + "10.,\n*Elset, elset=E\n1\n*Solid Section, elset=E, material=A\n4\n")


def test_mixed_theories_are_refused(write):
    text = text_of(PLATE, "plane-stress") + "*Element, type=CPE8\n99, 1, 2, 3, 4, 5, 6, 7, 8\n"
    with pytest.raises(InputError, match="mixes plane-strain and plane-stress"):
        read_mesh(write(text))


def test_brick_inverted_at_one_corner_is_solved_with_a_warning(solve):
    corners = ["0, 0, 0", "10, 0, 0", "10, 10, 0", "0, 10, 0", "0, 0, 10", "10, 0, 10", "6.5, 6.5, 6.5", "0, 10, 10"]
    nodes = "".join(f"{number}, {corner}\n" for number, corner in enumerate(corners, 1))
    result = solve(
        f"*Node\n{nodes}*Element, type=C3D8\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*Nset, nset=Wall\n1, 4, 5, 8\n*Nset, nset=P\n2",
        material={"youngs_modulus": 200000, "poissons_ratio": 0},
        region=[],
        load=[{"on": "P", "force": [20000, 0, 0]}],
        probe=[{"name": "stretch", "field": "displacement_x", "on": "P"}],
    )
    assert result.quantities["stretch"].value == pytest.approx(0.0783, abs=5e-5)  # CalculiX 2.20
    assert "1 distorted element" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MESH + "*Nset, nset=N, generate\n1, 1000000000000\n", "too large"),
        (MESH + "*Elgen\n1, 9999, 1, 10, 9999, 1, 100000\n", "over the limit"),
        (MESH + "*Node\n900000000, 0, 0, 0\n*Ngen\n128, 900000000\n", "over the limit"),
        (MESH + "*Ncopy, old set=NALL, change number=200, shift, multiple=1000000\n", "over the limit"),
        (PART + assembly(*[""] * 8000), "the limit is"),
        ("*Include, input=deck.inp\n", "includes itself"),
        ("*Include, input=level0.inp\n", "included over 50 times"),
    ],
    ids=range(7),
)
def test_oversize_deck_is_refused_at_once(write, text, message):
    for level in range(12):
        write(f"*Include, input=level{level + 1}.inp\n" * 10 * (level < 11), f"level{level}.inp")
    path, started = write(text), time.process_time()
    with pytest.raises(InputError, match=message):
        read_mesh(path)
    assert time.process_time() - started < 2


@pytest.mark.parametrize(("theory", "element"), [("axisymmetric", "CAX8"), ("plane-strain", "CPE8")])
def test_export_without_loads_keeps_theory_and_thickness(write, cli, theory, element):
    write(text_of(PLATE, theory) + SECTION + "7\n")
    write('kind = "solid"\nmesh = "deck.inp"\nmaterial = {youngs_modulus = 1e5, poissons_ratio = 0.3}\n', "case.toml")
    out = write("", "out.inp")
    assert cli("mesh", "case.toml", "--out", out).status == 0
    assert f"TYPE={element}" in out.read_text()
    assert read_mesh(out).thickness == (None if theory == "axisymmetric" else 7)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
class TestResultsOfCalculix:
    CASE = """kind = "solid"\nmesh = "job.inp"\nmaterial = {youngs_modulus = 210000, poissons_ratio = 0}
support = [{on = "U0"}]\nload = [{on = "U1", force = [0, -1]}]
probe = [{name = "sag", field = "displacement_y", at = [100, 5]}, {name = "s", field = "stress_xx", at = [50, 10]}]"""

    @pytest.fixture
    def compare(self, write, cli):
        """Its steps push the tip by each of `forces` in turn; None is a frequency step."""

        def compared(forces, output, *flags, theory="plane-stress", kind="quad8"):
            plate = block_mesh(kind, [20, 2], lambda unit: unit * [100, 10])
            text = "\n".join(mesh_lines(plate, theory))
            text += f"\n*Material, name=A\n*Elastic\n210000, 0\n*Density\n7.85e-9\n{SECTION}2.\n*Boundary\nU0, 1, 2\n"
            for force in forces:
                action = "*Frequency\n2" if force is None else f"*Static\n*Cload\nU1, 2, {-force / 5}"
                text += f"*Step\n{action}\n*Node File{output}\nU\n*El File{output}\nS\n*End Step\n"
            write(text, "job.inp")
            write(self.CASE, "case.toml")
            subprocess.run(["ccx", "job"], check=True, capture_output=True, timeout=60)
            return cli("compare", "case.toml", "job.frd", "--json", *flags)

        return compared

    @pytest.mark.parametrize(("flags", "force"), [((), 3), (("--step", 1), 1), (("--step", 3), 3)])
    def test_last_static_step_or_the_chosen_one(self, compare, flags, force):
        result = compare([1, None, 3, None], ", output=2D", *flags).json()
        assert result["checks"][1]["reference"] == pytest.approx(force * 1.5, rel=0.002)
        assert "1 (static), 2 (frequency), 3 (static), 4 (frequency)" in " ".join(result["warnings"])

    @pytest.mark.parametrize(
        ("forces", "flags", "message"),
        [([1, None], ("--step", 2), "frequency step"), ([1], ("--step", 5), "for step 5"), ([None], (), "no static")],
    )
    def test_step_that_is_no_static_result_is_refused(self, compare, forces, flags, message):
        run = compare(forces, ", output=2D", *flags)
        assert (run.status, message in run.err) == (2, True)

    @pytest.mark.parametrize("kind", ["quad8", "triangle6"])
    def test_expanded_plane_elements(self, compare, kind):
        checks = compare([1], "", kind=kind).json()["checks"]
        assert [check["discrepancy"] for check in checks] == pytest.approx([0, 0], abs=0.005)

    def test_expanded_axisymmetric_elements_get_advice(self, compare):
        assert "OUTPUT=2D" in compare([1], ", output=3D", theory="axisymmetric").err
