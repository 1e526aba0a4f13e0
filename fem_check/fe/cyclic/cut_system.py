"""One sector's stiffness, condensed onto its first cut a for any Fourier harmonic k.

    u_b = exp(i phi) u_a,    phi = k angle
    (Saa + Sbb + exp(i phi) Sab + exp(-i phi) Sba) u_a = g_a + exp(-i phi) g_b

b is the second cut, in the next sector's axes. S is the Schur complement on both cuts, and g the condensed loads.
Source: Thomas 1979, Dynamics of rotationally periodic structures.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from fem_check.errors import SolveError
from fem_check.fe.core.cell_stiffness import Stiffness
from fem_check.fe.cyclic.condensation import Condensation, by_node
from meshes.transform import Sector, turn


class CutSystem:
    """The Hermitian matrix on the cut, kept as the three terms of A + cos(phi) B + sin(phi) C.

    If the sector is its own mirror image, taking the tangential unknowns a quarter period out of phase makes all
    three real, which saves three quarters of the work.
    """

    def __init__(self, sector: Sector, matrix: Stiffness) -> None:
        self.sector, dim = sector, sector.mesh.dim
        self._condensed = Condensation(sector.mesh, matrix, np.concatenate(sector.cuts))
        self._back = turn(np.eye(dim), -sector.angle).T
        x, y = sector.mesh.points[sector.cuts[0], :2].mean(axis=0)
        self._axes = np.diag([1, 1j, 1][:dim]) @ turn(np.eye(dim), -np.arctan2(y, x)).T

        schur = self._condensed.take_schur()
        size = len(schur) // 2
        Sba = by_node(self._back, schur[size:, :size])
        A = schur[:size, :size] + by_node(self._back, by_node(self._back, schur[size:, size:]).T)
        del schur
        self._scale = A.diagonal().mean()
        terms = (A, Sba + Sba.T, 1j * (Sba.T - Sba))
        self._terms = [by_node(self._axes.conj(), by_node(self._axes, term).T).T for term in terms]
        if all(np.abs(term.imag).max() < 1e-10 * self._scale for term in self._terms):
            self._terms = [np.asfortranarray(term.real) for term in self._terms]

    def solver(self, harmonic: int, rigid: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """A solver on the cut. The motions `rigid` get a stiffness, which does not affect balanced loads."""
        (A, B, C), angle = self._terms, harmonic * self.sector.angle
        matrix, real = A.copy(order="F"), np.isrealobj(A)
        add = linalg.get_blas_funcs("axpy", [matrix])
        for term, size in ((B, np.cos(angle)), (C, np.sin(angle))):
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

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The condensed loads g_a and g_b, each (unknown, case), and the state that `expand` needs."""
        on_cuts, state = self._condensed.reduce(loads)
        start, end = np.split(on_cuts, 2)
        return start, by_node(self._back, end), state

    def interior_work(self, state: np.ndarray) -> np.ndarray:
        return self._condensed.interior_work(state)

    def expand(self, start: np.ndarray, following: np.ndarray, state: np.ndarray) -> np.ndarray:
        """All displacements from those of this sector's first cut and of the next sector's."""
        return self._condensed.expand(np.vstack([start, by_node(self._back.T, following)]), state)
