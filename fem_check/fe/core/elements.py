"""Isoparametric elements: scikit-fem's shape functions and quadrature rules, in the node order of `meshes.cells`.

    x(X) = sum_a N_a(X) x_a,    J = dx/dX,    dN/dx = dN/dX J^-1

Cells are mapped here in batches rather than by a scikit-fem `Mesh`, which has no 20-node bricks or
quadratic prisms, cannot probe curved cells, and hides inverted ones behind |det J|.
Source: Hughes 1987, The Finite Element Method.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product

import numpy as np
import skfem
from scipy import sparse
from skfem.quadrature import get_quadrature
from skfem.refdom import RefHex, RefLine, RefQuad, RefTet, RefTri

from meshes.cells import CELL_TYPES, CellType, full_type, match
from meshes.mesh import Cells

Shape = tuple[np.ndarray, np.ndarray]
"""Values (point, node) and reference gradients (point, node, direction)."""

_ELEMENTS = {
    "line": skfem.ElementLineP1,
    "line3": skfem.ElementLineP2,
    "triangle": skfem.ElementTriP1,
    "triangle6": skfem.ElementTriP2,
    "quad": skfem.ElementQuad1,
    "quad8": skfem.ElementQuadS2,
    "quad9": skfem.ElementQuad2,
    "tetra": skfem.ElementTetP1,
    "tetra10": skfem.ElementTetP2,
    "hexahedron": skfem.ElementHex1,
    "hexahedron20": skfem.ElementHexS2,
}
_PRODUCTS = ("wedge", "wedge18", "hexahedron27")
_BASES = {"quad": "line", "wedge": "triangle", "hexahedron": "quad"}
"""The base of each shape that is a tensor product with a line."""
_DOMAINS = {"line": RefLine, "triangle": RefTri, "quad": RefQuad, "tetra": RefTet, "hexahedron": RefHex}


def shape(kind: str, points: np.ndarray) -> Shape:
    """Shape functions at reference points, one point a row."""
    return _shape_function(kind)(points)


@cache
def _shape_function(kind: str) -> Callable[[np.ndarray], Shape]:
    cell = CELL_TYPES[kind]
    nodes = cell.nodes
    if kind == "wedge15":
        return _serendipity_prism
    if cell.order > 2 and cell.shape not in _BASES:
        return partial(_lagrange_simplex, cell)
    if kind in _PRODUCTS or cell.order > 2:
        base, axis = (full_type(part, cell.order) for part in (_BASES[cell.shape], "line"))
        in_base = match(nodes[:, :-1], CELL_TYPES[base].nodes)
        in_line = match(nodes[:, -1:], CELL_TYPES[axis].nodes)

        def tensor_product(points: np.ndarray) -> Shape:
            a, da = (part[:, in_base] for part in shape(base, points[:, :-1]))
            b, db = (part[:, in_line] for part in shape(axis, points[:, -1:]))
            return a * b, np.concatenate([da * b[..., None], a[..., None] * db], axis=2)

        return tensor_product
    element = _ELEMENTS[kind]()
    order = match(nodes, element.doflocs)

    def stock(points: np.ndarray) -> Shape:
        values, gradients = zip(*(element.lbasis(points.T, i) for i in order), strict=True)
        return np.array(values).T, np.array(gradients).transpose(2, 0, 1)

    return stock


def _lagrange_simplex(cell: CellType, points: np.ndarray) -> Shape:
    """Lagrange simplices by Silvester's products: scikit-fem's triangles stop at order 4, and its tetrahedra at 2."""
    order = cell.order
    barycentric = np.column_stack([1 - points.sum(axis=1), points])  # (point, corner)
    steps = np.rint(order * np.column_stack([1 - cell.nodes.sum(axis=1), cell.nodes])).astype(int)  # (node, corner)
    rising, slopes = np.ones((order + 1, *barycentric.shape)), np.zeros((order + 1, *barycentric.shape))
    for step in range(order):  # rising[k] vanishes on the first k planes of the lattice, and is 1 on the next
        factor = (order * barycentric - step) / (step + 1)
        rising[step + 1] = rising[step] * factor
        slopes[step + 1] = slopes[step] * factor + rising[step] * order / (step + 1)
    corners = range(cell.corners)
    factors = [rising[steps[:, corner], :, corner] for corner in corners]  # each (node, point)
    partials = np.array([math.prod(factors[:k] + factors[k + 1 :], start=slopes[steps[:, k], :, k]) for k in corners])
    return math.prod(factors[1:], start=factors[0]).T, (partials[1:] - partials[0]).T


def _serendipity_prism(points: np.ndarray) -> Shape:
    """The 18-node prism with the middle of each quadrilateral face tied to that face's rim."""
    tie = np.eye(18, 15)
    for kind, nodes in CELL_TYPES["wedge18"].sides:
        if kind == "quad9":
            tie[nodes[8], nodes[:8]] = [-0.25] * 4 + [0.5] * 4
    values, gradients = shape("wedge18", points)
    return values @ tie, tie.T @ gradients


