"""Load sharing over the mesh cycle, with each planet's two meshes at their true phases.

A position is the phase of the first planet's sun mesh.
"""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import circulant, null_space

from analytic.parts.stages.phasing import mesh_phases
from analytic.parts.stages.stage import Stage
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.models.gear.mesh_cycle import Curve, even_phases

PHASES = even_phases(24)
"""Where FE and the formulas take the teeth's mean compliance."""
PLOTTED = np.arange(120) / 120


def corners(stage: Stage, swings: Mapping[str, Curve]) -> np.ndarray:
    """The positions at which some mesh passes a corner of its curve. The largest load is at one of them.

    Between two of them every compliance is linear in the position, and the loads are so to second order.
    """
    start, on = mesh_phases(stage.train, np.array([0, 0.25])), []
    for mesh, (first, later) in start.items():
        sense = 1 if (later - first)[0] % 1 < 0.5 else -1
        on.append(sense * np.subtract.outer(swings[mesh].phases, first).ravel())
    return np.unique(np.concatenate(on).round(12) % 1)


def phased_shares(
    stage: Stage, coefficients: np.ndarray, swings: Mapping[str, Curve], positions: np.ndarray, *, floating: bool
) -> np.ndarray:
    """Each planet's load over the mean, as (position, planet).

    `coefficients` (planet,) are those of the whole stage, with its teeth at their mean. `swings` are by mesh: the
    compliance of its teeth, less that mean. Both are in mm/N. While all planets bear, the loads are

        f = mean load + Z y,    Z^T (C f + gaps) = 0

    The columns of Z are the changes of load that leave the torque, and a floating member's balance, as they are.
    """
    count = stage.train.planets
    own = sum(swings[mesh].at(phases) for mesh, phases in mesh_phases(stage.train, positions).items())
    matrices = circulant(coefficients) + np.asarray(own)[..., None] * np.eye(count)
    angles = 2 * np.pi * np.arange(count) / count
    sideways = np.array([np.cos(angles), np.sin(angles)]) if floating else None
    changes = null_space(np.vstack([np.ones(count), *(() if sideways is None else sideways)]), rcond=1e-9)
    unequal = (matrices.sum(axis=2) + stage.gaps / stage.force) @ changes
    shares = 1 - np.linalg.solve(changes.T @ matrices @ changes, unequal[..., None])[..., 0] @ changes.T
    for row in np.flatnonzero(shares.min(axis=1) < 0):
        contact = solve_contact(matrices[row], stage.gaps, np.ones(count), count * stage.force, sideways)
        shares[row] = contact.forces / stage.force
    return shares
