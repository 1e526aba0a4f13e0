"""Load sharing over the mesh cycle, with each planet's two meshes at their true phases."""

from collections.abc import Mapping

import numpy as np
from scipy.linalg import circulant

from analytic.parts.stages.phasing import mesh_phases
from analytic.parts.stages.stage import Stage
from fem_check.fe.contact.complementarity import solve_contact

PHASES = (np.arange(24) + 0.5) / 24
POSITIONS = np.arange(120) / 120


def phased_shares(
    stage: Stage, coefficients: np.ndarray, cycles: Mapping[str, np.ndarray], *, floating: bool
) -> np.ndarray:
    """Each planet's load over the mean at `POSITIONS`, as (position, planet).

    `coefficients` (planet,) are those of the whole stage, with its teeth at their mean. `cycles` are by mesh: the
    compliance of its teeth at `PHASES`. Both are in mm/N.
    """
    count = stage.train.planets
    swings = sum(
        np.interp(phases, PHASES, cycles[mesh] - cycles[mesh].mean(), period=1)
        for mesh, phases in mesh_phases(stage.train, POSITIONS).items()
    )
    angles = 2 * np.pi * np.arange(count) / count
    sideways = np.array([np.cos(angles), np.sin(angles)]) if floating else None
    mean, load = circulant(coefficients), count * stage.force
    contacts = [solve_contact(mean + np.diag(c), stage.gaps, np.ones(count), load, sideways) for c in np.array(swings)]
    return np.array([contact.forces for contact in contacts]) / stage.force
