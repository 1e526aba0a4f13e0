"""A drawing as SVG. It needs no plotting library, so that `fem-check check` is quick."""

import cmath
import re
import textwrap
from collections.abc import Iterator
from html import escape

import numpy as np

from fem_check.results.drawing import Dimension, Drawing, Mark, Role, Shape, View

MARK = "Drawn by fem-check"
_STYLE = """
text{font:13px system-ui,'DejaVu Sans',sans-serif;fill:#1a1a1a}
path{fill:none;stroke:#333;stroke-width:.9;stroke-linejoin:round}
.part{fill:#cfdbe8;fill-rule:evenodd}.mate{fill:#eee;fill-rule:evenodd;stroke:#777}
.hidden{stroke:#777;stroke-dasharray:7 3;stroke-width:.7}.thin{stroke:#aaa;stroke-width:.5}
.dimension{stroke:#444;fill:#444;stroke-width:.7}.title{font-weight:600}.middle{text-anchor:middle}
.load{stroke:#c43c00;fill:#c43c00;stroke-width:1.8}.arc{fill:none}.support{stroke:#0060a0;fill:#7dbbe6}
.read-out{stroke:#007a5a;fill:#007a5a;stroke-width:1.2}
.tag{font-size:11px;font-weight:700;fill:#fff;text-anchor:middle}
"""
_COLOURS: dict[Role, str] = {"load": "#c43c00", "support": "#0060a0", "read-out": "#007a5a"}
# All lengths are in pixels, and a point of the page is x + iy with y downward.
_WIDTHS, _HEIGHT = (340, 240), 280
"""The most that the shapes of the first view and of the second take."""
_LANE, _CHARACTER, _LINE, _ARROW, _TAG, _MARGIN, _LEAST_WIDTH = 19, 6.9, 19, 30, 8, 12, 860
_CLEAR = 24


def document(drawing: Drawing) -> str:
    tags = _tags(drawing)
    widths = _WIDTHS if len(drawing.views) > 1 else [sum(_WIDTHS)]
    sheets = [_Sheet(view, width, tags) for view, width in zip(drawing.views, widths, strict=True)]
    above, below = max(-sheet.low.imag for sheet in sheets), max(sheet.high.imag for sheet in sheets)
    taken = sum((sheet.high - sheet.low).real + _MARGIN for sheet in sheets) + _MARGIN
    width = max(taken, _LEAST_WIDTH)
    spare, middle = (width - taken) / (len(sheets) + 1), _MARGIN + _LINE + above
    parts, left = [], _MARGIN + spare
    for sheet in sheets:
        centre = left - sheet.low.real
        parts.append(_text(complex(centre, _MARGIN + 8), sheet.view.title, "title middle"))
        parts.append(f'<g transform="translate({centre:.0f} {middle:.0f})">{"".join(sheet.elements)}</g>')
        left = centre + sheet.high.real + _MARGIN + spare
    legend, height = _legend(drawing, tags, width, middle + below + _LINE)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}">\n<desc>{MARK}</desc><style>{_STYLE}</style>'
        '<rect width="100%" height="100%" fill="#fff"/>\n' + "\n".join([*parts, *legend]) + "\n</svg>\n"
    )


def _tags(drawing: Drawing) -> dict[tuple[Role, str], int]:
    """The number of each mark in the legend: loads first, then supports, then read-out points."""
    marks = [mark for role in _COLOURS for view in drawing.views for mark in view.marks if mark.role == role]
    return {entry: number for number, entry in enumerate(dict.fromkeys((m.role, m.text) for m in marks if m.places), 1)}


