"""Static condensation onto chosen nodes, by recursive substructuring on LAPACK.

This is a multifrontal Cholesky factorisation that stops short of the kept nodes, so their Schur
complement costs no solves. No sparse solver with wheels for all platforms offers that.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from fem_check.errors import InputError, SolveError
from fem_check.fe.core.cell_stiffness import CellStiffness, Stiffness
from fem_check.fe.core.solvers import physical_gigabytes
from fem_check.fe.cyclic.dissection import dissect
from fem_check.fe.cyclic.fronts import CellEntries, RowEntries, merge
from meshes.mesh import Mesh

_STRIP = 64
"""Rows of a large matrix that are moved at a time, to stay in the cache."""


class _Front(NamedTuple):
    interior: slice
    border: np.ndarray
    pivot: np.ndarray
    coupling: np.ndarray


def unknowns_of(nodes: np.ndarray, dim: int) -> np.ndarray:
    return (nodes[:, None] * dim + np.arange(dim)).ravel()


def by_node(block: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A small matrix applied to the unknowns of each node, for each column of `values`."""
    return (block @ values.reshape(-1, block.shape[1], values.shape[1])).reshape(-1, values.shape[1])


def require_memory(gigabytes: float) -> None:
    """Better a message now than the system ending the process later."""
    if gigabytes > 0.8 * (present := physical_gigabytes()):
        raise InputError("quality", f"this mesh needs about {gigabytes:.0f} GB, of {present:.0f} GB; lower --quality")


class Condensation:
    """`matrix` with all nodes but `kept` eliminated."""

    def __init__(self, mesh: Mesh, matrix: Stiffness, kept: np.ndarray) -> None:
        tree, order = dissect(mesh, kept)
        sizes = mesh.dim * np.array([(len(part.interior), len(part.border)) for part in tree], float)
        require_memory(8e-9 * (sizes[:, 0] @ sizes.sum(axis=1) + 4 * sizes[:, 1].max() ** 2))
        place = np.argsort(order)
        self._order = unknowns_of(order, mesh.dim)
        self._kept = unknowns_of(place[kept], mesh.dim)
        self._fronts: list[_Front] = []
        entries = (CellEntries if isinstance(matrix, CellStiffness) else RowEntries)(matrix, self._order)
        local = np.empty(len(self._order), int)
        updates: list[tuple[np.ndarray, np.ndarray]] = []
        done = 0
        for part in tree:
            interior = slice(done, done + len(part.interior) * mesh.dim)
            border = unknowns_of(np.sort(place[part.border]), mesh.dim)
            size = interior.stop - interior.start
            local[interior], local[border] = np.arange(size), size + np.arange(len(border))
            blocks = entries.front(part, local, interior, len(border))
            for _ in range(part.halves):
                shared, update = updates.pop()
                merge(blocks, local[shared], update)
            updates.append((border, self._eliminate(interior, border, *blocks)))
            done = interior.stop
        self._last = updates.pop()
        entries.finish(*self._last)

    def take_schur(self) -> np.ndarray:
        """The stiffness that the kept nodes feel, in their order. It is large, so it is handed over once."""
        border, lower = self._last
        del self._last
        place, ordered = np.searchsorted(border, self._kept), np.empty(lower.shape)
        strips = [slice(first, first + _STRIP) for first in range(0, len(lower), _STRIP)]
        for own in strips:
            lower[: own.start, own] = lower[own, : own.start].T
            lower[own, own] = np.tril(lower[own, own]) + np.tril(lower[own, own], -1).T
        for own in strips:
            ordered[own] = lower.T[place[own]].take(place, axis=1)
        return ordered

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Loads (unknown, case) as the kept nodes feel them, and the state that `expand` needs."""
        work = loads[self._order]
        for interior, border, pivot, coupling in self._fronts:
            if work[interior].any():
                solved = blas.dtrsm(1.0, pivot, work[interior].T, side=1, lower=1, trans_a=1)
                work[interior] = solved.T
                work[border] -= blas.dgemm(1.0, solved, coupling, trans_b=1).T
        return work[self._kept], work

    def interior_work(self, work: np.ndarray) -> np.ndarray:
        """From the state of `reduce`: the work of each load on each other's motion, with the kept nodes held."""
        inside = work[: len(work) - len(self._kept)]
        inside = inside[inside.any(axis=1)]
        return inside.T @ inside

    def expand(self, kept: np.ndarray, work: np.ndarray) -> np.ndarray:
        """All displacements from those of the kept nodes. `work` is used up."""
        work[self._kept] = kept
        for interior, border, pivot, coupling in reversed(self._fronts):
            right = work[interior].T - blas.dgemm(1.0, work[border].T, coupling)
            work[interior] = blas.dtrsm(1.0, pivot, right, side=1, lower=1).T
        result = np.empty_like(work)
        result[self._order] = work
        return result

    def _eliminate(
        self, interior: slice, border: np.ndarray, pivot: np.ndarray, coupling: np.ndarray, rest: np.ndarray
    ) -> np.ndarray:
        if not len(pivot):
            return rest
        pivot, failed = lapack.dpotrf(pivot, lower=1, overwrite_a=1)
        if failed:
            raise SolveError("the stiffness matrix is not positive definite")
        coupling = blas.dtrsm(1.0, pivot, coupling, side=1, lower=1, trans_a=1, overwrite_b=1)
        self._fronts.append(_Front(interior, border, pivot, coupling))
        return blas.dsyrk(-1.0, coupling, 1.0, rest, lower=1, overwrite_c=1)
