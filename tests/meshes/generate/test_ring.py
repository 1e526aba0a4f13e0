"""Meshes of ring gears, and failures of the Gmsh process that makes them."""

import dataclasses

import numpy as np
import pytest
from rings import random_loading
from scipy.optimize import brentq
from support.child_jobs import crash, fail, hang
from support.parts import BRONZE, RABA, SMALL

from analytic import InternalGear, PlainRing
from analytic.parts.gears import fillet
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import nodal_volumes
from meshes import MeshingError, gmsh_process
from meshes.generate.grading import graded_stations
from meshes.generate.outline import polar
from meshes.generate.ring import gear_sector, plain_sector


def exact_area(gear):
    """Of one pitch, by integrating the tooth's width over the radius."""
    centre_radius, centre_angle = gear.fillet_centre
    radii = np.linspace(gear.tip_diameter / 2, gear.root_diameter / 2, 200001)
    cosine = (radii**2 + centre_radius**2 - gear.fillet_radius**2) / (2 * radii * centre_radius)
    half = np.where(
        radii < gear.form_radius, gear.half_tooth_angle(radii), centre_angle - np.arccos(cosine.clip(-1, 1))
    )
    return np.trapezoid(2 * half * radii, radii) + gear.rim.thickness * gear.rim.mean_radius * gear.pitch_angle


def area(mesh):
    return nodal_volumes(Body(mesh, BRONZE, "plane-strain")).sum()  # Body refuses inverted cells


AWKWARD = [
    dataclasses.replace(RABA, fillet_radius=1.1),
    dataclasses.replace(RABA, fillet_radius=0.02),
    dataclasses.replace(RABA, outer_diameter=227),
    dataclasses.replace(RABA, outer_diameter=500),
    # The tip circle lies inside the base circle.
    InternalGear.from_profile_shift(
        teeth=20, module=1, profile_shift=0, outer_diameter=28, face_width=5, fillet_radius=0.1
    ),
]


@pytest.mark.parametrize("gear", AWKWARD + [random_loading(np.random.default_rng(s)).gear for s in range(25)])
def test_coarsest_mesh_is_valid_and_has_the_gears_area(gear):
    assert area(gear_sector(gear, 1).mesh) == pytest.approx(exact_area(gear), rel=2e-4)


@pytest.mark.parametrize("shortfall", [1e-9, 1e-4, 1e-3, 1e-2])
def test_fillets_that_merge_or_nearly_merge(shortfall):
    full = brentq(lambda r: fillet.room(RABA, r), 0.5, 2)
    gear = dataclasses.replace(RABA, fillet_radius=full * (1 - shortfall))
    assert area(gear_sector(gear, 1).mesh) == pytest.approx(exact_area(gear), rel=2e-4)


def test_nodes_lie_on_the_involute_and_the_fillet_and_cells_are_graded():
    mesh = gear_sector(RABA, 2).mesh
    x, y = mesh.points[mesh.nodes("coast_flank")].T
    assert np.arctan2(y, x) == pytest.approx(RABA.half_tooth_angle(np.hypot(x, y)), abs=1e-7)
    notch = mesh.points[mesh.nodes("drive_fillet")] * [1, -1]
    assert np.linalg.norm(notch - polar(*RABA.fillet_centre), axis=1) == pytest.approx(1.0, abs=1e-7)

    def length(region):
        return np.linalg.norm(np.diff(mesh.points[mesh.regions[region]["line3"][:, :2]], axis=1), axis=2).mean()

    assert length("drive_fillet") < length("outer") / 4


def test_whole_gear_is_closed_and_its_regions_cover_its_surface():
    mesh = gear_sector(SMALL, 1).extruded(np.array([0, 2, 9.0])).whole()
    assert nodal_volumes(Body(mesh, BRONZE)).sum() == pytest.approx(27 * 9 * exact_area(SMALL), rel=2e-4)
    named = sum(len(nodes) for region in mesh.regions for nodes, _, _ in mesh.surface(region).values())
    assert named == sum(len(nodes) for nodes, _, _ in mesh.boundary.values())


def test_plain_ring_has_its_area():
    assert area(plain_sector(PlainRing(50, 64, 3), 17, 1).whole()) == pytest.approx(np.pi * (32**2 - 25**2), rel=1e-5)


def test_stations_hold_the_features_but_no_slivers():
    stations = graded_stations(100, [30, 30.01, 99.99, 0], smallest=4, largest=30, density=2)
    assert (stations[0], stations[-1]) == pytest.approx((0, 100))
    assert np.isclose(stations, 30).any()
    assert 1 < np.diff(stations).min() < np.diff(stations).max() < 17


@pytest.mark.parametrize(
    ("job", "limit", "words"), [(crash, 60, "crashed"), (hang, 1, "did not finish"), (fail, 60, "failed")]
)
def test_gmsh_going_wrong_is_an_error_and_the_next_job_runs(job, limit, words, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(MeshingError, match=words):
        patch.setattr(gmsh_process, "TIME_LIMIT", limit)
        gmsh_process.run(job)
    assert area(gear_sector(SMALL, 1).mesh) == pytest.approx(exact_area(SMALL), rel=2e-4)


def test_missing_system_library_gives_the_line_that_installs_it(cli, tmp_path, monkeypatch):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    gmsh_process.stop()
    run = cli("verify", "raba")
    gmsh_process.stop()
    assert run.status == 3
    assert "libGLU.so.1" in run.err
    assert "apt-get install libglu1-mesa" in run.err
