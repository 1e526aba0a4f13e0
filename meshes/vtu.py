"""VTK's XML unstructured grids, through meshio."""

from collections.abc import Mapping
from pathlib import Path
from types import ModuleType

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, Mesh, merge
from meshes.mesh_file import FormatError, MeshFile, assemble

_REGION = "region:"
_MAX_GROUPS = 100


def _meshio() -> ModuleType:
    import meshio
    from meshio import _mesh

    _mesh.topological_dimension.setdefault("wedge15", 3)  # meshio 5.3 converts this type but omits it here
    return meshio


def write_vtu(path: Path, mesh: Mesh, point_data: Mapping[str, np.ndarray] | None = None) -> None:
    """Without `point_data`, each region is written as a point array `region:NAME` of ones and zeros."""
    if point_data is None:
        everything = np.arange(len(mesh.points))
        point_data = {_REGION + name: np.isin(everything, mesh.nodes(name)).astype(np.uint8) for name in mesh.regions}
    meshio = _meshio()
    points = np.pad(mesh.points, ((0, 0), (0, 3 - mesh.dim)))
    cells = [(kind, rows.astype(np.int32)) for kind, rows in mesh.cells.items()]
    meshio.vtu.write(path, meshio.Mesh(points, cells, point_data=dict(point_data)))


def read_vtu(path: Path) -> MeshFile:
    """Point arrays `region:NAME` become the region NAME, and an integer cell array A the regions A=1, A=2, ..."""
    try:
        grid = _meshio().vtu.read(path)
    except Exception as error:  # meshio lets through whatever its XML, base64 and zlib readers raise
        raise FormatError(f"it is not a whole VTU file ({str(error) or type(error).__name__})") from None
    if unknown := [block.type for block in grid.cells if block.type not in CELL_TYPES]:
        raise FormatError(f"cells of type {unknown[0]} are not supported")
    blocks = [{block.type: block.data.astype(int)} for block in grid.cells]
    if any(rows.min() < 0 or rows.max() >= len(grid.points) for block in blocks for rows in block.values()):
        raise FormatError("a cell uses a point that is not defined")
    regions: dict[str, Cells] = {
        name.removeprefix(_REGION): {"vertex": np.flatnonzero(values)[:, None]}
        for name, values in grid.point_data.items()
        if name.startswith(_REGION)
    }
    for name, arrays in grid.cell_data.items():
        values = np.unique(np.concatenate([array.ravel() for array in arrays]))
        if values.dtype.kind in "iu" and len(values) <= _MAX_GROUPS and arrays[0].size == len(arrays[0]):
            for value in values:
                pairs = zip(blocks, arrays, strict=True)
                regions[f"{name}={value}"] = merge({k: r[a.ravel() == value] for k, r in b.items()} for b, a in pairs)
    return assemble(grid.points.astype(float), blocks, regions, grid.point_data)
