"""Assembly of the stiffness and mass matrices.

    K = integral of B^T D B dV,    M = integral of rho N^T N dV

N are the shape functions, B their strains and D the elasticity. Component i of the node a is the unknown a * dim + i.
Source: Zienkiewicz, Taylor and Zhu 2013, The Finite Element Method: Its Basis and Fundamentals.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body

Contribution = tuple[np.ndarray, np.ndarray]
"""Cells (cell, node) and what they add to each pair of their nodes (cell, node, node, ...)."""


def node_pairs(body: Body, contributions: Iterable[Contribution]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The contributions summed for each pair of nodes in a cell, as CSR data (pair, component), indices and indptr."""
    cells, count = body.mesh.connectivity, len(body.mesh.points)
    members = sparse.csr_array(
        (np.ones(cells.size, bool), cells.ravel().copy(), np.arange(0, cells.size + 1, cells.shape[1])),
        shape=(len(cells), count),
    )
    graph = (members.T @ members).tocsr()
    graph.sort_indices()
    keys = np.repeat(np.arange(count), np.diff(graph.indptr)) * count + graph.indices
    total = np.zeros((0, len(keys)))
    for rows, values in contributions:
        place = np.searchsorted(keys, (rows[:, :, None] * count + rows[:, None, :]).ravel())
        columns = np.moveaxis(values.reshape(*values.shape[:3], -1), 3, 0)
        if not total.size:
            total = np.zeros((len(columns), len(keys)))
        for sums, column in zip(total, columns, strict=True):
            np.add.at(sums, place, column.ravel())
    return total.T, graph.indices, graph.indptr


def stiffness(body: Body) -> sparse.csr_array:
    return stiffness_maker(body)(body.strain_operator)


def stiffness_maker(body: Body) -> Callable[[np.ndarray], sparse.csr_array]:
    """A function that gives K for any strain operator L: K_aibj = sum_kl C_klij integral of N_a,k N_b,l dV."""

    def products() -> Iterator[Contribution]:
        for rows, _, mapped in body.integrated():
            cells, points, nodes, ways = mapped.derivatives.shape
            flat = mapped.derivatives.reshape(cells, points, -1)
            product = flat.transpose(0, 2, 1) @ (flat * mapped.volume[..., None])
            yield rows, product.reshape(cells, nodes, ways, nodes, ways).transpose(0, 1, 3, 2, 4)

    sums, indices, indptr = node_pairs(body, products())

    def make(operator: np.ndarray) -> sparse.csr_array:
        dim = operator.shape[1]
        blocks, size = sums @ elasticity_tensor(body, operator, operator), dim * len(body.mesh.points)
        return sparse.bsr_array((blocks.reshape(-1, dim, dim), indices, indptr), shape=(size, size)).tocsr()

    return make


def elasticity_tensor(body: Body, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """C_klij = sum_vw left_vik D_vw right_wjl, as (kl, ij). v, w are strains; i, j components; k, l derivatives."""
    return np.einsum("vik,vw,wjl->klij", left, body.elasticity, right).reshape(-1, left.shape[1] ** 2)


def mass(body: Body) -> sparse.csr_array:
    """The consistent mass matrix."""
    return sparse.kron(nodal_mass(body), sparse.eye_array(body.mesh.dim), "csr")


def nodal_mass(body: Body) -> sparse.csr_array:
    """The mass matrix (node, node) of any one direction."""
    density = body.material.require_density()

    def products() -> Iterator[Contribution]:
        for rows, values, mapped in body.integrated():
            # M_eab = sum_q rho dV_eq N_qa N_qb, for the cell e, its quadrature points q and its nodes a and b.
            yield rows, np.einsum("eq,qa,qb->eab", density * mapped.volume, values, values, optimize=True)

    sums, indices, indptr = node_pairs(body, products())
    return sparse.csr_array((sums[:, 0], indices, indptr))
