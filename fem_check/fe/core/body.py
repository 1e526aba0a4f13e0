"""An isotropic elastic body: its mesh, its material, and the theory that applies.

    stress = D strain,    strain_v = sum_ik L_vik du_i/dx_k

D is Hooke's law in Voigt's notation, and L the `strain_operator`. Plane stress condenses the strain zz out of D.
Source: Hughes 1987, The Finite Element Method.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from analytic.errors import InputError
from analytic.parts.material import Material
from fem_check.fe.core.elements import batches, invert, jacobians, quadrature, shape
from meshes.cells import CELL_TYPES
from meshes.mesh import Mesh

Theory = Literal["3d", "plane-stress", "plane-strain", "axisymmetric"]

VOIGT = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
"""Order of the six stress components. With axial symmetry x is the radius, y the axis and zz the hoop."""


class Mapped(NamedTuple):
    """Shape functions at the same reference points of many cells."""

    points: np.ndarray
    """(cell, point, x)"""
    derivatives: np.ndarray
    """(cell, point, node, k): by x, y and z; with axial symmetry the third is the value over the radius."""
    volume: np.ndarray
    """(cell, point): volume per unit of reference volume"""


@dataclass(frozen=True, eq=False)
class Body:
    """A mesh of one material. It is refused if it has an inverted element.

    With `allow_distorted`, only an inversion at a quadrature point counts. `thickness` applies to plane stress and
    plane strain. Forces on an axisymmetric body are totals round its circumference.
    """

    mesh: Mesh
    material: Material
    theory: Theory = "3d"
    thickness: float = 1.0
    allow_distorted: bool = False

    def __post_init__(self) -> None:
        if (self.theory == "3d") != (self.mesh.dim == 3):
            raise InputError("theory", f"'{self.theory}' does not apply to a {self.mesh.dim}D mesh")
        if self.theory == "axisymmetric" and self.mesh.points[:, 0].min() < -1e-9 * self.mesh.size:
            raise InputError("mesh", "x is the radius of an axisymmetric model, and must not be negative")
        self._check_jacobians()

    @property
    def elasticity(self) -> np.ndarray:
        """The 6x6 matrix from engineering strains to stresses."""
        mu, lam = self.material.shear_modulus, self.material.lame_lambda
        matrix = np.diag([2.0, 2, 2, 1, 1, 1]) * mu
        matrix[:3, :3] += lam
        if self.theory == "plane-stress":
            matrix -= np.outer(matrix[2], matrix[2]) / matrix[2, 2]
        return matrix

    @property
    def strain_operator(self) -> np.ndarray:
        """L (strain, component, k): what each of `Mapped.derivatives` adds to each strain."""
        dim = self.mesh.dim
        operator = np.zeros((6, 3, 3))
        for row, (i, j) in enumerate(VOIGT):
            if j < dim:
                operator[row, i, j] = operator[row, j, i] = 1
        if self.theory == "axisymmetric":
            operator[2, 0, 2] = 1
            return operator[:, :2]
        return operator[:, :dim, :dim]

    def depth(self, points: np.ndarray) -> np.ndarray:
        """Extent of the body normal to a 2D mesh at the points; one in 3D."""
        if self.theory == "axisymmetric":
            return 2 * np.pi * points[..., 0]
        return np.full(points.shape[:-1], 1.0 if self.theory == "3d" else self.thickness)

    def mapped(self, kind: str, rows: np.ndarray, reference: np.ndarray) -> Mapped:
        values, gradients = shape(kind, reference)
        coordinates = self.mesh.points[rows]
        inverse, determinant = invert(jacobians(coordinates, gradients))
        points, derivatives = values @ coordinates, gradients @ inverse
        if self.theory == "axisymmetric":
            derivatives = np.concatenate([derivatives, values[..., None] / points[:, :, None, :1]], axis=3)
        return Mapped(points, derivatives, determinant * self.depth(points))

    def integrated(self) -> Iterator[tuple[np.ndarray, np.ndarray, Mapped]]:
        """Batches of cells at their quadrature points: nodes, shape functions, and the map with weighted volumes."""
        for kind, rows in batches(self.mesh.cells):
            points, weights = quadrature(kind)
            mapped = self.mapped(kind, rows, points)
            yield rows, shape(kind, points)[0], mapped._replace(volume=mapped.volume * weights)

    def slopes(self, kind: str, rows: np.ndarray, reference: np.ndarray, values: np.ndarray) -> Mapped:
        """As `mapped`, but of nodal `values` (node, column) instead of each shape function: cheaper in a large cell."""
        shapes, gradients = shape(kind, reference)
        coordinates, nodal = self.mesh.points[rows], values[rows]
        inverse, determinant = invert(jacobians(coordinates, gradients))
        reference_slopes = gradients.transpose(0, 2, 1).reshape(-1, rows.shape[1]) @ nodal
        reference_slopes = reference_slopes.reshape(len(rows), len(reference), -1, values.shape[1])
        points, derivatives = shapes @ coordinates, reference_slopes.transpose(0, 1, 3, 2) @ inverse
        if self.theory == "axisymmetric":
            derivatives = np.concatenate([derivatives, (shapes @ nodal / points[..., :1])[..., None]], axis=3)
        return Mapped(points, derivatives, determinant * self.depth(points))

    @property
    def distorted(self) -> list[np.ndarray]:
        """Centres of the elements whose Jacobian is negative at a node only. Collapsed corners are legal."""
        return self._bad_cells[1]

    @cached_property
    def _bad_cells(self) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Centres of the elements that are inverted at a quadrature point, and of the `distorted` ones."""
        inverted: list[np.ndarray] = []
        distorted: list[np.ndarray] = []
        for kind, rows in batches(self.mesh.cells):
            inner, coordinates = quadrature(kind)[0], self.mesh.points[rows]
            gradients = shape(kind, np.vstack([inner, CELL_TYPES[kind].nodes]))[1]
            determinant = invert(jacobians(coordinates, gradients))[1]
            scale = np.abs(determinant).max(axis=1)
            valid_inside = determinant[:, : len(inner)].min(axis=1) > 1e-10 * scale
            valid_at_nodes = determinant.min(axis=1) > -1e-3 * scale
            inverted.extend(coordinates[~valid_inside].mean(axis=1))
            distorted.extend(coordinates[valid_inside & ~valid_at_nodes].mean(axis=1))
        return inverted, distorted

    def _check_jacobians(self) -> None:
        inverted, distorted = self._bad_cells
        bad = inverted if self.allow_distorted else inverted + distorted
        if bad:
            place = ", ".join(f"{x:.6g}" for x in bad[0])
            raise InputError(
                "mesh",
                f"{len(bad)} inverted element(s), the first centred on ({place}): the Jacobian is not "
                "positive there, so the node order is wrong or the element is folded or flat",
            )


class UncheckedBody(Body):
    """A body whose Jacobians need no check, since it is swept from a section that has passed it."""

    def _check_jacobians(self) -> None:
        pass
