"""The outline that a cutter leaves on external and internal gears, and its flank modifications."""

import math

import numpy as np
import pytest
from scipy import integrate
from support.parts import STEEL

from analytic import InputError
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import nodal_volumes
from meshes.generate.tooth import tooth_sector


def external(teeth, module=2.0, **keys):
    return CutGear(teeth, module, 10, 0.3 * teeth * module, **keys)


def internal(teeth, module=2.0, **keys):
    return CutGear(teeth, module, 10, (1.45 * teeth + 12) * module, internal=True, **keys)


def assert_sound(gear):
    """From the root circle to the tip without a kink, and inside its own pitch."""
    points = gear.profile(400)
    steps = np.diff(points)
    assert abs(points[0]) == pytest.approx(gear.root_radius, rel=1e-12)
    assert abs(points[-1]) == pytest.approx(gear.tip_radius, rel=1e-12)
    assert (gear.side * np.diff(np.abs(points)) > -1e-9).all()
    assert abs(np.angle(steps[0] / (-1j * points[0]))) < 0.05  # tangent to the root circle
    assert np.abs(np.angle(steps[1:] / steps[:-1])).max() < (0.25 if gear.undercut else 0.08)
    assert 0 < np.angle(points).min() <= np.angle(points).max() <= gear.pitch_angle / 2 + 1e-9


def assert_meshes(gear):
    area = nodal_volumes(Body(tooth_sector(gear, 1.5).mesh, STEEL, "plane-stress")).sum()
    points = gear.profile(2000)
    edge = np.concatenate([[points[0] * np.exp(1j * (gear.pitch_angle / 2 - np.angle(points[0])))], points])
    swept = -np.trapezoid(np.abs(edge) ** 2, np.angle(edge)) + gear.tip_radius**2 * np.angle(points[-1])
    assert area == pytest.approx(abs(swept - (gear.body_diameter / 2) ** 2 * gear.pitch_angle / 2), rel=2e-4)


def distance_to_cutter(gear, points):
    """Least distance of each point from a cutter's tooth, which is rolled through the space in small steps.

    The tooth is a rack's trapezoid or an involute, shrunk by its rounding; negative is inside it.
    """
    m, angle, rounding = gear.module, math.radians(gear.pressure_angle), gear.rounding
    points, turns = points * np.exp(-0.5j * gear.pitch_angle), np.linspace(-1.3, 1.3, 40001)[:, None]
    if gear.cutter_teeth is None:
        radius = gear.reference_radius
        turned = points * np.exp(1j * turns)
        across = np.abs(turned.imag - radius * turns) * math.cos(math.radians(gear.helix_angle))
        depth = radius + gear.profile_shift * m - turned.real
        centre = 1.25 * m - rounding
        land = math.pi * m / 4 + gear.backlash / 2 - centre * math.tan(angle) - rounding / math.cos(angle)
        return np.hypot(across - land, depth - centre).min(axis=0) - rounding
    cutter = external(gear.cutter_teeth, m, pressure_angle=gear.pressure_angle, profile_shift=gear.cutter_shift)
    shifts = 2 * (gear.profile_shift + gear.cutter_shift) * math.tan(angle) / (cutter.teeth + gear.side * gear.teeth)
    angles = np.linspace(0.01, 1, 200001)
    working = np.interp(math.tan(angle) - angle + shifts, np.tan(angles) - angles, angles)
    distance = (gear.base_radius + gear.side * cutter.base_radius) / math.cos(working)
    reach = gear.side * (distance - gear.root_radius) - rounding
    centre = reach * np.exp(1j * (cutter.half_tooth_angle(reach) - rounding / cutter.base_radius))
    spin = -gear.side * np.exp(-1j * gear.side * turns * gear.teeth / cutter.teeth)
    moved = points * np.exp(1j * turns) - distance
    return np.minimum(*(np.abs(moved - spin * c).min(axis=0) for c in (centre, centre.conj()))) - rounding


@pytest.mark.parametrize(
    "gear",
    [
        external(23, profile_shift=0.3, backlash=0.1),
        external(9, pressure_angle=17.5, cutter_tip_radius=0.5),
        external(30, helix_angle=28, profile_shift=-0.3),
        external(31, cutter_teeth=20, cutter_shift=0.15, profile_shift=0.4),
        internal(57, cutter_teeth=25, cutter_shift=0.1, profile_shift=-0.4, pressure_angle=22.5),
    ],
)
def test_fillet_is_what_a_rolled_cutter_leaves(gear):
    assert np.abs(distance_to_cutter(gear, gear.fillet[:-6:8])).max() < 2e-4


@pytest.mark.parametrize(
    "gear",
    [
        internal(40, 0.8, pressure_angle=32, root_diameter=33.6),
        *(internal(teeth, profile_shift=-0.5, root_diameter=2 * teeth + 6.4) for teeth in (15, 18, 21, 24)),
        *(external(teeth) for teeth in (8, 11, 15, 100, 150)),
        external(12, fillet_radius=0.6),
        internal(60, fillet_radius=0.4),
        external(27, helix_angle=25, profile_shift=0.45),
        external(19, pressure_angle=14.5, cutter_tip_radius=0.9),
        external(33, pressure_angle=25, cutter_tip_radius=0.2),
    ],
)
def test_awkward_outline_is_smooth_and_meshes(gear):
    assert_sound(gear)
    assert_meshes(gear)


