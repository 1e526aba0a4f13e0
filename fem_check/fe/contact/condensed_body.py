"""A cyclic body, condensed to its compliance among the loads that it may have to bear.

The loads on one sector are written in a basis P of load patterns. With amplitudes a_s on the sectors s,

    r_t = sum_s G_(t - s) a_s,    G_(t - s) = P_t^T K^-1 P_s

is the response: the work of each pattern of the sector t on the deformation. G is block circulant, so one block for
each offset holds it all. The amplitudes are called `sizes`, and are always (sector, pattern).
Source: Przemieniecki 1968, Theory of Matrix Structural Analysis, on flexibility matrices and substructures.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import linalg, sparse

from fem_check.fe.contact.point_loads import PointLoads, inertia_loads
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.cyclic.influence import Compliance, Influence
from fem_check.fe.swept.body import SweptBody, SweptInfluence
from fem_check.fe.workers import Workers
from meshes.transform import Sector, SweptSector

FREEDOMS = ("x", "y", "z", "about x", "about y", "about z")
"""The rigid motions, along and about the body's own axes through its origin."""
SHIFT_X, SHIFT_Y, AXIAL, TILT_X, TILT_Y, SPIN = range(6)
_SLACK = 1.25
"""Factor on the tolerance of a swept body's reduced basis. It saves time; the error bars are measured with it."""
_RANK = 1e-14
_AT_ONCE = 500_000
"""The entries of G that are gathered at a time."""
_DENSE = 0.05
"""Loads that fill this share of their rows are multiplied faster as a dense matrix."""


class _Coefficients(NamedTuple):
    patterns: slice
    values: np.ndarray
    """(pattern, load): each load as a sum of patterns."""
    source: sparse.csc_array
    """The loads themselves, kept so that their `id` stays theirs."""


class _Grouped(NamedTuple):
    """Point loads, grouped by the `sectors` that they load. Each has a row of slots; spare ones name no real point."""

    patterns: slice
    sectors: np.ndarray
    points: np.ndarray
    """(sector, slot)"""
    values: np.ndarray
    """(sector, slot, pattern)"""
    adding: sparse.csr_array

    def summed(self, by_slot: np.ndarray) -> np.ndarray:
        """The sums (point, column) of values (sector, slot, column) over each point's slots."""
        return self.adding @ by_slot.reshape(self.points.size, -1)


