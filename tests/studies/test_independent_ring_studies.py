"""The figures of the ring, rim, shell, pin and carrier kinds in absolute terms, from textbook solutions and statics."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from figures import DENSITY, MATERIAL, NU, E, G, drafted, main_step, told

from analytic.carriers import carrier_book
from analytic.carriers import pin as pins
from analytic.carriers.carrier_energy import Energies
from analytic.parts.rings.loads import RingLoad
from analytic.rings.stiffening import equivalent_ring
from analytic.rings.thin_ring import ThinRing
from analytic.strength import SNLine
from fem_check.kinds.planet_rim.formulas import at_mesh, predictions
from fem_check.kinds.ring_gear import comparison, levels, paper
from fem_check.kinds.rolling.case import DutySection
from fem_check.kinds.rolling.duty import Duty
from fem_check.kinds.rolling.solved import _one_third_rule
from fem_check.models.pin.planet_rim import SectionMotion
from fem_check.results.gauges import Gauge
from fem_check.workflows.loading import load

TUBE = {"kind": "shell", "material": MATERIAL, "shell": {"mean_diameter": 200, "thickness": 2, "length": 300}}
RIGIDITY = E * 8 / (12 * (1 - NU**2))
BETA = (3 * (1 - NU**2) / (100 * 2) ** 2) ** 0.25


def shell_formulas(**tables):
    return [formula.answer for formula in load(TUBE | tables).formulas]


def test_long_shell_has_timoshenkos_edge_motions_and_a_tubes_twist_and_stretch():
    (force,), (moment,) = (shell_formulas(edge={"far_end": "clamped", key: 30}) for key in ("radial", "moment"))
    found = [abs(own.values[name]) for own in (force, moment) for name in ("edge_deflection", "edge_slope")]
    assert found == pytest.approx(30e3 / (2 * RIGIDITY) * np.array([BETA**-3, BETA**-2, BETA**-2, 2 / BETA]))
    assert force.curves[0][0] == pytest.approx(found[0])
    run = drafted(TUBE | {"edge": {"far_end": "guided", "axial": 50, "torque": 2e6}})
    expected = {"stretch": 1e3 * 50 * 300 / (E * 2), "wind_up": 1e3 * 2e6 * 300 / (G * 2 * math.pi * 100**2 * 2)}
    assert run.fe == pytest.approx(expected, rel=0.01)
    assert {name: run.formula[f"short-shell:{name}"] for name in expected} == pytest.approx(expected)
    assert run.study.loading.abscissa[1][[0, -1]] == pytest.approx([0, 300])


def test_long_band_swells_a_shell_as_a_membrane_and_a_narrow_shell_is_a_ring():
    (band,) = shell_formulas(band={"width": 120, "pressure": 3})
    membrane = 1e3 * 3 * 100**2 / (E * 2)
    assert [band.values["edge_deflection"], band.curves[0][0], -band.curves[0][-1]] == pytest.approx(
        [membrane] * 3, rel=1e-3
    )
    narrow, bending = {"shell": TUBE["shell"] | {"length": 10}}, E * 10 * 8 / 12
    ring, plate = shell_formulas(periodic={"waves": 3, "width": 10, "radial": 0.2}, **narrow)
    amplitude = 1e3 * 0.2 * 100**4 / (64 * bending)
    assert [*ring.values.values(), *plate.values.values()] == pytest.approx(
        [amplitude] * 3 + [amplitude * (1 - NU**2)] * 3
    )
    (pinch,) = shell_formulas(pinch={"force": 5, "width": 10}, **narrow)
    unit = 1e3 * 5 * 100**3 * (1 - NU**2) / (2 * bending)
    expected = [(2 / np.pi - np.pi / 4) * unit] * 3 + [(2 / np.pi - 0.5) * unit]
    assert list(pinch.values.values()) == pytest.approx(expected, rel=1e-3)


def test_misaligned_splines_carry_the_torque_and_ovalise_a_ring_as_their_forces_do():
    splines = {"torque": 3e6, "misalignment": 0.1, "count": 40, "width": 10, "diameter": 188, "stiffness": 1e5}
    study = load(TUBE | {"shell": TUBE["shell"] | {"length": 10}, "misaligned": splines | {"pressure_angle": 30}})
    (loads,), angles = study.formulas[0].answer.curves, np.pi * np.arange(40) / 20
    assert loads.sum() * 94 * math.cos(math.pi / 6) == pytest.approx(3e6)
    assert study.formulas[0].answer.values["load_factor"] == pytest.approx(loads.max() / loads.mean())
    uneven = zip(angles, loads - loads.mean(), strict=True)
    forces = [RingLoad.off_centre(angle, (own / 2, own * math.cos(math.pi / 6), 0), -6) for angle, own in uneven]
    radial = ThinRing(study.shell, study.material, forces).displacement(np.pi * np.arange(360) / 180)[0]
    oval = 1e3 * abs(np.fft.fft(radial)[2]) / 180 * (1 - NU**2)
    assert study.formulas[0].answer.values["edge_ovalisation"] == pytest.approx(oval, rel=1e-3)


@pytest.mark.parametrize(("gear", "pitch", "spline"), [("ring", 400, 456), ("sun", 460, 404)])
def test_rims_planets_push_along_one_line_and_its_figures_are_the_rings_motions(built_in, gear, pitch, spline):
    study = load(built_in("rim", teeth={"gear": gear, "pitch_diameter": pitch}, spline={"diameter": spline}))
    angle, outward = math.radians(21), 1 if gear == "ring" else -1
    push = complex(outward * math.tan(angle), 1) * 22000
    for roll, (first, second, *_) in zip((-0.5, 0, 0.5), study.applied, strict=True):
        turn = np.exp(1j * first.angle)
        along = outward * roll * 4 * math.pi * math.cos(angle) * push / abs(push)
        assert (first.radius * turn, complex(*first.force[:2]) * turn) == pytest.approx((pitch / 2 + along, push))
        assert (first.force[2], second.angle - first.angle) == pytest.approx((22000 * math.tan(np.pi / 12), np.pi / 2))
    held, first = study.splines[1], study.applied[1][0]
    sizes = np.array([own.force[1] for own in held])
    assert (sizes.sum(), np.fft.fft(sizes)[4].real / sizes.sum()) == pytest.approx(
        (-80000 * pitch / spline, 0.05), rel=0.02
    )
    assert held[5].force[0] / held[5].force[1] == pytest.approx(outward * math.tan(math.pi / 6))
    ring = ThinRing(study.rim, study.material, [own.on(study.rim) for own in study.applied[1] + held])
    move, turn, found = ring.displacement(0.0), ring.rotation(0.0), study.formulas["thin-ring"].reading

    def closing(z):
        return (move + np.cross(turn, [pitch / 2 - 215, 0, z]))[:2] @ [push.real, push.imag] / abs(push)

    expected = [1e3 * closing(0) * 50 / abs(push), 1e3 * (closing(25) - closing(-25)), 1e3 * turn[1]]
    assert [found.values[name] for name in ("rim_compliance_pitch", "lead_error", "twist")] == pytest.approx(expected)
    assert found.back_stress[30] == pytest.approx(ring.hoop_stress(math.radians(15), outward * 10))


def test_planets_give_is_the_motion_of_its_pitch_point_and_every_model_has_it_under_a_light_load(built_in):
    rim = load(built_in("planet-rim", planet={"tangential_force": 50})).rim
    at_pitch = 0.02 + 0.003j + 1j * 0.001 * 8.5j
    along = (at_pitch * np.exp(1j * math.radians(20))).real
    assert at_mesh(rim, SectionMotion(0.003, 0.02, 0.001)) == pytest.approx(
        {"mesh_travel": 1e3 * along, "narrowing": -6}
    )
    found = predictions(rim)
    for model in ("wrapped", "thin-ring-contact"):
        assert found[model].values == pytest.approx(found[model].values | found["concentrated"].values, rel=0.02)


def test_slender_pins_figures_are_a_beams_and_its_causes_are_the_terms_that_the_book_lacks():
    pin = {"outer_diameter": 20, "inner_diameter": 12, "planet_width": 40, "support_width": 16, "clearance": 30}
    run = drafted({"kind": "planet-pin", "material": MATERIAL, "pin": pin, "load": {"force": 900}}, tolerance=1e-6)
    formula, part, material = run.formula, run.study.pin, run.study.material
    z = 66 * (np.arange(6600) + 0.5) / 6600
    shear = 450 * np.interp(z, [0, 20, 50, 66], [0, 1, 1, 0])
    moment = np.cumsum(shear[::-1]) * 0.01
    assert formula["book:bending"] == pytest.approx(1e3 * 132 * (moment**2).mean() / (900 * E * part.inertia), rel=1e-3)
    for name in ("book:bending", "completed:shear", "completed:deflection_mid"):
        assert run.miss[name] == pytest.approx(0, abs=0.15), name
    for name in ("shear", "deflection_mid"):
        assert told(run.note[f"book:{name}"]) == pytest.approx(
            formula[f"completed:{name}"] - formula[f"book:{name}"], rel=0.01
        )
    at_wrap = 9e5 * pins.contact(part, material, pins.contact_factor(25, NU))
    step = main_step(at_wrap - formula["book:contact"], formula["completed:contact"] - at_wrap)
    assert told(run.note["book:contact"]) == pytest.approx(step, rel=0.01)
    assert formula["book:ovalisation_end"] / formula["book:ovalisation_mid"] == pytest.approx(40 / 32)


def test_pinched_gear_has_the_textbook_ring_and_its_rules_are_set_against_fe():
    ring = {"teeth": 80, "module": 2, "outer_diameter": 181, "face_width": 10}
    run = drafted({"kind": "pinched-ring", "material": MATERIAL, "ring": ring, "load": {"force": 100}})
    textbook = -(np.pi / 8 - 1 / np.pi) * 100 * 86.5**3 / (E * 10 * 8**3 / 12)
    assert run.formula["thin-ring:radial_displacement_0"] == pytest.approx(textbook, rel=0.01)
    factor = run.fe["stiffening_by_displacement"]
    assert factor == pytest.approx(textbook / run.fe["radial_displacement_0"], rel=0.02)
    assert [run.fe[f"stiffening_by_{way}"] for way in ("slope", "neutral_line")] == pytest.approx(
        [factor] * 2, rel=0.05
    )
    for _, allowance, rule, off in run.rows["stiffening-rules"]:
        assert (rule, off) == pytest.approx(((1 + allowance / 4) ** 3, 100 * (rule - factor) / factor))


def test_stiffened_ring_vibrates_with_the_mass_of_its_teeth():
    ring = {"teeth": 80, "module": 2, "outer_diameter": 181, "face_width": 10}
    study = load({"kind": "ring-modes", "material": MATERIAL, "ring": ring})
    beam = equivalent_ring(study.part)
    mass = DENSITY * 10 * (np.pi * (90.5**2 - 82.5**2) + study.part.teeth_area)
    hoppe = math.sqrt(36 / 5 * 2 * np.pi * E * beam.in_plane_inertia / (mass * beam.mean_radius**3)) / (2 * np.pi)
    found = {(row.model, row.quantity): row.value for row in study._references()}
    assert found["stiffened-ring", "in_plane_frequency_2"] == pytest.approx(hoppe)


def test_ring_gears_formulas_read_gauges_as_the_thin_ring_does(raba):
    study, angle = load(raba), math.radians(40)
    ring = study.loading.on_ring(study.loading.gear.rim, study.material)

    def predicted(field, **place):
        return study.predict(Gauge("", field, *study.place({"angle": 40, **place})))["thin-ring"]

    assert predicted("stress_tt") == pytest.approx(ring.hoop_stress(angle, 4.5), rel=1e-3)
    strain = 1e6 * ring.hoop_stress(angle, 4.5, 20 - 48.5) / study.material.youngs_modulus
    assert predicted("strain_tt", z=20) == pytest.approx(strain, rel=1e-3)
    bare, stiffened = (formula.curves for formula in study.formulas[1:])
    angles = bare.outer.angles
    assert bare.peak == pytest.approx(max(ring.hoop_stress(angles, 4.5, z).max() for z in (-48.5, 48.5)))
    assert bare.inner(angle) == pytest.approx(ring.hoop_stress(angle, -4.5), rel=1e-3)
    # Statics fixes the section forces but for an even moment, whose mean is naught about the ring's own middle.
    tension, inward = 6 * 6183 / (2 * np.pi), 117.5 - equivalent_ring(study.loading.gear).mean_radius
    gained = stiffened.inner(np.arange(5)) - bare.inner(np.arange(5))
    assert gained == pytest.approx(6 * tension * inward / (97 * 81), rel=0.1)
    fe = SimpleNamespace(**{name: getattr(bare, name) for name in ("outer", "inner", "radial")})
    gap = (stiffened.outer(angles) - bare.outer.values) / np.abs(bare.outer.values).max()
    errors = comparison.curve_errors(study.formulas, fe)
    found = [errors[f"stiffened-ring:outer:{name}"] for name in ("rms", "largest")]
    assert found == pytest.approx([100 * np.linalg.norm(gap) / math.sqrt(len(gap)), 100 * np.abs(gap).max()])


def test_ring_gears_figures_are_the_papers(raba):
    study = load(raba)
    found = [row[1] for row in paper.figures(study.loading, study.material).rows]
    beta = (3 * (1 - study.material.poissons_ratio**2) / (117.5 * 9) ** 2) ** 0.25
    radius = 104 * math.cos(math.radians(20)) / math.cos(math.radians(25.2833))
    expected = [3 * 13.09 * radius, 13090, 6183, 13.09 * 18.5, 6.183 * 18.5, beta * 97]
    assert [*found[:5], found[-3]] == pytest.approx(expected, rel=1e-3)
    shell = paper.GutyriaRing.of(study.loading).antisymmetric_shell(study.material)
    assert found[-2] == pytest.approx(np.abs(shell.bending_stress(np.linspace(0, 48.5, 99))).max(), rel=1e-3)
    assert paper.is_raba(study.loading)


def test_ring_gears_tables_add_up_and_its_spline_law_is_a_fourier_fit(raba):
    run = drafted(raba | {"model": {"theory": "plane-stress"}, "contact": {}}, brief=True)
    for (_, *figures), name in zip(run.rows["ladder"], run.fe, strict=False):
        unit = 1e3 if name.startswith("radial") else 1
        assert figures[0] == pytest.approx(unit * run.formula[f"gutyria:{name}"])
        assert [sum(figures[:4]), figures[4]] == pytest.approx([unit * run.fe[name]] * 2)
    assert [row[3] for row in run.rows["table-5"][2:]] == pytest.approx([66.0, -45.0], abs=0.2)
    assert (run.fe["face_load_factor"], run.rows["spline-law"][0][1]) == pytest.approx(
        (1, run.fe["spline_load_factor"])
    )
    angles = np.pi * np.arange(64) / 32
    law = 5 + np.cos(angles) + 2 * np.sin(3 * angles)
    loads = law + np.cos(2 * angles)
    rows = levels.book_table(SimpleNamespace(bearing={"spline": (angles, loads)}), 3).rows
    expected = [(loads.max(), loads.min(), 0), (law.max(), law.min(), 0.5**0.5), (5, 5, 3**0.5)]
    assert np.array([row[1:] for row in rows]) == pytest.approx(np.array(expected) / 5)


def test_rolling_visits_both_ends_of_single_contact_and_two_pairs_share_by_thirds(built_in):
    study = load(built_in("rolling", rolling={"positions": 1}, planets={"shares": [1, 1.2, 1]}))
    loading, ratio = study.loading, study.contact_ratio

    def most_teeth_alone(advance):
        loads = loading.rolling_loads(advance, ratio)
        return max(math.hypot(own.radial, own.tangential) for own in loads if own.tangential > 0)

    whole = max(most_teeth_alone(advance) for advance in np.arange(20) / 20)
    for end in study.advances[1:]:
        assert most_teeth_alone(end) == pytest.approx(whole)
        assert min(most_teeth_alone(end + step) for step in (-1e-4, 1e-4)) < 0.99 * whole
    assert _one_third_rule(np.array([-0.1, 0, 0.3, 0.8, 1.3, 1.6]), 1.6) == pytest.approx(
        [0, 1 / 3, 0.5, 1, 0.5, 1 / 3]
    )


def test_carriers_figures_follow_from_its_torque_and_its_levers(built_in):
    run = drafted(built_in("carrier", material=MATERIAL), tolerance=1e-6)
    fe, carrier, material, force = run.fe, run.study.carrier, run.study.material, 6e6 / 240
    post, share = carrier.post_section, 40 / 78
    guided = force * share * (80 / post.radius) ** 2 * 60**3 / (12 * E * post.inertia)
    assert run.formula["guided-beam:cheek_shift"] == pytest.approx(guided)
    assert run.formula["cheek-torsion:wind_up"] == pytest.approx(6e9 * carrier_book.wind_up(carrier, material))
    assert [run.miss["energy:cheek_shift"], run.miss["energy:wind_up"]] == pytest.approx([0, 0], abs=0.1)
    assert fe["torsional_stiffness"] * fe["wind_up"] == pytest.approx(6000)
    assert np.mean([fe[f"tangential_tilt_{pin}"] for pin in (1, 2, 3)]) == pytest.approx(1e3 * fe["cheek_shift"] / 78)
    tilts = np.abs([fe["tangential_tilt_1"], fe["radial_tilt_1"]])
    assert fe["lead_mismatch_1"] == pytest.approx(56 * tilts @ [math.cos(np.pi / 9), math.sin(np.pi / 9)])
    assert sum(value for name, value in fe.items() if name.startswith("energy_share")) == pytest.approx(100)
    hub = 6e6 * 35 / (G * np.pi * (90**4 - 60**4) / 32)
    assert fe["energy_share_hubs"] == pytest.approx(1e5 * hub / fe["wind_up"], rel=0.1)
    first, beams = run.rows["ladder"][:2]
    assert (first[3], first[5]) == pytest.approx((guided, 1e3 * share * guided / 80))
    assert beams[3] == pytest.approx(force * Energies(carrier, material).compliance({"bending"}).shift)
    assert told(run.note["guided-beam:cheek_shift"]) == pytest.approx(
        main_step(*(row[2] for row in run.rows["ladder"][1:-1])), rel=0.01
    )
    misses = [abs(miss) for name, miss in run.miss.items() if name.endswith("cheek_shift")]
    assert misses == sorted(misses)


def test_a_couplings_field_is_that_of_its_splines_loads(built_in):
    run = drafted(built_in("shell-misaligned", misaligned={"count": 12}), brief=True)
    model = run.study._model(1.0)
    answer, field = run.study.loading.fe(model)
    assert 1e3 * abs(model.along(field).radial[0, 0]) == pytest.approx(answer.values["edge_ovalisation"])
    assert run.miss["flexible-shell:edge_ovalisation"] == pytest.approx(0, abs=0.15)


def test_planets_section_motion_is_the_best_rigid_fit(built_in):
    study = load(built_in("planet-rim"))
    turned = SimpleNamespace(
        sample=lambda points: SimpleNamespace(displacement=0.002 * points[:, ::-1] * [-1, 1] + [0.3, 0.1])
    )
    assert study._model(0.3).motion_at_mesh(turned) == pytest.approx((0.1, 0.3 - 0.002 * 61.5, 0.002))


def test_dutys_table_has_miners_damage_of_each_level_over_all_repeats():
    line, schedule = SNLine(200, 1e6, 5, 1e12), SimpleNamespace(periods=3, repeats=True)
    levels = [{"factor": 1, "revolutions": 1000}, {"torque": 5e5, "revolutions": 7000}]
    section = DutySection.model_validate({"level": levels, "repeats": 4, "knee_cycles": 1e6, "slope": 5})
    loads = section.loads(1e6)
    passages = {own: SimpleNamespace(fillets=own * np.array([[300.0], [-300]]), schedule=schedule) for own in loads}
    fatigue = Duty(section, loads, 1e6, line, None).fatigue(passages, np.zeros(1))
    damages = 4 * np.array([3000 * 1.5**5, 21000 * 0.75**5]) / 1e6
    assert fatigue.damage == pytest.approx(damages.sum(), rel=1e-3)
    assert [row[0] for row in fatigue.table.rows] == ["1", "2", "Changes"]
    expected = np.column_stack([[1000, 500], damages, damages / damages.sum()])
    assert np.array([(row[1], *row[5:]) for row in fatigue.table.rows[:2]]) == pytest.approx(expected, rel=1e-3)