@pytest.mark.parametrize("teeth", range(15, 25))
def test_small_standard_ring_works_or_names_the_dimension(teeth):
    try:
        assert_sound(internal(teeth))
    except InputError as error:
        assert error.field in ("root_diameter", "tip_diameter")


def test_undercut_starts_at_seventeen_teeth_and_leaves_the_root_circle():
    gears = [external(teeth) for teeth in range(8, 21)]
    assert [gear.teeth for gear in gears if gear.undercut] == list(range(8, 18))  # 2 / sin^2(20°) = 17.1
    assert [2 * abs(gear.fillet[0]) for gear in gears] == pytest.approx([2 * (gear.teeth - 2.5) for gear in gears])


def test_helical_shift_is_in_normal_modules():
    plain, shifted = (external(27, 3, helix_angle=30, profile_shift=x) for x in (0, 0.4))
    assert shifted.root_radius - plain.root_radius == pytest.approx(1.2)
    gained = (
        2
        * plain.reference_radius
        * np.subtract(*(g.half_tooth_angle(plain.reference_radius) for g in (shifted, plain)))
    )
    assert gained == pytest.approx(2 * 1.2 * math.tan(plain.transverse_angle))


def test_random_gears_are_sound_or_refused():
    random, made = np.random.default_rng(7), []
    for _ in range(300):
        keys = {
            "pressure_angle": random.uniform(14, 30),
            "profile_shift": random.uniform(-0.6, 0.8),
            "helix_angle": random.choice([0, random.uniform(5, 35)]),
            "backlash": random.uniform(0, 0.15),
        }
        teeth, module = int(np.exp(random.uniform(2, 5.3))), np.exp(random.uniform(-0.5, 3))
        keys |= random.choice([{}, {"fillet_radius": 0.2 * module}, {"cutter_teeth": int(random.integers(12, 40))}])
        try:
            made.append(random.choice([external, internal])(teeth, module, **keys))
        except InputError:
            continue
        assert_sound(made[-1])
    assert len(made) > 170
    for gear in made[:40]:
        assert_meshes(gear)


@pytest.mark.parametrize(
    ("make", "field", "words"),
    [
        (lambda: internal(40, 0.8, pressure_angle=32), "root_diameter", "comes to a point"),
        (lambda: external(20, cutter_tip_radius=1.2), "cutter_tip_radius", "largest that does is 0.94"),
        (lambda: external(10, profile_shift=1), "tip_diameter", "pointed"),
        (lambda: internal(24, tip_diameter=44), "tip_diameter", "involute begins"),
        (lambda: external(30, fillet_radius=3), "fillet_radius", "does not fit"),
        (lambda: internal(30, cutter_teeth=30), "cutter_teeth", "fewer"),
        (lambda: GearPair(external(20), external(30), 49.9), "centre_distance", "jam"),
        (lambda: GearPair(external(20), external(30), 51.9), "centre_distance", "contact ratio"),
        (lambda: GearPair(external(20), external(30, tip_diameter=65.2)), "wheel.tip_diameter", "root"),
        (lambda: GearPair(external(20), internal(60, tip_diameter=115.2)), "wheel.tip_diameter", "fillet"),
        (lambda: GearPair(external(56), internal(60, tip_diameter=117)), "wheel.teeth", "foul"),
    ],
)
def test_impossible_teeth_name_the_dimension(make, field, words):
    with pytest.raises(InputError, match=words) as caught:
        make()
    assert caught.value.field == field


def test_backlash_of_a_pair_is_what_its_teeth_lack():
    for wheel in (external(41, backlash=0.05, profile_shift=0.2), internal(71, backlash=0.05, profile_shift=-0.6)):
        pair = GearPair(external(22, backlash=0.07, profile_shift=0.4), wheel)
        assert pair.backlash == pytest.approx(0.12 * math.cos(math.radians(20)))


@pytest.mark.parametrize("teeth", [12, 30])
def test_a_shift_that_leaves_no_involute_is_refused(teeth):
    with pytest.raises(InputError):
        CutGear(teeth, 2, 20, 10, profile_shift=40).profile()


def test_flank_forms_take_off_what_their_names_say():
    spans, below_tip = np.array([[10, 15.0], [18, 40]]), np.array([0, 1.5, 6, 9])
    depth = [integrate.quad(lambda z: 3 * (z - 25) / 30 + 2 * ((z - 25) / 15) ** 2, *span)[0] for span in spans]
    assert FlankForm(3, 2).across(spans, (10, 40)) == pytest.approx(depth / np.diff(spans)[:, 0])
    assert FlankForm(tip_relief=4).along(below_tip, 12, 9) == pytest.approx([4, 2, 0, 0])
    assert FlankForm(profile_crowning=4).along(below_tip, 12, 9) == pytest.approx([4, 2.25, 0, 1])
