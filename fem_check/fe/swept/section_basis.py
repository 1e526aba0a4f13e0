"""The few shapes that hold a set of displacements of a section, to a tolerance.

A displacement has three parts: its values on the two cuts, carried inward; what it does within the notch, whose border
is held; and the rest. Each is compressed on its own, by proper orthogonal decomposition. The notch holds so little
energy that a shape shared with the rest would be sized for the rest's sake. Every linear field is held exactly, so
rigid motion is too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.spatial import KDTree

from fem_check.fe.cyclic.condensation import by_node, unknowns_of
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.swept.stiffness import SectionTerms
from meshes.transform import Sector, turn

CUT_SHARE, NOTCH_SHARE = 0.5, 0.7
"""Of the tolerance, for the cuts and the notch: stresses are read there."""


@dataclass(frozen=True, eq=False)
class SectionShapes:
    basis: np.ndarray
    """(unknown, shape): each of `traces` on both cuts; each again, reversed on the first; then the inner ones."""
    traces: np.ndarray
    """(unknown of a cut, trace): orthonormal, and each in one of the components r, theta and z."""
    uniform: np.ndarray
    """For each of those components, the index of the trace that is uniform."""
    phases: np.ndarray
    """A factor for each shape, with which the matrix of every harmonic is real, unless the section twists."""
    sample: np.ndarray
    """(unknown, column): the displacements that they were made for, without their linear part."""

    @property
    def on_cut(self) -> int:
        return self.traces.shape[1]


class _Class(NamedTuple):
    """Even or odd fields, in the plane or along z. All but `spread` are among the class's own unknowns."""

    phase: complex
    spread: sparse.csr_array
    """(unknown of the section, own unknown), orthonormal."""
    norm: sparse.csr_array
    inward: np.ndarray
    """From the values on the two cuts."""
    notch: np.ndarray
    within_notch: np.ndarray
    """(unknown of the notch, own unknown): the part of a field that the notch's border does not cause."""


