"""Stages with edges, fillet contact, aliasing, runouts, fits and soft teeth, each on a draft's mesh.

"Resolved" figures are those of separate programs that mesh the contact itself, at 97 positions in 2D and 24 in 3D.
"""

import math

import numpy as np
import pytest
from support.drafts import drafted
from support.gearbox import GEARS, changed, cycle_of, model_of, on_all_flanks, reading_at, stage

from fem_check.fe.workers import Workers
from fem_check.kinds.gearbox.warnings import edge_warnings
from fem_check.models.gear import tooth_contact
from fem_check.models.gearbox import tolerances
from fem_check.models.gearbox.cycle import Grid
from fem_check.models.gearbox.reading import line_loads, read
from fem_check.workflows.loading import load


def plain(teeth, module, face_width, torque, flat=True, **tables):
    """A steel stage with a pressure angle of 20 degrees. The torque is in N m."""
    common = {
        "material": {"youngs_modulus": 210000, "poissons_ratio": 0.3},
        "gears": {"module": module, "face_width": face_width, "pressure_angle": 20},
        "load": {"tangential_force": None, "torque": 1e3 * torque},
    }
    return changed(stage(*teeth, flat, **common), **tables)


def outline(shift, tip, root, cutter, **more):
    return {"profile_shift": shift, "tip_diameter": tip, "root_diameter": root, "cutter_tip_radius": cutter, **more}


SMALL = plain((21, 18, 3), 2, 20, 150)
SHIFTED = plain(
    (21, 28, 4),
    4,
    40,
    1600,
    material={"youngs_modulus": 206000},
    gears={"centre_distance": 100.5},
    sun=outline(0.35, 94.8, 76.8, 1.52, bore_diameter=38.4),
    planet=outline(0.33, 122.64, 104.64, 1.52, bore_diameter=72),
    ring=outline(0.02, 309, 325.84, 1.2, teeth=79, outer_diameter=357.8, cutter_teeth=39),
    pins={"clearance": 0.015},
    errors={"tangential": [0, 0.012]},
)


def roots(values):
    return [values[f"{gear}_root_stress"] for gear in GEARS]


@pytest.mark.slow
def test_a_short_relief_lets_the_contact_slide_to_its_kink():
    cycle = cycle_of(model_of(changed(SHIFTED, flanks=on_all_flanks(tip_relief=0.03, relief_length=3))))
    values = cycle.values()
    assert values["transmission_error_range"] == pytest.approx(2.32, rel=0.04)
    assert roots(values) == pytest.approx([191.2, 157.0, 162.0], rel=0.02)
    assert values["load_factor"] == pytest.approx(1.169, abs=0.003)
    assert all("kink" in cycle.singular_edges(mesh) for mesh in ("sun", "ring"))
    assert any("kink" in warning and "unbounded" in warning for warning in edge_warnings(cycle))


@pytest.mark.slow
def test_sharp_tips_bear_as_in_the_resolved_stage():
    cycle = cycle_of(model_of(SHIFTED))
    values = cycle.values()
    assert values["transmission_error_range"] == pytest.approx(1.93, rel=0.06)
    assert roots(values) == pytest.approx([170.0, 140.0, 144.0], rel=0.02)
    assert values["load_factor"] == pytest.approx(1.178, abs=0.003)
    assert values["wind_up"] == pytest.approx(75.62, rel=0.005)
    assert cycle.rolled.edges == {("sun", "corner"), ("ring", "corner")}


@pytest.mark.slow
def test_a_tip_in_its_mates_fillet_is_solved_and_warned_of_and_no_default_tip_is_there():
    cycle = cycle_of(model_of(changed(SHIFTED, ring={"tip_diameter": 307.84})))
    values = cycle.values()
    assert values["transmission_error_range"] == pytest.approx(1.34, rel=0.06)
    assert values["ring_root_stress"] == pytest.approx(156.8, rel=0.04)  # on its finer mesh, and still falling
    assert any("ring's mesh" in warning and "fillet" in warning for warning in edge_warnings(cycle))
    pair = load(changed(SHIFTED, ring={"tip_diameter": None})).box.train.ring_mesh
    assert pair.place_of(pair.wheel.tip_roll) > pair.pinion.form_roll


@pytest.mark.slow
def test_a_sharp_tips_pressure_is_called_unbounded_above_hertzs_at_the_paths_very_end():
    run = drafted(SMALL, brief=True)
    assert run.result.quantities["ring_flank_pressure"].convergence == "diverging"
    model = model_of(SMALL)
    around = (reading_at(model, float(event) + step) for event in model.period.events for step in (-0.004, 0.004))
    assert run.fe["ring_flank_pressure"] > max(reading.peaks["ring_hertz_pressure"].max() for reading in around)
    assert not any("fillet" in warning for warning in run.result.warnings)  # its tips are the default ones
    assert any("sharp corner" in warning and "tip_rounding" in warning for warning in run.result.warnings)


