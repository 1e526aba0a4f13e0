"""The report's figures: a study's plots, the discrepancies and the convergence.

The colours are Okabe and Ito's. Line styles and markers repeat them, for print in grey.
"""

import io
import math
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import cycle
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import FuncFormatter, NullFormatter

from fem_check.report import tables
from fem_check.results.records import Check, Curve, Panel, Plot, Quantity, ResultData

_LOOKS = (
    ("#D55E00", "--", "o"),
    ("#0072B2", "-.", "s"),
    ("#009E73", ":", "^"),
    ("#CC79A7", (0, (6, 1)), "D"),
    ("#E69F00", (0, (3, 1, 1, 1, 1, 1)), "v"),
    ("#56B4E9", (0, (2, 3)), "P"),
)
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,  # no axis has its ticks on top, and looking for them is slow
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "text.hinting": "no_hinting",  # as in the SVG and the PDF, and quicker
    "text.parse_math": False,  # users' labels are text
}
MAX_CONVERGENCE_ROWS = 60
_DPI = 140
_drawing = threading.RLock()  # Matplotlib's settings are global


@contextmanager
def styled(text: str = "") -> Iterator[None]:
    """The report's Matplotlib settings, with fonts for every character of `text`, which users may have written."""
    with _drawing, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # no font has it, and the figure shows a box
        families = [*matplotlib.rcParams["font.family"], *fallback_families(text)]
        with matplotlib.rc_context(_STYLE | {"font.family": families}):  # type: ignore[arg-type]
            yield


class _Mark(NamedTuple):
    """One check in the figure of discrepancies, in %.

    A row is a quantity and a group is a model. In a ranking, a row is one check.
    """

    row: str
    group: str
    discrepancy: float
    spread: float
    tolerance: float

    @classmethod
    def of(cls, result: ResultData, check: Check) -> "_Mark":
        fe = result.quantities[check.quantity]
        slope = 1 / check.scale if check.scale else abs(check.reference) / fe.value**2
        row = f"{check.model}: " * bool(check.group) + tables.label(result, check.quantity)
        shares = (check.discrepancy or 0, slope * (fe.uncertainty or 0), check.tolerance)
        return cls(row, check.group or check.model, *(100 * share for share in shares))


def render(result: ResultData) -> list[tuple[str, str, dict[str, bytes]]]:
    """Every figure of a result as files, each with the stem of their names and its caption."""
    with styled(_users_text(result)):
        return [(name, caption, saved(name, figure)) for name, caption, figure in _unstyled(result)]


def drawn(result: ResultData) -> dict[str, Figure]:
    with styled(_users_text(result)):
        return {name: figure for name, _, figure in _unstyled(result)}


def _unstyled(result: ResultData) -> list[tuple[str, str, Figure]]:
    figures = [(plot.id, f"{plot.title}. {plot.note}".strip(), _draw(plot)) for plot in result.plots]
    if marks := [_Mark.of(result, check) for check in result.checks if check.discrepancy is not None]:
        caption = "Discrepancies. A bar spans the FE uncertainty; the grey band is the tolerance."
        figures.insert(min(1, len(result.plots)), ("discrepancy", caption, _discrepancies(marks)))
    refined = [(fe.label or name, fe) for name, fe in result.quantities.items() if len(set(fe.values)) > 1]
    if refined := [row for row in refined if row[1].convergence != "settled"][:MAX_CONVERGENCE_ROWS]:
        caption = (
            "Convergence under refinement. A filled mark lies above the finest value, and an open one below it. "
            "One that is too near for the scale is left out."
        )
        figures.append(("convergence", caption, _convergence(refined)))
    return figures


def _users_text(result: ResultData) -> str:
    """All the names and labels that the figures may show."""
    panels = [panel for plot in result.plots for panel in plot.panels]
    texts = [
        [plot.title for plot in result.plots],
        [(panel.title, panel.x_label, panel.y_label, panel.ticks) for panel in panels],
        [panel.shading.label for panel in panels if panel.shading],
        [curve.label for panel in panels for curve in panel.curves],
        [(check.model, check.group) for check in result.checks],
        [fe.label or name for name, fe in result.quantities.items()],
    ]
    return repr(texts)


def saved(name: str, figure: Figure) -> dict[str, bytes]:
    """The figure as PNG, SVG and PDF, by file name."""
    files = {}
    for suffix in ("png", "svg", "pdf"):
        figure.savefig(buffer := io.BytesIO(), format=suffix, dpi=_DPI)
        figure.set_layout_engine(None)  # all three get the layout of the first
        files[f"{name}.{suffix}"] = buffer.getvalue()
    return files


