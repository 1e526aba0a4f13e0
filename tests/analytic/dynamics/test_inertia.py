"""The reduced inertia of planetary trains and the ratios that minimise it."""

import numpy as np
import pytest
from scipy import optimize

from analytic.dynamics import inertia
from analytic.dynamics.precession import Crown


def test_disc_trains_are_the_papers_corrected_formulas():
    for u, other, k, k1, n in np.random.default_rng(5).uniform([2.2, 2.2, 2, 2, 0], [9, 9, 6, 6, 5], (20, 5)):
        main, closing, p2, p1 = inertia.discs(u, k, n), inertia.discs(other, k1, 0), u - 1, other - 1
        assert main.simple() == pytest.approx(1 + 3 * k * (u - 2) ** 2 / 16 + n * u**2 / 16)
        assert main.fixed_carrier() == pytest.approx(1 + k * (u - 2) ** 2 / 4 + (u - 1) ** 2)
        planets = k * (p2 - 1) ** 2 * ((p1 + p1 * p2 + 2 * p2) ** 2 + 2 * p1**2 * (p2 + 1) ** 2) / 16
        first = p1**2 * (1 + k1 * (p1 - 1) ** 2 / 4 + p1**2)
        expected = 1 + (planets + n * p1**2 * u**4 / 16 + p2**4 + 0.7 * first) / (1 - u * other) ** 2
        assert inertia.closed(main, closing, 0.7) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("planets", "printed", "fixed_carrier", "closed"),
    [(2, 3.7472, 3.4713, 4.0317), (3, 3.5263, 3.4034, 3.9666), (4, 3.3867, 3.3463, 3.9223)],
)
def test_optimal_ratios(planets, printed, fixed_carrier, closed):
    """The first two are printed in the paper; the closed train's are derived, since its own do not follow."""

    def best(objective, coefficient):
        return inertia.optimum(lambda u: inertia.single_objective(objective, u, planets, coefficient))

    root = optimize.brentq(lambda u: 3 * planets * (u - 2) ** 3 + 3 * u**2 * (u - 4) - 32, 2, 6)
    assert [best("contact", n) for n in (0, None, 3)] == pytest.approx([printed, fixed_carrier, root], abs=1e-4)
    assert best("bending", 3) == pytest.approx(inertia.LEAST_RATIO, abs=1e-4)
    found = inertia.optimum(
        lambda u: inertia.closed_objective("kinematic", u, -26.04, (planets,) * 2, 3), inertia.closed_range(-26.04)
    )
    assert found == pytest.approx(closed, abs=1e-4)


def test_closed_objectives_size_the_second_sun_by_its_torque():
    u, other, trains = 4.4, 3.1, (inertia.discs(4.4, 3, 2), inertia.discs(3.1, 5, 0))
    total = 1 - u * other
    contact = inertia.closed(*trains, (3 * other * (u - 2) / (5 * (other - 2))) ** 2) * (u / (3 * (u - 2) * total)) ** 2
    bending = inertia.closed(*trains, (3 * u / 5) ** 2) / (3 * total) ** 2
    found = [inertia.closed_objective(name, u, total, (3, 5), 2) for name in ("contact", "bending")]
    assert found == pytest.approx([contact, bending])


def test_closed_trains_range_keeps_both_ratios_in_bounds_and_an_untilted_crown_stays_at_its_offset():
    assert inertia.closed_range(-14)[1] == pytest.approx(15 / inertia.LEAST_RATIO)
    assert inertia.closed_range(-59) == pytest.approx((60 / inertia.LARGEST_RATIO, inertia.LARGEST_RATIO))
    assert Crown(45, 20, 0, 0).position(np.arange(3.0)) == pytest.approx(20)
