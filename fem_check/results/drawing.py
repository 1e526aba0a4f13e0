"""A dimensioned drawing of a part, with its loads, supports and read-out points. Points are complex numbers, in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

Look = Literal["part", "mate", "hidden", "edge"]
Role = Literal["load", "support", "read-out"]
Side = Literal["below", "above", "left", "right"]


class Shape(NamedTuple):
    """Outlines in one look. A part or a mate is filled, with holes where outlines nest; the others are lines."""

    outlines: Sequence[np.ndarray]
    look: Look = "part"


class Dimension(NamedTuple):
    """The dimension line of a case's key: along x if it stands above or below the view, and else along y."""

    key: str
    value: float | Sequence[float]
    start: complex
    end: complex
    side: Side


class Mark(NamedTuple):
    """The symbol of a load, a support or a read-out point.

    Each of `places` is a point and a direction: that of a force, or in which a support or a pointer meets it.
    A `turning` load is a torque: its point is the centre, and the size of its direction is the radius of its arrow.
    """

    role: Role
    text: str
    places: Sequence[tuple[complex, complex]]
    turning: Literal[-1, 0, 1] = 0


@dataclass
class View:
    title: str
    shapes: list[Shape] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)


class Drawing(NamedTuple):
    """The views of a part, and `notes` on the keys that no line can show."""

    views: Sequence[View]
    notes: Sequence[str] = ()
