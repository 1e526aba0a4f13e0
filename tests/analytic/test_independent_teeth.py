"""Closed forms of teeth and stages against quadrature, plane geometry and the equations of their sources."""

import math
from dataclasses import replace

import numpy as np
import pytest
from parts import BRONZE, RABA
from scipy import integrate

from analytic.carriers import pin as beam
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.contact_lines import central_origin, contact_line
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from analytic.rings import held_ring
from analytic.rings.stiffening import published_allowances
from analytic.stages.seat import Arcs, shaft, squeeze
from analytic.teeth import iso6336, sainsot
from analytic.teeth.helical import Foundation
from analytic.teeth.tooth_compliance import PairFormulas, Tooth

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_iso_stiffness_is_the_standards_series_for_shifted_gears_and_another_rack():
    small, large = (CutGear(z, 2, 20, 20, pressure_angle=23, profile_shift=x) for z, x in ((19, 0.5), (47, 0.3)))
    terms = [1, 1 / 19, 1 / 47, 0.5, 0.5 / 19, 0.3, 0.3 / 47, 0.25, 0.09]
    q = np.dot([0.04723, 0.15551, 0.25791, -0.00635, -0.11654, -0.00193, -0.24188, 0.00529, 0.00182], terms)
    single = E / 206000 / q * 0.8 * 0.9 * 0.975 * 1.06
    assert iso6336.single_stiffness(GearPair(small, large), BRONZE, 0.9) == pytest.approx(single)


def test_foundation_is_the_integral_of_its_springs_on_a_line_off_the_middle():
    pair = GearPair(*[CutGear(40, 2, 30, 30, helix_angle=25)] * 2)
    line, model = contact_line(pair, central_origin(pair) + 5, 0.05), Foundation(pair, BRONZE, 6e3, 9e3)
    (start, end), slope, (low, high) = pair.path, math.tan(pair.pinion.base_helix_angle), line.edges[[0, -1]]
    springs = 6e3 + 3e3 * np.sin(np.pi * (line.origin + slope * line.middles - start) / (end - start))
    length = (high - low) * math.hypot(1, math.sin(math.radians(20)) * slope)
    theta = 1.96 * math.pi * 2 * math.sqrt(E / 18e3) / length
    k, k_nu = 2 * math.tanh(theta) / theta, (1 + NU) * math.sqrt(2 * (1 - NU) / (2 - NU))
    assert 1 / model.slices(line).diagonal() == pytest.approx(springs * length / len(springs))
    softened = integrate.quad(lambda s: 1 / (1 + k * math.cos(math.pi * s) ** 2), 0, 1)[0]
    closed = springs.mean() * length / 30 * softened / k_nu
    assert model.closed_stiffness(line, printed=False) == pytest.approx(closed, rel=1e-4)
    assert model.closed_stiffness(line, printed=True) == pytest.approx(closed * math.pi / math.sqrt(k), rel=1e-4)
    assert model.corrected(line).diagonal() / model.printed(line).diagonal() == pytest.approx(math.pi / math.sqrt(k))
    for n in (0, 1, 3):  # each cosine is a mode of the foundation
        wave = np.cos(n * np.pi * (line.middles - low) / (high - low))
        give = model.series(line) @ (wave * np.sqrt(springs)) * np.sqrt(springs) * length / len(springs)
        assert give == pytest.approx(k_nu * wave * (math.tanh(n * theta) / (n * theta) if n else 1), abs=1e-3)


def test_flank_forms_take_off_what_their_names_say():
    spans, below_tip = np.array([[10, 15.0], [18, 40]]), np.array([0, 1.5, 6, 9])
    depth = [integrate.quad(lambda z: 3 * (z - 25) / 30 + 2 * ((z - 25) / 15) ** 2, *own)[0] for own in spans]
    assert FlankForm(3, 2).across(spans, (10, 40)) == pytest.approx(depth / np.diff(spans)[:, 0])
    assert FlankForm(tip_relief=4).along(below_tip, 12, 9) == pytest.approx([4, 2, 0, 0])
    assert FlankForm(profile_crowning=4).along(below_tip, 12, 9) == pytest.approx([4, 2.25, 0, 1])


def beam_energy(gear, roll, depths, widths, crossing):
    """Twice that of a unit normal force, whose line crosses the tooth's axis at the depth `crossing`."""
    across = math.cos(gear.normal_angle(roll)) ** 2
    bending = 12 * across * (crossing - depths) ** 2 / (E * widths**3)
    return np.trapezoid(bending + (1 - across) / (E * widths) + 1.2 * across / (G * widths), depths)


