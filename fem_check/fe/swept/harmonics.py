"""A swept sector condensed onto its cuts: one dense system among the traces of all layers, for each Fourier harmonic.

    K(phi) = c^2 Kmm + i c s (Kmd - Kdm) + s^2 Kdd,    c = cos(phi / 2),  s = sin(phi / 2)

phi is the phase from one sector to the next. The mean m of the two cuts is c times one amplitude, and their half
difference d is i s times it.

An axis that is symmetric about its middle is folded into differences and sums of opposite layers. A straight sector's
system then splits into two of half the size. A helical sector's becomes real, since half a turn about a radius leaves
it unchanged. Either saves three quarters of the work.
Source: Thomas 1979, Dynamics of rotationally periodic structures.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from fem_check.fe.cyclic.condensation import cholesky
from fem_check.fe.swept.section_basis import ReducedBasis

_ROUND_OFF = 1e-9


class _Part(NamedTuple):
    unknowns: np.ndarray
    terms: np.ndarray
    """(term, entry): a harmonic's matrix by columns, as the factors of cos cos, cos sin and sin sin."""


class SweptHarmonics:
    """The systems of all harmonics. `stiffness` is among (layer, m or d, trace), and `angle` is the sector's."""

    def __init__(self, stiffness: np.ndarray, shapes: ReducedBasis, angle: float, *, folded: bool) -> None:
        traces, layers = shapes.on_cut, len(stiffness) // (2 * shapes.on_cut)
        self._angle, self._uniform = angle, (layers - 1) * traces + shapes.uniform
        self._fold = _fold(layers) if folded else np.eye(layers)
        # Whether an amplitude changes its sign in a mirror half way along the axis.
        odd = folded & ((np.arange(layers) < layers // 2)[:, None] ^ (np.arange(traces) >= shapes.uniform[2])).ravel()
        self._phases = np.tile(shapes.phases[:traces], layers) * np.where(odd, 1j, 1)

        by_side = stiffness.reshape(layers, 2, traces, layers, 2, traces).transpose(1, 4, 0, 2, 3, 5)
        terms = [by_side[0, 0], by_side[1, 0] - by_side[0, 1], by_side[1, 1]]
        if folded:
            terms = [self._fold @ np.tensordot(self._fold, term, 1) for term in terms]
        terms, least = [term.reshape(len(odd), -1) for term in terms], _ROUND_OFF * stiffness.diagonal().max()
        groups = [np.arange(len(odd))]
        if folded and all(np.abs(term[odd][:, ~odd]).max() < least for term in terms):
            groups = [np.flatnonzero(odd), np.flatnonzero(~odd)]
        self._parts = [
            _Part(at, _phased([term[at][:, at] for term in terms] if groups[1:] else terms, self._phases[at], least))
            for at in groups
        ]

    def solve(self, harmonic: float, loads: np.ndarray) -> np.ndarray:
        """The displacements (unknown, case). Rigid motions get a stiffness, which does not affect balanced loads."""
        cos, sin, layers = np.cos(harmonic * self._angle / 2), np.sin(harmonic * self._angle / 2), len(self._fold)
        means, differences = loads.reshape(layers, 2, -1).swapaxes(0, 1)
        values = _real_times(self._fold, cos * means - 1j * sin * differences).reshape(len(self._phases), -1)
        values *= self._phases.conj()[:, None]
        for unknowns, terms in self._parts:
            matrix = (np.array([cos * cos, cos * sin, sin * sin], terms.dtype) @ terms).reshape(len(unknowns), -1).T
            if harmonic < 2:
                pinned = np.flatnonzero(np.isin(unknowns, self._uniform[[1 - int(harmonic), 2]]))
                matrix[pinned, pinned] += matrix.diagonal().real.max()
            solved = linalg.cho_solve((cholesky(matrix), True), values[unknowns].view(matrix.dtype), check_finite=False)
            values[unknowns] = np.ascontiguousarray(solved).view(complex)
        moved = _real_times(self._fold.T, (self._phases[:, None] * values).reshape(layers, -1))
        return np.stack([cos * moved, 1j * sin * moved], axis=1).reshape(loads.shape)


def _fold(layers: int) -> np.ndarray:
    """Orthonormal rows: the differences, then the sums. The last lies in the middle, where every rigid motion shows."""
    same = np.eye(layers)
    rows = np.vstack([(same - same[::-1])[: layers // 2], (same + same[::-1])[: layers - layers // 2]])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _real_times(matrix: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A real matrix times a complex one."""
    return (matrix @ np.ascontiguousarray(values).view(float)).view(complex)


def _phased(terms: list[np.ndarray], phases: np.ndarray, least: float) -> np.ndarray:
    """The terms for amplitudes in these `phases`, each 1, -1, i or -i; real, if no imaginary part exceeds `least`."""
    factors = np.outer(phases, phases.conj())
    real, imaginary = factors.real.astype(np.int8), factors.imag.astype(np.int8)
    parts = [(real, imaginary), (-imaginary, real), (real, imaginary)]  # cos sin comes with i
    phased = np.array([term * sign for term, (sign, _) in zip(terms, parts, strict=True)])
    if any(np.abs(term * sign).max() > least for term, (_, sign) in zip(terms, parts, strict=True)):
        phased = phased + 1j * np.array([term * sign for term, (_, sign) in zip(terms, parts, strict=True)])
    return phased.reshape(3, -1)
