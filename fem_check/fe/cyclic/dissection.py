"""Nested dissection of a mesh: the order in which `Condensation` eliminates the nodes.

The cells are halved again and again, each time by the cut that minimises

    (severed nodes + 1) / (s (1 - s))

where s is the share of the cells on one side. Both halves are eliminated before the nodes that separate them.
Source: George 1973, Nested dissection of a regular finite element mesh.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from meshes.mesh import Mesh

LEAF_UNKNOWNS = 400
"""Substructures up to this size are not divided: below it Python's overhead outweighs the flops saved."""


class Substructure(NamedTuple):
    interior: np.ndarray
    """Nodes that only this substructure's cells touch, and that none of its halves eliminated."""
    border: np.ndarray
    """Nodes that it shares with the rest, or that are kept."""
    halves: int
    """0 for a leaf, else 2."""
    cells: np.ndarray


def dissect(mesh: Mesh, kept: np.ndarray) -> tuple[list[Substructure], np.ndarray]:
    """The substructures, each after its halves, and the nodes in elimination order with `kept` last."""
    cells = mesh.connectivity
    directions = np.array([step for step in product((-1, 0, 1), repeat=mesh.dim) if step > (0,) * mesh.dim])
    directions = directions[np.abs(directions).sum(axis=1) <= 2]
    heights = mesh.points[cells].mean(axis=1) @ (directions / np.linalg.norm(directions, axis=1)[:, None]).T
    uses = np.bincount(cells.ravel())
    uses[kept] += 1
    tree: list[Substructure] = []
    first_leaf = np.full(len(uses), len(cells) * 2)

    def divide(members: np.ndarray) -> np.ndarray:
        nodes, local, counts = np.unique(cells[members], return_inverse=True, return_counts=True)
        closed = counts == uses[nodes]
        interior = nodes[closed]
        leaf = len(nodes) * mesh.dim <= LEAF_UNKNOWNS or len(members) == 1
        if leaf:
            first_leaf[nodes] = np.minimum(first_leaf[nodes], len(tree))
        else:
            for half in _bisect(local.reshape(len(members), -1), heights[members]):
                interior = np.setdiff1d(interior, divide(members[half]), assume_unique=True)
        tree.append(Substructure(interior, nodes[~closed], 0 if leaf else 2, members))
        return nodes[closed]

    divide(np.arange(len(cells)))
    # Neighbours get consecutive numbers, so that matrices are added in long runs.
    groups = [*(part.interior for part in tree), kept]
    return tree, np.concatenate([group[np.argsort(first_leaf[group], kind="stable")] for group in groups])


def _bisect(cells: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cut, across any of the directions, that severs the fewest nodes for its balance."""
    count, nodes = len(cells), cells.max() + 1
    rank = np.repeat(np.arange(count), cells.shape[1])
    share = np.arange(1, count) / count
    options = []
    for height in heights.T:
        order = np.argsort(height, kind="stable")
        first, last, touched = np.full(nodes, count), np.zeros(nodes, int), cells[order].ravel()
        np.minimum.at(first, touched, rank)
        np.maximum.at(last, touched, rank)
        severed = np.cumsum(np.bincount(first, minlength=count) - np.bincount(last, minlength=count))[:-1]
        cost = (severed + 1) / (share * (1 - share))
        options.append((cost.min(), cost.argmin() + 1, order))
    _, cut, order = min(options, key=lambda option: option[0])
    return order[:cut], order[cut:]
