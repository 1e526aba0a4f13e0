"""A case that `--as` derives is the case that an engineer would type, from statics and textbook geometry."""

import csv
import json
import re
import tomllib
from math import acos, atan, cos, degrees, hypot, pi, radians, sin, sqrt, tan
from pathlib import Path

import pytest

from fem_check import InputError, Sweep, assert_unchanged, sweep, verify
from fem_check.case import catalogue
from fem_check.case.derived import TARGETS
from fem_check.case.keys import flattened
from fem_check.results.checks import resolve_rows
from fem_check.workflows.loading import load, load_parts

STEEL = {"youngs_modulus": 206000, "poissons_ratio": 0.3, "density": "7850 kg/m^3"}
JOINT = {"teeth": 36, "module": 3, "length": 24, "bore_diameter": 80, "outer_diameter": 140}


def frame(pin, rim, gap, thickness, bore, bridge):
    return {
        "pins": {"diameter": pin},
        "carrier": {"outer_diameter": rim, "gap": gap, "fillet_radius": thickness / 8},
        "front": {"thickness": thickness, "bore_diameter": bore},
        "back": {"thickness": 0.8 * thickness, "bore_diameter": bore},
        "bridges": {"shape": "sector", "inner_diameter": bridge, "angle": 30},
    }


def gear(teeth, shift, tip, root, **others):
    return {"teeth": teeth, "profile_shift": shift, "tip_diameter": tip, "root_diameter": root, **others}


def standard(rack, sun, planet, ring, pin):
    """Unshifted gears with the usual addendum and dedendum, and the bores and rim that the manual gives as defaults."""
    module = rack["module"]
    pitch = module / cos(radians(rack.get("helix_angle", 0)))

    def external(teeth):
        root = pitch * teeth - 2.5 * module
        return gear(teeth, 0, pitch * teeth + 2 * module, root, bore_diameter=round(root / 2, 2))

    root = pitch * ring + 2.5 * module
    internal = gear(ring, 0, pitch * ring - 2 * module, root, outer_diameter=root + 8 * module, cutter_teeth=40)
    typed = {"gears": rack, "sun": external(sun), "planet": external(planet) | {"count": 3}, "ring": internal}
    left_open = {"sun": {"teeth": sun}, "planet": {"teeth": planet, "count": 3}, "ring": {"teeth": ring}}
    return typed | frame(pin, 330, 34, 16, 130, 200), left_open


SHIFTED = {
    "gears": {"module": 45, "face_width": 491, "centre_distance": 863},
    "sun": gear(19, 0.617, 978.808, 798.03, bore_diameter=482.33),
    "planet": gear(17, 0.8021, 905.47, 724.689, bore_diameter=408.99, count=3),
    "ring": gear(56, -0.5013, 2475.117, 2677.617, outer_diameter=2994.24, cutter_teeth=36),
} | frame(400, 2380, 540, 200, 1020, 1500)
RACK = {"module": 3, "face_width": 30, "pressure_angle": 22.5}
STAGES = {
    "shifted": (SHIFTED, {}, 1e9),
    "textbook": (*standard(RACK, 36, 42, 120, 59), 9e5),
    "helical": (*standard(RACK | {"helix_angle": 15}, 36, 42, 120, 61), 9e5),
}
"""Every dimension; the tables in which the stage leaves some open; and the torque on the sun."""


def stage(name, **tables):
    parts, left_open, torque = STAGES[name]
    splines = {"sun_spline": JOINT, "ring_spline": JOINT | {"length": 30}}
    head = {"kind": "stage", "name": name, "material": STEEL, "load": {"torque": torque}}
    return head | parts | left_open | splines | tables


