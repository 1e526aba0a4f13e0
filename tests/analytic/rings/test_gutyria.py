"""The numbers printed in Gutyria et al. 2016, from the forces that it prints."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from support.parts import BRONZE, RABA, RABA_LOADING, SMALL_LOADING

from analytic import GutyriaRing, Material, PlainRing, RingLoad, ThinRing
from analytic.rings.gutyria import EqualLoads, resolve
from analytic.shells.shell import Band, Shell, krylov
from analytic.strength import StaticStrength, StressCycle

PAPER = GutyriaRing(RABA.rim, EqualLoads(3, 6183, 13090, (-48.5, 11.5)), EqualLoads(64, 287, -608, (26.5, 48.5)))
PAPER_STEEL = Material(200000, 0.3)


def test_load_resolution():
    assert resolve(RABA_LOADING.normal_force, 25 + 17 / 60) == pytest.approx((13090, 6183), abs=0.5)


def test_couples_of_the_antisymmetric_part():
    assert abs(PAPER.planets.twisting_couple) == pytest.approx(114.4e3, abs=50)
    assert PAPER.spline.twisting_couple == pytest.approx(10.8e3, abs=50)
    assert PAPER.spline.bending_couple == pytest.approx(23e3, abs=500)
    assert PAPER.planets.bending_couple == pytest.approx(242e3, abs=500)  # misprinted as 112 N m


def test_shell_takes_the_antisymmetric_part_of_the_splines_pressure():
    (start, end), z = PAPER.spline.span, np.linspace(-0.499, 0.499, 200) * PAPER.rim.face_width
    area = 2 * np.pi * PAPER.rim.mean_radius * (end - start)

    def pressure(bands):
        return sum(band.pressure * ((band.start < z) & (z < band.end)) for band in bands)

    whole = pressure([Band(start, end, PAPER.spline.count * PAPER.spline.radial / area)])
    assert pressure(PAPER.antisymmetric_shell(PAPER_STEEL).bands) == pytest.approx((whole - whole[::-1]) / 2)


def test_plane_section_forces():
    assert np.abs(PAPER.section_forces("load")) == pytest.approx([137.4e3, 4710, 3235], rel=1e-3)
    assert np.abs(PAPER.section_forces("midway")) == pytest.approx([72.7e3, 6491, 0], rel=1e-3, abs=1e-9)
    assert PAPER.planets.plane_forces([0, np.pi / 3], 117.5)[1] == pytest.approx([1785, 3570], abs=0.5)


@pytest.mark.parametrize(("section", "bending", "normal"), [("load", 104.9, 5.4), ("midway", -55.5, 7.4)])
def test_plane_stresses(section, bending, normal):
    outer, inner = (PAPER.plane_stress(PAPER.section_forces(section), s) for s in ("outer", "inner"))
    assert ((outer - inner) / 2, (outer + inner) / 2) == pytest.approx((bending, normal), abs=0.06)


def test_stress_ranges_and_ratios():
    inner, outer = PAPER.stress_cycle("inner"), PAPER.stress_cycle("outer")
    assert (inner.minimum, inner.maximum) == pytest.approx((-99.5, 62.9), abs=0.1)
    assert (outer.minimum, outer.maximum) == pytest.approx((-48.1, 110.3), abs=0.1)
    assert inner.ratio == pytest.approx(-1.58, abs=0.005)
    assert StressCycle(-91.7, 66.0).ratio == pytest.approx(-1.39, abs=0.005)


def test_out_of_plane_bending_midway():
    assert PAPER.planets.out_of_plane_moments(np.pi / 3)[0] == pytest.approx(66e3, abs=100)
    assert PAPER.spline.out_of_plane_moments(np.pi / 64)[0] == pytest.approx(-110e3, abs=500)
    assert PAPER.stress_cycle("inner", out_of_plane=True).maximum == pytest.approx(66.0, abs=0.1)
    assert PAPER.stress_cycle("outer", out_of_plane=True).minimum == pytest.approx(-45.0, abs=0.1)


def test_static_strength():
    strict, lenient = (StaticStrength(118, 490, factor) for factor in (2.5, 2))
    assert (strict.allowable, lenient.allowable) == (196, 245)
    assert strict.holds
    assert not StaticStrength(197, 490, 2.5).holds


def test_equal_load_formulas_agree_with_the_general_ring():
    model = GutyriaRing.of(SMALL_LOADING)
    loads = [
        RingLoad(2 * np.pi * k / s.count, (s.radial, 0, 0), (s.bending_couple, s.twisting_couple, 0))
        for s in (model.planets, model.spline)
        for k in range(s.count)
    ]
    ring, angles = ThinRing(model.rim, BRONZE, loads), np.random.default_rng(1).uniform(0, 7, 50)
    (shear, normal, _), moment = ring.force(angles), ring.moment(angles)
    assert model.plane_forces(angles) == pytest.approx(np.array([moment[2], normal, shear]))
    assert model.out_of_plane_moments(angles) == pytest.approx(moment[:2])
    assert model.face_stress(angles) == pytest.approx(ring.hoop_stress(angles, 0, -4.5) - ring.hoop_stress(angles, 0))


def test_shell_constants_and_moment():
    """The paper takes the whole spline pressure, inward: -2 times the antisymmetric part."""
    shell = PAPER.antisymmetric_shell(PAPER_STEEL)
    assert shell.beta == pytest.approx(0.039528, abs=1e-6)
    assert 2 * shell.bands[0].pressure / shell.foundation == pytest.approx(8.674e-3, rel=1e-3)
    assert -2e3 * shell.krylov_constants(10) == pytest.approx([0, -3.959, 0, -4.088], rel=1e-3, abs=1e-9)
    assert -2e3 * shell.krylov_constants(40) == pytest.approx([6.939, 2.649, -18.78, 30.80], rel=1e-3)
    z = np.linspace(0, 48.5, 500)
    assert 2 * np.abs(shell.moment(z)).max() == pytest.approx(40.3, abs=0.1)
    assert 2 * np.abs(shell.bending_stress(z)).max() == pytest.approx(3.0, abs=0.05)


def test_krylov_functions_solve_their_initial_value_problem():
    x = np.linspace(0, 3, 40)
    solution = solve_bvp(
        lambda _, y: np.roll(y, 1, axis=0) * [[-4], [1], [1], [1]],
        lambda start, _: start - [1, 0, 0, 0],
        x,
        np.zeros((4, 40)),
        tol=1e-7,
    )
    assert krylov(x) == pytest.approx(solution.sol(x), abs=1e-6)


@pytest.mark.parametrize("length", [0.5, 30, 1e3, 1e6])
def test_shell_of_any_length_takes_uniform_pressure_as_a_membrane(length):
    shell = Shell(PlainRing(198, 202, length), BRONZE, [Band(-length / 2, length / 2, 3.0)])
    z = np.linspace(-length / 2, length / 2, 9)
    assert shell.deflection(z) == pytest.approx(3.0 * 100**2 / (113000 * 2), rel=1e-7)


def test_long_shell_under_a_narrow_end_band_is_the_semi_infinite_shell():
    shell = Shell(PlainRing(198, 202, 2e4), BRONZE, [Band(-1e4, -1e4 + 1e-4, 1e4)])
    assert shell.deflection(-1e4) == pytest.approx(1 / (2 * shell.beta**3 * shell.rigidity), rel=1e-4)
    assert shell.deflection(1e4) == pytest.approx(0, abs=1e-12)