class Compressor:
    """For a `section` that is its own mirror image. `system` carries the values on a cut inward."""

    def __init__(self, section: Sector, terms: SectionTerms, system: CutSystem) -> None:
        points, norm = section.mesh.points, terms.pointwise
        self._norm, self._cuts = norm, section.cuts
        self._radii, first = np.linalg.norm(points[self._cuts[0]], axis=1), np.arctan2(*points[self._cuts[0][0]][::-1])
        self._ways = [turn(np.eye(3), first + side * section.angle) for side in (0, 1)]
        axes = turn(np.eye(3), first + section.angle / 2)
        local = points @ axes[:2, :2].T
        x, y = (local - local.mean(axis=0)).T / np.ptp(local)
        self._linear = np.kron(np.column_stack([1 + 0 * x, x, y]), axes.T)
        spin = self._linear[:, 4] - self._linear[:, 6]
        self._linear, self._spin = (own / np.sqrt(spin @ (norm @ spin)) for own in (self._linear, spin))

        self._fit = np.linalg.pinv(self._linear)

        unit, nothing = (
            np.kron(np.eye(len(self._radii)), self._ways[0].T),
            np.zeros((norm.shape[0], 6 * len(self._radii))),
        )
        inward = system.expand(np.hstack([unit, 0 * unit]), np.hstack([0 * unit, unit]), system.reduce(nothing)[2])
        self._from_start, self._from_end = np.hsplit(inward, 2)
        self._on_cut = self._from_start.T @ (norm @ self._from_start)
        in_notch, self._classes = np.setdiff1d(np.flatnonzero(terms.in_notch), section.cuts), []
        for phase, spread in _classes(local, axes):
            notch = np.unique(spread[unknowns_of(in_notch, 3)].indices)
            rows = (spread[:, notch].T @ terms.plain @ spread).toarray()
            within = np.linalg.solve(rows[:, notch], rows)
            self._classes.append(
                _Class(phase, spread, (spread.T @ norm @ spread).tocsr(), spread.T @ inward, notch, within)
            )

    def strains(self, displacements: np.ndarray) -> np.ndarray:
        """(column, column): their products in the norm, without their rotation."""
        pushes = self._norm @ displacements
        turns = self._spin @ pushes
        return displacements.T @ pushes - np.outer(turns, turns)

    def shapes(self, displacements: np.ndarray, tolerance: float) -> SectionShapes:
        """What is left out of `displacements` (unknown, column) has no direction with a norm over `tolerance`."""
        given = np.hstack([self._linear, displacements])
        on_cuts = np.vstack(
            [by_node(way, given[unknowns_of(cut, 3)]) for way, cut in zip(self._ways, self._cuts, strict=True)]
        )
        traces = [self._traces(np.hstack(np.vsplit(on_cuts, 2)), way, CUT_SHARE * tolerance) for way in range(3)]
        inside = [self._inner(own, own.spread.T @ given - own.inward @ on_cuts, tolerance) for own in self._classes]
        phases = np.repeat([own.phase for own in self._classes], [shapes.shape[1] for shapes in inside])
        counts, joined = [own.shape[1] for own in traces], np.hstack(traces)
        start, end, quarter = self._from_start @ joined, self._from_end @ joined, np.repeat([1, 1j, 1], counts)
        return SectionShapes(
            np.hstack([end + start, end - start, *inside]),
            joined,
            np.cumsum([0, *counts[:2]]),
            np.concatenate([quarter, 1j * quarter, phases]),
            displacements - self._linear @ (self._fit @ displacements),
        )

    def _inner(self, own: _Class, given: np.ndarray, tolerance: float) -> np.ndarray:
        """(unknown of the section, shape), for the linear fields and then the others, all without their cuts' part."""
        linear, rest = np.hsplit(given, [self._linear.shape[1]])
        known = _principal(linear, own.norm, 1e-6)
        if len(own.notch):
            rest[own.notch] -= (within := own.within_notch @ rest)
            found = _principal(within, own.norm[own.notch][:, own.notch], NOTCH_SHARE * tolerance)
            local = np.zeros((len(rest), found.shape[1]))
            local[own.notch] = found
            known = _principal(np.hstack([known, local]), own.norm, 1e-6)
        rest -= known @ ((own.norm @ known).T @ rest)
        return own.spread @ np.hstack([known, _principal(rest, own.norm, tolerance)])

    def _traces(self, on_cut: np.ndarray, way: int, tolerance: float) -> np.ndarray:
        """Of one component: the uniform trace, the linear one, and those that `on_cut` needs beyond them."""
        norm, values = self._on_cut[way::3, way::3], on_cut[way::3]
        straight = np.column_stack([1 + 0 * self._radii, self._radii - self._radii.mean()])
        values = values - straight @ np.linalg.solve(straight.T @ norm @ straight, straight.T @ norm @ values)
        root = linalg.cholesky(norm)
        vectors, sizes, _ = linalg.svd(root @ values, full_matrices=False)
        curved = linalg.solve_triangular(root, vectors[:, sizes > tolerance])
        return np.kron(np.linalg.qr(np.hstack([straight, curved]))[0], np.eye(3)[:, [way]])


def _classes(local: np.ndarray, axes: np.ndarray) -> Iterator[tuple[complex, sparse.csr_array]]:
    """Even and odd fields, in the plane and along z: the phase of each, and orthonormal columns that span it."""
    image, nodes = KDTree(local).query(local * [1, -1])[1], np.arange(len(local))
    own, twins = (sparse.eye_array(len(local), format="csc")[:, rows[nodes <= image]] for rows in (nodes, image))
    for sign, phase in ((1, 1), (-1, 1j)):
        for ways in ([0, 1], [2]):
            spread = sparse.hstack(
                [sparse.kron(own + sign * (-1) ** way * twins, axes[[way]].T) for way in ways], format="csc"
            )
            lengths = np.sqrt(spread.multiply(spread).sum(axis=0))
            yield phase, (spread[:, lengths > 0] @ sparse.diags_array(1 / lengths[lengths > 0])).tocsr()


def _principal(columns: np.ndarray, norm: sparse.csr_array, tolerance: float) -> np.ndarray:
    """The directions in which they exceed `tolerance`, orthonormal in the `norm`."""
    # Pivoted Cholesky first sheds what is far below it, which leaves a much smaller eigenproblem.
    factor, order, rank, _ = lapack.dpstrf(columns.T @ (norm @ columns), tol=(tolerance / 30) ** 2, lower=1)
    root = np.tril(factor[:, :rank])[np.argsort(order)]
    squares, mixes = np.linalg.eigh(root.T @ root)
    kept = squares > tolerance**2
    directions = columns @ (root @ mixes[:, kept] / squares[kept])
    return directions @ np.linalg.inv(np.linalg.cholesky(directions.T @ (norm @ directions))).T
