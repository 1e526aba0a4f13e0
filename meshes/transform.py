"""New meshes from old: mirrored, turned, extruded, and repeated round the z axis."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from meshes.cells import CELL_TYPES, full_type, match
from meshes.errors import MeshingError
from meshes.mesh import Cells, Mesh, merge

_EXTRUDED = {"vertex": "line", "line": "quad", "triangle": "wedge", "quad": "hexahedron"}


def turn(vectors: np.ndarray, angle: ArrayLike) -> np.ndarray:
    """Vectors (components along the last axis) turned about z; `angle` broadcasts over the others."""
    cos, sin, x, y = np.cos(angle), np.sin(angle), vectors[..., 0], vectors[..., 1]
    plane = np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)
    axial = np.broadcast_to(vectors[..., 2:], (*plane.shape[:-1], vectors.shape[-1] - 2))
    return np.concatenate([plane, axial], axis=-1)


def mirror(half: Mesh, seam: str, names: Mapping[str, tuple[str, str]]) -> Mesh:
    """A half and its image in y = 0, joined along the region `seam`.

    `names` renames a region and its image; the other regions are joined with their images.
    """
    off_seam = np.setdiff1d(np.arange(len(half.points)), half.nodes(seam))
    image = np.arange(len(half.points))
    image[off_seam] = len(image) + np.arange(len(off_seam))

    def imaged(cells: Cells) -> Cells:
        return {kind: image[rows[:, CELL_TYPES[kind].mirrored]] for kind, rows in cells.items()}

    regions: dict[str, Cells] = {}
    for name, cells in half.regions.items():
        if name in names:
            regions.update(zip(names[name], (cells, imaged(cells)), strict=True))
        elif name != seam:
            regions[name] = merge([cells, imaged(cells)])
    points = np.vstack([half.points, half.points[off_seam] * [1, -1, 1][: half.dim]])
    return Mesh(points, merge([half.cells, imaged(half.cells)]), regions)


def layer_heights(stations: np.ndarray, order: int = 2) -> np.ndarray:
    """z of each layer of nodes when cells of this order end at `stations`."""
    return np.interp(np.arange(order * (len(stations) - 1) + 1) / order, np.arange(len(stations)), stations)


def extrude(section: Mesh, stations: np.ndarray) -> Mesh:
    """Prisms of the section's order between the heights `stations`, with new regions `front` and `back` at the ends.

    Node i of the section becomes node i + k * (nodes of the section) in layer k.
    """
    order, count = section.order, len(section.points)
    heights = layer_heights(stations, order)
    points = np.column_stack([np.tile(section.points, (len(heights), 1)), np.repeat(heights, count)])

    def swept(cells: Cells) -> Cells:
        prisms = {}
        for kind, rows in cells.items():
            prism = full_type(_EXTRUDED[CELL_TYPES[kind].shape], order)
            nodes = CELL_TYPES[prism].nodes
            layers = order * np.arange(len(stations) - 1)[:, None, None] + np.rint(order * nodes[:, -1]).astype(int)
            base = rows[:, match(nodes[:, :-1], CELL_TYPES[kind].nodes)]
            prisms[prism] = (base + count * layers).reshape(-1, len(nodes))
        return prisms

    regions = {name: swept(cells) for name, cells in section.regions.items()}
    regions["front"] = {kind: rows[:, CELL_TYPES[kind].mirrored] for kind, rows in section.cells.items()}
    regions["back"] = {kind: rows + count * (len(heights) - 1) for kind, rows in section.cells.items()}
    return Mesh(points, swept(section.cells), regions)


@dataclass(frozen=True, eq=False)
class Sector:
    """One of `count` equal sectors about z, from its region `cut_start` to its region `cut_end`."""

    mesh: Mesh
    count: int

    @property
    def angle(self) -> float:
        return 2 * np.pi / self.count

    @cached_property
    def cuts(self) -> tuple[np.ndarray, np.ndarray]:
        """Nodes of the two cuts, pair by pair."""
        from scipy.spatial import KDTree

        start, end = self.mesh.nodes("cut_start"), self.mesh.nodes("cut_end")
        gap, partner = KDTree(self.mesh.points[end]).query(turn(self.mesh.points[start], self.angle))
        if len(start) != len(end) or gap.max() > 1e-6 * self.mesh.size:
            raise MeshingError("the two cuts of the sector are not meshed alike")
        return start, end[partner]

    @cached_property
    def unique_nodes(self) -> np.ndarray:
        """All nodes but those of `cut_end`, which count with the next sector."""
        return np.setdiff1d(np.arange(len(self.mesh.points)), self.cuts[1])

    @cached_property
    def numbering(self) -> np.ndarray:
        """Node of the whole body for each sector (row) and each node of the sector (column)."""
        (start, end), unique = self.cuts, self.unique_nodes
        number = np.empty((self.count, len(self.mesh.points)), int)
        number[:, unique] = np.arange(self.count * len(unique)).reshape(self.count, -1)
        number[:, end] = np.roll(number[:, start], -1, axis=0)
        return number

    @property
    def unknowns(self) -> int:
        """The whole body's number of unknowns."""
        return self.count * len(self.unique_nodes) * self.mesh.dim

    def whole(self) -> Mesh:
        def repeated(cells: Cells) -> Cells:
            return {k: self.numbering[:, rows].reshape(-1, rows.shape[1]) for k, rows in cells.items()}

        points = self.to_global(self.mesh.points[self.unique_nodes]).reshape(-1, self.mesh.dim)
        kept = {name: cells for name, cells in self.mesh.regions.items() if name not in ("cut_start", "cut_end")}
        return Mesh(points, repeated(self.mesh.cells), {name: repeated(cells) for name, cells in kept.items()})

    def to_global(self, vectors: np.ndarray) -> np.ndarray:
        """Vectors (sector, node, component), each in the axes of its sector, in the axes of the first."""
        return turn(vectors, self.angle * np.arange(self.count)[:, None])

    def turned(self, angle: float) -> "Sector":
        return Sector(replace(self.mesh, points=turn(self.mesh.points, angle)), self.count)

    def extruded(self, stations: np.ndarray) -> "Sector":
        return Sector(extrude(self.mesh, stations), self.count)

    def swept(self, stations: np.ndarray, twist: float = 0.0, middle: float = 0.0) -> "SweptSector":
        """The sector extruded while it turns by `twist` rad/mm along z. At the height `middle` it is not turned."""
        mesh = extrude(self.mesh, stations)
        if twist:
            mesh = replace(mesh, points=turn(mesh.points, twist * (mesh.points[:, 2] - middle)))
        return SweptSector(mesh, self.count, self, stations, twist, middle)


@dataclass(frozen=True, eq=False)
class SweptSector(Sector):
    """A sector swept from `section`. Its cells are numbered by station, and then as in the section."""

    section: Sector
    stations: np.ndarray
    twist: float
    middle: float

    @cached_property
    def heights(self) -> np.ndarray:
        """z of each layer of nodes."""
        return layer_heights(self.stations, self.mesh.order)

    @property
    def turns(self) -> np.ndarray:
        """The section's angle in each layer."""
        return self.twist * (self.heights - self.middle)

    def in_every_layer(self, nodes: np.ndarray) -> np.ndarray:
        """The nodes that lie over these nodes of the section, layer by layer."""
        return (nodes + len(self.section.mesh.points) * np.arange(len(self.heights))[:, None]).ravel()

    @cached_property
    def cuts(self) -> tuple[np.ndarray, np.ndarray]:
        start, end = self.section.cuts
        return self.in_every_layer(start), self.in_every_layer(end)
