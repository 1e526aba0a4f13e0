"""A contact problem that is reduced to its doubtful points, by static condensation of those that surely touch.

With c the closed points, d the doubtful ones, and L L^T = C_cc, the problem of `complementarity` among d has

    C_dd - X^T X,    A_d - X^T Y,    g_d - X^T y,    S = Y^T Y,    f + Y^T y,    [X, Y, y] = L^-1 [C_cd, A_c, g_c]

Points that surely stay open are left out. The large matrix is factorised once, however often the small problem is
pivoted or its gaps and springs change. Each solution is checked on all points.
"""

import numpy as np
from scipy import linalg

from fem_check.fe.contact.complementarity import BALANCE, SLACK, ContactSolution, solve_complementarity

DOUBTFUL = 0.12
"""The share of a joint's touching points, the lightest, that may open; and of the others, the nearest, close."""


def doubtful_points(forces: np.ndarray, openings: np.ndarray) -> np.ndarray:
    """The points of a joint that may change between this state and one near it. If none touches, all may."""
    doubtful = np.full(len(forces), not (forces > 0).any())
    for sort, sizes in ((forces > 0, forces), (forces <= 0, openings)):
        points = np.flatnonzero(sort)
        doubtful[points[np.argsort(sizes[points])[: 2 + int(DOUBTFUL * len(points))]]] = True
    return doubtful


class ReducedContact:
    """The problem with this `compliance` and `work`. The `closed` points have the springs `in_series` for good."""

    def __init__(
        self, compliance: np.ndarray, work: np.ndarray, in_series: np.ndarray, closed: np.ndarray, doubtful: np.ndarray
    ) -> None:
        self._whole, self._work, self.closed, self.doubtful = compliance, work, closed, doubtful
        c, d = np.flatnonzero(closed), np.flatnonzero(doubtful)
        matrix = compliance[c].take(c, axis=1)
        matrix.flat[:: len(c) + 1] += in_series[c]
        self._factor = linalg.cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        of_doubtful = compliance[d]
        self._x, self._y = self._forward(of_doubtful.take(c, axis=1).T), self._forward(work[c])
        self._compliance = of_doubtful.take(d, axis=1) - self._x.T @ self._x

    def solve(
        self, in_series: np.ndarray, gaps: np.ndarray, loads: np.ndarray, bonded: np.ndarray, start: np.ndarray
    ) -> ContactSolution:
        """The solution if the sure points are as they were taken to be. Its `residual` says whether they are."""
        d, y = self.doubtful, self._forward(gaps[self.closed])
        small = solve_complementarity(
            self._compliance + np.diag(in_series[d]),
            gaps[d] - self._x.T @ y,
            self._work[d] - self._x.T @ self._y,
            loads + self._y.T @ y,
            springs=self._y.T @ self._y,
            bonded=bonded[d],
            start=start[d],
        )
        forces, closing = np.zeros(len(gaps)), self._y @ small.motions - self._x @ small.forces - y
        forces[d] = small.forces
        forces[self.closed] = linalg.solve_triangular(self._factor, closing, trans="T", lower=True, check_finite=False)
        deflections = self._whole @ forces + in_series * forces
        openings = np.where(forces != 0, 0, gaps + deflections - self._work @ small.motions)
        arms = np.abs(self._work).max(axis=0)
        imbalance = np.abs(self._work.T @ forces - loads) / np.where(arms > 1e-13 * arms.max(), arms, 1)
        residual = max(
            -forces[~bonded].min(initial=0) / np.abs(forces).max(),
            -openings.min() / np.abs(deflections).max(),
            imbalance.max() / np.abs(forces).sum() * SLACK / BALANCE,
        )
        return ContactSolution(forces, small.motions, openings, max(residual, small.residual * SLACK / BALANCE))

    def _forward(self, values: np.ndarray) -> np.ndarray:
        return linalg.solve_triangular(self._factor, values, lower=True, check_finite=False)
