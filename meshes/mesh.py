"""A mesh with named regions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from meshes.cells import CELL_TYPES

Cells = Mapping[str, np.ndarray]
"""Node numbers, one row a cell, by the name of the cell type."""


def merge(parts: Iterable[Cells]) -> dict[str, np.ndarray]:
    blocks: dict[str, list[np.ndarray]] = {}
    for part in parts:
        for kind, rows in part.items():
            if len(rows):
                blocks.setdefault(kind, []).append(rows)
    return {kind: np.concatenate(rows) for kind, rows in blocks.items()}


def in_3d(vectors: np.ndarray) -> np.ndarray:
    """The vectors padded with zeros to three components."""
    return np.pad(vectors, [(0, 0)] * (vectors.ndim - 1) + [(0, 3 - vectors.shape[-1])])


def nodes_of(cells: Cells) -> np.ndarray:
    return np.unique(np.concatenate([np.empty(0, int), *(rows.ravel() for rows in cells.values())]))


@dataclass(frozen=True, eq=False)
class Mesh:
    """A mesh of `cells` that fill a body, on `points` (node, 2 or 3) in mm.

    A region is a set of cells of any dimension; bare nodes are `vertex` cells.
    """

    points: np.ndarray
    cells: Cells
    regions: Mapping[str, Cells] = field(default_factory=dict)

    @property
    def dim(self) -> int:
        return self.points.shape[1]

    @property
    def order(self) -> int:
        return max(CELL_TYPES[kind].order for kind in self.cells)

    @property
    def size(self) -> float:
        """Diagonal of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    @cached_property
    def connectivity(self) -> np.ndarray:
        """All cells in one array; shorter rows repeat their last node."""
        width = max(rows.shape[1] for rows in self.cells.values())
        return np.vstack([np.pad(r, ((0, 0), (0, width - r.shape[1])), "edge") for r in self.cells.values()])

    @cached_property
    def sides(self) -> dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Every side of every cell, facing out of it, by type: nodes, owning cell, number in that cell."""
        found: dict[str, list[tuple[np.ndarray, ...]]] = {}
        first = 0
        for kind, rows in self.cells.items():
            owners = first + np.arange(len(rows))
            for number, (side, nodes) in enumerate(CELL_TYPES[kind].sides):
                found.setdefault(side, []).append((rows[:, nodes], owners, np.full(len(rows), number)))
            first += len(rows)
        joined = {side: [np.concatenate(c) for c in zip(*parts, strict=True)] for side, parts in found.items()}
        return {side: (nodes, owners, numbers) for side, (nodes, owners, numbers) in joined.items()}

    @cached_property
    def boundary(self) -> dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The `sides` that belong to one cell only."""
        found = {}
        for kind, (nodes, owners, numbers) in self.sides.items():
            label = label_rows(nodes[:, : CELL_TYPES[kind].corners])
            alone = np.bincount(label)[label] == 1
            found[kind] = nodes[alone], owners[alone], numbers[alone]
        return found

    def nodes(self, region: str) -> np.ndarray:
        return nodes_of(self.regions[region])

    def surface(self, region: str) -> dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The part of `boundary` that a region lists, and the sides whose nodes are all among its bare nodes."""
        cells, found = self.regions[region], {}
        for kind, (nodes, owners, numbers) in self.boundary.items():
            side = CELL_TYPES[kind]
            corners = nodes[:, : side.corners]
            listed = [rows[:, : side.corners] for k, rows in cells.items() if CELL_TYPES[k].shape == side.shape]
            label = label_rows(np.vstack([corners, *listed]))
            inside = np.isin(label[: len(nodes)], label[len(nodes) :])
            if "vertex" in cells:
                inside |= np.isin(nodes, cells["vertex"]).all(axis=1)
            if inside.any():
                found[kind] = nodes[inside], owners[inside], numbers[inside]
        return found

    def without_loose_nodes(self) -> "Mesh":
        """Drop nodes that no cell of the body uses, and the regions' cells that touch them."""
        used = nodes_of(self.cells)
        number = np.full(len(self.points), -1)
        number[used] = np.arange(len(used))

        def renumbered(cells: Cells) -> Cells:
            return merge({k: number[rows][(number[rows] >= 0).all(axis=1)]} for k, rows in cells.items())

        regions = {name: renumbered(cells) for name, cells in self.regions.items()}
        return Mesh(self.points[used], renumbered(self.cells), regions)


def label_rows(rows: np.ndarray) -> np.ndarray:
    """Labels 0, 1, ... that are equal for rows that hold the same nodes in any order."""
    keys = np.sort(rows, axis=1)
    order = np.lexsort(keys.T)
    labels = np.zeros(len(rows), int)
    labels[order[1:]] = np.cumsum(np.diff(keys[order], axis=0).any(axis=1))
    return labels
