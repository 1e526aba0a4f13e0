"""Meshes in the input format of Abaqus and CalculiX. Nodes and elements are numbered from 1, in order."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, Mesh, merge

SERENDIPITY = {"quad9": "quad8", "wedge18": "wedge15", "hexahedron27": "hexahedron20"}
"""The cell types that are written in place of these, since neither program has nodes in the middle of a face."""
_FAMILIES = {"3d": "C3D", "plane-stress": "CPS", "plane-strain": "CPE", "axisymmetric": "CAX"}


def serendipity(mesh: Mesh) -> Mesh:
    """The mesh without the cells' face and body nodes; the points keep their numbers."""

    def reduced(cells: Cells) -> Cells:
        kinds = {kind: SERENDIPITY.get(kind, kind) for kind in cells}
        return merge({kinds[k]: rows[:, : len(CELL_TYPES[kinds[k]].nodes)]} for k, rows in cells.items())

    return Mesh(mesh.points, reduced(mesh.cells), {name: reduced(cells) for name, cells in mesh.regions.items()})


def number(value: float) -> str:
    """A number as text, within the 20 characters that CalculiX reads of a field."""
    return f"{value:.13g}"


def mesh_lines(mesh: Mesh, theory: str) -> Iterator[str]:
    """A mesh's lines: its nodes as the set NALL, its elements as EALL, and each region as a node set."""
    yield "*NODE, NSET=NALL"
    for index, point in enumerate(mesh.points.tolist(), 1):
        yield f"{index}, {', '.join(map(number, point))}"
    first = 1
    for rows in mesh.cells.values():
        yield f"*ELEMENT, TYPE={_FAMILIES[theory]}{rows.shape[1]}, ELSET=EALL"
        for row in np.column_stack([first + np.arange(len(rows)), rows + 1]).tolist():
            yield ",\n".join(_wrapped(row))
        first += len(rows)
    taken = {"NALL"}
    for region in mesh.regions:
        name = re.sub(r"[^A-Z0-9_]", "_", region.upper())[:70]
        name = name if name[:1].isalpha() else f"N{name}"
        while name in taken:
            name += "_"
        taken.add(name)
        yield f"*NSET, NSET={name}"
        yield from _wrapped((mesh.nodes(region) + 1).tolist())


def _wrapped(numbers: list[int]) -> Iterable[str]:
    return (", ".join(map(str, numbers[i : i + 16])) for i in range(0, len(numbers), 16))
