"""Solved fields as .vtu files and as PyVista meshes."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.fe.field import Solved
from fem_check.fe.stress import turn_stress, von_mises
from meshes.files.vtu_writer import vtu_file


class Fields(Mapping[str, Any]):
    """By name, each a `pyvista.UnstructuredGrid` with the point arrays of the .vtu files. It is made on request."""

    def __init__(self, sources: Mapping[str, Solved | Path] | None = None) -> None:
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


def field_file(solved: Solved) -> bytes:
    field = solved.whole()
    stresses = {
        "stress": field.stress,
        "stress_cylindrical": turn_stress(field.stress, -np.arctan2(field.mesh.points[:, 1], field.mesh.points[:, 0])),
        "von_mises": von_mises(field.stress),
    }
    displacement = np.pad(field.displacement.astype(np.float32), ((0, 0), (0, 3 - field.mesh.dim)))
    return vtu_file(
        field.mesh, {"displacement": displacement} | {name: _rounded(own) for name, own in stresses.items()}
    )


def _rounded(values: np.ndarray) -> np.ndarray:
    """In single precision with the last byte cleared, which keeps 16 bits of each value, and packs far better."""
    bits = values.astype(np.float32).view(np.uint32)
    bits += 0x80
    bits &= 0xFFFFFF00
    return bits.view(np.float32)
