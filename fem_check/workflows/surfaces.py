"""From solved fields to their surfaces, with as much detail as a page has room for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem_check.fe.core.field import CyclicField, SolvedField
from fem_check.fe.core.placed import Placed
from fem_check.fe.core.stress import extreme_principal, von_mises
from fem_check.results.scene import Peak, Show, State, Still, Surface
from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, Mesh, merge
from meshes.transform import turn

# The triangles and the edges of each type of face. A digit is one of the face's nodes.
_TRIANGLES = {
    "triangle": "012",
    "quad": "012 023",
    "triangle6": "035 314 542 345",
    "quad8": "047 154 265 376 456 467",
    "quad9": "048 418 158 528 268 638 378 708",
}
_EDGES = {"triangle": "01 12 20", "quad": "01 12 23 30", "triangle6": "03 31 14 42 25 50"}
_EDGES["quad8"] = _EDGES["quad9"] = "04 41 15 52 26 63 37 70"
ALL_NODES, CORNERS = 0, 1
"""Levels of detail. Each further one merges the nodes that share a cell of an ever coarser grid."""
_FINEST_GRID, _COARSENING, _LAST_LEVEL = 1e-3, 1.4, 16


@dataclass(frozen=True, eq=False)
class Body:
    """One body's field, and where the body stands.

    The arrays are (copy, node, component), with each copy of the mesh in its own axes. `motion` is its rigid motion.
    """

    name: str
    mesh: Mesh
    displacement: np.ndarray
    stress: np.ndarray
    motion: np.ndarray
    angle: float = 0.0
    origin: Sequence[float] = (0.0, 0.0, 0.0)
    _states: dict[bytes, State] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, solved: SolvedField | Placed) -> "Body":
        if isinstance(solved, Placed):
            part = solved.field
            return cls(
                name, part.sector.mesh, part.displacement, part.stress, solved.motion, solved.angle, solved.origin
            )
        if isinstance(solved, CyclicField):
            part = solved.quadratic()
            return cls(name, part.sector.mesh, part.displacement, part.stress, np.zeros(6))
        whole = solved.whole()
        return cls(name, whole.mesh, whole.displacement[None], whole.stress[None], np.zeros(6))

    @property
    def copies(self) -> int:
        return len(self.stress)

    @cached_property
    def faces(self) -> Cells:
        """The outer faces, without those in which the copies meet."""
        if self.mesh.dim == 2:
            return self.mesh.cells
        cuts = [self.mesh.nodes(cut) for cut in ("cut_start", "cut_end")] if self.copies > 1 else []
        outside = {kind: rows for kind, (rows, _, _) in self.mesh.boundary.items()}
        for nodes in cuts:
            outside = {kind: rows[~np.isin(rows, nodes).all(axis=1)] for kind, rows in outside.items()}
        return outside

    def surface(self, level: int) -> tuple[Surface, np.ndarray]:
        """The surface at a level of detail, and the nodes of the mesh that it keeps."""
        faces, points = self.faces, _in_3d(self.mesh.points)
        if level > ALL_NODES:
            faces = merge({CELL_TYPES[kind].shape: rows[:, : CELL_TYPES[kind].corners]} for kind, rows in faces.items())
        triangles, edges = _pieces(faces, _TRIANGLES), _pieces(faces, _EDGES)
        if level > CORNERS:
            used, size = np.unique(triangles), 2 * np.abs(points).max() if self.copies > 1 else self.mesh.size
            cells = np.floor(points[used] / (size * _FINEST_GRID * _COARSENING ** (level - CORNERS)))
            _, first, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
            triangles = used[first][cell.ravel()][np.searchsorted(used, triangles)]
            triangles, edges = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)], edges[:0]
        nodes = np.unique(triangles)
        triangles, edges = (np.searchsorted(nodes, rows) for rows in (triangles, edges))
        return Surface(self.name, points[nodes], triangles, edges, self.copies, self.name == "carrier"), nodes

    def state(self, nodes: np.ndarray) -> State:
        """The values at these nodes. They are kept, since the pictures and the 3D view mostly ask for the same."""
        if (key := nodes.tobytes()) not in self._states:
            stress = self.stress[:, nodes]
            least, largest = extreme_principal(stress)
            dominant, moved = np.where(largest >= -least, largest, least), self._displacement_at(nodes)
            self._states[key] = State(self.angle, self.origin, moved, von_mises(stress), dominant, self._peak)
        return self._states[key]

    @cached_property
    def _copy_angles(self) -> np.ndarray:
        """The angle of each copy about z, as (copy, 1)."""
        return 2 * np.pi * np.arange(self.copies)[:, None] / self.copies

    def _displacement_at(self, nodes: np.ndarray) -> np.ndarray:
        """The displacements of these nodes with the body's rigid motion, as (copy, node, 3)."""
        shift, spin = (turn(part[None, None], -self._copy_angles) for part in (self.motion[:3], self.motion[3:]))
        rigid = shift + np.cross(spin, _in_3d(self.mesh.points[nodes]))
        return _in_3d(self.displacement[:, nodes] + rigid[..., : self.mesh.dim])

    @cached_property
    def _peak(self) -> Peak:
        by_copy = [(float(vm.max()), copy, vm.argmax()) for copy, vm in enumerate(map(von_mises, self.stress))]
        stress, copy, node = max(by_copy)
        angle = self.angle + self._copy_angles[copy, 0]
        point = turn(_in_3d(self.mesh.points[node]), angle) + np.asarray(self.origin)
        return Peak(stress, point, turn(self._displacement_at(np.array([node]))[copy, 0], angle))


