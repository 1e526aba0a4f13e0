"""The forces that cross the cuts between sectors."""

from dataclasses import replace

import numpy as np

from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.cyclic.condensation import unknowns_of
from meshes.transform import Sector, turn


class CutForces:
    """Nodal forces, which are in exact equilibrium with the loads; an integral of the stresses is not."""

    def __init__(self, body: Body, sector: Sector) -> None:
        mesh, self.sector = body.mesh, sector
        touching = {kind: rows[np.isin(rows, sector.cuts).any(axis=1)] for kind, rows in mesh.cells.items()}
        matrix = stiffness(replace(body, mesh=replace(mesh, cells=touching)))
        self.rows = [matrix[unknowns_of(cut, mesh.dim)] for cut in sector.cuts]
        self.points = mesh.points[sector.cuts[0]]

    def __call__(self, displacement: np.ndarray) -> np.ndarray:
        """What each sector exerts on the one before it, at `points`. A load on the cut counts half to either side."""
        count, _, dim = displacement.shape
        start, end = (
            np.array([rows @ part.ravel() for part in displacement]).reshape(count, -1, dim) for rows in self.rows
        )
        return (np.roll(turn(end, -self.sector.angle), 1, axis=0) - start) / 2
