"""The fields of several bodies as one, each where it stands and with its small rigid motion.

    x' = Q x + origin,    u' = Q (u + t + cross(theta, x))

Q turns a body's axes about z, t is its translation and theta its rotation.
Source: Timoshenko and Goodier 1970, Theory of Elasticity, for small rigid motions.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem_check.fe.core.field import CyclicField, Field, Samples
from fem_check.fe.core.stress import turn_stress
from meshes.mesh import Mesh, in_3d, merge
from meshes.transform import turn


@dataclass(frozen=True, eq=False)
class Placed:
    """A deformation, with a rigid `motion` in its own axes; these are turned by `angle` and lie at `origin`."""

    field: CyclicField
    motion: np.ndarray
    angle: float = 0.0
    origin: Sequence[float] = (0.0, 0.0, 0.0)

    def whole(self) -> Field:
        local = self.field.whole()
        dim, points = local.mesh.dim, in_3d(local.mesh.points)
        moved = local.displacement + (self.motion[:3] + np.cross(self.motion[3:], points))[:, :dim]
        mesh = replace(local.mesh, points=turn(local.mesh.points, self.angle) + np.asarray(self.origin)[:dim])
        return Field(mesh, turn(moved, self.angle), turn_stress(local.stress, self.angle))


@dataclass(frozen=True, eq=False)
class AssembledField:
    """The field of several bodies, built only when it is asked for. Cells above the height `cut` are left out."""

    bodies: Sequence[Placed]
    cut: float = np.inf

    def whole(self) -> Field:
        parts = [body.whole() for body in self.bodies]
        firsts = np.cumsum([0, *(len(part.mesh.points) for part in parts)])
        cells = [
            {kind: rows[part.mesh.points[rows, 2:].mean(axis=1).sum(axis=1) < self.cut] + first}
            for part, first in zip(parts, firsts, strict=False)
            for kind, rows in part.mesh.cells.items()
        ]
        mesh = Mesh(np.vstack([part.mesh.points for part in parts]), merge(cells), {})
        return Field(mesh, np.vstack([part.displacement for part in parts]), np.vstack([part.stress for part in parts]))

    def sample(self, points: np.ndarray) -> Samples:
        return self.whole().sample(points)
