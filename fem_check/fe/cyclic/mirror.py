"""Condensing a sector that is its own mirror image, at the cost of half of it.

Any field is a symmetric one plus an antisymmetric one. Each lives on the half sector, and they differ
only in which components may move on the seam, so they share the half's factorisation.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.spatial import KDTree

from fem_check.errors import SolveError
from fem_check.fe.core.cell_stiffness import CellStiffness, Stiffness
from fem_check.fe.cyclic.condensation import Condensation, by_node, unknowns_of
from meshes.mesh import Mesh, nodes_of
from meshes.transform import Sector, turn

State = tuple[np.ndarray, list[np.ndarray]]


class Reflection(NamedTuple):
    """`axes` are rows, the second of them normal to the mirror. `image` is each node's twin."""

    axes: np.ndarray
    image: np.ndarray
    half: Mesh
    """The cells toward `cut_end`, on all of the sector's nodes."""

    @property
    def matrix(self) -> np.ndarray:
        return np.eye(len(self.axes)) - 2 * np.outer(self.axes[1], self.axes[1])


def find_reflection(sector: Sector, stiffness: Stiffness) -> Reflection | None:
    """If mesh, material and supports are all symmetric about the sector's middle plane."""
    mesh, (start, end) = sector.mesh, sector.cuts
    x, y = mesh.points[start, :2].mean(axis=0)
    axes = turn(np.eye(mesh.dim), np.arctan2(y, x) + sector.angle / 2)
    across, slack = mesh.points @ axes[1], 1e-9 * mesh.size
    gap, image = KDTree(mesh.points).query(mesh.points - 2 * np.outer(across, axes[1]), distance_upper_bound=slack)
    if not np.isfinite(gap).all() or (image[end] != start).any():
        return None
    cells = {kind: rows[across[rows].max(axis=1) > slack] for kind, rows in mesh.cells.items()}
    if across[nodes_of(cells)].min() < -slack:
        return None
    found = Reflection(axes, image, Mesh(mesh.points, cells))
    probe, twins = np.random.default_rng(0).normal(size=(mesh.points.size, 1)), unknowns_of(image, mesh.dim)
    forces, mirrored = (stiffness @ np.hstack([probe, by_node(found.matrix, probe[twins])])).T
    same = np.abs(by_node(found.matrix, forces[twins, None])[:, 0] - mirrored).max() < 1e-8 * np.abs(forces).max()
    return found if same else None


class _Seam(NamedTuple):
    """For one parity: the directions that may move, their Cholesky factor, and their coupling to the cut."""

    ways: np.ndarray
    factor: np.ndarray
    coupling: np.ndarray


class MirrorCondensation:
    """As `Condensation` onto both cuts of the sector."""

    def __init__(self, sector: Sector, matrix: Stiffness, reflection: Reflection) -> None:
        dim, nodes, self._flip = sector.mesh.dim, nodes_of(reflection.half.cells), reflection.matrix
        self._own, self._twins = unknowns_of(nodes, dim), unknowns_of(reflection.image[nodes], dim)
        seam, end = np.flatnonzero(reflection.image[nodes] == nodes), np.searchsorted(nodes, sector.cuts[1])
        self._size, self._on_seam, cut = matrix.shape[0], unknowns_of(seam, dim), dim * len(end)
        mesh = reflection.half.without_loose_nodes()
        half = matrix.of_part(mesh, nodes) if isinstance(matrix, CellStiffness) else matrix[self._own][:, self._own]
        self._half = Condensation(mesh, half, np.concatenate([end, seam]))
        schur = self._half.take_schur()
        if not isinstance(half, CellStiffness):  # its entries hold the other half's share too
            schur[cut:, cut:] -= half[self._on_seam][:, self._on_seam].toarray() / 2
        self._seams, self._schurs = list[_Seam](), list[np.ndarray]()
        for ways in (np.delete(reflection.axes, 1, axis=0), reflection.axes[1:2]):
            moving = by_node(ways, schur[cut:])
            try:
                factor = linalg.cholesky(by_node(ways, moving[:, cut:].T), lower=True, check_finite=False)
            except linalg.LinAlgError:
                raise SolveError("the stiffness matrix is not positive definite") from None
            coupling = linalg.solve_triangular(factor, moving[:, :cut], lower=True, check_finite=False)
            self._seams.append(_Seam(ways, factor, coupling))
            self._schurs.append(schur[:cut, :cut] - coupling.T @ coupling)

    def take_schur(self) -> np.ndarray:
        even, odd = self._schurs
        del self._schurs
        own, across = (even + odd) / 2, by_node(self._flip, (even - odd) / 2)
        return np.block([[by_node(self._flip, by_node(self._flip, own).T), across], [across.T, own]])

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, State]:
        own, twins = loads[self._own], by_node(self._flip, loads[self._twins])
        halves = np.empty((len(own), 2, own.shape[1]), np.result_type(own, twins))
        np.add(own, twins, out=halves[:, 0])
        np.subtract(own, twins, out=halves[:, 1])
        halves /= 2
        halves[self._on_seam] /= 2
        reduced, work = self._half.reduce(halves.reshape(len(own), -1))
        on_cut, solved = [], []
        for (ways, factor, coupling), part in zip(self._seams, np.hsplit(reduced, 2), strict=True):
            cut = coupling.shape[1]
            solved.append(linalg.solve_triangular(factor, by_node(ways, part[cut:]), lower=True, check_finite=False))
            on_cut.append(part[:cut] - coupling.T @ solved[-1])
        even, odd = on_cut
        return np.vstack([by_node(self._flip, even - odd), even + odd]), (work, solved)

    def interior_work(self, state: State) -> np.ndarray:
        parts = zip(np.hsplit(state[0], 2), state[1], strict=True)
        return 2 * np.sum([self._half.interior_work(work) + seam.T @ seam for work, seam in parts], axis=0)

    def expand(self, kept: np.ndarray, state: State) -> np.ndarray:
        (start, end), halves = np.split(kept, 2), []
        for (ways, factor, coupling), solved, sign in zip(self._seams, state[1], (1, -1), strict=True):
            cut = (end + sign * by_node(self._flip, start)) / 2
            seam = linalg.solve_triangular(factor, solved - coupling @ cut, lower=True, trans=1, check_finite=False)
            halves.append(np.vstack([cut, by_node(ways.T, seam)]))
        even, odd = np.hsplit(self._half.expand(np.hstack(halves), state[0]), 2)
        result = np.empty((self._size, kept.shape[1]))
        result[self._twins], result[self._own] = by_node(self._flip, even - odd), even + odd
        return result
