"""The pin's formulas against statics, Lamé's solution and the published allowances."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.parts import BRONZE

from analytic.carriers import pin as pin_formulas
from analytic.parts.carriers.pin import Pin
from analytic.rings.stiffening import published_allowances
from analytic.stages.seat import Arcs, shaft, squeeze

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_arcs_have_the_resultants_of_a_pressure_and_an_even_one_squeezes_as_lame_says():
    arcs = Arcs.over(50)
    inside = arcs.edges[:-1, None] + np.diff(arcs.edges)[:, None] * (np.arange(50) + 0.5) / 50
    assert arcs.resultants == pytest.approx(np.array([np.cos(inside), np.sin(inside)]).mean(axis=2), abs=1e-5)
    assert arcs.cosine() / arcs.cosine().max() == pytest.approx(np.cos(1.8 * arcs.middles), abs=5e-3)
    whole = Arcs.all_round(60)
    even = np.diff(whole.edges)  # 1 MPa on a radius of 1 mm
    assert even @ squeeze(whole, 0.6, BRONZE) @ even == pytest.approx(2 * math.pi * (1.36 / 0.64 - NU) / E, rel=1e-4)


def test_shaft_adds_poissons_work_against_the_mean_moments():
    """A longer clearance leaves the local terms alone, and raises the moment under the planet by half of itself."""
    short = Pin(30, 12, 40, 16, 2)

    def beyond_the_beam(pin):
        return shaft(pin, BRONZE, 60) - pin_formulas.bending(pin, BRONZE) - pin_formulas.timoshenko_shear(pin, BRONZE)

    gained = beyond_the_beam(replace(short, clearance=12)) - beyond_the_beam(short)
    assert gained == pytest.approx(-NU * 15**2 * 5 / (E * short.inertia))
    solid = replace(short, inner_diameter=0)
    moments = 40 / 8 - 40 / 24 + 2 / 2 + 16 / 4 - 16 / 12
    narrow = beyond_the_beam(solid) + NU * 15**2 * moments / (E * solid.inertia)
    wide = beyond_the_beam(replace(solid, support_width=32)) + NU * 15**2 * (moments + 16 / 6) / (E * solid.inertia)
    assert 2 * wide - narrow == pytest.approx((1 - NU) / (2 * math.pi * E * 40))  # the supports' part cancels


def test_published_allowances_are_the_rules_of_table_21():
    found = published_allowances(4, 30)
    assert [found[rule] for rule in ("[2]", "[13]", "[44]")] == pytest.approx([0.5 / 0.75**0.5, 0.855, 0.3375])
