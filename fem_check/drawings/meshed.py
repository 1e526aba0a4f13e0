"""The drawing of a part that is known only by its mesh: its edges, and the nodes that are loaded or held."""

from collections.abc import Mapping, Sequence

import numpy as np

from fem_check.drawings import outlines as draw
from fem_check.fe.core.static import StaticModel
from fem_check.results.drawing import Dimension, Drawing, Mark, Shape, View
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh, label_rows

_SHARP = np.cos(np.radians(35))
"""Faces whose normals are more than 35° apart meet in an edge that is drawn."""
_MOST_EDGES, MOST_MARKS = 8000, 9
Probes = Mapping[str, Sequence[Sequence[float]]]


def mesh_drawing(model: Mesh | StaticModel, probes: Probes) -> Drawing:
    mesh = model if isinstance(model, Mesh) else model.body.mesh
    views = []
    for axes in ([0, 1], [0, 2])[: mesh.dim - 1]:
        (first, second), flat = ("xyz"[axis] for axis in axes), mesh.points[:, axes] @ [1, 1j]
        low, high = complex(flat.real.min(), flat.imag.min()), complex(flat.real.max(), flat.imag.max())
        view = View(f"{first} to the right, {second} upward", [Shape(list(flat[_edges(mesh, 3 - sum(axes))]), "edge")])
        view.dimensions.append(draw.length(f"size in {first}", low.real, high.real, low.imag))
        view.dimensions.append(
            Dimension(f"size in {second}", (high - low).imag, low, complex(low.real, high.imag), "left")
        )
        if isinstance(model, StaticModel):
            view.marks += _loads_and_supports(model, axes, flat)
        for text, points in probes.items():
            view.marks.append(Mark("read-out", text, [(complex(p[axes[0]], p[axes[1]]), -1 - 1j) for p in points]))
        views.append(view)
    return Drawing(views)


def _loads_and_supports(model: StaticModel, axes: list[int], flat: np.ndarray) -> list[Mark]:
    forces = model.forces.reshape(len(flat), -1)
    arrows, held = forces[:, axes] @ [1, 1j], ~np.isnan(model.prescribed.reshape(len(flat), -1))
    loaded = _spread(flat, np.flatnonzero(abs(arrows) > 0.45 * np.abs(forces).max()))
    fixed, inward = _spread(flat, np.flatnonzero(held.any(axis=1))), flat.mean() - flat
    directions = np.where(held[:, axes[0]] & (~held[:, axes[1]] | (abs(inward.real) > abs(inward.imag))), 1, 1j)
    directions = directions * np.where((inward / directions).real < 0, -1, 1)
    total = draw.force_text(float(np.linalg.norm(forces.sum(axis=0))))
    return [
        Mark("load", f"nodal forces, whose resultant is {total}", [(flat[node], arrows[node]) for node in loaded]),
        Mark("support", "nodes that are held", [(flat[node], directions[node]) for node in fixed]),
    ]


def _spread(flat: np.ndarray, nodes: np.ndarray) -> list[int]:
    """A few of the nodes, each the furthest from those before it."""
    chosen, distances = list[int](), np.full(len(nodes), np.inf)
    while len(chosen) < MOST_MARKS and len(nodes) and distances.max() > abs(flat - flat.mean()).max() / 25:
        chosen.append(int(nodes[distances.argmax()]))
        distances = np.minimum(distances, abs(flat[nodes] - flat[chosen[-1]]))
    return chosen


def _edges(mesh: Mesh, sight: int) -> np.ndarray:
    """Pairs of nodes: a section's boundary; or a solid's sharp edges and its outline seen along the axis `sight`."""
    faces = [nodes[:, : CELL_TYPES[kind].corners] for kind, (nodes, _, _) in mesh.boundary.items()]
    if mesh.dim == 2:
        return np.vstack(faces)[:_MOST_EDGES]
    pairs, normals = [], []
    for corners in faces:
        first, second, third = np.moveaxis(mesh.points[corners[:, :3]], 1, 0)
        normal = np.cross(second - first, third - first)
        pairs.append(np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2))
        normals.append(np.repeat(normal / np.linalg.norm(normal, axis=1, keepdims=True), corners.shape[1], axis=0))
    labels = label_rows(np.vstack(pairs))
    order = np.argsort(labels)
    edges, facing, shared = np.vstack(pairs)[order], np.vstack(normals)[order], np.diff(labels[order]) == 0
    one, other = facing[:-1], facing[1:]
    seen = ((one * other).sum(axis=1) < _SHARP) | ((one[:, sight] > 0.01) != (other[:, sight] > 0.01))
    return edges[:-1][shared & seen][:_MOST_EDGES]
