"""Shells and their splines against Rayleigh-Ritz, the contact solver and Airapetov and Genkin's numbers."""

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import PlainRing, ThinRing
from analytic.parts.ring import JoinedShell
from analytic.parts.rings.loads import PointForce
from analytic.rings.ring_supports import shell_reactions
from analytic.shells import coupling
from analytic.shells.coupling import MisalignedSpline
from analytic.shells.shell import Shell
from fem_check.fe.contact.complementarity import solve_contact

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_free_shell_bends_and_twists_as_rayleigh_and_ritz_give():
    ring, n, z = PlainRing(196, 204, 60), 3, 60 * (np.arange(600) + 0.5) / 600 - 30
    rigidity = E * 64 / (12 * (1 - NU**2)) * (n**2 - 1) ** 2 / 100**3
    even, linear = 60 * rigidity, rigidity * 60 * ((z**2).mean() + 2 * (1 - NU) * 100**2 / n**2)
    found = coupling.inextensional(ring, BRONZE, np.array(n), -25, np.array([-30, 10]))
    assert found == pytest.approx(1 / even + -25 * np.array([-30, 10]) / linear, rel=1e-5)


def test_splines_on_a_shell_share_the_lead_as_springs_in_series():
    """A crowned lead is one cosine of two waves. 1 N on each spline is count / (2 pi) N to the radian."""
    spline = MisalignedSpline(24, 1e5, 10, 0.004, 800, 24000)
    amplitude = 800 * 0.004**2 / 4 / (1e-5 + 3e-6 * 24 / (2 * np.pi))
    found = spline.loads(np.array([0, 0, 3e-6]), solve_contact)
    assert found == pytest.approx(1000 + amplitude * np.cos(2 * spline.angles))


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
