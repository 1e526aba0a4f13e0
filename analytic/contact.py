"""Frictionless one-sided contact on a small dense compliance matrix."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from analytic.errors import InputError


class Contact(NamedTuple):
    forces: np.ndarray
    approach: float


def solve_contact(
    compliance: np.ndarray, gaps: np.ndarray, directions: np.ndarray, load: float, floating: np.ndarray | None = None
) -> Contact:
    """Forces p >= 0 and a rigid approach d, with directions . p = load, such that each opening
    gaps + compliance p - d directions is not negative, and is zero wherever p is not.

    Each row of `floating` is a further rigid motion, in which the forces balance among themselves.

    The forces minimise the complementary energy. Non-negative least squares finds which points touch,
    and the equations of those points then give forces and approach exactly.
    """
    scale, motions = compliance.diagonal().mean(), np.vstack([directions, *(() if floating is None else floating)])
    totals = np.eye(len(motions))[0]
    # Every feasible p does the same work in these motions, so the second term only makes the matrix definite.
    matrix = (compliance + compliance.T) / (2 * scale) + motions.T @ motions
    factor = linalg.cholesky(matrix + 1e-13 * np.eye(len(gaps)), lower=True)
    right = -linalg.solve_triangular(factor, gaps / (scale * load), lower=True)
    weight = 1e5 * max(1.0, np.abs(gaps).min() / (scale * load))
    shares = optimize.nnls(
        np.vstack([factor.T, weight * motions]), np.append(right, weight * totals), maxiter=50 * len(gaps)
    )[0]
    touching = np.flatnonzero(shares)
    if not len(touching):
        raise InputError("load", "no point can come into contact under it")
    border = motions[:, touching]
    system = np.block([[compliance[np.ix_(touching, touching)] / scale, -border.T], [border, 0 * np.diag(totals)]])
    known = np.append(-gaps[touching] / scale, load * totals)
    # Two opposite points leave a floating body free across them.
    solution = np.linalg.solve(system, known) if floating is None else np.linalg.lstsq(system, known)[0]
    forces = np.zeros(len(gaps))
    forces[touching] = solution[: len(touching)]
    return Contact(forces, float(solution[len(touching)] * scale))
