"""Each part of the stage's budget against statics or another kind, and the phases of its meshes against geometry."""

import math
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.parts import STEEL

from analytic.carriers import pin as pin_formulas
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.stages.phasing import mesh_phases
from analytic.rings import gear_rim
from fem_check import verify
from fem_check.case import catalogue
from fem_check.kinds.stage.parts import Pins, PlanetBody, bearing
from fem_check.kinds.stage.phasing import PHASES, PLOTTED, phased_shares
from fem_check.models.gear.mesh_cycle import Curve
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.pin.planet_seat import Seat, seated_planet
from fem_check.models.springs import StageSprings
from fem_check.results.refinement import Refinement
from fem_check.workflows.copied_expectations import own_expectations
from fem_check.workflows.loading import load

RELEASED = Path(__file__).parents[2] / "regression" / "release-0.1" / "cases"


@pytest.mark.parametrize(
    ("pin", "changes"),
    [
        (Pin(34, 0, 36, 12, 2), {"planet_wrap": None}),
        (Pin(34, 0, 36, 12, 2), {"planet_wrap": None, "clearance": 0.03}),
        (Pin(24, 12, 36, 20, 3), {"planet_wrap": 0.6, "support_wrap": 0.6}),
        (None, {"planet_wrap": None}),
    ],
)
def test_planet_and_pin_meet_fe_under_each_kind_of_pressure(pin, changes):
    study = load("five-planets")
    stage, rolls = study.stage, study.parts["pins"].rolls
    seat = replace(study.seat, pin=pin, diameter=pin.outer_diameter if pin else 34, **changes)
    fe = StageSprings(stage.train, stage.material, "plane-strain", stage.face_width, stage.force, 1, Refinement())
    for part in [PlanetBody(seat, rolls), *([Pins(seat, rolls)] if pin else [])]:
        assert part.formula(study.formulas["completed"]) == pytest.approx(part.solve(fe).coefficients, rel=0.07)


def springs(study):
    stage = study.stage
    return StageSprings(stage.train, stage.material, "plane-strain", stage.face_width, stage.force, 1, Refinement())


def both_sides(study, part):
    """By FE and by the better formula, under equal loads, in mm/N."""
    return part.solve(springs(study)).coefficients.sum(), part.formula(study.formulas["completed"]).sum()


def test_teeth_are_as_stiff_as_iso_6336_has_them(built_in):
    """Method B for solid gears, without its allowance for measurements: c' = 1 / q', c = c' (0.75 eps + 0.25)."""
    study = load(built_in("five-planets"))
    single = 1 / (0.04723 + 0.15551 / 21 + 0.25791 / 44)
    mesh = 1e3 * 36 * single * (0.75 * study.stage.train.sun_mesh.contact_ratio + 0.25)
    assert both_sides(study, study.parts["sun_teeth"]) == pytest.approx((1 / mesh,) * 2, rel=0.25)


def test_slender_pin_stores_the_energy_of_a_beam_under_both_meshes(built_in):
    study, pin = load(built_in("five-planets")), Pin(28, 0, 36, 30, 200)
    part = Pins(replace(study.seat, pin=pin, support_wrap=math.pi / 2), study.parts["pins"].rolls)
    on_pin = 2 * math.cos(math.radians(20))  # N, for 1 N in each mesh
    energy = on_pin**2 * (
        pin_formulas.bending(pin, study.stage.material) + pin_formulas.timoshenko_shear(pin, study.stage.material)
    )
    assert both_sides(study, part) == pytest.approx((energy,) * 2, rel=0.01)


def test_bearings_turn_the_sun_as_the_levers_of_the_train_say(built_in):
    study, torque, ratio = load(built_in("five-planets")), 2500e3, 1 + 86 / 44
    shift = torque * ratio / (5 * 97.5) / 800e3
    sun_turn = shift / 97.5 * ratio
    found = study.stage.force * bearing(study.stage, study.case).sum()
    assert found == pytest.approx(sun_turn * 66 * math.cos(math.radians(20)))


def test_spline_turns_the_sun_as_its_own_kind_says(built_in):
    case = built_in("nrel-stage")
    study, alone = load(case), verify(case, as_kind="spline", quality="draft")
    stiffness = alone.quantities["joint_stiffness"]
    assert stiffness.unit == "N*m/mrad"
    per_force = 3 * (19 * 22.5 * math.cos(math.radians(20))) ** 2 / (1e6 * stiffness.value)
    fe, formula = both_sides(study, study.parts["sun_spline"])
    assert fe == pytest.approx(per_force, rel=0.01)
    assert formula == pytest.approx(per_force, rel=0.05)


@pytest.mark.parametrize("degrees", [20, 90])
def test_slender_planet_on_an_arc_meets_the_curved_beam(degrees):
    gear = CutGear(240, 1, 1, 240 - 18.5)
    rolls, seat = [float(gear.roll_length(120))] * 2, Seat(gear.body_diameter, None, 0, math.radians(degrees))
    (found,) = seated_planet(MeshedGear.plane(gear, STEEL, "plane-stress", 0.7), rolls, seat, 1, 1, 1.9, 0.7, [120])
    assert gear_rim.planet_on_arc(gear, STEEL, rolls, degrees, thick=True) == pytest.approx(found.planet, rel=0.03)


