"""The experiments behind the reasons of the tooth, spline and stage kinds, and our formulas on other parts."""

import math
from dataclasses import replace

import numpy as np
import pytest

from analytic import Material
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.stages.bodies import central_body
from analytic.teeth.annulus import INNER, OUTER, Annulus
from analytic.teeth.iso6336 import virtual_gear
from analytic.teeth.mended_book import CONTACT, mended_pairs
from analytic.teeth.mesh_cycle import engaged, tip_gap
from analytic.teeth.plane_solutions import held_rim
from analytic.teeth.tooth_compliance import PairFormulas, Tooth
from fem_check import verify
from fem_check.fe.core.loads import edge_force
from fem_check.kinds.stage.parts import Pins, PlanetBody
from fem_check.models.gear.bodies import body_coefficients
from fem_check.models.gear.loaded import FlankLoad, LoadedGear
from fem_check.models.gear.single_tooth import single_tooth
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.models.springs import StageSprings
from fem_check.results.causes import NOT_ISOLATED, shown_cause
from fem_check.results.refinement import Refinement
from fem_check.workflows.loading import load

BRONZE = Material(110000, 0.34)
PINION = CutGear(21, 3, 20, 30, profile_shift=0.3)
PAIRS = [GearPair(PINION, CutGear(47, 3, 20, 100)), GearPair(PINION, CutGear(61, 3, 20, 220, True, profile_shift=-0.5))]


def test_a_cause_is_named_only_if_lifting_it_closes_the_miss():
    assert shown_cause(10, {"a": 11, "b": 15.5}, 16, "mm") == "Mainly b (+4.5 mm)."
    assert shown_cause(10, {"a": 20, "b": 13}, 13, "") == "Mainly a (+10); offset by b (-7)."
    assert shown_cause(10, {"a": 13}, 16, "mm") == shown_cause(10, {"a": 22}, 16, "mm") == NOT_ISOLATED


def test_annulus_has_lames_swelling_and_the_rigid_circles_shift():
    gear = CutGear(30, 2, 1, 24)
    a, b = 12, gear.root_radius
    annulus, loads = Annulus(a, b, BRONZE, 2), np.zeros((3, 2, 4))
    loads[0, 0, 0], loads[1, 1, 2], loads[2, 1, 3] = 1, 1, 1
    lame = ((a**2 + b**2) / (b**2 - a**2) + 0.34) / (2 * math.pi * 110000)
    assert annulus.work(loads[:1], loads[:1])[0, 0] == pytest.approx(lame)
    stiffness, shifted = np.linalg.inv(annulus.work(loads[1:], loads[1:], INNER)), np.array([1, -1]) / math.pi
    assert 1 / (math.pi**2 * shifted @ stiffness @ shifted) == pytest.approx(held_rim(gear, BRONZE)[1])


def test_annulus_becomes_a_half_plane_under_short_waves():
    loads = np.zeros((1, 2001, 4))
    loads[0, -1, 2] = 1
    found = Annulus(1, 3, BRONZE, 2001).work(loads, loads, INNER)[0, 0]
    assert found == pytest.approx(2 / (math.pi * 2000 * 110000), rel=1e-3)
    assert Annulus(1, 3, BRONZE, 2001).work(loads, loads, OUTER)[0, 0] == 0


