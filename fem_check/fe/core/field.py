"""Solved fields of displacement and stress, for a whole mesh or sector by sector, and their values at points.

    u(x) = sum_a N_a(x) u_a

Stresses are interpolated in the same way, from the nodal values of `recovery`.
Source: Hughes 1987, The Finite Element Method.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy import sparse

from fem_check.fe.core.probe import interpolation, quadratic
from fem_check.fe.core.stress import turn_stress
from meshes.mesh import Mesh, in_3d
from meshes.transform import Sector, turn


@dataclass(frozen=True, eq=False)
class Samples:
    """Displacements and stresses at `points`, with components along the last axis."""

    points: np.ndarray
    displacement: np.ndarray
    stress: np.ndarray

    def cylindrical(self) -> "Samples":
        """With components (r, theta, z) about the z axis in place of (x, y, z)."""
        angle = -np.arctan2(self.points[..., 1], self.points[..., 0])
        return Samples(self.points, turn(self.displacement, angle), turn_stress(self.stress, angle))


class SolvedField(Protocol):
    """Any form of a solved field."""

    def sample(self, points: np.ndarray) -> Samples: ...

    def whole(self) -> "Field": ...


@dataclass(frozen=True, eq=False)
class Field:
    """Nodal displacements (node, component) and stresses (node, 6) in Cartesian axes."""

    mesh: Mesh
    displacement: np.ndarray
    stress: np.ndarray

    def sample(self, points: np.ndarray) -> Samples:
        """The values at one point, along a path or on a grid: `points` has any shape that ends in the coordinates."""
        matrix = interpolation(self.mesh, points.reshape(-1, self.mesh.dim))
        displacement, stress = (
            (matrix @ values).reshape(*points.shape[:-1], -1) for values in (self.displacement, self.stress)
        )
        return Samples(points, displacement, stress)

    def around(self, points: np.ndarray, count: int) -> Samples:
        """Cylindrical components at `points` and at their `count` turned copies, along a new first axis."""
        angles = (2 * np.pi * np.arange(count) / count).reshape(-1, *[1] * (points.ndim - 1))
        return self.sample(turn(points, angles)).cylindrical()

    def whole(self) -> "Field":
        return self


@dataclass(frozen=True, eq=False)
class CyclicField:
    """A field held sector by sector, as (sector, node, component), each sector in its own axes."""

    sector: Sector
    displacement: np.ndarray
    stress: np.ndarray

    def sample(self, points: np.ndarray) -> Samples:
        """As `Field.sample`, anywhere in the whole body."""
        sector, flat = self.sector, points.reshape(-1, points.shape[-1])
        from_cut = np.arctan2(flat[:, 1], flat[:, 0]) - _cut_angle(sector, flat)
        index = (from_cut // sector.angle).astype(int) % sector.count
        matrix = interpolation(sector.mesh, turn(flat, -index * sector.angle))
        nodes, weights = (part.reshape(len(flat), -1) for part in (matrix.indices, matrix.data))
        displacement, stress = (  # u_pc = sum_a N_pa u_pac, for the point p, its cell's nodes a and the component c
            rotate(np.einsum("pa,pac->pc", weights, values[index[:, None], nodes]), index * sector.angle)
            for rotate, values in ((turn, self.displacement), (turn_stress, self.stress))
        )
        return Samples(points, displacement.reshape(points.shape), stress.reshape(*points.shape[:-1], 6))

    def around(self, points: np.ndarray, count: int) -> Samples:
        """As `Field.around`, for points of the first sector. They are located once for all copies."""
        assert count == self.sector.count
        matrix, used = _located(self.sector.mesh, points.astype(float).tobytes())
        displacement, stress = (
            np.array([matrix @ part for part in values[:, used]]).reshape(count, *points.shape[:-1], -1)
            for values in (self.displacement, self.stress)
        )
        return Samples(points, displacement, stress).cylindrical()

    def quadratic(self) -> "CyclicField":
        """The field on cells of at most order 2, for files and pictures."""
        if self.sector.mesh.order <= 2:
            return self
        mesh, weights = quadratic(self.sector.mesh)
        displacement, stress = (np.array([weights @ one for one in part]) for part in (self.displacement, self.stress))
        return CyclicField(Sector(mesh, self.sector.count), displacement, stress)

    def whole(self) -> Field:
        if self.sector.mesh.order > 2:
            return self.quadratic().whole()
        sector, nodes = self.sector, self.sector.unique_nodes
        displacement = sector.to_global(self.displacement[:, nodes]).reshape(-1, sector.mesh.dim)
        stress = np.concatenate([turn_stress(s[nodes], j * sector.angle) for j, s in enumerate(self.stress)])
        return Field(sector.whole(), displacement, stress)


def share_across_cuts(stress: np.ndarray, start: np.ndarray, end: np.ndarray, share: np.ndarray) -> None:
    """Give both sides of a cut one `stress` (sector, node, 6), in place. The side `start` has the weight `share`."""
    angle, share = 2 * np.pi / len(stress), share[:, None]
    before = np.roll(turn_stress(stress[:, end], -angle), 1, axis=0)
    stress[:, start] = share * stress[:, start] + (1 - share) * before
    stress[:, end] = np.roll(turn_stress(stress[:, start], angle), -1, axis=0)


def _cut_angle(sector: Sector, points: np.ndarray) -> np.ndarray:
    """The polar angle of the sector's first cut at the height of each point: a helical cut turns."""
    cut = in_3d(sector.mesh.points[sector.cuts[0]])
    cut = cut[np.argsort(cut[:, 2])]
    angles, rise = np.unwrap(np.arctan2(cut[:, 1], cut[:, 0])), cut[:, 2] - cut[:, 2].mean()
    twist = rise @ angles / (rise @ rise or 1)
    return angles.mean() + twist * (points[:, 2:].sum(axis=1) - cut[:, 2].mean())


@lru_cache(8)
def _located(mesh: Mesh, points: bytes) -> tuple[sparse.csr_array, np.ndarray]:
    """Weights of the nodes that are used, and those nodes. Every load case of a mesh reads the same points."""
    matrix = interpolation(mesh, np.frombuffer(points).reshape(-1, mesh.dim))
    used = np.unique(matrix.indices)
    return matrix[:, used], used
