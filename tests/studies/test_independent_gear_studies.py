"""The figures of the gear kinds in absolute terms: a slip of unit that formula and FE share passes every comparison."""

import math

import numpy as np
import pytest
from figures import DENSITY, MATERIAL, NU, E, G, drafted, main_step, told

from analytic.dynamics import inertia as paper
from analytic.parts.gears.cut_gear import CutGear
from analytic.teeth import iso6336, spline
from analytic.teeth.face_load import linear_factor
from analytic.teeth.tooth_compliance import PairFormulas, Tooth
from fem_check.models.gear.loaded import LoadedGear
from fem_check.models.gear.root_stress import root_stresses
from fem_check.models.masses import pin_cores_inertia
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

COSINE = math.cos(math.radians(20))
PAIR = {
    "material": MATERIAL,
    "gears": {"module": 3, "face_width": 24},
    "pinion": {"teeth": 19, "bore_diameter": 24},
    "wheel": {"teeth": 26, "bore_diameter": 36},
    "load": {"tangential_force": 12000},
}


def test_spur_pair_has_hertzs_patch_and_every_stiffness_of_its_formulas():
    run = drafted(PAIR | {"kind": "spur-pair", "model": {"positions": 4}}, tolerance=1e-6)
    pair, line_load, formula = run.study.pair, 12000 / COSINE / 24, run.formula
    own = sum(pair.path) / 2
    mate = 67.5 * math.sin(math.radians(20)) - own
    hertz = math.sqrt(8 * line_load * (1 - NU**2) / (math.pi * E) * own * mate / (own + mate))
    assert formula["completed:contact_half_width"] == pytest.approx(hertz)
    assert {name: formula[f"completed:{name}"] for name in run.fe} == pytest.approx(run.fe, rel=0.08)
    single = E / 206000 / (0.04723 + 0.15551 / 19 + 0.25791 / 26)
    assert run.fe["single_stiffness"] == pytest.approx(single, rel=0.2)
    assert formula["iso-theory:mean_stiffness"] == pytest.approx(single * (0.75 * pair.contact_ratio + 0.25))
    assert told(run.note["iso:single_stiffness"]) == pytest.approx(0.25 * formula["iso:single_stiffness"], rel=0.01)
    book, phases = PairFormulas(pair, run.study.material), (np.arange(4) + 0.5) / 4

    def teeth(phase):
        return 1 / sum(1 / book.book(place, line_load) for place in pair.places(phase))

    expected = [1 / teeth((pair.contact_ratio - 1) / 2), np.mean([1 / teeth(phase) for phase in phases])]
    expected.append(np.mean([1 / (teeth(phase) + book.rims()) for phase in phases]))
    assert [1e3 * formula[f"book:{name}_stiffness"] for name in ("double", "mean", "seat")] == pytest.approx(expected)
    for (_, *parts, total), place in zip(run.rows["parts"], ("single", "entry", "exit"), strict=True):
        assert [sum(parts), total] == pytest.approx([1 / formula[f"book:{place}_stiffness"]] * 2)


def test_series_reads_its_specimens_where_their_names_say():
    case = {"kind": "tooth-series", "material": MATERIAL, "pair": [{"teeth": [20, 20], "module": 6}]}
    run = drafted(case | {"tooth": [{"teeth": 24}]}, tolerance=1e-6)
    pair, tooth = run.study.specimens.values()
    assert np.diff(list(pair.places.values())) == pytest.approx(np.ptp(pair.part.path) / 4)
    assert np.hypot(list(tooth.places.values()), 12 * COSINE) == pytest.approx([12, 12.5, 13])
    assert [gear.body_diameter for gear in (pair.part.pinion, tooth.part)] == pytest.approx([48, 9.6])
    assert {name: run.formula[f"completed:{name}"] for name in run.fe} == pytest.approx(run.fe, rel=0.12)
    material = run.study.material
    assert run.formula["book:tooth_1_tip"] == pytest.approx(1e3 * Tooth(tooth.part, material).book(tooth.places["tip"]))
    book = 1e3 * PairFormulas(pair.part, material).book(pair.places["pitch"], 400)
    assert run.formula["book:pair_1_pitch"] == pytest.approx(book)
    iso = (0.04723 + (0.15551 + 0.25791) / 20) * 206000 / E / (0.8 * 0.975)
    assert run.formula["iso:pair_1_pitch"] == pytest.approx(iso)
    assert told(run.note["iso:pair_1_pitch"]) == pytest.approx(-0.2 * iso, rel=0.01)
    assert any(note.startswith("Mainly") for name, note in run.note.items() if name.startswith("book"))


