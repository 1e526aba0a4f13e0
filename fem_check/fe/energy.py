"""Where the strain energy lies."""

from collections.abc import Callable

import numpy as np

from fem_check.fe.body import Body
from fem_check.fe.elements import batches, quadrature


def energy_by_part(
    body: Body, displacements: np.ndarray, part: Callable[[np.ndarray], np.ndarray], count: int
) -> np.ndarray:
    """Strain energy of `displacements` (case, node, component), summed over the cases.

    `part` numbers each of some points from 0 to `count` - 1.
    """
    total = np.zeros(count)
    for kind, rows in batches(body.mesh.cells):
        points, weights = quadrature(kind)
        mapped = body.mapped(kind, rows, points)
        parts = part(mapped.points).ravel()
        for displacement in displacements:
            gradient = np.swapaxes(displacement[rows], 1, 2)[:, None] @ mapped.derivatives
            strain = np.tensordot(gradient, body.strain_operator, ((2, 3), (1, 2)))
            energy = ((strain @ body.elasticity) * strain).sum(axis=-1) * mapped.volume * weights / 2
            total += np.bincount(parts, energy.ravel(), count)
    return total


def mass_properties(body: Body) -> tuple[float, float]:
    """The mass, and the moment of inertia about the z axis."""
    totals = np.zeros(2)
    for kind, rows in batches(body.mesh.cells):
        points, weights = quadrature(kind)
        mapped = body.mapped(kind, rows, points)
        volumes = mapped.volume * weights
        totals += volumes.sum(), np.vdot(volumes, np.square(mapped.points[..., :2]).sum(axis=-1))
    mass, moment = body.material.require_density() * totals
    return mass, moment
