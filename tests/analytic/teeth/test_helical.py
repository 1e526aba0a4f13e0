"""The slices and the foundation of a helical tooth against geometry and quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate
from support.parts import BRONZE

from analytic.parts.gears.contact_lines import central_origin, contact_line
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.meshing import Flanks, touches
from analytic.teeth.helical import Foundation

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_helical_slices_touch_on_whole_teeth_and_beyond_both_ends_of_the_path():
    pair, heights = GearPair(*[CutGear(30, 2, 60, 30, helix_angle=20)] * 2), np.linspace(-30, 30, 121)
    angle, twist = pair.working_angle, pair.pinion.twist_rate
    flanks = (Flanks(pair.pinion, 1, 0, angle, twist), Flanks(pair.wheel, 1, np.pi, angle, -twist))
    turns = tuple(side.turn_for(float(roll)) for side, roll in zip(flanks, pair.rolls(10.0), strict=True))
    found = touches(pair, flanks, turns, heights, 0.02)
    teeth = flanks[0].tooth_at(found.places, heights[found.slices], turns[0])
    assert teeth == pytest.approx(found.teeth[0], abs=1e-9)
    before, after = pair.path[0] - found.places.min(), found.places.max() - pair.path[1]
    assert before == pytest.approx(after, abs=0.1)
    assert 0.015 < found.gaps.max() <= 0.02


def test_foundation_is_the_integral_of_its_springs_on_a_line_off_the_middle():
    pair = GearPair(*[CutGear(40, 2, 30, 30, helix_angle=25)] * 2)
    line, model = contact_line(pair, central_origin(pair) + 5, 0.05), Foundation(pair, BRONZE, 6e3, 9e3)
    (start, end), slope, (low, high) = pair.path, math.tan(pair.pinion.base_helix_angle), line.edges[[0, -1]]
    springs = 6e3 + 3e3 * np.sin(np.pi * (line.origin + slope * line.middles - start) / (end - start))
    length = (high - low) * math.hypot(1, math.sin(math.radians(20)) * slope)
    theta = 1.96 * math.pi * 2 * math.sqrt(E / 18e3) / length
    k, k_nu = 2 * math.tanh(theta) / theta, (1 + NU) * math.sqrt(2 * (1 - NU) / (2 - NU))
    assert 1 / model.slices(line).diagonal() == pytest.approx(springs * length / len(springs))
    softened = integrate.quad(lambda s: 1 / (1 + k * math.cos(math.pi * s) ** 2), 0, 1)[0]
    closed = springs.mean() * length / 30 * softened / k_nu
    assert model.closed_stiffness(line, printed=False) == pytest.approx(closed, rel=1e-4)
    assert model.closed_stiffness(line, printed=True) == pytest.approx(closed * math.pi / math.sqrt(k), rel=1e-4)
    assert model.corrected(line).diagonal() / model.printed(line).diagonal() == pytest.approx(math.pi / math.sqrt(k))
    for n in (0, 1, 3):  # each cosine is a mode of the foundation
        wave = np.cos(n * np.pi * (line.middles - low) / (high - low))
        give = model.series(line) @ (wave * np.sqrt(springs)) * np.sqrt(springs) * length / len(springs)
        assert give == pytest.approx(k_nu * wave * (math.tanh(n * theta) / (n * theta) if n else 1), abs=1e-3)
