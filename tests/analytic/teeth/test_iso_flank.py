"""Published values: KISSsoft 03/2017 for the NREL 5 MW gearbox (doi:10.1002/we.1884), and ISO/TR 6336-30."""

import math
from dataclasses import replace

import numpy as np
import pytest

from analytic import CutGear, GearPair, InputError, Material, iso6336, load_sharing

STEEL = Material(206000, 0.3)
SUN = CutGear(19, 45, 491, 482.33, profile_shift=0.617, tip_diameter=978.808)
PLANET = CutGear(17, 45, 491, 408.99, profile_shift=0.8021, tip_diameter=905.47)
RING = CutGear(56, 45, 491, 2994.24, True, profile_shift=-0.5013, cutter_teeth=36)
SUN_MESH, RING_MESH = GearPair(SUN, PLANET, 863), GearPair(PLANET, RING, 863)


@pytest.mark.parametrize(
    ("pair", "pressure", "zone", "ratio", "single", "stiffness"),
    [(SUN_MESH, 759.92, 2.06, 0.981, (1.04, 1.05), 13.426), (RING_MESH, 588.62, 2.71, 0.952, (1, 1), 16.063)],
)
def test_nrel_meshes(pair, pressure, zone, ratio, single, stiffness):
    assert iso6336.flank_pressure(pair, STEEL, 779455) == pytest.approx(pressure, rel=2e-4)
    assert iso6336.zone_factor(pair) == pytest.approx(zone, abs=0.005)
    assert iso6336.contact_ratio_factor(pair) == pytest.approx(ratio, abs=0.0005)
    assert iso6336.single_pair_factors(pair) == pytest.approx(single, abs=0.005)
    assert iso6336.mesh_stiffness(pair, STEEL, 0.862) == pytest.approx(stiffness, rel=1e-3)


def test_nrel_root_stresses():
    assert iso6336.root_stresses(SUN_MESH, 779455) == pytest.approx((113.46, 108.94), rel=1e-3)
    assert iso6336.root_stresses(RING_MESH, 779455)[1] == pytest.approx(95.32, rel=1e-3)


def test_helical_example_of_the_technical_report():
    def gear(teeth, shift):
        root = 8 * (teeth / math.cos(math.radians(15.8)) - 2 * (1.4 - shift))
        return CutGear(teeth, 8, 100, 0, helix_angle=15.8, profile_shift=shift, root_diameter=root)

    pair = GearPair(gear(17, 0.145), gear(103, 0), 500)
    force = 9000e3 / pair.pinion.reference_radius
    exact = [force, iso6336.zone_factor(pair), iso6336.elasticity_factor(STEEL), iso6336.flank_helix_factor(pair)]
    exact += [iso6336.theoretical_stiffness(pair, STEEL), iso6336.single_stiffness(pair, STEEL)]
    assert exact == pytest.approx([127352, 2.39533, 189.8117, 1.01944, 17.85584, 12.37047], rel=1e-4)
    assert iso6336.contact_ratio_factor(pair) == pytest.approx(0.803, rel=1e-3)
    assert iso6336.flank_pressure(pair, STEEL, force) == pytest.approx(1206.58, rel=1e-3)
    assert iso6336.mesh_stiffness(pair, STEEL) == pytest.approx(17.46485, rel=1e-3)
    assert iso6336.single_pair_factors(pair) == pytest.approx((1, 1))


@pytest.mark.parametrize("internal", [False, True])
def test_flank_pressure_is_hertz_on_the_mean_length_of_the_lines(internal):
    random, bronze = np.random.default_rng(1), Material(110000, 0.34)
    modulus = 1 / (0.91 / 206000 + (1 - 0.34**2) / 110000)
    for _ in range(4):
        keys = {"helix_angle": random.uniform(12, 30), "pressure_angle": random.uniform(19, 23)}
        pinion = CutGear(int(random.integers(25, 35)), 2, 60, 0, profile_shift=random.uniform(0.1, 0.3), **keys)
        pair = GearPair(pinion, CutGear(90, 2, 60, 300 * internal, internal, profile_shift=-0.3, **keys))
        lean = math.cos(pinion.base_helix_angle)
        normal_force = 5000 * pinion.reference_radius / pinion.base_radius / lean
        line_load = normal_force / (pair.contact_ratio * 60 / lean)
        hertz = math.sqrt(line_load * modulus * pair.curvature(pair.pitch_point) * lean / math.pi)
        found = iso6336.flank_pressure(pair, STEEL, 5000, bronze) / iso6336.flank_helix_factor(pair)
        assert found == pytest.approx(hertz)


def test_single_pair_factor_is_the_standards_own_expression_and_fades_with_overlap():
    pair = GearPair(*(CutGear(teeth, 3, 20, 0, helix_angle=10) for teeth in (18, 70)))
    first, second = (math.sqrt((gear.tip_radius / gear.base_radius) ** 2 - 1) for gear in pair.gears)
    rolls = (first - 2 * math.pi / 18) * (second - (pair.contact_ratio - 1) * 2 * math.pi / 70)
    m1, overlap = math.tan(pair.working_angle) / math.sqrt(rolls), 20 * math.sin(math.radians(10)) / (3 * math.pi)
    assert m1 > 1.05
    assert iso6336.single_pair_factors(pair) == pytest.approx((m1 - overlap * (m1 - 1), 1))


def test_root_stress_counts_two_modules_of_a_wider_gear_and_a_circular_fillet():
    gear = CutGear(30, 3, 40, 0, helix_angle=20)
    narrow, wide = iso6336.root_stresses(GearPair(gear, replace(gear, face_width=90)), 1000)
    assert wide / narrow == pytest.approx(40 / 46)
    sharp, blunt = iso6336.root_stresses(GearPair(*(replace(gear, fillet_radius=r) for r in (0.5, 1.1))), 1000)
    assert sharp > 1.15 * blunt


def test_tabled_load_factors():
    assert [load_sharing.agma_factor(*at) for at in ((3, 1), (4, 2), (5, 3), (8, 4))] == [1.23, 1.25, 1.19, 1.23]
    assert [load_sharing.iso_factor(planets) for planets in (3, 4, 7)] == [1, 1.25, 1.5]
    for call, field in (
        (lambda: load_sharing.agma_factor(9, 1), "planets"),
        (lambda: load_sharing.agma_factor(3, 0), "level"),
        (lambda: load_sharing.iso_factor(2), "planets"),
    ):
        with pytest.raises(InputError, match=field):
            call()
