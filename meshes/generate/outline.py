"""Curved triangles inside a plane outline of lines, arcs and splines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meshes import gmsh_process
from meshes.gmsh_model import generate, set_size
from meshes.gmsh_process import Gmsh
from meshes.mesh import Mesh


@dataclass(frozen=True)
class Curve:
    """Two points make a line, or an arc of less than half a turn if there is a centre; more make a spline."""

    region: str
    points: np.ndarray
    centre: ArrayLike | None = None
    cells: int | None = None


def polar(radius: ArrayLike, angle: ArrayLike) -> np.ndarray:
    """Cartesian points, with x and y along the last axis."""
    return np.stack([np.multiply(radius, np.cos(angle)), np.multiply(radius, np.sin(angle))], axis=-1)


def as_complex(vectors: np.ndarray) -> np.ndarray:
    return vectors[..., 0] + 1j * vectors[..., 1]


def as_vectors(numbers: np.ndarray | complex) -> np.ndarray:
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1)


def mesh_outline(
    outline: list[Curve],
    size: str,
    near: Mapping[str, tuple[float, float]] | None = None,
    inside: Curve | None = None,
    hole: Sequence[Curve] = (),
    order: int = 2,
) -> Mesh:
    """The mesh inside `outline` and outside `hole`, which both run counter-clockwise.

    `size` is the element size, an expression in x and y.
    `near` gives regions a smaller size, and the rate at which that grows with the distance from them.
    `inside` is an arc between two corners of the outline, which the cells follow.
    """
    return gmsh_process.run(_mesh_outline, _proper(outline), size, near or {}, inside, _proper(hole), order)


def _proper(curves: Sequence[Curve]) -> list[Curve]:
    return [curve for curve in curves if np.linalg.norm(curve.points[-1] - curve.points[0]) > 1e-6]


def _add_loop(gmsh: Gmsh, curves: list[Curve]) -> tuple[list[int], list[int]]:
    """Add a loop of curves, and return the tags of their first points and of the curves."""
    occ = gmsh.model.occ
    starts, tags = [occ.addPoint(*curve.points[0], 0) for curve in curves], []
    for curve, start, end in zip(curves, starts, [*starts[1:], *starts[:1]], strict=True):
        if curve.centre is not None:
            tags.append(occ.addCircleArc(start, occ.addPoint(*np.asarray(curve.centre), 0), end))
        elif len(curve.points) == 2:
            tags.append(occ.addLine(start, end))
        else:
            tags.append(occ.addSpline([start, *(occ.addPoint(*point, 0) for point in curve.points[1:-1]), end]))
    return starts, tags


def _mesh_outline(
    gmsh: Gmsh,
    outline: list[Curve],
    size: str,
    near: Mapping[str, tuple[float, float]],
    inside: Curve | None,
    hole: list[Curve],
    order: int,
) -> Mesh:
    occ = gmsh.model.occ
    (starts, tags), (_, of_hole) = _add_loop(gmsh, outline), _add_loop(gmsh, hole)
    surface = occ.addPlaneSurface([occ.addCurveLoop(loop) for loop in (tags, of_hole) if loop])
    if inside is not None:
        corners = np.array([curve.points[0] for curve in outline])
        start, end = (starts[np.linalg.norm(corners - point, axis=1).argmin()] for point in inside.points)
        tags.append(occ.addCircleArc(start, occ.addPoint(*np.asarray(inside.centre), 0), end))
        outline.append(inside)
    occ.synchronize()
    if inside is not None:
        gmsh.model.mesh.embed(1, tags[-1:], 2, surface)
    tags, outline = tags + of_hole, outline + hole
    for tag, curve in zip(tags, outline, strict=True):
        if curve.cells:
            gmsh.model.mesh.setTransfiniteCurve(tag, curve.cells + 1)
    for region in dict.fromkeys(curve.region for curve in outline):
        members = [tag for tag, curve in zip(tags, outline, strict=True) if curve.region == region]
        gmsh.model.addPhysicalGroup(1, members, name=region)
        if region in near:
            (least, growth), field = near[region], gmsh.model.mesh.field
            distance, length = field.add("Distance"), max(occ.getMass(1, tag) for tag in members)
            field.setNumbers(distance, "CurvesList", members)
            field.setNumber(distance, "Sampling", 10 + round(3 * length / least))
            size = f"Min({size}, {least:.12f} + {growth:.12f} * F{distance})"
    set_size(gmsh, size)
    gmsh.option.setNumber("Mesh.MinimumCurveNodes", 2)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)
    gmsh.option.setNumber("Mesh.Smoothing", 0 if near else 5)  # with a distance field it takes twenty times as long
    return generate(gmsh, 2, order)