def show(name: str, frames: Sequence[Sequence[Body]], most_nodes: int, *, mode: bool, last: int = _LAST_LEVEL) -> Show:
    """A field at the finest level of detail that has at most `most_nodes` in a frame, or else at the `last`."""
    for level in range(last + 1):
        surfaces, kept = zip(*(body.surface(level) for body in frames[0]), strict=True)
        if sum(len(surface.points) * surface.copies for surface in surfaces) <= most_nodes:
            break
    if len(surfaces) == 1:
        surfaces = (surfaces[0]._replace(optional=False),)
    states = [[body.state(nodes) for body, nodes in zip(frame, kept, strict=True)] for frame in frames]
    return Show(name, surfaces, states, mode)


def still(shown: Show) -> Still:
    points, triangles, edges, displacement, stress, peaks, first = [], [], [], [], [], [], 0
    for surface, state in zip(shown.surfaces, shown.frames[0], strict=True):
        if surface.optional:
            continue
        angles = state.angle + 2 * np.pi * np.arange(surface.copies)[:, None] / surface.copies
        firsts = first + len(surface.points) * np.arange(surface.copies)[:, None, None]
        points.append(turn(surface.points[None], angles).reshape(-1, 3) + np.asarray(state.origin))
        triangles.append((surface.triangles + firsts).reshape(-1, 3))
        edges.append((np.unique(np.sort(surface.edges), axis=0) + firsts).reshape(-1, 2))
        displacement.append(turn(state.displacement, angles).reshape(-1, 3))
        stress.append(state.von_mises.ravel())
        peaks.append(state.peak)
        first += len(points[-1])
    peak = max(peaks, key=lambda peak: peak.stress)
    geometry = np.vstack(points), np.vstack(triangles), np.vstack(edges)
    return Still(*geometry, np.vstack(displacement), np.concatenate(stress), peak, shown.mode, len(peaks) > 1)


def bodies(fields: Mapping[str, SolvedField | Placed]) -> list[Body]:
    return [Body.of(name, solved) for name, solved in fields.items()]


def _pieces(faces: Cells, patterns: Mapping[str, str]) -> np.ndarray:
    def local(kind: str) -> np.ndarray:
        return np.array([[int(digit) for digit in group] for group in patterns[kind].split()])

    return np.vstack([rows[:, local(kind)].reshape(-1, local(kind).shape[1]) for kind, rows in faces.items()])


def _in_3d(vectors: np.ndarray) -> np.ndarray:
    return np.pad(vectors, [(0, 0)] * (vectors.ndim - 1) + [(0, 3 - vectors.shape[-1])])
