"""Nodal stresses from displacements.

Strains are sampled at each cell's low-order Gauss points, where they are most accurate, carried to
its nodes with the corner shape functions, and averaged over the cells that meet at a node.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fem_check.fe.assembly import Contribution, node_pairs
from fem_check.fe.body import Body
from fem_check.fe.elements import batches, quadrature, shape
from meshes.cells import CELL_TYPES


def valence(body: Body) -> np.ndarray:
    """How many cells meet at each node."""
    return np.bincount(np.concatenate([rows.ravel() for rows in body.mesh.cells.values()]))


def recover_stress(body: Body, displacements: np.ndarray) -> np.ndarray:
    """Stresses (case, node, 6) from displacements (case, node, component)."""

    def derivatives() -> Iterator[Contribution]:
        for kind, rows in batches(body.mesh.cells):
            cell, samples = CELL_TYPES[kind], quadrature(kind, 2)[0]
            carry = shape(cell.shape, cell.nodes)[0] @ np.linalg.pinv(shape(cell.shape, samples)[0])
            yield (rows, np.einsum("aq,eqbk->eabk", carry, body.mapped(kind, rows, samples).derivatives, optimize=True))

    sums, indices, indptr = node_pairs(body, derivatives())
    cases, nodes, dim = displacements.shape
    columns = displacements.transpose(1, 0, 2).reshape(nodes, -1)
    law = np.einsum("vw,wik->kiv", body.elasticity, body.strain_operator)
    stress = np.zeros((nodes * cases, 6))
    for k, weights in enumerate(sums.T):
        stress += (sparse.csr_array((weights, indices, indptr)) @ columns).reshape(-1, dim) @ law[k]
    stress = stress.reshape(nodes, cases, 6)
    stress /= valence(body)[:, None, None]
    return stress.transpose(1, 0, 2)
