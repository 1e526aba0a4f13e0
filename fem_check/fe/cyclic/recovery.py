"""What follows from the displacements of a cyclic body: its stresses, and the forces that cross its cuts.

    F_s = ((K u_(s-1))_b - (K u_s)_a) / 2

F_s are the nodal forces that the sector s exerts on the one before it; a is a sector's first cut, and b its second.
They are in exact equilibrium with the loads, which an integral of the stresses is not.
Source: Bathe 1996, Finite Element Procedures, on the equilibrium of nodal point forces.
"""

from dataclasses import replace

import numpy as np

from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField, share_across_cuts
from fem_check.fe.core.free_surface import FreeSurface
from fem_check.fe.core.recovery import stress_recovery, valence
from fem_check.fe.cyclic.condensation import unknowns_of
from meshes.transform import Sector, turn


class CyclicRecovery:
    """Stress recovery for a cyclic body, which averages across the cuts as across any other side of a cell.

    At a high order the stresses also meet the known traction, zero, on every face that is neither loaded nor `clamped`.
    """

    def __init__(self, body: Body, sector: Sector, clamped: np.ndarray | None = None) -> None:
        self._body, self._sector = body, sector
        self._bearing = np.concatenate([*sector.cuts, *([] if clamped is None else [clamped])])
        self._recovery = stress_recovery(body)

    def __call__(self, displacement: np.ndarray, forces: np.ndarray) -> CyclicField:
        """The field of a `displacement` under `forces`, both (sector, node, component)."""
        stress = self._recovery(displacement, None)
        if self._body.mesh.order > 2:
            self._free_surface(forces).remove_traction(stress, np.arange(stress.shape[1]))
        (start, end), cells = self._sector.cuts, valence(self._body)
        share_across_cuts(stress, start, end, cells[start] / (cells[start] + cells[end]))
        return CyclicField(self._sector, displacement, stress)

    def _free_surface(self, forces: np.ndarray) -> FreeSurface:
        largest = np.abs(forces).max(axis=0).max(axis=1)
        return FreeSurface(self._body, np.append(self._bearing, np.flatnonzero(largest > 1e-9 * largest.max())))


class CutForces:
    """The nodal forces on the cuts between sectors."""

    def __init__(self, body: Body, sector: Sector) -> None:
        mesh, self.sector = body.mesh, sector
        touching = {kind: rows[np.isin(rows, sector.cuts).any(axis=1)] for kind, rows in mesh.cells.items()}
        matrix = stiffness(replace(body, mesh=replace(mesh, cells=touching)))
        self.rows = [matrix[unknowns_of(cut, mesh.dim)] for cut in sector.cuts]
        self.points = mesh.points[sector.cuts[0]]

    def __call__(self, displacement: np.ndarray) -> np.ndarray:
        """F (sector, node, component) at `points`. A load on the cut counts half to either side."""
        count, _, dim = displacement.shape
        start, end = (
            np.array([rows @ part.ravel() for part in displacement]).reshape(count, -1, dim) for rows in self.rows
        )
        return (np.roll(turn(end, -self.sector.angle), 1, axis=0) - start) / 2
