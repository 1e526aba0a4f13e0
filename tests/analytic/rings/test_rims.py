"""The rim formulas of Airapetov and Genkin against their printed or derived numbers."""

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import Material, PlainRing
from analytic.rings.planet_rim import PlanetRim, wrap_constant, wrap_function
from analytic.rings.ring_supports import rim_compliance


@pytest.mark.parametrize(("arm", "expected"), [(0.1, 0.0889), (-0.1, 0.0285)])
def test_rim_compliance_of_internal_and_external_teeth(arm, expected):
    ring = PlainRing(190, 210, 7)
    assert rim_compliance(ring, BRONZE, 3, np.radians(20), 100 * (1 - arm)) * 113000 * 0.1**3 == pytest.approx(
        expected, abs=1e-4
    )


def test_wrap_functions_and_the_books_example():
    assert (wrap_constant(np.pi), wrap_constant(np.pi / 2)) == pytest.approx((-0.5, 0.5))
    assert [wrap_function(a) for a in (np.pi, np.pi / 2, 2 * np.pi / 3)] == pytest.approx(
        [1, (10 - np.pi**2) / (6 * np.pi), 0.05519], abs=1e-5
    )
    rim = PlanetRim(PlainRing(9, 11, 1), Material(2.15e6, 0.3), 0.03, 5, 0, 26037 / 2)
    assert rim.book_limit_load() == pytest.approx(180, abs=0.5)
    assert rim.book_wrap() == pytest.approx(np.pi / 2, abs=1e-3)


@pytest.mark.parametrize(("pressure_angle", "factor"), [(0, 4), (20, 3.53)])
def test_limit_load_under_two_mesh_forces(pressure_angle, factor):
    rim = PlanetRim(PlainRing(98, 102, 5), BRONZE, 0.1, 50, pressure_angle, 10)
    assert rim.limit_load() / rim.book_limit_load() * 4 * np.pi / 3 == pytest.approx(factor, abs=0.005)
