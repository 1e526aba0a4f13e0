"""Rigid-body modes R, which span the null space of K, and those of them that the supports leave free.

    K R = 0,    R^T f = 0

The second equation is the balance of the loads f, without which a floating body has no solution.
Source: Géradin and Rixen 2015, Mechanical Vibrations, on systems with rigid-body modes.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from analytic.errors import InputError
from fem_check.fe.core.body import Body
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh, in_3d, label_rows

MAX_PIECES = 200
BALANCE = 1e-6
"""Share of the loads on a floating body that may be out of balance."""


def rigid_modes(body: Body) -> tuple[np.ndarray, list[str]]:
    """Rigid motions (unknown, mode) of about unit size, turning about the mesh's centre, and their names."""
    mesh = body.mesh
    arms = in_3d((mesh.points - mesh.points.mean(axis=0)) / mesh.size)
    modes = {f"move along {name}": axis + 0 * arms for name, axis in zip("xyz", np.eye(3), strict=True)}
    modes |= {f"turn about {name}": np.cross(axis, arms) for name, axis in zip("xyz", np.eye(3), strict=True)}
    picked = {"3d": range(6), "axisymmetric": [1]}.get(body.theory, [0, 1, 5])
    names = [list(modes)[index] for index in picked]
    return np.column_stack([modes[name][:, : mesh.dim].ravel() for name in names]), names


def null_space(matrix: np.ndarray) -> np.ndarray:
    """The null space of a matrix whose columns are of about unit size."""
    if not len(matrix):
        return np.eye(matrix.shape[1])
    _, sizes, right = linalg.svd(np.linalg.qr(matrix, mode="r"))
    return right[np.count_nonzero(sizes > 1e-7) :].conj().T


def free_motions(body: Body, fixed: np.ndarray) -> tuple[np.ndarray, str]:
    """Motions without strain (unknown, motion) that leave the `fixed` unknowns at rest, and their description.

    Pieces that share only a node or an edge can turn about it, so each has rigid modes of its own.
    """
    (modes, names), dim = rigid_modes(body), body.mesh.dim
    pieces = _pieces(body.mesh)
    count = pieces.max() + 1
    if count > MAX_PIECES:
        raise InputError("mesh", f"it falls into {count} pieces that share no faces; merge coincident nodes")
    node, piece = np.divmod(np.unique(body.mesh.connectivity * count + pieces[:, None]), count)
    rows = (node[:, None] * dim + np.arange(dim)).reshape(-1, 1)
    columns = np.repeat(piece, dim)[:, None] * len(names) + np.arange(len(names))
    starts = np.arange(0, columns.size + 1, len(names))
    copies = sparse.csr_array((modes[rows.ravel()].ravel(), columns.ravel(), starts))
    first = np.unique(rows, return_index=True)[1]
    twins = np.setdiff1d(np.arange(len(rows)), first)
    joints = copies[twins] - copies[first[rows[twins, 0]]]
    free = null_space(sparse.vstack([copies[first[fixed]], joints]).toarray())
    motions = copies[first] @ free
    if count > 1 and free.size:
        loosest = np.linalg.norm(free.reshape(count, -1), axis=1).argmax()
        place = ", ".join(f"{x:.6g}" for x in body.mesh.points[node[piece == loosest]].mean(axis=0))
        return motions, f"move one of its {count} pieces, that round ({place}), which shares no face with the rest"
    turning = np.array([name.startswith("turn") for name in names])
    slides = free @ null_space(free[turning]) if free.size else free
    shares = np.where(turning, np.linalg.norm(free[: len(names)], axis=1), np.linalg.norm(slides[: len(names)], axis=1))
    return motions, ", ".join(name for name, share in zip(names, shares, strict=True) if share > 1e-4)


def require_balance(resultant: np.ndarray, loads: np.ndarray) -> None:
    """Refuse `loads` that do not balance. `resultant` is their work on free motions of about unit size."""
    share = np.abs(resultant).max(initial=0) / max(np.abs(loads).sum(), 1e-300)
    if share > BALANCE:
        raise InputError(
            "load",
            f"the model floats, but its loads are unbalanced by {share:.2g} of their sum; balance them or add supports",
        )


def _pieces(mesh: Mesh) -> np.ndarray:
    """For each cell, the number of the piece that it forms with all cells joined to it side to side."""
    count, links = len(mesh.connectivity), []
    for kind, (nodes, owners, _) in mesh.sides.items():
        label = label_rows(nodes[:, : CELL_TYPES[kind].corners])
        links.append(sparse.csr_array((np.ones(len(label)), (owners, label)), shape=(count, label.max() + 1)))
    touching = sparse.hstack(links, format="csr")
    return connected_components(touching @ touching.T, directed=False)[1]
