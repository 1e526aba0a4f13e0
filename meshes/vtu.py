"""VTK's XML unstructured grids, through meshio."""

from collections.abc import Mapping
from pathlib import Path
from types import ModuleType

import numpy as np

from meshes.mesh import Mesh

_REGION = "region:"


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
