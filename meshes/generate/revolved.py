"""A sector of a plain ring or tube in structured quadratic cells, centred on the x axis."""

import math
from dataclasses import replace

import numpy as np

from meshes.generate.block import block_mesh
from meshes.generate.outline import polar
from meshes.transform import Sector


def revolved(radii: np.ndarray, heights: np.ndarray | None, count: int, cells: int) -> Sector:
    """One of `count` sectors, divided at these `radii` and `heights`, and into `cells` round the axis.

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
