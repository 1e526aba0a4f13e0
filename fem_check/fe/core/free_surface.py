"""Stresses on a free surface, where the traction is known to vanish.

The derivatives along a surface are an element's best, and that across it is its worst. So the strains in the surface
are kept, and the others are those that leave no traction.
"""

import numpy as np

from fem_check.fe.core import elements
from fem_check.fe.core.body import VOIGT, Body
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh

EDGE = 0.1
"""Faces meet in an edge if their normals' second moment has this share of the first; for two, from about 35 degrees."""


class FreeSurface:
    """All faces of the boundary but those with a node of `bearing` inside them: loaded, held or on a cut."""

    def __init__(self, body: Body, bearing: np.ndarray) -> None:
        self._elasticity = body.elasticity
        self._moments, self._hollow = _normal_moments(body.mesh, bearing)
        self._known: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def relieve(self, stress: np.ndarray, nodes: np.ndarray) -> None:
        """In place, in the `stress` (case, node, 6) at these nodes."""
        if (key := nodes.tobytes()) not in self._known:
            self._known[key] = self._remedies(nodes)
        where, projectors = self._known[key]
        stress[:, where] = (stress[:, where].transpose(1, 0, 2) @ projectors).transpose(1, 0, 2)

    def _remedies(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of the nodes are on a free face, and the matrices that their stresses are multiplied by."""
        where = np.flatnonzero(self._moments[nodes].any(axis=(1, 2)))
        sizes, normals = np.linalg.eigh(self._moments[nodes[where]])
        faces = (sizes > EDGE * sizes[:, -1:]).sum(axis=1)
        regular = (faces == 1) | ~self._hollow[nodes[where]]  # an inward edge is singular, and its traction unknown
        where, normals, faces = where[regular], normals[regular], faces[regular]
        projectors = np.empty((len(where), 6, 6))
        for count in np.unique(faces):
            projectors[faces == count] = self._projectors(normals[faces == count][:, :, -count:]).transpose(0, 2, 1)
        return where, projectors

    def _projectors(self, normals: np.ndarray) -> np.ndarray:
        """(node, 6, 6), from the normals (node, coordinate, face)."""
        count, dim, faces = normals.shape
        tractions: np.ndarray = np.zeros((count, faces, dim, 6))
        for column, (i, j) in enumerate(VOIGT):
            if j < dim:
                tractions[:, :, i, column], tractions[:, :, j, column] = normals[:, j], normals[:, i]
        tractions = tractions.reshape(count, -1, 6)
        remedies = self._elasticity @ tractions.transpose(0, 2, 1)
        acoustic = tractions @ remedies
        inverse = np.linalg.inv(acoustic) if faces == 1 else np.linalg.pinv(acoustic, 1e-9, hermitian=True)
        return np.eye(6) - remedies @ inverse @ tractions


def free_faces(mesh: Mesh, bearing: np.ndarray) -> dict[str, np.ndarray]:
    """Their nodes, by type."""
    found = {}
    for kind, (rows, _, _) in mesh.boundary.items():
        on_rim = np.concatenate([nodes for _, nodes in CELL_TYPES[kind].sides])
        free = ~np.isin(np.delete(rows, on_rim, axis=1), bearing).any(axis=1)
        found[kind] = rows[free]
    return found


def _normal_moments(mesh: Mesh, bearing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each node, the sum of n n over its free faces; and whether those rise above it, as in a hollow."""
    moments, outward, toward = np.zeros((len(mesh.points), mesh.dim, mesh.dim)), 0 * mesh.points, 0 * mesh.points
    for kind, rows in free_faces(mesh, bearing).items():
        places = mesh.points[rows]
        normals = elements.normals(places, elements.shape(kind, CELL_TYPES[kind].nodes)[1])
        normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
        inward = places.mean(axis=1, keepdims=True) - places
        np.add.at(moments, rows, normals[..., None] * normals[..., None, :])
        np.add.at(outward, rows, normals)
        np.add.at(toward, rows, inward / (np.linalg.norm(inward, axis=-1, keepdims=True) + 1e-300))
    return moments, (outward * toward).sum(axis=1) > 0
