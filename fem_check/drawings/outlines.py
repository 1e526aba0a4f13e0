"""The shapes, dimensions and words that drawings share."""

import cmath
import math
from collections.abc import Iterable, Mapping

import numpy as np

from analytic.parts.gears.gear import Gear
from fem_check.results.drawing import Dimension, Look, Shape, Side

_MOST_TEETH = 400
"""A gear with more teeth is drawn as a circle, since they could not be told apart."""
Places = list[tuple[complex, complex]]


def circle(radius: float, centre: complex = 0) -> np.ndarray:
    return centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 73))


def annulus(inner: float, outer: float, centre: complex = 0, look: Look = "part") -> Shape:
    """A ring between two radii, or a disc if `inner` is 0."""
    return Shape([circle(radius, centre) for radius in (outer, inner) if radius], look)


def box(left: float, right: float, bottom: float, top: float, look: Look = "part") -> Shape:
    corners = np.array([left, right, right, left, left]) + 1j * np.array([bottom, bottom, top, top, bottom])
    return Shape([corners], look)


def line(*points: complex, look: Look = "hidden") -> Shape:
    return Shape([np.array(points, complex)], look)


def toothed(gear: Gear, turn: float = 0.0, centre: complex = 0, look: Look = "part") -> Shape:
    """The outline of a gear, with tooth 0 centred on the angle `turn`."""
    teeth = circle(gear.tip_radius)
    if gear.teeth <= _MOST_TEETH:
        flank = np.concatenate([gear.fillet_points(3), gear.flank(gear.rolls(4)[1:])])
        teeth = np.outer(np.exp(1j * gear.pitch_angle * np.arange(gear.teeth)), [*flank.conj(), *flank[::-1]]).ravel()
    seat = [] if gear.solid else [circle(gear.seat_radius, centre)]
    return Shape([centre + teeth * cmath.exp(1j * turn), *seat], look)


def meshing_turn(gear: Gear, mate: Gear, mate_turn: float, toward: float) -> float:
    """The turn of `gear` that puts its teeth in its mate's spaces. They mesh at the mate's angle `toward`."""
    phase = (toward - mate_turn) / mate.pitch_angle
    if gear.internal or mate.internal:
        return toward - (phase + 0.5) * gear.pitch_angle
    return toward + math.pi - (0.5 - phase) * gear.pitch_angle


def gear_section(gear: Gear, axis: float = 0.0, sides: Iterable[int] = (1,), look: Look = "part") -> list[Shape]:
    """A gear's axial section, with its axis at the height `axis`. Side 1 is above the axis, and -1 below it."""
    spans = ((gear.body_diameter / 2, gear.root_radius), (gear.root_radius, gear.tip_radius))
    return [box(0, gear.face_width, axis + side * a, axis + side * b, look) for side in sides for a, b in spans]


def diameter(key: str, value: float, side: Side = "below", centre: complex = 0) -> Dimension:
    half = value / 2 * (1 if side in ("below", "above") else 1j)
    return Dimension(key, value, centre - half, centre + half, side)


def length(key: str, start: float, end: float, height: float, side: Side = "below") -> Dimension:
    return Dimension(key, end - start, complex(start, height), complex(end, height), side)


def around(radius: float, count: int, direction: complex, centre: complex = 0, first: float = 0.0) -> Places:
    """Places equally spaced on a circle. `direction` is radial + i tangential at each."""
    turns = [cmath.exp(1j * (first + 2 * math.pi * index / count)) for index in range(count)]
    return [(centre + radius * turn, direction * turn) for turn in turns]


def along(start: complex, end: complex, direction: complex, count: int = 4) -> Places:
    return [(complex(point), direction) for point in np.linspace(start, end, count)]


def at(radius: float, angle: float, direction: complex = -1) -> Places:
    return around(radius, 1, direction, first=angle)


def force_text(force: float) -> str:
    return f"{force / 1e3:.4g} kN" if abs(force) >= 1e3 else f"{force:.4g} N"


def torque_text(torque: float) -> str:
    return f"{torque / 1e6:.4g} kN·m" if abs(torque) >= 1e7 else f"{torque / 1e3:.4g} N·m"


def keys(table: str, **values: float | None) -> list[str]:
    """Keys of a table as notes, none of which is broken across lines. Values that are None or 0 are left out."""
    return [f"{table}.{name}\xa0=\xa0{value:.5g}" for name, value in values.items() if value]


def tooth_keys(gears: Mapping[str, Gear]) -> list[str]:
    return [
        note for name, gear in gears.items() for note in keys(name, teeth=gear.teeth, profile_shift=gear.profile_shift)
    ]


def rack_keys(table: str, gear: Gear) -> list[str]:
    return keys(table, module=gear.module, pressure_angle=gear.pressure_angle, helix_angle=gear.helix_angle)
