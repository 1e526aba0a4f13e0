"""The contact problem linearised about a solved state: the points that touch stay closed, and the others open.

    (C + diag(c)) dp - A dq = -dg,    A^T dp = df

c are the tangent compliances in series with the points; the other symbols are those of `complementarity`.
Source: Cottle, Pang and Stone 1992, The Linear Complementarity Problem, on sensitivity.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from fem_check.fe.contact.complementarity import WEAK_SPRING, ContactSolution, SaddlePoint
from fem_check.fe.contact.system import ContactSystem, Load, State


class LinearisedContact:
    """An assembly's response to small changes about `state`. The tangent `springs` replace those of their joints."""

    def __init__(self, assembly: ContactSystem, state: State, springs: Mapping[str, np.ndarray]) -> None:
        self.assembly = assembly
        self.touching = np.flatnonzero(assembly.gathered(state.forces))
        secant = {name: joint.springs for name, joint in assembly.joints.items()}
        self.in_series = assembly.gathered(secant | dict(springs))[self.touching]
        self.compliance = assembly.compliance[np.ix_(self.touching, self.touching)] + np.diag(self.in_series)
        """C + diag(c) among the points that touch."""
        self._unit, arms = self.compliance.diagonal().mean(), np.abs(assembly.work).max(axis=0)
        self._arms = np.where(arms > 1e-13 * arms.max(), arms, 1)
        work = assembly.work[self.touching] / self._arms
        self._system = SaddlePoint(self.compliance / self._unit, work, WEAK_SPRING * np.eye(len(arms)))

    def solve(self, gaps: np.ndarray, driving: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """dp (point, case) and dq (freedom, case), for added `gaps` dg and added `driving` loads df."""
        driving = np.zeros((len(self._arms), gaps.shape[1])) if driving is None else driving
        forces, arms = np.zeros(gaps.shape), self._arms[:, None]
        forces[self.touching], motions = self._system.solve(-gaps[self.touching] / self._unit, driving / arms)
        return forces, motions * self._unit / arms

    def under(self, loads: Sequence[Load]) -> State:
        """The change of state that these further loads cause."""
        applied, driving, opened = self.assembly.effects(loads)
        forces, motions = (cases[:, 0] for cases in self.solve(opened[:, None], driving[:, None]))
        return self.assembly.state(ContactSolution(forces, motions, 0 * forces, 0.0), applied)
