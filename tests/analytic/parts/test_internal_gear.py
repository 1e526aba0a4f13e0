"""The internal gear's dimensions, tooth space and points of contact."""

import dataclasses
import math

import numpy as np
import pytest
from rings import random_loading
from support.parts import RABA, RABA_LOADING

from analytic import InputError, InternalGear
from analytic.rings.ring_loading import RingLoading


def xy(radius, angle):
    return np.array([radius * np.cos(angle), radius * np.sin(angle)])


def test_nrel_ring_diameters_follow_from_its_profile_shift():
    gear = InternalGear.from_profile_shift(
        teeth=56, module=45, profile_shift=-0.5013, outer_diameter=2994.24, face_width=491, fillet_radius=10
    )
    assert (gear.tip_diameter, gear.root_diameter) == pytest.approx((2475.118, 2677.618), abs=2e-3)
    assert gear.space_width > math.pi * 45 / 2


def test_space_has_the_given_width_on_the_given_circle():
    assert (RABA.pitch_angle - 2 * RABA.half_tooth_angle(217 / 2)) * 217 / 2 == pytest.approx(6.0)


@pytest.mark.parametrize("seed", range(20))
def test_fillet_touches_the_flank_at_the_form_radius(seed):
    gear = random_loading(np.random.default_rng(seed)).gear
    radii = np.linspace(gear.tip_diameter / 2, gear.root_diameter / 2, 20001)
    distance = np.linalg.norm(xy(radii, gear.half_tooth_angle(radii)).T - xy(*gear.fillet_centre), axis=1)
    assert distance.min() == pytest.approx(gear.fillet_radius, rel=1e-5)
    assert radii[distance.argmin()] == pytest.approx(gear.form_radius, abs=1e-3 * gear.module)


@pytest.mark.parametrize("seed", range(20))
def test_loads_are_normal_to_the_flank_and_balanced(seed):
    loading = random_loading(np.random.default_rng(seed))
    gear, loads = loading.gear, loading.planet_loads + loading.spline_loads
    for load in loads:
        slope = np.diff(gear.half_tooth_angle(load.radius + np.array([-1e-5, 1e-5])))[0] / 2e-5
        assert load.radial / abs(load.tangential) == pytest.approx(load.radius * slope, rel=1e-4)
    net = sum((load.radial + 1j * load.tangential) * np.exp(1j * load.angle) for load in loading.planet_loads)
    assert abs(net) < 1e-9 * loading.normal_force
    assert abs(sum(load.tangential * load.radius for load in loads)) < 1e-9 * loading.torque


def test_raba_planets_touch_at_the_pitch_point_then_nearer_tip_then_nearer_root():
    first, second, third = RABA_LOADING.planet_loads
    assert (first.angle, first.tangential) == pytest.approx((0, 13090))
    assert 2 * first.radius == pytest.approx(216.2, abs=0.05)
    assert second.radius < first.radius < third.radius
    assert (second.tooth, third.tooth) == (21, 43)


def test_of_two_equally_near_flanks_one_that_can_be_touched_is_taken():
    odd = dataclasses.replace(RABA, teeth=65, module=3.2)
    near_tip = RingLoading(odd, 2, 25.2833, 1000, (0, 60), (75, 97))
    near_root = RingLoading(dataclasses.replace(odd, tip_diameter=214), 2, 25.2833, 1000, (0, 60), (75, 97))
    assert near_tip.planet_loads[1].radius < near_tip.pitch_radius < near_root.planet_loads[1].radius


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"space_width": 9.5}, "tip_diameter", "pointed"),
        ({"space_width": 3.0}, "root_diameter", "meet"),
        ({"fillet_radius": 2.0}, "fillet_radius", "largest"),
        ({"outer_diameter": 220}, "outer_diameter", "must exceed"),
        ({"tip_diameter": 230}, "root_diameter", "must exceed"),
        ({"space_width_diameter": 100}, "space_width_diameter", "base diameter"),
        ({"face_width": float("nan")}, "face_width", "positive"),
        ({"teeth": -64}, "teeth", "at least"),
    ],
)
def test_impossible_gear_names_its_dimension(change, field, words):
    with pytest.raises(InputError, match=words) as caught:
        dataclasses.replace(RABA, **change)
    assert caught.value.field == field


def test_the_largest_fillet_that_the_error_offers_does_fit():
    with pytest.raises(InputError) as caught:
        dataclasses.replace(RABA, fillet_radius=3)
    largest = float(caught.value.cause.split()[-2])
    gear = dataclasses.replace(RABA, fillet_radius=largest)
    assert gear.fillet_centre[1] == pytest.approx(gear.pitch_angle / 2, rel=1e-4)