@pytest.mark.parametrize("mismatch", [0.02, -0.03, 0.25])
def test_helical_figures_on_even_springs_are_those_of_a_linear_gap(mismatch):
    study = load(PAIR | {"kind": "helical-pair", "model": {"positions": 2, "lead_mismatch": mismatch}})
    groups, force = study._groups(0.2), 12000 / COSINE
    assert [len(lines) for lines in groups] == [1, 2, 1]
    springs = [np.eye(120 * len(lines)) * len(lines) / (14e3 * 0.2) + 2e-7 for lines in groups]
    found, factor = study._contacts(groups, springs, bodies=2e-7).values, linear_factor(force, 24, 14, mismatch)
    expected = {"pair_stiffness": 14, "mean_stiffness": 14, "misaligned_stiffness": 14 / factor}
    assert found == pytest.approx(expected | {"face_load_factor": factor, "end_load_share": 200 / 3}, rel=1e-3)


def test_helical_pair_is_as_stiff_as_its_slices_and_bears_the_normal_force():
    gears = PAIR["gears"] | {"helix_angle": 15, "face_width": 36}
    run = drafted(PAIR | {"kind": "helical-pair", "gears": gears, "model": {"positions": 1}}, tolerance=1e-6)
    pair, formula = run.study.pair, run.formula
    normal = 12000 / (COSINE * math.cos(math.radians(15)))
    assert (run.study.force, run.study.line_load) == pytest.approx((normal, normal / 36 / pair.contact_ratio))
    for name in ("pair_stiffness", "mean_stiffness"):
        assert formula[f"slices:{name}"] == pytest.approx(run.fe[name], rel=0.15)
        assert formula[f"series:{name}"] == pytest.approx(formula[f"slices:{name}"] / 1.167, rel=0.03)
    for model in ("printed", "corrected"):  # the closed integral, and its springs in the contact solver
        in_one_line = formula[f"{model}:pair_stiffness"] / formula["slices:pair_stiffness"]
        assert in_one_line == pytest.approx(
            formula[f"{model}:mean_stiffness"] / formula["slices:mean_stiffness"], rel=0.2
        )
    transverse = iso6336.mesh_stiffness(pair, run.study.material)
    assert formula["iso:mean_stiffness"] == pytest.approx(transverse / (1 - (COSINE * math.sin(math.radians(15))) ** 2))


def test_spline_on_a_soft_layer_closes_as_a_bed_of_springs():
    joint = {"teeth": 12, "module": 3, "length": 24, "pressure_angle": 30, "working_depth": 1, "surface_layer": 3000}
    errors = {"misalignment": 0.06, "profile_tilt": 0.4, "crown_radius": 4000, "pitch_amplitude": 0.002}
    errors["pitch_errors"] = [0, 0, 0, 0.001] + [0] * 8
    case = {"kind": "spline", "material": MATERIAL, "load": {"torque": 600}, "errors": errors}
    run = drafted(case | {"joint": joint | {"bore_diameter": 20, "outer_diameter": 50}}, tolerance=1e-6)
    base, height, lead, profile = 18 * math.cos(math.pi / 6), run.study.joint.height, *np.radians([0.06, 0.4])
    force, pair = 600 / (12 * base), run.fe["pair_compliance"] / 1e3
    assert pair == pytest.approx(3000 / E, rel=0.01)
    assert run.fe["joint_stiffness"] == pytest.approx(12 * base**2 * 24 / pair / 1e6, rel=0.01)
    z, y = np.meshgrid(24 * (np.arange(200) + 0.5) / 200, height * (np.arange(100) + 0.5) / 100)
    crown = (z - 12) ** 2 / 8000
    gaps = {"end": lead * z, "tip": profile * y, "corner": lead * z + profile * y, "crowned": crown}
    gaps |= {"crowned_tip": crown + profile * y, "crowned_corner": z**2 / 8000 + profile * y}
    for name, gap in gaps.items():
        for approach, compliance in (
            (run.fe[f"approach_{name}"], pair),
            (run.formula[f"book:approach_{name}"], 15 / E),
        ):
            assert np.maximum(approach / 1e3 - gap, 0).mean() * 24 / compliance == pytest.approx(force, rel=0.07), name
    turns = np.cos(np.pi * np.arange(12) / 6)[:, None]
    pitch, leads = 0.002 * (1 - turns) + 0.001 * np.eye(12)[:, [3]], lead * turns * (z[0] - 12)
    for name, gap in {"pitch": pitch, "misaligned": leads, "combined": pitch + leads}.items():
        factor = spline.shared(gap + crown[0], pair * force / 24).max()
        assert run.formula[f"winkler:load_factor_{name}"] == pytest.approx(factor)
        assert run.fe[f"load_factor_{name}"] == pytest.approx(factor, rel=0.02)
    bodies = 12 * base**2 * (10**-2 - 25**-2 - run.study.joint.shaft.root_radius**-2) / (4 * math.pi * G)
    bodies += 12 * base**2 * run.study.joint.sleeve.root_radius**-2 / (4 * math.pi * G)
    assert run.formula["book:joint_stiffness"] == pytest.approx(12 * base**2 * 24 / (15 / E + bodies) / 1e6)
    assert run.formula["book:pair_compliance"] == pytest.approx(15e3 / E)
    plate = 1e3 * (spline.EMPIRICAL_CROWNED + 0.305 * 8) / E * force / 24
    assert run.formula["plate-printed:approach_crowned"] == pytest.approx(plate)
    book, winkler = (run.formula[f"{model}:approach_end"] for model in ("book", "winkler"))
    assert told(run.note["book:approach_end"]) == pytest.approx(winkler - book, rel=0.01)
    rest = run.fe["approach_end"] - winkler
    assert told(run.note["winkler:approach_end"]) == pytest.approx(rest, rel=0.01)