def by_hand(name, target):
    parts, _, torque = STAGES[name]
    rack, sun, planet, ring = (parts[key] for key in ("gears", "sun", "planet", "ring"))
    width, helix, count = rack["face_width"], radians(rack.get("helix_angle", 0)), planet["count"]
    module = rack["module"] / cos(helix)
    alpha = atan(tan(radians(rack.get("pressure_angle", 20))) / cos(helix))
    z_sun, z_planet, z_ring = sun["teeth"], planet["teeth"], ring["teeth"]
    distance = rack.get("centre_distance", module * (z_sun + z_planet) / 2)
    inner = acos(module * (z_sun + z_planet) / 2 * cos(alpha) / distance)
    outer = acos(module * (z_ring - z_planet) / 2 * cos(alpha) / distance)

    # Torques from the tooth numbers, and forces from the working pitch circles, which divide the centre distance.
    ring_torque, carrier_torque = torque * z_ring / z_sun, torque * (1 + z_ring / z_sun)
    at_sun = torque / count / (distance * z_sun / (z_sun + z_planet))
    at_ring = ring_torque / count / (distance * z_ring / (z_ring - z_planet))
    pin_force = carrier_torque / count / distance
    mesh_load = {"load": {"tangential_force": 2 * torque / (count * module * z_sun)}}

    def tip_roll(one):
        return sqrt(one["tip_diameter"] ** 2 - (module * one["teeth"] * cos(alpha)) ** 2) / 2

    # Contact starts at the ring's tip, but not below the involute that the straight part of the planet's rack cuts.
    rounding = 0.38 * rack["module"] * (1 - sin(radians(rack.get("pressure_angle", 20))))
    straight = (module * z_planet - planet["root_diameter"]) / 2 - rounding
    start = max(tip_roll(ring) - distance * sin(outer), module * z_planet / 2 * sin(alpha) - straight / sin(alpha))
    contact_ratio = (tip_roll(planet) - start) / (pi * module * cos(alpha))
    lone_ring = {"ring": ring | {key: value for key, value in rack.items() if key != "centre_distance"}}
    planets = {"planets": {"count": count, "working_pressure_angle": degrees(outer), "tangential_force": at_ring}}
    train = {"gears": rack, "sun": sun, "planet": planet, "ring": ring}
    carrier = {key: parts[key] for key in ("pins", "carrier", "front", "back", "bridges")}
    lone_planet = {key: value for key, value in planet.items() if key != "count"}
    sun_pair = {"gears": rack, "pinion": sun, "wheel": lone_planet} | mesh_load
    ring_pair = {"gears": rack, "pinion": lone_planet, "wheel": ring} | mesh_load
    layout = {"count": count, "centre_distance": distance, "tip_diameter": planet["tip_diameter"], "face_width": width}
    tables = {
        "ring-gear": lone_ring | planets,
        "rolling": lone_ring | planets | {"rolling": {"contact_ratio": contact_ratio}},
        "ring-modes": lone_ring,
        "carrier": carrier | {"planets": layout | {"pressure_angle": degrees(inner)}, "load": {"pin_force": pin_force}},
        "planet-pin": {
            "pin": {
                "outer_diameter": parts["pins"]["diameter"],
                "inner_diameter": 0,
                "planet_width": width,
                "support_width": 0.9 * parts["front"]["thickness"],
                "clearance": (parts["carrier"]["gap"] - width) / 2,
            },
            "load": {"force": hypot(pin_force, at_sun * tan(inner) - at_ring * tan(outer)), "wrap_angle": 25},
        },
        "planet-rim": {
            "rim": {
                "inner_diameter": planet["bore_diameter"],
                "outer_diameter": planet["root_diameter"] + rack["module"],
                "face_width": width,
            },
            "planet": {
                "pitch_diameter": module * z_planet,
                "module": rack["module"],
                "pressure_angle": degrees(alpha),
                "clearance": (planet["bore_diameter"] - parts["pins"]["diameter"]) / 2,
                **mesh_load["load"],
            },
        },
        "root-stress": train | mesh_load,
        "spur-pair": sun_pair,
        "spur-pair:ring": ring_pair,
        "helical-pair": sun_pair,
        "helical-pair:ring": ring_pair,
        "spline": {"joint": JOINT, "load": {"torque": torque}},
        "spline:ring": {"joint": JOINT | {"length": 30}, "load": {"torque": ring_torque}},
        "inertia": train | carrier,
        "resonance": train | mesh_load,
    }
    return {"kind": target.partition(":")[0], "name": f"{name} as {target}", "material": STEEL} | tables[target]


def applies(name, target):
    spur_only = ("spur", "ring-modes")
    return not target.startswith(spur_only if name == "helical" else "helical")


@pytest.mark.parametrize(("name", "target"), [(n, t) for n in STAGES for t in TARGETS if applies(n, t)])
def test_derived_case_is_the_one_typed_by_hand(name, target):
    derived, typed = load(stage(name), as_kind=target).case, load(by_hand(name, target)).case
    assert flattened(derived.resolved()) == {
        key: pytest.approx(value, rel=1e-5) if isinstance(value, float) else value  # defaults have six digits
        for key, value in flattened(typed.resolved()).items()
    }


@pytest.mark.parametrize(
    ("name", "target", "model"),
    [
        ("shifted", "ring-gear", {"model": {"theory": "plane-stress"}}),
        ("shifted", "planet-rim", {}),
        ("shifted", "planet-pin", {}),
        ("textbook", "spline:ring", {}),
    ],
)
def test_derived_case_solves_to_the_same_numbers(name, target, model):
    derived = verify(stage(name, **{"as": {target: model}}), as_kind=target, quality="draft")
    typed = verify(by_hand(name, target) | model, quality="draft")
    for figures in (
        lambda result: {name: quantity.value for name, quantity in result.quantities.items()},
        lambda result: {check.id: check.reference for check in result.checks},
    ):
        assert figures(derived) == pytest.approx(figures(typed), rel=1e-6)