def _draw(plot: Plot) -> Figure:
    rows = math.ceil(len(plot.panels) / plot.columns)
    height = 1.8 if plot.columns > 2 and not plot.panels[0].drawing else 2.7 if len(plot.panels) > 1 else 3.6
    figure = Figure(figsize=(9, 0.7 + height * rows), layout="constrained")
    figure.suptitle(plot.title)
    legend: dict[str, Any] = {}
    labels = (curve.label for panel in plot.panels for curve in panel.curves if curve.style in ("model", "marks"))
    looks = dict(zip(dict.fromkeys(labels), cycle(_LOOKS)))
    for index, panel in enumerate(plot.panels):
        axes = figure.add_subplot(rows, plot.columns, index + 1)
        _panel(axes, panel, looks)
        handles, names = axes.get_legend_handles_labels()
        legend.update(zip(names, handles, strict=True))
    if legend:
        add_legend(figure, legend)
    return figure


def add_legend(figure: Figure, entries: dict[str, Any], columns: int = 4) -> None:
    place: Any = "outside lower center"  # which matplotlib takes, though its type stubs do not
    figure.legend(entries.values(), entries.keys(), loc=place, ncols=min(len(entries), columns))


def _panel(axes: Axes, panel: Panel, looks: dict[str, Any]) -> None:
    if shade := panel.shading:
        cells = axes.pcolormesh(shade.x, shade.y, shade.values, cmap="cividis", shading="nearest", rasterized=True)
        axes.figure.colorbar(cells, ax=axes, label=shade.label)
    for curve in panel.curves:
        x, y, few = np.array(curve.x), np.array(curve.y), len(curve.x) <= 12
        if curve.band:
            axes.fill_between(x, y - curve.band, y + curve.band, color="0.87", linewidth=0)
        if curve.style == "region":
            axes.fill(x, y, label=curve.label, facecolor="0.8", edgecolor="0.5", linewidth=0.6)
            continue
        if curve.style in ("model", "marks"):
            colour, line, marker = looks[curve.label]
            line = line if curve.style == "model" else ""
            look = {"color": colour, "linestyle": line, "marker": marker if few else "", "fillstyle": "none"}
        else:
            marker = "o" if few or curve.style == "fe-points" else ""
            look = {"color": "black", "linestyle": "-" if curve.style == "fe" else "", "marker": marker}
        axes.plot(x, y, label=curve.label, linewidth=1.2, markersize=4 if few else 2.5, **look)
        if any(curve.errors):
            axes.errorbar(x, y, [error or np.nan for error in curve.errors], fmt="none", ecolor="black", capsize=3)
        if curve.style == "bars":
            axes.bar(x, y, 0.6, color="#56B4E9")
        if curve.style == "steps":
            _steps(axes, curve)
    axes.set(xlabel=panel.x_label, ylabel=panel.y_label, title=panel.title)
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    if panel.drawing:
        axes.set_aspect("equal")
        axes.set_axis_off()
    if panel.ticks:
        axes.set_xticks(
            range(len(panel.ticks)), [tick.replace(" ", "\n") if len(tick) > 8 else tick for tick in panel.ticks]
        )
    if panel.logarithmic:
        axes.set(xscale="log", yscale="log")
        axes.set_xticks(sorted({x for curve in panel.curves for x in curve.x}))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
            axis.set_minor_formatter(NullFormatter())


def _steps(axes: Axes, curve: Curve) -> None:
    places, starts, rises = np.array(curve.x[1:]), np.array(curve.y[:-1]), np.diff(curve.y)
    axes.bar(places, rises, 0.5, starts, color=["#56B4E9" if rise > 0 else "#E69F00" for rise in rises])
    axes.hlines(starts, places - 1, places, color="0.5", linewidth=0.6)
    for x, y in zip(curve.x, curve.y, strict=True):
        axes.annotate(f"{y:.4g}", (x, y), (4, 4), textcoords="offset points", fontsize=8)
    axes.use_sticky_edges = False
    axes.margins(0.1, 0.15)


