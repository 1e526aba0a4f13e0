"""Filling the dense fronts of `condense`: with the matrix's own entries, and with what their halves leave."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from fem_check.fe.core.cell_stiffness import CellStiffness
from fem_check.fe.cyclic.dissection import Substructure

Blocks = tuple[np.ndarray, np.ndarray, np.ndarray]
"""The lower triangle of a front: its interior, coupling and border blocks."""
SLICE = 500
"""Entries that a block must have, on average, to be worth a slice of its own."""


def _empty_front(size: int, border: int) -> Blocks:
    pivot, coupling, rest = (np.zeros(shape, order="F") for shape in ((size, size), (border, size), (border, border)))
    return pivot, coupling, rest


class RowEntries:
    """The entries of an assembled matrix. Each joins the front that eliminates the first of its two unknowns."""

    def __init__(self, matrix: sparse.csr_array, order: np.ndarray) -> None:
        self._rows = matrix[order]
        self._rows.indices = np.argsort(order).astype(self._rows.indices.dtype)[self._rows.indices]

    def front(self, _: Substructure, local: np.ndarray, interior: slice, border: int) -> Blocks:
        """`local` is the place in the front of each of its unknowns."""
        size, rows = interior.stop - interior.start, self._rows
        pivot, coupling, rest = _empty_front(size, border)
        starts = rows.indptr[interior.start : interior.stop + 1]
        others, values = rows.indices[starts[0] : starts[-1]], rows.data[starts[0] : starts[-1]]
        columns, beyond = np.repeat(np.arange(size), np.diff(starts)), others >= interior.stop
        for block, first, chosen in ((pivot, 0, (others >= interior.start) & ~beyond), (coupling, size, beyond)):
            block[local[others[chosen]] - first, columns[chosen]] = values[chosen]
        return pivot, coupling, rest

    def finish(self, kept: np.ndarray, rest: np.ndarray) -> None:
        """Add those that no front took."""
        among = self._rows[kept][:, kept].tocoo()
        rest[among.row, among.col] += among.data


class CellEntries:
    """As `RowEntries`, for the cells' own matrices. Each joins the front of its leaf."""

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

    def finish(self, kept: np.ndarray, rest: np.ndarray) -> None:
        """The leaves took all."""


def merge(blocks: Blocks, place: np.ndarray, update: np.ndarray) -> None:
    """Add what a half leaves among its border, which has these places in the front."""
    pivot, coupling, rest = blocks
    split = int(np.searchsorted(place, len(pivot)))
    inner, outer = place[:split], place[split:] - len(pivot)
    _add(pivot, inner, inner, update[:split, :split], lower=True)
    _add(coupling, outer, inner, update[split:, :split], lower=False)
    _add(rest, outer, outer, update[split:, split:], lower=True)


def _runs(places: np.ndarray) -> list[tuple[int, int, int]]:
    """Start, stop and first place of each stretch of consecutive places."""
    edges = [0, *(np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist(), len(places)]
    return [(first, last, int(places[first])) for first, last in pairwise(edges)]


def _add(block: np.ndarray, rows: np.ndarray, columns: np.ndarray, update: np.ndarray, *, lower: bool) -> None:
    """block[rows, columns] += update, by slices where the runs are long enough to repay Python's loop."""
    if not update.size:
        return
    down, across = _runs(rows), _runs(columns)
    sliced = update.size > SLICE * len(down) * len(across)
    for index, (first, last, row) in enumerate(down):
        target, source = block[row : row + last - first], update[first:last]
        if sliced:
            for left, right, column in across[: index + 1 if lower else None]:
                target[:, column : column + right - left] += source[:, left:right]
        else:
            stop = last if lower else None
            target[:, columns[:stop]] += source[:, :stop]
