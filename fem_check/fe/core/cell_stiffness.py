"""The stiffness of a solid, kept cell by cell: for large cells, assembling it would take as long as factorising it.

    K_aibj = integral of (lambda N_a,i N_b,j + mu N_a,j N_b,i + mu delta_ij N_a,k N_b,k) dV

a and b are nodes, and i, j and k directions. The product K u is integrated from the stresses, without a matrix.
Source: Hughes 1987, The Finite Element Method.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import batches, invert, jacobians, node_weights, quadrature, shape


@dataclass(frozen=True, eq=False)
class CellStiffness:
    """The stiffness of a 3D body with one type of cell. Nodes that are `held` are decoupled, each on a spring."""

    body: Body
    held: np.ndarray
    """A mask of the nodes."""

    def of_cells(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Unknowns (cell, unknown) and matrices (cell, unknown, unknown). A cell has its x first, then y, then z."""
        rows, (inverses, volumes) = self.body.mesh.connectivity[cells], self._geometry
        count, nodes = rows.shape
        slopes = inverses[cells].transpose(0, 1, 3, 2) @ self._gradients * np.sqrt(volumes[cells])[..., None, None]
        flat = slopes.reshape(count, -1, 3 * nodes)
        products = (flat.transpose(0, 2, 1) @ flat).reshape(count, 3, nodes, 3, nodes)
        shear, lame = self._moduli
        matrices = lame * products + shear * products.transpose(0, 3, 2, 1, 4)
        laplacian = shear * np.trace(products, axis1=1, axis2=3)
        for axis in range(3):
            matrices[:, axis, :, axis] += laplacian
        matrices = matrices.reshape(count, 3 * nodes, -1)
        cell, held = np.nonzero(np.tile(self.held[rows], 3))
        matrices[cell, held] = matrices[cell, :, held] = 0
        matrices[cell, held, held] = self._spring
        return (3 * rows[:, None] + np.arange(3)[:, None]).reshape(count, -1), matrices

    def __matmul__(self, displacements: np.ndarray) -> np.ndarray:
        """Forces (unknown, case), as the integral of the stresses."""
        (shear, lame), (inverses, volumes) = self._moduli, self._geometry
        by_node = displacements.reshape(len(self.held), -1)  # (node, component and case)
        moving, forces, first = by_node * ~self.held[:, None], np.zeros(by_node.shape), 0
        operator = self._gradients.reshape(-1, self._gradients.shape[2])
        for _, rows in batches(self.body.mesh.cells):
            batch, first = slice(first, first + len(rows)), first + len(rows)
            du_dX = (operator @ moving[rows]).reshape(*volumes[batch].shape, 3, -1)
            gradient = (inverses[batch].transpose(0, 1, 3, 2) @ du_dX).reshape(*du_dX.shape[:3], 3, -1)
            stress = shear * (gradient + gradient.swapaxes(2, 3))  # (cell, point, 3, 3, case)
            pressure = lame * np.trace(gradient, axis1=2, axis2=3)
            for axis in range(3):
                stress[:, :, axis, axis] += pressure
            flux = inverses[batch] * volumes[batch][..., None, None] @ stress.reshape(du_dX.shape)
            cell_forces = operator.T @ flux.reshape(len(rows), len(operator), -1)
            scatter = node_weights(rows.reshape(-1, 1), np.ones(rows.size), len(forces))
            forces += scatter.T @ cell_forces.reshape(rows.size, -1)
        springs = self._spring * np.bincount(self.body.mesh.connectivity.ravel())
        forces[self.held] = (springs[:, None] * by_node)[self.held]
        return forces.reshape(displacements.shape)

    @cached_property
    def _moduli(self) -> tuple[float, float]:
        """The shear modulus, and Lamé's other constant."""
        return self.body.elasticity[3, 3], self.body.elasticity[0, 1]

    @cached_property
    def _spring(self) -> float:
        """The stiffness that holds a held node in each cell: about that of the cell."""
        return self.body.material.youngs_modulus * float(np.cbrt(self._geometry[1].sum(axis=1).mean()))

    @cached_property
    def _gradients(self) -> np.ndarray:
        """The shape functions' gradients (point, reference direction, node)."""
        (kind,) = self.body.mesh.cells
        return np.ascontiguousarray(shape(kind, quadrature(kind)[0])[1].transpose(0, 2, 1))

    @cached_property
    def _geometry(self) -> tuple[np.ndarray, np.ndarray]:
        """Inverse Jacobians (cell, point, 3, 3), and the volume (cell, point) that each point stands for."""
        ((kind, rows),) = self.body.mesh.cells.items()
        inverses, determinants = invert(jacobians(self.body.mesh.points[rows], self._gradients.transpose(0, 2, 1)))
        return inverses, determinants * quadrature(kind)[1]


Stiffness = sparse.csr_array | CellStiffness
