"""An assembly's response to small changes, while the points that touch stay the same."""

from collections.abc import Mapping, Sequence

import numpy as np

from fem_check.fe.contact.complementarity import ContactSolution
from fem_check.fe.contact.saddle_point import SaddlePoint
from fem_check.fe.contact.system import ContactSystem, Load, State

_TETHER = 1e-11
"""A spring, relative to the contacts, on motions that nothing holds."""


class Linearised:
    """About a solved `state`. `springs` replace those of the joints that they name, and should be tangent ones."""

    def __init__(self, assembly: ContactSystem, state: State, springs: Mapping[str, np.ndarray]) -> None:
        self.assembly = assembly
        self.touching = np.flatnonzero(assembly.gathered(state.forces))
        own = {name: joint.springs for name, joint in assembly.joints.items()}
        self.in_series = assembly.gathered(own | dict(springs))[self.touching]
        self.compliance = assembly.compliance[np.ix_(self.touching, self.touching)] + np.diag(self.in_series)
        """Among the points that touch."""
        self._unit, arms = self.compliance.diagonal().mean(), np.abs(assembly.work).max(axis=0)
        self._arms = np.where(arms > 1e-13 * arms.max(), arms, 1)
        work = assembly.work[self.touching] / self._arms
        self._system = SaddlePoint(self.compliance / self._unit, work, _TETHER * np.eye(len(arms)))

    def solve(self, gaps: np.ndarray, driving: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """More force (point, case) and motion (freedom, case), for more gap (point, case) and load (freedom, case)."""
        driving = np.zeros((len(self._arms), gaps.shape[1])) if driving is None else driving
        forces, arms = np.zeros(gaps.shape), self._arms[:, None]
        forces[self.touching], motions = self._system.solve(-gaps[self.touching] / self._unit, driving / arms)
        return forces, motions * self._unit / arms

    def under(self, loads: Sequence[Load]) -> State:
        """What these further loads add."""
        applied, driving, opened = self.assembly.effects(loads)
        forces, motions = (own[:, 0] for own in self.solve(opened[:, None], driving[:, None]))
        return self.assembly.state(ContactSolution(forces, motions, 0 * forces, 0.0), applied)
