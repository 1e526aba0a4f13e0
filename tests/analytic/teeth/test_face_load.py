"""The load across the face against ISO 6336 and the contact solver."""

import math

import numpy as np
import pytest

from analytic import CutGear, GearPair, InputError, Material, face_load, spline
from analytic.parts.gears.flank_form import FlankForm
from fem_check import solve_contact

STEEL = Material(206000, 0.3)
PAIR = GearPair(CutGear(21, 3, 70, 20), CutGear(40, 3, 80, 50))
FORCE, STIFFNESS = 21000, 15  # they close an even face by 0.02 mm


@pytest.mark.parametrize(("mismatch", "factor"), [(0, 1), (0.01, 1.25), (-0.04, 2), (0.09, 3), (-0.16, 4)])
@pytest.mark.parametrize("slices", [1, 7])
def test_linear_gap_meets_both_branches_of_the_standard(mismatch, factor, slices):
    found = face_load.of_pair(PAIR, STEEL, FORCE, mismatch=mismatch, stiffness=STIFFNESS, slices=slices)
    assert [found.factor, face_load.linear_factor(FORCE, 70, STIFFNESS, mismatch)] == pytest.approx([factor] * 2)
    assert found.line_loads[0 if mismatch > 0 else -1] == pytest.approx(factor * 300)


@pytest.mark.parametrize(("crowning", "factor"), [(0.015, 1.25), (0.24, 3)])
def test_crowning_in_full_and_in_partial_contact(crowning, factor):
    """1 + C / (3 d) and (9 C / (4 d))^(1/3), with d the even closure. The slopes cancel the mismatch."""
    forms = [FlankForm(slope=-0.01, crowning=crowning / 2)] * 2
    found = face_load.of_pair(PAIR, STEEL, FORCE, mismatch=0.02, forms=forms, stiffness=STIFFNESS)
    assert found.factor == pytest.approx(factor, rel=2e-4)


def test_twist_converges_to_the_hyperbolic_cosine_at_second_order():
    torsion = 206000 / 2.6 * math.pi * (55.5**4 - 20**4) / 32
    decay = 70 * 31.5 * math.cos(math.radians(20)) * math.sqrt(3 * 15000 / torsion)
    keys = {"meshes": 3, "stiffness": STIFFNESS}
    front = [face_load.of_pair(PAIR, STEEL, FORCE, torque_face="front", slices=n, **keys) for n in (20, 40, 400)]
    errors = [found.factor - decay / math.tanh(decay) for found in front]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.02)
    exact = 300 * decay * np.cosh(decay * (1 - front[-1].positions / 70)) / math.sinh(decay)
    assert front[-1].line_loads == pytest.approx(exact, rel=1e-5)
    back = face_load.of_pair(PAIR, STEEL, FORCE, torque_face="back", slices=400, **keys)
    assert back.line_loads[::-1] == pytest.approx(exact, rel=1e-5)


def test_any_gap_with_twist_meets_the_contact_solver():
    random, z = np.random.default_rng(5), np.linspace(0, 70, 201)
    widths = np.convolve(np.diff(z), [0.5, 0.5])
    for _ in range(5):
        gaps = random.normal(0, 0.03, 3) @ np.cos(np.outer([1, 2, 3], z / 20))
        twist = random.uniform(0, 1e-7)
        compliance = np.diag(1 / (15000 * widths)) + twist * np.minimum.outer(z, z)
        solved = solve_contact(compliance, gaps - gaps.min(), np.ones(201), FORCE)
        found = face_load.on_springs(FORCE, 70, STIFFNESS, gaps - gaps.min(), twist)
        assert found.line_loads == pytest.approx(solved.forces / widths, abs=1)
        assert found.approach == pytest.approx(solved.approach, rel=2e-3)


@pytest.mark.parametrize("keys", [{"force": 0}, {"gaps": [0]}, {"twist": -1}, {"torque_face": "left"}])
def test_bad_input_is_named(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        face_load.on_springs(**{"force": 1, "width": 1, "stiffness": 1, "gaps": [0, 0]} | keys)


def test_aligned_spline_closes_as_its_layer():
    assert spline.straight(2100, 3e-4, 30, 7, 0, 0) == pytest.approx((3e-4 * 10, 30, 7))  # under 10 MPa
