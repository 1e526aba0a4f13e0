"""The figures of a whole stage in absolute terms: by statics, by springs in series, and from readings made up here."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from figures import DENSITY, MATERIAL, E, drafted, main_step, told
from scipy import stats

from analytic.carriers import carrier_book, carrier_energy
from analytic.carriers import pin as pins
from analytic.dynamics.floquet import Cycle as Pulsation
from analytic.stages.lumped import lumped
from analytic.stages.seat import Arcs, squeeze
from analytic.teeth import iso6336
from analytic.teeth.face_load import of_pair
from fem_check.kinds.gearbox import summary, tables
from fem_check.kinds.gearbox.campbell import Campbell
from fem_check.kinds.gearbox.formulas import GearboxFormulas
from fem_check.kinds.gearbox.summary import Cycle, percentile_95
from fem_check.kinds.resonance import formulas as ring_formulas
from fem_check.kinds.resonance import tables as ring_tables
from fem_check.kinds.resonance.bands import unstable_bands
from fem_check.kinds.resonance.case import DriveSection
from fem_check.kinds.resonance.modes import SprungRing
from fem_check.kinds.resonance.ring import Ring, Vibration
from fem_check.kinds.stage.parts import Part
from fem_check.models.springs import Spring
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

COSINE, SINE = math.cos(math.radians(22)), math.sin(math.radians(22))
FORCE, BASE = 4000 / COSINE, 32.5 * COSINE
TRAIN = {
    "material": MATERIAL,
    "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
    "sun": {"teeth": 26},
    "planet": {"teeth": 16, "count": 4},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 4000},
}
SPLINE = {"teeth": 12, "module": 3, "length": 24, "pressure_angle": 30, "working_depth": 1, "bore_diameter": 20}
SPLINE |= {"outer_diameter": 50, "surface_layer": 300}


def gearbox(**tables):
    return TRAIN | {"kind": "gearbox", "support": {"sun": "fixed"}} | tables


def test_gearbox_quantities_of_made_up_readings():
    box, spans = load(gearbox()).box, np.array([[0, 5.0], [5, 20]])
    readings = [
        SimpleNamespace(
            shares=np.array([1.2, 0.8, 1, 1]) if step == 2 else np.ones(4),
            wind_up=1e-3 + 1e-4 * math.cos(step * np.pi / 4) + 3e-5 * math.sin(step * np.pi / 2),
            compliance=2e-9,
            energies={"sun": 30, "planets": 50, "ring": 10, "contact": 20, "bearings": 90},
            line_loads=dict.fromkeys(("sun", "ring"), np.array([[200, 200], [320, 160.0]])),
            pressures={
                mesh: [SimpleNamespace(peaks=[900], places=[(3 * pair.path[0] + pair.path[1]) / 4])]
                for mesh, pair in box.train.meshes.items()
            },
            root_stresses=dict.fromkeys(box.train.gears, (-step, step)),
            ring_deflection=0.004,
        )
        for step in range(8)
    ]
    cycle, torque = Cycle(box, readings, 8, spans, 5e-10), 4 * 4000 * 32.5
    of_splines, one_mesh = 5e-10 * torque**2 / 2, 110 / (FORCE**2 * 4.01)  # the second in mm/N, from F^2 c / 2 twice
    expected = {"load_factor": 1.2, "torsional_stiffness": 400, "mesh_stiffness": 1e-3 / (20 * one_mesh)}
    expected |= {"wind_up": BASE * (1 + 5e-7 * torque), "ring_deflection": 4, "sun_face_load_factor": 1.6}
    expected |= {"transmission_error_harmonic_1": 0.1 * BASE, "transmission_error_harmonic_2": 0.03 * BASE}
    expected |= {"transmission_error_harmonic_3": 0, "energy_share_splines": 100 * of_splines / (200 + of_splines)}
    found = cycle.values()
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert cycle.largest_pressure("sun")[:2] == pytest.approx((900, 0.25))
    assert cycle.sampled_factors(np.array([[1.05, 1.1, 0.9, 0.95]])) == pytest.approx([1.25])


def test_percentile_has_the_interval_of_the_order_statistics():
    low, high = stats.binom.interval(0.95, 4000, 0.95)
    assert percentile_95(np.linspace(0, 1, 4000)) == pytest.approx((0.95, (high - low) / 8000), rel=0.03)
    for bent in (np.linspace(0, 1, 4000) ** 8, 1 - np.linspace(1, 0, 4000) ** 2):
        value, margin = percentile_95(bent)
        assert margin == pytest.approx(np.abs(bent[[int(low), int(high)]] - value).max(), rel=0.08)


def test_gearbox_formulas_share_the_load_on_springs_and_lean_with_the_carrier():
    errors = {"tangential": [-0.004], "thickness": [0.002], "tangential_tilt": [0.006] * 4, "radial_tilt": [0.01] * 4}
    box = load(gearbox(pins={"bearing_stiffness": 3e5}, errors=errors)).box
    formulas, meshes = GearboxFormulas(box, flat=False), box.train.meshes
    carrier = carrier_energy.compliance(box.carrier, box.material)
    teeth = sum(1 / (1e3 * 20 * iso6336.mesh_stiffness(pair, box.material)) for pair in meshes.values())
    early = 0.002 - box.sense * 0.008 * COSINE
    overload = max(3 * early, -early) / 4 / (teeth + 4 * COSINE**2 * (1 / 3e5 + carrier.travel)) / FORCE
    assert formulas.sharing == pytest.approx(1 + overload)
    assert formulas.iso_stiffness() == pytest.approx(2 / (20e3 * teeth))
    lean = carrier.shift * 8000 / (box.carrier.gap + sum(own.thickness for own in box.carrier.cheeks.values()) / 2)
    ratings = formulas.ratings()
    for (mesh, pair), toward in zip(meshes.items(), (1, -1), strict=True):
        mismatch = (20 * lean - box.sense * 0.006) * COSINE + toward * 0.01 * SINE
        face = of_pair(pair, box.material, FORCE, mismatch=mismatch).factor
        pressure = iso6336.flank_pressure(pair, box.material, 4000 * (1 + overload) * face)
        root = iso6336.root_stresses(pair, 4000)[pair.names.index(mesh)]
        power = 1 / (1 + 5.625 / 20 + (5.625 / 20) ** 2)  # N_F of ISO 6336-1
        assert ratings[f"{mesh}_flank_pressure"].value == pytest.approx(
            pressure * max(iso6336.single_pair_factors(pair))
        )
        assert ratings[f"{mesh}_root_stress"].value == pytest.approx(root * (1 + overload) * face**power)
    rating, fe = ratings["sun_root_stress"], {"sun_face_load_factor": 1.7, "load_factor": 1.3, "sun_root_stress": 500}
    steps = tables.rating_steps(
        rating, "sun_root_stress", {name: SimpleNamespace(value=own) for name, own in fe.items()}
    )
    expected = [1.3 / rating.sharing, (1.7 / rating.face) ** power, 500 / (rating.nominal * 1.3 * 1.7**power)]
    assert list(steps.values()) == pytest.approx(expected)


def test_flat_gearbox_on_soft_springs_adds_up_in_every_table():
    case = gearbox(pins={"bearing_stiffness": 1e5}, errors={"tangential": [0.01]}, sun_spline=SPLINE)
    run = drafted(case | {"support": {"sun": "splined"}, "model": {"dimensions": 2, "positions": 4}}, True, 1e-6)
    fe, joint = run.fe, run.study.stage.splines["sun"]
    bearing = 1e3 * 8000 / 1e5 * 2 * COSINE
    spline = 1e3 * 4 * FORCE * BASE**2 * 300 / (E * 12 * 24 * joint.shaft.base_radius**2)
    assert fe["energy_share_bearings"] * fe["wind_up"] / 100 == pytest.approx(bearing, rel=0.03)
    assert fe["energy_share_splines"] * fe["wind_up"] / 100 == pytest.approx(spline, rel=0.1)
    assert fe["torsional_stiffness"] == pytest.approx(4 * FORCE * BASE**2 / (1e3 * fe["wind_up"]), rel=0.03)
    for model, budget, *steps, total in run.rows["ladder"]:
        assert [budget + sum(steps), total] == pytest.approx([fe["wind_up"]] * 2, rel=0.02)
        assert run.formula[f"{model}:torsional_stiffness"] == pytest.approx(4 * FORCE * BASE**2 / (1e3 * budget))
        assert steps[1:3] == pytest.approx([0, 0], abs=0.02 * bearing)
        assert told(run.note[f"{model}:torsional_stiffness"]) == pytest.approx(main_step(*steps), rel=0.01)
    means = max(row[2] for row in run.rows["loads"])
    step = main_step(fe["load_factor"] - means, means - run.formula["book:load_factor"])
    assert told(run.note["book:load_factor"]) == pytest.approx(step, rel=0.01)
    assert run.miss["sainsot:mesh_stiffness"] == pytest.approx(0, abs=0.4)
    for _, _, _, _, iso, *factors, found in run.rows["iso-ladder"]:
        assert iso * math.prod(factors) == pytest.approx(found)

    assert [row[1] - row[2] for row in run.rows["tabled-factors"]] == pytest.approx([fe["load_factor"]] * 5)
    stiffness, turn = fe["torsional_stiffness"], 1e3 * fe["transmission_error_range"] / BASE
    for held, (driver, driven) in {"ring": (26, 84), "sun": (58, 84), "carrier": (26, 58)}.items():
        found = [row[1] for row in tables.drive(run.study.box, held, run.result.quantities).rows[:6]]
        ratio = driven / driver * (-1 if held == "carrier" else 1)
        reduced = [stiffness * (own / 26) ** 2 for own in (driver, driven)]
        assert found == pytest.approx([ratio, 20 * driver, 20 * driven, *reduced, turn * 26 / driven])


def test_lumped_stage_has_the_masses_of_its_outlines_and_its_springs_in_series():
    box = load(gearbox(pins={"bearing_stiffness": 1e5})).box
    stage, carrier, material = lumped(box), box.carrier, box.material
    for gear, member in ((box.train.sun, stage.sun), (box.ring, stage.ring)):
        half = gear.profile()
        tooth = np.concatenate([half.conj(), half[::-1]])
        outline = np.outer(np.exp(1j * gear.pitch_angle * np.arange(gear.teeth)), tooth).ravel()
        first, second = outline, np.roll(outline, -1)
        areas = (first.conj() * second).imag / 2
        polar = areas @ (abs(first) ** 2 + abs(second) ** 2 + (first.conj() * second).real) / 6
        expected = np.abs([areas.sum() - np.pi * gear.seat_radius**2, polar - np.pi * gear.seat_radius**4 / 2])
        assert [member.mass, member.inertia] == pytest.approx(DENSITY * 20 * expected, rel=0.01)
    rim, posts = carrier.outer_diameter / 2, (carrier.pin_section, carrier.post_section)
    polar = sum(np.pi * own.thickness * (rim**4 - own.bore_diameter**4 / 16) / 2 for own in carrier.cheeks.values())
    polar += sum(4 * carrier.gap * own.area * own.radius**2 for own in posts)
    assert stage.carrier.inertia == pytest.approx(DENSITY * polar)
    on_pin = 1e-5 + pins.bending(box.pin, material) + pins.timoshenko_shear(box.pin, material)
    wind_up = 4 * 52.5**2 / carrier_energy.compliance(carrier, material).travel
    assert (stage.planet.bearing_stiffness, stage.carrier.torsional_stiffness) == pytest.approx((1 / on_pin, wind_up))
    assert stage.ring_mesh_stiffness == pytest.approx(20e3 * iso6336.mesh_stiffness(box.train.ring_mesh, material))


class Given(Part):
    """A part whose FE gives 2 and whose formulas give 3 µm/kN, or 4.5 for the carrier."""

    def __init__(self, key, field):
        self.key, self.label, self.field = key, key, field

    def formula(self, _):
        return 3e-6 * np.eye(4)[0] * (1.5 if self.key == "carrier" else 1)

    def solve(self, _):
        return Spring(2e-6 * np.eye(4)[0], 1, 0.0, field=self.field, cycle=np.full(24, 2e-6), wrap=1.0)


def test_stage_adds_given_springs_in_series():
    case = TRAIN | {"kind": "stage", "pins": {"bearing_stiffness": 5e5}, "errors": {"tangential": [-0.01]}}
    study = load(case | {"support": {"sun": "floating"}})
    study.parts = {key: Given(key, object()) for key in ("sun_teeth", "ring_teeth", "planet_body", "carrier")}
    found = study.run(Refinement("draft", brief=True), 0.1)
    fe, rows = {name: own.value for name, own in found.quantities.items()}, {own.id: own.rows for own in found.tables}
    bearing, gap = 8e-6 * COSINE**2, 0.02 * COSINE
    path = 8e-6 + bearing
    overload = gap / (4 * path * FORCE)
    expected = {"carrier": 2e-3 * FORCE, "total": 1e3 * FORCE * path, "torsional_stiffness": 4e-6 * BASE**2 / path}
    expected |= dict.fromkeys(("load_factor", "phased_load_factor", "centred_load_factor"), 1 + overload)
    assert {name: fe[name] for name in expected} == pytest.approx(expected)
    assert rows["budget"][0][1:] == pytest.approx([2e-3 * FORCE, 2e-4 / path, 1e-4 / path, 1e-4 / path])
    assert rows["budget"][-2][1:3] == pytest.approx([1e3 * FORCE * bearing, 100 * bearing / path])
    assert rows["budget"][-1][3] == pytest.approx(5.5e-4 / path)
    assert rows["loads"][0][1:3] == pytest.approx([1e3 * gap, 1 - overload])
    assert [row[1] for row in rows["layout"][:5]] == pytest.approx([84 / 26, 52.5, 21, 52.5 * 2**0.5 - 45, FORCE])
    note = next(row.if_missed for row in found.references if row.quantity == "total")
    assert told(note) == pytest.approx(-2.5e-3 * FORCE, rel=0.01)


def test_books_parts_turn_the_sun_as_levers_say_and_each_mended_one_nears_ours():
    study = load(TRAIN | {"kind": "stage", "sun_spline": SPLINE, "support": {"sun": "splined", "ring": "floating"}})
    stage, (book, completed) = study.stage, study.formulas.values()
    pin, material, carrier = stage.pin, stage.material, stage.carrier
    on_pin = pins.bending(pin, material) + pins.gap_shear(pin, material) + pins.contact(pin, material)
    travel = 4 * 52.5**2 * carrier_book.wind_up(carrier, material)
    travel += carrier.back_share * carrier_book.frame_shift(carrier, material)
    expected = {"pins": 4 * COSINE**2 * on_pin, "carrier": 4 * COSINE**2 * travel}
    expected["sun_spline"] = 4 * BASE**2 * 15 / (E * 24 * 12 * 18**2 * 0.75)
    found = {key: part.formula(book).sum() for key, part in study.parts.items()}
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    for key, part in study.parts.items():
        rungs, ours = [own.sum() for own in part.mended(completed).values()], part.formula(completed).sum()
        if key.endswith(("teeth", "planet_body", "ring_body")):
            assert [found[key], *rungs] == pytest.approx(
                [ours] * (1 + len(rungs)), rel=0.7 if "planet" in key else 0.45
            ), key
    sheared = 4 * COSINE**2 * (pins.timoshenko_shear(pin, material) - pins.gap_shear(pin, material))
    assert next(iter(study.parts["pins"].mended(completed).values())).sum() == pytest.approx(found["pins"] + sheared)
    assert study.parts["ring_body"].with_rim(7).gear.rim.thickness == pytest.approx(7)
    groups, each = book.by_group(25, 0), book.on_pin(pin, study.parts["pins"].rolls, (25, 25))
    gears = each[0].sum() + sum(found[f"{name}_{part}"] for name in ("sun", "ring") for part in ("teeth", "body"))
    assert [own.sum() for own in groups.values()] == pytest.approx([gears, *expected.values()])


def test_rigid_ring_on_its_meshes_is_one_mass_on_springs():
    train = load(TRAIN | {"kind": "resonance"}).train
    ring = Ring(Pulsation(np.array([5e5, 3e5]), np.array([0.4, 0.6])), 1e-6, 700, 50, 58)
    vibration, springs = Vibration(ring, train, DriveSection(added_inertia=0.03)), 1 / np.array([3e-6, 1e-6 + 1 / 3e5])
    found, frequency = vibration.values(), math.sqrt(4 * springs.mean() * train.ring.base_radius**2 / 80) / (2 * np.pi)
    rpm, depth = 60 / 58 * 84 / 26, np.ptp(springs) / springs.sum()
    expected = {"teeth_stiffness": 380, "rim_stiffness": 1000, "ring_inertia": 0.05, "pulsation_depth": 100 * depth}
    assert {name: found[name] for name in expected} | {"f": found["natural_frequency"]} == pytest.approx(
        expected | {"f": frequency}
    )
    assert [found["first_speed"], found["second_speed"]] == pytest.approx(
        [2 * frequency * rpm, frequency * rpm], rel=0.03
    )
    assert found["first_width"] == pytest.approx(100 * depth * 2 / np.pi * math.sin(0.4 * np.pi), rel=0.06)
    assert ring_tables.zones_table({"": vibration}, 0.01).rows[-1][2:] == pytest.approx(
        [1400 * rpm] * 2 + [14 * rpm] * 2
    )


def test_resonance_formulas_meet_fe_on_a_slender_ring_and_the_article_is_its_bare_rim():
    gears = {"sun": {"teeth": 60}, "planet": {"teeth": 30, "count": 3}, "ring": {"teeth": 120, "outer_diameter": 330}}
    run = drafted(TRAIN | gears | {"kind": "resonance", "drive": {"ring_width": 30, "wheel_radius": 400}}, True, 1e-6)
    train, material, rim = run.study.train, run.study.material, run.study.train.ring.rim
    for name in ("rim_stiffness", "ring_inertia", "rim_frequency", "lowest_frequency", "natural_frequency"):
        assert run.miss[f"corrected:{name}"] == pytest.approx(0, abs=0.12), name
    pair = 20 * iso6336.single_stiffness(train.ring_mesh, material) * train.ring_mesh.contact_ratio
    assert [run.formula[f"{model}:teeth_stiffness"] for model in ("article", "corrected")] == pytest.approx(
        [pair] * 2, rel=0.01
    )
    assert run.fe["teeth_stiffness"] == pytest.approx(pair / 0.8, rel=0.25)
    oval = 9 * np.pi * E * 30 * rim.thickness**3 / 12 / rim.mean_radius**3
    inertia = DENSITY * np.pi * 30 * (165**4 - 153.125**4) / 2
    assert [1e3 * run.formula[f"article:{name}"] for name in ("rim_stiffness", "ring_inertia")] == pytest.approx(
        [oval, inertia]
    )
    assert ring_formulas.article(train, material, 30).meshings == 270
    assert run.study.force == pytest.approx(FORCE)
    _, _, rpm, _, speed, _ = run.rows["bands"][0]
    assert speed == pytest.approx(rpm / 3 * 60 * 2 * np.pi * 0.4e-3)
    assert next(row[3] for row in run.rows["modes"] if "torsional" in row[2]) == pytest.approx(run.fe["rotation_share"])
    ladder = [row[2] for row in run.rows["ladder"] if row[0] == "article"]
    assert told(run.note["article:natural_frequency"]) == pytest.approx(main_step(*np.diff(ladder)), rel=0.01)
    ladder = np.array([row[4] for row in run.rows["ladder"] if row[0] == "article"])
    assert told(run.note["article:first_speed"]) == pytest.approx(
        main_step(*100 * np.diff(ladder) / ladder[-1]), rel=0.01
    )
    waves = ring_formulas.corrected(train, material, 30).waves
    every_third = (waves.diameters > 0) & (waves.diameters % 3 == 0)
    assert 3 * (waves[2][every_third] / waves.squares[every_third]).sum() == pytest.approx(
        waves.compliances.sum(), rel=0.15
    )


def test_modes_of_a_gearbox_have_unit_kinetic_energy_and_its_ring_stands_on_a_spline():
    tables = {
        "ring_support": {"face_width": 32, "spline_span": [22, 32]},
        "pins": {"bearing_stiffness": 1e5},
        "modes": {"count": 6},
    }
    case = gearbox(model={"dimensions": 2, "positions": 2}, **tables)
    del case["support"]
    run = drafted(case, brief=True)
    assert [sum(row[5:9]) for row in run.rows["modes"]] == pytest.approx([100] * 6)
    assert [row[:2] for row in run.rows["modes"]] == [(str(n), run.fe[f"frequency_{n}"]) for n in range(1, 7)]
    assert run.fe["energy_share_bearings"] * run.fe["wind_up"] / 100 == pytest.approx(160 * COSINE, rel=0.05)
    assert [summary.harmonics(positions) for positions in (2, 3, 4, 5)] == [0, 1, 1, 2]  # under Nyquist's limit


def test_cantilever_pins_lean_from_their_cheek_and_a_shifted_pin_takes_an_outward_load_too():
    shifted = {"sun": {"teeth": 26, "profile_shift": 0.4}, "planet": {"teeth": 15, "count": 4, "profile_shift": 0.7}}
    shifted["ring"] = {"teeth": 58, "profile_shift": -0.6749}
    tables = {"pins": {"bearing_stiffness": 1e3}, "errors": {"thickness": [0.5]}, **shifted}
    box = load(gearbox(**tables)).box
    inner, outer = (pair.working_angle for pair in box.train.meshes.values())
    on_pin = abs(np.exp(1j * inner) + np.exp(-1j * outer))
    assert GearboxFormulas(box, flat=True).sharing - 1 == pytest.approx(375 / on_pin**2 / box.force, rel=3e-3)
    carrier = replace(box.carrier, back=None, bridge=None, pins_in=True)
    shift = carrier_energy.compliance(carrier, box.material).shift * box.force * (math.cos(inner) + math.cos(outer))
    mismatch = 40 * shift / (carrier.gap + carrier.front.thickness) * math.cos(inner)
    expected = of_pair(box.train.sun_mesh, box.material, box.force, mismatch=mismatch).factor
    assert GearboxFormulas(replace(box, carrier=carrier), flat=False).slices["sun"].factor == pytest.approx(expected)


def test_one_sprung_mode_has_the_bands_of_its_own_zones():
    train = load(TRAIN | {"kind": "resonance", "ring": {"teeth": 58, "outer_diameter": 175}}).train
    ring = ring_formulas.corrected(train, load(gearbox()).box.material, 20)
    cycle = np.where(np.arange(12) < 5, 5e5, 3e5)
    spring_model = SprungRing(ring.waves, np.column_stack([cycle] * 4))
    modes, mode = spring_model.modes, spring_model.torsional
    twist = (modes.rotation_shares / (2 * np.pi * modes.frequencies) ** 2).sum() / ring.inertia
    assert twist == pytest.approx((1 / cycle.mean() + ring.rim_compliance) / (4 * train.ring.base_radius**2), rel=0.01)
    kept = np.arange(mode + 1)
    whole = np.linalg.inv(modes.shapes.T @ spring_model.stiffness(spring_model.teeth[0]) @ modes.shapes)
    assert spring_model.condensed(kept)[0, mode, mode] == pytest.approx(1 / whole[mode, mode])
    squares = Pulsation.evenly(spring_model.condensed(kept[-1:]).ravel())
    expected = np.sqrt(squares.middle / np.array(squares.zones(1, 0.002)[0][::-1])) / np.pi
    own = (modes.frequencies[mode],) * 2
    (band,) = (band for band in unstable_bands(spring_model, 60, 0.002) if band.frequencies == own and band.order == 1)
    assert [band.low, band.high] == pytest.approx(expected, rel=1e-3)
    rows = ring_tables.modes_table(SimpleNamespace(spring_model=spring_model)).rows
    assert [row[1] for row in rows] == [np.isclose(modes.frequencies, row[0]).sum() for row in rows]


def test_pin_that_is_part_of_the_carrier_only_adds_its_squeeze_to_the_planet():
    study = load(TRAIN | {"kind": "stage"})
    formulas, rolls = study.formulas["completed"], study.parts["pins"].rolls
    (on_loose, _), (on_fitted, _) = (formulas.on_pin(pin, rolls, (40, 40)) for pin in (study.stage.pin, None))
    arcs = Arcs.over(40)
    squeezed = 4 * COSINE**2 * arcs.cosine() @ squeeze(arcs, 0, study.stage.material) @ arcs.cosine() / 20
    assert (on_fitted - on_loose).sum() == pytest.approx(squeezed)


def test_helical_rings_formulas_count_their_pairs_and_keep_the_mean_stiffness():
    study = load(TRAIN | {"kind": "resonance", "gears": TRAIN["gears"] | {"helix_angle": 18}})
    pair = study.train.ring_mesh
    mean = 20e3 * iso6336.single_stiffness(pair, study.material) * pair.contact_ratio
    article, corrected = (
        own(study.train, study.material, 20).teeth for own in (ring_formulas.article, ring_formulas.corrected)
    )
    assert [own.values @ own.shares for own in (article, corrected)] == pytest.approx([mean] * 2)
    pairs = pair.contact_ratio + 20 * math.sin(math.radians(18)) / (2.5 * np.pi)
    assert mean / np.ptp(article.values) == pytest.approx(pairs)
    assert study.force == pytest.approx(4000 * math.hypot(1, SINE / COSINE / math.cos(math.radians(18))))


def test_campbell_finds_mathieus_bands_of_one_mode_down_to_the_last_harmonic():
    """The k-th band lies at 2 / k of the mode's 900 Hz, and 26 teeth pass in a turn of the sun."""
    steps = np.where(np.arange(8) < 3, 1.25, 0.85)
    modes = SimpleNamespace(stiffnesses=(2 * np.pi * 900) ** 2 * steps[:, None, None])
    bands = Campbell(load(gearbox()).box.train, "carrier", modes, 1, (0, 6000), 1e-4).bands
    found = {band.order: (band.low + band.high) / 2 for band in bands if band.order <= 4}
    assert found == pytest.approx({k: 1800 / k * 60 / 26 for k in (1, 2, 3, 4)}, rel=0.02)


def test_rollers_only_push_so_a_rolling_bearing_loads_half_of_the_bore():
    """Equal radial springs round a rigid shift: the pressure is a cosine, wherever that is positive."""
    seat = load(TRAIN | {"kind": "stage", "pins": {"bearing_stiffness": 1e5}}).seat
    arcs = Arcs.over(math.degrees(seat.planet_wrap))
    assert arcs.cosine() / np.diff(arcs.edges) == pytest.approx(2 / np.pi * np.cos(arcs.middles), abs=2e-3)
