"""The thick ring against Castigliano's curved bar, equilibrium and the thin ring."""

import math

import numpy as np
import pytest
from support.parts import BRONZE
from support.statics import wrench

from analytic import PlainRing, RingLoad, ThinRing
from analytic.rings.thick_ring import ThickRing

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_thick_ring_has_the_pinch_of_castiglianos_curved_bar():
    """Bending, stretching, their coupling and shear, with the moment of least energy."""
    ring, angles = PlainRing(60, 100, 10), np.pi / 2 * (np.arange(2000) + 0.5) / 2000
    offset, normal, shear = 40 - 20 / math.log(100 / 60), -np.sin(angles) / 2, np.cos(angles) / 2
    moment = 40 * (normal - normal.mean()) + offset * normal.mean()
    energy = (moment**2 / (40 * offset) + normal**2 - 2 * moment * normal / 40) / E + 1.2 * shear**2 / G
    found = ThickRing(ring, BRONZE, [RingLoad(angle, (-1, 0, 0)) for angle in (0, np.pi)]).displacement(0.0)[0]
    assert -2 * found == pytest.approx(2 * np.pi * 40 * energy.mean() / 200, rel=2e-3)


def test_thick_ring_is_in_equilibrium_under_uneven_loads():
    forces = zip((0.3, 2.0, 4.4), np.sin([2.4, 2 * np.pi - 4.1, 1.7]), strict=True)  # by the rule of sines
    ring = ThickRing(PlainRing(60, 100, 10), BRONZE, [RingLoad(angle, (size, 0, 0)) for angle, size in forces])

    def across(angle):
        return wrench(angle, 40, 0, ring.force(angle), ring.moment(angle))

    assert across(0.5) == pytest.approx(across(1.8), abs=1e-9)


def test_thick_ring_becomes_the_thin_ring():
    ring, angles = PlainRing(1999, 2001, 3), np.linspace(0.1, 6, 17)
    loads = [RingLoad(0, (1, 2, 0), (0, 0, -900)), RingLoad(np.pi / 2, (-2, 1, 0), (0, 0, -2100))]
    thin, thick = ThinRing(ring, BRONZE, loads), ThickRing(ring, BRONZE, loads)
    for method in ("force", "moment", "displacement", "rotation"):
        expected = getattr(thin, method)(angles)
        assert getattr(thick, method)(angles) == pytest.approx(expected, abs=2e-3 * np.abs(expected).max())
