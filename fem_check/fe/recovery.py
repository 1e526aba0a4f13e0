"""Nodal stresses from displacements.

Strains are sampled at each cell's low-order Gauss points, where they are most accurate, carried to
its nodes with the corner shape functions, and averaged over the cells that meet at a node.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from fem_check.fe.assembly import Contribution, node_pairs
from fem_check.fe.body import Body
from fem_check.fe.elements import batches, quadrature, shape
from meshes.cells import CELL_TYPES

Recovery = Callable[[np.ndarray, np.ndarray | None], np.ndarray]


def valence(body: Body) -> np.ndarray:
    """How many cells meet at each node."""
    return np.bincount(np.concatenate([rows.ravel() for rows in body.mesh.cells.values()]))


def recover_stress(body: Body, displacements: np.ndarray, operators: np.ndarray | None = None) -> np.ndarray:
    """Stresses (case, node, 6) from displacements (case, node, component); each case may have its own operator."""
    return stress_recovery(body)(displacements, operators)


def stress_recovery(body: Body) -> Recovery:
    """`recover_stress` for many calls on one body."""

    def derivatives() -> Iterator[Contribution]:
        for kind, rows in batches(body.mesh.cells):
            cell, samples = CELL_TYPES[kind], quadrature(kind, 2)[0]
            carry = shape(cell.shape, cell.nodes)[0] @ np.linalg.pinv(shape(cell.shape, samples)[0])
            yield (rows, np.einsum("aq,eqbk->eabk", carry, body.mapped(kind, rows, samples).derivatives, optimize=True))

    sums, indices, indptr = node_pairs(body, derivatives())

    def recover(displacements: np.ndarray, operators: np.ndarray | None) -> np.ndarray:
        cases, nodes, dim = displacements.shape
        columns = displacements.transpose(1, 0, 2).reshape(nodes, -1)
        operators = body.strain_operator[None] if operators is None else operators
        stress = np.zeros((cases, nodes, 6), displacements.dtype)
        for law, weights in zip(np.einsum("vw,cwik->kciv", body.elasticity, operators), sums.T, strict=True):
            slopes = sparse.csr_array((weights, indices, indptr)) @ columns
            stress += slopes.reshape(nodes, cases, dim).transpose(1, 0, 2) @ law
        stress /= valence(body)[:, None]
        return stress

    return recover
