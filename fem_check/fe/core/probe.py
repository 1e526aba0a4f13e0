"""Interpolation of nodal values: at arbitrary points of a curved mesh, and onto meshes of another order.

A point p is located in a cell by Newton's method on the isoparametric map: X <- X - J^-1 (x(X) - p).
Source: Hughes 1987, The Finite Element Method, for the map.
"""

from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from analytic.errors import InputError
from fem_check.fe.core.elements import invert, node_weights, shape
from meshes.cells import CELL_TYPES, full_type
from meshes.mesh import Cells, Mesh

REACH = 0.1
"""How far outside a cell, in cell sizes, a point may lie: a meshed surface only nears the true one."""


def interpolation(mesh: Mesh, points: np.ndarray) -> sparse.csr_array:
    """The matrix that takes nodal values to their values at `points` (point, coordinate)."""
    tree, best = KDTree(points), np.full(len(points), np.inf)
    width = mesh.connectivity.shape[1]
    nodes, weights = np.zeros((len(points), width), int), np.zeros((len(points), width))
    for kind, rows in mesh.cells.items():
        cell, point = _candidates(mesh.points[rows], points, tree)
        if not len(cell):
            continue
        relative = mesh.points[rows[cell]] - points[point, None]
        values, outside = _locate(kind, relative)
        # A strongly curved cell can also reach a point from outside itself, and Newton's method may find that first.
        if len(lost := np.flatnonzero(~np.isin(point, point[outside <= REACH]))):
            values[lost], outside[lost] = _locate(kind, relative[lost], from_nearest=True)
        order = np.lexsort((outside, point))
        winners = order[np.unique(point[order], return_index=True)[1]]
        winners = winners[outside[winners] < best[point[winners]]]
        found, padding = point[winners], ((0, 0), (0, width - rows.shape[1]))
        best[found] = outside[winners]
        nodes[found], weights[found] = np.pad(rows[cell[winners]], padding), np.pad(values[winners], padding)
    if best.max() > REACH:
        place = ", ".join(f"{x:.6g}" for x in points[best.argmax()])
        raise InputError("at", f"the point ({place}) lies outside the mesh")
    return node_weights(nodes, weights, len(mesh.points))


def transfer(mesh: Mesh, onto: Mesh) -> sparse.csr_array:
    """The `interpolation` at the nodes of another mesh of the same part. It is quick if only their orders differ."""
    ((kind, rows),), ((other, targets),) = mesh.cells.items(), onto.cells.items()
    corners = CELL_TYPES[kind].corners
    if len(rows) != len(targets) or not np.allclose(mesh.points[rows[:, :corners]], onto.points[targets[:, :corners]]):
        return interpolation(mesh, onto.points)
    cell, local = np.divmod(np.unique(targets, return_index=True)[1], targets.shape[1])
    return node_weights(rows[cell], shape(kind, CELL_TYPES[other].nodes)[0][local], len(mesh.points))


def quadratic(mesh: Mesh) -> tuple[Mesh, sparse.csr_array]:
    """The same simplices at order 2, which every viewer knows, and the weights (node, old node) onto them."""
    ((kind, rows),), count = mesh.cells.items(), len(mesh.points)

    def keys(kind: str, rows: np.ndarray) -> np.ndarray:
        """(cell, quadratic node): a number for the corner, or the pair of corners, that each node belongs to."""
        parents = CELL_TYPES[full_type(CELL_TYPES[kind].shape, 2)].parents
        return np.column_stack([rows[:, ends].min(axis=1) * count + rows[:, ends].max(axis=1) for ends in parents])

    known, first = np.unique(cell_keys := keys(kind, rows), return_index=True)

    def lowered(cells: Cells) -> Cells:
        return {full_type(CELL_TYPES[k].shape, 2): np.searchsorted(known, keys(k, old)) for k, old in cells.items()}

    cell, local = np.divmod(first, cell_keys.shape[1])
    values = shape(kind, CELL_TYPES[full_type(CELL_TYPES[kind].shape, 2)].nodes)[0][local]
    weights = node_weights(rows[cell], values, count)
    regions = {name: lowered(cells) for name, cells in mesh.regions.items()}
    return Mesh(weights @ mesh.points, lowered(mesh.cells), regions), weights


def _candidates(coordinates: np.ndarray, points: np.ndarray, tree: KDTree) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a cell and a point within that cell's widened bounding box."""
    low, high = coordinates.min(axis=1), coordinates.max(axis=1)
    centre, half = (low + high) / 2, (high - low) * (0.5 + REACH)
    near = tree.query_ball_point(centre, half.max(axis=1), p=np.inf)
    cell = np.repeat(np.arange(len(near)), [len(found) for found in near])
    point = np.concatenate(near).astype(int)
    inside = (np.abs(points[point] - centre[cell]) <= half[cell]).all(axis=1)
    return cell[inside], point[inside]


def _locate(kind: str, relative: np.ndarray, *, from_nearest: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """Shape functions where each cell reaches the origin, by Newton's method, and how far outside that is.

    It starts in the middle of the cell, or from the nearest point of a lattice within it.
    """
    cell = CELL_TYPES[kind]
    reference = np.tile(cell.nodes[: cell.corners].mean(axis=0), (len(relative), 1))
    if from_nearest:
        lattice = 0.9 * _lattice(cell.nodes[: cell.corners]) + 0.1 * reference[0]
        reference = lattice[np.linalg.norm(shape(kind, lattice)[0] @ relative, axis=2).argmin(axis=1)]
    step, active = np.zeros(len(relative)), np.arange(len(relative))
    for _ in range(20):
        values, gradients = shape(kind, reference[active])
        coordinates = relative[active].transpose(0, 2, 1)
        move = np.nan_to_num(invert(coordinates @ gradients)[0] @ (coordinates @ values[..., None]), nan=1)[..., 0]
        reference[active] = np.clip(reference[active] - move, -1, 2)
        step[active] = np.abs(move).max(axis=1)
        active = active[(step[active] > 1e-9) & (np.abs(reference[active] - 0.5).max(axis=1) < 1.5)]
        if not len(active):
            break
    outside = np.maximum(np.abs(reference - 0.5).max(axis=1) - 0.5, reference[:, : cell.simplex].sum(axis=1) - 1)
    return shape(kind, reference)[0], np.where(step < 1e-6, outside, np.inf)


def _lattice(corners: np.ndarray) -> np.ndarray:
    """The means of every four corners, repeats included."""
    return np.unique([np.mean(four, axis=0) for four in combinations_with_replacement(corners, 4)], axis=0)
