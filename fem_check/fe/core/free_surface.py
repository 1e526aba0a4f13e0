"""Stress recovery on a free surface, where the traction T stress is known to vanish.

    stress' = (I - D T^T (T D T^T)^-1 T) stress

T is made of the normals, and T D T^T is the acoustic tensor. An element's derivatives are best along a surface and
worst across it. So this projection keeps the strains in the surface, and changes the others to leave no traction.
Source: Cook, Malkus, Plesha and Witt 2002, Concepts and Applications of Finite Element Analysis, on surface stresses.
"""

import numpy as np

from fem_check.fe.core import elements
from fem_check.fe.core.body import VOIGT, Body
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh

EDGE = 0.1
"""Faces meet in an edge if their normals' second moment has this share of the first; for two, from about 35 degrees."""


class FreeSurface:
    """The faces of the boundary that have no node of `bearing` inside them: not loaded, not held and not on a cut."""

    def __init__(self, body: Body, bearing: np.ndarray) -> None:
        self._elasticity = body.elasticity
        self._moments, self._concave = _normal_moments(body.mesh, bearing)
        self._cache: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def remove_traction(self, stress: np.ndarray, nodes: np.ndarray) -> None:
        """Remove the traction from the `stress` (case, node, 6) at these nodes, in place."""
        if (key := nodes.tobytes()) not in self._cache:
            self._cache[key] = self._nodal_projectors(nodes)
        where, projectors = self._cache[key]
        stress[:, where] = (stress[:, where].transpose(1, 0, 2) @ projectors).transpose(1, 0, 2)

    def _nodal_projectors(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of the nodes are on a free face, and the matrices that their stresses are multiplied by."""
        where = np.flatnonzero(self._moments[nodes].any(axis=(1, 2)))
        sizes, normals = np.linalg.eigh(self._moments[nodes[where]])
        faces = (sizes > EDGE * sizes[:, -1:]).sum(axis=1)
        regular = (faces == 1) | ~self._concave[nodes[where]]  # an inward edge is singular, and its traction unknown
        where, normals, faces = where[regular], normals[regular], faces[regular]
        projectors = np.empty((len(where), 6, 6))
        for count in np.unique(faces):
            projectors[faces == count] = self._projectors(normals[faces == count][:, :, -count:]).transpose(0, 2, 1)
        return where, projectors

    def _projectors(self, normals: np.ndarray) -> np.ndarray:
        """The projections (node, 6, 6), from the normals (node, coordinate, face)."""
        count, dim, faces = normals.shape
        tractions: np.ndarray = np.zeros((count, faces, dim, 6))
        for column, (i, j) in enumerate(VOIGT):
            if j < dim:
                tractions[:, :, i, column], tractions[:, :, j, column] = normals[:, j], normals[:, i]
        tractions = tractions.reshape(count, -1, 6)
        corrections = self._elasticity @ tractions.transpose(0, 2, 1)
        acoustic = tractions @ corrections
        inverse = np.linalg.inv(acoustic) if faces == 1 else np.linalg.pinv(acoustic, 1e-9, hermitian=True)
        return np.eye(6) - corrections @ inverse @ tractions


def free_faces(mesh: Mesh, bearing: np.ndarray) -> dict[str, np.ndarray]:
    """The nodes of the free faces, by cell type."""
    faces = {}
    for kind, (rows, _, _) in mesh.boundary.items():
        on_rim = np.concatenate([nodes for _, nodes in CELL_TYPES[kind].sides])
        free = ~np.isin(np.delete(rows, on_rim, axis=1), bearing).any(axis=1)
        faces[kind] = rows[free]
    return faces


def _normal_moments(mesh: Mesh, bearing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each node, the sum of n n^T over its free faces, and whether the surface is concave there."""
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
