"""One tooth pitch of an internal gear or of a plain ring, centred on the x axis.

Gmsh meshes half the pitch, and the other half is its mirror image, so the two cuts match exactly.
`density` divides every element size; 1 is very coarse for quadratic cells, and suits those of a higher `order`.
"""

import math
from functools import lru_cache

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from meshes.generate.outline import Curve, as_vectors, mesh_outline, polar
from meshes.generate.tooth import graded_to_fillet, meshable_fillet
from meshes.transform import Sector, mirror

_SIDES = {
    "cut": ("cut_end", "cut_start"),
    "flank": ("coast_flank", "drive_flank"),
    "fillet": ("coast_fillet", "drive_fillet"),
}


@lru_cache(8)  # a run meshes the same tooth in 2D and in 3D
def gear_sector(gear: Gear, density: float, order: int = 2) -> Sector:
    """One tooth in 2D, graded toward its fillets. The drive side faces negative angles."""
    tip, root, outer, half = gear.tip_radius, gear.root_radius, gear.seat_radius, gear.pitch_angle / 2
    largest, finest = min(gear.rim.thickness, 2 * half * outer) / 2, 0.55 * gear.notch_radius
    radii = np.linspace(gear.form_radius, tip, 80)
    flank = polar(radii, gear.half_tooth_angle(radii))
    land_angle = float(np.angle(gear.fillet[0]))
    if gear.fillet_radius:
        if (half - land_angle) * root < 1e-3 * gear.fillet_radius:
            land_angle = half  # a full round root
        centre = polar(root - gear.fillet_radius, land_angle)
        flank[0] = centre + gear.fillet_radius * (flank[0] - centre) / np.linalg.norm(flank[0] - centre)
        fillet = Curve("fillet", np.array([polar(root, land_angle), flank[0]]), centre)
        distance = f"Abs(Sqrt((x - ({centre[0]:.12f}))^2 + (y - ({centre[1]:.12f}))^2) - {gear.fillet_radius:.12f})"
        size, near = f"Min({largest:.12f}, {finest:.12f} + 1.3 * {distance}) / {density:.12f}", {}
    else:
        points = meshable_fillet(gear, order)
        fillet, land_angle = Curve("fillet", as_vectors(points)), float(np.angle(points[0]))
        size, near = f"{largest / density:.12f}", {"fillet": (finest / density, 1.3 / density)}
    if order > 2:
        size, near = graded_to_fillet(gear, 2 * largest, density), {}
    outline = [
        *_back(tip, root, outer, half, largest, density),
        Curve("root", polar(root, [half, land_angle]), (0, 0)),
        fillet,
        Curve("flank", flank),
        Curve("tip", polar(tip, [float(gear.half_tooth_angle(tip)), 0]), (0, 0)),
    ]
    return Sector(mirror(mesh_outline(outline, size, near, order=order), "seam", _SIDES), gear.teeth)


def plain_sector(ring: PlainRing, count: int, density: float, seat: float = 0.5, order: int = 2) -> Sector:
    """One of `count` sectors in 2D. The region `seat` is the middle share of the bore, `bore` the rest."""
    inner, outer, half = ring.inner_diameter / 2, ring.outer_diameter / 2, math.pi / count
    largest = min(ring.thickness, 2 * half * outer) / 2
    outline = [
        *_back(inner, inner, outer, half, largest, density),
        Curve("bore", polar(inner, [half, seat * half]), (0, 0)),
        Curve("seat", polar(inner, [seat * half, 0]), (0, 0)),
    ]
    size = f"{largest / density:.12f}"
    return Sector(mirror(mesh_outline(outline, size, order=order), "seam", _SIDES), count)


def _back(tip: float, root: float, outer: float, half: float, size: float, density: float) -> list[Curve]:
    """The rim's outline: out along the centre line, round the outside, and in along the cut.

    Results are read on the outside, so its few cells multiply in step with the density.
    """
    cells = math.ceil(density * math.ceil(half * outer / size))
    return [
        Curve("seam", polar([tip, outer], 0)),
        Curve("outer", polar(outer, [0, half]), (0, 0), cells),
        Curve("cut", polar([outer, root], half)),
    ]
