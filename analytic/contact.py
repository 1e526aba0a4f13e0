"""Frictionless one-sided contact on a small dense compliance matrix."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from analytic.errors import InputError


class Contact(NamedTuple):
    forces: np.ndarray
    approach: float


def solve_contact(compliance: np.ndarray, gaps: np.ndarray, directions: np.ndarray, load: float) -> Contact:
    """Forces p >= 0 and a rigid approach d, with directions . p = load, such that each opening
    gaps + compliance p - d directions is not negative, and is zero wherever p is not.

    The forces minimise the complementary energy. Non-negative least squares finds which points touch,
    and the equations of those points then give forces and approach exactly.
    """
    scale = compliance.diagonal().mean()
    # Every feasible p has the same directions . p, so this term changes nothing but makes the matrix definite.
    matrix = (compliance + compliance.T) / (2 * scale) + np.outer(directions, directions)
    factor = linalg.cholesky(matrix + 1e-13 * np.eye(len(gaps)), lower=True)
    right = -linalg.solve_triangular(factor, gaps / (scale * load), lower=True)
    weight = 1e5 * max(1.0, np.abs(gaps).min() / (scale * load))
    shares = optimize.nnls(
        np.vstack([factor.T, weight * directions]), np.append(right, weight), maxiter=50 * len(gaps)
    )[0]
    touching = np.flatnonzero(shares)
    if not len(touching):
        raise InputError("load", "no point can come into contact under it")
    border = directions[touching, None]
    system = np.block([[compliance[np.ix_(touching, touching)] / scale, -border], [border.T, 0]])
    solution = np.linalg.solve(system, np.append(-gaps[touching] / scale, load))
    forces = np.zeros(len(gaps))
    forces[touching] = solution[:-1]
    return Contact(forces, float(solution[-1] * scale))
