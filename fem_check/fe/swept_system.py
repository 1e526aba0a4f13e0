"""A swept sector whose section moves in a few shapes, solved harmonic by harmonic.

Its unknowns are (layer, shape). The inner shapes within each cell of the axis are condensed once. For a harmonic, what
is left is a chain of small dense blocks, so the cost grows only as the number of cells.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from fem_check.errors import SolveError
from fem_check.fe.section_shapes import SectionShapes

Group = tuple[np.ndarray, np.ndarray]
"""The unknowns of some layers and some shapes, layer by layer."""


class _Cell(NamedTuple):
    """`inner` are among all unknowns, and `kept` among the kept ones."""

    inner: np.ndarray
    kept: np.ndarray
    pivot: np.ndarray
    coupling: np.ndarray
    blocks: list["_Block"]
    """Of a harmonic: among all but the cell's back station, from that to those, and within it."""


class _Block:
    """A block of a cell's matrix in any harmonic: among a station's inner shapes and some cut shapes."""

    def __init__(self, link: np.ndarray, rows: Sequence[slice], columns: Sequence[slice]) -> None:
        """`rows` and `columns` are those of `link`: the inner shapes, the means and the differences."""
        self._symmetric = rows == columns
        parts = [[link[row, column].T for column in columns] for row in rows]
        self._inner, self._down, self._right = (
            parts[0][0].copy(),
            np.array([parts[1][0], parts[2][0]]),
            np.array(parts[0][1:]),
        )
        self._on_cut = np.array([parts[1][1], parts[1][2] + parts[2][1], parts[2][2]])

    def at(self, mix: np.ndarray) -> np.ndarray:
        """`mix` is cos cos, cos sin, sin sin, cos and sin. Of a symmetric block, only the lower half holds."""
        inner, (wide, high) = len(self._inner), self._on_cut.shape[1:]
        block = np.empty((inner + wide, inner + high), self._inner.dtype)
        block[:inner, :inner] = self._inner
        block[:inner, inner:] = (mix[3:] @ self._down.reshape(2, -1)).reshape(inner, high)
        block[inner:, :inner] = 0 if self._symmetric else (mix[3:] @ self._right.reshape(2, -1)).reshape(wide, inner)
        block[inner:, inner:] = (mix[:3] @ self._on_cut.reshape(3, -1)).reshape(wide, high)
        return block.T


