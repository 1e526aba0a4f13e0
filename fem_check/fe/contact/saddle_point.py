"""Forces at points that stay closed, and the rigid motions that go with them."""

from functools import partial

import numpy as np
from scipy import linalg


class SaddlePoint:
    """Solves  compliance p - work q = closing,  work^T p + springs q = loads  for p and q.

    The compliance, which is overwritten, is factorised by Cholesky. If it is singular, or not `symmetric`, the
    whole system goes to LU.
    """

    _whole: tuple[np.ndarray, np.ndarray] | None = None

    def __init__(
        self, compliance: np.ndarray, work: np.ndarray, springs: np.ndarray, *, symmetric: bool = True
    ) -> None:
        if not symmetric:
            self._whole = _factors(compliance, work, springs)
            return
        self._work, diagonal = work, compliance.diagonal().copy()
        factor, failed = linalg.lapack.dpotrf(compliance.T, lower=1, clean=0, overwrite_a=1)
        if failed or not len(work) or factor.diagonal().min() ** 2 < 1e-9 * diagonal.mean():
            intact = np.tril(compliance, -1)
            self._whole = _factors(intact + intact.T + np.diag(diagonal), work, springs)
            return
        self._forces_for = partial(linalg.cho_solve, (factor, True), check_finite=False)
        self._per_motion = self._forces_for(work)
        self._stiffness = linalg.lu_factor(springs + work.T @ self._per_motion, check_finite=False)

    def solve(self, closing: np.ndarray, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Both may have a last axis of cases."""
        if self._whole:
            found = linalg.lu_solve(self._whole, np.concatenate([closing, loads]), check_finite=False)
            return found[: len(closing)], found[len(closing) :]
        held = self._forces_for(closing)
        motions = linalg.lu_solve(self._stiffness, loads - self._work.T @ held, check_finite=False)
        return held + self._per_motion @ motions, motions


def _factors(compliance: np.ndarray, work: np.ndarray, springs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return linalg.lu_factor(np.block([[compliance, -work], [work.T, springs]]), overwrite_a=True, check_finite=False)
