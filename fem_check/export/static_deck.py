"""A static model as a complete input deck for CalculiX or Abaqus."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import shape
from fem_check.fe.core.static import StaticModel, determinate_supports
from meshes.cells import CELL_TYPES
from meshes.files.inp.writer import SERENDIPITY, mesh_lines, number, serendipity
from meshes.mesh import Mesh, nodes_of


def force_transfer(mesh: Mesh) -> sparse.csr_array:
    """The matrix (node of the deck, node) that moves forces from mid-face nodes to the others, keeping their work."""
    size, used = len(mesh.points), nodes_of(serendipity(mesh).cells)
    transfer = sparse.eye_array(size, format="csr")
    for kind, rows in mesh.cells.items():
        if kind in SERENDIPITY:
            shares = shape(SERENDIPITY[kind], CELL_TYPES[kind].nodes)[0]
            kept = shares.shape[1]
            dropped, first = np.unique(rows[:, kept:], return_index=True)
            cell, place = np.divmod(first, rows.shape[1] - kept)
            entries = shares[kept + place].ravel(), (rows[cell, :kept].ravel(), np.repeat(dropped, kept))
            transfer = transfer + sparse.csr_array(entries, (size, size))
    return transfer[used]


def deck_model(model: StaticModel) -> StaticModel:
    """The model on serendipity cells, since a deck has no nodes in the middle of faces."""
    mesh = model.body.mesh
    reduced = serendipity(mesh)
    body = replace(model.body, mesh=reduced.without_loose_nodes())
    return StaticModel(body, force_transfer(mesh) @ model.forces, model.prescribed[nodes_of(reduced.cells)])


def body_lines(body: Body) -> Iterator[str]:
    """Mesh, material and section, of a body whose cells a deck can hold."""
    yield from mesh_lines(body.mesh, body.theory)
    yield "*MATERIAL, NAME=MATERIAL\n*ELASTIC"
    yield f"{number(body.material.youngs_modulus)}, {number(body.material.poissons_ratio)}"
    if body.material.density is not None:
        yield f"*DENSITY\n{number(body.material.density)}"
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=MATERIAL"
    if body.theory.startswith("plane"):
        yield number(body.thickness)


def deck_lines(model: StaticModel) -> Iterator[str]:
    model = deck_model(model)
    body, prescribed = model.body, model.prescribed.copy()
    pins = determinate_supports(model)[1]
    prescribed.flat[pins] = 0
    yield from body_lines(body)
    yield "*STEP\n*STATIC"
    if len(pins):
        yield "** The loads balance, so these supports only stop rigid motion and carry nothing."
    yield "*BOUNDARY"
    for node, axis in np.argwhere(~np.isnan(prescribed)).tolist():
        yield f"{node + 1}, {axis + 1}, {axis + 1}, {number(prescribed[node, axis])}"
    if model.forces.any():
        yield "*CLOAD"
    for node, axis in np.argwhere(model.forces).tolist():
        yield f"{node + 1}, {axis + 1}, {number(model.forces[node, axis])}"
    flat = ", OUTPUT=2D" if body.mesh.dim == 2 else ""
    yield f"*NODE FILE{flat}\nU\n*EL FILE{flat}\nS\n*END STEP"