def test_solved_pressure_is_the_stiffest_and_clearance_narrows_it(built_in):
    """Without clearance the true pressure has the least complementary energy of all that push."""
    found = []
    for pins in ({}, {"wrap_angle": 90}, {"clearance": 0.2}):
        study = load(built_in("nrel-stage", pins=pins))
        found.append(springs(study).seated(study.seat, study.parts["pins"].rolls)[0])
    neat, cosine, loose = found
    assert neat.planet + neat.pin < cosine.planet + cosine.pin < loose.planet + loose.pin
    assert loose.wrap < neat.wrap / 2


@pytest.mark.parametrize("pins", [{}, {"wrap_angle": 25}])
def test_stored_case_keeps_whether_its_wrap_was_given(built_in, pins):
    study = load(built_in("nrel-stage", pins=pins))
    assert (study.seat.planet_wrap is None) == (not pins)
    assert load(study.case.resolved()).seat == study.seat


def test_clearance_that_cannot_count_is_named(built_in):
    assert any("pins.clearance" in w for w in load(built_in("five-planets", pins={"clearance": 0.01})).warnings)


def crossings(gear, turn, mirrored, foot, along):
    """Where the flanks of a gear, turned by `turn`, cross the line from `foot` in the direction `along`."""
    flank = gear.flank(gear.rolls(400))
    for tooth in range(gear.teeth):
        points = (flank.conj() if mirrored else flank) * np.exp(1j * (turn + tooth * gear.pitch_angle))
        local = (points - foot) / along
        for index in np.flatnonzero(np.diff(np.sign(local.imag))):
            if local[index].real > 0:
                first, second = local[index : index + 2]
                yield first.real + (second - first).real * first.imag / (first - second).imag


@pytest.mark.parametrize("name", ["five-planets", "nrel-stage"])
def test_phases_are_where_the_flanks_cross_the_lines_of_action(name):
    """The sun turns counter-clockwise. It lies toward -x of the first planet, and drives it toward +y."""
    train = load(name).stage.train
    sun, planet, pitch = train.sun, train.planet, train.sun_mesh.base_pitch
    inner, outer = (pair.working_angle for pair in train.meshes.values())
    push, foot = 1j * np.exp(-1j * inner), np.exp(-1j * inner)

    def off(phase, pair, place):
        return abs((phase - (place - pair.path[0]) / pitch + 0.5) % 1 - 0.5)

    angles = 2 * np.pi * np.arange(train.planets) / train.planets
    places = [next(crossings(sun, 0.3 - angle, False, sun.base_radius * foot, push)) for angle in angles]
    phases = mesh_phases(train, np.array([(places[0] - train.sun_mesh.path[0]) / pitch]))
    for index, place in enumerate(places):
        assert off(phases["sun"][0, index], train.sun_mesh, place) < 1e-4
        wanted = train.centre_distance * math.sin(inner) - place
        turn = (next(crossings(planet, 0, False, -planet.base_radius * foot, -push)) - wanted) / -planet.base_radius
        at_ring = next(crossings(planet, turn, True, planet.base_radius * np.exp(1j * outer), -1j * np.exp(1j * outer)))
        assert off(phases["ring"][0, index], train.ring_mesh, at_ring) < 1e-4
    steps = phases["ring"][0] - phases["ring"][0, 0] - train.ring.teeth * angles / (2 * np.pi)
    assert steps == pytest.approx(steps.round())


def test_loads_follow_the_stiffness_of_each_phase_and_stay_equal_in_phase(built_in):
    stage = load(built_in("five-planets", errors=None)).stage
    cycles = {"sun": Curve(PHASES, np.where(PHASES < 0.5, -1e-6, 1e-6)), "ring": Curve(PHASES, np.zeros(24))}
    shares = phased_shares(stage, 4e-6 * np.eye(5)[0], cycles, PLOTTED, floating=False)
    assert shares.max() == pytest.approx(5 / 3 / (2 / 3 + 3 / 5))  # two paths of 3 and three of 5 µm/kN
    gears = {"sun": {"teeth": 45}, "planet": {"teeth": 20}, "ring": {"teeth": 85, "tip_diameter": 250}}
    in_phase = load(built_in("five-planets", errors=None, **gears)).stage
    assert phased_shares(in_phase, 4e-6 * np.eye(5)[0], cycles, PLOTTED, floating=False) == pytest.approx(1)


def test_released_copy_takes_todays_misses_and_load_factors_are_judged_on_their_excess():
    result = verify(RELEASED / "five-planets.toml", quality="draft")
    check = next(check for check in result.checks if check.id == "book:centred_load_factor")
    fe = result.quantities["centred_load_factor"].value
    assert check.discrepancy == pytest.approx((check.reference - fe) / (fe - 1))
    assert check.verdict == "outside"
    assert result.as_expected


@pytest.mark.parametrize(("name", "table"), [("five-planets", "pins"), ("nrel-stage", "pins"), ("planet-pin", "pin")])
def test_released_rows_are_known_and_excuse_no_other_part(name, table):
    data = tomllib.loads((RELEASED / f"{name}.toml").read_text("utf-8"))
    rows, warnings = own_expectations(load(data).case)
    today = {check for row in load(catalogue.built_in(name)).case.expect for check in row.names}
    assert today <= {check for row in rows for check in row.names} and not warnings
    assert not any(row.expected_range for row in rows)
    data[table]["diameter" if table == "pins" else "outer_diameter"] *= 0.98
    rows, warnings = own_expectations(load(data).case)
    assert rows == () and len(warnings) == 1
