"""The exact solutions against equilibrium."""

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import exact


def test_exact_solutions_carry_their_loads():
    assert exact.lame(np.array([10, 25.0]), 10, 25, 80, BRONZE)[0] == pytest.approx([-80, 0])
    far, at_hole = (exact.kirsch(np.array(r), np.array(np.pi / 2), 5, 70, BRONZE)[1] for r in (5e4, 5.0))
    assert (far, at_hole) == pytest.approx((70, 210))
    r = np.linspace(20, 40, 400)
    shear = np.trapezoid(exact.curved_bar(r, 0 * r, 20, 40, 300, BRONZE)[2], r)
    assert abs(shear) == pytest.approx(300, rel=1e-4)
