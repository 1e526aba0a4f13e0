"""The fatigue strength under a mean stress."""

import pytest

from analytic.strength import StressCycle


def test_goodman_line():
    assert StressCycle(-100, 100).fatigue_factor(300, 800) == 3
    assert StressCycle(0, 200).fatigue_factor(300, 800) == pytest.approx(1 / (1 / 3 + 1 / 8))
    assert StressCycle(-200, 0).fatigue_factor(300, 800) == 3
