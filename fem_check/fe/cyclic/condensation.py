"""Static condensation of the interior unknowns 1 onto the kept unknowns 0.

    S = K00 - K01 K11^-1 K10,    g = f0 - K01 K11^-1 f1,    S u0 = g,    u1 = K11^-1 (f1 - K10 u0)

S is the Schur complement. It comes from a multifrontal Cholesky factorisation, in the order of a nested dissection,
that stops short of the kept nodes and so costs no solves. No sparse solver with wheels for all platforms offers that.
Source: Duff and Reid 1983, The multifrontal solution of indefinite sparse symmetric linear equations; Liu 1992, The
multifrontal method for sparse matrix solution.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from fem_check.errors import SolveError
from fem_check.fe.core.cell_stiffness import CellStiffness, Stiffness
from fem_check.fe.core.memory import require_memory
from fem_check.fe.cyclic.dissection import Substructure, dissect
from meshes.mesh import Mesh

Blocks = tuple[np.ndarray, np.ndarray, np.ndarray]
"""K11, K01 and K00: the lower triangle of a frontal matrix, whose border takes the place of the kept unknowns."""
_SLICE = 500
"""Entries that a block must have, on average, to be added as a slice."""
_STRIP = 64
"""Rows of a large matrix that are moved at a time, to stay in the cache."""


class Front(NamedTuple):
    """One block column of the Cholesky factor: K11 = L11 L11^T among the `interior`, and L01 = K01 L11^-T."""

    interior: np.ndarray | slice
    border: np.ndarray
    L11: np.ndarray
    L01: np.ndarray


def cholesky(matrix: np.ndarray) -> np.ndarray:
    """The lower Cholesky factor, in the place of the matrix."""
    factor, failed = lapack.get_lapack_funcs("potrf", [matrix])(matrix, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise SolveError("the stiffness matrix is not positive definite")
    return factor


def factorised_front(interior: np.ndarray | slice, border: np.ndarray, K11: np.ndarray, K01: np.ndarray) -> Front:
    """The front of these blocks, which are overwritten."""
    L11 = cholesky(K11)
    return Front(interior, border, L11, blas.dtrsm(1.0, L11, K01, side=1, lower=1, trans_a=1, overwrite_b=1))


def unknowns_of(nodes: np.ndarray, dim: int) -> np.ndarray:
    return (nodes[:, None] * dim + np.arange(dim)).ravel()


def by_node(block: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A small matrix applied to the unknowns of each node, for each column of `values`."""
    return (block @ values.reshape(-1, block.shape[1], values.shape[1])).reshape(-1, values.shape[1])


