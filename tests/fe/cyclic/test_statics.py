"""The cyclic reduction against the plain solve of the whole ring."""

import dataclasses

import numpy as np
import pytest
from support.parts import BRONZE

from analytic import InputError, PlainRing
from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.cell_stiffness import CellStiffness
from fem_check.fe.core.rigid import rigid_modes
from fem_check.fe.core.static import solve
from fem_check.fe.cyclic.condensation import Condensation, unknowns_of
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from meshes.generate.outline import polar
from meshes.generate.ring import plain_sector
from meshes.transform import Sector, turn


def make_sector(count, theory, skewed):
    sector = plain_sector(PlainRing(60, 84, 10), count, 1).turned(0.3)
    if skewed:  # no longer its own mirror image, so the harmonics are complex
        points = sector.mesh.points
        twisted = turn(points, 0.02 * np.linalg.norm(points, axis=1))
        sector = Sector(dataclasses.replace(sector.mesh, points=twisted), count)
    sector = sector.extruded(np.array([0, 3, 10.0])) if theory == "3d" else sector
    return sector, Body(sector.mesh, BRONZE, theory, 10)


def balanced_noise(sector, body):
    """Random forces on every node, less their resultant."""
    forces = np.random.default_rng(5).normal(size=(sector.count, *sector.mesh.points.shape))
    whole = whole_model(body, sector, forces)
    modes = rigid_modes(whole.body)[0]
    excess = (modes @ np.linalg.lstsq(modes, whole.forces.ravel())[0]).reshape(sector.count, -1, body.mesh.dim)
    forces[:, sector.unique_nodes] -= turn(excess, -sector.angle * np.arange(sector.count)[:, None])
    return forces


@pytest.mark.parametrize("skewed", [False, True])
@pytest.mark.parametrize(
    ("count", "theory"), [(8, "plane-stress"), (9, "plane-strain"), (3, "plane-stress"), (12, "3d"), (11, "3d")]
)
def test_reduction_equals_the_full_solve(count, theory, skewed):
    sector, body = make_sector(count, theory, skewed)
    forces = balanced_noise(sector, body)
    reduced, residual = solve_cyclic(body, sector, forces)
    ours, full = reduced.whole(), solve(whole_model(body, sector, forces)).field
    assert residual < 1e-9
    assert np.abs(ours.displacement - full.displacement).max() < 1e-8 * np.abs(full.displacement).max()
    assert np.abs(ours.stress - full.stress).max() < 1e-8 * np.abs(full.stress).max()

    path = sector.mesh.points[sector.mesh.connectivity[::7]].mean(axis=1)
    assert reduced.around(path, count).stress == pytest.approx(full.around(path, count).stress, abs=1e-7)


@pytest.mark.parametrize("force", [(1, 0, 0), (0, 0, 1)])
def test_unbalanced_loads_are_refused(force):
    sector, body = make_sector(8, "3d", False)
    forces = np.zeros((8, *sector.mesh.points.shape))
    forces[2, 5] = force
    with pytest.raises(InputError, match="unbalanced"):
        solve_cyclic(body, sector, forces)


def test_condensation_is_the_dense_schur_complement():
    sector, body = make_sector(8, "3d", True)
    kept = np.random.default_rng(0).permutation(len(sector.mesh.points))[:40]
    matrix, outer = stiffness(body), unknowns_of(kept, 3)
    dense, inner = matrix.toarray(), np.setdiff1d(np.arange(matrix.shape[0]), outer)
    coupling = dense[np.ix_(inner, outer)]
    expected = dense[np.ix_(outer, outer)] - coupling.T @ np.linalg.solve(dense[np.ix_(inner, inner)], coupling)
    assert np.abs(Condensation(sector.mesh, matrix, kept).take_schur() - expected).max() < 1e-10 * expected.max()


@pytest.mark.parametrize("order", [3, 4])
def test_stiffness_cell_by_cell_is_the_assembled_one(order):
    mesh = plain_sector(PlainRing(60, 84, 10), 12, 0.6, order=order).swept(np.array([0, 3.0, 10]), 0.01).mesh
    body, random = Body(mesh, BRONZE), np.random.default_rng(order)
    held = np.isin(np.arange(len(mesh.points)), mesh.nodes("front"))
    free, moved = np.repeat(~held, 3), random.normal(size=(mesh.points.size, 2))
    matrix, by_cell = stiffness(body), CellStiffness(body, held)
    forces = by_cell @ moved
    assert forces[free] == pytest.approx((matrix @ (moved * free[:, None]))[free], abs=1e-10 * np.abs(forces).max())
    assert (forces[~free] / moved[~free] > 0).all()

    kept = random.permutation(mesh.nodes("back"))[:30]
    outer = unknowns_of(kept, 3)
    dense, inner = matrix.toarray(), np.setdiff1d(np.flatnonzero(free), outer)
    coupling = dense[np.ix_(inner, outer)]
    expected = dense[np.ix_(outer, outer)] - coupling.T @ np.linalg.solve(dense[np.ix_(inner, inner)], coupling)
    assert np.abs(Condensation(mesh, by_cell, kept).take_schur() - expected).max() < 1e-10 * expected.max()


def test_a_point_outside_the_mesh_is_refused():
    sector, body = make_sector(8, "plane-stress", False)
    field = solve_cyclic(body, sector, balanced_noise(sector, body))[0]
    with pytest.raises(InputError, match="outside the mesh"):
        field.around(polar([45], 0.3), 8)
