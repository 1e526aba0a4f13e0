"""A sweep's discrepancies: a validity map over two inputs, or one panel for each input."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.tri import Triangulation

from fem_check.report.figures import add_legend, saved, styled

Row = Mapping[str, Any]
_MARKS: dict[str, dict[str, Any]] = {
    "within": {"marker": ".", "color": "black"},
    "outside": {"marker": "+", "color": "black"},
    "inconclusive": {"marker": "o", "color": "black", "markerfacecolor": "white"},
    "not solved": {"marker": "x", "color": "0.5"},
}
_COLOURS = ("#2166AC", "#4393C3", "#92C5DE", "#D1E5F0", "white", "white", "#FDDBC7", "#F4A582", "#D6604D", "#B2182B")
_CASE_MARK: dict[str, Any] = {
    "marker": "*",
    "markersize": 14,
    "color": "black",
    "markerfacecolor": "#F0E442",
    "linestyle": "",
}


def render(
    check: str, keys: Sequence[str], units: Mapping[str, str], rows: Sequence[Row], case_values: Sequence[Any]
) -> dict[str, bytes]:
    """The files of a check's map, by name.

    `rows` has a row of the sweep's table for each point. `case_values` are the values of `keys` in the case itself.
    """
    varying = [key for key in keys if len({str(row[key]) for row in rows}) > 1] or list(keys[:1])
    labels = {key: ", ".join(filter(None, (key, units.get(key)))) for key in keys}
    design = dict(zip(keys, case_values, strict=True))
    with styled(repr([check, labels, {str(row[key]) for row in rows for key in keys}])):
        figure = Figure(figsize=(6.5, 5), layout="constrained")
        figure.suptitle(check)
        placed = [row for row in rows if all(_is_number(row[key]) for key in varying)]
        if len(varying) == 2 and _spans_a_plane(placed, varying):
            legend = _map(figure, varying, labels, placed, design)
        else:
            legend = {}
            for index, key in enumerate(varying):
                axes = figure.add_subplot(math.ceil(len(varying) / 2), min(len(varying), 2), index + 1)
                legend |= _section(axes, key, labels[key], rows, design[key])
        add_legend(figure, legend, columns=6)
        return saved(f"map-{re.sub(r'[^A-Za-z0-9_-]+', '-', check)[:100]}", figure)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _spans_a_plane(rows: Sequence[Row], keys: Sequence[str]) -> bool:
    points = np.array([[row[key] for key in keys] for row in rows], float).reshape(-1, 2)
    return len(points) > 2 and np.linalg.matrix_rank(points - points[0]) == 2


def _marks(axes: Axes, rows: Sequence[Row], x: Sequence[Any], y: Sequence[Any]) -> dict[str, Any]:
    legend = {}
    for name, look in _MARKS.items():
        chosen = [index for index, row in enumerate(rows) if (row["verdict"] or "not solved") == name]
        if chosen:
            places = [x[index] for index in chosen], [y[index] for index in chosen]
            legend[name] = axes.plot(*places, linestyle="", markersize=5, clip_on=False, **look)[0]
    return legend


def _map(
    figure: Figure, keys: Sequence[str], labels: Mapping[str, str], rows: Sequence[Row], design: Row
) -> dict[str, Any]:
    axes = figure.add_subplot()
    x, y = (np.array([row[key] for row in rows], float) for key in keys)
    values = np.array([np.nan if row["discrepancy"] is None else 100 * row["discrepancy"] for row in rows])
    limit, legend = 100 * next((row["tolerance"] for row in rows if row["tolerance"]), 0.1), {}
    triangles = Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles
    if (whole := ~np.isnan(values[triangles]).any(axis=1)).any():  # nothing is drawn toward an unsolved point
        mesh, levels = Triangulation(x, y, triangles[whole]), limit * np.array([-8, -4, -2, -1, 0, 1, 2, 4, 8])
        filled = axes.tricontourf(mesh, np.nan_to_num(values), levels, colors=_COLOURS, extend="both")
        figure.colorbar(filled, label="(reference − FE) / FE, %")
        for level in levels[(np.nanmin(values) < levels) & (levels < np.nanmax(values)) & (levels != 0)]:
            width = 1.8 if abs(level) == limit else 0.4
            lines = axes.tricontour(mesh, np.nan_to_num(values), [level], colors="black", linewidths=width)
            axes.clabel(lines, fmt="%+g%%", fontsize=8)
        legend[f"±{limit:g}%"] = Line2D([], [], color="black", linewidth=1.8)
    legend |= _marks(axes, rows, x.tolist(), y.tolist())
    if all(_is_number(design[key]) for key in keys):
        legend["the case"] = axes.plot(*([design[key]] for key in keys), clip_on=False, zorder=5, **_CASE_MARK)[0]
    axes.use_sticky_edges = False
    axes.set(xlabel=labels[keys[0]], ylabel=labels[keys[1]], facecolor="0.9")
    for axis, places in ((axes.xaxis, np.unique(x)), (axes.yaxis, np.unique(y))):
        if len(places) < 10 and (places % 1 == 0).all():
            axis.set_ticks(places)
    return legend


def _section(axes: Axes, key: str, label: str, rows: Sequence[Row], case_value: object) -> dict[str, Any]:
    rows = [row for row in rows if row["discrepancy"] is not None]
    numeric = all(_is_number(row[key]) for row in rows)
    x = [row[key] if numeric else str(row[key]) for row in rows]
    limit = 100 * (rows[0]["tolerance"] if rows else 0.1)
    legend: dict[str, Any] = {f"±{limit:g}%": axes.axhspan(-limit, limit, color="0.87")}
    legend |= _marks(axes, rows, x, [100 * row["discrepancy"] for row in rows])
    if numeric and isinstance(case_value, int | float):
        legend["the case"] = axes.axvline(case_value, color="#D55E00", linestyle="--")
    axes.set(xlabel=label, ylabel="(reference − FE) / FE, %")
    return legend
