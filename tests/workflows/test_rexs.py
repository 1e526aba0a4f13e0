"""REXS import, on small models that are written here. The gears are those of the NREL 5 MW gearbox's second stage."""

import json
import tomllib
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import pytest

from fem_check.workflows.loading import load

SHIFT = "addendum_modification_coefficient"
UNITS = {
    "normal_module": "mm", "face_width": "mm", "center_distance": "mm", "normal_pressure_angle": "°", "length": "mm",
    "helix_angle_reference_diameter": "deg", "elastic_modulus": "N / mm^2", "density": "kg / dm^3", "power": "kW",
    "torque_around_u_axis": "N m", "rotational_speed": "1 / min", "inner_diameter_begin": "mm", "tip_diameter": "mm",
}  # fmt: skip


def stage(**changes):
    """Components by id, as (type, attributes), and relations. Keywords change attributes; None removes one."""

    def gear(teeth):
        return {"number_of_teeth": float(teeth), "normal_module": 21, "face_width": 550}

    parts = {
        "stage": ("planetary_stage", {}),
        "spare": ("material", {"elastic_modulus": 70000}),
        "steel": ("material", {"elastic_modulus": 206000, "poisson_ratio": 0.29, "density": 7.83}),
        "sun": ("cylindrical_gear", gear(18)),
        "ring": ("ring_gear", gear(93)),
        "flank": ("cylindrical_gear_flank", {SHIFT: 0.504, "normal_pressure_angle": 20}),
        "sun_shaft": ("shaft", {"rotational_speed": 294.5}),
        "carrier_shaft": ("shaft", {}),
        "section": ("shaft_section", {"inner_diameter_begin": 380, "length": 550}),
        "load": ("external_load", {"power": 5000}),
        "output": ("external_load", {}),
        "oil": ("lubricant", {"viscosity_at_40_degree_celsius": 220}),
    }
    relations = [
        ("assembly", {"assembly": "sun_shaft", "part": "sun"}),
        ("assembly", {"assembly": "sun_shaft", "part": "load"}),
        ("assembly", {"assembly": "carrier_shaft", "part": "output"}),
        ("planet_carrier_shaft", {"planetary_stage": "stage", "shaft": "carrier_shaft"}),
        ("reference", {"origin": "sun", "referenced": "steel"}),
    ]
    for n in "123":
        parts |= {f"planet{n}": ("cylindrical_gear", gear(36)), f"shaft{n}": ("shaft", {})}
        parts |= {f"{mesh}{n}": ("cylindrical_stage", {"center_distance": 584}) for mesh in ("inner", "outer")}
        relations += [
            ("planet_shaft", {"planetary_stage": "stage", "shaft": f"shaft{n}"}),
            ("assembly", {"assembly": f"shaft{n}", "part": f"planet{n}"}),
            ("assembly", {"assembly": f"shaft{n}", "part": "section"}),
            ("flank", {"gear": f"planet{n}", "left": "flank", "right": "flank"}),
            ("stage", {"stage": f"inner{n}", "gear_1": "sun", "gear_2": f"planet{n}"}),
            ("stage", {"stage": f"outer{n}", "gear_1": f"planet{n}", "gear_2": "ring"}),
        ]
    for name, attributes in changes.items():
        kind, before = parts.get(name, ("planetary_stage", {}))
        parts[name] = kind, {key: value for key, value in (before | attributes).items() if value is not None}
    return parts, relations


def as_xml(parts, relations):
    def component(name, kind, given):
        values = (
            f'<attribute id="{k}" unit="{UNITS.get(k, "none")}">{escape(str(v))}</attribute>' for k, v in given.items()
        )
        title = quoteattr(f"{name}\na # b")
        return f'<component id="{name}" type="{kind}" name={title}>{"".join(values)}</component>'

    def relation(kind, roles):
        return (
            f'<relation type="{kind}">'
            + "".join(f'<ref id="{v}" role="{k}"/>' for k, v in roles.items())
            + "</relation>"
        )

    components = "".join(component(name, *part) for name, part in parts.items())
    links = "".join(relation(*link) for link in relations)
    return f"<model><relations>{links}</relations><components>{components}</components></model>"


def as_json(parts, relations):
    def attributes(values):
        return [{"id": key, "unit": UNITS.get(key, "none"), "floating_point": value} for key, value in values.items()]

    model = {
        "components": [
            {"id": name, "type": kind, "attributes": attributes(values)} for name, (kind, values) in parts.items()
        ],
        "relations": [{"type": k, "refs": [{"id": v, "role": r} for r, v in roles.items()]} for k, roles in relations],
    }
    return "\ufeff" + json.dumps({"model": model})


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)