def test_root_stress_tables_follow_iso_6336_as_the_rim_thins():
    gears = {"gears": {"module": 2, "face_width": 20, "helix_angle": 12}, "load": {"tangential_force": 3000}}
    case = {"kind": "root-stress", "material": MATERIAL, "sun": {"teeth": 24, "bore_diameter": 35}, **gears}
    study = load(case | {"planet": {"teeth": 20, "count": 2}})
    flank = study.flanks["sun"]
    sun = next(row for row in study._factors().rows if row[0] == "Sun")
    assert sun[-1] == pytest.approx(3000 / 40 * math.prod(sun[2:4]) * math.prod(sun[7:9]))
    assert sun[7] == pytest.approx(1.6 * math.log(2.242 * 4.5 / (flank.part.root_radius - 17.5)))
    assert sun[8] == pytest.approx(1 - 20 * math.sin(math.radians(12)) / (2 * math.pi) / 10)
    rows, _ = study._thinned(Refinement("draft"), "sun")
    assert [row[1] for row in rows] == pytest.approx(
        [1.6 * math.log(2.242 / 0.5), 1.6 * math.log(2.242 / 0.85), 1, 1], rel=1e-3
    )
    assert [row[2] / row[1] for row in rows] == pytest.approx([3000 / 40 * math.prod(sun[2:4])] * 4)
    assert rows[-1][3] == pytest.approx(rows[-1][2], rel=0.15)
    assert [row[0].split()[1] for row in rows] == ["0.5", "0.85", "1.2", "1.9"]


def test_free_gear_bears_all_its_meshes_evenly_and_a_planet_bears_them_opposite():
    gear, material = CutGear(18, 2, 1, 24), load(PAIR | {"kind": "spur-pair"}).material
    model, roll = LoadedGear(gear, material, "plane-stress", 0.4, on_pin=True), gear.tip_roll - 2
    sun = root_stresses(model, [roll], 50, 3)
    tensions = [model.root_tension(sun.free_field, tooth) for tooth in (0, 6, 12)]
    assert tensions == pytest.approx([sun.free_largest] * 3)
    assert sun.free_largest == pytest.approx(sun.held[0], rel=0.3)
    planet = root_stresses(model, [roll, roll], 50, 1)
    assert planet.held == pytest.approx(sun.held * 2, rel=0.03)
    assert model.root_tension(planet.free_field, 9, True) == pytest.approx(
        model.root_tension(planet.free_field), rel=0.03
    )


