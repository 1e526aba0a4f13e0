"""From the displacements of a cyclic body to its field."""

import numpy as np

from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField, share_across_cuts
from fem_check.fe.core.free_surface import FreeSurface
from fem_check.fe.core.recovery import stress_recovery, valence
from meshes.transform import Sector


class FieldMaker:
    """Stresses are averaged across the cuts as they are across any other side of a cell.

    Those of a high order also meet the known traction, zero, on every face that is neither loaded nor `clamped`.
    """

    def __init__(self, body: Body, sector: Sector, clamped: np.ndarray | None = None) -> None:
        self._body, self._sector = body, sector
        self._bearing = np.concatenate([*sector.cuts, *([] if clamped is None else [clamped])])
        self._recovery = stress_recovery(body)

    def __call__(self, displacement: np.ndarray, forces: np.ndarray) -> CyclicField:
        """Both are (sector, node, component)."""
        stress = self._recovery(displacement, None)
        if self._body.mesh.order > 2:
            self._free_surface(forces).relieve(stress, np.arange(stress.shape[1]))
        (start, end), cells = self._sector.cuts, valence(self._body)
        share_across_cuts(stress, start, end, cells[start] / (cells[start] + cells[end]))
        return CyclicField(self._sector, displacement, stress)

    def _free_surface(self, forces: np.ndarray) -> FreeSurface:
        largest = np.abs(forces).max(axis=0).max(axis=1)
        return FreeSurface(self._body, np.append(self._bearing, np.flatnonzero(largest > 1e-9 * largest.max())))
