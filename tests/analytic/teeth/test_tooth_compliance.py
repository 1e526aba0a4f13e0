"""The compliance of a tooth and of its gear's body against quadrature, Hooke's law and their sources."""

import math

import numpy as np
import pytest
from scipy import integrate
from support.parts import BRONZE, SOFT_BRONZE

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import sainsot
from analytic.teeth.annulus import INNER, OUTER, Annulus
from analytic.teeth.plane_solutions import held_rim
from analytic.teeth.tooth_base import ToothBase
from analytic.teeth.tooth_compliance import PairFormulas, Tooth

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_annulus_solutions_obey_hooke_and_equilibrium():
    annulus, n, r = Annulus(2, 3, BRONZE, 6), np.arange(6)[:, None], 2.4
    u, v, radial, shear = annulus._solutions(r).transpose(1, 0, 2)
    du, dv, d_radial, d_shear = (annulus._solutions(r + 1e-6) - annulus._solutions(r - 1e-6)).transpose(1, 0, 2) / 2e-6
    along = (u + n * v) / r
    hoop = r * (1 + NU) * along + NU * radial  # like the other stresses, times r
    assert radial == pytest.approx(r * (du + NU * along) / (1 - NU), abs=1e-6)
    assert shear == pytest.approx((r * dv - v - n * u) / 2, abs=1e-6)
    assert r * d_radial + n * shear == pytest.approx(hoop, abs=1e-6)
    assert r * d_shear + shear == pytest.approx(n * hoop, abs=1e-6)


@pytest.mark.parametrize("gear", [CutGear(30, 2, 1, 24), CutGear(60, 2, 1, 150, True)])
def test_tractions_and_datum_of_a_tooth_have_unit_resultants_on_a_rim_thickened_toward_the_teeth(gear):
    base = ToothBase(gear, BRONZE, 0.7)
    assert abs(base.radius - gear.seat_radius) == pytest.approx(gear.rim.thickness + 0.7)
    for loads in (base.tractions, base.datum):
        even, first = (loads[:, order, base.toothed] for order in (0, 1))
        force = (first[:, 0] - first[:, 1]).conj()
        assert np.array([force.real, force.imag, even[:, 1].imag * base.radius]) == pytest.approx(np.eye(3), abs=1e-9)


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


def test_annulus_has_lames_swelling_and_the_rigid_circles_shift():
    gear = CutGear(30, 2, 1, 24)
    a, b = 12, gear.root_radius
    annulus, loads = Annulus(a, b, SOFT_BRONZE, 2), np.zeros((3, 2, 4))
    loads[0, 0, 0], loads[1, 1, 2], loads[2, 1, 3] = 1, 1, 1
    lame = ((a**2 + b**2) / (b**2 - a**2) + 0.34) / (2 * math.pi * 110000)
    assert annulus.work(loads[:1], loads[:1])[0, 0] == pytest.approx(lame)
    stiffness, shifted = np.linalg.inv(annulus.work(loads[1:], loads[1:], INNER)), np.array([1, -1]) / math.pi
    assert 1 / (math.pi**2 * shifted @ stiffness @ shifted) == pytest.approx(held_rim(gear, SOFT_BRONZE)[1])


def test_annulus_becomes_a_half_plane_under_short_waves():
    loads = np.zeros((1, 2001, 4))
    loads[0, -1, 2] = 1
    found = Annulus(1, 3, SOFT_BRONZE, 2001).work(loads, loads, INNER)[0, 0]
    assert found == pytest.approx(2 / (math.pi * 2000 * 110000), rel=1e-3)
    assert Annulus(1, 3, SOFT_BRONZE, 2001).work(loads, loads, OUTER)[0, 0] == 0
