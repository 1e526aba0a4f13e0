"""Work-equivalent nodal forces (node, component) of tractions t and body forces b.

    f_a = integral of N_a t dA + integral of N_a b dV

Source: Zienkiewicz, Taylor and Zhu 2013, The Finite Element Method: Its Basis and Fundamentals.
"""

from collections.abc import Callable

import numpy as np

from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import jacobians, normals, quadrature, shape
from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, Mesh, nodes_of

Traction = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Force per area from points and outward unit normals, components along the last axis."""


def surface_load(body: Body, region: str, traction: Traction) -> np.ndarray:
    mesh = body.mesh
    forces = np.zeros(mesh.points.shape)
    for kind, (rows, _, _) in mesh.surface(region).items():
        reference, weights = quadrature(kind, 2 * max(CELL_TYPES[kind].order, 2) + 1)
        values, gradients = shape(kind, reference)
        points, outward = values @ mesh.points[rows], normals(mesh.points[rows], gradients)
        area = np.linalg.norm(outward, axis=-1, keepdims=True)
        load = traction(points, outward / area) * area * (weights * body.depth(points))[..., None]
        np.add.at(forces, rows, values.T @ np.broadcast_to(load, points.shape))
    return forces


def body_load(body: Body, force_density: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The nodal forces of a `force_density`, which gives force per volume from points, components last."""
    forces = np.zeros(body.mesh.points.shape)
    for rows, values, mapped in body.integrated():
        load = force_density(mapped.points) * mapped.volume[..., None]
        np.add.at(forces, rows, values.T @ np.broadcast_to(load, mapped.points.shape))
    return forces


def nodal_volumes(body: Body) -> np.ndarray:
    """The integral of each shape function: the weights of a mean over the body."""
    return body_load(body, np.ones_like)[:, 0]


def node_shares(mesh: Mesh, cells: Cells) -> np.ndarray:
    """How a load that is uniform over these lines, or equal on these vertices, is shared by the nodes."""
    shares, lines = np.zeros(len(mesh.points)), {k: rows for k, rows in cells.items() if k.startswith("line")}
    for kind, rows in lines.items():
        reference, weights = quadrature(kind)
        values, gradients = shape(kind, reference)
        lengths = np.linalg.norm(jacobians(mesh.points[rows], gradients)[..., 0], axis=-1)
        np.add.at(shares, rows, (lengths * weights) @ values)
    if not lines:
        shares[nodes_of(cells)] = 1
    return shares / shares.sum()


def edge_force(mesh: Mesh, point: np.ndarray, force: np.ndarray) -> np.ndarray:
    """A point force on the outline of a 2D mesh.

    It acts where its line crosses the meshed outline nearest to `point`. So the nodal forces have the
    exact resultant and moment, even though the mesh only approximates the outline.
    """
    ((kind, (edges, _, _)),) = mesh.boundary.items()
    relative = mesh.points[edges] - point
    distances = np.linalg.norm(relative, axis=2)
    lengths = np.linalg.norm(relative[:, 1] - relative[:, 0], axis=1)
    crossings = []  # of distance, edge and shape functions
    for edge in np.flatnonzero(distances.min(axis=1) <= distances.min() + lengths):
        offset = np.linalg.solve(np.vander(CELL_TYPES[kind].nodes[:, 0]), relative[edge] @ [force[1], -force[0]])
        roots = np.roots(np.where(np.abs(offset) > 1e-13 * np.abs(offset).max(), offset, 0))
        roots = roots[(roots.imag == 0) & (np.abs(roots - 0.5) < 0.5 + 1e-6)].real
        crossings += [(np.linalg.norm(N @ relative[edge]), edge, N) for N in shape(kind, roots[:, None])[0]]
    _, edge, values = min(crossings, key=lambda crossing: crossing[0])
    forces = np.zeros(mesh.points.shape)
    forces[edges[edge]] = np.outer(values, force)
    return forces