def _convergence(rows: Sequence[tuple[str, Quantity]]) -> Figure:
    """The figure of convergence: for each quantity, its error bar and how far each coarser mesh is from the finest."""
    figure = Figure(figsize=(9, 1.3 + 0.26 * len(rows)), layout="constrained")
    axes, coarser = figure.add_subplot(), max(len(fe.values) for _, fe in rows) - 1
    scales = np.array([max(map(abs, fe.values)) for _, fe in rows]) / 100
    bars = [fe.uncertainty or 0 for _, fe in rows] / scales
    legend: dict[str, Any] = {"error bar": axes.barh(range(len(rows)), bars, 0.7, color="0.8")}
    sizes = [*bars]
    for back, (colour, _, marker) in zip(range(1, coarser + 1), cycle(_LOOKS)):
        gaps = [fe.values[-1 - back] - fe.value if back < len(fe.values) else np.nan for _, fe in rows] / scales
        for above, face in ((False, "white"), (True, colour)):
            at = np.flatnonzero((gaps > 0) == above)
            (marks,) = axes.plot(np.abs(gaps[at]), at, marker, color=colour, markerfacecolor=face, markersize=5)
        legend[f"{back} coarser"], sizes = marks, [*sizes, *np.abs(gaps)]
    top = math.ceil(math.log10(1.2 * np.nanmax(sizes)))
    decades = 10.0 ** np.arange(top - 5, top + 1)
    axes.set(xscale="log", xlim=decades[[0, -1]], ylim=(len(rows) - 0.5, -0.5), xlabel="Difference from the finest, %")
    axes.set_xticks(decades, [f"{decade:g}" for decade in decades])
    axes.set_yticks(range(len(rows)), [f"{label} ({fe.convergence})" for label, fe in rows])
    axes.minorticks_off()
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    add_legend(figure, legend, columns=6)
    return figure


def _discrepancies(marks: Sequence[_Mark]) -> Figure:
    names, groups = list(dict.fromkeys(m.row for m in marks)), list(dict.fromkeys(m.group for m in marks))
    figure = Figure(figsize=(9, 1.4 + 0.32 * min(len(names), 100)), layout="constrained")
    axes, legend = figure.add_subplot(), {}
    tolerances = np.zeros(len(names))  # the widest of each row
    for index, (group, (colour, _, marker)) in enumerate(zip(groups, cycle(_LOOKS))):
        points = []
        for mark in (mark for mark in marks if mark.group == group):
            row, step = names.index(mark.row), 0.6 / len(groups)
            tolerances[row] = max(tolerances[row], mark.tolerance)
            points.append((mark.discrepancy, row + (index - (len(groups) - 1) / 2) * step, mark.spread))
        x, y, spread = zip(*points, strict=True)
        legend[group] = axes.errorbar(x, y, xerr=spread, fmt=marker, color=colour, markersize=4)
    edges = np.arange(len(names) + 1) - 0.5
    axes.stairs(tolerances, edges, baseline=-tolerances, orientation="horizontal", fill=True, color="0.87")
    axes.axvline(0, color="black", linewidth=0.6)
    every = math.ceil(len(names) / 100)
    axes.set_yticks(range(0, len(names), every), names[::every])
    axes.use_sticky_edges = False
    axes.set(xlabel="(reference − FE) / FE, %", ylim=(len(names) - 0.5, -0.5))
    add_legend(figure, legend)
    return figure


def fallback_families(text: str) -> list[str]:
    """A short list of font families that together draw the characters of `text` which the default font cannot."""
    default = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    wanted = {ord(character) for character in set(text) if character.isprintable()}
    missing = frozenset(wanted - default.get_charmap().keys())
    return list(_covering(missing)) if missing else []


@lru_cache(16)
def _covering(missing: frozenset[int]) -> tuple[str, ...]:
    # The system is searched afresh, since Matplotlib's list is as old as its first run.
    drawn = {path: _drawn_by(path, missing) for path in sorted(font_manager.findSystemFonts())}
    families, uncovered = [], set(missing)
    while useful := {path: len(codes & uncovered) for path, codes in drawn.items() if codes & uncovered}:
        best = max(useful, key=useful.__getitem__)
        codes = drawn.pop(best)
        try:
            font_manager.fontManager.addfont(best)
        except (OSError, RuntimeError, ValueError):
            continue
        families.append(FT2Font(best).family_name)
        uncovered -= codes
    return tuple(families)


def _drawn_by(path: str, codes: frozenset[int]) -> set[int]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    is_placeholder = "lastresort" in font.family_name.lower().replace(" ", "")  # has a box for every character
    return {code for code in codes if font.get_char_index(code)} if font.scalable and not is_placeholder else set()
