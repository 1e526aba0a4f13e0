"""The compliance of a 2D gear that is clamped on its seat, among loads on its flanks.

A tooth's deflection counts against the book's datum: the rigid motion of two points of the root circle, one on each
side of the tooth. What the datum itself moves belongs to the gear's body.
"""

from functools import cache

import numpy as np
from scipy import sparse

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.datum import datum_distance
from analytic.parts.gears.gear import Gear
from fem_check.fe.core.probe import interpolation
from fem_check.fe.cyclic.influence import Influence
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.outline import as_complex, polar


class Datum:
    """The two points of the datum of tooth 0."""

    def __init__(self, gear: Gear) -> None:
        assert isinstance(gear, CutGear)
        self.gear = gear
        self.angles = datum_distance(gear) / gear.root_radius * np.array([-1, 1])
        self.points = polar(gear.root_radius, self.angles)

    def deflection(self, motions: np.ndarray, roll: np.ndarray | float) -> np.ndarray:
        """How far the flank at `roll` moves into the tooth, when the points move by these complex vectors."""
        (first, second), gear = as_complex(self.points), self.gear
        turn = ((motions[..., 1] - motions[..., 0]) / (second - first)).imag
        moved = motions.mean(axis=-1) + 1j * turn * (gear.flank(roll) - (first + second) / 2)
        return -(moved / gear.normal(roll)).real


class FlankCompliance:
    """A gear condensed onto `size` columns: a unit force at each node of a flank, then `extra` (unknown, column).

    Four more columns measure the motion of the datum's points.
    """

    def __init__(self, meshed: MeshedGear, extra: np.ndarray | None = None) -> None:
        self.meshed, self.datum, sector = meshed, Datum(meshed.gear), meshed.sector
        self._sectors = np.rint(self.datum.angles / sector.angle).astype(int)
        in_sector = polar(meshed.gear.root_radius, self.datum.angles - self._sectors * sector.angle)
        on_datum = sparse.kron(interpolation(sector.mesh, in_sector).T, np.eye(2))
        further = [] if extra is None else [sparse.csc_array(extra)]
        columns = sparse.hstack([meshed.on_nodes(), *further, on_datum], format="csc")
        self.size = columns.shape[1] - 4
        self.influence = Influence(meshed.body, sector, meshed.seat, [columns])
        self._all = cache(self.influence.between)

    def between(self, offset: int) -> np.ndarray:
        """The compliance among the columns of a tooth and those of the tooth `offset` further on."""
        return self._all(offset)[: self.size, : self.size]

    def datum_motions(self, offset: int) -> np.ndarray:
        """The motions (column, point) of the datum `offset` teeth on from the loaded one, in that tooth's axes."""
        motions = []
        for point, sector in enumerate(self._sectors):
            x, y = self._all(offset + int(sector))[self.size + 2 * point :][:2, : self.size]
            motions.append((x + 1j * y) * np.exp(1j * sector * self.meshed.gear.pitch_angle))
        return np.column_stack(motions)
