"""Writing VTK's XML unstructured grids; meshio is several times slower, which matters for a million nodes.

Prisms have the node order of VTK 9.7. Earlier versions draw them alike, but count their volume as negative.
"""

import sys
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from meshes.mesh import Mesh

try:  # the same format in a quarter of the time
    from isal.isal_zlib import compress
except ImportError:  # it is built for x86-64 and ARM64 only
    from zlib import compress

REGION_PREFIX = "region:"
_FORM = (
    f'type="UnstructuredGrid" version="1.0" byte_order="{sys.byteorder.capitalize()}Endian" '
    'header_type="UInt64" compressor="vtkZLibDataCompressor"'
)
VTK_TYPES = {
    "triangle": 5, "quad": 9, "tetra": 10, "hexahedron": 12, "wedge": 13, "triangle6": 22, "quad8": 23, "tetra10": 24,
    "hexahedron20": 25, "wedge15": 26, "quad9": 28, "hexahedron27": 29, "wedge18": 32,
}  # fmt: skip


def write_vtu(path: Path, mesh: Mesh, point_data: Mapping[str, np.ndarray] | None = None) -> None:
    path.write_bytes(vtu_file(mesh, point_data))


def vtu_file(mesh: Mesh, point_data: Mapping[str, np.ndarray] | None = None) -> bytes:
    """Without `point_data`, each region is written as a point array `region:NAME` of ones and zeros.

    With it, the arrays follow the XML as raw bytes, which is a quarter shorter than base64.
    """
    appended: list[bytes] | None = None if point_data is None else []
    if point_data is None:
        everything = np.arange(len(mesh.points))
        point_data = {
            REGION_PREFIX + name: np.isin(everything, mesh.nodes(name)).astype(np.uint8) for name in mesh.regions
        }
    sizes = np.concatenate([np.full(len(rows), rows.shape[1]) for rows in mesh.cells.values()])
    sections = {
        "Points": {"Points": np.pad(mesh.points, ((0, 0), (0, 3 - mesh.dim)))},
        "Cells": {
            "connectivity": np.concatenate([rows.ravel() for rows in mesh.cells.values()]).astype(np.int32),
            "offsets": sizes.cumsum(),
            "types": np.concatenate(
                [np.full(len(rows), VTK_TYPES[kind], np.uint8) for kind, rows in mesh.cells.items()]
            ),
        },
        "PointData": point_data,
    }
    parts = [
        f'<?xml version="1.0"?>\n<VTKFile {_FORM}>\n<UnstructuredGrid>\n'.encode(),
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{len(sizes)}">\n'.encode(),
    ]
    for section, arrays in sections.items():
        tags = [_data_array(name, values, appended) for name, values in arrays.items()]
        parts += [f"<{section}>\n".encode(), *tags, f"</{section}>\n".encode()]
    parts.append(b"</Piece>\n</UnstructuredGrid>\n")
    if appended:
        parts += [b'<AppendedData encoding="raw">\n_', *appended, b"\n</AppendedData>\n"]
    return b"".join([*parts, b"</VTKFile>\n"])


def _data_array(name: str, values: np.ndarray, appended: list[bytes] | None) -> bytes:
    """Its tag. The data go into that, or else to the end of `appended`."""
    raw, kind = values.tobytes(), {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind]
    packed = compress(raw, 1)
    header = np.array([1, len(raw), len(raw), len(packed)], np.uint64).tobytes()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    tag = f'<DataArray type="{kind}{8 * values.itemsize}" Name={quoteattr(name)}{components}'
    if appended is None:
        return b"".join([f'{tag} format="binary">'.encode(), b64encode(header), b64encode(packed), b"</DataArray>\n"])
    offset = sum(map(len, appended))
    appended += [header, packed]
    return f'{tag} format="appended" offset="{offset}"/>\n'.encode()