class CondensedBody:
    """A body that is factorised once. The loads of each of `families` share the fewest patterns that span them.

    Without `clamped` nodes the body floats: its compliance is then a generalised inverse, which gives the true
    deformation for any set of loads that balances. One that `vibrates` also bears the loads of its inertia, as its
    `shapes`. `measures` can only be read, which costs less. `fields` is as in `Influence`.

    A swept body of high order floats; `earlier` is as in `SweptBody`. If that has this sector, it is used as it is.
    """

    def __init__(
        self,
        body: Body,
        sector: Sector,
        families: Iterable[Sequence[PointLoads]],
        clamped: np.ndarray | None = None,
        *,
        measures: Sequence[PointLoads] = (),
        vibrates: bool = False,
        earlier: SweptBody | None = None,
        fields: bool = True,
    ) -> None:
        self.clamped, self.shapes = clamped, inertia_loads(body, sector) if vibrates else None
        self.body, self.sector, self.floats = body, sector, clamped is None
        self._coefficients: dict[int, _Coefficients] = {}
        self._groups = WeakKeyDictionary[PointLoads, _Grouped]()
        bases, first = [], 0
        for family in filter(
            None, [*families, [self.shapes] if self.shapes else [], *([action] for action in measures)]
        ):
            distinct = {id(action.loads): action.loads for action in family}
            basis, coefficients = _load_basis(sparse.hstack(list(distinct.values()), format="csr"))
            bases.append(basis)
            patterns, first = slice(first, first + basis.shape[1]), first + basis.shape[1]
            shares = np.split(coefficients, np.cumsum([loads.shape[1] for loads in distinct.values()])[:-1], axis=1)
            for (key, loads), share in zip(distinct.items(), shares, strict=True):
                self._coefficients[key] = _Coefficients(patterns, np.ascontiguousarray(share), loads)
        self.patterns = sparse.hstack(bases, format="csc")
        self._measures = sum(basis.shape[1] for basis in bases[len(bases) - len(measures) :])
        self.swept: SweptBody | None = None
        if isinstance(sector, SweptSector):
            assert clamped is None
            if earlier is None or earlier.sector is not sector:
                typical = _typical_loads([entry.source for entry in self._coefficients.values()])
                earlier = SweptBody(body, sector, typical, earlier, _SLACK)
            self.swept = earlier
        self._fields, self._blocks = fields, dict[tuple[int, int], np.ndarray]()
        self._rigid = _rigid_work(sector, self.patterns)

    @cached_property
    def influence(self) -> Compliance:
        """The factorised body. It is made at its first use, or by `condense_together`."""
        if self.swept:
            return SweptInfluence(self.swept, self.patterns)
        return Influence(
            self.body, self.sector, self.clamped, [self.patterns], fields=self._fields, measures=self._measures
        )

    @property
    def unknowns(self) -> int:
        return (self.swept or self.sector).unknowns

    def compliance(self, measure: PointLoads, load: PointLoads) -> np.ndarray:
        """The deflection at each point of `measure` (rows) under a unit force at each point of `load` (columns)."""
        rows, columns = self._grouped(measure), self._grouped(load)
        blocks = self._between(rows.patterns, columns.patterns)
        # (column's sector, its slot, point of the measure), for a few of those sectors at a time
        by_slot = np.empty((*columns.points.shape, measure.points))
        step = max(_AT_ONCE // (len(rows.sectors) * blocks[0].size), 1)
        for part in (slice(first, first + step) for first in range(0, len(columns.sectors), step)):
            responses = blocks[rows.sectors[:, None] - columns.sectors[part]] @ columns.values[part].mT
            deflections = rows.values @ responses.transpose(0, 2, 1, 3).reshape(len(responses), blocks.shape[1], -1)
            by_slot[part] = rows.summed(deflections).T.reshape(-1, *by_slot.shape[1:])
        return columns.summed(by_slot).T

    def work(self, action: PointLoads) -> np.ndarray:
        """The work (point, freedom) of each unit force in the six rigid motions."""
        group = self._grouped(action)
        return group.summed(group.values @ self._rigid[group.sectors, group.patterns])

    def sizes(self, action: PointLoads, forces: np.ndarray) -> np.ndarray:
        """The amplitudes of the patterns under these forces at the action's points."""
        group, sizes = self._grouped(action), np.zeros(self._rigid.shape[:2])
        sizes[group.sectors, group.patterns] = (np.append(forces, 0)[group.points][:, None] @ group.values)[:, 0]
        return sizes

    def resultant(self, sizes: np.ndarray) -> np.ndarray:
        """The force and the moment about the body's origin: the sum over sectors s and patterns p of a_sp work_spf."""
        return np.einsum("sp,spf->f", sizes, self._rigid)

    def response(self, sizes: np.ndarray) -> np.ndarray:
        """The response r (sector, pattern) to the amplitudes `sizes`. Both may have a first axis of cases."""
        return self.influence.response(sizes)

    def read(self, measure: PointLoads, response: np.ndarray) -> np.ndarray:
        """The deflection at each point of `measure`, from a `response`."""
        in_basis = self._coefficients[id(measure.loads)]
        values = (response[:, in_basis.patterns] @ in_basis.values)[measure.sector % self.sector.count, measure.load]
        return np.bincount(measure.point, measure.size * values, measure.points)

    def read_all(self, measure: PointLoads, responses: np.ndarray) -> np.ndarray:
        """The deflections (point, case) from several responses (case, sector, pattern)."""
        group = self._grouped(measure)
        return group.summed(group.values @ responses[:, group.sectors, group.patterns].transpose(1, 2, 0))

    def field(self, sizes: np.ndarray) -> tuple[CyclicField, float]:
        """The displacement field under `sizes`, and its equilibrium residual. It has no rigid motion if it floats."""
        return self.influence.field(sizes)

    def drift(self, sizes: np.ndarray, field: CyclicField) -> np.ndarray:
        """The rigid motion that the compliance of a floating body includes, and that its `field` lacks."""
        if not self.floats:
            return np.zeros(len(FREEDOMS))
        lacking = self.response(sizes) - field.displacement.reshape(self.sector.count, -1) @ self.patterns
        return np.linalg.lstsq(self._rigid.reshape(-1, len(FREEDOMS)), lacking.ravel(), rcond=1e-9)[0]

    def _between(self, measures: slice, loads: slice) -> np.ndarray:
        """The blocks G (offset, pattern, pattern) between two families. Those that only measure never need any."""
        if (key := (measures.start, loads.start)) not in self._blocks:
            self._blocks[key] = self.influence.blocks(measures, loads)
        return self._blocks[key]

    def _grouped(self, action: PointLoads) -> _Grouped:
        if action not in self._groups:
            in_basis, count = self._coefficients[id(action.loads)], self.sector.count
            pairs, pair = np.unique(action.sector % count * action.points + action.point, return_inverse=True)
            sectors, firsts, row = np.unique(pairs // action.points, return_index=True, return_inverse=True)
            place = np.arange(len(pairs)) - firsts[row]
            points = np.full((len(sectors), place.max() + 1), action.points)
            points[row, place] = pairs % action.points
            slots = row * points.shape[1] + place
            mixes = _by_rows(action.size, slots[pair], action.load, (points.size, in_basis.values.shape[1]))
            adding = _by_rows(np.ones(len(pairs)), points[row, place], slots, (action.points, points.size))
            values = (mixes @ in_basis.values.T).reshape(*points.shape, -1)
            self._groups[action] = _Grouped(in_basis.patterns, sectors, points, values, adding)
        return self._groups[action]


def condense_together(bodies: Sequence[CondensedBody]) -> None:
    """Factorise several bodies side by side, the largest first."""
    bodies = sorted(dict.fromkeys(bodies), key=lambda body: -body.body.mesh.points.size * body.patterns.shape[1])
    with Workers(bodies) as workers:
        for body, influence in zip(
            bodies, workers.map(_influence, [(index,) for index in range(len(bodies))]), strict=True
        ):
            body.influence = influence


def _influence(bodies: Sequence[CondensedBody], index: int) -> Compliance:
    return bodies[index].influence


def _by_rows(values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    """A sparse matrix from its entries. SciPy's own conversion checks and merges them, at five times the cost."""
    order = np.argsort(rows, kind="stable")
    return sparse.csr_array(
        (values[order], columns[order], np.searchsorted(rows[order], np.arange(shape[0] + 1))), shape
    )


def _load_basis(loads: sparse.csr_array) -> tuple[sparse.csc_array, np.ndarray]:
    """A nearly orthonormal basis of the loads, by their Gram matrix, and the loads in it as (pattern, load)."""
    rows = np.flatnonzero(np.diff(loads.indptr))
    used = loads[rows]
    lengths = np.sqrt(used.multiply(used).sum(axis=0))
    used = used @ sparse.diags_array(1 / np.where(lengths, lengths, 1))
    used = used.toarray() if used.nnz > _DENSE * np.prod(used.shape) else used
    tall = used.shape[0] > used.shape[1]
    gram = used.T @ used if tall else used @ used.T
    eigenvalues, vectors = linalg.eigh(gram.toarray() if sparse.issparse(gram) else gram)
    kept = eigenvalues > _RANK * eigenvalues[-1]
    sigma, vectors = np.sqrt(eigenvalues[kept]), vectors[:, kept]
    basis, shares = (used @ (vectors / sigma), vectors * sigma) if tall else (vectors, used.T @ vectors)
    width = basis.shape[1]
    entries = basis.ravel("F"), np.tile(rows, width), len(rows) * np.arange(width + 1)
    return sparse.csc_array(entries, (loads.shape[0], width)), shares.T * lengths


def _typical_loads(groups: Sequence[sparse.csc_array]) -> sparse.csc_array:
    """Loads (unknown, load) to train a reduced basis: each group all at once at about 1 N, and singly at half that."""
    columns = []
    for loads in groups:
        sizes = abs(loads).sum(axis=0)
        columns += [
            loads @ sparse.csc_array(np.ones((len(sizes), 1)) / sizes.sum()),
            loads / (2 * np.linalg.norm(sizes)),
        ]
    return sparse.hstack(columns, format="csc")


def _rigid_work(sector: Sector, patterns: sparse.csc_array) -> np.ndarray:
    """The work (sector, pattern, freedom) of each pattern in the six rigid motions."""
    dim = sector.mesh.dim
    points = np.pad(sector.mesh.points, ((0, 0), (0, 3 - dim)))
    motions = [axis + 0 * points for axis in np.eye(3)] + [np.cross(axis, points) for axis in np.eye(3)]
    work = patterns.T @ np.column_stack([motion[:, :dim].ravel() for motion in motions])
    return np.concatenate([sector.to_global(work[:, :3]), sector.to_global(work[:, 3:])], axis=2)
