"""Stiffness, mass, point location and the linear solvers."""

import numpy as np
import pytest
import skfem
from scipy import sparse
from skfem.models.elasticity import lame_parameters, linear_elasticity
from support.parts import BRONZE

from fem_check import InputError, SolveError
from fem_check.fe.core.assembly import mass, stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import shape
from fem_check.fe.core.probe import interpolation
from fem_check.fe.core.solvers import factorise
from fem_check.fe.core.stress import principal, tensor, turn_stress, von_mises
from meshes.cells import CELL_TYPES
from meshes.generate.block import block_mesh
from meshes.mesh import Mesh

KINDS = [kind for kind, cell in CELL_TYPES.items() if cell.dim > 1]


def curved(kind):
    dim = CELL_TYPES[kind].dim
    return block_mesh(kind, [3] * dim, lambda u: u + 0.06 * np.sin(3 * np.roll(u, 1, axis=1)))


def test_stiffness_is_that_of_scikit_fems_own_form():
    basis = skfem.Basis(skfem.MeshTet().refined(1).scaled([1, 2, 0.7]), skfem.ElementVector(skfem.ElementTetP2()))
    theirs = linear_elasticity(*lame_parameters(113000, 0.34)).assemble(basis)
    points, rows = basis.doflocs.T[::3], basis.element_dofs.T[:, ::3] // 3
    left_handed = np.linalg.det(points[rows[:, 1:4]] - points[rows[:, :1]]) < 0
    rows[left_handed] = rows[left_handed][:, CELL_TYPES["tetra10"].mirrored]
    assert abs(stiffness(Body(Mesh(points, {"tetra10": rows}), BRONZE)) - theirs).max() < 1e-12 * theirs.max()


@pytest.mark.parametrize("kind", KINDS)
def test_only_rigid_motions_are_free_and_mass_is_whole(kind):
    dim = CELL_TYPES[kind].dim
    body = Body(block_mesh(kind, [1] * dim, lambda u: 2 * u), BRONZE, "3d" if dim == 3 else "plane-strain", 2)
    values = np.linalg.eigvalsh(stiffness(body).toarray())
    assert np.count_nonzero(values < 1e-10 * values[-1]) == 3 * (dim - 1)
    assert mass(body).sum() / dim == pytest.approx(8 * BRONZE.density, rel=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_points_are_found_in_curved_cells(kind):
    mesh = curved(kind)
    points = np.vstack([np.random.default_rng(0).uniform(0.1, 0.95, (50, mesh.dim)), mesh.points])
    assert interpolation(mesh, points) @ mesh.points == pytest.approx(points, abs=1e-9)


def test_turning_a_stress_is_the_tensor_rule():
    stress, angle = np.random.default_rng(0).normal(size=6), 0.7
    rotation = np.array([[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    assert tensor(turn_stress(stress, angle)) == pytest.approx(rotation @ tensor(stress) @ rotation.T)
    assert von_mises(stress) == pytest.approx(von_mises(np.append(principal(stress), [0, 0, 0])))


@pytest.mark.parametrize("solver", ["cholmod", "pardiso"])
def test_each_solver_solves_and_refuses_an_indefinite_matrix(solver, monkeypatch):
    if solver == "pardiso":
        pytest.importorskip("pypardiso", reason="the extra `fast` is not installed")
    monkeypatch.setenv("FEM_CHECK_SOLVER", solver)
    body = Body(curved("hexahedron20"), BRONZE)
    matrix = stiffness(body) + 1e12 * mass(body)
    expected = np.random.default_rng(0).normal(size=matrix.shape[0])
    assert factorise(matrix)(matrix @ expected) == pytest.approx(expected, abs=1e-7)
    with pytest.raises(SolveError, match="not positive definite"):
        factorise(sparse.csr_array([[1.0, 2], [2, 1]]))


def test_unknown_solver_is_refused(monkeypatch):
    monkeypatch.setenv("FEM_CHECK_SOLVER", "abacus")
    with pytest.raises(InputError, match="FEM_CHECK_SOLVER"):
        factorise(sparse.eye_array(2))


def test_points_are_found_all_through_a_cell_that_is_curved_round_a_bore():
    """From a carrier's mesh. Its map reaches some of them a second time, from outside the cell."""
    x = [74.9, 85.2, 87.8, 45.5, 82.6, 86.5, 81.3, 62.3, 74.9, 66.7]
    y = [51.8, 0, 54.1, 95.8, 26.4, 27.1, 53, 75.3, 51.8, 75]
    z = [48.9, 77.3, 77.3, 77.3, 63.1, 77.3, 63.1, 63.1, 77.3, 77.3]
    mesh = Mesh(np.column_stack([x, y, z]), {"tetra10": np.arange(10)[None]})
    weights = shape("tetra10", np.random.default_rng(3).dirichlet([0.5] * 4, 500)[:, :3])[0]
    assert interpolation(mesh, weights @ mesh.points).toarray() == pytest.approx(weights, abs=1e-6)
