"""What a run finds. These classes are the layout of results.json; reports read nothing else."""

import copy
import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fem_check.case.schema import SCHEMA, Verdict

Convergence = Literal["single-mesh", "settled", "monotone", "irregular", "diverging"]
Style = Literal["fe", "fe-points", "model", "marks", "steps", "bars", "region"]
Cell = str | float | None


@dataclass(frozen=True)
class Quantity:
    """An FE figure: `value` on the finest mesh, and `values` on the meshes of relative `sizes`."""

    value: float
    uncertainty: float | None
    unit: str
    label: str = ""
    convergence: Convergence = "single-mesh"
    order: float | None = None
    sizes: tuple[float, ...] = ()
    values: tuple[float, ...] = ()

    def text(self) -> str:
        """The value with its error bar, without the unit."""
        if self.uncertainty is None:
            return self.like(self.value) + (" (diverges)" if self.convergence == "diverging" else "")
        step = 10.0 ** -max(self._decimals(), 0)
        return f"{self.like(self.value)} ± {self.like(math.ceil(self.uncertainty / step) * step)}"

    def like(self, value: float) -> str:
        """Any number as text, with the digits that this quantity's uncertainty supports."""
        decimals = self._decimals()
        return f"{value:.{max(decimals, 0)}f}" if decimals <= 9 else f"{value:.3g}"

    def _decimals(self) -> int:
        """The decimals for two digits of a small uncertainty or one of a large one, and at most six of the value."""
        size = math.floor(math.log10(abs(self.value))) if self.value else 0
        if not self.uncertainty:
            return 3 - size
        return min(5 - size, -math.floor(math.log10(self.uncertainty / 3)))


@dataclass(frozen=True)
class Check:
    """One formula against FE. `discrepancy` is (reference - FE) / FE, or over `scale` where there is one."""

    id: str
    quantity: str
    model: str
    source: str
    reference: float
    discrepancy: float | None
    tolerance: float
    verdict: Verdict
    expected: Verdict
    note: str = ""
    scale: float | None = None
    group: str = ""
    """Checks of one group share a table, which ranks their models; the others have a table for each model."""
    expected_range: tuple[float, float] | None = None
    """The least and the largest discrepancy that its declared miss allows."""

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected


@dataclass(frozen=True)
class Table:
    """A table of a report. `formats` holds each column's format specification for numbers."""

    id: str
    title: str
    columns: tuple[str, ...]
    formats: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""


@dataclass(frozen=True)
class Curve:
    """One line of a plot. `band` is the half-width of a shaded band, `errors` that of each point's error bar."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: Style = "model"
    band: float | None = None
    errors: tuple[float, ...] = ()


def curve(label: str, x: ArrayLike, y: ArrayLike, style: Style = "model", errors: Iterable[float | None] = ()) -> Curve:
    """A `Curve` from arrays, rounded to the six digits that a plot can show."""
    xs, ys = (tuple(float(f"{value:.6g}") for value in np.ravel(values)) for values in (x, y))
    return Curve(label, xs, ys, style, errors=tuple(error or 0.0 for error in errors))


@dataclass(frozen=True)
class Shading:
    """A function of two variables, as colour: `values` are (y, x)."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    values: tuple[tuple[float, ...], ...]


def shading(label: str, x: ArrayLike, y: ArrayLike, values: np.ndarray) -> Shading:
    axes = curve("", x, y)
    return Shading(label, axes.x, axes.y, tuple(tuple(float(f"{value:.4g}") for value in row) for row in values))


@dataclass(frozen=True)
class Panel:
    """One pair of axes. `ticks`, if given, name the positions x = 0, 1, ..."""

    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    title: str = ""
    ticks: tuple[str, ...] = ()
    logarithmic: bool = False
    shading: Shading | None = None
    drawing: bool = False
    """It shows a shape: to scale, and without axes."""


@dataclass(frozen=True)
class Plot:
    id: str
    title: str
    panels: tuple[Panel, ...]
    columns: int = 1
    note: str = ""


@dataclass(frozen=True)
class ResultData:
    """The outcome of one case, as it is stored."""

    case: dict[str, Any]
    provenance: dict[str, Any]
    quantities: dict[str, Quantity]
    checks: tuple[Check, ...]
    tables: tuple[Table, ...] = field(default=(), repr=False)
    plots: tuple[Plot, ...] = field(default=(), repr=False)
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = ()
    headline: tuple[str, ...] = field(default=(), repr=False)
    """The lines that a report opens with: the main figures, and how far the assumptions move them."""

    @property
    def name(self) -> str:
        return self.case["name"]

    @property
    def as_expected(self) -> bool:
        """Whether every check has the verdict that the case expects."""
        return all(check.as_expected for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        stored = {part.name: _plain(getattr(self, part.name)) for part in dataclasses.fields(ResultData)}
        return {"schema": SCHEMA, **stored}


def _plain(value: Any) -> Any:
    """The value as plain containers. `dataclasses.asdict` is slow, since it deep-copies each number of a curve."""
    if value is None or isinstance(value, float | int | str):
        return value
    if dataclasses.is_dataclass(value):
        return {part.name: _plain(getattr(value, part.name)) for part in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return type(value)(map(_plain, value)) if type(value) in (tuple, list) else copy.deepcopy(value)
