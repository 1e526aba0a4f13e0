"""A reduced basis V of section shapes, by proper orthogonal decomposition of snapshots U of the displacement.

    U^T W U x = sigma^2 x,    V = U x / sigma  for each sigma over the tolerance

W is the section's `norm`. A snapshot has three parts, which are compressed separately: its traces on the two cuts,
extended inward; its part within the notch, whose border is held; and the rest. The notch holds so little energy that a
shape shared with the rest would be sized for the rest's sake. Every linear field is held exactly, so rigid motion is.
Source: Sirovich 1987, Turbulence and the dynamics of coherent structures, for the method of snapshots.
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
"""Shares of the tolerance, for the cuts and the notch: stresses are read there."""


@dataclass(frozen=True, eq=False)
class ReducedBasis:
    basis: np.ndarray
    """(unknown, shape): each of `traces` on both cuts; each again, reversed on the first; then the inner ones."""
    traces: np.ndarray
    """(unknown of a cut, trace): orthonormal, and each in one of the components r, theta and z."""
    uniform: np.ndarray
    """For each of those components, the index of the trace that is uniform."""
    phases: np.ndarray
    """A factor for each shape, with which the matrix of every harmonic is real, unless the section twists."""
    snapshots: np.ndarray
    """(unknown, column): the displacements that the basis was made for, without their linear part."""

    @property
    def on_cut(self) -> int:
        return self.traces.shape[1]


class _SymmetryClass(NamedTuple):
    """The even or the odd fields, in the plane or along z. All but `spread` are in the class's unknowns."""

    phase: complex
    spread: sparse.csr_array
    """(unknown of the section, unknown of the class), orthonormal."""
    norm: sparse.csr_array
    inward: np.ndarray
    """The static extension of the values on the two cuts."""
    notch: np.ndarray
    within_notch: np.ndarray
    """(unknown of the notch, unknown of the class): the part of a field that the notch's border does not cause."""


