"""The manual's examples run, and its generated parts are current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import analytic
import fem_check
import meshes
from fem_check.case import catalogue
from fem_check.workflows.loading import load

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def commands(page):
    return [shlex.split(line)[1:] for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()]


def test_guide_to_a_ring_gear(cli, unpainted, monkeypatch):
    monkeypatch.setattr("fem_check.report.figures._unstyled", lambda *_: [])
    new, check, draft, whole, sweep = commands("tutorial.md")
    assert cli(*new).status == cli(*check).status == 0
    with Path("mine.toml").open("a") as file:
        file.write("\n" + blocks("tutorial.md", "toml")[0] + '\n[model]\ntheory = "plane-stress"\n')  # 2D, to be quick
    assert "Trust" in cli(*draft).out
    assert cli(*whole, "--quality", "draft").status == cli(*sweep, "--jobs", 1).status == 0
    assert "contact_outer_hoop_peak" in fem_check.read_result("mine").quantities
    assert list(Path("map").glob("map-*.png"))


def test_guide_to_a_stage(cli, unpainted, monkeypatch):
    monkeypatch.setattr("fem_check.report.figures._unstyled", lambda *_: [])
    new, check, whole, part, *sheets = commands("my-stage.md")
    assert cli(*new).status == cli(*check).status == 0
    with Path("stage.toml").open("a") as file:
        file.write("\n" + blocks("my-stage.md", "toml")[0] + "[model]\ndimensions = 2\n")  # to be quick
    assert cli(*whole).status == 0
    assert not any("sharp corner" in warning for warning in fem_check.read_result("stage").warnings)
    assert cli(*part).status == 0
    assert len(sheets) == 3
    for sheet in sheets:
        assert cli(*sheet).status == cli("check", sheet[2]).status == 0


def test_guide_from_a_formula_to_a_figure(cli):
    exec("".join(blocks("my-formula.md", "python")), {})
    verdicts = {
        (row["shell.thickness"], row["shell.length"]): row["verdict"]
        for row in fem_check.Sweep("my-map").rows()
        if row["model"] == "mine"
    }
    assert (verdicts[2, 200], verdicts[10, 20]) == ("within", "outside")  # a long shell and a short one
    assert Path("my-map/map-mine-edge_deflection.png").exists()
    assert b"/MediaBox [ 0 0 252 " in Path("long-shell.pdf").read_bytes()  # 3.5 inches


def test_api_example(capsys):
    exec(blocks("api.md", "python")[0], {})
    deflection = float(capsys.readouterr().out.split()[0])
    assert deflection == pytest.approx(-0.1488 / 2 * 1000 * 102.5**3 / (210000 * 20 * 5**3 / 12), rel=0.005)


def test_file_examples_are_accepted(cli, raba):
    rows = tomllib.loads("".join(blocks("case-files.md", "toml")))
    assert load(raba | rows).case.check[0].tolerance == 0.05
    Path("bracket.step").touch()
    assert load(tomllib.loads(blocks("solid.md", "toml")[0])).case.probe[0].name == "sag"
    Path("gauges.csv").write_text(blocks("commands.md", "csv")[0])
    assert len(cli("compare", "raba", "gauges.csv", "--quality", "draft", "--json").json()["checks"]) == 2


def test_generated_pages_are_current():
    made = runpy.run_path(str(DOCS / "build.py"))["generated"]()
    assert [
        name for name, text in made.items() if not name.endswith(".svg") and (DOCS / name).read_text("utf-8") != text
    ] == []
    assert [name for name in made if not (DOCS / name).exists()] == []


def test_every_public_name_and_kind_is_documented():
    api = (DOCS / "api.md").read_text("utf-8")
    for package in (analytic, meshes, fem_check):
        assert [name for name in package.__all__ if f"`{name}" not in api or not getattr(package, name)] == []
    assert [kind for kind in catalogue.kinds() if not (DOCS / f"{kind}.md").exists()] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
