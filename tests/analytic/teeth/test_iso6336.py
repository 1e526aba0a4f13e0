"""Published values are KISSsoft 03/2017's, to ISO 6336:2006, for the NREL 5 MW gearbox (doi:10.1002/we.1884)."""

import math

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import Material
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import iso6336

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus
STEEL = Material(206000, 0.3)
FORCES = {45: 779455, 21: 2 * 162105.5e3 / 378 / 3}


def test_iso_stiffness_is_the_standards_series_for_shifted_gears_and_another_rack():
    small, large = (CutGear(z, 2, 20, 20, pressure_angle=23, profile_shift=x) for z, x in ((19, 0.5), (47, 0.3)))
    terms = [1, 1 / 19, 1 / 47, 0.5, 0.5 / 19, 0.3, 0.3 / 47, 0.25, 0.09]
    q = np.dot([0.04723, 0.15551, 0.25791, -0.00635, -0.11654, -0.00193, -0.24188, 0.00529, 0.00182], terms)
    single = E / 206000 / q * 0.8 * 0.9 * 0.975 * 1.06
    assert iso6336.single_stiffness(GearPair(small, large), BRONZE, 0.9) == pytest.approx(single)


def stage(module, width, distance, sun, planet, ring, cutter):
    sun, planet = (
        CutGear(z, module, width, bore, profile_shift=x, tip_diameter=tip) for z, x, tip, bore in (sun, planet)
    )
    ring = CutGear(ring[0], module, width, ring[2], True, profile_shift=ring[1], cutter_teeth=cutter)
    return GearPair(sun, planet, distance), GearPair(planet, ring, distance)


FIRST = stage(45, 491, 863, (19, 0.617, 978.808, 482.33), (17, 0.8021, 905.47, 408.99), (56, -0.5013, 2994.24), 36)
SECOND = stage(21, 550, 584, (18, 0.389, 432.838, 194.32), (36, 0.5039, 815.663, 576.96), (93, 0.1171, 2148.82), 30)


def test_first_stage_meshes():
    assert [math.degrees(pair.working_angle) for pair in FIRST] == pytest.approx([28.118, 17.161], abs=1e-3)
    assert [pair.contact_ratio for pair in FIRST] == pytest.approx([1.115, 1.278], abs=1e-3)
    assert [iso6336.single_stiffness(pair, STEEL, 0.862) for pair in FIRST] == pytest.approx([12.362, 13.289], rel=1e-3)


@pytest.mark.parametrize(
    ("pair", "gear", "printed"),
    [
        (FIRST[0], 0, (1.56, 2.06, 101.18, 18.12, 64.83, 30.75, 113.46)),
        (FIRST[0], 1, (1.44, 2.14, 104.13, 17.19, 65.24, 33.33, 108.94)),
        (FIRST[1], 1, (1.27, 2.13, 129.40, 22.24, 78.40, 19.59, 95.32)),
        (SECOND[0], 0, (1.47, 2.04, 44.78, 9.52, 24.33, 25.74, 73.95)),
        (SECOND[0], 1, (1.38, 2.18, 47.70, 8.69, 25.73, 24.68, 74.21)),
        (SECOND[1], 0, (1.01, 2.48, 47.70, 8.69, 18.48, 22.21, 61.98)),
        (SECOND[1], 1, (1.20, 2.34, 56.76, 8.78, 30.32, 18.63, 69.12)),
    ],
)
def test_printed_factors_from_tooth_data(pair, gear, printed):
    gear = pair.gears[gear]
    s = iso6336.standard_section(gear, iso6336.single_contact_drop(pair))
    stress = s.stress(FORCES[gear.module], gear.face_width) * iso6336.rim_factor(gear)
    assert (s.form_factor, s.stress_factor) == pytest.approx(printed[:2], abs=0.006)
    assert (s.chord, s.radius, s.arm, math.degrees(s.load_angle), stress) == pytest.approx(printed[2:], rel=1e-3)


def test_equations_of_the_standard_describe_the_rack_cut_outline():
    random = np.random.default_rng(3)
    for _ in range(30):
        keys = {"profile_shift": random.uniform(-0.3, 0.5), "pressure_angle": random.uniform(16, 24)}
        gear = CutGear(int(random.integers(14, 150)), 3, 10, 10, backlash=0.1, **keys)
        closed, measured = (way(gear, 3.0) for way in (iso6336.standard_section, iso6336.outline_section))
        for name in ("chord", "radius", "arm", "load_angle"):
            assert getattr(measured, name) == pytest.approx(getattr(closed, name), rel=1e-3)


def test_helical_gear_is_rated_as_its_virtual_spur_gear():
    gear = CutGear(37, 3, 40, 50, helix_angle=23.3, profile_shift=0.2)
    assert iso6336.virtual_teeth(gear) == pytest.approx(37 / math.cos(math.radians(23.3)) ** 3, rel=0.025)
    closed, measured = iso6336.standard_section(gear, 4), iso6336.outline_section(iso6336.virtual_gear(gear), 4)
    assert measured.stress(1, 1) == pytest.approx(closed.stress(1, 1), rel=0.003)


def test_rim_factor_rises_from_one_at_the_ample_rim():
    def factor(rim, ring):
        return iso6336.rim_factor(CutGear(60, 1, 5, 62.5 + 2 * rim if ring else 57.5 - 4.5 * rim, ring))

    assert [factor(1.199, False), factor(3.499, True), factor(3, False)] == pytest.approx([1, 1, 1], abs=0.005)
    assert [factor(0.5, False), factor(1.75, True)] == pytest.approx([2.401, 1.793], abs=0.001)
