"""Where the strain energy lies."""

from collections.abc import Callable, Iterator

import numpy as np

from fem_check.fe.body import Body
from fem_check.fe.elements import batches, quadrature
from meshes.cells import CELL_TYPES

Rule = tuple[np.ndarray, np.ndarray]


def energy_by_part(
    body: Body, displacements: np.ndarray, part: Callable[[np.ndarray], np.ndarray], count: int
) -> np.ndarray:
    """Strain energy of `displacements` (case, node, component), summed over the cases.

    `part` numbers each of some points from 0 to `count` - 1.
    """
    total, columns = np.zeros(count), displacements.transpose(1, 0, 2).reshape(displacements.shape[1], -1)
    strains = body.strain_operator.reshape(6, -1)
    law = strains.T @ body.elasticity @ strains
    for kind, rows, (points, weights) in _rules(body, part):
        mapped = body.slopes(kind, rows, points, columns)
        gradients = mapped.derivatives.reshape(-1, len(law))
        densities = (gradients @ law * gradients).reshape(*mapped.volume.shape, -1).sum(axis=2) / 2
        total += np.bincount(part(mapped.points).ravel(), (densities * mapped.volume * weights).ravel(), count)
    return total


def _rules(body: Body, part: Callable[[np.ndarray], np.ndarray]) -> Iterator[tuple[str, np.ndarray, Rule]]:
    """Cells and their quadrature. Those of a high order are large, so one that lies in two parts gets a fine rule."""
    for kind, rows in batches(body.mesh.cells):
        if CELL_TYPES[kind].order > 2:
            places = body.mesh.points[rows]
            split = np.ptp(part(0.99 * places + 0.01 * places.mean(axis=1, keepdims=True)), axis=1) > 0
            if split.any():
                yield kind, rows[split], quadrature(kind, 17)
            rows = rows[~split]
        if len(rows):
            yield kind, rows, quadrature(kind)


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
