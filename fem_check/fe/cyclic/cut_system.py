"""One sector's matrix, condensed onto its first cut for any harmonic."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg

from fem_check.errors import SolveError
from fem_check.fe.core.cell_stiffness import Stiffness
from fem_check.fe.cyclic.condensation import Condensation, by_node
from fem_check.fe.cyclic.mirror import MirrorCondensation, find_reflection
from meshes.transform import Sector, turn


class CutSystem:
    """In harmonic k each sector repeats the one before it with the phase exp(i k angle).

    The matrix on the cut is then A + cos(k angle) B + sin(k angle) C, and Hermitian. If the sector is
    its own mirror image, taking the tangential unknowns a quarter period out of phase makes all three
    real, which saves three quarters of the work.
    """

    def __init__(self, sector: Sector, matrix: Stiffness) -> None:
        self.sector, dim = sector, sector.mesh.dim
        self._condensed: Condensation | MirrorCondensation
        if reflection := find_reflection(sector, matrix):
            self._condensed = MirrorCondensation(sector, matrix, reflection)
        else:
            self._condensed = Condensation(sector.mesh, matrix, np.concatenate(sector.cuts))
        self._back = turn(np.eye(dim), -sector.angle).T
        x, y = sector.mesh.points[sector.cuts[0], :2].mean(axis=0)
        self._axes = np.diag([1, 1j, 1][:dim]) @ turn(np.eye(dim), -np.arctan2(y, x)).T

        schur = self._condensed.take_schur()
        size = len(schur) // 2
        across = by_node(self._back, schur[size:, :size])
        own = schur[:size, :size] + by_node(self._back, by_node(self._back, schur[size:, size:]).T)
        del schur
        self._scale = own.diagonal().mean()
        terms = (own, across + across.T, 1j * (across.T - across))
        self._terms = [by_node(self._axes.conj(), by_node(self._axes, term).T).T for term in terms]
        if all(np.abs(term.imag).max() < 1e-10 * self._scale for term in self._terms):
            self._terms = [np.asfortranarray(term.real) for term in self._terms]

    def solver(self, harmonic: int, rigid: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Solves on the cut. The motions `rigid` are given a stiffness, which balanced loads do not feel."""
        (own, even, odd), angle = self._terms, harmonic * self.sector.angle
        matrix, real = own.copy(order="F"), np.isrealobj(own)
        add = linalg.get_blas_funcs("axpy", [matrix])
        for term, size in ((even, np.cos(angle)), (odd, np.sin(angle))):
            add(term.ravel("F"), matrix.ravel("F"), a=size)
        if rigid.size:
            basis = np.linalg.qr(by_node(self._axes, rigid))[0]
            spring = self._scale * basis @ basis.conj().T
            matrix += spring.real if real else spring
        try:
            factor = linalg.cho_factor(matrix, lower=True, overwrite_a=True, check_finite=False)
        except linalg.LinAlgError:
            raise SolveError(f"the stiffness of harmonic {harmonic} is not positive definite") from None

        def solve(loads: np.ndarray) -> np.ndarray:
            right = by_node(self._axes, loads.reshape(len(loads), -1))
            parts = linalg.cho_solve(factor, right.view(float) if real else right, check_finite=False)
            return by_node(self._axes.conj().T, np.ascontiguousarray(parts).view(complex)).reshape(loads.shape)

        return solve

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, Any]:
        """Loads (unknown, case) on the first cut, on the second in the next sector's axes, and the state."""
        on_cuts, state = self._condensed.reduce(loads)
        start, end = np.split(on_cuts, 2)
        return start, by_node(self._back, end), state

    def interior_work(self, state: Any) -> np.ndarray:
        return self._condensed.interior_work(state)

    def expand(self, start: np.ndarray, following: np.ndarray, state: Any) -> np.ndarray:
        """All displacements from those of this sector's first cut and of the next sector's."""
        return self._condensed.expand(np.vstack([start, by_node(self._back.T, following)]), state)