@cache
def quadrature(kind: str, degree: int | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The quadrature points and weights; by default exact for the product of two shape functions."""
    cell = CELL_TYPES[kind]
    degree = 2 * cell.order if degree is None else degree
    if cell.shape == "wedge":
        (across, a), (along, b) = quadrature("triangle", degree), quadrature("line", degree)
        return np.hstack([np.repeat(across, len(b), axis=0), np.tile(along, (len(a), 1))]), np.outer(a, b).ravel()
    if cell.shape == "tetra" and degree > 7:  # scikit-fem's further rules have negative weights
        (across, a), (along, b) = quadrature("triangle", degree), quadrature("line", degree + 2)
        shrunk = (across[:, None] * (1 - along)).reshape(-1, 2)
        return np.hstack([shrunk, np.tile(along, (len(a), 1))]), np.outer(a, b * (1 - along[:, 0]) ** 2).ravel()
    points, weights = get_quadrature(_DOMAINS[cell.shape], degree)
    if weights.min() < 0:  # such a rule can make a curved element indefinite
        return quadrature(kind, degree + 1)
    return points.T, weights


def jacobians(coordinates: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """J_eqij = sum_a x_eai dN_qa/dX_j, for the cells e, their points q and their nodes a."""
    relative = coordinates - coordinates[:, :1]
    return np.einsum("eai,qaj->eqij", relative, gradients, optimize=True)


def normals(coordinates: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """Outward normals (side, point, x) of cells' sides, each as long as the area per unit of reference area."""
    tangents = jacobians(coordinates, gradients)
    return np.cross(tangents[..., 0], tangents[..., 1]) if tangents.shape[2] == 3 else tangents[..., ::-1, 0] * [1, -1]


def node_weights(nodes: np.ndarray, values: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix (point, one of `count` nodes), from the `nodes` of each point's cell and their shape functions."""
    starts = np.arange(0, nodes.size + 1, nodes.shape[1])
    return sparse.csr_array((values.ravel(), nodes.ravel(), starts), (len(nodes), count))


def invert(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Inverses and determinants of 2x2 or 3x3 matrices; far faster than LAPACK at this size."""
    if matrices.shape[-1] == 2:
        adjugate = np.swapaxes(matrices[..., ::-1, ::-1], -1, -2) * [[1, -1], [-1, 1]]
    else:
        entries = np.ascontiguousarray(np.moveaxis(matrices, (-2, -1), (0, 1)))
        cofactors = np.empty_like(entries)
        for i, j in product(range(3), repeat=2):
            cofactors[i, j] = (
                entries[i - 2, j - 2] * entries[i - 1, j - 1] - entries[i - 2, j - 1] * entries[i - 1, j - 2]
            )
        adjugate = np.moveaxis(cofactors, (0, 1), (-1, -2))
    determinant = (adjugate[..., 0, :] * matrices[..., :, 0]).sum(axis=-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.divide(adjugate, determinant[..., None, None], order="C"), determinant


def batches(cells: Cells) -> Iterator[tuple[str, np.ndarray]]:
    """The cells in groups small enough to keep element matrices within some tens of megabytes."""
    for kind, rows in cells.items():
        step = max(400_000 // rows.shape[1] ** 2, 1)
        for first in range(0, len(rows), step):
            yield kind, rows[first : first + step]