class SnapshotCompressor:
    """The decomposition for a `section` that is its own mirror image. `system` extends the traces inward."""

    def __init__(self, section: Sector, terms: SectionTerms, system: CutSystem) -> None:
        points, norm = section.mesh.points, terms.norm
        self._norm, self._cuts = norm, section.cuts
        self._radii, first = np.linalg.norm(points[self._cuts[0]], axis=1), np.arctan2(*points[self._cuts[0][0]][::-1])
        self._cut_axes = [turn(np.eye(3), first + side * section.angle) for side in (0, 1)]
        axes = turn(np.eye(3), first + section.angle / 2)
        local = points @ axes[:2, :2].T
        x, y = (local - local.mean(axis=0)).T / np.ptp(local)
        self._linear = np.kron(np.column_stack([1 + 0 * x, x, y]), axes.T)
        spin = self._linear[:, 4] - self._linear[:, 6]
        scale = np.sqrt(spin @ (norm @ spin))
        self._linear, self._spin = self._linear / scale, spin / scale
        self._fit = np.linalg.pinv(self._linear)

        unit = np.kron(np.eye(len(self._radii)), self._cut_axes[0].T)
        unloaded = np.zeros((norm.shape[0], 2 * len(unit)))
        inward = system.expand(np.hstack([unit, 0 * unit]), np.hstack([0 * unit, unit]), system.reduce(unloaded)[2])
        self._from_start, self._from_end = np.hsplit(inward, 2)
        self._on_cut = self._from_start.T @ (norm @ self._from_start)
        in_notch, self._classes = np.setdiff1d(np.flatnonzero(terms.in_notch), section.cuts), []
        for phase, spread in _symmetry_classes(local, axes):
            notch = np.unique(spread[unknowns_of(in_notch, 3)].indices)
            rows = (spread[:, notch].T @ terms.S00 @ spread).toarray()
            within = np.linalg.solve(rows[:, notch], rows)
            self._classes.append(
                _SymmetryClass(phase, spread, (spread.T @ norm @ spread).tocsr(), spread.T @ inward, notch, within)
            )

    def strains(self, displacements: np.ndarray) -> np.ndarray:
        """The Gram matrix (column, column) of the displacements in the norm, without their rotation."""
        weighted = self._norm @ displacements
        rotations = self._spin @ weighted
        return displacements.T @ weighted - np.outer(rotations, rotations)

    def shapes(self, displacements: np.ndarray, tolerance: float) -> ReducedBasis:
        """A basis that leaves out no direction of `displacements` (unknown, column) with a norm over `tolerance`."""
        given = np.hstack([self._linear, displacements])
        on_cuts = np.vstack(
            [by_node(axes, given[unknowns_of(cut, 3)]) for axes, cut in zip(self._cut_axes, self._cuts, strict=True)]
        )
        traces = [self._traces(np.hstack(np.vsplit(on_cuts, 2)), axis, CUT_SHARE * tolerance) for axis in range(3)]
        inside = [self._inner(sym, sym.spread.T @ given - sym.inward @ on_cuts, tolerance) for sym in self._classes]
        phases = np.repeat([sym.phase for sym in self._classes], [shapes.shape[1] for shapes in inside])
        counts, joined = [trace.shape[1] for trace in traces], np.hstack(traces)
        start, end, quarter = self._from_start @ joined, self._from_end @ joined, np.repeat([1, 1j, 1], counts)
        return ReducedBasis(
            np.hstack([end + start, end - start, *inside]),
            joined,
            np.cumsum([0, *counts[:2]]),
            np.concatenate([quarter, 1j * quarter, phases]),
            displacements - self._linear @ (self._fit @ displacements),
        )

    def _inner(self, symmetry: _SymmetryClass, given: np.ndarray, tolerance: float) -> np.ndarray:
        """The inner shapes (unknown of the section, shape) of one class. `given` starts with the linear fields."""
        linear, rest = np.hsplit(given, [self._linear.shape[1]])
        known = _pod(linear, symmetry.norm, 1e-6)
        if len(symmetry.notch):
            rest[symmetry.notch] -= (within := symmetry.within_notch @ rest)
            of_notch = _pod(within, symmetry.norm[symmetry.notch][:, symmetry.notch], NOTCH_SHARE * tolerance)
            local = np.zeros((len(rest), of_notch.shape[1]))
            local[symmetry.notch] = of_notch
            known = _pod(np.hstack([known, local]), symmetry.norm, 1e-6)
        rest -= known @ ((symmetry.norm @ known).T @ rest)
        return symmetry.spread @ np.hstack([known, _pod(rest, symmetry.norm, tolerance)])

    def _traces(self, on_cut: np.ndarray, axis: int, tolerance: float) -> np.ndarray:
        """The traces of one component: the uniform one, the linear one, and those that `on_cut` needs beyond them."""
        norm, values = self._on_cut[axis::3, axis::3], on_cut[axis::3]
        straight = np.column_stack([1 + 0 * self._radii, self._radii - self._radii.mean()])
        values = values - straight @ np.linalg.solve(straight.T @ norm @ straight, straight.T @ norm @ values)
        root = linalg.cholesky(norm)
        vectors, sizes, _ = linalg.svd(root @ values, full_matrices=False)
        curved = linalg.solve_triangular(root, vectors[:, sizes > tolerance])
        return np.kron(np.linalg.qr(np.hstack([straight, curved]))[0], np.eye(3)[:, [axis]])


def _symmetry_classes(local: np.ndarray, axes: np.ndarray) -> Iterator[tuple[complex, sparse.csr_array]]:
    """Even and odd fields, in the plane and along z: the phase of each, and orthonormal columns that span it."""
    image, nodes = KDTree(local).query(local * [1, -1])[1], np.arange(len(local))
    half, twins = (sparse.eye_array(len(local), format="csc")[:, rows[nodes <= image]] for rows in (nodes, image))
    for sign, phase in ((1, 1), (-1, 1j)):
        for components in ([0, 1], [2]):
            spread = sparse.hstack(
                [sparse.kron(half + sign * (-1) ** axis * twins, axes[[axis]].T) for axis in components], format="csc"
            )
            lengths = np.sqrt(spread.multiply(spread).sum(axis=0))
            yield phase, (spread[:, lengths > 0] @ sparse.diags_array(1 / lengths[lengths > 0])).tocsr()


def _pod(columns: np.ndarray, norm: sparse.csr_array, tolerance: float) -> np.ndarray:
    """The principal directions in which the columns exceed `tolerance`, orthonormal in the `norm`."""
    # Pivoted Cholesky first sheds what is far below it, which leaves a much smaller eigenproblem.
    factor, order, rank, _ = lapack.dpstrf(columns.T @ (norm @ columns), tol=(tolerance / 30) ** 2, lower=1)
    root = np.tril(factor[:, :rank])[np.argsort(order)]
    squares, vectors = np.linalg.eigh(root.T @ root)
    kept = squares > tolerance**2
    directions = columns @ (root @ vectors[:, kept] / squares[kept])
    return directions @ np.linalg.inv(np.linalg.cholesky(directions.T @ (norm @ directions))).T
