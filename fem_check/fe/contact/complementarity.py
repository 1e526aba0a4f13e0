"""Frictionless contact as a mixed linear complementarity problem, and its solver.

    w = g + C p - A q,    p >= 0,  w >= 0,  p w = 0,    A^T p + S q = f

p are the contact forces, w the openings, g the initial `gaps` and C the `compliance`. q are the rigid motions, A the
`work` of each unit force in each motion, S the `springs` on the motions and f their `loads`.

Block principal pivoting exchanges touching and open points until all of that holds. From a good start it needs a few
dense solves. Where it stalls, an interior-point method finds the touching set, and pivoting then makes it exact.
Source: Júdice and Pires 1994, A block principal pivoting algorithm for large-scale strictly monotone linear
complementarity problems; Mehrotra 1992, On the implementation of a primal-dual interior point method.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import linalg

from analytic.parts.contact import Contact
from fem_check.errors import SolveError

SLACK = 1e-9
"""Share of the largest force, or of the largest deflection, by which a point may seem to pull or to overlap."""
BALANCE = 1e-7
"""Share of the loads that may be left out of equilibrium."""
WEAK_SPRING = 1e-11
"""A spring, relative to the contacts, that keeps a body in place while too few of them hold it."""
_PATIENCE = 6
"""Block exchanges that may fail to lower the number of wrong points."""


class ContactSolution(NamedTuple):
    """A solved contact. `residual` is the worst of its pull, overlap and imbalance, each as a share."""

    forces: np.ndarray
    motions: np.ndarray
    openings: np.ndarray
    residual: float


def solve_complementarity(
    compliance: np.ndarray,
    gaps: np.ndarray,
    work: np.ndarray,
    loads: np.ndarray,
    *,
    springs: np.ndarray | None = None,
    bonded: np.ndarray | None = None,
    start: np.ndarray | None = None,
) -> ContactSolution:
    """The solution of the contact problem. A `SolveError` is raised unless forces, gaps and equilibrium all hold.

    `compliance` is (point, point), `work` (point, motion), and `springs` (motion, motion). Points that are `bonded`
    may also pull, and never open. `start` marks the points that are thought to touch, such as those of the
    position before. A motion that nothing holds and nothing drives stays at zero, if the gaps allow that.
    """
    flexibility = float(compliance.diagonal().mean())
    arms = np.abs(work).max(axis=0)
    idle = arms <= 1e-13 * arms.max()  # no point works in such a motion, but for round-off
    work, arms = work * ~idle, np.where(idle, 1, arms)
    force = float(np.abs(loads / arms).max()) or float(np.abs(gaps).max()) / flexibility or 1.0
    problem = _ScaledProblem(
        compliance / flexibility,
        gaps / (flexibility * force),
        work / arms,
        loads / (arms * force),
        np.zeros((len(loads),) * 2) if springs is None else springs * flexibility / np.outer(arms, arms),
        np.zeros(len(gaps), bool) if bonded is None else bonded,
    )
    solution = problem.pivot(problem.first_guess() if start is None else start, 0 * loads)
    solution = solution or problem.pivot(*problem.interior_point(), single_steps=200)
    if solution is None:
        raise SolveError("the contact did not settle: no set of touching points can carry the load")
    return ContactSolution(
        solution.forces * force,
        solution.motions * flexibility * force / arms,
        solution.openings * flexibility * force,
        solution.residual,
    )


def solve_contact(
    compliance: np.ndarray, gaps: np.ndarray, directions: np.ndarray, load: float, floating: np.ndarray | None = None
) -> Contact:
    """The contact forces p and the approach d of one body that a `load` presses on another: directions . p = load.

    Each opening, gaps + compliance p - d directions, is zero wherever p is not, and nowhere negative. Each row of
    `floating` is a further rigid motion, in which the forces balance among themselves.
    """
    work = np.column_stack([directions, *(() if floating is None else floating)])
    solution = solve_complementarity(compliance, gaps, work, load * np.eye(work.shape[1])[0])
    return Contact(solution.forces, float(solution.motions[0]))


class SaddlePoint:
    """The factorised equations of points that stay closed: C p - A q = -g and A^T p + S q = f.

    C, which is overwritten, is factorised by Cholesky, and q follows from the Schur complement S + A^T C^-1 A.
    If C is singular, or not `symmetric`, the whole system is factorised by LU.
    """

    _lu: tuple[np.ndarray, np.ndarray] | None = None

    def __init__(
        self, compliance: np.ndarray, work: np.ndarray, springs: np.ndarray, *, symmetric: bool = True
    ) -> None:
        if not symmetric:
            self._lu = _block_lu(compliance, work, springs)
            return
        self._work, diagonal = work, compliance.diagonal().copy()
        factor, failed = linalg.lapack.dpotrf(compliance.T, lower=1, clean=0, overwrite_a=1)
        if failed or not len(work) or factor.diagonal().min() ** 2 < 1e-9 * diagonal.mean():
            intact = np.tril(compliance, -1)
            self._lu = _block_lu(intact + intact.T + np.diag(diagonal), work, springs)
            return
        self._forces_for = partial(linalg.cho_solve, (factor, True), check_finite=False)
        self._per_motion = self._forces_for(work)
        self._schur = linalg.lu_factor(springs + work.T @ self._per_motion, check_finite=False)

    def solve(self, closing: np.ndarray, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The forces p and motions q for the `closing` -g and the `loads` f. Both may have a last axis of cases."""
        if self._lu:
            unknowns = linalg.lu_solve(self._lu, np.concatenate([closing, loads]), check_finite=False)
            return unknowns[: len(closing)], unknowns[len(closing) :]
        forces = self._forces_for(closing)
        motions = linalg.lu_solve(self._schur, loads - self._work.T @ forces, check_finite=False)
        return forces + self._per_motion @ motions, motions


