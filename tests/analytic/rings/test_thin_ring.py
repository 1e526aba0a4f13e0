"""The thin ring against a frame of straight beams and published numbers."""

import numpy as np
import pytest
from support.parts import BRONZE, RABA

from analytic import InputError, Material, PlainRing, RingLoad, ThinRing, equivalent_ring, stiffening_factor
from analytic.parts.ring import torsion_constant

RING = PlainRing(397, 403, 10)
COUNT = 240


def axes(angle):
    """Rows: the radial, tangential and axial unit vectors."""
    return np.array([[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def beam(length):
    """Straight Euler beam along local axis 1: its flexibility as a cantilever, then its stiffness."""
    e, flexibility = BRONZE.youngs_modulus, np.zeros((6, 6))
    flexibility[1, 1] = length / (e * RING.area)
    flexibility[4, 4] = length / (BRONZE.shear_modulus * RING.torsion_constant)
    for move, turn, sign, inertia in ((0, 5, -1, RING.in_plane_inertia), (2, 3, 1, RING.out_of_plane_inertia)):
        block = [[length**3 / 3, sign * length**2 / 2], [sign * length**2 / 2, length]]
        flexibility[np.ix_([move, turn], [move, turn])] = np.array(block) / (e * inertia)
    carry = np.eye(6)
    carry[0, 5], carry[2, 3] = -length, length
    strain = np.hstack([-carry, np.eye(6)])
    return strain.T @ np.linalg.inv(flexibility) @ strain


@pytest.fixture(scope="module")
def frame():
    """A polygon of straight beams under a random balanced load of all six kinds."""
    step, radius = 2 * np.pi / COUNT, RING.mean_radius
    angles = step * np.arange(COUNT)
    to_beam = np.kron(np.diag([1, 1, 0, 0]), axes(step / 2)) + np.kron(np.diag([0, 0, 1, 1]), axes(-step / 2))
    element = to_beam.T @ beam(2 * radius * np.sin(step / 2)) @ to_beam
    dofs = (6 * np.arange(COUNT)[:, None] + np.arange(12)) % (6 * COUNT)
    stiffness = np.zeros((6 * COUNT, 6 * COUNT))
    for row in dofs:
        stiffness[np.ix_(row, row)] += element
    arm = np.array([[0, 0, 0], [0, 0, radius], [0, -radius, 0]])
    rigid = np.array([np.block([[axes(a), arm @ axes(a)], [0 * axes(a), axes(a)]]) for a in angles])
    nodes = [0, 31, 97, 140, 203]
    picked = np.random.default_rng(3).normal(size=(5, 6)) * [1, 1, 1, radius, radius, radius]
    weights = np.tile([1, 1, 1, radius**2, radius**2, radius**2], 5)[:, None]
    modes = rigid[nodes].reshape(-1, 6)
    picked -= (weights * modes @ np.linalg.solve(modes.T @ (weights * modes), modes.T @ picked.ravel())).reshape(5, 6)
    load = np.zeros((COUNT, 6))
    load[nodes] = picked
    motion = np.concatenate([np.zeros(6), np.linalg.solve(stiffness[6:, 6:], load.ravel()[6:])]).reshape(-1, 6)
    section = motion.ravel()[dofs] @ element.T
    motion -= rigid @ np.linalg.lstsq(rigid[:, :3].reshape(-1, 6), motion[:, :3].ravel())[0]
    loads = [RingLoad(angles[n], tuple(load[n, :3]), tuple(load[n, 3:])) for n in nodes]
    mean_of_sides = (np.roll(section[:, 6:], 1, axis=0) - section[:, :6]) / 2
    return ThinRing(RING, BRONZE, loads), angles, np.hstack([mean_of_sides, motion]).T.reshape(4, 3, -1)


@pytest.mark.parametrize(("index", "method"), list(enumerate(["force", "moment", "displacement", "rotation"])))
def test_all_twelve_fields_match_a_frame_of_straight_beams(frame, index, method):
    ring, angles, expected = frame
    for ours, theirs in zip(getattr(ring, method)(angles), expected[index], strict=True):
        assert ours == pytest.approx(theirs, abs=1.5e-3 * np.abs(theirs).max())


@pytest.mark.parametrize(("count", "coefficient"), [(3, 0.050073), (4, 0.019099), (5, 0.009350)])
def test_radial_compliance_under_equal_loads_is_the_books_series(count, coefficient):
    ring = ThinRing(RING, BRONZE, [RingLoad(2 * np.pi * k / count, (1, 0, 0)) for k in range(count)])
    radial = ring.displacement(np.linspace(0, 2 * np.pi, 600, endpoint=False))[0]
    scale = RING.mean_radius**3 / (np.pi * BRONZE.youngs_modulus * RING.in_plane_inertia)
    assert (radial[0] - radial.mean()) / scale == pytest.approx(coefficient, abs=1e-6)


def test_pinched_test_ring_of_table_22():
    """kgf and cm. The book's coefficient, 21.3 mm, is 0.5% under what its own inputs give."""
    part = PlainRing(2 * 60.894 - 3.611, 2 * 60.894 + 3.611, 12.5)
    ring = ThinRing(part, Material(2.15e6, 0.3), [RingLoad(a, (-1000, 0, 0)) for a in (0, np.pi)])
    printed = [-1.58, -1.33, -0.71, 0.06, 0.77, 1.28, 1.45]
    assert 10 * ring.displacement(np.radians(np.arange(0, 91, 15)))[0] == pytest.approx(printed, abs=0.02)


def test_off_centre_force_is_the_cross_product():
    load = RingLoad.off_centre(0, (2, 3, 5), radial_offset=7, axial_offset=11)
    assert load.moment == pytest.approx(np.cross([7, 0, 11], [2, 3, 5]))


def test_unbalanced_loads_are_refused():
    with pytest.raises(InputError, match="balanced"):
        ThinRing(RING, BRONZE, [RingLoad(0, (0, 1, 0)), RingLoad(np.pi, (0, 1, 0))])


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.1406), (2, 0.229), (10, 0.312)])
def test_torsion_constant_matches_saint_venants_table(ratio, factor):
    assert torsion_constant(ratio, 1) / ratio == pytest.approx(factor, abs=5e-4)


def test_stiffening_of_the_books_test_ring():
    assert stiffening_factor(36.11, 6, allowance=0.726) == pytest.approx(1.41, abs=0.005)
    assert stiffening_factor(36.11, 6, allowance=1.75) == pytest.approx(2.16, abs=0.015)
    ratio = equivalent_ring(RABA).in_plane_inertia / RABA.rim.in_plane_inertia
    assert ratio == pytest.approx(stiffening_factor(9, 3.25))
