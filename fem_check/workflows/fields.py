"""Solved fields as .vtu files and as PyVista meshes."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.fe.core.field import SolvedField
from fem_check.fe.core.stress import turn_stress, von_mises
from meshes.files.vtu_writer import vtu_file

_NODES_AT_ONCE = 8192
"""So that the steps between stay in the cache."""


class Fields(Mapping[str, Any]):
    """By name, each a `pyvista.UnstructuredGrid` with the point arrays of the .vtu files. It is made on request."""

    def __init__(self, sources: Mapping[str, SolvedField | Path] | None = None) -> None:
        self._sources = dict(sources or {})

    def __getitem__(self, name: str) -> Any:
        import pyvista

        if name not in self._sources:
            raise KeyError(f"no field {name!r}; this result has: {', '.join(self._sources) or 'none'}")
        source = self._sources[name]
        if isinstance(source, Path):
            return pyvista.read(source)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "field.vtu")).write_bytes(field_file(source))
            return pyvista.read(path)

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)

    def __contains__(self, name: object) -> bool:
        return name in self._sources


def field_file(solved: SolvedField) -> bytes:
    field = solved.whole()
    stress, angles = field.stress, np.arctan2(field.mesh.points[:, 1], field.mesh.points[:, 0])
    cylindrical, equivalent = np.empty(stress.shape, np.float32), np.empty(len(stress), np.float32)
    for first in range(0, len(stress), _NODES_AT_ONCE):
        rows = slice(first, first + _NODES_AT_ONCE)
        cylindrical[rows], equivalent[rows] = turn_stress(stress[rows], -angles[rows]), von_mises(stress[rows])
    stresses = {"stress": stress.astype(np.float32), "stress_cylindrical": cylindrical, "von_mises": equivalent}
    displacement = np.pad(field.displacement.astype(np.float32), ((0, 0), (0, 3 - field.mesh.dim)))
    return vtu_file(
        field.mesh, {"displacement": displacement} | {name: _rounded(own) for name, own in stresses.items()}
    )


def _rounded(values: np.ndarray) -> np.ndarray:
    """Clear the last byte of single precision, in place. That keeps 16 bits of each value, and packs far better."""
    bits = values.view(np.uint32)
    bits += 0x80
    bits &= 0xFFFFFF00
    return bits.view(np.float32)
