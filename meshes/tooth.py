"""One tooth pitch of a cut gear, centred on the x axis.

The loaded flank is `flank`, at y > 0, with its `fillet`; `back_flank` and `back_fillet` face away.
`seat` is the bore, or the outside of a ring.
"""

import math
from dataclasses import replace

import numpy as np

from analytic.cut_gear import CutGear
from meshes.outline import Curve, mesh_outline, polar
from meshes.transform import Sector, mirror, turn

_SIDES = {"cut": ("cut_end", "cut_start"), "flank": ("flank", "back_flank"), "fillet": ("fillet", "back_fillet")}


def tooth_sector(gear: CutGear, density: float, flank_size: float | None = None, fillet_cells: float = 5) -> Sector:
    """At density 1 the flank's cells are `flank_size` long, and the fillet has about `fillet_cells`."""
    half, root, seat = gear.pitch_angle / 2, gear.root_radius, gear.body_diameter / 2
    fillet, flank = gear.fillet.copy(), gear.flank(gear.rolls(120))
    if (half - np.angle(fillet[0])) * root < 0.02 * gear.module:
        fillet[0] = root * np.exp(1j * half)  # a full round root, or a land too short to mesh
        fillet = fillet[np.append(True, np.abs(fillet[1:] - gear.fillet[0]) > 0.02 * gear.module)]
    outline = [
        Curve("seam", polar([seat, gear.tip_radius], 0)),
        Curve("tip", polar(gear.tip_radius, [0, np.angle(flank[-1])]), (0, 0)),
        Curve("flank", _points(flank[::-1]), cells=_cells(flank, flank_size or 0.5 * gear.module, density)),
        Curve("fillet", _points(fillet[::-1])),
        Curve("root", polar(root, [np.angle(fillet[0]), half]), (0, 0)),
        Curve("cut", polar([root, seat], half)),
        Curve("seat", polar(seat, [half, 0]), (0, 0)),
    ]
    if gear.internal:
        outline = [replace(curve, points=curve.points[::-1]) for curve in outline[::-1]]
    thickness = gear.rim.thickness
    near = {
        "flank": ((flank_size or 0.5 * gear.module) / density, 0.8 / density),
        "fillet": (min(_length(fillet) / fillet_cells, thickness / 2) / density, 0.8 / density),
    }
    largest = min(thickness / 2, max(3 * gear.module, thickness / 8))
    return Sector(mirror(mesh_outline(outline, f"{largest / density:.12f}", near), "seam", _SIDES), gear.teeth)


def twisted(section: Sector, gear: CutGear, stations: np.ndarray, hand: int) -> Sector:
    """The helical tooth between `stations`. With `hand` 1 it turns counter-clockwise as z grows."""
    mesh = section.extruded(stations).mesh
    rate = hand * math.tan(math.radians(gear.helix_angle)) / gear.reference_radius
    return Sector(replace(mesh, points=turn(mesh.points, rate * mesh.points[:, 2])), section.count)


def _points(curve: np.ndarray) -> np.ndarray:
    return np.column_stack([curve.real, curve.imag])


def _length(curve: np.ndarray) -> float:
    return float(np.abs(np.diff(curve)).sum())


def _cells(curve: np.ndarray, size: float, density: float) -> int:
    return round(density * max(math.ceil(_length(curve) / size), 2))
