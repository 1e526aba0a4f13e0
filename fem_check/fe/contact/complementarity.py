"""Frictionless one-sided contact among bodies that are condensed onto the points that may touch.

With forces p, rigid motions q, and the work A of each force in each motion, a point opens by

    w = gaps + compliance p - A q,        p >= 0,  w >= 0,  p w = 0,        A^T p + springs q = loads.

Block pivoting exchanges touching and open points until that holds. From a good start it needs a few dense
solves. Where it stalls, an interior-point method finds the touching set, and pivoting then makes it exact.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.parts.contact import Contact
from fem_check.errors import SolveError
from fem_check.fe.contact.saddle_point import SaddlePoint

SLACK = 1e-9
"""Share of the largest force, or of the largest deflection, by which a point may seem to pull or to overlap."""
BALANCE = 1e-7
"""Share of the loads that may be left out of equilibrium."""
_TETHER = 1e-11
"""A spring, relative to the contacts, that keeps a body in place while too few of them hold it."""
_PATIENCE = 6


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
    """Forces, gaps and equilibrium are checked, and a `SolveError` is raised unless all hold.

    `compliance` is (point, point), `work` (point, motion), and `springs` (motion, motion). Points that are `bonded`
    may also pull, and never open. `start` marks the points that are thought to touch, such as those of the
    position before. A motion that nothing holds and nothing drives stays at zero, if the gaps allow that.
    """
    flexibility = float(compliance.diagonal().mean())
    arms = np.abs(work).max(axis=0)
    idle = arms <= 1e-13 * arms.max()  # no point works in such a motion, but for round-off
    work, arms = work * ~idle, np.where(idle, 1, arms)
    force = float(np.abs(loads / arms).max()) or float(np.abs(gaps).max()) / flexibility or 1.0
    problem = _Scaled(
        compliance / flexibility,
        gaps / (flexibility * force),
        work / arms,
        loads / (arms * force),
        np.zeros((len(loads),) * 2) if springs is None else springs * flexibility / np.outer(arms, arms),
        np.zeros(len(gaps), bool) if bonded is None else bonded,
    )
    found = problem.pivot(problem.nearest() if start is None else start, 0 * loads)
    found = found or problem.pivot(*problem.interior(), single_steps=200)
    if found is None:
        raise SolveError("the contact did not settle: no set of touching points can carry the load")
    return ContactSolution(
        found.forces * force,
        found.motions * flexibility * force / arms,
        found.openings * flexibility * force,
        found.residual,
    )


def solve_contact(
    compliance: np.ndarray, gaps: np.ndarray, directions: np.ndarray, load: float, floating: np.ndarray | None = None
) -> Contact:
    """One body that a `load` presses on another: forces p >= 0 and the approach d, with directions . p = load.

    Each opening, gaps + compliance p - d directions, is zero wherever p is not, and nowhere negative. Each row of
    `floating` is a further rigid motion, in which the forces balance among themselves.
    """
    work = np.column_stack([directions, *(() if floating is None else floating)])
    found = solve_complementarity(compliance, gaps, work, load * np.eye(work.shape[1])[0])
    return Contact(found.forces, float(found.motions[0]))


@dataclass(frozen=True, eq=False)
class _Scaled:
    """The problem with compliances, arms and loads of about one."""

    compliance: np.ndarray
    gaps: np.ndarray
    work: np.ndarray
    loads: np.ndarray
    springs: np.ndarray
    bonded: np.ndarray

    @cached_property
    def symmetric(self) -> bool:
        """It is not quite, where a deflection is read at other points than those that are loaded."""
        probe = np.cos(np.arange(len(self.gaps)) ** 2)
        return bool(np.abs(self.compliance @ probe - probe @ self.compliance).max() < 1e-9)

    @property
    def tethered(self) -> np.ndarray:
        return self.springs + _TETHER * np.eye(len(self.loads))

    def nearest(self) -> np.ndarray:
        """A first guess: the points that the driven motion closes before its load is spent on them alone."""
        closing = self.work @ self.loads
        if not (closing > 0).any():
            return self.gaps <= 0
        travel = np.where(closing > 0, self.gaps / np.maximum(closing, 1e-300), np.inf)
        return (travel <= travel.min() + 1) | (closing == 0) & (self.gaps <= 0)

    def pivot(self, touching: np.ndarray, anchor: np.ndarray, single_steps: int = 0) -> ContactSolution | None:
        """All wrong points are exchanged at once while that helps; then one at a time, for `single_steps`.

        A body that has lost its load, and lies loose in its clearances, keeps the motions of the `anchor`.
        """
        touching, fewest, patience = touching | self.bonded, len(touching) + 1, _PATIENCE
        while True:
            forces, motions = self._with(touching, anchor)
            deflections = self.compliance @ forces
            openings = np.where(touching, 0, self.gaps + deflections - self.work @ motions)
            pull = np.where(self.bonded, 0, -forces) / (np.abs(forces).max() or 1)
            overlap = -openings / (np.abs(deflections).max() or 1)
            wrong = np.maximum(pull, overlap) > SLACK
            if not wrong.any():
                left_over = self.work.T @ forces + self.springs @ motions - self.loads
                imbalance = float(np.abs(left_over).max() / max(np.abs(forces).sum(), 1))
                residual = max(imbalance, pull.max(), overlap.max())
                forces = np.where(self.bonded, forces, np.maximum(forces, 0))
                return (
                    ContactSolution(forces, motions, np.maximum(openings, 0), residual) if imbalance < BALANCE else None
                )
            fewest, patience = (wrong.sum(), _PATIENCE) if wrong.sum() < fewest else (fewest, patience - 1)
            if patience <= -single_steps:
                return None
            if patience <= 0:
                wrong[: np.flatnonzero(wrong)[-1]] = False
            touching = touching ^ wrong

    def _with(self, touching: np.ndarray, anchor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forces and motions if exactly these points touch."""
        index, forces, motions = np.flatnonzero(touching), np.zeros(len(touching)), anchor
        system = SaddlePoint(
            self.compliance[np.ix_(index, index)], self.work[index], self.tethered, symmetric=self.symmetric
        )
        for _ in range(2):  # the second pass takes the tether's force out again
            forces[index], motions = system.solve(-self.gaps[index], self.loads + _TETHER * motions)
        return forces, motions

    def interior(self) -> tuple[np.ndarray, np.ndarray]:
        """The touching points and the motions, by Mehrotra's predictor and corrector."""
        one_sided, size = ~self.bonded, len(self.gaps)
        forces, motions = np.full(size, 1 / np.sqrt(size)), np.zeros(len(self.loads))
        openings = one_sided * (1 + np.abs(self.gaps))
        for _ in range(80):
            mean = forces[one_sided] @ openings[one_sided] / one_sided.sum()
            misfit = openings - self.gaps - self.compliance @ forces + self.work @ motions
            left_over = self.loads - self.work.T @ forces - self.springs @ motions
            if mean < 1e-14 or not 0 < mean < 1e30:
                break
            inverse = np.where(one_sided, 1 / np.where(one_sided, forces, 1), 0)
            newton = SaddlePoint(
                self.compliance + np.diag(openings * inverse + 1e-13),
                self.work,
                self.tethered,
                symmetric=self.symmetric,
            )
            target = np.zeros(size)
            for share in (1.0, 0.995):
                products = (target - forces * openings) * inverse
                more_force, more_motion = newton.solve(misfit + products, left_over)
                more_opening = products - openings * inverse * more_force
                now, change = (
                    np.append(forces[one_sided], openings[one_sided]),
                    np.append(more_force[one_sided], more_opening[one_sided]),
                )
                step = share / max((-change / now).max(), 1.0)
                reached = (forces + step * more_force) @ (openings + step * more_opening) / one_sided.sum()
                target = mean * (reached / mean) ** 3 - more_force * more_opening
            forces, motions = forces + step * more_force, motions + step * more_motion
            openings = openings + step * more_opening
        return forces > openings, motions
