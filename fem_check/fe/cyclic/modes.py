"""Natural frequencies and mode shapes, by shift-and-invert Krylov iteration with ARPACK.

    K u = omega^2 M u,    (K - shift M)^-1 M u = u / (omega^2 - shift)

A cyclic body's modes with k nodal diameters are those of one sector in the Fourier harmonic k.
Source: Lehoucq, Sorensen and Yang 1998, ARPACK Users' Guide; Thomas 1979, Dynamics of rotationally periodic structures.
"""

from collections.abc import Callable
from typing import NamedTuple, SupportsFloat

import numpy as np
from scipy.sparse import linalg

from fem_check.errors import InputError, SolveError
from fem_check.fe.core.assembly import mass, stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField, Field
from fem_check.fe.core.recovery import recover_stress
from fem_check.fe.core.rigid import free_motions
from fem_check.fe.core.solvers import factorise
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.cyclic.recovery import CyclicRecovery
from meshes.transform import Sector, turn


class Mode(NamedTuple):
    frequency: float
    shape: np.ndarray
    """(node, component), with a largest component of one. Complex for a sector."""
    residual: float
    """The residual of K u = omega^2 M u, over the norm of the right side."""


def _mode(eigenvalue: float, vector: np.ndarray, dim: int, residual: SupportsFloat) -> Mode:
    shape = vector / vector[np.abs(vector).argmax()]
    return Mode(float(np.sqrt(eigenvalue) / (2 * np.pi)), shape.reshape(-1, dim), float(residual))


def lowest_modes(body: Body, fixed: np.ndarray, count: int) -> list[Mode]:
    """The lowest elastic modes with the unknowns `fixed` held; rigid motions are skipped."""
    free = np.setdiff1d(np.arange(body.mesh.points.size), fixed)
    rigid = free_motions(body, fixed)[0].shape[1]
    if count + rigid >= len(free):
        raise InputError("modes.count", f"the mesh has too few unknowns ({len(free)}) for {count} modes")
    K, M = (matrix[free][:, free] for matrix in (stiffness(body), mass(body)))
    # A small negative shift makes a free body's matrix definite, and keeps the lowest modes nearest.
    shift = -1e-9 * K.diagonal().sum() / M.diagonal().sum() if rigid else 0.0
    solve = factorise(K - shift * M)
    start = np.random.default_rng(0).normal(size=len(free))
    try:
        inverse = linalg.LinearOperator(K.shape, lambda x: solve(x.ravel()), dtype=float)
        values, vectors = linalg.eigsh(K, count + rigid, M, shift, OPinv=inverse, v0=start, tol=1e-10)
    except linalg.ArpackError as error:
        raise SolveError(f"the eigenvalue solver failed: {error}") from None
    modes = []
    for index in np.argsort(values)[rigid:]:
        vector, right = np.zeros(body.mesh.points.size), values[index] * (M @ vectors[:, index])
        vector[free] = vectors[:, index]
        residual = np.linalg.norm(K @ vectors[:, index] - right) / np.linalg.norm(right)
        modes.append(_mode(values[index], vector, body.mesh.dim, residual))
    return modes


def mode_field(body: Body, mode: Mode) -> Field:
    return Field(body.mesh, mode.shape, recover_stress(body, mode.shape[None])[0])


class CyclicModes:
    """Modes of a free cyclic body by nodal diameters, two or more; all share one condensation."""

    def __init__(self, body: Body, sector: Sector) -> None:
        self.body, self.sector = body, sector
        self._stiffness, self._mass = stiffness(body), mass(body)
        self._system = CutSystem(sector, self._stiffness)

    def lowest(self, diameters: int, family: Callable[[np.ndarray], np.ndarray]) -> Mode:
        """The lowest mode of a symmetry class; `family` projects displacements (node, component) onto it."""
        system, (size, dim) = self._system, (self.body.mesh.points.size, self.body.mesh.dim)
        on_cut, phase = system.solver(diameters, np.empty(0)), np.exp(1j * diameters * self.sector.angle)

        def pairs(values: np.ndarray) -> np.ndarray:
            return np.column_stack([values.real, values.imag])

        def step(vector: np.ndarray) -> np.ndarray:
            start, end, state = system.reduce(pairs(self._mass @ vector.ravel()))
            cut = on_cut(start @ [1, 1j] + end @ [1, 1j] / phase)
            return family((system.expand(pairs(cut), pairs(phase * cut), state) @ [1, 1j]).reshape(-1, dim)).ravel()

        first = step(np.random.default_rng(0).normal(size=size) + 0j)
        try:
            values, vectors = linalg.eigs(
                linalg.LinearOperator((size, size), step, dtype=complex), 1, v0=first, ncv=6, tol=1e-11
            )
        except linalg.ArpackError as error:
            raise SolveError(f"the eigenvalue solver failed: {error}") from None
        value, vector = 1 / values[0].real, step(vectors[:, 0])
        right = value * (self._mass @ vector)
        unbalanced, (start, end) = (self._stiffness @ vector - right).reshape(-1, dim), self.sector.cuts
        unbalanced[start] += turn(unbalanced[end], -self.sector.angle) / phase
        return _mode(value, vector, dim, np.linalg.norm(unbalanced[self.sector.unique_nodes]) / np.linalg.norm(right))

    def field(self, diameters: int, mode: Mode) -> CyclicField:
        phases = np.exp(1j * diameters * self.sector.angle * np.arange(self.sector.count))
        displacement = np.multiply.outer(phases, mode.shape).real
        return CyclicRecovery(self.body, self.sector)(displacement, 0 * displacement)