def test_held_rings_tooth_is_a_beam_on_a_root_that_tilts():
    roll, outline = float(RABA.roll_length(107)), RABA.profile()[len(RABA.fillet) // 2 :]
    neck, lean = outline[0].imag, float(RABA.normal_angle(roll))
    root = math.sqrt(113**2 - neck**2)
    arm = root - RABA.base_radius / math.cos(lean)
    depths = np.linspace(0, arm, 2000)
    widths = 2 * np.interp(depths, root - outline.real, outline.imag)
    expected = beam_energy(RABA, roll, depths, widths, arm) + 18 * (arm * math.cos(lean)) ** 2 / (
        np.pi * E * 4 * neck**2
    )
    point, push = complex(RABA.flank(roll)), -complex(RABA.normal(roll))
    found = held_ring._cantilever(
        RABA, BRONZE, np.array([[point.real, point.imag]]), np.array([[push.real, push.imag, 0]])
    )
    assert found[0, 0] == pytest.approx(expected, rel=0.01)


def test_indentation_is_webers_and_pairs_in_mesh_are_springs_in_parallel():
    pair = GearPair(CutGear(21, 3, 20, 30, profile_shift=0.3), CutGear(47, 3, 20, 100))
    tooth, roll = Tooth(pair.pinion, BRONZE, False), 13.0
    depth = abs(pair.pinion.flank(roll) - pair.pinion.base_radius / math.cos(pair.pinion.normal_angle(roll)))

    def strain(y):
        """Under Hertz's pressure of half-width 0.05, on its axis."""
        along, across = 1 / math.hypot(0.05, y), ((0.05**2 + 2 * y**2) / math.hypot(0.05, y) - 2 * y) / 0.05**2
        return 2 * (along - NU * across) / (math.pi * E)

    assert tooth.indentation(roll, 0.05) == pytest.approx(integrate.quad(strain, 0, depth, points=[0.1])[0], rel=1e-3)
    formulas = PairFormulas(pair, BRONZE)
    compliance, shares = formulas.in_mesh("completed", 0.1, 300)
    each = [
        share * formulas.completed(place, 300 * share) for place, share in zip(pair.places(0.1), shares, strict=True)
    ]
    assert (shares.sum(), each) == (pytest.approx(1), pytest.approx([compliance] * 2, rel=1e-3))


def test_sainsots_formula_is_the_papers_quadratic_in_the_arm():
    gear, roll = CutGear(30, 2, 10, 18), 12.0
    half, lean = np.angle(gear.fillet[0]), gear.normal_angle(roll)
    big_l, big_m, big_p, big_q = sainsot.coefficients(half, 27.5 / 9)
    crossing = gear.flank(roll).real - gear.flank(roll).imag * gear.normal(roll).real / gear.normal(roll).imag
    terms = np.polyval([big_l, big_m, big_p * (1 + big_q * math.tan(lean) ** 2)], (crossing - 27.5) / (55 * half))
    assert sainsot.body_compliance(gear, BRONZE, roll) == pytest.approx(math.cos(lean) ** 2 * terms / E)


def test_arcs_have_the_resultants_of_a_pressure_and_an_even_one_squeezes_as_lame_says():
    arcs = Arcs.over(50)
    inside = arcs.edges[:-1, None] + np.diff(arcs.edges)[:, None] * (np.arange(50) + 0.5) / 50
    assert arcs.resultants == pytest.approx(np.array([np.cos(inside), np.sin(inside)]).mean(axis=2), abs=1e-5)
    assert arcs.cosine() / arcs.cosine().max() == pytest.approx(np.cos(1.8 * arcs.middles), abs=5e-3)
    whole = Arcs.all_round(60)
    even = np.diff(whole.edges)  # 1 MPa on a radius of 1 mm
    assert even @ squeeze(whole, 0.6, BRONZE) @ even == pytest.approx(2 * math.pi * (1.36 / 0.64 - NU) / E, rel=1e-4)


def test_shaft_adds_poissons_work_against_the_mean_moments():
    """A longer clearance leaves the local terms alone, and raises the moment under the planet by half of itself."""
    short = Pin(30, 12, 40, 16, 2)

    def beyond_the_beam(pin):
        return shaft(pin, BRONZE, 60) - beam.bending(pin, BRONZE) - beam.timoshenko_shear(pin, BRONZE)

    gained = beyond_the_beam(replace(short, clearance=12)) - beyond_the_beam(short)
    assert gained == pytest.approx(-NU * 15**2 * 5 / (E * short.inertia))
    solid = replace(short, inner_diameter=0)
    moments = 40 / 8 - 40 / 24 + 2 / 2 + 16 / 4 - 16 / 12
    narrow = beyond_the_beam(solid) + NU * 15**2 * moments / (E * solid.inertia)
    wide = beyond_the_beam(replace(solid, support_width=32)) + NU * 15**2 * (moments + 16 / 6) / (E * solid.inertia)
    assert 2 * wide - narrow == pytest.approx((1 - NU) / (2 * math.pi * E * 40))  # the supports' part cancels


def test_published_allowances_are_the_rules_of_table_21():
    found = published_allowances(4, 30)
    assert [found[rule] for rule in ("[2]", "[13]", "[44]")] == pytest.approx([0.5 / 0.75**0.5, 0.855, 0.3375])