@pytest.mark.parametrize("seed", range(6))
def test_tooth_and_body_meet_fe_on_random_gears(seed):
    rng, internal = np.random.default_rng(seed), seed % 2 == 1
    teeth, side = int(rng.integers(50, 90) if internal else rng.integers(20, 60)), -1 if internal else 1
    seat = teeth - side * (2.5 + 2 * rng.uniform(3, 6))
    gear = CutGear(teeth, 1, 1, seat, internal, pressure_angle=rng.uniform(20, 25))
    roll = float(gear.roll_length(gear.tip_radius - side * rng.uniform(0.1, 0.9)))
    (fe,) = single_tooth(gear, BRONZE, "plane-strain", [roll], 1).compliances
    assert Tooth(gear, BRONZE).completed(roll) == pytest.approx(fe, rel=0.1)
    model = LoadedGear(gear, BRONZE, "plane-stress", 1)
    for held in (True, False):
        fe = body_coefficients(model, roll, 4, held=held)[0]
        assert central_body(gear, BRONZE, roll, 4, held=held) == pytest.approx(fe, abs=(0.2 if held else 0.1) * fe[0])


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("beyond", [-0.9, 0.7])
def test_tips_gap_is_its_distance_from_the_other_flank(pair, beyond):
    place = pair.path[beyond > 0] + beyond
    outlines = []
    for gear, roll, sign in zip(pair.gears, pair.rolls(place), (1, -1), strict=True):
        flank = gear.flank(np.linspace(gear.form_roll, gear.tip_roll, 20001))
        local = sign * (flank - gear.flank(roll)) / gear.normal(roll)
        outlines.append(local.conj() if gear.internal else local)
    least = min(np.abs(flank - own[end]).min() for own, flank in (outlines, outlines[::-1]) for end in (0, -1))
    assert tip_gap(pair, place)[0] == pytest.approx(least, rel=5e-3)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_books_terms_and_its_independent_pairs_are_its_miss(pair):
    contact, formulas = spur_contact(pair, BRONZE, "plane-strain", 300, 1, Refinement()), PairFormulas(pair, BRONZE)
    alone, rungs = contact.alone(pair.pitch_point).teeth, mended_pairs(formulas)
    book, mended = (one.book(pair.pitch_point, 300) / alone - 1 for one in (formulas, rungs[CONTACT]))
    assert book < -0.05 and abs(mended) < abs(book) / 2
    single = (1 + pair.contact_ratio % 1) / 2  # under a load so light that no corner touches
    light = spur_contact(pair, BRONZE, "plane-strain", 100, 1, Refinement()).in_mesh(single)
    assert engaged(formulas, single, 100).teeth == pytest.approx(light.teeth, rel=0.04)
    for phase in (0.3, 0.98):  # double contact, and a tip that touches early
        fe, found = contact.in_mesh(phase), engaged(formulas, phase, 300)
        assert (found.teeth, found.teeth + found.bodies) == pytest.approx((fe.teeth, fe.total), rel=0.04)
        assert found.shares.max() == pytest.approx(max(own.sum() for own in fe.forces) / 300, abs=0.04)
    assert formulas.in_mesh("completed", 0.98, 300)[0] > 1.2 * fe.teeth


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


def test_without_the_push_toward_the_root_fe_has_isos_stress():
    study = load("nrel-root-stress")
    for flank in study.flanks.values():
        gear = flank.part
        model = LoadedGear(gear, study.material, "plane-stress", 1)
        line_load = study.force / gear.face_width / math.cos(math.radians(20))
        whole = line_load * model.forces([FlankLoad(0, gear.tip_roll - gear.side * flank.drop)])
        bending, push = whole.copy(), whole[0, :, 0].sum()
        bending[0] -= edge_force(model.body.mesh, np.array([gear.tip_radius, 0]), np.array([push, 0]))
        iso = list(flank.sections().values())[-1].stress(study.force, gear.face_width)  # on the true fillet
        miss, left = (iso - model.root_tension(field) for field, _ in model.held([whole, bending]))
        assert abs(left) < miss * (0.5 if gear.internal else 0.1)


def test_the_books_spline_is_judged_on_rough_flanks_only(built_in):
    smooth, rough = (
        verify(built_in("spline", joint={"surface_layer": layer}, errors=None), quality="draft") for layer in (0, 21.5)
    )
    assert {check.model for check in smooth.checks} == {"winkler"}
    (row,) = (row for row in smooth.tables[0].rows if row[0] == "Compliance of a pair")
    assert row[3] > 3 * row[4]
    assert abs(next(check for check in rough.checks if check.id == "book:pair_compliance").discrepancy) < 0.03


@pytest.mark.parametrize(("helix", "limit"), [(18, 0.01), (40, 0.04)])
def test_true_line_on_the_normal_section_is_the_books_line_on_the_transverse(built_in, helix, limit):
    pair = load(built_in("helical-pair", gears={"helix_angle": helix})).pair
    transverse, normal = (
        PairFormulas(one, BRONZE).completed(sum(one.path) / 2, 200)
        for one in (pair, GearPair(*map(virtual_gear, pair.gears)))
    )
    base_helix = pair.pinion.base_helix_angle
    book_length = math.hypot(1, math.sin(math.radians(20)) * math.tan(base_helix))
    assert book_length / transverse == pytest.approx(1 / math.cos(base_helix) / normal, rel=limit)
