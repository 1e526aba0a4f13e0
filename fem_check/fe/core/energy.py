"""Volume integrals of a body: its strain energy part by part, its mass and its moment of inertia.

    U = integral of strain^T D strain / 2 dV,    m = integral of rho dV,    J = integral of rho (x^2 + y^2) dV

Source: Timoshenko and Goodier 1970, Theory of Elasticity.
"""

from collections.abc import Callable, Iterator

import numpy as np

from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import batches, quadrature

Rule = tuple[np.ndarray, np.ndarray]
_FINE_CELLS = 50
"""Cells that get the fine rule at a time: each has hundreds of points."""


def energy_by_part(
    body: Body, displacements: np.ndarray, part: Callable[[np.ndarray], np.ndarray], count: int, *, coarse: bool = False
) -> np.ndarray:
    """Strain energy of `displacements` (case, node, component), summed over the cases.

    `part` numbers each of some points from 0 to `count` - 1. On a `coarse` mesh, a cell that lies in two parts gets a
    fine rule, and a point on a cell's side counts with the cell. Otherwise both errors only shrink with the cells.
    """
    total, columns = np.zeros(count), displacements.transpose(1, 0, 2).reshape(displacements.shape[1], -1)
    strains = body.strain_operator.reshape(6, -1)
    law = strains.T @ body.elasticity @ strains
    for kind, rows, (points, weights) in _rules(body, part if coarse else None):
        mapped = body.slopes(kind, rows, points, columns)
        gradients = mapped.derivatives.reshape(-1, len(law))
        densities = (gradients @ law * gradients).reshape(*mapped.volume.shape, -1).sum(axis=2) / 2
        parts = part(_inward(mapped.points, 1e-3) if coarse else mapped.points)
        total += np.bincount(parts.ravel(), (densities * mapped.volume * weights).ravel(), count)
    return total


def _rules(body: Body, part: Callable[[np.ndarray], np.ndarray] | None) -> Iterator[tuple[str, np.ndarray, Rule]]:
    """Cells and their quadrature, which is fine for those that `part` divides."""
    for kind, rows in batches(body.mesh.cells):
        if part:
            split = np.ptp(part(_inward(body.mesh.points[rows], 0.01)), axis=1) > 0
            for some in np.array_split(rows[split], 1 + split.sum() // _FINE_CELLS) if split.any() else ():
                yield kind, some, quadrature(kind, 17)
            rows = rows[~split]
        if len(rows):
            yield kind, rows, quadrature(kind)


def _inward(points: np.ndarray, share: float) -> np.ndarray:
    """The points (cell, point, x), moved by this share toward the middle of their cell."""
    return points + share * (points.mean(axis=1, keepdims=True) - points)


def mass_properties(body: Body) -> tuple[float, float]:
    """The mass, and the moment of inertia about the z axis."""
    totals = np.zeros(2)
    for _, _, (points, _, volumes) in body.integrated():
        totals += volumes.sum(), np.vdot(volumes, np.square(points[..., :2]).sum(axis=-1))
    mass, moment = body.material.require_density() * totals
    return mass, moment
