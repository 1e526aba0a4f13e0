"""Forces at a set of points, as nodal forces on the sectors of a cyclic body.

    f = B p,    d = B^T u

p are the forces at the points and f the nodal forces. By virtual work, the same B reads the deflection d of each point
from the nodal displacements u. One such B is called an action where it loads, and a measure where it reads.
Source: Przemieniecki 1968, Theory of Matrix Structural Analysis, on the unit-load theorem.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import sparse

from fem_check.fe.core.assembly import nodal_mass
from fem_check.fe.core.body import Body
from fem_check.fe.core.probe import interpolation
from meshes.transform import Sector, turn


@dataclass(frozen=True, eq=False)
class PointLoads:
    """The matrix B: a unit force at `point[i]` puts `size[i]` times the column `load[i]` on the sector `sector[i]`."""

    loads: sparse.csc_array
    """(unknown of a sector, load), in the sector's own axes."""
    load: np.ndarray
    sector: np.ndarray
    point: np.ndarray
    size: np.ndarray
    points: int

    @classmethod
    def of(cls, loads: sparse.csc_array, sectors: np.ndarray | int = 0) -> "PointLoads":
        """One point for each column of `loads`, on these sectors."""
        index = np.arange(loads.shape[1])
        return cls(loads, index, np.zeros_like(index) + sectors, index, np.ones(len(index)), len(index))

    @classmethod
    def whole(cls, loads: sparse.csc_array) -> "PointLoads":
        """One point, whose unit force is all these nodal forces (unknown, sector)."""
        index = np.arange(loads.shape[1])
        return cls(loads, index, index, 0 * index, np.ones(len(index)), 1)

    def repeated(self, count: int) -> "PointLoads":
        """The same points on every one of `count` sectors, numbered sector by sector."""
        steps = np.repeat(np.arange(count), len(self.load))
        load, sector, point, size = (np.tile(part, count) for part in (self.load, self.sector, self.point, self.size))
        return PointLoads(self.loads, load, sector + steps, point + steps * self.points, size, count * self.points)

    def summed(self) -> "PointLoads":
        """The same loads with one column for each point, which must load one sector only."""
        sizes = sparse.csc_array((self.size, (self.load, self.point)), (self.loads.shape[1], self.points))
        return PointLoads.of(self.loads @ sizes, self.sector[np.unique(self.point, return_index=True)[1]])

    def shifted(self, sectors: int) -> "PointLoads":
        return replace(self, sector=self.sector + sectors)

    def scaled(self, factor: float | np.ndarray) -> "PointLoads":
        """The loads times one factor, or times one for each point."""
        return replace(self, size=self.size * np.broadcast_to(factor, self.points)[self.point])

    def combined(self, weights: np.ndarray) -> "PointLoads":
        """New points, each the sum of the old ones with these weights (old point, new point)."""
        sizes = sparse.coo_array(sparse.csr_array(weights)[self.point].multiply(self.size[:, None]))
        return PointLoads(
            self.loads, self.load[sizes.row], self.sector[sizes.row], sizes.col, sizes.data, weights.shape[1]
        )


def stacked(actions: Sequence[PointLoads], *, same_points: bool = False) -> PointLoads:
    """The points of one action after those of the other; or, with `same_points`, the sum of the actions."""
    loads = np.cumsum([0, *(action.loads.shape[1] for action in actions)])
    points = np.cumsum([0, *(action.points for action in actions)]) * (not same_points)
    return PointLoads(
        sparse.hstack([action.loads for action in actions], format="csc"),
        np.concatenate([action.load + first for action, first in zip(actions, loads, strict=False)]),
        np.concatenate([action.sector for action in actions]),
        np.concatenate([action.point + first for action, first in zip(actions, points, strict=False)]),
        np.concatenate([action.size for action in actions]),
        actions[0].points if same_points else int(points[-1]),
    )


def spread(sector: Sector, places: np.ndarray, forces: np.ndarray, twist: float = 0.0) -> PointLoads:
    """Points whose unit force is many small forces, anywhere in the whole body. Force and moment are kept exactly.

    `places` and `forces` are (point, part, coordinate); a 2D body ignores the third. `twist` is the angle by which
    the sector turns in each mm of z.
    """
    mesh, (points, parts, _) = sector.mesh, places.shape
    places, forces = (np.broadcast_to(a, places.shape)[..., : mesh.dim].reshape(-1, mesh.dim) for a in (places, forces))
    corner = mesh.points[sector.cuts[0][0]]
    rise = places[:, 2] - corner[2] if mesh.dim == 3 else 0
    angles = np.arctan2(places[:, 1], places[:, 0]) - np.arctan2(corner[1], corner[0]) - twist * rise
    sectors = np.floor(angles / sector.angle).astype(int) % sector.count
    weights = interpolation(mesh, turn(places, -sectors * sector.angle)).tocoo()
    pieces, piece = np.unique(np.repeat(np.arange(points), parts) * sector.count + sectors, return_inverse=True)
    values = weights.data[:, None] * turn(forces, -sectors * sector.angle)[weights.row]
    rows = weights.col[:, None] * mesh.dim + np.arange(mesh.dim)
    loads = sparse.csc_array(
        (values.ravel(), (rows.ravel(), np.repeat(piece[weights.row], mesh.dim))), (mesh.points.size, len(pieces))
    )
    loads.data[np.abs(loads.data) < 1e-13 * np.abs(loads.data).max()] = 0
    loads.eliminate_zeros()
    index = np.arange(len(pieces))
    return PointLoads(loads, index, pieces % sector.count, pieces // sector.count, np.ones(len(index)), points)


def inertia_loads(body: Body, sector: Sector) -> PointLoads:
    """The mass matrix times polynomial displacements of one sector, which are orthonormal in that mass.

    They are numbered by polynomial, then by direction. A wide sector gets a higher degree.
    """
    points, dim, degree = body.mesh.points, body.mesh.dim, 3 if sector.count > 8 else 5
    unit = 2 * (points - points.min(axis=0)) / np.ptp(points, axis=0) - 1
    legendre = np.polynomial.legendre.legvander(unit, degree)  # (node, coordinate, order)
    orders = [powers for powers in product(range(degree + 1), repeat=dim) if sum(powers) <= degree]
    polynomials = np.column_stack([legendre[:, range(dim), powers].prod(axis=1) for powers in orders])
    loads = nodal_mass(body) @ polynomials
    masses, vectors = np.linalg.eigh(polynomials.T @ loads)
    kept = masses > 1e-10 * masses[-1]
    return PointLoads.of(
        sparse.kron(loads @ (vectors[:, kept] / np.sqrt(masses[kept])), sparse.eye_array(dim), format="csc")
    )
