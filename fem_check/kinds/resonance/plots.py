"""The plot of the kind `resonance`."""

from collections.abc import Mapping, Sequence

import numpy as np

from fem_check.kinds.resonance.bands import Unstable
from fem_check.kinds.resonance.ring import ZONES, Vibration
from fem_check.results.records import Panel, Plot, Style, curve


def resonance_plot(models: Mapping[str, Vibration], bands: Sequence[Unstable], damping: float) -> Plot:
    panels = [_stiffness(models), _chart(models, damping), _zones(models)]
    if bands:
        panels.append(_growth(models["FE"], bands))
    return Plot("resonance", "Parametric resonance of the ring", tuple(panels), columns=2)


def _style(name: str) -> Style:
    return "fe" if name == "FE" else "model"


def _stiffness(models: Mapping[str, Vibration]) -> Panel:
    curves = []
    for name, model in models.items():
        times = np.repeat(np.append(0, np.cumsum(model.mesh.shares)), 2)[1:-1]
        shown = np.linspace(0, len(times) - 1, max(len(times), 16))
        across, up = (np.interp(shown, range(len(times)), v) for v in (times, np.repeat(model.mesh.values, 2) / 1e3))
        curves.append(curve(name, across, up, _style(name)))
    return Panel("Share of the mesh cycle", "Teeth and rim in series, N/µm", tuple(curves), "Stiffness of one mesh")


def _chart(models: Mapping[str, Vibration], damping: float) -> Panel:
    depths = np.linspace(0, min(1, max(0.3, 1.5 * max(model.squares.depth for model in models.values()))), 25)
    edges = np.array([models["FE"].squares.deepened(depth).zones(ZONES, damping) for depth in depths])
    a, outline = np.concatenate([edges[..., 0], edges[::-1, :, 1]]), np.append(depths, depths[::-1])
    regions = [curve("unstable", zone, outline * zone / 2, "region") for zone in a.T]
    across = np.linspace(0, a.max(), 20)
    lines = [curve(name, across, model.squares.depth * across / 2, _style(name)) for name, model in models.items()]
    return Panel("a = 4 k₀² / ω²", "b = μ a / 2", (*regions, *lines), "Ince–Strutt chart for FE's torsional mode")


def _zones(models: Mapping[str, Vibration]) -> Panel:
    blocks = tuple(
        curve("unstable", place + 0.35 * np.array([-1, 1, 1, -1]), np.repeat(band, 2), "region")
        for place, model in enumerate(models.values())
        for band in model.zones()
    )
    return Panel("", "Speed of the sun, rpm", blocks, "Bands of the torsional mode", tuple(models))


def _growth(fe: Vibration, bands: Sequence[Unstable]) -> Panel:
    curves = []
    for label, combination in (("one mode", False), ("combination", True)):
        if matching := [band for band in bands if band.combination == combination]:
            speeds = fe.speed(np.array([(band.low + band.high) / 2 for band in matching]))
            curves.append(curve(label, speeds, [100 * np.expm1(band.growth) for band in matching], "marks"))
    return Panel("Speed of the sun, rpm", "Growth in a mesh cycle, %", tuple(curves), "All FE modes, teeth in contact")
