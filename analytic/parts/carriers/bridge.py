"""Cross-sections of a carrier's posts (bridges). A post is centred on the x axis; lengths are in mm."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytic.errors import InputError, require_positive


class SectionProperties(NamedTuple):
    """The section of a bridge or a pin, in mm, mm^2 and mm^4."""

    area: float
    radius: float
    """The centroid's distance from the carrier's axis."""
    height: float
    """Radial extent."""
    inertia: float
    """Second moment for tangential bending."""
    polar_inertia: float

    @property
    def width(self) -> float:
        """The width of a rectangle of this area and height."""
        return self.area / self.height

    @property
    def torsion_constant(self) -> float:
        """Saint-Venant's estimate for a compact section, exact for an ellipse."""
        return self.area**4 / (4 * math.pi**2 * self.polar_inertia)


def _arc(radius: float, start: float, end: float) -> np.ndarray:
    angles = np.linspace(start, end, 91)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


class Bridge(ABC):
    """The section of a carrier's bridge, in mm. `rim` is the cheeks' outer radius, to which a flush bridge reaches."""

    @property
    def flush(self) -> bool:
        """Whether the bridge reaches the cheeks' rim."""
        return False

    @abstractmethod
    def outline(self, rim: float) -> np.ndarray:
        """A fine counter-clockwise polygon in mm, as (point, 2), with the corners still sharp."""

    def section(self, rim: float, corner_radius: float) -> SectionProperties:
        """Area and moments of the outline, by Green's theorem, with its corners rounded to `corner_radius` mm."""
        points = self.outline(rim)
        (x, y), (next_x, next_y) = points.T, np.roll(points, -1, axis=0).T
        cross = x * next_y - next_x * y
        area = cross.sum() / 2
        sum_x = cross @ (x + next_x) / 6
        sum_xx = cross @ (x * x + x * next_x + next_x * next_x) / 12
        sum_yy = cross @ (y * y + y * next_y + next_y * next_y) / 12
        for (corner_x, corner_y), turn, _ in self.corners(rim):
            sliver = corner_radius**2 * (math.tan(turn / 2) - turn / 2)  # between the corner and its arc
            area -= sliver
            sum_x -= sliver * corner_x
            sum_xx -= sliver * corner_x**2
            sum_yy -= sliver * corner_y**2
        return SectionProperties(
            area=float(area),
            radius=float(sum_x / area),
            height=float(np.ptp(np.hypot(x, y))),
            inertia=float(sum_yy),
            polar_inertia=float(sum_yy + sum_xx - sum_x**2 / area),
        )

    def corners(self, rim: float) -> list[tuple[np.ndarray, float, int]]:
        """Place, turning angle and index of each corner that is rounded; those on the rim are not."""
        points = self.outline(rim)
        headings = np.angle((np.roll(points, -1, axis=0) - points) @ [1, 1j])
        turns = (headings - np.roll(headings, 1) + np.pi) % (2 * np.pi) - np.pi
        rounded = (turns > 0.2) & (np.hypot(*points.T) < rim * (1 - 1e-9))
        return [(points[index], float(turns[index]), int(index)) for index in np.flatnonzero(rounded)]

    def largest_corner_radius(self, rim: float) -> float:
        """The radius at which the roundings of two corners, or one and the rim, would meet."""
        points, corners = self.outline(rim), self.corners(rim)
        setback = {index: math.tan(turn / 2) for _, turn, index in corners}
        marks = sorted({*setback, *np.flatnonzero(np.hypot(*points.T) >= rim * (1 - 1e-9)).tolist()})
        limits = [
            math.dist(points[a], points[b]) / (setback.get(a, 0) + setback.get(b, 0))
            for a, b in zip(marks, marks[1:] + marks[:1], strict=True)
            if a in setback or b in setback
        ]
        return min(limits, default=math.inf)


def _check_extent(inner: float, outer: float | None) -> None:
    if outer is not None and not outer > inner:
        raise InputError("outer_diameter", f"{outer:g} mm must exceed inner_diameter, {inner:g} mm")


@dataclass(frozen=True)
class SectorBridge(Bridge):
    """Part of an annulus, in mm, `angle` degrees wide. Without `outer_diameter` it is flush with the cheeks."""

    inner_diameter: float
    angle: float
    outer_diameter: float | None = None

    def __post_init__(self) -> None:
        require_positive(inner_diameter=self.inner_diameter, angle=self.angle)
        _check_extent(self.inner_diameter, self.outer_diameter)

    @property
    def flush(self) -> bool:
        return self.outer_diameter is None

    def outline(self, rim: float) -> np.ndarray:
        half, outer = math.radians(self.angle) / 2, (self.outer_diameter or 2 * rim) / 2
        return np.vstack([_arc(outer, -half, half), _arc(self.inner_diameter / 2, half, -half)])


@dataclass(frozen=True)
class TrapezoidBridge(Bridge):
    """A trapezoid, in mm, whose parallel sides touch the two diameters.

    Without `outer_diameter` it is flush with the cheeks, and `outer_width` is the chord on their rim.
    """

    inner_diameter: float
    inner_width: float
    outer_width: float
    outer_diameter: float | None = None

    def __post_init__(self) -> None:
        require_positive(inner_diameter=self.inner_diameter, inner_width=self.inner_width, outer_width=self.outer_width)
        _check_extent(self.inner_diameter, self.outer_diameter)

    @property
    def flush(self) -> bool:
        return self.outer_diameter is None

    def outline(self, rim: float) -> np.ndarray:
        inner = np.array([[self.inner_diameter, self.inner_width], [self.inner_diameter, -self.inner_width]]) / 2
        if self.outer_diameter is None:
            half = math.asin(min(self.outer_width / (2 * rim), 1))
            return np.vstack([_arc(rim, -half, half), inner])
        outer = np.array([[self.outer_diameter, -self.outer_width], [self.outer_diameter, self.outer_width]]) / 2
        return np.vstack([outer, inner])


@dataclass(frozen=True)
class RoundBridge(Bridge):
    """A round bar whose centre lies on the circle of `circle_diameter`, in mm."""

    diameter: float
    circle_diameter: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    def outline(self, rim: float) -> np.ndarray:
        angles = np.linspace(0, 2 * np.pi, 720, endpoint=False)
        x, y = self.circle_diameter + self.diameter * np.cos(angles), self.diameter * np.sin(angles)
        return np.column_stack([x, y]) / 2
