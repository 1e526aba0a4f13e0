"""One tooth pitch of a cut gear, centred on the x axis.

The loaded flank is `flank`, at y > 0, with its `fillet`; `back_flank` and `back_fillet` face away.
`seat` is the bore, the outside of a ring, or a circle inside a solid gear.
"""

import math
from dataclasses import replace

import numpy as np

from analytic.parts.gears.gear import Gear
from meshes.generate.outline import Curve, as_vectors, mesh_outline, polar
from meshes.transform import Sector, mirror

_SIDES = {"cut": ("cut_end", "cut_start"), "flank": ("flank", "back_flank"), "fillet": ("fillet", "back_fillet")}


PINHOLE = 0.01
"""The hole left in a solid gear, over its root radius: sectors cannot share a node on the axis."""


def tooth_sector(
    gear: Gear, density: float, flank_size: float | None = None, fillet_cells: float = 5, order: int = 2
) -> Sector:
    """One tooth in 2D. At density 1 the flank's cells are `flank_size` long; the fillet has about `fillet_cells`.

    Cells of a higher `order` are graded toward the fillet's ends instead.
    """
    half, root, seat = gear.pitch_angle / 2, gear.root_radius, gear.seat_radius
    fillet, flank = meshable_fillet(gear, order), gear.flank(gear.rolls(120))
    flank_size = flank_size or 0.5 * gear.module
    outline = [
        Curve("seam", polar([seat, gear.tip_radius], 0)),
        Curve("tip", polar(gear.tip_radius, [0, np.angle(flank[-1])]), (0, 0)),
        Curve("flank", as_vectors(flank[::-1]), cells=_cells(flank, flank_size, density) if order == 2 else None),
        Curve("fillet", as_vectors(fillet[::-1])),
        Curve("root", polar(root, [np.angle(fillet[0]), half]), (0, 0)),
        Curve("cut", polar([root, seat], half)),
    ]
    seat_arc, hole = Curve("seat", polar(seat, [half, 0]), (0, 0)), PINHOLE * root
    near = {
        "flank": (flank_size / density, 0.8 / density),
        "fillet": (min(_length(fillet) / fillet_cells, gear.rim.thickness / 2) / density, 0.8 / density),
    }
    if gear.solid:
        outline += [
            Curve("cut", polar([seat, hole], half)),
            Curve("pinhole", polar(hole, [half, 0]), (0, 0)),
            Curve("seam", polar([hole, seat], 0)),
        ]
    else:
        outline.append(seat_arc)
    if gear.internal:
        outline = [replace(curve, points=curve.points[::-1]) for curve in outline[::-1]]
    size = f"{largest_tooth_cell(gear) / density:.12f}"
    if order > 2:
        size = graded_to_fillet(gear, 2 * largest_tooth_cell(gear), density)
        near = {"flank": (flank_size / density, 1.5 / density)}
    section = mesh_outline(outline, size, near, seat_arc if gear.solid else None, order=order)
    return Sector(mirror(section, "seam", _SIDES), gear.teeth)


def graded_to_fillet(gear: Gear, largest: float, density: float) -> str:
    """The size of cells of high order, as an expression in x and y.

    The curvature jumps at both ends of the fillet. The stress has an infinite slope there, which no order resolves
    in a large cell; and where the fillet leaves the root circle, that is close to the peak.
    """
    (foot, middle, top), length = gear.fillet_points(3), _length(gear.fillet)
    sizes = {foot: 0.15 * gear.notch_radius, middle: length, top: length / 4}
    graded = [
        f"{size:.12f} + 1.5 * Sqrt((x - {at.real:.12f})^2 + (y - {at.imag:.12f})^2)" for at, size in sizes.items()
    ]
    return f"Min({largest:.12f}, {', '.join(graded)}) / {density:.12f}"


def largest_tooth_cell(gear: Gear) -> float:
    """The largest cell size at density 1."""
    thickness = gear.rim.thickness
    return min(thickness / 2, max(3 * gear.module, thickness / 8))


def meshable_fillet(gear: Gear, order: int = 2) -> np.ndarray:
    """The fillet, carried on to the middle of the space if it leaves a land too short to mesh.

    A higher `order` would resolve the bend that this makes, so it keeps much shorter lands.
    """
    half, fillet, shortest = gear.pitch_angle / 2, gear.fillet, (0.02 if order == 2 else 0.002) * gear.module
    if (half - np.angle(fillet[0])) * gear.root_radius >= shortest:
        return fillet
    return np.append(gear.root_radius * np.exp(1j * half), fillet[np.abs(fillet - fillet[0]) > shortest])


def _length(curve: np.ndarray) -> float:
    return float(np.abs(np.diff(curve)).sum())


def _cells(curve: np.ndarray, size: float, density: float) -> int:
    return round(density * max(math.ceil(_length(curve) / size), 2))
