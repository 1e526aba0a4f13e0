"""Stress recovery: nodal stresses from displacements, by weighted averaging over the cells e at each node.

    stress = D L sum_e w_e grad u_e / sum_e w_e

Up to order 2, w = 1, and the gradient is extrapolated to the nodes from each cell's low-order Gauss points, where it
is most accurate. A cell of higher order is read at its nodes, and w is one over its size.
Source: Hinton and Campbell 1974, Local and global smoothing of discontinuous finite element functions using a least
squares method.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from fem_check.fe.core.assembly import Contribution, node_pairs
from fem_check.fe.core.body import VOIGT, Body
from fem_check.fe.core.elements import batches, node_weights, quadrature, shape
from meshes.cells import CELL_TYPES

Recovery = Callable[[np.ndarray, np.ndarray | None], np.ndarray]


def valence(body: Body) -> np.ndarray:
    """The summed weight of the cells that meet at each node."""
    size = len(body.mesh.points)
    each = [
        np.bincount(rows.ravel(), _weights(body, kind, rows).ravel(), size) for kind, rows in body.mesh.cells.items()
    ]
    return np.sum(each, axis=0)


def _weights(body: Body, kind: str, rows: np.ndarray) -> np.ndarray:
    """The weights w, as (cell, node)."""
    if CELL_TYPES[kind].order <= 2:
        return np.ones(rows.shape)
    places = body.mesh.points[rows]
    spreads = np.square(places - places.mean(axis=1, keepdims=True)).sum(axis=2).mean(axis=1, keepdims=True)
    return np.broadcast_to(1 / np.sqrt(spreads), rows.shape)


def recover_stress(body: Body, displacements: np.ndarray, operators: np.ndarray | None = None) -> np.ndarray:
    """Stresses (case, node, 6) from displacements (case, node, component); each case may have its own operator."""
    return stress_recovery(body)(displacements, operators)


def _nodal_derivatives(body: Body) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The map from nodal values to sum_e w_e grad u_e at each node, in the form of `node_pairs`."""

    def derivatives() -> Iterator[Contribution]:
        for kind, rows in batches(body.mesh.cells):
            cell, samples = CELL_TYPES[kind], quadrature(kind, 2)[0]
            if cell.order > 2:
                weights = _weights(body, kind, rows)[..., None, None]
                yield rows, body.mapped(kind, rows, cell.nodes).derivatives * weights
                continue
            # dN_b/dx_k at the node a of the cell e is sum_q E_aq dN_eqbk, extrapolated from the Gauss points q.
            E = shape(cell.shape, cell.nodes)[0] @ np.linalg.pinv(shape(cell.shape, samples)[0])
            yield rows, np.einsum("aq,eqbk->eabk", E, body.mapped(kind, rows, samples).derivatives, optimize=True)

    return node_pairs(body, derivatives())


def stress_measures(
    body: Body, weights: sparse.csr_array, directions: np.ndarray, normals: np.ndarray | None = None
) -> sparse.csc_array:
    """Columns (unknown, measure) that read the recovered normal stress along each of `directions` (measure, 3).

    `weights` (measure, node) say where. As loads, these columns read a stress by reciprocity. With the `normals` of a
    free surface that holds the directions, only the strains in that surface count, as in `FreeSurface`.
    """
    near = np.zeros(len(body.mesh.points), bool)
    near[weights.indices] = True
    cells = {kind: rows[near[rows].any(axis=1)] for kind, rows in body.mesh.cells.items()}
    sums, indices, indptr = _nodal_derivatives(replace(body, mesh=replace(body.mesh, cells=cells)))
    along = _normal_component(directions) @ body.elasticity
    if normals is not None:
        normal = _normal_component(normals)
        normal_stress = normal @ body.elasticity
        along -= normal_stress * ((along * normal).sum(axis=1) / (normal_stress * normal).sum(axis=1))[:, None]
    # The measure m per unit of du_i/dx_k: the sum over the strains w of along_mw L_wik.
    laws = np.einsum("mw,wik->kim", along, body.strain_operator)
    averaged, dim, size = weights @ sparse.diags_array(1 / valence(body)), body.mesh.dim, len(near)
    columns = sparse.csc_array((size * dim, len(directions)))
    for law, derivative in zip(laws, sums.T, strict=True):
        slopes = (averaged @ sparse.csr_array((derivative, indices, indptr), (size, size))).T
        for component, factors in enumerate(law):
            columns += sparse.kron(slopes @ sparse.diags_array(factors), np.eye(dim)[:, [component]], "csc")
    return columns


def _normal_component(directions: np.ndarray) -> np.ndarray:
    """Rows (direction, 6) that take a stress to its normal component along each direction."""
    return np.column_stack([directions[:, i] * directions[:, j] * (1 + (i != j)) for i, j in VOIGT])


def mean_derivatives(body: Body) -> list[sparse.csr_array]:
    """For each direction, the matrix from nodal values to their derivative at the nodes."""
    sums, indices, indptr = _nodal_derivatives(body)
    means = sums.T / np.repeat(valence(body), np.diff(indptr))
    return [sparse.csr_array((weights, indices, indptr)) for weights in means]


def _mean_slopes(body: Body, values: np.ndarray) -> list[np.ndarray]:
    """Each of `mean_derivatives` times `values` (node, column), for cells of a high order."""
    sums = np.zeros((*values.shape, body.mesh.dim))
    for kind, rows in batches(body.mesh.cells):
        slopes = body.slopes(kind, rows, CELL_TYPES[kind].nodes, values).derivatives
        spreading = node_weights(rows.reshape(-1, 1), _weights(body, kind, rows), len(values))
        sums += (spreading.T @ slopes.reshape(rows.size, -1)).reshape(sums.shape)
    return list(np.moveaxis(sums, 2, 0) / valence(body)[:, None])


def stress_recovery(body: Body) -> Recovery:
    """A function that does `recover_stress`, for many calls on one body."""
    large = body.mesh.dim == 3 and body.mesh.order > 2  # cells with so many pairs of nodes are not worth a matrix
    derivatives = [] if large else mean_derivatives(body)

    def recover(displacements: np.ndarray, operators: np.ndarray | None) -> np.ndarray:
        cases, nodes, dim = displacements.shape
        columns = displacements.transpose(1, 0, 2).reshape(nodes, -1)
        by_direction = _mean_slopes(body, columns) if large else [matrix @ columns for matrix in derivatives]
        slopes = np.stack([part.reshape(nodes, cases, dim).transpose(1, 0, 2) for part in by_direction], axis=2)
        operators = body.strain_operator[None] if operators is None else operators
        # The stress v per unit of du_i/dx_k in the case c: the sum over the strains w of D_vw L_cwik.
        laws = np.einsum("vw,cwik->ckiv", body.elasticity, operators).reshape(len(operators), -1, 6)
        return slopes.reshape(cases, nodes, -1) @ laws

    return recover
