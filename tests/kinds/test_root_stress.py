"""The `root-stress` kind against statics and ISO 6336."""

import math

import numpy as np
import pytest
from support.drafts import MATERIAL, PAIR, drafted, main_step, told
from support.parts import STEEL

from analytic.parts.gears.cut_gear import CutGear
from fem_check import verify
from fem_check.fe.core.loads import edge_force
from fem_check.models.gear.loaded import FlankLoad, _on_line, flank_forces, root_stresses, solve_free, solve_held
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load
from fem_check.workflows.verify import run as run_study


def test_without_the_push_toward_the_root_fe_has_isos_stress():
    study = load("nrel-root-stress")
    for flank in study.flanks.values():
        gear = flank.part
        model = MeshedGear.plane(gear, study.material, "plane-stress", 1)
        line_load = study.force / gear.face_width / math.cos(math.radians(20))
        whole = line_load * flank_forces(model, [FlankLoad(0, gear.tip_roll - gear.side * flank.drop)])
        bending, push = whole.copy(), whole[0, :, 0].sum()
        bending[0] -= edge_force(model.body.mesh, np.array([gear.tip_radius, 0]), np.array([push, 0]))
        iso = list(flank.sections().values())[-1].stress(study.force, gear.face_width)  # on the true fillet
        miss, left = (iso - model.root_tension(field) for field, _ in solve_held(model, [whole, bending]))
        assert abs(left) < miss * (0.5 if gear.internal else 0.1)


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
    model, roll = MeshedGear.plane(gear, material, "plane-stress", 0.4), gear.tip_roll - 2
    sun = root_stresses(model, [roll], 50, 3, on_pin=True)
    tensions = [model.root_tension(sun.free_field, tooth) for tooth in (0, 6, 12)]
    assert tensions == pytest.approx([sun.free_largest] * 3)
    assert sun.free_largest == pytest.approx(sun.held[0], rel=0.3)
    planet = root_stresses(model, [roll, roll], 50, 1, on_pin=True)
    assert planet.held == pytest.approx(sun.held * 2, rel=0.03)
    assert model.root_tension(planet.free_field, 9, True) == pytest.approx(
        model.root_tension(planet.free_field), rel=0.03
    )


def test_root_stresses_cause_is_split_between_the_held_gear_and_the_ring():
    gears = {"gears": {"module": 2, "face_width": 20}, "load": {"tangential_force": 3000}}
    gears |= {"sun": {"teeth": 24, "bore_diameter": 36}, "planet": {"teeth": 20, "count": 2}}
    run = drafted({"kind": "root-stress", "material": MATERIAL, **gears}, brief=True, tolerance=1e-6)
    for held, free in (("sun_held", "sun_free"), ("planet_sun_held", "planet_free")):
        step = main_step(run.fe[held] - run.formula[f"iso:{held}"], run.fe[free] - run.fe[held])
        assert told(run.note[f"iso:{free}"]) == pytest.approx(step, rel=0.01)
    assert run.miss["iso:planet_sun_held"] == pytest.approx(0, abs=0.2)


def test_free_gear_is_in_balance_and_a_thick_one_acts_as_if_held():
    gear = CutGear(24, 2, 1, 12)
    model = MeshedGear.plane(gear, STEEL, "plane-stress", 1)
    forces = flank_forces(model, [FlankLoad(0, gear.tip_roll - 2)])
    ((free, residual),), ((clamped, _),) = solve_free(model, [forces], on_pin=True), solve_held(model, [forces])
    assert residual < 1e-8
    assert model.root_tension(free) == pytest.approx(model.root_tension(clamped), rel=0.02)


def test_iso_root_stress_is_near_fe_for_a_standard_gear_and_helical_runs(built_in):
    plain = {"profile_shift": 0, "tip_diameter": None, "teeth": 30}
    changes = {"sun": plain, "planet": plain | {"count": 1}, "ring": None, "published": None}
    spur, helical = (
        verify(
            built_in("nrel-root-stress", gears={"centre_distance": None, "helix_angle": b}, **changes), quality="draft"
        )
        for b in (0, 15)
    )
    for result in (spur, helical):
        assert 0 < next(check.discrepancy for check in result.checks if check.quantity == "sun_held") < 0.15
    assert "virtual spur" in helical.warnings[-1]


@pytest.mark.parametrize("gear", [CutGear(22, 2, 1, 30), CutGear(70, 2, 1, 160, True)])
@pytest.mark.parametrize("back", [False, True])
def test_a_force_between_two_teeth_is_that_on_one_tooth_turned(gear, back):
    model, roll = MeshedGear.plane(gear, STEEL, "plane-stress", 0.4), gear.tip_roll - gear.side * 3.5
    turns, points = np.exp(1j * gear.pitch_angle * np.arange(gear.teeth)), model.sector.mesh.points @ [1, 1j]

    def resultant(forces):
        return turns @ (forces @ [1, 1j]).sum(axis=1), ((forces @ [1, 1j]) @ points.conj()).imag.sum()

    force, moment = resultant(flank_forces(model, [FlankLoad(0, roll, back)]))
    for place in (3, 3.3, -2.2, 7.95):
        turned = force * np.exp(1j * place * gear.pitch_angle)
        assert resultant(_on_line(model, place, roll, back)) == pytest.approx((turned, moment))


def test_a_free_rings_stress_on_true_lines_hardly_knows_whether_the_planets_divide_its_teeth():
    """Rounding the planets to teeth makes a thin ring oval. With 68 and 72 teeth there is nothing to round."""
    found = []
    for teeth in (68, 69, 72):
        gear = CutGear(teeth, 2, 1, 2 * teeth + 20, True)
        found.append(root_stresses(MeshedGear.plane(gear, STEEL, "plane-stress", 0.6), [gear.tip_roll + 3.5], 100, 4))
    below, between, above = found
    assert below.on_lines == pytest.approx((below.free_least, below.free_largest))
    assert between.on_lines == pytest.approx(
        0.75 * np.array(below.on_lines) + 0.25 * np.array(above.on_lines), rel=0.01
    )
    assert between.free_largest != pytest.approx(between.on_lines[1], rel=0.03)


@pytest.mark.slow
def test_the_bar_of_a_free_gear_reaches_the_true_lines():
    result, _ = run_study(load("nrel-root-stress"), Refinement(brief=True), None)
    for gear, _, tension, _, compression in next(table for table in result.tables if table.id == "lines").rows:
        for name, stress in (("free", tension), ("free_least", compression)):
            quantity = result.quantities[f"{gear.lower()}_{name}"]
            assert abs(quantity.value - stress) < quantity.uncertainty
    assert result.as_expected
