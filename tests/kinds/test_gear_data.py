"""Gears as data sheets and textbooks give them: defaults that fit, and refusals that lead somewhere."""

import math
import re

import numpy as np
import pytest
from trains import STEEL, standard_train

from fem_check import InputError, verify
from fem_check.workflows.loading import load

TRAIN_KINDS = ("root-stress", "stage", "resonance", "inertia")
TEXTBOOK = {
    "kind": "root-stress",
    "material": STEEL,
    "gears": {"module": 4, "face_width": 61.33},
    "sun": {"teeth": 31},
    "planet": {"count": 3, "teeth": 23},
    "ring": {"teeth": 77},
    "load": {"tangential_force": 9813},
}
SHIFTED = TEXTBOOK | {
    "gears": {"module": 2, "face_width": 20},
    "sun": {"teeth": 20, "profile_shift": 0.3, "bore_diameter": 15},
    "planet": {"count": 3, "teeth": 20, "profile_shift": 0.3, "bore_diameter": 15},
    "ring": {"teeth": 61, "profile_shift": -0.36, "outer_diameter": 145},
    "load": {"tangential_force": 2000},
}


def changed(case, **tables):
    return case | {name: case.get(name, {}) | keys for name, keys in tables.items()}


def as_kind(tables, kind):
    return {name: table for name, table in tables.items() if (name, kind) != ("load", "inertia")} | {"kind": kind}


def refusal(case):
    with pytest.raises(InputError) as caught:
        load(case)
    return caught.value


def offered(error):
    return float(re.search(r"([-\d.]+)(?: mm)? would fit", error.cause)[1])


def chosen(result):
    return {row[0]: row[1] for table in result.tables if table.id == "chosen" for row in table.rows}


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_standard_trains_pass_the_geometry_of_every_train_kind(first):
    for seed in range(first, first + 25):
        tables = standard_train(seed)
        studies = [load(as_kind(tables, kind)) for kind in TRAIN_KINDS]
        assert [warning for study in studies for warning in study.warnings if "energy model" not in warning] == []
        train, module = studies[-1].train, tables["gears"]["module"]
        # Textbook clearances and the contact ratio, from the chosen diameters alone.
        sun, planet, ring = train.gears.values()
        distance = train.centre_distance
        assert distance - sun.tip_radius - planet.root_radius > 0
        assert ring.tip_radius - distance - planet.root_radius > 0.1 * module
        reach = [math.sqrt(gear.tip_radius**2 - gear.base_radius**2) for gear in (planet, ring)]
        tangent = math.sqrt(distance**2 - (ring.base_radius - planet.base_radius) ** 2)
        assert planet.undercut or reach[1] > tangent  # the ring's tips stay on the planet's involute
        assert reach[0] - max(reach[1] - tangent, 0) > planet.base_pitch


def test_the_standard_trains_cover_their_ranges():
    trains = [standard_train(seed) for seed in range(200)]
    assert {train["planet"]["count"] for train in trains} == set(range(2, 8))
    assert {14.5, 25} <= {train["gears"]["pressure_angle"] for train in trains}
    modules = [train["gears"]["module"] for train in trains]
    assert min(modules) < 0.35 and max(modules) > 45


