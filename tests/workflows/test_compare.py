"""Comparison with CalculiX's results, field files and gauge readings."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from fem_check.export.static_deck import deck_model
from fem_check.fe.core.static import solve
from fem_check.workflows.loading import load
from meshes.files.reading import read_mesh

FLAT = {'theory = "3d"': 'theory = "plane-stress"'}
SMALL_RING = """
kind = "ring-gear"
material = {youngs_modulus = 113000, poissons_ratio = 0.34}
planets = {count = 4, working_pressure_angle = 23.5, tangential_force = 700, span = [0, 3]}
spline = {span = [3, 5]}
[ring]
teeth = 27
module = 2
pressure_angle = 18
profile_shift = -0.3
outer_diameter = 70
face_width = 5
fillet_radius = 0.25
"""
needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX (Debian: calculix-ccx) is not installed")


def calculix(job):
    subprocess.run(["ccx", job], check=True, capture_output=True, timeout=600)
    return read_mesh(Path(f"{job}.frd"))


@needs_calculix
def test_calculix_solves_our_ring_deck_and_agrees_on_the_same_mesh(cli):
    Path("ring.toml").write_text(SMALL_RING)
    assert cli("mesh", "ring.toml", "--out", "ring.inp").status == 0
    theirs, study = calculix("ring"), load("ring.toml")
    model = deck_model(study.export("gear", 1))
    ours = solve(model)
    assert np.vdot(model.forces, theirs.point_data["displacement"]) / 2 == pytest.approx(ours.strain_energy, rel=0.005)

    run = cli("compare", "ring.toml", "ring.frd", "--quality", "draft", "--json")
    found, expected = (
        {check["quantity"]: check["reference"] for check in run.json()["checks"]},
        study.measure(ours.field),
    )
    assert run.status == 0
    for name in ("outer_hoop_peak", "outer_hoop_peak_mean", "outer_hoop_min_mean", "radial_lobe_amplitude"):
        assert found[name] == pytest.approx(expected[name], rel=0.005)


@needs_calculix
@pytest.mark.parametrize("case", ["le1", "le10"])
def test_calculix_agrees_on_decks_with_supports(cli, case):
    assert cli("mesh", case, "--out", "job.inp").status == 0
    theirs, ours = calculix("job").point_data["displacement"], solve(load(case).export("", 1)).field.displacement
    assert theirs[:, : ours.shape[1]] == pytest.approx(ours, abs=0.005 * np.abs(ours).max())


@pytest.mark.parametrize(("elements", "share"), [("quadratic", 1e-4), ("high-order", 0.02)])
def test_our_own_field_file_compares_equal_and_a_wrong_case_does_not(cli, edited, unpainted, elements, share):
    """A field of high order is stored on quadratic cells. `compare` finds by itself that the other is on its export."""
    cli("verify", edited("raba", FLAT), "--quality", "draft", "--elements", elements, "--out", "out")
    result = cli("compare", "case.toml", "out/ring.vtu", "--quality", "draft", "--json").json()
    assert (len(result["checks"]), result["provenance"]["elements"]) == (17, elements)
    for check in result["checks"]:  # a file has no nodal forces, so its nominal stress is an integral of the stresses
        assert abs(check["discrepancy"]) < max(share, 0.01 * check["quantity"].startswith("inner_hoop"))
    assert {"Theirs", "Our FE", "gutyria"} <= set(result["tables"][0]["columns"])
    asked = cli("compare", "case.toml", "out/ring.vtu", "--quality", "draft", "--elements", "high-order", "--json")
    assert asked.json()["provenance"]["elements"] == "high-order"
    assert cli("compare", edited("raba", FLAT | {"13090": "16000"}), "out/ring.vtu", "--quality", "draft").status == 1
    run = cli("compare", edited("raba", FLAT | {"= 244": "= 260"}), "out/ring.vtu")
    assert run.status == 2
    assert "outside the mesh" in run.err


@pytest.mark.parametrize(
    "text",
    [
        "angle,strain_tt\n0,319.0\n-60,-166.7\n",
        "Rig 3, Tuesday\r\n\r\nName;Angle (rad);Strain tt [mm/m]\r\nA;0;0,319\r\n;;\r\nB;-1,0472;-0,1667\r\n",
        "x [cm]\ty [cm]\tstress_tt\n12.2\t0\t67.0\n6.1\t-10.5655\t-0.035 GPa\n",
        "quantity,value,unit\nouter_hoop_load_mean,67,MPa\nouter_hoop_midway_mean,-357,kgf/cm²\n",
    ],
)
def test_readings_of_an_independent_solution_in_any_layout(cli, edited, text):
    """67.0 and -35.0 MPa are the width means of a separate 3D program, which plane stress nearly meets."""
    Path("readings.csv").write_text(text, "utf-8-sig", newline="")
    run = cli("compare", edited("raba", FLAT), "readings.csv", "--tolerance", 0.04, "--json")
    assert [check["verdict"] for check in run.json()["checks"]] == ["within", "within"]
    theirs, paper = (run.json()["tables"][0]["rows"][0][index] for index in (1, 5))
    assert paper / theirs == pytest.approx(110.3 / 67, rel=0.005)


def test_gauges_at_a_face_and_width_means_in_3d(cli):
    Path("a.csv").write_text("angle,z,stress_tt\n122,0,164.5\n")
    Path("b.csv").write_text("angle,stress_tt\n0,67\n")
    for name in ("a.csv", "b.csv"):
        assert cli("compare", "raba", name, "--quality", "draft", "--tolerance", 0.04).status == 0
        run = cli("compare", "raba", name, "--quality", "draft", "--elements", "quadratic", "--tolerance", 0.03)
        assert run.status == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,stres_tt\n0,1\n", "did you mean 'stress_tt'"),
        ("angle,stress_tt\n0,high\n", "line 2, column 'stress_tt'"),
        ("angle,stress_tt\n0,1,5\n", "decimal comma"),
        ("angle\tstress_tt\n0\t1,500\n", "decimals or thousands"),
        ("angle,stress_tt [mm]\n0,1\n", "cannot be converted"),
        ("z,stress_tt\n0,1\n", "x and y, or r and angle"),
        ("quantity,value\npeak,1\n", "'peak' is unknown"),
        ("1,2\n3,4\n", "no header"),
        ("angle,stress_tt\n", "no rows"),
    ],
)
def test_bad_readings_exit_2(cli, text, message):
    Path("bad.csv").write_text(text)
    run = cli("compare", "raba", "bad.csv")
    assert run.status == 2
    assert message in run.err


@pytest.mark.parametrize("elements", ["quadratic", "high-order"])
def test_gauges_are_found_all_along_a_helical_ring(cli, elements):
    """Without their own tooth's twist, points near a face would be looked for in the wrong pitch."""
    ring = "[ring]\nteeth = 30\nmodule = 2\nouter_diameter = 80\nface_width = 12\nhelix_angle = 20\n"
    others = "[material]\nyoungs_modulus = 2e5\npoissons_ratio = 0.3\n[planets]\ncount = 3\ntangential_force = 900\n"
    Path("ring.toml").write_text(f'kind = "ring-gear"\n{ring}{others}')
    angles = [first + turn for first in (1, 4, 7, 10) for turn in (0, 120)]
    Path("a.csv").write_text("angle,z,stress_tt\n" + "".join(f"{angle},0.5,1\n" for angle in angles))
    found = cli("compare", "ring.toml", "a.csv", "--quality", "draft", "--elements", elements, "--json").json()
    stresses = [fe["value"] for fe in found["quantities"].values()]
    assert stresses[::2] == pytest.approx(stresses[1::2], rel=1e-4)  # the three planets load it alike
    assert len(stresses) == 8
