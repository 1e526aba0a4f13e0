"""Moving meshes into and out of Gmsh's current model. These run inside `gmsh_process`."""

from collections.abc import Callable

import numpy as np

from meshes.cells import CELL_TYPES, full_type, match
from meshes.errors import MeshingError
from meshes.gmsh_process import Gmsh
from meshes.mesh import Cells, Mesh, in_3d, merge

LEAST_JACOBIAN = 0.03
GMSH_TYPES = {
    "vertex": 15,
    "line": 1,
    "line3": 8,
    "triangle": 2,
    "triangle6": 9,
    "quad": 3,
    "quad8": 16,
    "quad9": 10,
    "tetra": 4,
    "tetra10": 11,
    "wedge": 6,
    "wedge15": 18,
    "wedge18": 13,
    "hexahedron": 5,
    "hexahedron20": 17,
    "hexahedron27": 12,
}
_SIMPLICES = {"line": "Line", "triangle": "Triangle", "tetra": "Tetrahedron"}


def set_size(gmsh: Gmsh, size: str) -> None:
    """Let the element size be this expression in x, y and z, and nothing else."""
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", size)
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    for option in ("MeshSizeExtendFromBoundary", "MeshSizeFromPoints"):
        gmsh.option.setNumber(f"Mesh.{option}", 0)


def generate(gmsh: Gmsh, dim: int, order: int = 2) -> Mesh:
    """Mesh the model with curved cells of this order, whose Jacobians are positive throughout.

    Curving can fold a cell. Gmsh's optimiser for that may abort, and does not give the same mesh twice. So the
    cell is straightened, or else the mesh is made again, a little finer.
    """
    for factor in (1, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5):
        gmsh.model.mesh.clear()
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.option.setNumber("Mesh.MeshSizeFactor", factor)
        gmsh.model.mesh.generate(dim)
        if dim == 3 and _worst_jacobian(gmsh, dim) <= LEAST_JACOBIAN:
            _unfold(gmsh)
        if _worst_jacobian(gmsh, dim) > LEAST_JACOBIAN and (order == 2 or _raise_order(gmsh, dim, order)):
            return _extract(gmsh, dim, order).without_loose_nodes()
    raise MeshingError("Gmsh left a folded curved element; try a finer --quality")


def cells_of(gmsh: Gmsh, order: int = 2) -> Callable[[int, int], Cells]:
    """A reader of an entity's cells, or with the tag -1 a dimension's. Nodes are numbered in order of tag."""
    tags = np.sort(gmsh.model.mesh.getNodes()[0])
    numbers = {kind: _type_number(gmsh, kind) for kind in (*GMSH_TYPES, *(full_type(s, order) for s in _SIMPLICES))}

    def cells(entity_dim: int, entity: int) -> Cells:
        found = {}
        types, _, node_tags = gmsh.model.mesh.getElements(entity_dim, entity)
        for number, nodes in zip(types, node_tags, strict=True):
            kind = next((name for name, known in numbers.items() if known == number), None)
            if kind is None:
                raise MeshingError(f"{gmsh.model.mesh.getElementProperties(number)[0]} elements are not supported")
            rows = np.searchsorted(tags, nodes).reshape(-1, len(CELL_TYPES[kind].nodes))
            found[kind] = rows[:, _from_gmsh_order(gmsh, kind)]
        return found

    return cells


def _extract(gmsh: Gmsh, dim: int, order: int) -> Mesh:
    """The mesh of dimension `dim`, with each physical group as a region."""
    (tags, coordinates, _), cells = gmsh.model.mesh.getNodes(), cells_of(gmsh, order)
    regions: dict[str, Cells] = {}
    for group_dim, group in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(group_dim, group) or str(group)
        parts = [cells(group_dim, abs(e)) for e in gmsh.model.getEntitiesForPhysicalGroup(group_dim, group)]
        regions[name] = merge([regions.get(name, {}), *parts])
    return Mesh(coordinates.reshape(-1, 3)[np.argsort(tags), :dim], cells(dim, -1), regions)


