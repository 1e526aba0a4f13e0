"""Structured meshes, as images of the unit square or cube: blocks, meridian sections and sectors of rings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from meshes.cells import CELL_TYPES, CellType
from meshes.generate.outline import polar
from meshes.mesh import Mesh
from meshes.transform import Sector, layer_heights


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


def grid_mesh(
    radii: np.ndarray, heights: np.ndarray, keep: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
) -> Mesh:
    """A meridian section (r, z) of nine-node cells between these lines; `keep` chooses cells by their centres.

    The sides are u0 (inner), u1 (outer), v0 (lowest) and v1 (highest).
    """
    low, size = np.array([radii[0], heights[0]]), np.array([np.ptp(radii), np.ptp(heights)])
    mesh = block_mesh(
        "quad9", [(radii - low[0]) / size[0], (heights - low[1]) / size[1]], lambda unit: low + size * unit
    )
    if keep is None:
        return mesh
    rows = mesh.cells["quad9"]
    return replace(mesh, cells={"quad9": rows[keep(*mesh.points[rows[:, 8]].T)]}).without_loose_nodes()


def divided(ends: list[float], size: float, density: float) -> np.ndarray:
    """Each stretch between `ends` in equal cells, at most `size` long at density 1."""
    counts = np.ceil(density * np.ceil(np.diff(ends) / size - 1e-9)).astype(int)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), ends)


def revolved(radii: np.ndarray, heights: np.ndarray | None, count: int, cells: int) -> Sector:
    """One of a ring's `count` sectors, centred on x: divided at `radii` and `heights`, and into `cells` round z.

    Without heights it is 2D. Regions: `inner`, `outer`, and in 3D `front` (the lowest z) and `back`.
    """
    lines = [radii] if heights is None else [radii, heights]
    shares = [(line - line[0]) / np.ptp(line) for line in lines]

    def place(unit: np.ndarray) -> np.ndarray:
        plane = polar(radii[0] + np.ptp(radii) * unit[:, 0], (2 * unit[:, 1] - 1) * math.pi / count)
        return plane if heights is None else np.column_stack([plane, heights[0] + np.ptp(heights) * unit[:, 2]])

    mesh = block_mesh("quad9" if heights is None else "hexahedron27", [shares[0], cells, *shares[1:]], place)
    names = {"u0": "inner", "u1": "outer", "v0": "cut_start", "v1": "cut_end", "w0": "front", "w1": "back"}
    return Sector(replace(mesh, regions={names[name]: cells for name, cells in mesh.regions.items()}), count)
