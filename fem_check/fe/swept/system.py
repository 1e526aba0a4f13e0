"""Static condensation of a swept sector in its reduced basis V, onto the traces on its cuts.

    K = sum_ij A_ij (x) V^T S_ij V,    Schur complement = K00 - K01 K11^-1 K10

The unknowns are (layer, shape); 1 marks the inner shapes and 0 the traces. The inner shapes within each cell of the
axis are eliminated first. Those of the stations then form a block tridiagonal system, which is swept from both faces.
Source: Wilson 1974, The static condensation algorithm.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from fem_check.fe.core.memory import require_memory
from fem_check.fe.cyclic.condensation import Front, factorised_front
from fem_check.fe.swept.harmonics import SweptHarmonics
from fem_check.fe.swept.section_basis import ReducedBasis

Group = tuple[np.ndarray, np.ndarray]
"""The unknowns of some layers and some shapes, layer by layer."""
_SAME_LENGTH = 1e-11
"""Cells that agree within this share are condensed once."""


class _Sweep(NamedTuple):
    """The stiffness that the cells from one face leave `within` their last station, and `reaching` it from the cuts."""

    within: np.ndarray
    reaching: np.ndarray


class SweptSystem:
    """The factorised sector. `section` is V^T S V (term, shape, shape), and `axial` is A (cell, term, layer, layer).

    The means and the half differences of the two cuts are kept, in every layer. `angle` is the sector's.
    """

    def __init__(self, shapes: ReducedBasis, section: np.ndarray, axial: np.ndarray, angle: float) -> None:
        self._section, self._axial, self._order = section, axial, axial.shape[-1] - 1
        self._layers, self._count = self._order * len(axial) + 1, section.shape[-1]
        self._on_cuts, self._inside = np.split(np.arange(self._count), [2 * shapes.on_cut])
        self._kept, self._fronts = self._numbers((np.arange(self._layers), self._on_cuts)), list[Front]()
        require_memory(8e-9 * len(self._kept) * (3 * len(self._kept) + (len(axial) + 1) * len(self._inside) / 2))
        lengths = axial[:, 0].sum(axis=(1, 2))
        self._alike = np.isclose(lengths[:, None], lengths, rtol=_SAME_LENGTH, atol=0).argmax(axis=1)
        folded = bool((self._alike == self._alike[::-1]).all())
        self.harmonics = SweptHarmonics(self._condensed(), shapes, angle, folded=folded)

    def reduce(self, loads: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
        """The loads (unknown, case) condensed onto the kept unknowns, and the state that `expand` needs."""
        condensed, state = loads.copy(), []
        for front in self._fronts:
            state.append(blas.dtrsm(1.0, front.L11, condensed[front.interior].T, side=1, lower=1, trans_a=1).T)
            condensed[front.border] -= front.L01 @ state[-1]
        return condensed[self._kept], state

    def expand(self, kept: np.ndarray, state: list[np.ndarray]) -> np.ndarray:
        """All displacements (unknown, case) from the kept ones."""
        displacements = np.empty((self._layers * self._count, kept.shape[1]))
        displacements[self._kept] = kept
        for front, solved in zip(self._fronts[::-1], state[::-1], strict=True):
            right = solved - front.L01.T @ displacements[front.border]
            displacements[front.interior] = blas.dtrsm(1.0, front.L11, right.T, side=1, lower=1).T
        return displacements

    def _numbers(self, group: Group) -> np.ndarray:
        return (self._count * group[0][:, None] + group[1]).ravel()

    def _condensed(self) -> np.ndarray:
        """The Schur complement. The sweeps take turns, so a cell's mirror image comes next and shares its factors."""
        cells, inside = len(self._axial), len(self._inside)
        schur, cache = np.zeros((len(self._kept), len(self._kept))), dict[int, tuple[np.ndarray, Front]]()
        sweeps = [_Sweep(np.zeros((inside, inside)), np.zeros((0, inside)))] * 2
        turns = [cells - 1 - turn // 2 if turn % 2 else turn // 2 for turn in range(cells)]
        for turn, cell in enumerate(turns):
            alike, offset, backward = self._alike[cell], cell * self._order * self._count, turn % 2
            S, front = cache.pop(alike) if alike in cache else self._condensed_cell(self._axial[cell])
            if alike in self._alike[turns[turn + 1 :]]:
                cache[alike] = S, front
            self._fronts.append(front._replace(interior=offset + front.interior, border=offset + front.border))
            sweeps[backward] = self._advance(sweeps[backward], cell, S, schur, backward)

        (forward, rearward), K01 = sweeps, np.zeros((len(schur), inside), order="F")
        K01[: len(forward.reaching)] = forward.reaching
        K01[len(schur) - len(rearward.reaching) :] += rearward.reaching
        last = self._eliminate(self._station((cells + 1) // 2), self._kept, forward.within + rearward.within, K01)
        schur -= last @ last.T
        return schur

    def _advance(self, sweep: _Sweep, cell: int, S: np.ndarray, schur: np.ndarray, backward: int) -> _Sweep:
        """Add a cell to `schur`, and eliminate its station on the side that the sweep comes from."""
        inside, wide, behind = len(self._inside), len(self._on_cuts), len(sweep.reaching)
        size, first = wide * (self._order + 1), cell * self._order * wide
        cuts, ends = slice(size), (slice(size, size + inside), slice(size + inside, None))
        here, ahead = ends[::-1] if backward else ends
        reached = slice(first, None) if backward else slice(first + size)
        count = len(self._kept[reached])
        of_cell = slice(size) if backward else slice(first, count)
        earlier = slice(count - behind, count) if backward else slice(behind)

        schur[first : first + size, first : first + size] += S[cuts, cuts]
        K01 = np.zeros((count + inside, inside), order="F")
        K01[earlier] = sweep.reaching
        K01[of_cell] += S[cuts, here]
        K01[count:] = S[ahead, here]
        border = np.append(self._kept[reached], self._station(cell + 1 - backward))
        L01 = self._eliminate(self._station(cell + backward), border, sweep.within + S[here, here], K01)
        to_kept, to_next = L01[:count], L01[count:]
        schur[reached, reached] -= to_kept @ to_kept.T
        reaching = -to_kept @ to_next.T
        reaching[of_cell] += S[cuts, ahead]
        return _Sweep(S[ahead, ahead] - to_next @ to_next.T, reaching)

    def _station(self, index: int) -> np.ndarray:
        return self._numbers((np.array([index * self._order]), self._inside))

    def _condensed_cell(self, axial: np.ndarray) -> tuple[np.ndarray, Front]:
        """A cell's Schur complement on its kept unknowns and its stations' inner shapes, and its front as cell 0."""

        def block(rows: Sequence[Group], columns: Sequence[Group]) -> np.ndarray:
            starts, firsts = (np.cumsum([0, *(len(a) * len(b) for a, b in side)]) for side in (rows, columns))
            matrix = np.empty((starts[-1], firsts[-1]))
            for (row, (layers, shapes)), (column, (others, other_shapes)) in product(
                enumerate(rows), enumerate(columns)
            ):
                first = axial[:, layers[:, None], others].reshape(4, -1)
                second = self._section[:, shapes[0] : shapes[-1] + 1, other_shapes[0] : other_shapes[-1] + 1].reshape(
                    4, -1
                )
                terms = (first.T @ second).reshape(len(layers), len(others), len(shapes), -1).transpose(0, 2, 1, 3)
                place = matrix[starts[row] : starts[row + 1], firsts[column] : firsts[column + 1]]
                place.reshape(terms.shape)[:] = terms
            return matrix

        layers = np.arange(self._order + 1)
        inner, outer = (layers[1:-1], self._inside), [(layers, self._on_cuts), (layers[:: self._order], self._inside)]
        border = np.concatenate([*map(self._numbers, outer)])
        front = factorised_front(self._numbers(inner), border, block([inner], [inner]).T, block([inner], outer).T)
        S = block(outer, outer)
        S -= front.L01 @ front.L01.T
        return S, front

    def _eliminate(self, interior: np.ndarray, border: np.ndarray, K11: np.ndarray, K01: np.ndarray) -> np.ndarray:
        """Add a front, and return its L01."""
        self._fronts.append(factorised_front(interior, border, K11, K01))
        return self._fronts[-1].L01