def save(gmsh: Gmsh, mesh: Mesh, path: str) -> None:
    """Write a .msh 4.1 file: the body as the group `body`, and each region of lower dimension."""
    groups = [("body", mesh.dim, mesh.cells)] + [
        (name, dim, {kind: rows for kind, rows in cells.items() if CELL_TYPES[kind].dim == dim})
        for name, cells in mesh.regions.items()
        for dim in sorted({CELL_TYPES[kind].dim for kind in cells} - {mesh.dim})
    ]
    for index, (name, dim, cells) in enumerate(groups):
        entity = gmsh.model.addDiscreteEntity(dim)
        if index == 0:
            gmsh.model.mesh.addNodes(dim, entity, 1 + np.arange(len(mesh.points)), in_3d(mesh.points).ravel())
        for kind, rows in cells.items():
            nodes = rows[:, np.argsort(_from_gmsh_order(gmsh, kind))]
            gmsh.model.mesh.addElementsByType(entity, GMSH_TYPES[kind], [], 1 + nodes.ravel())
        gmsh.model.addPhysicalGroup(dim, [entity], name=name)
    gmsh.write(path)


def _type_number(gmsh: Gmsh, kind: str) -> int:
    cell = CELL_TYPES[kind]
    return GMSH_TYPES.get(kind) or gmsh.model.mesh.getElementType(_SIMPLICES[cell.shape], cell.order)


def _from_gmsh_order(gmsh: Gmsh, kind: str) -> np.ndarray:
    """Gmsh's place of each of our nodes, found from their positions on the reference cell."""
    cell = CELL_TYPES[kind]
    if cell.order == 1:
        return np.arange(cell.corners)
    theirs = np.reshape(gmsh.model.mesh.getElementProperties(_type_number(gmsh, kind))[4], (-1, cell.dim))
    return match(cell.nodes, (theirs - theirs.min(axis=0)) / np.ptp(theirs, axis=0))


def _unfold(gmsh: Gmsh) -> None:
    """Straighten the edges of folded tetrahedra, step by step.

    Among many cells a few slivers nearly always fold, and only they lose accuracy of shape.
    """
    mesh, kind = gmsh.model.mesh, GMSH_TYPES["tetra10"]
    elements, nodes = mesh.getElementsByType(kind)
    rows = nodes.reshape(-1, 10)[:, _from_gmsh_order(gmsh, "tetra10")]
    for _ in range(12):
        folded = rows[_jacobian_ratios(gmsh, elements) <= LEAST_JACOBIAN]
        if not 0 < len(folded) <= 0.02 * len(rows):
            return
        for row in folded:
            points = np.array([mesh.getNode(node)[0] for node in row])
            for node, point, ends in list(zip(row, points, CELL_TYPES["tetra10"].parents, strict=True))[4:]:
                mesh.setNode(node, 0.7 * point + 0.3 * points[ends].mean(axis=0), [])


def _raise_order(gmsh: Gmsh, dim: int, order: int) -> bool:
    """Raise the order, with the new nodes on the true surfaces, and return whether all cells end up sound.

    A cell that folds is drawn toward its quadratic shape.
    """
    mesh, shape = gmsh.model.mesh, "tetra" if dim == 3 else "triangle"
    low, high = (_type_number(gmsh, full_type(shape, p)) for p in (2, order))
    places = np.reshape(mesh.getElementProperties(high)[4], (-1, dim))
    basis = mesh.getBasisFunctions(low, in_3d(places).ravel(), "Lagrange")[1]
    weights = np.reshape(basis, (len(places), -1))
    points = mesh.getNodesByElementType(low, returnParametricCoord=False)[1]
    quadratic = weights @ np.reshape(points, (-1, weights.shape[1], 3))
    mesh.setOrder(order)
    elements, nodes = mesh.getElementsByType(high)
    rows, suspects = nodes.reshape(len(elements), -1), np.arange(len(elements))
    for _ in range(30):
        folded = suspects[_jacobian_ratios(gmsh, elements[suspects]) <= LEAST_JACOBIAN / 2]
        if not len(folded):
            return True
        for node, target in dict(zip(rows[folded].ravel(), quadratic[folded].reshape(-1, 3), strict=True)).items():
            mesh.setNode(node, (mesh.getNode(node)[0] + target) / 2, [])
        suspects = np.flatnonzero(np.isin(rows, rows[folded]).any(axis=1))
    return False


def _worst_jacobian(gmsh: Gmsh, dim: int) -> float:
    elements = gmsh.model.mesh.getElements(dim)[1]
    if not elements:
        raise MeshingError("Gmsh made no elements")
    return float(_jacobian_ratios(gmsh, np.concatenate(elements)).min())


def _jacobian_ratios(gmsh: Gmsh, elements: np.ndarray) -> np.ndarray:
    """Smallest over largest Jacobian of each element; Gmsh bounds both, it does not sample."""
    least, most = (gmsh.model.mesh.getElementQualities(elements, name) for name in ("minDetJac", "maxDetJac"))
    return least / np.abs(most)
