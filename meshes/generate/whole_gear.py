"""A whole gear that is meshed finely only where it is loaded, for programs that cannot use its symmetry.

Tooth 0 is centred on the x axis. The regions are `seat`, `flank` and `patch` (the fine part of a flank), `fillet`
(of the loaded teeth and their neighbours), and `idle`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from analytic.parts.gears.gear import Gear
from meshes.generate.outline import Curve, as_complex, as_vectors, mesh_outline, polar
from meshes.generate.tooth import largest_tooth_cell, meshable_fillet
from meshes.mesh import Mesh
from meshes.transform import turn

_PATCH, _PATCH_CELL = 0.12, 0.05
"""A patch's half-length and its cell size at density 1, in modules."""
_FILLET_CELLS = 9


def whole_gear(gear: Gear, loaded: Mapping[tuple[int, int], float], density: float, seat_cells: int) -> Mesh:
    """A gear in 2D. `loaded` is the contact's roll length by (tooth, side); side 1 faces toward larger angles."""
    # Both fillets of a loaded tooth, and the other one in the space that it bears on.
    stressed = {(tooth % gear.teeth, side) for tooth, _ in loaded for side in (1, -1)}
    stressed |= {((tooth + side) % gear.teeth, -side) for tooth, side in loaded}
    teeth = []
    for tooth in range(gear.teeth):
        rising, falling = (list(_half(gear, loaded.get((tooth, side)), (tooth, side) in stressed)) for side in (-1, 1))
        curves = [replace(curve, points=curve.points * [1, -1]) for curve in rising]
        curves += [Curve("idle", np.array([curves[-1].points[-1], falling[-1].points[-1]]), (0, 0))]
        curves += [replace(curve, points=curve.points[::-1]) for curve in falling[::-1]]
        teeth += [replace(curve, points=turn(curve.points, tooth * gear.pitch_angle)) for curve in curves]
    seat = _circle("seat", gear.seat_radius, seat_cells)
    fillet_cell = np.abs(np.diff(gear.fillet)).sum() / (_FILLET_CELLS * density)
    near = {"patch": (_PATCH_CELL * gear.module / density, 0.6), "fillet": (fillet_cell, 0.6)}
    near["idle"] = 0.6 * gear.module, 0.8
    size = f"{min(largest_tooth_cell(gear), 1.5 * gear.module):.12f}"
    return mesh_outline(seat, size, near, hole=teeth) if gear.internal else mesh_outline(teeth, size, near, hole=seat)


def hoop(radius: float, cells: int) -> Mesh:
    """A thin ring whose outside, `seat`, stands for a rigid pin."""
    outside, inside = _circle("seat", radius, cells), _circle("idle", radius * (1 - 6 / cells), cells)
    return mesh_outline(outside, f"{radius:.12f}", hole=inside)


def flank_nodes(mesh: Mesh, gear: Gear, tooth: int, side: int) -> np.ndarray:
    """The nodes of one flank of a `whole_gear`, or of its straight extrusion."""
    nodes = np.union1d(mesh.nodes("flank"), mesh.nodes("patch"))
    angles = side * np.angle(as_complex(mesh.points[nodes]) * np.exp(-1j * tooth * gear.pitch_angle))
    return nodes[(angles > 0) & (angles < gear.pitch_angle / 2)]


def _half(gear: Gear, contact: float | None, stressed: bool) -> Iterator[Curve]:
    """A tooth's outline from the middle of the space to the tip, at y > 0."""
    fillet = meshable_fillet(gear)
    land = np.linspace(gear.pitch_angle / 2, np.angle(fillet[0]), 4, endpoint=False)
    fillet = np.append(gear.root_radius * np.exp(1j * land), fillet) if np.ptp(land) > 1e-9 else fillet
    yield Curve("fillet", as_vectors(fillet)) if stressed else Curve("idle", as_vectors(fillet), cells=3)
    first, last = gear.rolls(2)
    if contact is None:
        yield Curve("flank", as_vectors(gear.flank(gear.rolls(40))), cells=3)
        return
    # The arc from the base circle goes with the square of the roll. A stub beside a patch becomes a part of it.
    reach, ends = 2 * gear.base_radius * _PATCH * gear.module * gear.side, np.array([first, last]) ** 2
    marks = contact**2 + np.array([-reach, reach])
    marks = np.where((marks - ends) * [gear.side, -gear.side] < abs(reach) / 2, ends, marks)
    for region, (low, high) in zip(("flank", "patch", "flank"), pairwise([ends[0], *marks, ends[1]]), strict=True):
        if low != high:
            yield Curve(region, as_vectors(gear.flank(np.linspace(np.sqrt(low), np.sqrt(high), 24))))


def _circle(region: str, radius: float, cells: int) -> list[Curve]:
    quarters = pairwise(np.linspace(0, 2 * np.pi, 5))
    return [Curve(region, polar(radius, ends), (0, 0), cells // 4) for ends in quarters]