class Condensation:
    """A stiffness `matrix` with all nodes but `kept` eliminated."""

    def __init__(self, mesh: Mesh, matrix: Stiffness, kept: np.ndarray) -> None:
        tree, order = dissect(mesh, kept)
        sizes = mesh.dim * np.array([(len(part.interior), len(part.border)) for part in tree], float)
        require_memory(8e-9 * (sizes[:, 0] @ sizes.sum(axis=1) + 4 * sizes[:, 1].max() ** 2))
        place = np.argsort(order)
        self._order = unknowns_of(order, mesh.dim)
        self._kept = unknowns_of(place[kept], mesh.dim)
        self._fronts: list[Front] = []
        entries = (_CellEntries if isinstance(matrix, CellStiffness) else _RowEntries)(matrix, self._order)
        local = np.empty(len(self._order), int)
        updates: list[tuple[np.ndarray, np.ndarray]] = []
        done = 0
        for part in tree:
            interior = slice(done, done + len(part.interior) * mesh.dim)
            border = unknowns_of(np.sort(place[part.border]), mesh.dim)
            size = interior.stop - interior.start
            local[interior], local[border] = np.arange(size), size + np.arange(len(border))
            K11, K01, K00 = blocks = entries.front(part, local, interior, len(border))
            for _ in range(part.halves):
                shared, update = updates.pop()
                _extend_add(blocks, local[shared], update)
            if size:
                self._fronts.append(factorised_front(interior, border, K11, K01))
                K00 = blas.dsyrk(-1.0, self._fronts[-1].L01, 1.0, K00, lower=1, overwrite_c=1)  # K00 - L01 L01^T
            updates.append((border, K00))
            done = interior.stop
        self._last = updates.pop()
        entries.finish(*self._last)

    def take_schur(self) -> np.ndarray:
        """The Schur complement S, in the order of the kept nodes. It is large, so it can be taken only once."""
        border, lower = self._last
        del self._last
        place, ordered = np.searchsorted(border, self._kept), np.empty(lower.shape)
        strips = [slice(first, first + _STRIP) for first in range(0, len(lower), _STRIP)]
        for strip in strips:
            lower[: strip.start, strip] = lower[strip, : strip.start].T
            lower[strip, strip] = np.tril(lower[strip, strip]) + np.tril(lower[strip, strip], -1).T
        for strip in strips:
            ordered[strip] = lower.T[place[strip]].take(place, axis=1)
        return ordered

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The condensed loads g (unknown, case), and the state that `expand` needs."""
        work = loads[self._order]
        for interior, border, L11, L01 in self._fronts:
            if work[interior].any():
                solved = blas.dtrsm(1.0, L11, work[interior].T, side=1, lower=1, trans_a=1)
                work[interior] = solved.T
                work[border] -= blas.dgemm(1.0, solved, L01, trans_b=1).T
        return work[self._kept], work

    def interior_work(self, work: np.ndarray) -> np.ndarray:
        """f1^T K11^-1 f1 from the state of `reduce`: the compliance among the loads, with the kept nodes held."""
        inside = work[: len(work) - len(self._kept)]
        inside = inside[inside.any(axis=1)]
        return inside.T @ inside

    def expand(self, kept: np.ndarray, work: np.ndarray) -> np.ndarray:
        """All displacements from those of the kept nodes. `work` is used up."""
        work[self._kept] = kept
        for interior, border, L11, L01 in reversed(self._fronts):
            right = work[interior].T - blas.dgemm(1.0, work[border].T, L01)
            work[interior] = blas.dtrsm(1.0, L11, right, side=1, lower=1).T
        result = np.empty_like(work)
        result[self._order] = work
        return result


def _empty_front(size: int, border: int) -> Blocks:
    K11, K01, K00 = (np.zeros(shape, order="F") for shape in ((size, size), (border, size), (border, border)))
    return K11, K01, K00


class _RowEntries:
    """The entries of an assembled matrix. Each joins the front that eliminates the first of its two unknowns."""

    def __init__(self, matrix: sparse.csr_array, order: np.ndarray) -> None:
        self._rows = matrix[order]
        self._rows.indices = np.argsort(order).astype(self._rows.indices.dtype)[self._rows.indices]

    def front(self, _: Substructure, local: np.ndarray, interior: slice, border: int) -> Blocks:
        """The front's share of the entries. `local` is the place in the front of each of its unknowns."""
        size, rows = interior.stop - interior.start, self._rows
        K11, K01, K00 = _empty_front(size, border)
        starts = rows.indptr[interior.start : interior.stop + 1]
        others, values = rows.indices[starts[0] : starts[-1]], rows.data[starts[0] : starts[-1]]
        columns, beyond = np.repeat(np.arange(size), np.diff(starts)), others >= interior.stop
        for block, first, chosen in ((K11, 0, (others >= interior.start) & ~beyond), (K01, size, beyond)):
            block[local[others[chosen]] - first, columns[chosen]] = values[chosen]
        return K11, K01, K00

    def finish(self, kept: np.ndarray, K00: np.ndarray) -> None:
        """Add the entries among the kept unknowns, which no front took."""
        among = self._rows[kept][:, kept].tocoo()
        K00[among.row, among.col] += among.data


class _CellEntries:
    """The entries of the cells' matrices. Each cell joins the front of its leaf."""

    def __init__(self, matrix: CellStiffness, order: np.ndarray) -> None:
        self._matrix, self._place = matrix, np.argsort(order)

    def front(self, part: Substructure, local: np.ndarray, interior: slice, border: int) -> Blocks:
        size = interior.stop - interior.start
        if part.halves:
            return _empty_front(size, border)
        unknowns, matrices = self._matrix.of_cells(part.cells)
        places, width = local[self._place[unknowns]], size + border
        slots = places[:, :, None] * width + places[:, None]
        whole = np.bincount(slots.ravel(), matrices.ravel(), width**2).reshape(width, width).T
        return whole[:size, :size].copy("F"), whole[size:, :size].copy("F"), whole[size:, size:].copy("F")

    def finish(self, kept: np.ndarray, K00: np.ndarray) -> None:
        """Nothing is left to add, since the leaves took every cell."""


def _extend_add(blocks: Blocks, place: np.ndarray, update: np.ndarray) -> None:
    """Add a half's Schur complement, whose unknowns have these places in the front."""
    K11, K01, K00 = blocks
    split = int(np.searchsorted(place, len(K11)))
    inner, outer = place[:split], place[split:] - len(K11)
    _add(K11, inner, inner, update[:split, :split], lower=True)
    _add(K01, outer, inner, update[split:, :split], lower=False)
    _add(K00, outer, outer, update[split:, split:], lower=True)


def _runs(places: np.ndarray) -> list[tuple[int, int, int]]:
    """Start, stop and first place of each stretch of consecutive places."""
    edges = [0, *(np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist(), len(places)]
    return [(first, last, int(places[first])) for first, last in pairwise(edges)]


def _add(block: np.ndarray, rows: np.ndarray, columns: np.ndarray, update: np.ndarray, *, lower: bool) -> None:
    """block[rows, columns] += update, by slices where the runs are long enough to repay Python's loop."""
    if not update.size:
        return
    down, across = _runs(rows), _runs(columns)
    sliced = update.size > _SLICE * len(down) * len(across)
    for index, (first, last, row) in enumerate(down):
        target, source = block[row : row + last - first], update[first:last]
        if sliced:
            for left, right, column in across[: index + 1 if lower else None]:
                target[:, column : column + right - left] += source[:, left:right]
        else:
            stop = last if lower else None
            target[:, columns[:stop]] += source[:, :stop]
