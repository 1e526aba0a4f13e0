"""A swept sector whose section moves in a few shapes, solved harmonic by harmonic.

Its unknowns are (layer, shape). The inner shapes are condensed once: first those within each cell of the axis, then
those of the stations, from both faces to the middle. For a harmonic, that leaves one dense system among the traces.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from fem_check.fe.cyclic.condensation import require_memory
from fem_check.fe.swept.harmonics import SweptHarmonics, cholesky
from fem_check.fe.swept.section_basis import SectionShapes

Group = tuple[np.ndarray, np.ndarray]
"""The unknowns of some layers and some shapes, layer by layer."""
_SAME_LENGTH = 1e-11
"""Cells that agree within this share are condensed once."""


class _Step(NamedTuple):
    """Of a block Cholesky factor: the unknowns that it eliminates, those that they reach, and its two blocks."""

    own: np.ndarray
    border: np.ndarray
    pivot: np.ndarray
    coupling: np.ndarray


class _Sweep(NamedTuple):
    """What the cells from one face so far leave within their last station, and from their kept unknowns to that."""

    within: np.ndarray
    reaching: np.ndarray


class SweptSystem:
    """`across` is (term, shape, shape), `along` is (cell, term, layer, layer), and `angle` is that of the sector.

    Kept are the means of the two cuts and their differences, in every layer.
    """

    def __init__(self, shapes: SectionShapes, across: np.ndarray, along: np.ndarray, angle: float) -> None:
        self._across, self._along, self._order = across, along, along.shape[-1] - 1
        self._layers, self._count = self._order * len(along) + 1, across.shape[-1]
        self._on_cuts, self._inside = np.split(np.arange(self._count), [2 * shapes.on_cut])
        self._kept, self._steps = self._numbers((np.arange(self._layers), self._on_cuts)), list[_Step]()
        require_memory(8e-9 * len(self._kept) * (3 * len(self._kept) + (len(along) + 1) * len(self._inside) / 2))
        lengths = along[:, 0].sum(axis=(1, 2))
        self._alike = np.isclose(lengths[:, None], lengths, rtol=_SAME_LENGTH, atol=0).argmax(axis=1)
        folded = bool((self._alike == self._alike[::-1]).all())
        self.harmonics = SweptHarmonics(self._condensed(), shapes, angle, folded=folded)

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

    def _numbers(self, group: Group) -> np.ndarray:
        return (self._count * group[0][:, None] + group[1]).ravel()

    def _condensed(self) -> np.ndarray:
        """The stiffness among the kept unknowns. The two sweeps take turns, so a cell's mirror image comes next."""
        cells, inside = len(self._along), len(self._inside)
        schur, links = np.zeros((len(self._kept), len(self._kept))), dict[int, tuple[np.ndarray, _Step]]()
        sweeps = [_Sweep(np.zeros((inside, inside)), np.zeros((0, inside)))] * 2
        turns = [cells - 1 - turn // 2 if turn % 2 else turn // 2 for turn in range(cells)]
        for turn, cell in enumerate(turns):
            alike, offset, backward = self._alike[cell], cell * self._order * self._count, turn % 2
            link, step = links.pop(alike) if alike in links else self._link(self._along[cell])
            if alike in self._alike[turns[turn + 1 :]]:
                links[alike] = link, step
            self._steps.append(step._replace(own=offset + step.own, border=offset + step.border))
            sweeps[backward] = self._advance(sweeps[backward], cell, link, schur, backward)

        (front, back), coupling = sweeps, np.zeros((len(schur), inside), order="F")
        coupling[: len(front.reaching)] = front.reaching
        coupling[len(schur) - len(back.reaching) :] += back.reaching
        last = self._eliminate(self._station((cells + 1) // 2), self._kept, front.within + back.within, coupling)
        schur -= last @ last.T
        return schur

    def _advance(self, sweep: _Sweep, cell: int, link: np.ndarray, schur: np.ndarray, backward: int) -> _Sweep:
        """Add a cell to `schur`, and eliminate its station on the side that the sweep comes from."""
        inside, wide, behind = len(self._inside), len(self._on_cuts), len(sweep.reaching)
        size, first = wide * (self._order + 1), cell * self._order * wide
        cuts, ends = slice(size), (slice(size, size + inside), slice(size + inside, None))
        here, ahead = ends[::-1] if backward else ends
        reached = slice(first, None) if backward else slice(first + size)
        count = len(self._kept[reached])
        own, earlier = (slice(size), slice(count - behind, count)) if backward else (slice(first, count), slice(behind))

        schur[first : first + size, first : first + size] += link[cuts, cuts]
        coupling = np.zeros((count + inside, inside), order="F")
        coupling[earlier] = sweep.reaching
        coupling[own] += link[cuts, here]
        coupling[count:] = link[ahead, here]
        border = np.append(self._kept[reached], self._station(cell + 1 - backward))
        coupling = self._eliminate(self._station(cell + backward), border, sweep.within + link[here, here], coupling)
        to_kept, to_next = coupling[:count], coupling[count:]
        schur[reached, reached] -= to_kept @ to_kept.T
        reaching = -to_kept @ to_next.T
        reaching[own] += link[cuts, ahead]
        return _Sweep(link[ahead, ahead] - to_next @ to_next.T, reaching)

    def _station(self, index: int) -> np.ndarray:
        return self._numbers((np.array([index * self._order]), self._inside))

    def _link(self, along: np.ndarray) -> tuple[np.ndarray, _Step]:
        """A cell's stiffness among its kept unknowns and its stations' inner shapes, and its step as cell 0."""

        def block(rows: Sequence[Group], columns: Sequence[Group]) -> np.ndarray:
            starts, firsts = (np.cumsum([0, *(len(a) * len(b) for a, b in own)]) for own in (rows, columns))
            matrix = np.empty((starts[-1], firsts[-1]))
            for (row, (layers, shapes)), (column, (others, theirs)) in product(enumerate(rows), enumerate(columns)):
                first = along[:, layers[:, None], others].reshape(4, -1)
                second = self._across[:, shapes[0] : shapes[-1] + 1, theirs[0] : theirs[-1] + 1].reshape(4, -1)
                terms = (first.T @ second).reshape(len(layers), len(others), len(shapes), -1).transpose(0, 2, 1, 3)
                place = matrix[starts[row] : starts[row + 1], firsts[column] : firsts[column + 1]]
                place.reshape(terms.shape)[:] = terms
            return matrix

        layers = np.arange(self._order + 1)
        inner, outer = (layers[1:-1], self._inside), [(layers, self._on_cuts), (layers[:: self._order], self._inside)]
        border = np.concatenate([*map(self._numbers, outer)])
        step = _step(self._numbers(inner), border, block([inner], [inner]).T, block([inner], outer).T)
        link = block(outer, outer)
        link -= step.coupling @ step.coupling.T
        return link, step

    def _eliminate(self, own: np.ndarray, border: np.ndarray, pivot: np.ndarray, coupling: np.ndarray) -> np.ndarray:
        """Adds a step, and gives its coupling."""
        self._steps.append(_step(own, border, pivot, coupling))
        return self._steps[-1].coupling


def _step(own: np.ndarray, border: np.ndarray, pivot: np.ndarray, coupling: np.ndarray) -> _Step:
    """From the stiffness (own, own) and (border, own). Both are used up."""
    pivot = cholesky(pivot)
    return _Step(own, border, pivot, blas.dtrsm(1.0, pivot, coupling, side=1, lower=1, trans_a=1, overwrite_b=1))
