"""The figures of the `gearbox` kind in absolute terms: by statics, by springs, and from made-up readings."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support.drafts import DENSITY, E, drafted, main_step, told
from support.train import BASE, COSINE, FORCE, SINE, SPLINE, TRAIN, gearbox

from analytic.carriers import carrier_energy
from analytic.carriers import pin as pin_formulas
from analytic.parts.stages.period import Period
from analytic.stages.lumped import lumped
from analytic.stages.seat import Arcs
from analytic.teeth import iso6336
from analytic.teeth.face_load import of_pair
from fem_check.kinds.gearbox import summary, tables
from fem_check.kinds.gearbox.campbell import Campbell
from fem_check.kinds.gearbox.formulas import GearboxFormulas
from fem_check.kinds.gearbox.summary import Cycle
from fem_check.models.gearbox.cycle import Grid, roll
from fem_check.models.gearbox.reading import Reading
from fem_check.models.gearbox.tolerances import percentile_95
from fem_check.workflows.loading import load


def test_gearbox_quantities_of_made_up_readings():
    box, spans = load(gearbox(errors={"thickness": [1e-3]})).box, np.array([[0, 5.0], [5, 20]])

    def made_up(time):
        step = int(8 * time % 8)
        shares = np.array([1.2, 0.8, 1, 1]) if step == 2 else np.ones(4)
        peaks = {"load_factor": shares, "ring_deflection": np.full(4, 0.004), "sun_root_stress_least": step * shares}
        peaks |= {"sun_hertz_pressure": 900 * shares, "sun_flank_pressure": 2000 * shares}
        return Reading(
            shares=shares,
            line_loads=np.array([[[200, 200]] * 2] * 3 + [[[320, 160.0], [200, 200]]]),
            peaks=peaks,
            pressures={},
            wind_up=1e-3 + 1e-4 * math.cos(step * np.pi / 4) + 3e-5 * math.sin(step * np.pi / 2),
            compliance=2e-9,
            energies=np.array([30, 50, 10, 20, 90, 0, 0, 0]),
            edges=frozenset(),
            reach_used=0,
            residual=0,
        )

    states = SimpleNamespace(period=Period(box), at=lambda times: [made_up(time) for time in times])
    cycle, torque = Cycle(roll(states, Grid.even(8)), spans, 5e-10), 4 * 4000 * 32.5
    of_splines, one_mesh = 5e-10 * torque**2 / 2, 110 / (FORCE**2 * 4.01)  # the second in mm/N, from F^2 c / 2 twice
    expected = {"load_factor": 1.2, "torsional_stiffness": 400, "mesh_stiffness": 1e-3 / (20 * one_mesh)}
    expected |= {"wind_up": BASE * (1 + 5e-7 * torque), "ring_deflection": 4, "sun_face_load_factor": 1.6}
    expected |= {"transmission_error_harmonic_1": 0.1 * BASE, "transmission_error_harmonic_2": 0.03 * BASE}
    expected |= {"transmission_error_harmonic_3": 0, "energy_share_splines": 100 * of_splines / (200 + of_splines)}
    expected |= {"ring_face_load_factor": 1, "sun_root_stress_least": -7, "sun_flank_pressure": 2400}
    found = cycle.values()
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    on_a_corner = replace(cycle.rolled, solved=[replace(made_up(0), edges=frozenset({("sun", "corner")}))])
    assert replace(cycle, rolled=on_a_corner).values()["sun_flank_pressure"] == pytest.approx(1080)  # Hertz's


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
    lean = carrier.shift * 8000 / (box.carrier.gap + sum(cheek.thickness for cheek in box.carrier.cheeks.values()) / 2)
    ratings = formulas.ratings()
    for (mesh, pair), toward in zip(meshes.items(), (1, -1), strict=True):
        mismatch = (20 * lean - box.sense * 0.006) * COSINE + toward * 0.01 * SINE
        face = of_pair(pair, box.material, FORCE, mismatch=mismatch).factor
        pressure = iso6336.flank_pressure(pair, box.material, 4000 * (1 + overload) * face)
        root = iso6336.root_stresses(pair, 4000)[pair.names.index(mesh)]
        power = 1 / (1 + 5.625 / 20 + (5.625 / 20) ** 2)  # N_F of ISO 6336-1
        assert ratings[f"{mesh}_hertz_pressure"].value == pytest.approx(
            pressure * max(iso6336.single_pair_factors(pair))
        )
        assert ratings[f"{mesh}_root_stress"].value == pytest.approx(root * (1 + overload) * face**power)
    rating, fe = ratings["sun_root_stress"], {"sun_face_load_factor": 1.7, "load_factor": 1.3, "sun_root_stress": 500}
    steps = tables.rating_steps(
        rating, "sun_root_stress", {name: SimpleNamespace(value=value) for name, value in fe.items()}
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
    for _, _, _, _, iso, *factors, found in run.rows["iso-ladder"]:
        assert iso * math.prod(factors) == pytest.approx(found)

    assert [row[1] - row[2] for row in run.rows["tabled-factors"]] == pytest.approx([fe["load_factor"]] * 5)
    stiffness, turn = fe["torsional_stiffness"], 1e3 * fe["transmission_error_range"] / BASE
    for held, (driver, driven) in {"ring": (26, 84), "sun": (58, 84), "carrier": (26, 58)}.items():
        found = [row[1] for row in tables.drive(run.study.box, held, run.result.quantities).rows[:6]]
        ratio = driven / driver * (-1 if held == "carrier" else 1)
        reduced = [stiffness * (teeth / 26) ** 2 for teeth in (driver, driven)]
        assert found == pytest.approx([ratio, 20 * driver, 20 * driven, *reduced, turn * 26 / driven])


@pytest.mark.slow
def test_sainsots_mesh_stiffness_is_that_of_the_two_pairs_clamped_on_their_seats():
    """That is how his bodies are held. A stage's planet, which is free on its pin, is softer."""
    box, compliance = load(gearbox()).box, 0
    for pair in box.train.meshes.values():
        case = {name: TRAIN[name] for name in ("material", "gears", "load")} | {"kind": "spur-pair"}
        for name, gear in zip(("pinion", "wheel"), pair.gears, strict=True):
            seat = "outer_diameter" if gear.internal else "bore_diameter"
            case[name] = {"teeth": gear.teeth, "tip_diameter": 2 * gear.tip_radius, seat: gear.body_diameter}
        compliance += 1 / drafted(case, brief=True).fe["seat_stiffness"] / 2
    assert GearboxFormulas(box, flat=True).sainsot_stiffness() == pytest.approx(1 / compliance, rel=0.1)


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
    polar = sum(
        np.pi * cheek.thickness * (rim**4 - cheek.bore_diameter**4 / 16) / 2 for cheek in carrier.cheeks.values()
    )
    polar += sum(4 * carrier.gap * post.area * post.radius**2 for post in posts)
    assert stage.carrier.inertia == pytest.approx(DENSITY * polar)
    on_pin = 1e-5 + pin_formulas.bending(box.pin, material) + pin_formulas.timoshenko_shear(box.pin, material)
    wind_up = 4 * 52.5**2 / carrier_energy.compliance(carrier, material).travel
    assert (stage.planet.bearing_stiffness, stage.carrier.torsional_stiffness) == pytest.approx((1 / on_pin, wind_up))
    assert stage.ring_mesh_stiffness == pytest.approx(20e3 * iso6336.mesh_stiffness(box.train.ring_mesh, material))


def test_modes_of_a_gearbox_have_unit_kinetic_energy_and_its_ring_stands_on_a_spline():
    tables = {
        "ring_support": {"face_width": 32, "spline_span": [22, 32]},
        "pins": {"bearing_stiffness": 1e5},
        "modes": {"count": 6},
    }
    case = gearbox(model={"dimensions": 2}, **tables)
    del case["support"]
    run = drafted(case, brief=True)
    assert [sum(row[5:9]) for row in run.rows["modes"]] == pytest.approx([100] * 6)
    assert [row[:2] for row in run.rows["modes"]] == [(str(n), run.fe[f"frequency_{n}"]) for n in range(1, 7)]
    assert run.fe["energy_share_bearings"] * run.fe["wind_up"] / 100 == pytest.approx(160 * COSINE, rel=0.05)


def test_harmonics_are_listed_under_nyquists_limit_and_with_those_that_the_phasing_lets_through():
    period = Period(load(gearbox()).box)  # its planets mesh in two phases
    listed = [summary.harmonics(period, positions) for positions in (2, 3, 4, 5, None)]
    assert listed == [[], [1], [1], [1, 2], [1, 2, 3, 4, 6]]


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
