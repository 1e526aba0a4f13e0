"""Unstable bands of several modes against tables and integration in time."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from analytic import parametric

PHASES = 2 * np.pi * (np.arange(96) + 0.5) / 96


def two_modes(coupling, damping=0.0):
    omega = 2 * np.pi * np.array([100.0, 170.0])
    pulse = 2 * coupling * omega.prod() * np.array([[0, 1], [1, 0]])
    return parametric.Pulsating(np.diag(omega**2) + np.cos(PHASES)[:, None, None] * pulse, damping)


def test_mathieus_first_zone_has_its_tabled_edges():
    """y'' + (a - 2 q cos 2t) y = 0 is unstable between b_1(q) and a_1(q), which SciPy tabulates."""
    from scipy.special import mathieu_a, mathieu_b

    system = parametric.Pulsating(((2 * np.pi * 50) ** 2 * (1 - 0.4 * np.cos(PHASES)))[:, None, None])
    (band,) = system.bands(70, 150)
    for edge, curve in ((band.low, mathieu_a), (band.high, mathieu_b)):
        a = (2 * 50 / edge) ** 2
        assert a == pytest.approx(curve(1, 0.2 * a), rel=2e-4)
    assert (band.modes, band.order) == ((0, 0), 1)


def test_a_combination_band_has_its_first_order_width_and_closes_with_damping():
    (band,) = two_modes(0.02).bands(220, 320)
    assert (band.modes, band.order) == ((0, 1), 1)
    assert (band.low + band.high) / 2 == pytest.approx(270, rel=1e-3)
    assert band.high - band.low == pytest.approx(2 * np.sqrt(100 * 170) * 0.02, rel=0.01)
    assert two_modes(0.02).coupling(1)[0, 1] == pytest.approx(0.02, rel=1e-3)
    assert two_modes(0.02, 0.0095).bands(220, 320)
    assert not two_modes(0.02, 0.0105).bands(220, 320)


def test_growth_is_that_of_a_direct_integration():
    system = two_modes(0.1, 0.01)
    omega = 2 * np.pi * system.frequencies

    def rates(time, state):
        coupled = 0.2 * omega.prod() * np.cos(2 * np.pi * 272 * time) * state[1::-1]
        return [*state[2:], *(-(omega**2) * state[:2] - coupled - 0.02 * omega * state[2:])]

    ends = solve_ivp(rates, (0, 80 / 272), [1, 0, 0, 0], t_eval=np.array([40, 80]) / 272, rtol=1e-8).y
    sizes = np.hypot(omega[0] * ends[0], ends[2]) * np.hypot(omega[1] * ends[1], ends[3])
    assert np.log(sizes[1] / sizes[0]) / 80 == pytest.approx(system.growth(272), rel=0.03)