@pytest.mark.slow
def test_a_tip_rounding_bounds_the_pressure_the_lower_the_larger_it_is():
    """Just past the path's start, where the planet's tip bears on the sun."""

    def pressure(radius, density, order):
        model = model_of(changed(SMALL, flanks=on_all_flanks(tip_rounding=radius)), density, order)
        readings = [reading_at(model, float(event)) for event in model.period.events]
        bounded = not any(reading.edges for reading in readings)
        return max(reading.peaks["sun_flank_pressure"].max() for reading in readings), bounded

    (coarse, _), (fine, bounded), (rounder, _) = pressure(0.1, 1, 3), pressure(0.1, 2.25, 5), pressure(0.3, 1, 3)
    assert bounded
    assert fine == pytest.approx(coarse, rel=0.03)
    assert rounder < 0.85 * coarse


@pytest.mark.slow
def test_positions_that_are_all_one_state_are_replaced_and_the_real_harmonic_is_listed():
    run = drafted(plain((33, 37, 4), 1.5, 12.2, 66.7, model={"positions": 4}), brief=True)
    assert run.fe["transmission_error_range"] == pytest.approx(0.135, rel=0.05)  # resolved, as are the next two
    assert run.fe["transmission_error_harmonic_4"] == pytest.approx(0.0309, rel=0.05)
    assert run.fe["load_factor"] == pytest.approx(1.055, abs=0.002)
    assert [run.fe[f"transmission_error_harmonic_{order}"] for order in (1, 2, 3)] == [0, 0, 0]
    assert any("model.positions = 4 aliases" in warning for warning in run.result.warnings)


@pytest.mark.slow
def test_a_runout_does_the_same_on_any_planet():
    case = plain((36, 18, 3), 2, 20, 400, support={"sun": "fixed"})
    models = (model_of(changed(case, errors={"planet_runout": runouts})) for runouts in ([0.02], [0, 0.02]))
    first, second = (cycle_of(model, Grid(model.period.grid(8), 1)) for model in models)
    assert first.values()["load_factor"] == pytest.approx(1.61, abs=0.02)
    assert second.values()["load_factor"] == pytest.approx(first.values()["load_factor"], rel=1e-4)
    for name, value in first.values().items():
        bar = first.errors()[name] + second.errors()[name]
        assert second.values()[name] == pytest.approx(value, abs=bar + 1e-4 * abs(value)), name


@pytest.mark.slow
def test_a_sampled_runout_turns_as_a_given_one_does():
    """95% of runouts that are uniform up to 10 µm lie under 9.5 µm."""
    case = changed(SMALL, support={"sun": "fixed"}, tolerances={"sun_runout": 0.01, "distribution": "uniform"})
    case = changed(case, tolerances={"samples": 200})
    with Workers(model_of(case)) as workers:
        sampled = tolerances.sample(workers, load(case).case.tolerances.drawn(3), Grid.even(2).phases)
    given = cycle_of(model_of(changed(case, errors={"sun_runout": 0.0095})), Grid.even(2)).values()["load_factor"]
    value, error = tolerances.percentile_95(sampled.factors)
    assert value == pytest.approx(given, abs=error)
    assert error < 0.02
    assert given == pytest.approx(1.351, abs=0.02)


def test_a_fits_preload_is_no_part_of_the_meshes_energy_or_the_wind_up():
    """A ring that sticks in a steel housing is nearly a clamped one with that much more rim."""
    fit = {"outer_diameter": 170, "interference": 0.05}
    fitted, clamped = (
        cycle_of(model_of(changed(SMALL, **tables)), Grid.even(4)).values()
        for tables in ({"ring_support": {"fit": fit}}, {"ring": {"outer_diameter": 170}})
    )
    assert fitted["mesh_stiffness"] == pytest.approx(17, rel=0.05)
    pitch_error = (
        1e3 * 2 * math.pi * math.cos(math.radians(20)) * 0.05 / 114
    )  # µm, if the ring took all the interference
    assert fitted["wind_up"] == pytest.approx(clamped["wind_up"], abs=pitch_error)
    held = fitted["energy_share_ring"] + fitted["energy_share_ring_support"]
    assert held == pytest.approx(clamped["energy_share_ring"], abs=3)


@pytest.mark.slow
def test_a_run_counts_every_pair_that_soft_teeth_bring_into_touch(monkeypatch):
    """It begins here with far too little reach."""
    case = plain((36, 27, 3), 1, 10, 9, material={"youngs_modulus": 1400, "poissons_ratio": 0.4})
    monkeypatch.setattr(tooth_contact, "REACH", 0.2)
    run, model, found = drafted(case, brief=True), model_of(case), []
    for reach in (0.2, 10):
        for mesh in model.meshes.values():
            mesh.reach_to(reach)
        found.append(cycle_of(model, Grid.even(24)).values()["transmission_error_harmonic_1"])
    assert run.fe["transmission_error_harmonic_1"] == pytest.approx(found[1], rel=0.02)
    assert found[0] != pytest.approx(found[1], rel=0.1)