class SweptSystem:
    """`across` is (term, shape, shape), `along` is (cell, term, layer, layer), and `angle` is that of the sector.

    Kept are the means of the two cuts in every layer, their differences, and the inner shapes at every station. In a
    harmonic the first two are the cosine and the sine of half its phase, times one amplitude.
    """

    def __init__(self, shapes: SectionShapes, across: np.ndarray, along: np.ndarray, angle: float) -> None:
        self._shapes, self._angle, self._order = shapes, angle, along.shape[-1] - 1
        self._layers, self._count = self._order * len(along) + 1, across.shape[-1]
        self._means, self._differences, self._inside = np.split(
            np.arange(self._count), [shapes.on_cut, 2 * shapes.on_cut]
        )
        self._on_cut = self._layers * shapes.on_cut
        self._kept = np.concatenate([self._numbers(group) for group in self._kept_groups(np.arange(self._layers))])
        self._phases = shapes.phases[self._kept % self._count]
        phased = shapes.phases.conj()[:, None] * (across[0] + across[1] + across[3]) * shapes.phases
        self._type = float if np.abs(phased.imag).max() < 1e-9 * np.abs(phased).max() else complex
        self._cells = [self._condensed(index, across, terms) for index, terms in enumerate(along)]
        by_layer = np.concatenate(
            [
                np.arange(self._on_cut) // shapes.on_cut + 0.5,
                np.repeat(np.arange(0, self._layers, self._order), len(self._inside)),
            ]
        )
        self._chain = np.argsort(by_layer, kind="stable")
        """The unknowns of a harmonic, from the front face to the back."""

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """Loads (unknown, case) as the kept unknowns feel them, and the state that `expand` needs."""
        felt, state = loads[self._kept], []
        for cell in self._cells:
            state.append(blas.dtrsm(1.0, cell.pivot, loads[cell.inner].T, side=1, lower=1, trans_a=1).T)
            felt[cell.kept] -= cell.coupling @ state[-1]
        return felt, state

    def expand(self, kept: np.ndarray, state: list[np.ndarray]) -> np.ndarray:
        """All displacements (unknown, case) from the kept ones."""
        displacements = np.empty((self._layers * self._count, kept.shape[1]))
        displacements[self._kept] = kept
        for cell, solved in zip(self._cells, state, strict=True):
            right = solved - cell.coupling.T @ kept[cell.kept]
            displacements[cell.inner] = blas.dtrsm(1.0, cell.pivot, right.T, side=1, lower=1).T
        return displacements

    def solve(self, harmonic: float, loads: np.ndarray) -> np.ndarray:
        """Among the kept unknowns (unknown, case). Rigid motions get a stiffness, which balanced loads do not feel."""
        cos, sin = np.cos(harmonic * self._angle / 2), np.sin(harmonic * self._angle / 2)
        means, differences, inside = np.split(self._phases.conj()[:, None] * loads, [self._on_cut, 2 * self._on_cut])
        work = (
            np.ascontiguousarray(np.vstack([cos * means + sin * differences, inside])[self._chain]).view(self._type).T
        )
        (trsm, gemm), steps = linalg.get_blas_funcs(["trsm", "gemm"], [work]), list(self._factors(cos, sin, harmonic))
        for own, rest, pivot, coupling in steps:  # all in place: `work` is (case, unknown), by columns
            trsm(1.0, pivot, work[:, own], side=1, lower=1, trans_a=1, overwrite_b=1)
            if len(coupling):
                gemm(-1.0, work[:, own], coupling, 1.0, work[:, rest], trans_b=1, overwrite_c=1)
        work = work.conj()
        for own, rest, pivot, coupling in reversed(steps):
            if len(coupling):
                gemm(-1.0, work[:, rest], coupling, 1.0, work[:, own], overwrite_c=1)
            trsm(1.0, pivot, work[:, own], side=1, lower=1, overwrite_b=1)
        on_cut, inside = np.split(work.conj().T[np.argsort(self._chain)].view(complex), [self._on_cut])
        return self._phases[:, None] * np.vstack([cos * on_cut, sin * on_cut, inside])

    def _factors(
        self, cos: float, sin: float, harmonic: float
    ) -> Iterator[tuple[slice, slice, np.ndarray, np.ndarray]]:
        """A block Cholesky factor, from the front on: a step's unknowns, those that it leaves, and its two blocks."""
        real, station = self._type is float, len(self._inside) + self._shapes.on_cut
        potrf, trsm, syrk = (lapack.dpotrf, blas.dtrsm, blas.dsyrk) if real else (lapack.zpotrf, blas.ztrsm, blas.zherk)
        carried, mix = (
            np.zeros((station, station), self._type),
            np.array([cos * cos, cos * sin, sin * sin, cos, sin], self._type),
        )
        step = len(self._inside) + self._order * self._shapes.on_cut
        for first, cell in zip(count(0, step), self._cells):
            pivot, coupling, rest = (own.at(mix) for own in cell.blocks)
            pivot[:station, :station] += carried
            pivot = _cholesky(potrf, pivot)
            coupling = trsm(1.0, pivot, coupling, side=1, lower=1, trans_a=2, overwrite_b=1)
            carried = syrk(-1.0, coupling, 1.0, rest, lower=1, overwrite_c=1)
            yield slice(first, first + step), slice(first + step, first + step + station), pivot, coupling
        if harmonic < 2:
            pinned = len(self._inside) + self._shapes.uniform[[1 - int(harmonic), 2]]
            carried[pinned, pinned] += carried.diagonal().real.max()
        yield slice(-station, None), slice(0), _cholesky(potrf, carried), carried[:0]

    def _kept_groups(self, layers: np.ndarray) -> list[Group]:
        return [(layers, self._means), (layers, self._differences), (layers[:: self._order], self._inside)]

    def _numbers(self, group: Group) -> np.ndarray:
        return (self._count * group[0][:, None] + group[1]).ravel()

    def _condensed(self, index: int, across: np.ndarray, along: np.ndarray) -> _Cell:
        def block(rows: Sequence[Group], columns: Sequence[Group]) -> np.ndarray:
            starts, firsts = (np.cumsum([0, *(len(a) * len(b) for a, b in own)]) for own in (rows, columns))
            matrix = np.empty((starts[-1], firsts[-1]))
            for (row, (layers, shapes)), (column, (others, theirs)) in product(enumerate(rows), enumerate(columns)):
                first = along[:, layers[:, None], others].reshape(4, -1)
                second = across[:, shapes[0] : shapes[-1] + 1, theirs[0] : theirs[-1] + 1].reshape(4, -1)
                terms = (first.T @ second).reshape(len(layers), len(others), len(shapes), -1).transpose(0, 2, 1, 3)
                matrix[starts[row] : starts[row + 1], firsts[column] : firsts[column + 1]].reshape(terms.shape)[:] = (
                    terms
                )
            return matrix

        layers = np.arange(self._order + 1)
        inner, groups = (layers[1:-1], self._inside), self._kept_groups(layers)
        pivot = _cholesky(lapack.dpotrf, block([inner], [inner]).T)
        coupling = blas.dtrsm(1.0, pivot, block([inner], groups).T, side=1, lower=1, trans_a=1, overwrite_b=1)
        link = block(groups, groups)
        link -= coupling @ coupling.T

        cut = index * self._order * self._shapes.on_cut + np.arange(len(layers) * self._shapes.on_cut)
        stations = index * len(self._inside) + np.arange(2 * len(self._inside))
        kept = np.concatenate([cut, self._on_cut + cut, 2 * self._on_cut + stations])
        phases = self._phases[kept]
        link = link * np.outer(phases.conj(), phases) if self._type is complex else link * _signs(phases)
        size, inside, early = len(cut), len(self._inside), len(cut) - self._shapes.on_cut
        head = slice(2 * size, 2 * size + inside), slice(early), slice(size, size + early)
        tail = slice(2 * size + inside, None), slice(early, size), slice(size + early, 2 * size)
        return _Cell(
            self._numbers(inner) + index * self._order * self._count,
            kept,
            pivot,
            coupling,
            [_Block(link, head, head), _Block(link, tail, head), _Block(link, tail, tail)],
        )


def _signs(phases: np.ndarray) -> np.ndarray:
    """The real part of each phase over each other."""
    parts = np.array([phases.real, phases.imag])
    return parts.T @ parts


def _cholesky(potrf: Callable[..., tuple[np.ndarray, int]], matrix: np.ndarray) -> np.ndarray:
    factor, failed = potrf(matrix, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise SolveError("the stiffness matrix is not positive definite")
    return factor
