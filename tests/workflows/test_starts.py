"""From a few numbers to a case file and its check; and the schema for editors."""

import json
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest

from analytic.parts.stages.shifts import ToothNumbers
from fem_check import verify
from fem_check.case import catalogue
from fem_check.case.keys import flattened
from fem_check.workflows.json_schema import case_schema
from fem_check.workflows.loading import load
from fem_check.workflows.starts.draft import template

SIZE = ("--module", 2, "--width", 20, "--torque", "100 N*m")


def written(name):
    return tomllib.loads(Path(name).read_text("utf-8"))


@pytest.fixture(scope="module")
def validator():
    jsonschema.Draft7Validator.check_schema(schema := case_schema())
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("kind", catalogue.kinds())
def test_template_is_short_and_valid_and_holds_nothing_of_another_part(cli, validator, kind):
    assert cli("new", kind).status == 0
    case = written(f"{kind}.toml")
    validator.validate(case)
    assert case["kind"] == kind
    assert not {"check", "expect", "published"} & case.keys()
    assert len(flattened(case)) <= 22
    assert "is valid" in cli("check", f"{kind}.toml").out
    assert ElementTree.parse(f"{kind}.svg").getroot().tag.endswith("svg")


def test_schema_takes_every_built_in_case_and_refuses_slips(cli, validator, raba):
    for name in catalogue.built_in_cases():
        validator.validate(catalogue.built_in(name))
    ring = raba["ring"]
    slips = [{"kind": "ring"}, {"rign": {}}, {"model": {"theory": "2d"}}, {"ring": ring | {"teeth": 6.5}}]
    slips += [{"ring": ring | {"diametral_pitch": 8}}, {"planets": {}}, {"spline": {"span": [[1], 2]}}]
    assert [slip for slip in slips if validator.is_valid(raba | slip)] == []
    assert json.loads(cli("schema").out) == validator.schema


@pytest.mark.parametrize(
    ("numbers", "distance", "published"),
    [
        (ToothNumbers(19, 17, 56, 45), 863, (0.617, 0.8021, -0.5013)),
        (ToothNumbers(18, 36, 93, 21), 584, (0.389, 0.504, 0.117)),
        (ToothNumbers(26, 31, 89, 30, helix_angle=8), 877.033, (0.2702, 0.2093, -0.1591)),
    ],
)
def test_centre_distance_and_one_shift_give_the_published_others(numbers, distance, published):
    """Stages of the NREL 5 MW and DTU 10 MW gearboxes, as gfsReboucas/Drivetrain transcribes them."""
    assert numbers.shifts(distance, planet=published[1]) == pytest.approx(published, abs=1e-3)
    assert numbers.shifts(sun=published[0], planet=published[1]) == pytest.approx(published, abs=2e-3)


@pytest.mark.parametrize(
    ("teeth", "planets"), [("12,42,96", 3), ("19,17,56", 3), ("26,20,64", 3), ("27,35,99", 3), ("37,19,75", 7)]
)
def test_six_numbers_make_a_stage_without_play_or_undercut(cli, teeth, planets):
    assert cli("new", "gearbox", "--teeth", teeth, "--planets", planets, *SIZE).status == 0
    assert "# example" not in Path("gearbox.toml").read_text("utf-8")
    study = load("gearbox.toml")
    train = study.box.train
    assert [pair.backlash for pair in train.meshes.values()] == pytest.approx([0, 0], abs=1e-3)
    assert train.sun_mesh.centre_distance == pytest.approx(train.ring_mesh.centre_distance, abs=1e-3)
    assert min(pair.contact_ratio for pair in train.meshes.values()) > 1.1
    assert study.box.torque == pytest.approx(1e5)


def test_options_take_units_and_what_they_leave_is_marked(cli):
    run = cli(
        "new",
        "stage",
        "--teeth",
        "20,20,60",
        "--planets",
        4,
        "--width",
        "1 in",
        "--torque",
        "400 N*m",
        "--torque-on",
        "carrier",
    )
    case = written("stage.toml")
    assert (case["gears"]["face_width"], case["load"]["torque"]) == (25.4, "100 N*m")
    assert "Examples to replace: gears.module." in run.out
    assert cli("new", "ring-gear", "--teeth", 90, "--planets", 4, *SIZE, "mine.toml").status == 0
    assert "name" not in written("mine.toml")
    assert load("mine.toml").loading.gear.rim.thickness == pytest.approx(8)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("gearbox", "--teeth", "20,20"), "--teeth: takes 3 numbers"),
        (("gearbox", "--teeth", "60,20,20"), "--teeth: the ring, which comes last"),
        (("gearbox", "--teeth", "20,20,60"), "these counts would fit"),
        (("gearbox", "--teeth", "20.5,20,60"), "whole number"),
        (("gearbox", "--torque", 500), "--torque: needs its unit"),
        (("gearbox", "--module", 0), "--module: must be positive"),
        (("gearbox", "--width", "3 kg"), "--width:"),
        (("gearbox", "--width", "30 m"), "gears.face_width:"),
        (("gearbox", "--pressure-angle", 0), "--pressure-angle:"),
        (("gearbox", "--centre-distance", 5), "--centre-distance: must exceed"),
        (("gearbox", "--centre-distance", 300), "which no gears have"),
        (("gearbox", "--torque-on", "ring"), "goes with --torque"),
        (("shell", "--module", 2), "does not apply to shell"),
        (("raba", "--module", 2), "is a built-in case"),
        (("gearbux",), "did you mean 'gearbox'"),
    ],
)
def test_bad_numbers_are_named_and_nothing_is_written(cli, arguments, words):
    run = cli("new", *arguments)
    assert (run.status, list(Path().iterdir())) == (2, [])
    assert words in run.err


def test_built_in_case_of_a_kinds_name_can_still_be_copied(cli):
    assert cli("new", "carrier", "--built-in").status == 0
    assert written("carrier.toml") == catalogue.built_in("carrier")


def test_a_formulas_miss_is_a_finding_but_the_users_own_checks_still_bind(cli, monkeypatch):
    cli("new", "shell")
    strict = ("shell.toml", "--quality", "draft", "--tolerance", 1e-6)
    run = cli("verify", *strict)
    assert (run.status, "0 of 3 formula values" in run.out) == (0, True)
    Path("theirs.csv").write_text("quantity,value\nedge_deflection,1\n")
    assert cli("compare", strict[0], "theirs.csv", *strict[1:]).status == 1
    case, settings = written("shell.toml"), {"quality": "draft", "tolerance": 1e-6}
    assert not verify(case | {"formula_misses": "fail"}, **settings).as_expected
    assert not verify(case, checks=[{"quantity": "edge_deflection", "reference": 1}], **settings).as_expected
    assert load(template("gearbox").tables(), as_kind="carrier").case.formula_misses == "report"


def test_check_names_faults_and_warnings_and_spares_other_files(cli, edited):
    assert "ring.teeth" in cli("check", edited("raba", {"teeth = 64": "teeth = -1"})).err
    assert "If radians were meant" in cli("check", edited("planet-rim", {"angle = 20": "angle = 0.35"})).out
    assert "unknown" in cli("check", edited("raba", extra='[[check]]\nquantity = "x"\nreference = 1')).err
    assert cli("check", "raba").status == cli("check", "raba").status == 0
    Path("mine.svg").write_text("<svg/>")
    assert cli("check", "raba", "--out", "mine.svg").status == 2
    assert Path("mine.svg").read_text() == "<svg/>"
    assert cli("check", "five-planets", "--as", "carrier").status == 0
