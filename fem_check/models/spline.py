"""A spline joint in 3D, condensed onto patches of uniform pressure on its flanks.

Shaft and sleeve are clamped on their seats, and touch without friction. An elastic foundation between the flanks
stands for their roughness: a patch closes by layer * pressure more than the bodies deflect.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from analytic.parts.contact import Contact
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear import Gear
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import strip_shares
from fem_check.fe.core.probe import interpolation
from fem_check.fe.cyclic.influence import Influence
from fem_check.models.gear.meshed_gear import MeshedGear, crowded_stations
from fem_check.results.refinement import Refinement
from meshes.generate.outline import polar
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector

MAX_UNKNOWNS = 40_000_000
Gap = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""A gap between the flanks, as a function of the distances along the face and down from the shaft's tip."""


def spline_sector(gear: CutGear, density: float) -> tuple[Sector, np.ndarray]:
    """The meshed section of the shaft or the sleeve, and the stations along its face."""
    section = tooth_sector(gear, 0.6 * density, 0.12 * gear.depth, fillet_cells=1)
    return section, gear.face_width * crowded_stations(round(4 * density))


def spline_sizes(joint: SplineJoint, density: float) -> list[tuple[Size, int]]:
    stations = 1 + round(4 * density)
    return [
        (tooth_size(gear, 0.6 * density, 0.12 * gear.depth).extruded(stations), MAX_UNKNOWNS) for gear in joint.gears
    ]


class SplineModel:
    """The condensed joint. Patches are numbered along the face, then down the flank; `layer` is in mm per MPa."""

    def __init__(
        self, joint: SplineJoint, material: Material, layer: float, density: float, refinement: Refinement
    ) -> None:
        self.joint, self.along = joint, joint.shaft.face_width * crowded_stations(2 * round(3.5 * density))
        self.down = joint.height * crowded_stations(round(6 * density))
        self._areas = np.outer(np.diff(self.along), np.diff(self.down))
        self._layer, self._influences = np.diag(layer / self._areas.ravel()), []
        gears = [MeshedGear(gear, *spline_sector(gear, density), material, "3d") for gear in joint.gears]
        self.unknowns = sum(meshed.unknowns for meshed in gears)
        refinement.admit(self.unknowns, MAX_UNKNOWNS)
        for meshed in gears:
            strips = meshed.strips(meshed.gear.roll_length(joint.band[1] - self.down))
            shares = np.einsum("al,dn->adln", strip_shares(meshed.heights, self.along), strips)
            patches = meshed.on_layers(shares.reshape(-1, *shares.shape[2:]))
            loads = sparse.hstack([patches, self._root_turn(meshed.gear, meshed.sector)], format="csc")
            self._influences.append(Influence(meshed.body, meshed.sector, meshed.seat, [loads]))
        # The sleeve bears with its mirrored flank, so its teeth count the other way round.
        shaft, sleeve = self._influences
        self._between = np.array([shaft.between(j) + sleeve.between(-j) for j in range(joint.shaft.teeth)])
        self._together = self._between.sum(axis=0)

    def pair(self, gap: Gap, force: float) -> tuple[Contact, float]:
        """The contact from seat to seat with every pair loaded alike, and the approach between the root circles."""
        gaps = self._gaps(gap).ravel()
        contact = solve_contact(self._together[:-1, :-1] + self._layer, gaps, np.ones(len(gaps)), force)
        return contact, contact.approach - self._together[-1, :-1] @ contact.forces

    def line_loads(self, contact: Contact) -> np.ndarray:
        return contact.forces.reshape(self._areas.shape).sum(axis=1) / np.diff(self.along)

    def shared(self, gaps: list[Gap], aligned: Contact) -> np.ndarray:
        """Each pair's load over the mean. Up its flank, each strip keeps the pressure of the aligned joint."""
        profile, count = aligned.forces.reshape(self._areas.shape), len(gaps)
        profile = profile / profile.sum(axis=1, keepdims=True)
        spread = (np.eye(len(profile))[:, :, None] * profile).reshape(len(profile), -1)
        blocks = spread @ self._between[:, :-1, :-1] @ spread.T
        blocks[0] += spread @ self._layer @ spread.T
        matrix = np.block([[blocks[row - column] for column in range(count)] for row in range(count)])
        openings = np.concatenate([spread @ self._gaps(gap).ravel() for gap in gaps])
        mean = aligned.forces.sum()
        forces = solve_contact(matrix, openings - openings.min(), np.ones(len(openings)), count * mean).forces
        return forces.reshape(count, -1).sum(axis=1) / mean

    def fields(self, contact: Contact) -> tuple[list[CyclicField], float]:
        sizes = np.tile(np.append(contact.forces, 0), (self.joint.shaft.teeth, 1))
        found = [influence.field(sizes) for influence in self._influences]
        return [field for field, _ in found], max(residual for _, residual in found)

    def _gaps(self, gap: Gap) -> np.ndarray:
        """The mean gap of each patch, exact for a parabola."""
        steps = (1 + np.array([-1, 1]) / math.sqrt(3)) / 2
        z, y = (edges[:-1] + np.outer(steps, np.diff(edges)) for edges in (self.along, self.down))
        return np.mean([gap(*np.meshgrid(a, b, indexing="ij")) for a in z for b in y], axis=0)

    @staticmethod
    def _root_turn(gear: Gear, sector: Sector) -> sparse.csc_array:
        """A measure: how far the root circle's mean rotation moves the flank along its normal."""
        z, weights = np.polynomial.legendre.leggauss(4)
        angles = sector.angle * ((np.arange(12) + 0.5) / 12 - 0.5)
        radius = gear.root_radius - gear.side * 0.005 * gear.module
        points = np.array(
            [[*point, height] for height in gear.face_width * (z + 1) / 2 for point in polar(radius, angles)]
        )
        backward = np.column_stack([points[:, 1], -points[:, 0], 0 * points[:, 0]]) * gear.base_radius / radius**2
        weighted = backward * np.repeat(weights / 2, len(angles))[:, None] / len(angles)
        return sparse.csc_array((interpolation(sector.mesh, points).T @ weighted).reshape(-1, 1))
