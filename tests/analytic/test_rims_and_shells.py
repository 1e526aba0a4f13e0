"""The closed forms of ch. 4 to 6 of Airapetov and Genkin against their printed or derived numbers."""

import numpy as np
import pytest
from parts import BRONZE, RABA_LOADING

from analytic import Material, PlainRing, RingLoad, ThinRing
from analytic.parts.ring import JoinedShell
from analytic.parts.rings.loads import PointForce
from analytic.rings.planet_rim import PlanetRim, wrap_constant, wrap_function
from analytic.rings.ring_supports import rim_compliance, shell_reactions
from analytic.rings.thick_ring import ThickRing
from analytic.shells.coupling import MisalignedSpline
from analytic.shells.shell import Shell
from analytic.strength import StressCycle
from fem_check.fe.contact.complementarity import solve_contact


@pytest.mark.parametrize(("arm", "expected"), [(0.1, 0.0889), (-0.1, 0.0285)])
def test_rim_compliance_of_internal_and_external_teeth(arm, expected):
    ring = PlainRing(190, 210, 7)
    assert rim_compliance(ring, BRONZE, 3, np.radians(20), 100 * (1 - arm)) * 113000 * 0.1**3 == pytest.approx(
        expected, abs=1e-4
    )


def test_book_shell_takes_the_printed_shares_of_each_harmonic():
    ring, shell, angles = PlainRing(390, 410, 14), JoinedShell(300, 0.4), 2 * np.pi * np.arange(240) / 240
    applied = [PointForce(a, 200, 0, (np.cos(3 * a), 0, np.cos(3 * a))) for a in angles]
    free, held = (
        ThinRing(ring, BRONZE, [force.on(ring) for force in forces]).displacement(0.0)
        for forces in (applied, applied + shell_reactions(ring, BRONZE, shell, applied, coupled=False))
    )
    e, g = BRONZE.youngs_modulus, BRONZE.shear_modulus
    a1, a2 = 12 * e * 200**2 / (g * 300**2), 12 * 0.4 * 200**6 / (ring.in_plane_inertia * 300**3)
    a3, a4 = a1 / 4, ring.out_of_plane_inertia * 300 / (4 * 0.4 * 200**4)
    lam = e * ring.out_of_plane_inertia / (g * ring.torsion_constant)
    axial = (9 + a3) / ((9 + lam) * (9 + a3) + 9 * 64 * (9 + 4 * a3) * a4)
    assert 1 - held[0] / free[0] == pytest.approx(a2 / (9 * 64 * (9 + a1) + a2), rel=1e-5)
    assert 1 - held[2] / free[2] == pytest.approx((9 + lam) * axial, rel=1e-5)


def test_thick_ring_becomes_the_thin_ring():
    ring, angles = PlainRing(1999, 2001, 3), np.linspace(0.1, 6, 17)
    loads = [RingLoad(0, (1, 2, 0), (0, 0, -900)), RingLoad(np.pi / 2, (-2, 1, 0), (0, 0, -2100))]
    thin, thick = ThinRing(ring, BRONZE, loads), ThickRing(ring, BRONZE, loads)
    for method in ("force", "moment", "displacement", "rotation"):
        expected = getattr(thin, method)(angles)
        assert getattr(thick, method)(angles) == pytest.approx(expected, abs=2e-3 * np.abs(expected).max())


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


@pytest.mark.parametrize(
    ("far_end", "load", "expected"),
    [
        ("guided", "edge_force", (0.36882, 0.29954)),
        ("guided", "edge_moment", (0.29954, 0.92112)),
        ("free", "edge_force", (1.0095, 1.5521)),
        ("clamped", "edge_force", (0.25417, 0.39079)),
    ],
)
def test_edge_coefficients_at_kl_one(far_end, load, expected):
    length = (100**2 * 2**2 / (3 * (1 - 0.34**2))) ** 0.25
    shell = Shell(PlainRing(198, 202, length), BRONZE, far_end=far_end, **{load: 1.0})
    scale = shell.rigidity * shell.beta ** (3 if load == "edge_force" else 2)
    found = abs(shell.deflection(-length / 2)) * scale, abs(shell.deflection(-length / 2, 1)) * scale / shell.beta
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("crown", "shape"), [(None, lambda a: np.abs(np.cos(a)) - 2 / np.pi), (900, lambda a: 0.5 - np.sin(a) ** 2)]
)
def test_spline_loads_when_all_touch(crown, shape):
    spline = MisalignedSpline(200, 1e5, 20, 0.001, crown, 1e6)
    amplitude = 1e5 * (20 * 0.001 / 2 if crown is None else crown * 0.001**2 / 2)
    assert spline.rigid_loads() == pytest.approx(5000 + amplitude * shape(spline.angles), abs=1e-3 * amplitude)


def test_contact_solver_finds_the_splines_that_lift_off():
    spline = MisalignedSpline(60, 1e5, 20, 0.01, None, 3e4)
    assert 0 < np.count_nonzero(spline.rigid_loads()) < 40
    assert spline.loads(np.zeros(3), solve_contact) == pytest.approx(spline.rigid_loads(), abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_contact_conditions_hold(seed):
    rng = np.random.default_rng(seed)
    root, scale = rng.normal(size=(25, 25)), 10 ** rng.uniform(-8, 2)
    compliance, gaps, directions = scale * root @ root.T, scale * rng.normal(0, 100, 25), rng.uniform(-0.3, 1, 25)
    forces, approach = solve_contact(compliance, gaps, directions, 7.0)
    opening = (gaps + compliance @ forces - approach * directions) / scale
    assert directions @ forces == pytest.approx(7)
    assert min(forces.min(), opening.min()) > -1e-6
    assert abs(forces @ opening) < 1e-6


@pytest.mark.parametrize("advance", np.linspace(-0.3, 1.3, 9))
def test_rolling_loads_stay_on_their_lines_of_action_and_keep_the_torque(advance):
    loads, gear = RABA_LOADING.rolling_loads(advance, 1.4), RABA_LOADING.gear
    assert sum(load.tangential * load.radius for load in loads) == pytest.approx(RABA_LOADING.torque)
    for load in loads:
        heading = (
            load.angle
            + np.arctan2(load.tangential, load.radial)
            - np.radians(90 - 25.2833)
            - advance * gear.pitch_angle
        )
        assert np.exp(3j * heading) == pytest.approx(1)
        assert gear.tip_diameter / 2 <= load.radius < gear.form_radius


def test_goodman_line():
    assert StressCycle(-100, 100).fatigue_factor(300, 800) == 3
    assert StressCycle(0, 200).fatigue_factor(300, 800) == pytest.approx(1 / (1 / 3 + 1 / 8))
    assert StressCycle(-200, 0).fatigue_factor(300, 800) == 3