def _legend(drawing: Drawing, tags: dict[tuple[Role, str], int], width: float, top: float) -> tuple[list[str], float]:
    """The legend in two columns with the notes under them, and the height of the page."""
    elements, ends, half = [], [top, top], (width - _MARGIN) / 2
    for (role, text), number in tags.items():
        column = int(number > (len(tags) + 1) // 2)
        left = _MARGIN + column * half
        elements.append(_tag(complex(left + _TAG, ends[column] - 4), role, number))
        for line in textwrap.wrap(f"{role.capitalize()}: {text}", int((half - 30) / _CHARACTER)):
            elements.append(_text(complex(left + 22, ends[column]), line))
            ends[column] += _LINE - 3
        ends[column] += 3
    bottom = max(ends)
    for line in textwrap.wrap(
        "; ".join([*drawing.notes, "all in N, mm and degrees" if drawing.notes else "All in N, mm and degrees"]),
        int((width - 2 * _MARGIN) / _CHARACTER),
    ):
        elements.append(_text(complex(_MARGIN, bottom), line.replace("\xa0", " ")))
        bottom += _LINE - 3
    return elements, bottom - 4


class _Sheet:
    """One view, centred on the origin. `low` and `high` are the corners of all that it holds."""

    def __init__(self, view: View, width: float, tags: dict[tuple[Role, str], int]) -> None:
        points = np.concatenate([outline for shape in view.shapes for outline in shape.outlines])
        low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        size = high - low
        self.view, self._centre = view, (low + high) / 2
        self._scale = 1 / max(size.real / width, size.imag / _HEIGHT, 1e-300)
        self.high = size * self._scale / 2
        self.low, self._tagged = -self.high, dict[complex, str]()
        self._reach(complex(len(view.title) * _CHARACTER / 2, 0))
        self._reach(complex(-len(view.title) * _CHARACTER / 2, 0))
        shapes = [self._shape(shape) for shape in view.shapes]
        marks = [part for mark in view.marks if mark.places for part in self._mark(mark, tags[mark.role, mark.text])]
        self.elements = [*shapes, *self._dimensions(size * self._scale / 2), *marks, *self._tagged.values()]

    def _at(self, point: complex) -> complex:
        return ((point - self._centre) * self._scale).conjugate()

    def _reach(self, point: complex, radius: float = 0) -> None:
        self.low = complex(min(self.low.real, point.real - radius), min(self.low.imag, point.imag - radius))
        self.high = complex(max(self.high.real, point.real + radius), max(self.high.imag, point.imag + radius))

    def _shape(self, shape: Shape) -> str:
        end = "Z" if shape.look in ("part", "mate") else ""
        return _path(shape.look, "".join(_line(*map(self._at, outline)) + end for outline in shape.outlines))

    def _mark(self, mark: Mark, number: int) -> Iterator[str]:
        ends = []
        for point, direction in mark.places:
            tip, along = self._at(point), direction.conjugate() / abs(direction)
            if mark.turning:
                arc = tip + abs(direction) * self._scale * along * np.exp(-1j * mark.turning * np.linspace(0, 3.5, 25))
                yield _path("load arc", _line(*arc)) + _path("load", _head(arc[-1], arc[-1] - arc[-2], 7))
                end = arc[0]
            elif mark.role == "support":
                yield _path("support", _head(tip, along, 10, 0.55))
                end = tip - 19 * along
            else:
                end = tip - _ARROW * along
                point_of = _head(tip, along, 7) if mark.role == "load" else _line(*(tip + 2.5 * 1j ** np.arange(5)))
                yield _path(mark.role, _line(end, tip) + point_of)
                end -= 6 * along
            self._reach(end)
            ends.append((end, along))
        # The number goes where it is furthest from those that are there already, or else further out.
        end, along = max(ends, key=lambda pair: min([40, *(abs(pair[0] - other) for other in self._tagged)]))
        while any(abs(end - other) < 2 * _TAG for other in self._tagged):
            end -= 4 * along
        self._tagged[end] = _tag(end, mark.role, number)
        self._reach(end, _TAG)

    def _dimensions(self, corner: complex) -> Iterator[str]:
        """The dimension lines. Each is laid out as though it stood below the view, and then turned to its side."""
        marked = {"below": self.high.imag, "above": -self.low.imag, "right": self.high.real, "left": -self.low.real}
        for side, outward in (("below", 1j), ("above", -1j), ("right", 1), ("left", -1)):
            turn = outward / 1j
            edge = min(marked[side], (corner.imag if side in ("below", "above") else corner.real) + 2 * _CLEAR)
            on_side = [dimension for dimension in self.view.dimensions if dimension.side == side]
            lanes: list[list[tuple[float, float]]] = []
            for dimension in sorted(on_side, key=lambda d: abs(((self._at(d.end) - self._at(d.start)) / turn).real)):
                start, end = (self._at(point) / turn for point in (dimension.start, dimension.end))
                text, middle = _label(dimension), (start.real + end.real) / 2
                half = max(len(text) * _CHARACTER + 8, abs(end.real - start.real)) / 2
                lane = _free_lane(lanes, middle - half, middle + half)
                level = edge + (lane + 1) * _LANE - 13 * (side in ("above", "left"))
                first, last = (complex(point.real, level) * turn for point in (start, end))
                yield _path("thin", _line(start * turn, first + 3 * outward) + _line(end * turn, last + 3 * outward))
                heads = _head(first, first - last, 6) + _head(last, last - first, 6) if abs(last - first) > 14 else ""
                yield _path("dimension", _line(first, last) + heads)
                upright = side in ("below", "above")
                yield _text((first + last) / 2 - (4j if upright else 4), text, "middle", turned=not upright)
                for reach in (middle - half, middle + half):
                    self._reach(complex(reach, level + (16 if side in ("above", "left") else 4)) * turn)


def _free_lane(lanes: list[list[tuple[float, float]]], start: float, end: float) -> int:
    """Take the first lane of dimension lines in which this stretch is free, and return its number."""
    lanes.append([])
    number = next(n for n, lane in enumerate(lanes) if all(end <= low or start >= high for low, high in lane))
    lanes[number].append((start, end))
    return number


def _label(dimension: Dimension) -> str:
    values = ", ".join(f"{value:.5g}" for value in np.ravel(dimension.value))
    return f"{dimension.key} = {f'[{values}]' if np.ndim(dimension.value) else values}"


def _line(*points: complex) -> str:
    return "M" + " ".join(f"{point.real:z.1f},{point.imag:z.1f}" for point in points)


def _head(tip: complex, along: complex, length: float, spread: float = 0.3) -> str:
    back = -length * cmath.exp(1j * cmath.phase(along))
    return _line(tip, tip + back * (1 + spread * 1j), tip + back * (1 - spread * 1j)) + "Z"


def _path(look: str, steps: str) -> str:
    return f'<path class="{look}" d="{steps}"/>'


def _text(point: complex, text: str, look: str = "", *, turned: bool = False) -> str:
    place = f"translate({point.real:z.1f} {point.imag:z.1f})" + " rotate(-90)" * turned
    legal = re.sub("[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
    return f'<text class="{look}" transform="{place}">{escape(legal)}</text>'


def _tag(point: complex, role: Role, number: int) -> str:
    disc = f'<circle cx="{point.real:z.1f}" cy="{point.imag:z.1f}" r="{_TAG}" fill="{_COLOURS[role]}"/>'
    return disc + _text(point + 4j, str(number), "tag")
