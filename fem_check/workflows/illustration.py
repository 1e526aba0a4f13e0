"""What shows the part in a report: its drawing, its fields for the page's 3D view, and pictures of the first."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.drawings import drawing_of
from fem_check.errors import InputError, MeshingError
from fem_check.fe.core.field import Field, SolvedField
from fem_check.fe.core.placed import Placed
from fem_check.report import packing, svg, views
from fem_check.results.records import Quantity, ResultData
from fem_check.results.study import Study
from fem_check.workflows import surfaces
from fem_check.workflows.loading import load
from meshes.cells import CELL_TYPES
from meshes.files.vtu_writer import VTK_TYPES
from meshes.mesh import Mesh

Positions = Callable[[], Sequence[Mapping[str, Placed]]]
Frames = Sequence[Sequence[surfaces.Body]]
MOST_FIELDS = 6
_NODES_ON_SCREEN, _NODES_IN_ALL = 130_000, 450_000
"""How many nodes the page can turn smoothly, and about how many fit into its file."""


def illustrate(
    study: Study[Any] | None, fields: Mapping[str, SolvedField], rolled: Positions | None = None, *, vibrating: bool
) -> views.Views:
    """The drawing, the 3D view and the two pictures of a run.

    `rolled` gives a gearbox's bodies at several positions, which are then shown in place of `fields`.
    If the part is `vibrating`, all its fields are mode shapes.
    """
    shows: dict[str, Frames] = {"stage": [surfaces.bodies(position) for position in rolled()]} if rolled else {}
    shows = shows or {name: [surfaces.bodies({name: fields[name]})] for name in list(fields)[:MOST_FIELDS]}
    files = _drawing(study)
    if not shows:
        return views.Views(files)
    modes = {name for name in shows if vibrating or name.startswith("mode_")}
    name, frames = next(iter(shows.items()))
    first = surfaces.show(name, frames[:1], _NODES_ON_SCREEN, mode=name in modes, last=surfaces.CORNERS)
    pictures = views.pictures(surfaces.still(first))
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
        packed = packing.packed([surfaces.show(name, shows[name], nodes, mode=name in modes) for name in shows])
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
