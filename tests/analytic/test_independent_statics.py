"""Closed forms and loads against equilibrium, Hooke's law and vector statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from parts import BRONZE, RABA_LOADING

from analytic import PlainRing, exact
from analytic.carriers.annular_plate import Footprint, couple_flexibility
from analytic.dynamics import inertia
from analytic.dynamics.precession import Crown
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.meshing import Flanks, touches
from analytic.parts.rings.loads import RingLoad, lumped
from analytic.rings.thick_ring import ThickRing
from analytic.shells.misaligned_spline import MisalignedSpline
from analytic.teeth.annulus import Annulus
from analytic.teeth.tooth_base import ToothBase
from fem_check.fe.contact.complementarity import solve_contact

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_exact_solutions_carry_their_loads():
    assert exact.lame(np.array([10, 25.0]), 10, 25, 80, BRONZE)[0] == pytest.approx([-80, 0])
    far, at_hole = (exact.kirsch(np.array(r), np.array(np.pi / 2), 5, 70, BRONZE)[1] for r in (5e4, 5.0))
    assert (far, at_hole) == pytest.approx((70, 210))
    r = np.linspace(20, 40, 400)
    shear = np.trapezoid(exact.curved_bar(r, 0 * r, 20, 40, 300, BRONZE)[2], r)
    assert abs(shear) == pytest.approx(300, rel=1e-4)


def wrench(angle, radius, height, force, moment=(0, 0, 0)):
    """About the origin, of cylindrical components."""
    cos, sin = math.cos(angle), math.sin(angle)
    axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.append(force @ axes, np.cross([radius * cos, radius * sin, height], force @ axes) + moment @ axes)


def test_lumped_load_is_statically_the_same():
    loads = [RingLoad(0.2, (1, 2, 3), (40, -50, 60)), RingLoad(0.9, (-2, 5, 1), (10, 20, -30))]
    first, second, whole = (wrench(own.angle, 70, 0, own.force, own.moment) for own in (*loads, lumped(loads, 70)))
    assert whole == pytest.approx(first + second)


def test_helical_ring_under_unequal_planets_is_balanced_by_loads_on_its_lines_of_action():
    gear = CutGear(50, 4, 40, 250, True, helix_angle=20)
    changes = {"working_pressure_angle": 22, "planet_span": (0, 30), "spline_span": (20, 40), "shares": (1.2, 1, 0.8)}
    loading = replace(RABA_LOADING, gear=gear, **changes)
    wrenches = [
        wrench(own.angle, own.radius, own.span[0], (own.radial, own.tangential, own.axial))
        for own in (*loading.planet_loads, *loading.spline_loads)
    ]
    assert np.sum(wrenches, axis=0) == pytest.approx(np.zeros(6), abs=1e-7 * loading.torque)
    first = loading.planet_loads[:48]
    assert [own.span[0] for own in first] == pytest.approx(30 * (np.arange(48) + 0.5) / 48)
    for loads in (first, [own for own in loading.rolling_loads(0, 1) if math.cos(own.angle) > 0.5]):
        directions = [own.angle + math.atan2(own.tangential, own.radial) for own in loads]
        assert np.exp(1j * np.array(directions)) == pytest.approx(np.exp(1j * math.radians(68)))


def test_helical_slices_touch_on_whole_teeth_and_beyond_both_ends_of_the_path():
    pair, heights = GearPair(*[CutGear(30, 2, 60, 30, helix_angle=20)] * 2), np.linspace(-30, 30, 121)
    angle, twist = pair.working_angle, pair.pinion.twist_rate
    flanks = (Flanks(pair.pinion, 1, 0, angle, twist), Flanks(pair.wheel, 1, np.pi, angle, -twist))
    turns = tuple(own.turn_for(float(roll)) for own, roll in zip(flanks, pair.rolls(10.0), strict=True))
    found = touches(pair, flanks, turns, heights, 0.02)
    teeth = flanks[0].tooth_at(found.places, heights[found.slices], turns[0])
    assert teeth == pytest.approx(found.teeth[0], abs=1e-9)
    before, after = pair.path[0] - found.places.min(), found.places.max() - pair.path[1]
    assert before == pytest.approx(after, abs=0.1)
    assert 0.015 < found.gaps.max() <= 0.02


def test_thick_ring_is_in_equilibrium_under_uneven_loads():
    forces = zip((0.3, 2.0, 4.4), np.sin([2.4, 2 * np.pi - 4.1, 1.7]), strict=True)  # by the rule of sines
    ring = ThickRing(PlainRing(60, 100, 10), BRONZE, [RingLoad(angle, (size, 0, 0)) for angle, size in forces])

    def across(angle):
        return wrench(angle, 40, 0, ring.force(angle), ring.moment(angle))

    assert across(0.5) == pytest.approx(across(1.8), abs=1e-9)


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


def test_plate_couples_between_two_footprints_is_that_of_twice_as_many():
    first, second = Footprint(80, 20, 24), Footprint(80, 20, 24, midway=True)
    three, six = (
        couple_flexibility([first, second], 3, 40, 110, NU, True),
        couple_flexibility([first], 6, 40, 110, NU, True),
    )
    assert three[0].sum() == pytest.approx(six[0, 0], rel=2e-3)
    assert three[1, 1] == pytest.approx(three[0, 0])


def test_splines_on_a_shell_share_the_lead_as_springs_in_series():
    """A crowned lead is one cosine of two waves. 1 N on each spline is count / (2 pi) N to the radian."""
    spline = MisalignedSpline(24, 1e5, 10, 0.004, 800, 24000)
    amplitude = 800 * 0.004**2 / 4 / (1e-5 + 3e-6 * 24 / (2 * np.pi))
    found = spline.loads(np.array([0, 0, 3e-6]), solve_contact)
    assert found == pytest.approx(1000 + amplitude * np.cos(2 * spline.angles))


def test_closed_trains_range_keeps_both_ratios_in_bounds_and_an_untilted_crown_stays_at_its_offset():
    assert inertia.closed_range(-14)[1] == pytest.approx(15 / inertia.LEAST_RATIO)
    assert inertia.closed_range(-59) == pytest.approx((60 / inertia.LARGEST_RATIO, inertia.LARGEST_RATIO))
    assert Crown(45, 20, 0, 0).position(np.arange(3.0)) == pytest.approx(20)
