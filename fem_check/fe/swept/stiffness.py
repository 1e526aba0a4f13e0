"""The stiffness of a swept sector, as a sum of Kronecker products of axial matrices A and section matrices S.

    strain = B0 u + B1 du/dz,    K = sum_ij A_ij (x) S_ij
    S_ij = integral of Bi^T D Bj dA,    A_ij = integral of N^(i)^T N^(j) dz

N^(0) are the axial shape functions and N^(1) their slopes. The four terms ij are in the order 00, 01, 10, 11. In axes
that turn with the section neither B0 nor B1 depends on z, so the helix is exact.
Source: Giavotto et al. 1983, Anisotropic beam theory and applications, for this split of the strain.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem_check.fe.core.assembly import elasticity_tensor, node_pairs
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import quadrature, shape
from fem_check.fe.core.lines import row_shapes
from fem_check.fe.cyclic.condensation import unknowns_of
from meshes.transform import SweptSector, turn


class SectionTerms(NamedTuple):
    """The section matrices, with three unknowns a node. S10 is the transpose of S01."""

    S00: sparse.csr_array
    S01: sparse.csr_array
    S11: sparse.csr_array
    norm: sparse.csr_array
    """The square of the gradient, in which small cells count for more than their area: stresses are read there."""
    in_notch: np.ndarray
    """For each node, whether all its cells are far smaller than the mean."""

    def times(self, shapes: np.ndarray) -> np.ndarray:
        """S_ij times the shapes, as (term, unknown, shape)."""
        return np.array([term @ shapes for term in (self.S00, self.S01, self.S01.T, self.S11)])


def section_body(body: Body, sector: SweptSector) -> Body:
    return Body(sector.section.mesh, body.material, "plane-strain")


def section_terms(body: Body, sector: SweptSector) -> SectionTerms:
    section, twist = section_body(body, sector), sector.twist
    ((kind, rows),) = section.mesh.cells.items()
    points, weights = quadrature(kind)
    mapped = section.mapped(kind, rows, points)
    x, y = np.moveaxis(mapped.points[..., None], 2, 0)
    by_x, by_y = np.moveaxis(mapped.derivatives, 3, 0)  # each (cell, point, node)
    factors = [by_x, by_y, shape(kind, points)[0] + 0 * by_x, *([twist * (y * by_x - x * by_y)] if twist else [])]
    flat, volumes = np.stack(factors, axis=-1).reshape(len(rows), len(points), -1), mapped.volume * weights
    products = flat.transpose(0, 2, 1) @ (flat * volumes[..., None])
    products = products.reshape(len(rows), -1, len(factors), rows.shape[1], len(factors)).transpose(0, 1, 3, 2, 4)
    products = products.reshape(*products.shape[:3], -1)
    slopes = products[..., 0] + products[..., len(factors) + 1]
    areas = volumes.sum(axis=1)
    emphasis = slopes * (1 + 0.1 * areas.mean() / areas)[:, None, None]
    sums, indices, indptr = node_pairs(section, [(rows, np.concatenate([products, emphasis[..., None]], axis=-1))])

    # The strain (strain, component, factor) that each factor gives. A component that turns adds a slope of its own.
    operator, turning = body.strain_operator, twist * np.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
    along = operator[..., 2]
    B0 = np.stack([operator[..., 0], operator[..., 1], along @ turning, along], axis=-1)[..., : len(factors)]
    B1 = along[..., None] * (np.arange(len(factors)) == 2)

    def matrix(blocks: np.ndarray) -> sparse.csr_array:
        assembled = sparse.bsr_array((blocks, indices, indptr)).tocsr()
        assembled.eliminate_zeros()
        return assembled

    def term(left: np.ndarray, right: np.ndarray) -> sparse.csr_array:
        return matrix((sums[:, :-1] @ elasticity_tensor(body, left, right)).reshape(-1, 3, 3))

    norm = matrix(sums[:, -1, None, None] * np.eye(3))
    in_notch = ~np.isin(np.arange(len(section.mesh.points)), rows[areas >= 0.1 * areas.mean()])
    return SectionTerms(term(B0, B0), term(B0, B1), term(B1, B1), norm, in_notch)


def axial_terms(stations: np.ndarray, order: int) -> np.ndarray:
    """The axial matrices A_ij of each cell, as (cell, term, layer, layer)."""
    points, weights = quadrature("line", 2 * order)
    parts, lengths = row_shapes(order, points[:, 0]), np.diff(stations)[:, None, None, None]
    terms = np.array([(first.T * weights) @ second for first in parts for second in parts])
    return terms * lengths ** np.array([1, 0, 0, -1])[:, None, None]


def axial_slopes(stations: np.ndarray, order: int) -> np.ndarray:
    """The matrix (layer, layer) of d/dz at each layer. Where two cells meet, the shorter counts for more."""
    slopes, count = row_shapes(order, np.linspace(0, 1, order + 1))[1], order * (len(stations) - 1) + 1
    sums, weights = np.zeros((count, count)), np.zeros(count)
    for station, length in enumerate(np.diff(stations)):
        layers = slice(order * station, order * (station + 1) + 1)
        sums[layers, layers] += slopes / length**2
        weights[layers] += 1 / length
    return sums / weights[:, None]


def whole_axial_terms(by_cell: np.ndarray) -> np.ndarray:
    """The axial matrices (term, layer, layer) of the whole axis, assembled from `axial_terms`."""
    order = by_cell.shape[-1] - 1
    terms = np.zeros((4, *[order * len(by_cell) + 1] * 2))
    for station, cell in enumerate(by_cell):
        layers = slice(order * station, order * (station + 1) + 1)
        terms[:, layers, layers] += cell
    return terms


def by_layer(sector: SweptSector, loads: sparse.csc_array) -> sparse.csc_array:
    """The loads (unknown, load) as (unknown of the section, layer and load), in axes that turn with the section."""
    entries, size = loads.tocoo(), 3 * len(sector.section.mesh.points)
    layer, unknown = np.divmod(entries.row, size)
    columns, values = layer * loads.shape[1] + entries.col, entries.data
    if sector.twist:
        values = turn(values[:, None] * np.eye(3)[unknown % 3], -sector.turns[layer]).ravel()
        unknown, columns = unknowns_of(unknown // 3, 3), np.repeat(columns, 3)
    return sparse.csc_array((values, (unknown, columns)), (size, len(sector.heights) * loads.shape[1]))
