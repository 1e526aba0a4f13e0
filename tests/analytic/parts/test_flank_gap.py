"""The gap between two teeth against their outlines, laid out in the stage and measured by brute force."""

import math

import numpy as np
import pytest
from scipy.spatial import KDTree
from support.gearbox import stage

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.flank_gap import FlankGap, corner_angle, depth_of, flank_length, roll_of
from fem_check.workflows.loading import load

SHIFTS = {"sun": {"profile_shift": -0.2}, "planet": {"profile_shift": 0.2}, "ring": {"profile_shift": -0.2}}
RELIEVED = FlankForm(tip_relief=0.03, relief_length=2.5, profile_crowning=0.004)


@pytest.fixture(scope="module")
def box():
    return load(stage(27, 17, 4, **SHIFTS)).box


@pytest.fixture(params=["sun", "ring"])
def mesh(request, box):
    """A pair, and a function that lays points or directions of one of its teeth into the stage."""
    pair, flanks = box.train.meshes[request.param], box.flanks(request.param, 0)

    def laid(index, place, points, shifted=True):
        turned = np.exp(1j * flanks[index].turn_for(float(pair.rolls(place)[index])))
        centre = box.train.centre_distance * (pair.names[index] == "planet" and shifted)
        return centre + turned * (points if flanks[index].side > 0 else np.conj(points))

    return pair, laid


def beyond_the_path(pair):
    """Places before and after the path, each with the gear whose tip touches there."""
    pitches = pair.base_pitch * np.array([0.05, 0.15, 0.3])
    return (1, pair.path[0] - pitches), (0, pair.path[1] + pitches)


def test_depths_are_lengths_along_the_flank_and_the_corner_is_that_of_the_outline(box):
    for gear in box.train.gears.values():
        rolls = gear.rolls(2000)[::-1]
        points = gear.flank(rolls)
        lengths = np.append(0, np.cumsum(np.abs(np.diff(points))))
        assert depth_of(gear, rolls) == pytest.approx(lengths, abs=1e-5)
        assert roll_of(gear, lengths) == pytest.approx(rolls, abs=1e-3)
        assert flank_length(gear) == pytest.approx(lengths[-1], abs=1e-5)
        along_the_land = -1j * points[0]
        assert corner_angle(gear) == pytest.approx(abs(np.angle((points[1] - points[0]) / along_the_land)), abs=1e-3)


def test_on_the_path_true_flanks_touch_on_the_line_and_part_as_their_curvature_says(mesh):
    pair, gap = mesh[0], FlankGap(mesh[0])
    for place in np.linspace(*pair.path, 7)[1:-1, None]:
        tip = int(gap.tip_gears(place)[0])
        depth, (found, least) = depth_of(pair.gears[tip], pair.rolls(place)[tip]), gap.first_touch(tip, place)
        assert (found, least) == (pytest.approx(depth, abs=2e-3), pytest.approx(0, abs=1e-6))
        beside = gap.opposite(tip, place, depth[:, None] + [-0.02, 0.02]).gaps
        assert beside.mean() == pytest.approx(pair.curvature(place)[0] * 0.02**2 / 2, rel=1e-3)


@pytest.mark.parametrize("form", [FlankForm(), RELIEVED], ids=["true", "relieved"])
def test_the_least_gap_is_the_distance_between_the_outlines(mesh, form):
    (pair, laid), gap = mesh, FlankGap(mesh[0], (form, form))
    outlines, length = [], np.ptp(pair.path)
    for gear in pair.gears:
        rolls = gear.rolls(20_000)
        below_tip = np.abs(gear.tip_roll - rolls)
        taken = form.tip_relief * np.maximum(1 - below_tip / 2.5, 0)
        taken += form.profile_crowning * (2 * below_tip / length - 1) ** 2
        outlines.append(gear.flank(rolls) - taken * gear.normal(rolls))
    on_the_path = [(1, pair.path[0] + np.array([0.3, 1.5])), (0, pair.path[1] - np.array([0.3, 1.5]))]
    for tip, places in (*beyond_the_path(pair), *on_the_path * bool(form.tip_relief)):
        assert (gap.tip_gears(places) == tip).all()
        for place, least in zip(places, gap.first_touch(tip, places)[1], strict=True):
            first, second = (laid(index, place, outlines[index]).view(float).reshape(-1, 2) for index in (0, 1))
            nearest = KDTree((first, second)[1 - tip]).query((first, second)[tip][:-8000:-10])[0].min()
            assert least == pytest.approx(nearest, rel=0.01, abs=3e-5)