@pytest.mark.parametrize("seed", range(7))
def test_a_sample_of_them_is_solved(seed):
    kind = TRAIN_KINDS[seed % 4]
    result = verify(as_kind(standard_train(seed + seed // 4), kind), quality="draft")
    assert result.provenance["equilibrium_residual"] < 1e-6
    nearest = {"root-stress": "iso:sun_held", "stage": "completed:total", "resonance": "corrected:ring_inertia"}
    check = next(check for check in result.checks if check.id == nearest.get(kind, "annuli:simple"))
    assert abs(check.discrepancy) < 0.3


def test_default_ring_tip_clears_and_is_reported():
    tip = chosen(verify(TEXTBOOK, quality="draft"))["ring.tip_diameter"]
    # A rack's straight flank ends one module deep, and the ring's tip must stay above what that generates.
    angle = math.radians(20)
    form = 46 * math.sin(angle) - (1.25 - 0.38 * (1 - math.sin(angle))) * 4 / math.sin(angle)
    assert tip == pytest.approx(2 * math.hypot(154 * math.cos(angle), 108 * math.sin(angle) + form), abs=0.05)


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [
        ("ring", "tip_diameter", 300),
        ("ring", "tip_diameter", 285),
        ("sun", "tip_diameter", 136),
        ("planet", "tip_diameter", 104),
        ("planet", "tip_diameter", 90),
        ("sun", "root_diameter", 104),
        ("ring", "outer_diameter", 318),
        ("sun", "bore_diameter", 120),
        ("ring", "profile_shift", 0.4),
    ],
)
def test_a_given_value_is_refused_with_one_that_fits(table, key, value):
    error = refusal(changed(TEXTBOOK, **{table: {key: value}}))
    assert error.field == f"{table}.{key}"
    fits = float(re.search(r"([-\d.]+)(?: mm)?(?: or \w+)? would fit", error.cause)[1])
    assert load(changed(TEXTBOOK, **{table: {key: fits}})).choices


def test_a_refusal_names_a_key_that_was_given():
    error = refusal(changed(TEXTBOOK, sun={"teeth": 7}, planet={"teeth": 8}, ring={"teeth": 23}))
    assert {fault.field.rpartition(".")[2] for fault in error.faults} == {"teeth"}


@pytest.mark.parametrize("kind", TRAIN_KINDS)
def test_every_train_kind_checks_coaxiality_assembly_and_clearance(kind):
    error = refusal(as_kind(changed(SHIFTED, ring={"profile_shift": 0.36}, planet={"count": 7}), kind))
    assert [fault.field for fault in error.faults] == ["ring.profile_shift", "planet.count"]
    assert all(words in str(error) for words in ("not coaxial", "sign", "cannot be assembled", "clash"))
    assert offered(error) == pytest.approx(-0.3485, abs=1e-4)


def test_ring_with_the_right_sign_has_its_root_stress():
    result = verify(SHIFTED)
    check = next(check for check in result.checks if check.id == "iso:ring_held")
    assert (check.reference, result.quantities["ring_held"].value) == pytest.approx((116.9, 116.5), rel=0.005)


def test_all_faults_come_in_one_message():
    case = changed(TEXTBOOK, sun={"bore_diameter": 200}, ring={"cutter_tip_radius": 9}, load={"torqe": 1, "speed": 2})
    error = refusal(changed(case, material={"poissons_ratio": 0.7}) | {"tolerance": "wide"})
    expected = {"sun.bore_diameter", "ring.cutter_tip_radius", "load.torqe", "load.speed", "material.poissons_ratio"}
    assert {fault.field for fault in error.faults} == expected | {"tolerance"}
    assert len(str(error).splitlines()) == 6


def test_all_faults_of_a_carrier_come_together_with_values_that_fit(built_in):
    faults = {"carrier": {"outer_diameter": 190}, "front": {"hub_diameter": 140}, "bridges": None, "back": None}
    case = built_in("carrier", pins={"fitted": None}, **faults)
    fits = {fault.field: offered(fault) for fault in refusal(case).faults}
    assert fits.keys() == {"carrier.outer_diameter", "front.hub_diameter"}
    load(changed(case, **{field.split(".")[0]: {field.split(".")[1]: value} for field, value in fits.items()}))
    angle = offered(refusal(built_in("five-planets", bridges={"angle": 40})))
    assert load(built_in("five-planets", bridges={"angle": angle})).stage.carrier.bridge.angle > 24


def test_solid_sun_is_the_limit_of_a_small_bore_and_has_the_mass_of_a_disc():
    solid, bored = (verify(changed(SHIFTED, sun={"bore_diameter": bore}), quality="draft") for bore in (0, 6))
    for name in ("sun_held", "sun_free"):
        assert solid.quantities[name].value == pytest.approx(bored.quantities[name].value, rel=0.02)
    solid, bored = (
        verify(as_kind(changed(SHIFTED, sun={"bore_diameter": bore}), "inertia"), quality="draft") for bore in (0, 24)
    )
    core = 7.85e-9 * 20 * math.pi * 24**4 / 32 / 1e3
    assert solid.quantities["sun"].value - bored.quantities["sun"].value == pytest.approx(core, rel=1e-3)
    assert verify(changed(SHIFTED, sun={"bore_diameter": 0}) | {"kind": "stage"}, quality="draft").quantities


@pytest.mark.parametrize("cantilever", [False, True])
def test_sharp_carrier_is_the_limit_of_small_fillets_and_its_corner_is_singular(built_in, cantilever):
    layout = {"back": None, "bridges": None, "pins": {"fitted": True}} if cantilever else {}
    sharp, small, large = (
        verify(built_in("carrier", carrier={"fillet_radius": radius}, **layout), quality="draft")
        for radius in (0, 2, 4)
    )
    first, second, third = (result.quantities["wind_up"].value for result in (sharp, small, large))
    assert first > second > third
    assert first == pytest.approx(2 * second - third, rel=0.03)
    assert sharp.quantities["fillet_stress_peak"].convergence == "diverging"
    assert any("singular" in warning for warning in sharp.warnings)


@pytest.mark.parametrize(("angle", "depth"), [(20, 2), (30, 1), (37.5, 1), (45, 0.8)])
def test_default_spline_depth_fits_and_the_result_reads_back(built_in, angle, depth):
    case = built_in("spline", joint={"pressure_angle": angle, "working_depth": None})
    study = load(case)
    assert study.choices[0].value == pytest.approx(depth, abs=0.21)
    assert load(study.case.resolved()).joint == study.joint


def test_given_spline_depth_is_refused_with_one_that_fits(built_in):
    error = refusal(built_in("spline", joint={"pressure_angle": 30, "working_depth": 2}))
    assert (error.field, offered(error)) == ("joint.working_depth", 1)


@pytest.mark.parametrize(
    ("teeth", "shift", "angle", "count"), [(80, -0.12, 16.763, 3), (56, -0.5013, 17.161, 3), (93, 0.117, 17.5, 4)]
)
def test_planets_touch_within_the_path_of_contact(teeth, shift, angle, count):
    ring = {"teeth": teeth, "module": 2, "profile_shift": shift, "outer_diameter": 2 * teeth + 25, "face_width": 20}
    planets = {"count": count, "working_pressure_angle": angle, "tangential_force": 2000}
    case = {
        "kind": "ring-gear",
        "material": STEEL,
        "ring": ring,
        "planets": planets,
        "model": {"theory": "plane-stress"},
    }
    loading = load(case).loading
    rolls = loading.gear.roll_length([one.radius for one in loading.planet_loads]) - loading.gear.tip_roll
    assert (rolls > 0).all() and (rolls <= loading.gear.base_pitch).all()
    errors = next(table for table in verify(case, quality="draft").tables if table.id == "curve-errors")
    assert {row[:2]: row[2] for row in errors.rows}["thin-ring", "Inner nominal stress"] < 4  # statics


def test_nrel_ring_has_its_published_size_and_force():
    study = load("nrel-ring")
    gear, loading = study.loading.gear, study.loading
    assert (2 * gear.tip_radius, 2 * gear.root_radius) == pytest.approx((2475.118, 2677.618), abs=2e-3)
    assert loading.normal_force * math.cos(math.radians(20)) == pytest.approx(779455, rel=1e-5)
    assert verify("nrel-ring", quality="draft").as_expected


def test_diametral_pitch_stands_for_the_module(built_in):
    sizes = {"pinion": {"bore_diameter": None}, "wheel": {"bore_diameter": None}}
    study = load(built_in("spur-pair", gears={"module": None, "diametral_pitch": 8}, **sizes))
    assert study.pair.centre_distance == pytest.approx(4.5 * 25.4)
    assert np.isclose(load(study.case.resolved()).case.gears.module, 3.175)
    assert refusal(built_in("spur-pair", gears={"diametral_pitch": 8})).field == "gears.diametral_pitch"
