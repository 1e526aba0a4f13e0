"""One tooth pitch of an internal gear or of a plain ring, centred on the x axis.

Gmsh meshes half the pitch, and the other half is its mirror image, so the two cuts match exactly.
`density` divides every element size; 1 is very coarse.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytic.gear import InternalGear
from analytic.ring import PlainRing
from meshes import gmsh_process
from meshes.gmsh_model import generate
from meshes.gmsh_process import Gmsh
from meshes.mesh import Mesh
from meshes.transform import Sector, mirror

_SIDES = {
    "cut": ("cut_end", "cut_start"),
    "flank": ("coast_flank", "drive_flank"),
    "fillet": ("coast_fillet", "drive_fillet"),
}


@dataclass(frozen=True)
class _Curve:
    """Two points make a line, or an arc if there is a centre; more make a spline."""

    region: str
    points: np.ndarray
    centre: ArrayLike | None = None
    cells: int | None = None


def polar(radius: ArrayLike, angle: ArrayLike) -> np.ndarray:
    """Cartesian points, with x and y along the last axis."""
    return np.stack([np.multiply(radius, np.cos(angle)), np.multiply(radius, np.sin(angle))], axis=-1)


def gear_sector(gear: InternalGear, density: float) -> Sector:
    """One tooth in 2D, graded toward its fillets. The drive side faces negative angles."""
    tip, root, outer = gear.tip_diameter / 2, gear.root_diameter / 2, gear.outer_diameter / 2
    half, (centre_radius, land_angle) = gear.pitch_angle / 2, gear.fillet_centre
    if (half - land_angle) * root < 1e-3 * gear.fillet_radius:
        land_angle = half  # a full round root
    centre = polar(centre_radius, land_angle)
    radii = np.linspace(gear.form_radius, tip, 80)
    flank = polar(radii, gear.half_tooth_angle(radii))
    flank[0] = centre + gear.fillet_radius * (flank[0] - centre) / np.linalg.norm(flank[0] - centre)
    largest = min(gear.rim.thickness, 2 * half * outer) / 2
    tip_angle = float(gear.half_tooth_angle(tip))
    outline = [
        *_back(tip, root, outer, half, largest, density),
        _Curve("root", polar(root, [half, land_angle]), (0, 0)),
        _Curve("fillet", np.array([polar(root, land_angle), flank[0]]), centre),
        _Curve("flank", flank),
        _Curve("tip", polar(tip, [tip_angle, 0]), (0, 0)),
    ]
    distance = f"Abs(Sqrt((x - ({centre[0]:.12f}))^2 + (y - ({centre[1]:.12f}))^2) - {gear.fillet_radius:.12f})"
    size = f"Min({largest:.12f}, {0.55 * gear.fillet_radius:.12f} + 1.3 * {distance}) / {density:.12f}"
    return Sector(mirror(gmsh_process.run(_mesh_outline, outline, size), "seam", _SIDES), gear.teeth)


def plain_sector(ring: PlainRing, count: int, density: float, seat: float = 0.5) -> Sector:
    """One of `count` sectors in 2D. The region `seat` is the middle share of the bore, `bore` the rest."""
    inner, outer, half = ring.inner_diameter / 2, ring.outer_diameter / 2, math.pi / count
    largest = min(ring.thickness, 2 * half * outer) / 2
    outline = [
        *_back(inner, inner, outer, half, largest, density),
        _Curve("bore", polar(inner, [half, seat * half]), (0, 0)),
        _Curve("seat", polar(inner, [seat * half, 0]), (0, 0)),
    ]
    size = f"{largest / density:.12f}"
    return Sector(mirror(gmsh_process.run(_mesh_outline, outline, size), "seam", _SIDES), count)


def _back(tip: float, root: float, outer: float, half: float, size: float, density: float) -> list[_Curve]:
    """Out along the centre line, round the outside, and in along the cut.

    Results are read on the outside, so its few cells multiply in step with the density.
    """
    cells = math.ceil(density * math.ceil(half * outer / size))
    return [
        _Curve("seam", polar([tip, outer], 0)),
        _Curve("outer", polar(outer, [0, half]), (0, 0), cells),
        _Curve("cut", polar([outer, root], half)),
    ]


def _mesh_outline(gmsh: Gmsh, outline: list[_Curve], size: str) -> Mesh:
    """Mesh the inside of a counter-clockwise outline; `size` is an expression in x and y."""
    occ = gmsh.model.occ
    outline = [curve for curve in outline if np.linalg.norm(curve.points[-1] - curve.points[0]) > 1e-6]
    starts = [occ.addPoint(*curve.points[0], 0) for curve in outline]
    tags = []
    for curve, start, end in zip(outline, starts, [*starts[1:], starts[0]], strict=True):
        if curve.centre is not None:
            tags.append(occ.addCircleArc(start, occ.addPoint(*np.asarray(curve.centre), 0), end))
        elif len(curve.points) == 2:
            tags.append(occ.addLine(start, end))
        else:
            tags.append(occ.addSpline([start, *(occ.addPoint(*point, 0) for point in curve.points[1:-1]), end]))
    occ.addPlaneSurface([occ.addCurveLoop(tags)])
    occ.synchronize()
    for tag, curve in zip(tags, outline, strict=True):
        if curve.cells:
            gmsh.model.mesh.setTransfiniteCurve(tag, curve.cells + 1)
    for region in dict.fromkeys(curve.region for curve in outline):
        members = [tag for tag, curve in zip(tags, outline, strict=True) if curve.region == region]
        gmsh.model.addPhysicalGroup(1, members, name=region)
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", size)
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    for option in ("MeshSizeExtendFromBoundary", "MeshSizeFromPoints"):
        gmsh.option.setNumber(f"Mesh.{option}", 0)
    gmsh.option.setNumber("Mesh.MinimumCurveNodes", 2)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
    gmsh.option.setNumber("Mesh.Smoothing", 5)
    return generate(gmsh, 2)