def test_overrides_replace_and_displace_what_is_derived():
    changes = {"Ring-Gear": {"Planets": {"torque": "2 kN*m"}, "ring": {"outer_diameter": 400}}}
    study = load(stage("textbook", **{"as": changes}), as_kind="ring-gear")
    assert (study.case.planets.torque, study.case.planets.tangential_force) == (pytest.approx(2e6), None)
    assert (study.case.ring.outer_diameter, study.case.ring.teeth) == (400, 120)
    chosen = {choice.key for choice in study.choices}
    assert "planets.working_pressure_angle" in chosen
    assert not chosen & {"planets.tangential_force", "ring.outer_diameter"}


@pytest.mark.parametrize(
    ("tables", "field", "cause"),
    [
        ({"as": {"ring-gaer": {}}}, "as.ring-gaer", "did you mean 'ring-gear'"),
        ({"as": {"ring-gear": {"kind": "rolling"}}}, "as.ring-gear.kind", "cannot be changed"),
        ({"as": {"ring-gear": {"model": {"theroy": "3d"}}}}, "as.ring-gear.model.theroy", "did you mean 'theory'"),
        ({"as": {"rolling": {"planets": {"span": [0, 99]}}}}, "as.rolling.planets.span", "runs off the face"),
        ({"pins": {"diameter": 70}}, "pins.diameter", "exceeds the planet's bore"),
        ({"sun_spline": JOINT | {"bore_diameter": 130}}, "sun_spline.bore_diameter", "mm"),
        ({"planet": {"teeth": 42, "count": 5}}, "planet.count", "cannot be assembled"),
    ],
)
def test_a_fault_is_no_mere_lack(tables, field, cause):
    with pytest.raises(InputError) as refusal:
        load_parts(stage("textbook", **tables))
    assert refusal.value.field == field
    assert cause in refusal.value.cause


def test_lacks_name_the_key_of_the_stage():
    bare = stage("textbook", material={"youngs_modulus": 206000, "poissons_ratio": 0.3}, ring_spline=None)
    bare["pins"] = {"diameter": 50, "fitted": True, "bearing_stiffness": "800 kN/mm"}
    assert {target: reason.partition(":")[0] for target, reason in load_parts(bare).lacking.items()} == {
        **dict.fromkeys(("ring-modes", "inertia", "resonance"), "material.density"),
        **dict.fromkeys(("helical-pair", "helical-pair:ring"), "gears.helix_angle"),
        "planet-pin": "pins.fitted",
        "planet-rim": "pins.clearance",
        "spline:ring": "ring_spline",
    }


def test_overrides_of_the_manual():
    page = (Path(__file__).parents[2] / "docs/one-stage.md").read_text("utf-8")
    assert [target for target in TARGETS if f"`{target}`" not in page] == []
    tables = tomllib.loads(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0])
    studies = load_parts(catalogue.built_in("five-planets") | tables).studies
    assert (studies["ring-gear"].case.ring.face_width, studies["spur-pair:ring"].case.model.positions) == (50, 30)
    assert resolve_rows(studies["carrier"].case, studies["carrier"].specs())[0].reference == pytest.approx(0.04)


FILE = """
kind = "stage"
material = { youngs_modulus = 210000, poissons_ratio = 0.3 }
gears = { module = 3, face_width = 30 }
sun = { teeth = 24 }
planet = { teeth = 24, count = 3, bore_diameter = 50 }
ring = { teeth = 72 }
pins = { clearance = "40 µm" }
load = { torque = "500 N*m" }
check = [{ quantity = "total", reference = 100 }]

[as.ring-gear]
model.theory = "plane-stress"
check = [{ quantity = "outer_hoop_peak", reference = 1, model = "mine" }]
"""


@pytest.fixture
def quick(cli, monkeypatch):
    """The command line beside stage.toml, with `all` narrowed to two quick kinds and one that lacks data."""
    Path("stage.toml").write_text(FILE, "utf-8")
    for target in TARGETS.keys() - {"ring-gear", "planet-rim", "spline:ring"}:
        monkeypatch.delitem(TARGETS, target)
    return cli


def test_all_writes_an_index_that_report_draws_again(quick, monkeypatch, unpainted):
    monkeypatch.setattr("fem_check.report.figures.render", lambda result: [])  # drawing takes longer than solving
    run = quick("verify", "stage.toml", "--as", "all", "--quality", "draft", "--out", "out", "--json")
    ring, rim = run.json()
    assert (run.status, ring["case"]["kind"], rim["case"]["kind"]) == (1, "ring-gear", "planet-rim")
    assert "Not run: spline:ring: ring_spline: is needed" in run.err
    assert "mine:outer_hoop_peak" in [check["id"] for check in ring["checks"]]
    assert any("[[as.planet-rim.check]]" in warning for warning in rim["warnings"])
    index = Path("out/index.html")
    first = index.read_text("utf-8")
    assert all(text in first for text in ("./ring-gear/report.html", "./planet-rim/report.html", "ring_spline"))
    index.unlink()
    assert quick("report", "out").status == 0
    assert sorted(index.read_text("utf-8").splitlines()) == sorted(first.splitlines())


