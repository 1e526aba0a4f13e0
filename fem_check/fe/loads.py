"""Work-equivalent nodal forces, as arrays (node, component)."""

from collections.abc import Callable

import numpy as np

from fem_check.fe.body import Body
from fem_check.fe.elements import batches, jacobians, quadrature, shape
from meshes.mesh import Cells, Mesh, nodes_of

Traction = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Force per area from points and outward unit normals, components along the last axis."""


def surface_load(body: Body, region: str, traction: Traction) -> np.ndarray:
    mesh = body.mesh
    forces = np.zeros(mesh.points.shape)
    for kind, (rows, _, _) in mesh.surface(region).items():
        reference, weights = quadrature(kind, 5)
        values, gradients = shape(kind, reference)
        points, tangents = values @ mesh.points[rows], jacobians(mesh.points[rows], gradients)
        normals = np.cross(tangents[..., 0], tangents[..., 1]) if mesh.dim == 3 else tangents[..., ::-1, 0] * [1, -1]
        area = np.linalg.norm(normals, axis=-1, keepdims=True)
        load = traction(points, normals / area) * area * (weights * body.depth(points))[..., None]
        np.add.at(forces, rows, values.T @ np.broadcast_to(load, points.shape))
    return forces


def body_load(body: Body, force_density: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """`force_density` gives force per volume from points, components along the last axis."""
    forces = np.zeros(body.mesh.points.shape)
    for kind, rows in batches(body.mesh.cells):
        reference, weights = quadrature(kind)
        mapped = body.mapped(kind, rows, reference)
        load = force_density(mapped.points) * (mapped.volume * weights)[..., None]
        np.add.at(forces, rows, shape(kind, reference)[0].T @ np.broadcast_to(load, mapped.points.shape))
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
    """A point force on the quadratic outline of a 2D mesh.

    It acts where its line crosses the meshed outline nearest to `point`. So the nodal forces have the
    exact resultant and moment, even though the mesh only approximates the outline.
    """
    edges = mesh.boundary["line3"][0]
    relative = mesh.points[edges] - point
    start, end, middle = (relative @ [force[1], -force[0]]).T
    a, b = 2 * (start + end) - 4 * middle, 4 * middle - 3 * start - end
    with np.errstate(divide="ignore", invalid="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * start), b)) / 2
        roots = np.array([start / q, q / a])
    which, edge = np.nonzero(np.abs(roots - 0.5) < 0.5 + 1e-6)
    values = shape("line3", roots[which, edge][:, None])[0]
    nearest = np.linalg.norm(np.einsum("ca,cax->cx", values, relative[edge]), axis=1).argmin()
    forces = np.zeros(mesh.points.shape)
    forces[edges[edge[nearest]]] = np.outer(values[nearest], force)
    return forces


def line_shapes(nodes: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(place, node): the shape functions of a row of quadratic cells, whose `nodes` ascend."""
    index = np.interp(places, nodes, np.arange(len(nodes))) / 2
    cell = np.minimum(index.astype(int), len(nodes) // 2 - 1)
    values = np.zeros((len(places), len(nodes)))
    np.put_along_axis(values, 2 * cell[:, None] + [0, 2, 1], shape("line3", (index - cell)[:, None])[0], axis=1)
    return values


def strip_shares(nodes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(strip, node): how such a row shares a load that is uniform between each two `edges`."""
    points, weights = np.polynomial.legendre.leggauss(8)
    places = edges[:-1, None] + np.diff(edges)[:, None] * (points + 1) / 2
    return np.einsum("q,sqn->sn", weights / 2, line_shapes(nodes, places.ravel()).reshape(*places.shape, -1))


def span_shares(stations: np.ndarray, start: float, end: float) -> np.ndarray:
    """How a load that is uniform from `start` to `end` is shared by the node layers of an extrusion."""
    reference, weights = quadrature("line3")
    shares = np.zeros(2 * len(stations) - 1)
    for cell, length in enumerate(np.diff(stations)):
        low, high = np.clip((np.array([start, end]) - stations[cell]) / length, 0, 1)
        values = shape("line3", low + (high - low) * reference)[0]
        shares[2 * cell + np.array([0, 2, 1])] += weights @ values * (high - low) * length
    return shares / shares.sum()
