"""The commands, their output files and their exit statuses."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

FLAT = {'theory = "3d"': 'theory = "plane-stress"'}


def test_verify_writes_the_contracted_files_and_prints_only_json(cli, edited, unpainted):
    run = cli("verify", edited("raba", FLAT), "--json", "--out", "out")
    result = run.json()
    assert run.status == 1  # the misses are not declared
    assert "mesh 3 of 3" in run.err
    assert result == json.loads(Path("out/results.json").read_text())
    assert result["schema"] == 1
    assert {"value", "uncertainty", "unit"} <= result["quantities"]["outer_hoop_peak"].keys()
    for check in result["checks"]:
        fe = result["quantities"][check["quantity"]]["value"]
        assert check["discrepancy"] == pytest.approx((check["reference"] - fe) / (check["scale"] or fe))
    assert Path("out/comparison.png").read_bytes().startswith(b"\x89PNG")
    field = meshio.read("out/ring.vtu")
    outside = np.hypot(*field.points[:, :2].T) > 121.999
    peak = result["quantities"]["outer_hoop_peak"]["value"]
    assert field.point_data["stress_cylindrical"][outside, 1].max() == pytest.approx(peak, rel=0.005)


def test_draft_of_the_built_in_case_is_as_expected_and_says_what_it_lacks(cli):
    run = cli("verify", "raba", "--quality", "draft", "--full")
    assert run.status == 0
    for words in ("Table 5", "The ladder", "outside", "no error bars", "118.1", "Strength: FE, root fillet"):
        assert words in run.out


def test_users_text_stays_text(cli, edited, unpainted):
    row = '[[check]]\nquantity = "outer_hoop_peak"\nreference = 1\nmodel = "$\\\\x$ [bold]"\nsource = "=1+1"\n'
    case = edited("raba", FLAT | {'"Raba 118/76"': '"<script>[/red]\\u001b[2J"'}, row)
    run = cli("verify", case, "--quality", "draft", "--out", "out")
    assert "<script>[/red]" in run.out
    assert "\x1b" not in run.out
    page = Path("out/report.html").read_text("utf-8")
    assert page.startswith("<!doctype html>")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert list(csv.DictReader(Path("out/checks.csv").read_text("utf-8").splitlines()))[-1]["source"] == "'=1+1"


def test_output_replaces_its_own_files_and_no_others(cli, edited, unpainted):
    case = edited("raba", FLAT)
    cli("verify", case, "--out", "out")
    Path("out/notes.txt").write_text("mine")
    assert cli("verify", case, "--quality", "draft", "--out", "out").status == 1
    assert not Path("out/convergence.png").exists()
    assert Path("out/notes.txt").exists()

    for name in ("results.json", "ring.vtu"):
        Path(name[:4]).mkdir()
        Path(name[:4], name).write_text("mine")
        run = cli("verify", case, "--quality", "draft", "--out", name[:4])
        assert run.status == 2
        assert "not written by fem-check" in run.err
        assert [path.read_text() for path in Path(name[:4]).glob("[!.]*")] == ["mine"]
    assert cli("verify", case, "--out", "out/notes.txt").status == 2


def test_several_cases_get_a_folder_each(cli, edited, unpainted):
    case = edited("raba", FLAT)
    run = cli("verify", case, case, "--quality", "draft", "--json", "--tolerance", 5, "--out", "out")
    assert (run.status, len(run.json())) == (0, 2)
    assert len(list(Path("out").glob("*/results.json"))) == 2
    assert 'href="./case%2B/report.html"' in Path("out/index.html").read_text("utf-8")


def test_list_and_new(cli):
    assert "raba" in cli("list").out
    assert cli("new", "ring-gear", "mine.toml").status == 0
    assert 'kind = "ring-gear"' in Path("mine.toml").read_text()
    assert cli("new", "raba", "mine.toml").status == 2
    assert cli("new", "solid", "there/beam.toml").status == 0
    assert cli("verify", "there/beam.toml").status == 0
    assert "did you mean 'raba'" in cli("verify", "rabba").err


@pytest.mark.parametrize("option", [("--tolerance", "nan"), ("--uncertainty", "2"), ("--max-unknowns", "100")])
def test_bad_options_exit_2(cli, option):
    run = cli("verify", "raba", *option)
    assert run.status == 2
    assert option[0][2:].replace("-", "_") in run.err


def test_mesh_export_has_names_and_spares_other_files(cli):
    for _ in range(2):
        assert cli("mesh", "raba", "--model", "pitch", "--out", "tooth.msh").status == 0
    mesh = meshio.read("tooth.msh")
    assert {"body", "outer", "drive_fillet", "cut_start", "front"} <= mesh.field_data.keys()
    assert "wedge18" in mesh.cells_dict
    assert cli("mesh", "raba", "--model", "plain-2d", "--out", "ring.vtu").status == 0
    ring = meshio.read("ring.vtu")
    assert np.hypot(*ring.points[ring.point_data["region:outer"] == 1, :2].T) == pytest.approx(122)
    Path("mine.inp").write_text("*NODE")
    assert cli("mesh", "raba", "--out", "mine.inp").status == 2
    assert cli("mesh", "raba", "--out", "ring.stl").status == 2


def test_notebook_display(raba_result):
    assert "Outer hoop, peak anywhere" in raba_result._repr_html_()


def test_runs_as_a_module():
    run = subprocess.run([sys.executable, "-m", "fem_check", "verify", "nothing"], capture_output=True, text=True)
    assert run.returncode == 2
    assert "Traceback" not in run.stderr


def test_list_imports_nothing_heavy():
    script = "import sys; from fem_check.cli import main; main(['list']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.split()
    assert b"fem_check.case.catalogue" in modules
    assert not {b"numpy", b"scipy", b"pydantic", b"gmsh"} & set(modules)


@pytest.mark.parametrize(("name", "element"), [("shell", "CAX8"), ("rim", "CAX8"), ("planet-rim", "CPS8")])
def test_deck_of_a_section_keeps_its_theory(cli, name, element):
    assert cli("mesh", name, "--out", "section.inp").status == 0
    assert f"TYPE={element}" in Path("section.inp").read_text()


def test_mesh_takes_a_size_cap(cli):
    assert "--max-unknowns" in cli("mesh", "raba", "--out", "ring.vtu", "--max-unknowns", 1000).err
    assert cli("mesh", "raba", "--out", "ring.vtu", "--max-unknowns", 10**7).status == 0