def _block_lu(compliance: np.ndarray, work: np.ndarray, springs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return linalg.lu_factor(np.block([[compliance, -work], [work.T, springs]]), overwrite_a=True, check_finite=False)


@dataclass(frozen=True, eq=False)
class _ScaledProblem:
    """The contact problem, scaled so that its compliances, lever arms and loads are about one."""

    compliance: np.ndarray
    gaps: np.ndarray
    work: np.ndarray
    loads: np.ndarray
    springs: np.ndarray
    bonded: np.ndarray

    @cached_property
    def symmetric(self) -> bool:
        """Whether C is symmetric. It is not quite, where deflections are read at other points than are loaded."""
        probe = np.cos(np.arange(len(self.gaps)) ** 2)
        return bool(np.abs(self.compliance @ probe - probe @ self.compliance).max() < 1e-9)

    @property
    def regularised_springs(self) -> np.ndarray:
        return self.springs + WEAK_SPRING * np.eye(len(self.loads))

    def first_guess(self) -> np.ndarray:
        """The points that the driven motion closes before its load is spent on the nearest of them alone."""
        closing = self.work @ self.loads
        if not (closing > 0).any():
            return self.gaps <= 0
        travel = np.where(closing > 0, self.gaps / np.maximum(closing, 1e-300), np.inf)
        return (travel <= travel.min() + 1) | (closing == 0) & (self.gaps <= 0)

    def pivot(self, touching: np.ndarray, anchor: np.ndarray, single_steps: int = 0) -> ContactSolution | None:
        """The solution by principal pivoting from the `touching` points, or None if that stalls.

        All wrong points are exchanged at once while that helps; then one at a time, for `single_steps`.
        A body that has lost its load, and lies loose in its clearances, keeps the motions of the `anchor`.
        """
        touching, fewest, patience = touching | self.bonded, len(touching) + 1, _PATIENCE
        while True:
            forces, motions = self._solve_touching(touching, anchor)
            deflections = self.compliance @ forces
            openings = np.where(touching, 0, self.gaps + deflections - self.work @ motions)
            pull = np.where(self.bonded, 0, -forces) / (np.abs(forces).max() or 1)
            overlap = -openings / (np.abs(deflections).max() or 1)
            wrong = np.maximum(pull, overlap) > SLACK
            if not wrong.any():
                unbalanced = self.work.T @ forces + self.springs @ motions - self.loads
                imbalance = float(np.abs(unbalanced).max() / max(np.abs(forces).sum(), 1))
                residual = max(imbalance, pull.max(), overlap.max())
                forces, openings = np.where(self.bonded, forces, np.maximum(forces, 0)), np.maximum(openings, 0)
                return ContactSolution(forces, motions, openings, residual) if imbalance < BALANCE else None
            fewest, patience = (wrong.sum(), _PATIENCE) if wrong.sum() < fewest else (fewest, patience - 1)
            if patience <= -single_steps:
                return None
            if patience <= 0:
                wrong[: np.flatnonzero(wrong)[-1]] = False
            touching = touching ^ wrong

    def _solve_touching(self, touching: np.ndarray, anchor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forces and motions if exactly these points touch."""
        index, forces, motions = np.flatnonzero(touching), np.zeros(len(touching)), anchor
        system = SaddlePoint(
            self.compliance[np.ix_(index, index)], self.work[index], self.regularised_springs, symmetric=self.symmetric
        )
        for _ in range(2):  # the second pass takes the weak spring's force out again
            forces[index], motions = system.solve(-self.gaps[index], self.loads + WEAK_SPRING * motions)
        return forces, motions

    def interior_point(self) -> tuple[np.ndarray, np.ndarray]:
        """The touching points and the motions, by Mehrotra's predictor and corrector."""
        one_sided, size = ~self.bonded, len(self.gaps)
        forces, motions = np.full(size, 1 / np.sqrt(size)), np.zeros(len(self.loads))
        openings = one_sided * (1 + np.abs(self.gaps))
        for _ in range(80):
            duality_gap = forces[one_sided] @ openings[one_sided] / one_sided.sum()
            misfit = openings - self.gaps - self.compliance @ forces + self.work @ motions
            unbalanced = self.loads - self.work.T @ forces - self.springs @ motions
            if duality_gap < 1e-14 or not 0 < duality_gap < 1e30:
                break
            inverse = np.where(one_sided, 1 / np.where(one_sided, forces, 1), 0)
            jacobian = self.compliance + np.diag(openings * inverse + 1e-13)  # C + diag(w / p)
            newton = SaddlePoint(jacobian, self.work, self.regularised_springs, symmetric=self.symmetric)
            target = np.zeros(size)
            for share in (1.0, 0.995):
                products = (target - forces * openings) * inverse
                dp, dq = newton.solve(misfit + products, unbalanced)
                dw = products - openings * inverse * dp
                now = np.append(forces[one_sided], openings[one_sided])
                change = np.append(dp[one_sided], dw[one_sided])
                step = share / max((-change / now).max(), 1.0)
                reached = (forces + step * dp) @ (openings + step * dw) / one_sided.sum()
                target = duality_gap * (reached / duality_gap) ** 3 - dp * dw
            forces, motions, openings = forces + step * dp, motions + step * dq, openings + step * dw
        return forces > openings, motions