@pytest.fixture
def imported(cli):
    def run(*options, **changes):
        Path("box.rexs").write_text(as_xml(*stage(**changes)), "utf-8")
        return cli("new", "--from", "box.rexs", *options)

    return run


def case(name="box.toml"):
    return tomllib.loads(Path(name).read_text("utf-8"))


@pytest.mark.parametrize("suffix", ["rexs", "rexsj", "rexsz"])
def test_each_form_gives_the_published_stage(cli, suffix):
    if suffix == "rexsz":
        zipped("box.rexsz", model_rexs=as_xml(*stage()), readme_txt="")
    else:
        Path(f"box.{suffix}").write_text((as_xml if suffix == "rexs" else as_json)(*stage()), "utf-8")
    run = cli("new", "--from", f"box.{suffix}", "mine.toml")
    box = load("mine.toml").box
    assert [gear.teeth for gear in box.train.gears.values()] == [18, 36, 93]
    assert [gear.profile_shift for gear in box.train.gears.values()] == pytest.approx([0.389, 0.504, 0.117], abs=1e-3)
    assert (box.train.planets, box.train.centre_distance, box.train.planet.body_diameter) == (3, 584, 380)
    assert (box.material.youngs_modulus, box.material.density) == pytest.approx((206000, 7.83e-9))
    assert box.torque == pytest.approx(9549.3e3 * 5000 / 294.5, rel=1e-4)
    assert "1 lubricant" in run.out
    assert "viscosity_at_40_degree_celsius" in Path("mine.toml").read_text("utf-8")


@pytest.mark.parametrize(("shift", "doubted"), [(0.117, False), (-0.117, False), (0.6, True)])
def test_centre_distance_settles_the_rings_shift(imported, shift, doubted):
    run = imported(ring={SHIFT: shift})
    assert case()["ring"]["profile_shift"] == pytest.approx(0.117, abs=1e-3)
    assert ("fits in neither sign" in run.out) == doubted


def test_torque_on_the_carrier_a_left_hand_and_a_refused_tip(imported):
    helix = {name: {"helix_angle_reference_diameter": 2} for name in ("planet1", "planet2", "planet3", "ring")}
    sun = {"helix_angle_reference_diameter": -2, "tip_diameter": 500}
    run = imported(load={"power": None}, output={"torque_around_u_axis": -1110}, sun=sun, **helix)
    assert (case()["load"]["torque"], case()["gears"]["hand"]) == ("180 N*m", "left")
    assert "sun.tip_diameter" in run.out and "tip_diameter" not in case()["sun"]


def test_options_choose_the_kind_the_stage_and_the_torque(imported, cli):
    assert "--stage: choose" in imported(second={}).err
    assert "--torque: is needed" in imported(load={"power": None}).err
    assert imported("root-stress", "--stage", 1, "--torque", "2 kN*m", second={}).status == 0
    assert (case()["kind"], case()["load"]["torque"]) == ("root-stress", "2000 N*m")
    assert "exists already" in imported().err


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sun": {SHIFT: 0.0}}, "center_distance: is 584 mm, but the shifts"),
        ({"outer2": {"center_distance": 590}}, "must be the same throughout"),
        ({"planet3": {"number_of_teeth": 35}}, "must be the same throughout"),
        ({"sun": {"number_of_teeth": 18.5}}, "must be a whole number"),
        ({"sun": {"normal_module": "thick"}}, "must be a number"),
        ({"ring": {"face_width": None}}, "ring_gear ring, face_width: is missing"),
    ],
)
def test_model_that_contradicts_itself_is_refused(imported, changes, words):
    run = imported(**changes)
    assert (run.status, Path("box.toml").exists()) == (2, False)
    assert words in run.err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE model [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><model>&b;</model>', "declares a DTD or entities"),
        ("<model><components>", "neither valid XML nor valid JSON"),
        ('{"model": []}', "is not a REXS model"),
        ("<svg/>", "is not a REXS model"),
        ("<model/>", "has no planetary_stage"),
        ("PK and no more", "is not a zip archive"),
    ],
)
def test_file_that_is_no_model_is_refused(cli, content, words):
    Path("box.rexs").write_text(content)
    assert words in cli("new", "--from", "box.rexs").err


def test_archive_that_is_too_large_or_ambiguous_is_refused(cli, monkeypatch):
    monkeypatch.setattr("fem_check.workflows.starts.rexs.model.MEGABYTES", 1)
    zipped("large.rexsz", model_rexs=" " * 1_000_001)
    assert "1 MB unpacked" in cli("new", "--from", "large.rexsz").err
    zipped("two.rexsz", a_rexs="", b_rexsj="")
    assert "holds 2" in cli("new", "--from", "two.rexsz").err