def test_inertias_are_those_of_discs_and_of_the_trains_kinetic_energy():
    gears = {"sun": {"teeth": 21, "bore_diameter": 20}, "planet": {"teeth": 18, "count": 3, "bore_diameter": 16}}
    gears |= {"ring": {"teeth": 57, "outer_diameter": 140}, "gears": {"module": 2, "face_width": 15}}
    run = drafted({"kind": "inertia", "material": MATERIAL, **gears}, tolerance=1e-9)
    fe, per_fourth = run.fe, DENSITY * math.pi * 15 / 2 / 1e3
    discs = {"sun": 21**4, "planet": 18**4, "orbit": 2 * 18**2 * 39**2, "ring": 57**4}
    assert {name: run.formula[f"discs:{name}"] / per_fourth for name in discs} == pytest.approx(discs)
    assert run.formula["annuli:sun"] == pytest.approx(per_fourth * (20.75**4 - 10**4))
    assert fe["sun"] == pytest.approx(run.formula["annuli:sun"], rel=0.08)
    assert fe["carrier_coefficient"] == pytest.approx(fe["carrier"] / (per_fourth * 39**4))
    step = main_step(-per_fourth * 10**4, fe["sun"] - per_fourth * (21**4 - 10**4))
    assert told(run.note["discs:sun"]) == pytest.approx(step, rel=0.01)
    for own in (fe, {name: run.formula.get(f"discs:{name}", fe[name]) for name in fe}):
        for train, ring in {"simple": 0, "fixed_carrier": -21 / 57, "differential": 0.1}.items():
            carrier, spin = (21 + 57 * ring) / 78, (57 * ring - 21) / 36
            twice_energy = own["sun"] + 3 * own["planet"] * spin**2 + own["ring"] * ring**2
            assert own[train] == pytest.approx(twice_energy + (own["carrier"] + 3 * own["orbit"]) * carrier**2)
    layout, sizing, best, _, gain = run.rows["optima"][0]
    ours, least = (paper.single_objective(sizing, u, 3, fe["carrier_coefficient"]) for u in (78 / 21, best))
    assert (layout, gain) == ("Ring fixed", pytest.approx(ours / least))
    assert run.rows["optima"][-1][0] == f"Closed, U = {1 - (78 / 21) ** 2:.2f}"
    carrier = run.study.carrier
    length = carrier.gap + carrier.front.thickness + carrier.back.thickness
    cores = 3 * DENSITY * math.pi * 16 * length * (39**2 + 8)
    assert pin_cores_inertia(carrier, 8, run.study.material, 1) == pytest.approx(cores, rel=1e-3)


def test_precession_slides_as_its_contact_point_moves():
    crowns = {"fixed": {"radius": 45, "offset": 20, "teeth": [30, 32]}}
    crowns["driven"] = {"radius": 38, "offset": 0, "teeth": [26, 25]}
    run = drafted({"kind": "precession", "crank": {"speed": 600, "nutation_angle": 30}, **crowns})
    rate, tangent, cosine = 20 * math.pi, math.tan(math.pi / 6), math.cos(math.pi / 6)
    axial = rate * tangent * (45 / 2 - 10 * cosine)
    assert [run.fe["fixed_axial_30"], run.formula["corrected:fixed_axial_30"]] == pytest.approx([axial] * 2, rel=1e-3)
    rows = {row[:2]: row[2:] for row in run.rows["sliding"]}
    across = rate * (10 * cosine + math.hypot(45 / cosine - 10, 5) / 16)
    assert rows["fixed", 30] == pytest.approx([5 * rate, axial, across, math.hypot(5 * rate, axial, across)])
    assert rows["driven", 0][2] == pytest.approx(rate * 38 / cosine * (2 - 30 / 32 - 30 * 26 / (32 * 25)))


def test_root_stresses_cause_is_split_between_the_held_gear_and_the_ring():
    gears = {"gears": {"module": 2, "face_width": 20}, "load": {"tangential_force": 3000}}
    gears |= {"sun": {"teeth": 24, "bore_diameter": 36}, "planet": {"teeth": 20, "count": 2}}
    run = drafted({"kind": "root-stress", "material": MATERIAL, **gears}, brief=True, tolerance=1e-6)
    for held, free in (("sun_held", "sun_free"), ("planet_sun_held", "planet_free")):
        step = main_step(run.fe[held] - run.formula[f"iso:{held}"], run.fe[free] - run.fe[held])
        assert told(run.note[f"iso:{free}"]) == pytest.approx(step, rel=0.01)
    assert run.miss["iso:planet_sun_held"] == pytest.approx(0, abs=0.2)
