"""Solved fields as .vtu files and as PyVista meshes."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.fe.core.field import SolvedField
from fem_check.fe.core.stress import turn_stress, von_mises
from meshes.files.vtu_writer import to_grid, vtu_bytes


class Fields(Mapping[str, Any]):
    """A result's fields by name. A look-up makes a `pyvista.UnstructuredGrid` with the arrays of the .vtu file."""

    def __init__(self, sources: Mapping[str, SolvedField | Path] | None = None) -> None:
        self._sources = dict(sources or {})

    def __getitem__(self, name: str) -> Any:
        import pyvista

        if name not in self._sources:
            raise KeyError(f"no field {name!r}; this result has: {', '.join(self._sources) or 'none'}")
        source = self._sources[name]
        return pyvista.read(source) if isinstance(source, Path) else _grid(source)

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)

    def __contains__(self, name: object) -> bool:
        return name in self._sources


def field_file(solved: SolvedField) -> bytes:
    """The contents of a field's .vtu file."""
    return vtu_bytes(_grid(solved), raw=True)


def _grid(solved: SolvedField) -> Any:
    field = solved.whole()
    stress, angles = field.stress, np.arctan2(field.mesh.points[:, 1], field.mesh.points[:, 0])
    arrays = {
        "displacement": np.pad(field.displacement.astype(np.float32), ((0, 0), (0, 3 - field.mesh.dim))),
        "stress": _rounded(stress),
        "stress_cylindrical": _rounded(turn_stress(stress, -angles)),
        "von_mises": _rounded(von_mises(stress)),
    }
    return to_grid(field.mesh, arrays)


def _rounded(values: np.ndarray) -> np.ndarray:
    """The values in single precision, rounded to 16 significant bits, which compresses far better."""
    bits = values.astype(np.float32).view(np.uint32)
    bits += 0x80
    bits &= 0xFFFFFF00
    return bits.view(np.float32)
