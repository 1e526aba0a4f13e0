"""One sector's matrix, condensed onto its first cut for any harmonic."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from fem_check.errors import SolveError
from fem_check.fe.condense import Condensation
from meshes.transform import Sector, turn


def _apply(block: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A small matrix applied to the unknowns of each node, for each column of `values`."""
    return (block @ values.reshape(-1, len(block), values.shape[1])).reshape(values.shape)


class CutSystem:
    """In harmonic k each sector repeats the one before it with the phase exp(i k angle).

    The matrix on the cut is then A + cos(k angle) B + sin(k angle) C, and Hermitian. If the sector is
    its own mirror image, taking the tangential unknowns a quarter period out of phase makes all three
    real, which saves three quarters of the work.
    """

    def __init__(self, sector: Sector, matrix: sparse.csr_array) -> None:
        self.sector, dim = sector, sector.mesh.dim
        self._condensed = Condensation(sector.mesh, matrix, np.concatenate(sector.cuts))
        self._back = turn(np.eye(dim), -sector.angle).T
        x, y = sector.mesh.points[sector.cuts[0], :2].mean(axis=0)
        self._axes = np.diag([1, 1j, 1][:dim]) @ turn(np.eye(dim), -np.arctan2(y, x)).T

        schur = self._condensed.take_schur()
        size = len(schur) // 2
        across = _apply(self._back, schur[size:, :size])
        own = schur[:size, :size] + _apply(self._back, _apply(self._back, schur[size:, size:]).T)
        del schur
        self._scale = own.diagonal().mean()
        self._terms = []
        for term in (own, across + across.T, 1j * (across.T - across)):
            term = _apply(self._axes.conj(), _apply(self._axes, term).T).T
            mirrored = np.abs(term.imag).max() < 1e-10 * self._scale
            self._terms.append(np.array(term.real if mirrored else term, order="F"))

    def solver(self, harmonic: int, rigid: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Solves on the cut. The motions `rigid` are given a stiffness, which balanced loads do not feel."""
        (own, even, odd), angle = self._terms, harmonic * self.sector.angle
        matrix = own + np.cos(angle) * even + np.sin(angle) * odd
        real = np.isrealobj(matrix)
        if rigid.size:
            basis = np.linalg.qr(_apply(self._axes, rigid))[0]
            spring = self._scale * basis @ basis.conj().T
            matrix += spring.real if real else spring
        try:
            factor = linalg.cho_factor(matrix, lower=True, overwrite_a=True, check_finite=False)
        except linalg.LinAlgError:
            raise SolveError(f"the stiffness of harmonic {harmonic} is not positive definite") from None

        def solve(loads: np.ndarray) -> np.ndarray:
            right = _apply(self._axes, loads.reshape(len(loads), -1))
            parts = linalg.cho_solve(factor, right.view(float) if real else right, check_finite=False)
            return _apply(self._axes.conj().T, np.ascontiguousarray(parts).view(complex)).reshape(loads.shape)

        return solve

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Loads (unknown, case) on the first cut, on the second in the next sector's axes, and the state."""
        on_cuts, state = self._condensed.reduce(loads)
        start, end = np.split(on_cuts, 2)
        return start, _apply(self._back, end), state

    def interior_work(self, state: np.ndarray) -> np.ndarray:
        return self._condensed.interior_work(state)

    def expand(self, start: np.ndarray, following: np.ndarray, state: np.ndarray) -> np.ndarray:
        """All displacements from those of this sector's first cut and of the next sector's."""
        return self._condensed.expand(np.vstack([start, _apply(self._back.T, following)]), state)
