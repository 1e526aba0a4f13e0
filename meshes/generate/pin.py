"""Sections for a planet pin: half of the pin's own, and a quarter of the plate round its bore.

The load acts along y. Elements are finest where it is applied, within `wrap` radians of that axis.
"""

import math

import numpy as np

from analytic.parts.carriers.pin import Pin
from meshes.generate.outline import Curve, mesh_outline, polar
from meshes.mesh import Mesh

_ORIGIN = (0, 0)
_TOP = math.pi / 2


def _size(radius: float, wrap: float, largest: float, density: float) -> str:
    distance = f"Sqrt(x * x + (Abs(y) - {radius:.9f})^2)"
    return f"Min({largest:.9f}, {0.22 * radius * wrap:.9f} + 0.4 * {distance}) / {density:.9f}"


def largest_pin_cell(pin: Pin) -> float:
    outer, inner = pin.outer_diameter / 2, pin.inner_diameter / 2
    return min(0.4 * outer, 1.5 * (outer - inner), inner or math.inf)


def pin_section(pin: Pin, wrap: float, density: float) -> Mesh:
    """The half x >= 0, with the loaded arcs `crown` (y > 0) and `heel`."""
    outer, inner = pin.outer_diameter / 2, pin.inner_diameter / 2
    stops = [-_TOP, wrap - _TOP, 0, _TOP - wrap, _TOP]
    names = ("heel", "side", "side", "crown")
    outline = [Curve(name, polar(outer, stops[i : i + 2]), _ORIGIN) for i, name in enumerate(names)]
    outline.append(Curve("plane", polar([outer, inner], _TOP)))
    outline += [Curve("bore", polar(inner, ends), _ORIGIN) for ends in ([_TOP, 0], [0, -_TOP])]
    outline.append(Curve("plane", polar([inner, outer], -_TOP)))
    return mesh_outline(outline, _size(outer, wrap, largest_pin_cell(pin), density))


def bore_section(radius: float, wrap: float, density: float) -> Mesh:
    """The quarter x, y >= 0 of a plate 50 times as large as its hole, with the loaded arc `crown`."""
    far = 50 * radius
    outline = [
        Curve("level", polar(np.array([radius, far]), 0)),
        Curve("far", polar(far, [0, _TOP]), _ORIGIN),
        Curve("plane", polar([far, radius], _TOP)),
        Curve("crown", polar(radius, [_TOP, _TOP - wrap]), _ORIGIN),
        Curve("side", polar(radius, [_TOP - wrap, 0]), _ORIGIN),
    ]
    return mesh_outline(outline, _size(radius, wrap, far, density))
