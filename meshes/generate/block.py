"""A structured mesh of any cell type, as the image of the unit square or cube."""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np

from meshes.cells import CELL_TYPES, CellType
from meshes.mesh import Mesh
from meshes.transform import layer_heights


def block_mesh(kind: str, divisions: Sequence[int | np.ndarray], place: Callable[[np.ndarray], np.ndarray]) -> Mesh:
    """The image of a grid under `place`, which maps unit coordinates (node, axis) to points without mirroring.

    Each of `divisions` is a number of equal cells, or the cell ends from 0 to 1.
    The sides are the node regions u0, u1, v0, v1 and, in 3D, w0 and w1.
    """
    lines = [layer_heights(np.linspace(0, 1, ends + 1) if isinstance(ends, int) else ends) for ends in divisions]
    cell, counts = CELL_TYPES[kind], np.array([len(line) for line in lines])
    origins = 2 * np.indices(tuple(counts // 2)).reshape(cell.dim, -1).T
    offsets = np.rint([2 * (corner + cell.nodes @ axes) for corner, axes in _pieces(cell)]).astype(int)
    places = (origins[:, None, None] + offsets).reshape(-1, len(cell.nodes), cell.dim)
    rows = np.ravel_multi_index(tuple(np.moveaxis(places, -1, 0)), tuple(counts))
    unit = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, cell.dim)
    regions = {
        f"{name}{side}": {"vertex": np.flatnonzero(np.abs(unit[:, axis] - side) < 1e-12)[:, None]}
        for axis, name in enumerate("uvw"[: cell.dim])
        for side in (0, 1)
    }
    return Mesh(place(unit), {kind: rows}, regions).without_loose_nodes()


def _pieces(cell: CellType) -> list[tuple[np.ndarray, np.ndarray]]:
    """Origin and axes of each cell that fills the unit square or cube."""
    unit, origin = np.eye(cell.dim), np.zeros(cell.dim)
    if cell.shape == "tetra":
        paths = [np.cumsum(unit[list(order)], axis=0) for order in permutations(range(3))]
        return [(origin, path if np.linalg.det(path) > 0 else path[[1, 0, 2]]) for path in paths]
    if cell.shape in ("triangle", "wedge"):
        return [(origin, unit), (unit[0] + unit[1], np.diag([-1, -1, 1][: cell.dim]))]
    return [(origin, unit)]
