"""The wide ring's stiffness and loads against the energy and the work of a solid."""

import numpy as np
import pytest
from support.parts import BRONZE, RABA

from analytic.rings.stiffening import fitted_allowance
from analytic.rings.wide_ring import WideRing

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


def test_wide_rings_stiffness_is_the_energy_of_a_solid_whose_normals_stay_straight():
    """The strains are differences of the displacement, in cylindrical coordinates."""
    ring, n, floor = WideRing(RABA, BRONZE, "3d"), 3, 113 - 3.25 * fitted_allowance(RABA)
    terms = np.random.default_rng(1).normal(size=(5, 11, 2)) @ [1, 1j] * np.array([[1, 1, 1, 0.3, 0.3]]).T
    terms /= (1 + np.arange(11)) ** 2
    nodes, weights = np.polynomial.legendre.leggauss(14)
    z = 48.5 * (nodes + 1)

    def moved(r, z):
        w, v, u, alpha, beta = np.polynomial.legendre.legval(z / 48.5 - 1, terms.T)[:, None]
        return np.array([w + 0 * r, v + (r - 117.5) * alpha, u + (r - 117.5) * beta])

    energy = 0
    for low, high in ((floor, 122), (105.7, floor)):
        r = (low + high + (high - low) * nodes[:, None]) / 2
        (w, v, u), areas = moved(r, z), np.outer(weights, weights) * (high - low) * 97 / 4
        by_r, by_z = ((moved(r + a, z + b) - moved(r - a, z - b)) / 2e-4 for a, b in 1e-4 * np.eye(2))
        hoop, axial, across = (w + 1j * n * v) / r, by_z[2], abs(by_z[0] + by_r[2]) ** 2
        if low == floor:
            stretch = E / (1 - NU**2) * (abs(hoop) ** 2 + abs(axial) ** 2 + 2 * NU * (hoop * axial.conj()).real)
            across += abs(1j * n * w / r + by_r[1] - v / r) ** 2
            density = 2 * np.pi * r * (stretch + G * abs(by_z[1] + 1j * n * u / r) ** 2 + G * across / 1.2)
        else:
            width, twist = 2 * r * RABA.half_tooth_angle(r), (by_z[1, -1] - by_z[1, 0]) / np.ptp(r)
            density = 64 * width * (E * abs(axial) ** 2 + G * across / 1.2 + G * abs(width * twist) ** 2 / 3)
        energy += (areas * density).sum()
    assert (terms.ravel().conj() @ np.linalg.solve(ring.flexibility[n] / 2, terms.ravel())).real == pytest.approx(
        energy, rel=1e-5
    )


def test_wide_rings_loads_do_the_work_of_forces_on_rigid_teeth():
    ring, point, force = WideRing(RABA, BRONZE, "3d"), np.array([108, 1.5]), np.array([0.4, -0.9, 0.3])
    terms, z = np.random.default_rng(2).normal(size=(5, 11)), 20 + 30 * (np.arange(500) + 0.5) / 500
    w, v, u, alpha, beta = np.polynomial.legendre.legval(z / 48.5 - 1, terms.T).mean(axis=1)
    root = 0.7 + RABA.covered_share * RABA.pitch_angle * ((np.arange(500) + 0.5) / 500 - 0.5)
    work = force @ [w - 1.5 * alpha, v - 9.5 * alpha, u - 9.5 * beta] * np.exp(-40j * root).mean()
    loads = ring.loads(point[None], force[None], np.array([[20, 50.0]]), np.array([0.7]))
    assert terms.ravel() @ loads[40, :, 0] == pytest.approx(work, rel=1e-4)
