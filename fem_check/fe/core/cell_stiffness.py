"""The stiffness of a solid, cell by cell. For large cells, assembling it would take as long as factorising it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body, SoundBody
from fem_check.fe.core.elements import batches, invert, jacobians, node_weights, quadrature, shape
from meshes.mesh import Mesh


@dataclass(frozen=True, eq=False)
class CellStiffness:
    """Of a 3D body with one type of cell. Nodes that are `held` are cut loose, on a `spring` in each cell."""

    body: Body
    held: np.ndarray
    """For each node, whether it is."""
    spring: float | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.body.mesh.points.size, self.body.mesh.points.size

    def of_part(self, mesh: Mesh, nodes: np.ndarray) -> "CellStiffness":
        """That of some cells, whose `mesh` has these of the body's nodes."""
        return CellStiffness(SoundBody(mesh, self.body.material), self.held[nodes], self._spring)

    def of_cells(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Unknowns (cell, unknown) and matrices (cell, unknown, unknown). A cell has its x first, then y, then z."""
        rows, (inverses, volumes) = self.body.mesh.connectivity[cells], self._geometry
        count, nodes = rows.shape
        slopes = inverses[cells].transpose(0, 1, 3, 2) @ self._gradients * np.sqrt(volumes[cells])[..., None, None]
        flat = slopes.reshape(count, -1, 3 * nodes)
        products = (flat.transpose(0, 2, 1) @ flat).reshape(count, 3, nodes, 3, nodes)
        shear, lame = self._moduli
        matrices = lame * products + shear * products.transpose(0, 3, 2, 1, 4)
        plain = shear * np.trace(products, axis1=1, axis2=3)
        for way in range(3):
            matrices[:, way, :, way] += plain
        matrices = matrices.reshape(count, 3 * nodes, -1)
        cell, loose = np.nonzero(np.tile(self.held[rows], 3))
        matrices[cell, loose] = matrices[cell, :, loose] = 0
        matrices[cell, loose, loose] = self._spring
        return (3 * rows[:, None] + np.arange(3)[:, None]).reshape(count, -1), matrices

    def __matmul__(self, displacements: np.ndarray) -> np.ndarray:
        """Forces (unknown, case), as the integral of the stresses."""
        (shear, lame), (inverses, volumes) = self._moduli, self._geometry
        by_node = displacements.reshape(len(self.held), -1)  # (node, component and case)
        moving, forces, first = by_node * ~self.held[:, None], np.zeros(by_node.shape), 0
        operator = self._gradients.reshape(-1, self._gradients.shape[2])
        for _, rows in batches(self.body.mesh.cells):
            own, first = slice(first, first + len(rows)), first + len(rows)
            along = (operator @ moving[rows]).reshape(*volumes[own].shape, 3, -1)
            gradient = (inverses[own].transpose(0, 1, 3, 2) @ along).reshape(*along.shape[:3], 3, -1)
            stress = shear * (gradient + gradient.swapaxes(2, 3))  # (cell, point, 3, 3, case)
            pressure = lame * np.trace(gradient, axis1=2, axis2=3)
            for way in range(3):
                stress[:, :, way, way] += pressure
            felt = inverses[own] * volumes[own][..., None, None] @ stress.reshape(along.shape)
            pushes = operator.T @ felt.reshape(len(rows), len(operator), -1)
            spreading = node_weights(rows.reshape(-1, 1), np.ones(rows.size), len(forces))
            forces += spreading.T @ pushes.reshape(rows.size, -1)
        springs = self._spring * np.bincount(self.body.mesh.connectivity.ravel())
        forces[self.held] = (springs[:, None] * by_node)[self.held]
        return forces.reshape(displacements.shape)

    @cached_property
    def _moduli(self) -> tuple[float, float]:
        """The shear modulus, and Lamé's other constant."""
        return self.body.elasticity[3, 3], self.body.elasticity[0, 1]

    @cached_property
    def _spring(self) -> float:
        """About as stiff as a cell."""
        return self.spring or self.body.material.youngs_modulus * float(np.cbrt(self._geometry[1].sum(axis=1).mean()))

    @cached_property
    def _gradients(self) -> np.ndarray:
        """(point, reference direction, node)"""
        (kind,) = self.body.mesh.cells
        return np.ascontiguousarray(shape(kind, quadrature(kind)[0])[1].transpose(0, 2, 1))

    @cached_property
    def _geometry(self) -> tuple[np.ndarray, np.ndarray]:
        """Inverse Jacobians (cell, point, 3, 3), and the volume (cell, point) that each point stands for."""
        ((kind, rows),) = self.body.mesh.cells.items()
        inverses, determinants = invert(jacobians(self.body.mesh.points[rows], self._gradients.transpose(0, 2, 1)))
        return inverses, determinants * quadrature(kind)[1]


Stiffness = sparse.csr_array | CellStiffness