def test_regress_misses_a_kind_that_no_longer_runs(quick):
    command = ("regress", "stage.toml", "--as", "all", "--baseline", "baseline.json")
    recorded = quick(*command, "--update", "--quality", "draft")
    assert (recorded.status, "[[check]] rows" in recorded.err) == (0, True)
    assert list(json.loads(Path("baseline.json").read_bytes())["cases"]) == [
        "stage as ring-gear",
        "stage as planet-rim",
    ]
    assert_unchanged("stage.toml", "baseline.json", as_kind="ring-gear")
    Path("stage.toml").write_text(FILE.replace('clearance = "40 µm"', ""), "utf-8")
    run = quick(*command)
    assert run.status == 1
    assert "was not run: pins.clearance" in run.out
    Path("stage.toml").write_text(FILE.replace('clearance = "40 µm"', "").replace("500 N", "550 N"), "utf-8")
    with pytest.raises(AssertionError, match=r"(?s)was not run.*\+10\.000%"):
        assert_unchanged("stage.toml", "baseline.json", as_kind="all")


def test_sweep_varies_the_stage_and_the_derived_case(quick):
    width = "as.ring-gear.ring.face_width"
    command = ("sweep", "stage.toml", "--as", "ring-gear", "--quality", "draft", "--jobs", 1, "--out", "map")
    run = quick(*command, "--vary", "planet.count=3,5", "--vary", f"{width}=3 cm,6 cm")
    assert (run.status, "2 solved, 2 infeasible" in run.out) == (0, True)
    assert list(Path("map").glob("map-*.png"))
    assert "[[check]] rows" in Sweep("map").warnings[0]
    rows = list(csv.DictReader(Path("map/sweep.csv").read_text("utf-8").splitlines()))
    narrow, wide = (row for row in rows if row["check"] == "mine:outer_hoop_peak")
    assert (float(narrow[width]), float(wide[width])) == (30, 60)
    assert float(narrow["value"]) == pytest.approx(2 * float(wide["value"]))

    said, mine = [], [{"quantity": "outer_hoop_peak", "reference": lambda case: case.planets.tangential_force}]
    options = {"as_kind": "Ring-Gear", "quality": "draft", "checks": mine, "progress": said.append}
    again = sweep("stage.toml", "map", {"planet.count": [3], width: ["3 cm"]}, **options)
    assert "1 of 1 points are stored" in said
    (row,) = (row for row in again.rows() if row["model"] == "reference")
    assert row["reference"] == pytest.approx(500e3 / 3 / 36)

    Path("designs.csv").write_text(f"load.torque [N*m],{width} [cm]\n1000,6\n")
    assert quick(*command, "--designs", "designs.csv").status == 0
    (row,) = (row for row in Sweep("map").rows() if row["model"] == "mine")
    assert (row[width], row["value"]) == (60, pytest.approx(float(narrow["value"])))


def test_mesh_and_compare(quick):
    Path("theirs.csv").write_text("quantity,value\nouter_hoop_peak,1e6\n")
    compared = quick("compare", "stage.toml", "theirs.csv", "--as", "ring-gear", "--quality", "draft", "--json")
    assert (compared.status, compared.json()["case"]["kind"]) == (1, "ring-gear")
    assert any("[[check]] rows" in warning for warning in compared.json()["warnings"])
    assert quick("mesh", "stage.toml", "--as", "ring-gear", "--model", "gear-2d", "--out", "ring.inp").status == 0
    assert "*CLOAD" in Path("ring.inp").read_text().upper()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("verify raba --as carrier", "is a ring-gear"),
        ("verify five-planets --as carier", "did you mean 'carrier'"),
        ("verify five-planets --as inertia", "material.density: is needed"),
        ("mesh five-planets --as all --out a.msh", "name one kind"),
        ("sweep five-planets --as all --vary planet.count=3,4 --out s", "name one kind"),
        ("sweep five-planets --as carrier --vary planets.count=3,4 --out s", "did you mean 'planet'"),
        ("sweep five-planets --as carrier --vary as.rolling.rolling.positions=3,4 --out s", "needs --as KIND"),
        ("sweep five-planets --as carrier --vary as.carrier.load.torqe=3,4 --out s", "did you mean 'torque'"),
    ],
)
def test_bad_input(cli, line, message):
    run = cli(*line.split())
    assert run.status == 2
    assert message in run.err
