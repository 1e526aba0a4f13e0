"""The `stage` kind: load sharing and the compliance budget."""

import numpy as np
import pytest
from support.parts import STEEL

from analytic import InputError
from analytic.carriers.load_sharing import share
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.stages.train import pin_gaps
from analytic.rings import gear_rim
from fem_check import verify
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.gear.bodies import body_coefficients, planet_meshes, planet_teeth
from fem_check.models.gear.loaded import balanced, solve_free
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.workflows.loading import load


def random_springs(random, count):
    """A positive definite ring of couplings."""
    return np.fft.irfft(random.uniform(0.5, 3, count // 2 + 1), count) * 1e-5


def test_three_planets_round_a_floating_member_share_equally():
    random = np.random.default_rng(2)
    for _ in range(20):
        forces = share(random_springs(random, 3), random.normal(0, 0.5, 3), 900, solve_contact, floating=True).forces
        assert forces == pytest.approx([900] * 3)


def test_loads_balance_the_torque_and_never_pull():
    random, unloaded = np.random.default_rng(3), 0
    for count in random.integers(4, 9, 60):
        springs, gaps, floating = random_springs(random, count), random.normal(0, 0.02, count), random.random() < 0.5
        forces, approach = share(springs, gaps, 1000, solve_contact, floating=floating)
        unloaded += forces.min() == 0
        assert forces.sum() == pytest.approx(1000 * count)
        assert forces.min() >= -1e-9
        if floating:
            assert abs(forces @ np.exp(2j * np.pi * np.arange(count) / count)) < 1e-6
        else:
            openings = gaps + [np.roll(springs, j) @ forces for j in range(count)] - approach
            assert openings.min() > -1e-9 and np.abs(openings * forces).max() < 1e-6
    assert unloaded > 15


@pytest.mark.parametrize(
    ("count", "floating", "expected"),
    [(4, False, [4, 0, 0, 0]), (4, True, [2, 0, 2, 0]), (5, True, [5**0.5, 0, 1.381966, 1.381966, 0])],
)
def test_stiff_stage_rests_on_as_few_planets_as_statics_allows(count, floating, expected):
    first = np.eye(count)[0]
    assert share(1e-9 * first, -0.05 * first, 1, solve_contact, floating=floating).forces == pytest.approx(
        expected, abs=1e-5
    )


@pytest.mark.parametrize("count", [4, 5, 7])
def test_one_early_planet_on_equal_springs(count):
    first = np.eye(count)[0]
    for floating, determinate in ((False, 1), (True, 3)):
        forces = share(2e-5 * first, -0.004 * first, 1000, solve_contact, floating=floating).forces
        assert forces[0] == pytest.approx(1000 + 200 * (count - determinate) / count)


def test_pin_errors_open_the_lines_of_action_as_the_centre_distance_does(built_in):
    stage, moved = (
        load(built_in("nrel-stage", gears={"centre_distance": distance}, ring={"backlash": 1})).stage
        for distance in (863, 863.02)
    )
    opened = sum(moved.train.meshes[name].backlash - pair.backlash for name, pair in stage.train.meshes.items()) / 2
    assert pin_gaps(stage.train, np.zeros(1), np.array([0.02])) == pytest.approx(opened, rel=1e-3)


@pytest.mark.parametrize("internal", [False, True])
def test_ring_formulas_meet_fe_on_a_slender_rim(internal):
    """The rim is 12 modules thick and 40 times that in radius, so its teeth hardly matter."""
    gear = CutGear(961, 1, 1, 961 + (26.5 if internal else -26.5), internal)
    roll, model = float(gear.roll_length(480.5)), MeshedGear.plane(gear, STEEL, "plane-stress", 0.7)
    found = body_coefficients(model, roll, 4, held=False)[0]
    assert gear_rim.free_coefficients(gear, STEEL, roll, 4, thick=True) == pytest.approx(found, rel=0.015)
    if not internal:
        meshes = planet_meshes(model, [roll, roll])
        solved = zip(meshes, solve_free(model, meshes, on_pin=True), strict=True)
        works = [np.vdot(balanced(model, forces, on_pin=True), field.displacement) for forces, (field, _) in solved]
        found = np.mean(works) - planet_teeth(model, [roll, roll])[0]
        assert gear_rim.planet_compliance(gear, STEEL, [roll, roll], thick=True) == pytest.approx(found, rel=0.015)


def test_budget_adds_up_and_matches_the_parts_own_kinds(built_in):
    case = built_in("five-planets")
    result = verify(case, quality="draft")
    fe, stage = {name: quantity.value for name, quantity in result.quantities.items()}, load(case).stage
    budget = next(table for table in result.tables if table.id == "budget").rows
    assert sum(row[1] for row in budget[:-1]) == pytest.approx(fe["total"])
    assert 1 < fe["load_factor"] < fe["centred_load_factor"]
    tables = {name: case[name] for name in ("material", "carrier", "front", "back", "bridges")}
    planets = {"count": 5, "centre_distance": 97.5, "tip_diameter": 69, "face_width": 36}
    torque = {"torque": 2500e3 * stage.train.ratio}
    carrier = tables | {"kind": "carrier", "planets": planets, "pins": {"diameter": 28}, "load": torque}
    alone = verify(carrier, quality="draft")
    sun_turn = alone.quantities["wind_up"].value * stage.train.ratio
    assert fe["carrier"] == pytest.approx(sun_turn * stage.train.sun.base_radius, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"ring": {"teeth": 91, "tip_diameter": 268, "outer_diameter": 300}}, "ring.profile_shift", "not coaxial"),
        ({"planet": {"count": 4}}, "planet.count", "cannot be assembled"),
        ({"planet": {"count": 10}}, "planet.count", "clash"),
        ({"pins": {"diameter": 35}}, "pins.diameter", "bore"),
        ({"carrier": {"gap": 30}}, "gears.face_width", "wider"),
        ({"errors": {"radial": [0] * 6}}, "errors.radial", "6 values"),
        ({"bridges": {"angle": 40}}, "bridges", "through a planet"),
    ],
)
def test_impossible_stage_names_its_field(built_in, changes, field, words):
    with pytest.raises(InputError, match=words) as caught:
        load(built_in("five-planets", **changes))
    assert caught.value.field == field
