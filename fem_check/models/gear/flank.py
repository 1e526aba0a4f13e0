"""A gear in 2D, held on its seat and condensed onto the nodes of its flank."""

import numpy as np
from scipy import sparse

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.datum import datum_distance
from fem_check.fe.core.body import Body
from fem_check.fe.core.lines import strip_shares
from fem_check.fe.core.probe import interpolation
from fem_check.fe.cyclic.influence import Influence
from meshes.generate.outline import as_complex, as_vectors, polar
from meshes.mesh import Mesh
from meshes.transform import Sector


class Flank:
    """The nodes of a section's flank, in order of their arc length from the base circle."""

    def __init__(self, gear: CutGear, section: Mesh) -> None:
        nodes = section.nodes("flank")
        rolls = gear.roll_length(np.linalg.norm(section.points[nodes], axis=1))
        self.gear, self.nodes, self.rolls = gear, nodes[np.argsort(rolls)], np.sort(rolls)
        self.arcs = self.arc(self.rolls)
        rows = (2 * self.nodes[:, None] + [0, 1]).ravel()
        self.pressed = sparse.csc_array(
            (-as_vectors(gear.normal(self.rolls)).ravel(), (rows, np.arange(len(rows)) // 2)),
            (section.points.size, len(nodes)),
        )
        """(unknown, node): a unit force into the tooth at each."""

    def arc(self, roll: np.ndarray | float) -> np.ndarray:
        return np.square(roll) / (2 * self.gear.base_radius)

    def strips(self, rolls: np.ndarray) -> np.ndarray:
        """(strip, node): a uniform pressure between each two roll lengths."""
        return strip_shares(self.arcs, self.arc(rolls))


class Datum:
    """The book's datum: the rigid motion of two points of the root circle, one on each side of a tooth."""

    def __init__(self, gear: CutGear) -> None:
        self.gear = gear
        self.angles = datum_distance(gear) / gear.root_radius * np.array([-1, 1])
        self.points = polar(gear.root_radius, self.angles)

    def yielding(self, motions: np.ndarray, roll: np.ndarray | float) -> np.ndarray:
        """How far the tooth gives along the normal at `roll`, when the points move by these complex vectors."""
        (first, second), gear = as_complex(self.points), self.gear
        turn = ((motions[..., 1] - motions[..., 0]) / (second - first)).imag
        moved = motions.mean(axis=-1) + 1j * turn * (gear.flank(roll) - (first + second) / 2)
        return -(moved / gear.normal(roll)).real


class HeldGear:
    """`extra` (unknown, column) are further loads or measures, which follow the flank's nodes."""

    def __init__(self, gear: CutGear, body: Body, sector: Sector, extra: np.ndarray | None = None) -> None:
        self.gear, self.flank, self.datum = gear, Flank(gear, sector.mesh), Datum(gear)
        self._homes = np.rint(self.datum.angles / sector.angle).astype(int)
        located = interpolation(sector.mesh, polar(gear.root_radius, self.datum.angles - self._homes * sector.angle))
        further = [] if extra is None else [sparse.csc_array(extra)]
        columns = sparse.hstack([self.flank.pressed, *further, sparse.kron(located.T, np.eye(2))], format="csc")
        self.size = columns.shape[1] - 4
        self.influence = Influence(body, sector, sector.mesh.nodes("seat"), [columns])
        self._between: dict[int, np.ndarray] = {}

    def compliance(self, offset: int) -> np.ndarray:
        """Among the columns of a tooth and those of the tooth `offset` further on."""
        return self._all(offset)[: self.size, : self.size]

    def datum_motions(self, offset: int) -> np.ndarray:
        """(column, point): of the datum of the tooth `offset` further on than the loaded one, in its axes."""
        motions = []
        for point, home in enumerate(self._homes):
            x, y = self._all(offset + home)[self.size + 2 * point :][:2, : self.size]
            motions.append((x + 1j * y) * np.exp(1j * home * self.gear.pitch_angle))
        return np.column_stack(motions)

    def _all(self, offset: int) -> np.ndarray:
        if offset not in self._between:
            self._between[offset] = self.influence.between(offset)
        return self._between[offset]


def layered_loads(flank: Flank, heights: np.ndarray, shares: np.ndarray, helix: float = 0.0) -> sparse.csc_array:
    """(unknown, load) on an extruded tooth, from shares (load, layer, flank node) of a unit normal force.

    `helix` is the base helix angle, positive if the tooth turns counter-clockwise as z grows.
    """
    turns = np.exp(1j * heights * np.tan(helix) / flank.gear.base_radius)
    across = as_vectors(-np.outer(turns, flank.gear.normal(flank.rolls)) * np.cos(helix))
    pushes = np.concatenate([across, np.full((*across.shape[:2], 1), np.sin(helix))], axis=2)
    section = flank.pressed.shape[0] // 2
    rows = 3 * (section * np.arange(len(heights))[:, None] + flank.nodes)[..., None] + np.arange(3)
    placed = sparse.csc_array(
        (pushes.ravel(), (rows.ravel(), np.arange(rows.size) // 3)), (3 * section * len(heights), rows.size // 3)
    )
    return placed @ sparse.csc_array(shares.reshape(len(shares), -1).T)
