"""A result as Python sees it: the stored figures, with their curves, plots and fields."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fem_check.fe.core.field import SolvedField
from fem_check.fe.core.stress import turn_stress, von_mises
from fem_check.results.records import ResultData
from meshes.files.vtu_writer import to_grid, vtu_bytes
from meshes.mesh import in_3d

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
        "displacement": in_3d(field.displacement).astype(np.float32),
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


@dataclass(frozen=True)
class Result(ResultData):
    """The outcome of one case. `fields` gives its FE fields by name, as PyVista meshes."""

    fields: Fields = field(default_factory=Fields, repr=False, compare=False)

    def curves(self) -> dict[str, dict[str, dict[str, np.ndarray]]]:
        """The lines of the plots, by plot, panel and label; each is an array (x and y, point).

        A panel is known by its title, or else by the label of its y axis. A name that comes twice gets a number.
        """
        plots: dict[str, dict[str, dict[str, np.ndarray]]] = {}
        for plot in self.plots:
            panels = plots[plot.id] = {}
            for panel in plot.panels:
                lines = panels[_unused(panel.title or panel.y_label, panels)] = {}
                for line in panel.curves:
                    lines[_unused(line.label or "FE", lines)] = np.array([line.x, line.y], float)
        return plots

    def figures(self) -> dict[str, "Figure"]:
        """The figures of the report as new Matplotlib figures, by the names of their files."""
        from fem_check.report import figures

        return figures.drawn(self)

    def _repr_html_(self) -> str:
        from fem_check.report.html import fragment

        return fragment(self)


def _unused(name: str, taken: Mapping[str, object]) -> str:
    numbered = (f"{name} ({number})" for number in itertools.count(2))
    return next(one for one in itertools.chain([name], numbered) if one not in taken)
