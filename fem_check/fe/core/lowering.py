"""Cells of high order as quadratic ones, which every viewer and mesh format knows."""

import numpy as np
from scipy import sparse

from fem_check.fe.core.elements import node_weights, shape
from meshes.cells import CELL_TYPES, full_type
from meshes.mesh import Cells, Mesh


def quadratic(mesh: Mesh) -> tuple[Mesh, sparse.csr_array]:
    """The same triangles or tetrahedra, and the weights (node, old node) that carry values onto them."""
    ((kind, rows),), count = mesh.cells.items(), len(mesh.points)

    def keys(kind: str, rows: np.ndarray) -> np.ndarray:
        """(cell, quadratic node): a number for the corner, or the pair of corners, that each node belongs to."""
        parents = CELL_TYPES[full_type(CELL_TYPES[kind].shape, 2)].parents
        return np.column_stack([rows[:, own].min(axis=1) * count + rows[:, own].max(axis=1) for own in parents])

    known, first = np.unique(own_keys := keys(kind, rows), return_index=True)

    def lowered(cells: Cells) -> Cells:
        return {full_type(CELL_TYPES[k].shape, 2): np.searchsorted(known, keys(k, own)) for k, own in cells.items()}

    cell, local = np.divmod(first, own_keys.shape[1])
    values = shape(kind, CELL_TYPES[full_type(CELL_TYPES[kind].shape, 2)].nodes)[0][local]
    weights = node_weights(rows[cell], values, count)
    regions = {name: lowered(cells) for name, cells in mesh.regions.items()}
    return Mesh(weights @ mesh.points, lowered(mesh.cells), regions), weights
