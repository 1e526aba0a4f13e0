"""What shows the part in a report: its drawing, its fields for the page's 3D view, and pictures of the first."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.drawings import drawing_of
from fem_check.errors import InputError, MeshingError
from fem_check.fe.core.field import CyclicField, Field, SolvedField
from fem_check.fe.core.placed import Placed
from fem_check.fe.core.stress import extreme_principal, von_mises
from fem_check.report import packing, svg, views
from fem_check.results.records import Quantity, ResultData
from fem_check.results.scene import Peak, Show, State, Still, Surface
from fem_check.results.study import Study
from fem_check.workflows.loading import load
from meshes.cells import CELL_TYPES, groups
from meshes.files.vtu_writer import VTK_TYPES
from meshes.mesh import Cells, Mesh, in_3d, merge
from meshes.transform import turn

Positions = Callable[[], Sequence[Mapping[str, Placed]]]
Frames = Sequence[Sequence["Body"]]
MOST_FIELDS = 6
_NODES_ON_SCREEN, _NODES_IN_ALL = 130_000, 450_000
"""How many nodes the page can turn smoothly, and about how many fit into its file."""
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


def illustrate(
    study: Study[Any] | None, fields: Mapping[str, SolvedField], rolled: Positions | None = None, *, vibrating: bool
) -> views.Views:
    """The drawing, the 3D view and the two pictures of a run.

    `rolled` gives a gearbox's bodies at several positions, which are then shown in place of `fields`.
    If the part is `vibrating`, all its fields are mode shapes.
    """
    shows: dict[str, Frames] = (
        {"stage": [[Body.of(*named) for named in position.items()] for position in rolled()]}
        if rolled
        else {name: [[Body.of(name, fields[name])]] for name in list(fields)[:MOST_FIELDS]}
    )
    files = _drawing(study)
    if not shows:
        return views.Views(files)
    modes = {name for name in shows if vibrating or name.startswith("mode_")}
    name, frames = next(iter(shows.items()))
    first = show(name, frames[:1], _NODES_ON_SCREEN, mode=name in modes, last=CORNERS)
    pictures = views.pictures(still(first))
    return views.Views(files | {views.SCENE: _scene(shows, modes)} | pictures.files, pictures.left_out)


def only_frequencies(quantities: Mapping[str, Quantity]) -> bool:
    return all(quantity.unit == "Hz" for quantity in quantities.values())


def completed(kept: views.Views, result: ResultData, stored: Sequence[Path]) -> views.Views:
    """A stored run's views, with any that it lacks made from its case and its .vtu files."""
    files, left_out = dict(kept.files), ""
    if views.DRAWING not in files:
        with suppress(InputError):  # its mesh file may be gone
            files |= _drawing(load(result.case))
    if stored and not files.keys() >= {views.SCENE, *views.CAPTIONS}:
        fields = {path.stem: _read_field(path) for path in stored[:MOST_FIELDS]}
        made = illustrate(None, fields, vibrating=only_frequencies(result.quantities))
        files, left_out = made.files | files, made.left_out
    return views.Views(files, left_out)


def _drawing(study: Study[Any] | None) -> dict[str, bytes]:
    with suppress(InputError, MeshingError):
        if study and (drawing := drawing_of(study)):
            return {views.DRAWING: svg.document(drawing).encode()}
    return {}


def _scene(shows: Mapping[str, Frames], modes: set[str]) -> bytes:
    """The packed data of the 3D view, with ever fewer nodes until they fit into the page."""
    nodes = min(_NODES_ON_SCREEN, _NODES_IN_ALL // sum(map(len, shows.values())))
    while True:
        packed = packing.packed([show(name, shows[name], nodes, mode=name in modes) for name in shows])
        if len(packed) <= packing.MOST_BYTES or not nodes:
            return packed
        nodes //= 2


def _read_field(path: Path) -> Field:
    import pyvista

    grid = pyvista.read(path)
    if not {"displacement", "stress"} <= set(grid.point_data):
        raise InputError(str(path), "is damaged: it holds no displacement and stress")
    kinds = {number: kind for kind, number in VTK_TYPES.items()}
    cells = {kinds[number]: rows for number, rows in grid.cells_dict.items()}
    dim = CELL_TYPES[next(iter(cells))].dim
    points, displacement, stress = (np.array(a, float) for a in (grid.points, grid["displacement"], grid["stress"]))
    return Field(Mesh(points[:, :dim], cells), displacement[:, :dim], stress)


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

    @classmethod
    def of(cls, name: str, solved: SolvedField | Placed) -> "Body":
        if isinstance(solved, CyclicField):
            solved = Placed(solved.quadratic(), np.zeros(6))
        if isinstance(solved, Placed):
            part, placing = solved.field, (solved.motion, solved.angle, solved.origin)
            return cls(name, part.sector.mesh, part.displacement, part.stress, *placing)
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
        faces, points = self.faces, in_3d(self.mesh.points)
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
        stress = self.stress[:, nodes]
        least, largest = extreme_principal(stress)
        dominant, moved = np.where(largest >= -least, largest, least), self._displacement_at(nodes)
        return State(self.angle, self.origin, moved, von_mises(stress), dominant, self._peak)

    def _displacement_at(self, nodes: np.ndarray) -> np.ndarray:
        """The displacements of these nodes with the body's rigid motion, as (copy, node, 3)."""
        shift, spin = (turn(part[None, None], -_copy_angles(self.copies)) for part in np.split(self.motion, 2))
        rigid = shift + np.cross(spin, in_3d(self.mesh.points[nodes]))
        return in_3d(self.displacement[:, nodes] + rigid[..., : self.mesh.dim])

    @cached_property
    def _peak(self) -> Peak:
        by_copy = [(float(vm.max()), copy, vm.argmax()) for copy, vm in enumerate(map(von_mises, self.stress))]
        stress, copy, node = max(by_copy)
        angle = self.angle + _copy_angles(self.copies)[copy, 0]
        point = turn(in_3d(self.mesh.points[node]), angle) + np.asarray(self.origin)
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
        angles = state.angle + _copy_angles(surface.copies)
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


def _copy_angles(copies: int) -> np.ndarray:
    """The angle of each copy about z, as (copy, 1)."""
    return 2 * np.pi * np.arange(copies)[:, None] / copies


def _pieces(faces: Cells, patterns: Mapping[str, str]) -> np.ndarray:
    pieces = [rows[:, groups(patterns[kind])] for kind, rows in faces.items()]
    return np.vstack([piece.reshape(-1, piece.shape[2]) for piece in pieces])
