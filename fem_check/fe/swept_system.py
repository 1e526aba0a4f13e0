"""A swept sector whose section moves in a few shapes, solved harmonic by harmonic.

Its unknowns are (layer, shape). The inner shapes are condensed once: first those within each cell of the axis, then
those of the stations, from the front face to the back. For a harmonic, that leaves one dense system among the traces.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from fem_check.errors import SolveError
from fem_check.fe.condense import require_memory
from fem_check.fe.section_shapes import SectionShapes

Group = tuple[np.ndarray, np.ndarray]
"""The unknowns of some layers and some shapes, layer by layer."""


class _Step(NamedTuple):
    """Of a block Cholesky factor: the unknowns that it eliminates, those that they reach, and its two blocks."""

    own: np.ndarray
    border: np.ndarray
    pivot: np.ndarray
    coupling: np.ndarray


class SweptSystem:
    """`across` is (term, shape, shape), `along` is (cell, term, layer, layer), and `angle` is that of the sector.

    Kept are the means of the two cuts and their differences, in every layer. In a harmonic they are the cosine and the
    sine of half its phase, times one amplitude.
    """

    def __init__(self, shapes: SectionShapes, across: np.ndarray, along: np.ndarray, angle: float) -> None:
        self._shapes, self._angle, self._order = shapes, angle, along.shape[-1] - 1
        self._layers, self._count = self._order * len(along) + 1, across.shape[-1]
        self._on_cuts, self._inside = np.split(np.arange(self._count), [2 * shapes.on_cut])
        self._kept, self._steps = self._numbers((np.arange(self._layers), self._on_cuts)), list[_Step]()
        self._phases = np.tile(shapes.phases[: shapes.on_cut], self._layers)
        require_memory(8e-9 * len(self._kept) * (3 * len(self._kept) + (len(along) + 1) * len(self._inside) / 2))
        self._terms = self._phased(self._condensed(across, along))

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """Loads (unknown, case) as the kept unknowns feel them, and the state that `expand` needs."""
        felt, state = loads.copy(), []
        for step in self._steps:
            state.append(blas.dtrsm(1.0, step.pivot, felt[step.own].T, side=1, lower=1, trans_a=1).T)
            felt[step.border] -= step.coupling @ state[-1]
        return felt[self._kept], state

    def expand(self, kept: np.ndarray, state: list[np.ndarray]) -> np.ndarray:
        """All displacements (unknown, case) from the kept ones."""
        displacements = np.empty((self._layers * self._count, kept.shape[1]))
        displacements[self._kept] = kept
        for step, solved in zip(self._steps[::-1], state[::-1], strict=True):
            right = solved - step.coupling.T @ displacements[step.border]
            displacements[step.own] = blas.dtrsm(1.0, step.pivot, right.T, side=1, lower=1).T
        return displacements

    def solve(self, harmonic: float, loads: np.ndarray) -> np.ndarray:
        """Among the kept unknowns (unknown, case). Rigid motions get a stiffness, which balanced loads do not feel."""
        cos, sin, traces = np.cos(harmonic * self._angle / 2), np.sin(harmonic * self._angle / 2), self._shapes.on_cut
        mix = np.array([cos * cos, cos * sin, sin * sin], self._terms.dtype)
        matrix = (mix @ self._terms).reshape(len(self._phases), -1).T
        if harmonic < 2:
            pinned = len(matrix) - traces + self._shapes.uniform[[1 - int(harmonic), 2]]
            matrix[pinned, pinned] += matrix.diagonal()[-traces:].real.max()
        means, differences = loads.reshape(self._layers, 2, traces, -1).swapaxes(0, 1)
        right = self._phases.conj()[:, None] * (cos * means - 1j * sin * differences).reshape(len(matrix), -1)
        right = np.ascontiguousarray(right).view(matrix.dtype)
        parts = linalg.cho_solve((_cholesky(matrix), True), right, check_finite=False)
        moved = (self._phases[:, None] * np.ascontiguousarray(parts).view(complex)).reshape(means.shape)
        return np.stack([cos * moved, 1j * sin * moved], axis=1).reshape(loads.shape)

    def _numbers(self, group: Group) -> np.ndarray:
        return (self._count * group[0][:, None] + group[1]).ravel()

    def _condensed(self, across: np.ndarray, along: np.ndarray) -> np.ndarray:
        """The stiffness among the kept unknowns."""
        inside, wide = len(self._inside), len(self._on_cuts)
        size = wide * (self._order + 1)
        cuts, front, back = slice(size), slice(size, size + inside), slice(size + inside, None)
        schur = np.zeros((len(self._kept), len(self._kept)))
        # What the cells so far leave within their last station, and from the kept unknowns so far to that.
        within, reaching = np.zeros((inside, inside)), np.zeros((0, inside))
        for index, terms in enumerate(along):
            link, first = self._link(index, across, terms), index * self._order
            own = slice(first * wide, first * wide + size)
            schur[own, own] += link[cuts, cuts]
            coupling = np.zeros((own.stop + inside, inside), order="F")
            coupling[: len(reaching)] = reaching
            coupling[own] += link[cuts, front]
            coupling[own.stop :] = link[back, front]
            border = np.append(self._kept[: own.stop], self._station(index + 1))
            coupling = self._eliminate(self._station(index), border, within + link[front, front], coupling)
            to_kept, to_next = coupling[: own.stop], coupling[own.stop :]
            schur[: own.stop, : own.stop] -= to_kept @ to_kept.T
            within, reaching = link[back, back] - to_next @ to_next.T, -to_kept @ to_next.T
            reaching[own] += link[cuts, back]
        last = self._eliminate(self._station(len(along)), self._kept, within, reaching)
        schur -= last @ last.T
        return schur

    def _station(self, index: int) -> np.ndarray:
        return self._numbers((np.array([index * self._order]), self._inside))

    def _link(self, index: int, across: np.ndarray, along: np.ndarray) -> np.ndarray:
        """A cell's stiffness among its kept unknowns and the inner shapes of its two stations."""

        def block(rows: Sequence[Group], columns: Sequence[Group]) -> np.ndarray:
            starts, firsts = (np.cumsum([0, *(len(a) * len(b) for a, b in own)]) for own in (rows, columns))
            matrix = np.empty((starts[-1], firsts[-1]))
            for (row, (layers, shapes)), (column, (others, theirs)) in product(enumerate(rows), enumerate(columns)):
                first = along[:, layers[:, None], others].reshape(4, -1)
                second = across[:, shapes[0] : shapes[-1] + 1, theirs[0] : theirs[-1] + 1].reshape(4, -1)
                terms = (first.T @ second).reshape(len(layers), len(others), len(shapes), -1).transpose(0, 2, 1, 3)
                place = matrix[starts[row] : starts[row + 1], firsts[column] : firsts[column + 1]]
                place.reshape(terms.shape)[:] = terms
            return matrix

        layers, offset = np.arange(self._order + 1), index * self._order * self._count
        inner, outer = (layers[1:-1], self._inside), [(layers, self._on_cuts), (layers[:: self._order], self._inside)]
        own, border = offset + self._numbers(inner), offset + np.concatenate([*map(self._numbers, outer)])
        coupling = self._eliminate(own, border, block([inner], [inner]).T, block([inner], outer).T)
        link = block(outer, outer)
        link -= coupling @ coupling.T
        return link

    def _eliminate(self, own: np.ndarray, border: np.ndarray, pivot: np.ndarray, coupling: np.ndarray) -> np.ndarray:
        """Adds a step, and gives its coupling (border, own). Both matrices are used up."""
        pivot = _cholesky(pivot)
        coupling = blas.dtrsm(1.0, pivot, coupling, side=1, lower=1, trans_a=1, overwrite_b=1)
        self._steps.append(_Step(own, border, pivot, coupling))
        return coupling

    def _phased(self, schur: np.ndarray) -> np.ndarray:
        """(term, entry): a harmonic's matrix by columns, as the factors of cos cos, cos sin and sin sin.

        They are real, unless the section twists.
        """
        size, traces = len(self._phases), self._shapes.on_cut
        parts = schur.reshape(self._layers, 2, traces, self._layers, 2, traces).transpose(1, 4, 0, 2, 3, 5)
        terms = np.array([parts[0, 0], parts[1, 0] - parts[0, 1], parts[1, 1]])
        own = self._phases[:traces]
        factors = np.multiply.outer([1, 1j, 1], np.outer(own, own.conj()))[:, None, :, None, :]
        # Each factor is 1, -1, i or -i.
        if np.abs(terms * factors.imag).max() < 1e-9 * terms.max():
            return (terms * factors.real).reshape(3, size * size)
        return (terms * factors).reshape(3, size * size)


def _cholesky(matrix: np.ndarray) -> np.ndarray:
    factor, failed = lapack.get_lapack_funcs("potrf", [matrix])(matrix, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise SolveError("the stiffness matrix is not positive definite")
    return factor
