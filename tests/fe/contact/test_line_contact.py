"""Line contact on strips against Hertz, a flat punch, Michell's wedge and a meshed wedge."""

import math

import numpy as np
import pytest
from scipy import optimize
from support.parts import BRONZE

from fem_check.fe.contact.line_contact import graded_edges, indent, strip_kernel, wedge_kernel
from fem_check.fe.core.body import Body
from fem_check.fe.core.static import StaticModel, held, solve
from meshes.generate.block import block_mesh

MODULUS, RADIUS, DATUM = 1.1e5, 8.0, 6.0
UNIT = 2 / (math.pi * MODULUS)


def pressed(edges, gap):
    gaps = (gap(edges[:-1]) + 4 * gap((edges[:-1] + edges[1:]) / 2) + gap(edges[1:])) / 6
    compliance = UNIT * (strip_kernel(edges) + DATUM)
    found = indent(compliance[None], gaps[None], np.diff(edges)[None], (edges[1:] + edges[:-1])[None, :, None] / 2)
    return type(found)(*(part[0] for part in found)), compliance, gaps


def test_a_cylinder_has_hertzs_patch_peak_and_approach():
    """Johnson 1985, section 4.2: a² = 4 w R / (pi E) and p = 2 w / (pi a)."""
    edges = np.linspace(-0.4, 0.5, 73)
    found, *_ = pressed(edges, lambda x: (x - 0.03) ** 2 / (2 * RADIUS))
    stages = slice(20, 58)
    loads = found.loads[stages]
    half_widths = np.sqrt(4 * loads * RADIUS / (math.pi * MODULUS))
    assert found.peaks[stages] == pytest.approx(2 * loads / (math.pi * half_widths), rel=2e-3)
    assert found.approaches[stages] == pytest.approx(UNIT * loads * (np.log(2 / half_widths) + 0.5 + DATUM), rel=5e-4)
    assert found.compliances[stages] == pytest.approx(UNIT * (np.log(2 / half_widths) + DATUM), rel=5e-3)
    assert found.means[stages] == pytest.approx(0.03, abs=2e-4)
    closed = (found.closing_loads <= loads[:, None]) @ np.diff(edges)
    assert closed == pytest.approx(2 * half_widths, abs=1.5 * np.diff(edges)[0])


def test_a_flat_punch_has_its_stiffness_and_a_peak_without_limit():
    """Its pressure is w / (pi sqrt(a² - x²)), so an end strip of the width h carries w sqrt(2 / (a h)) / pi."""
    peaks = []
    for strips in (16, 64):
        found, *_ = pressed(np.linspace(-0.3, 0.3, strips + 1), lambda x: 1e-9 * x**2)
        assert found.compliances[-1] == pytest.approx(UNIT * (math.log(2 / 0.3) + DATUM), rel=0.06 / strips)
        forces = np.linalg.solve(strip_kernel(np.linspace(-0.3, 0.3, strips + 1)) + DATUM, np.ones(strips))
        peaks.append(forces[0] / forces.sum() * strips)
    assert peaks[1] / peaks[0] == pytest.approx(2, rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_every_stage_on_a_rough_gap_is_the_least_energy_under_its_approach(seed):
    rng = np.random.default_rng(seed)
    edges, waves = np.cumsum(rng.uniform(0.01, 0.04, 21)), rng.normal(size=(2, 4))
    found, compliance, gaps = pressed(edges, lambda x: 1e-3 * np.cos(15 * np.outer(x, waves[0]) + waves[1]).sum(axis=1))
    root = np.linalg.cholesky(compliance)
    for stage in range(1, 20):
        forces = optimize.nnls(root.T, np.linalg.solve(root, found.approaches[stage] - gaps))[0]
        assert found.loads[stage] == pytest.approx(forces.sum(), rel=1e-6)
        assert found.peaks[stage] == pytest.approx((forces / np.diff(edges)).max(), rel=1e-6)
        assert found.means[stage, 0] == pytest.approx(forces @ (edges[1:] + edges[:-1]) / 2 / forces.sum(), rel=1e-6)


def test_a_straight_wedge_is_a_half_plane():
    assert wedge_kernel(np.geomspace(1e-3, 10, 9), math.pi) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("degrees", [90, 115, 140])
def test_a_load_at_the_apex_sinks_the_face_as_in_michells_wedge(degrees):
    """The stress is radial, (A cos t + B sin t) / r. Its energy between two radii is half of load times sinking."""
    angle = math.radians(degrees)
    turns = angle * (np.arange(2000) + 0.5) / 2000
    rays = np.array([np.cos(turns), np.sin(turns)])
    per_logarithm = np.linalg.inv(rays @ rays.T * angle / 2000)[1, 1]
    distances = np.array([1e-5, 0.1, 1.0])
    near, far = wedge_kernel(distances, angle)[0, 1:] - np.log(distances[1:])
    assert 2 / math.pi * (near - far) == pytest.approx(per_logarithm * math.log(10), rel=1e-3)


def test_a_load_beside_the_apex_sinks_the_face_as_in_a_meshed_wedge():
    angle = math.radians(115)

    def polar(unit):
        places = np.exp(16 * unit[..., 0] - 8 + 1j * angle * unit[..., 1])
        return np.stack([places.real, places.imag], axis=-1)

    body = Body(block_mesh("quad8", [80, 10], polar), BRONZE, "plane-stress")
    at = [np.abs(body.mesh.points - [math.exp(power), 0]).sum(axis=1).argmin() for power in (0, -4, -2, -1, 1, 2)]
    forces = np.zeros(body.mesh.points.shape)
    forces[at[0], 1] = 1
    sunk = solve(StaticModel(body, forces, held(body, u1="xy"))).field.displacement[at[1:], 1]
    distances = body.mesh.points[at, 0]
    shape = wedge_kernel(distances, angle)[0, 1:] - np.log(np.abs(distances[1:] - 1))
    assert np.diff(sunk) * math.pi * BRONZE.youngs_modulus / 2 == pytest.approx(np.diff(shape), abs=0.01)


def test_graded_strips_fill_their_span_and_widen_away_from_the_focus():
    (edges,) = graded_edges(np.array([0.0]), np.array([2.0]), np.array([[0.5]]), np.array([[0.05]]), 40)
    assert edges[[0, -1]] == pytest.approx([0, 2])
    ratios = np.diff(edges) / np.hypot((edges[1:] + edges[:-1]) / 2 - 0.5, 0.05)
    assert ratios == pytest.approx(ratios.mean(), rel=0.1)