def test_a_pin_error_loads_late_in_reverse_as_its_opposite_does_forward():
    def factor(direction, error):
        case = changed(SMALL, load={"direction": direction}, support={"sun": "fixed"}, errors={"tangential": [error]})
        return cycle_of(model_of(case), Grid.even(4)).values()["load_factor"]

    forward, reverse = factor("forward", 0.005), factor("reverse", 0.005)
    assert reverse == pytest.approx(factor("forward", -0.005), rel=1e-5)
    assert (forward, reverse) == pytest.approx((1.466, 1.232), abs=0.02)
    assert forward - 1 == pytest.approx(2 * (reverse - 1), rel=0.05)  # what one planet sheds, two take


@pytest.mark.slow
def test_one_row_of_rollers_carries_a_helical_planets_tipping():
    bearing = {"bearing_stiffness": 3e5, "bearing_rows": 1}
    model = model_of(plain((21, 18, 3), 2, 20, 150, False, gears={"helix_angle": 10}, pins=bearing), 0.6)
    solved = model.solved(0.0)
    planet, forces, box = model.bodies["planet"], solved.state.forces, model.box
    of_bearing = forces["bearing 1"] @ planet.work(solved.assembly.joints["bearing 1"].actions["planet 1"])
    outward = complex(*of_bearing[3:5]) - 10j * complex(*of_bearing[:2])  # the moment about mid-face
    outward *= np.exp(1j * solved.position.turns.planets[0])
    couple = 2 * box.train.planet.reference_radius * box.force * math.tan(box.train.planet.base_helix_angle)
    sun, ring = line_loads(model, solved.position, forces)[0] @ (
        np.diff(model.spans)[:, 0] * (model.spans.mean(axis=1) - 10)
    )
    angle = box.train.sun_mesh.working_angle
    assert abs(outward) > 0.2 * couple
    assert abs(outward.imag) + abs(sun - ring) * math.sin(angle) == pytest.approx(couple, rel=0.05)
    assert planet.resultant(solved.state.sizes["planet 1"])[3:5] == pytest.approx(0, abs=1e-4 * couple)


@pytest.mark.slow
def test_helical_teeth_without_relief_bear_on_their_corners_in_any_position():
    model = model_of(plain((34, 20, 4), 1.5, 20, 250, False, gears={"helix_angle": 20}), 0.6)
    for advance in (0.0, 0.1):
        assert read(model, model.solved(advance)).edges == {("sun", "corner"), ("ring", "corner")}


@pytest.mark.slow
def test_a_solid_stage_meets_the_resolved_one_and_seeks_its_root_stress_between_the_layers():
    case = plain(
        (23, 25, 4),
        3,
        30,
        600,
        False,
        sun=outline(0, 75, 61.5, 1.14, bore_diameter=30.75),
        planet=outline(0, 81, 67.5, 1.14, bore_diameter=33.75),
        ring=outline(0, 213.667, 226.5, 0.9, outer_diameter=250.5, cutter_teeth=36),
        pins={"diameter": 27, "fitted": True},
        carrier={"outer_diameter": 210.7, "gap": 33, "fillet_radius": 0},
        front={"thickness": 19.44, "bore_diameter": 70.2},
        back={"thickness": 14.58, "bore_diameter": 70.2},
        bridges={"shape": "sector", "inner_diameter": 115.2, "angle": 18.63},
    )
    model = model_of(case)
    values, sun = cycle_of(model, Grid.even(24)).values(), model.gears["sun"]
    response = model.bodies["sun"].response(model.solved(0.0).state.sizes["sun"])
    stresses = model.fillets["sun"].read(model.bodies["sun"], response)
    assert stresses.shape[-1] == len(sun.heights)
    hill = 100 - (sun.heights - 0.37 * 30) ** 2 + 0 * stresses  # its top lies on no layer
    assert hill.max() < 99
    assert model.fillets["sun"].peak(hill) == pytest.approx(100, abs=0.1)
    assert values["sun_root_stress"] == pytest.approx(140, rel=0.06)  # a draft's quadratic cells fall short
    assert values["load_factor"] == pytest.approx(1.047, abs=0.005)
    assert values["torsional_stiffness"] == pytest.approx(540, rel=0.03)
    faces = np.array([values[f"{mesh}_face_load_factor"] for mesh in ("sun", "ring")])
    assert faces == pytest.approx([1.076, 1.238], abs=0.03)
