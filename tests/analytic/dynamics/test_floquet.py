"""Zones of parametric resonance against Mathieu's and Meissner's equations."""

import numpy as np
import pytest
from scipy import integrate, special

from analytic.dynamics.floquet import Cycle, in_series, stepped, with_backlash


@pytest.mark.parametrize("depth", [0.09, 0.5, 1])
def test_zones_of_a_cosine_are_mathieus(depth):
    zones = Cycle.evenly(1 + depth * np.cos(2 * np.pi * np.arange(600) / 600)).zones(3)
    for order, (low, high) in enumerate(zones, 1):
        assert low == pytest.approx(special.mathieu_b(order, depth * low / 2), rel=2e-5)
        assert high == pytest.approx(special.mathieu_a(order, depth * high / 2), rel=2e-5)


def test_zones_of_two_steps_are_meissners():
    equal = Cycle.evenly([1.18, 0.82]).zones(2)
    assert np.ravel(equal) == pytest.approx([0.896, 1.127, 3.968, 4.099], abs=6e-4)
    cycle = in_series(stepped(5.0, 1.37), 0.1)
    assert (cycle.values, cycle.shares) == (pytest.approx([5, 10 / 3]), pytest.approx([0.37, 0.63]))
    for a in np.ravel(cycle.zones(3)):
        rates = np.sqrt(a * cycle.values / cycle.middle)
        (cos, sin), ratio = (f(rates * np.pi * cycle.shares) for f in (np.cos, np.sin)), rates[0] / rates[1]
        assert abs(cos.prod() - (ratio + 1 / ratio) / 2 * sin.prod()) == pytest.approx(1)


@pytest.mark.parametrize("cycle", [stepped(1, 1.6), with_backlash(stepped(1, 1.6))])
def test_damped_motion_grows_inside_a_zone_only(cycle):
    def growth(a):
        state = np.eye(2).ravel()
        for value, share in zip(cycle.values / cycle.middle, cycle.shares, strict=True):
            law = np.array([[0, 1], [-a * value, -2 * 0.04 * np.sqrt(a)]])
            rates = integrate.solve_ivp(
                lambda _, y, m: (m @ y.reshape(2, 2)).ravel(), (0, np.pi * share), state, args=[law], rtol=1e-9
            )
            state = rates.y[:, -1]
        return np.abs(np.linalg.eigvals(state.reshape(2, 2))).max()

    low, high = cycle.zones(1, 0.04)[0]
    assert [growth(a) > 1 for a in (0.995 * low, 1.005 * low, 0.995 * high, 1.005 * high)] == [False, True, True, False]


def test_damping_closes_a_shallow_zone_and_a_whole_contact_ratio_has_none():
    assert np.ptp(Cycle.evenly([1.05, 0.95]).zones(1, 0.05)) == 0
    assert np.ravel(stepped(3, 2.0).zones(2)) == pytest.approx([1, 1, 4, 4], abs=1e-4)
    assert with_backlash(stepped(3, 1.3)).depth == 1
