"""The terms of the ring formulas that FE can hardly tell apart, each against a second derivation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from parts import BRONZE, RABA, RABA_LOADING, SMALL_LOADING
from scipy import fft, linalg

from analytic import PlainRing
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.rings.loads import RingLoad
from analytic.rings import held_ring
from analytic.rings.peak_stress import FITTED, Constants, peak_stress
from analytic.rings.stiffening import fitted_allowance
from analytic.rings.thick_ring import ThickRing
from analytic.rings.wide_ring import WideRing
from analytic.shells import coupling
from analytic.shells.shell import Band, Shell

E, NU, G = BRONZE.youngs_modulus, BRONZE.poissons_ratio, BRONZE.shear_modulus


@pytest.mark.parametrize("loading", [RABA_LOADING, SMALL_LOADING, replace(RABA_LOADING, planet_span=(30, 90))])
@pytest.mark.parametrize("k", [FITTED, Constants(0.1, 0.3, 0.2, 0.1, 0.9, 0.7, 0.2, 1, 0.3, 1)])
def test_peak_stress_is_its_documented_sum_with_the_steady_parts_found_as_means(loading, k):
    gear, rim, (start, end) = loading.gear, loading.gear.rim, loading.planet_span
    ring, b, h, radius = loading.on_ring(rim, BRONZE), rim.face_width, rim.thickness, rim.mean_radius
    spaces = np.array(
        [loading.first_tooth_angle + (load.tooth + 0.5) * gear.pitch_angle for load in loading.planet_loads]
    )
    membrane = ring.hoop_stress(spaces, 0)
    kept = 1 - k.relief - k.teeth * gear.covered_share - k.thin * gear.module / h
    means = membrane + kept * (ring.hoop_stress(spaces, h / 2) - membrane)
    z, fine = np.linspace(0, b, 41), b * (np.arange(4000) + 0.5) / 4000
    waves = np.pi * np.arange(1, 31) / b
    series = fft.dct(((fine > start) & (fine < end)) * b / (end - start))[1:31] / 4000
    smoothed = np.cos(np.outer(z, waves)) @ (series / (1 + (waves * k.reach * h) ** 2))
    lean = 4 * ((start + end) / 2 - b / 2) * (z - b / 2) / b**2
    factor = 1 + (k.local + k.short * h * loading.planets / radius) * smoothed
    factor += (k.middle + k.twist * lean) / (1 + radius * h / b**2)
    per_length = loading.planets * loading.radial_force / (2 * np.pi * radius)
    spans = np.array([loading.planet_span, loading.spline_span]) - b / 2
    twisting = per_length * radius * spans.mean(axis=1).sum()  # bends the ring evenly, as Biezeno found
    sideways = -(ring.moment(spaces[means.argmax()])[0] + twisting) * (z - b / 2) * 12 / (h * b**3)
    shell = Shell(rim, BRONZE, [Band(*span, per_length / np.ptp(span)) for span in spans])
    swelling = E * (shell.deflection(z - b / 2) - shell.deflection(fine - b / 2).mean()) / radius
    swelling += NU * shell.bending_stress(z - b / 2)
    peak = (means.max() * factor + k.sideways * sideways + k.swelling * swelling).max()
    assert peak_stress(loading, BRONZE, k) == pytest.approx((means.max(), peak), rel=5e-4)


def test_thick_ring_has_the_pinch_of_castiglianos_curved_bar():
    """Bending, stretching, their coupling and shear, with the moment of least energy."""
    ring, angles = PlainRing(60, 100, 10), np.pi / 2 * (np.arange(2000) + 0.5) / 2000
    offset, normal, shear = 40 - 20 / math.log(100 / 60), -np.sin(angles) / 2, np.cos(angles) / 2
    moment = 40 * (normal - normal.mean()) + offset * normal.mean()
    energy = (moment**2 / (40 * offset) + normal**2 - 2 * moment * normal / 40) / E + 1.2 * shear**2 / G
    found = ThickRing(ring, BRONZE, [RingLoad(angle, (-1, 0, 0)) for angle in (0, np.pi)]).displacement(0.0)[0]
    assert -2 * found == pytest.approx(2 * np.pi * 40 * energy.mean() / 200, rel=2e-3)


def test_free_shell_bends_and_twists_as_rayleigh_and_ritz_give():
    ring, n, z = PlainRing(196, 204, 60), 3, 60 * (np.arange(600) + 0.5) / 600 - 30
    rigidity = E * 64 / (12 * (1 - NU**2)) * (n**2 - 1) ** 2 / 100**3
    even, linear = 60 * rigidity, rigidity * 60 * ((z**2).mean() + 2 * (1 - NU) * 100**2 / n**2)
    found = coupling.inextensional(ring, BRONZE, np.array(n), -25, np.array([-30, 10]))
    assert found == pytest.approx(1 / even + -25 * np.array([-30, 10]) / linear, rel=1e-5)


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


def test_held_rings_tooth_spreads_its_load_as_a_string_on_a_bed():
    bands = held_ring._bands(RABA_LOADING, True)
    points, pushes, _ = held_ring._on_teeth(RABA_LOADING, bands, True)
    plane, lengths = held_ring.plane_constants(BRONZE, True), np.diff(bands.spans)[:, 0]
    edges, reach = np.linspace(0, 97, 971), held_ring.TOOTH_REACH * 3.25 / 0.1
    loads = np.diff(np.clip(edges, bands.spans[:, :1], bands.spans[:, 1:])) / lengths[:, None]
    string = np.array([np.full(970, -(reach**2)), 1 + reach**2 * np.r_[1, [2] * 968, 1]])
    spreading = loads @ linalg.solveh_banded(string, loads.T) / 0.1
    depths = np.abs(points[:, 1] / pushes[:, 1]) / (held_ring.CONTACT_HALF_WIDTH * 3.25)
    dents = (2 * np.log(2 * depths) - NU / (1 - NU)) * (1 - NU**2) / (np.pi * E * lengths)
    expected = held_ring._cantilever(RABA, plane, points, pushes) * spreading + np.diag(dents)
    found = held_ring._tooth_compliance(RABA, BRONZE, "3d", bands, points, pushes)
    assert found == pytest.approx(expected, abs=0.01 * expected.max())


def test_helical_loads_on_the_held_ring_are_normal_to_the_flank_and_do_their_rigid_work():
    gear = CutGear(50, 4, 40, 250, True, helix_angle=20)
    loading = replace(RABA_LOADING, gear=gear, working_pressure_angle=22, planet_span=(0, 30), spline_span=(20, 40))
    bands = held_ring._bands(loading, True)
    points, pushes, centres = held_ring._on_teeth(loading, bands, True)
    along_the_helix = np.column_stack([gear.twist_rate * points[:, ::-1] * [-1, 1], np.ones(len(points))])
    assert (pushes * along_the_helix).sum(axis=1) == pytest.approx(0, abs=1e-12)
    heights = bands.spans.mean(axis=1)
    assert centres == pytest.approx(loading.first_tooth_angle + (heights - 20) * gear.twist_rate)
    turns = np.exp(1j * (centres[bands.band] + 2 * np.pi * bands.tooth / 50))
    place, force = (turns * (own[bands.band, 0] + 1j * own[bands.band, 1]) for own in (points, pushes))
    forces = np.column_stack([force.real, force.imag, pushes[bands.band, 2]])
    moments = np.cross(np.column_stack([place.real, place.imag, heights[bands.band]]), forces)
    expected = np.array([moments[:, 2], *forces.T[:2], moments[:, 1], -moments[:, 0]])
    assert np.array(held_ring._rigid_work(loading, bands, points, pushes, centres, True)) == pytest.approx(expected)


def test_held_rings_stress_of_an_even_swelling_and_curl_is_hookes():
    ring, motion = WideRing(RABA, BRONZE, "plane-stress"), np.zeros((129, 5), complex)
    motion[0, 0], motion[2, 3], floor = 1e-3, 1e-4, 113 - 3.25 * fitted_allowance(RABA)
    r = floor + (122 - floor) * (np.arange(500) + 0.5) / 500
    spaces = RABA_LOADING.first_tooth_angle + np.pi * (2 * np.arange(64) + 1) / 64
    stress = E * (1e-3 - 2e-4 * np.outer(np.sin(2 * spaces), r - 117.5)) / r
    normal, moment = ((122 - floor) * (stress * lever).mean(axis=1) for lever in (1, r - 117.5))
    kept = 1 - FITTED.relief - FITTED.teeth * RABA.covered_share - FITTED.thin * 3.25 / 9
    found = held_ring._outer_stresses(RABA_LOADING, ring, motion, 1.0)[:, 7]
    assert found == pytest.approx(normal / 9 + kept * 6 * moment / 81, abs=1e-4)