def test_a_tip_rounding_is_an_arc_that_touches_flank_and_land(box):
    gap, sun = FlankGap(box.train.sun_mesh, (FlankForm(tip_rounding=0.2), FlankForm())), box.train.sun
    length = gap.rounded_length(0)
    centre, land = length + 0.2j, np.exp(1j * corner_angle(sun))  # from the corner: along the flank, and inward
    assert abs((centre / land).imag) == pytest.approx(0.2)
    depths = np.linspace(0, length, 9)
    assert np.abs(depths + 1j * gap.taken_off(0, depths) - centre) == pytest.approx(0.2)
    assert not gap.taken_off(0, length + depths).any()


@pytest.mark.parametrize("form", [FlankForm(), RELIEVED], ids=["true", "relieved"])
def test_the_two_forces_are_opposed_on_one_line_and_their_arms_give_the_gaps_rate(mesh, form):
    """By virtual work, rolling on closes a gap by the pinion's arm and opens it by the wheel's."""
    (pair, laid), gap = mesh, FlankGap(mesh[0], (form, form))
    for tip, places in beyond_the_path(pair):
        depths, _ = gap.first_touch(tip, places)
        leans = gap.leans(tip, places, gap.opposite(tip, places, depths[:, None] + [-1e-4, 1e-4]))[:, 0]
        _, points, directions = gap.force(tip, places, depths, leans)
        for place, at, along in zip(places, points.T, directions.T, strict=True):
            first, second = (laid(index, place, along[index], shifted=False) for index in (0, 1))
            assert first == pytest.approx(-second)
            assert abs(first) == pytest.approx(1)
            apart = laid(0, place, at[0]) - laid(1, place, at[1])
            assert apart / first == pytest.approx(0, abs=1e-9)
        pinion, wheel = -(points.conj() * directions).imag / [[gear.base_radius] for gear in pair.gears]
        later, earlier = (gap.first_touch(tip, places + step)[1] for step in (1e-3, -1e-3))
        assert (later - earlier) / 2e-3 == pytest.approx(wheel - pinion, rel=0.03, abs=2e-4)


def test_the_span_holds_every_pair_within_reach(mesh):
    pair, gap = mesh[0], FlankGap(mesh[0])
    for reach in (0.005, 0.1):
        for tip, end in zip((1, 0), gap.span(reach), strict=True):
            assert reach < gap.first_touch(tip, np.array([end]))[1] < 1.7 * reach
    assert gap.span(1e-9) == pytest.approx(pair.path, abs=0.01 * pair.base_pitch)


def test_a_linear_relief_has_its_kink_where_it_begins(box):
    gap, sun = FlankGap(box.train.sun_mesh, (FlankForm(tip_relief=0.03, relief_length=2.5), FlankForm())), box.train.sun
    kink = gap.kink_depth(0)
    assert roll_of(sun, kink) == pytest.approx(sun.tip_roll - 2.5)
    assert gap.taken_off(0, np.array([0, kink, kink + 0.1])) == pytest.approx([0.03, 0, 0])
    assert gap.kink_depth(1) == math.inf


@pytest.mark.parametrize("teeth", [(21, 18, 3), (33, 37, 4), (36, 18, 3), (20, 19, 3), (34, 20, 4), (24, 30, 3)])
def test_an_open_tip_meets_only_its_mates_involute(teeth):
    for pair in load(stage(*teeth, gears={"pressure_angle": 20})).box.train.meshes.values():
        for gear, mate, index in zip(pair.gears, pair.gears[::-1], (0, 1), strict=True):
            place = mate.tip_roll if index else pair.place_of(mate.tip_roll)
            assert gear.side * (pair.rolls(place)[index] - gear.form_roll) > 0
