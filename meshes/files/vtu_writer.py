"""A mesh as a PyVista grid, and as a .vtu file.

Prisms have the node order of VTK 9.7. Earlier versions draw them alike, but count their volume as negative.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from meshes.mesh import Mesh, in_3d

REGION_PREFIX = "region:"
VTK_TYPES = {
    "triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12, "wedge": 13, "triangle6": 22, "quad8": 23, "tetra10": 24,
    "hexahedron20": 25, "wedge15": 26, "quad9": 28, "hexahedron27": 29, "wedge18": 32,
}  # fmt: skip


def to_grid(mesh: Mesh, point_data: Mapping[str, np.ndarray]) -> Any:
    """The mesh as a `pyvista.UnstructuredGrid` with these point arrays."""
    import pyvista

    cells = np.concatenate([np.insert(rows, 0, rows.shape[1], axis=1).ravel() for rows in mesh.cells.values()])
    types = np.repeat([VTK_TYPES[kind] for kind in mesh.cells], [len(rows) for rows in mesh.cells.values()])
    grid = pyvista.UnstructuredGrid(cells, types, in_3d(mesh.points))
    for name, values in point_data.items():
        grid.point_data.set_array(values, name)
    return grid


def vtu_bytes(grid: Any, *, raw: bool) -> bytes:
    """The contents of a compressed .vtu file. `raw` arrays are a quarter shorter than base64, but are not valid XML.

    PyVista's `save` has no raw form, and writes only to a path.
    """
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataMode(writer.Appended if raw else writer.Binary)
    writer.SetEncodeAppendedData(False)
    writer.SetCompressionLevel(1)
    writer.WriteToOutputStringOn()
    writer.Write()
    content = writer.GetOutputString()  # VTK decodes it if it can
    return content.encode() if isinstance(content, str) else content


def write_vtu(path: Path, mesh: Mesh) -> None:
    """Write a mesh, with each region as a point array `region:NAME` of ones and zeros."""
    nodes = np.arange(len(mesh.points))
    regions = {}
    for name in mesh.regions:
        in_xml = escape(name, {'"': "&quot;"})  # VTK writes a name as it is
        regions[REGION_PREFIX + in_xml] = np.isin(nodes, mesh.nodes(name)).astype(np.uint8)
    path.write_bytes(vtu_bytes(to_grid(mesh, regions), raw=False))
