"""A spline joint in 3D, condensed onto patches of uniform pressure on its flanks."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from analytic.parts.contact import Contact
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import strip_shares
from fem_check.fe.core.probe import interpolation
from fem_check.fe.cyclic.influence import Influence
from fem_check.models.gear.flank import Flank, layered_loads
from fem_check.results.refinement import Refinement
from meshes.generate.outline import polar
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector, layer_heights

MAX_UNKNOWNS = 40_000_000
Gap = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From the distance along the face, and that down from the shaft's tip."""


def _crowded(cells: int) -> np.ndarray:
    """From 0 to 1, twice as close at the ends as in the middle."""
    even = np.linspace(0, 1, cells + 1)
    return even - np.sin(2 * np.pi * even) / (6 * np.pi)


def spline_sector(gear: CutGear, density: float) -> tuple[Sector, np.ndarray]:
    """The section, and the stations along the face."""
    section = tooth_sector(gear, 0.6 * density, 0.12 * gear.depth, fillet_cells=1)
    return section, gear.face_width * _crowded(round(4 * density))


def spline_sizes(joint: SplineJoint, density: float) -> list[tuple[Size, int]]:
    stations = 1 + round(4 * density)
    return [
        (tooth_size(gear, 0.6 * density, 0.12 * gear.depth).extruded(stations), MAX_UNKNOWNS) for gear in joint.gears
    ]


class SplineModel:
    """Patches are numbered along the face first, then down the flank. `layer` is a Winkler compliance."""

    def __init__(
        self, joint: SplineJoint, material: Material, layer: float, density: float, refinement: Refinement
    ) -> None:
        self.joint, self.along = joint, joint.shaft.face_width * _crowded(2 * round(3.5 * density))
        self.down = joint.height * _crowded(round(6 * density))
        self._areas = np.outer(np.diff(self.along), np.diff(self.down))
        self._layer, self._influences = np.diag(layer / self._areas.ravel()), []
        meshes = [spline_sector(gear, density) for gear in joint.gears]
        self.unknowns = sum(section.unknowns // 2 * 3 * (2 * len(stations) - 1) for section, stations in meshes)
        refinement.admit(self.unknowns, MAX_UNKNOWNS)
        for gear, (section, stations) in zip(joint.gears, meshes, strict=True):
            flank, heights, sector = Flank(gear, section.mesh), layer_heights(stations), section.extruded(stations)
            strips = flank.strips(gear.roll_length(joint.band[1] - self.down))
            shares = np.einsum("al,dn->adln", strip_shares(heights, self.along), strips)
            patches = layered_loads(flank, heights, shares.reshape(-1, *shares.shape[2:]))
            loads = sparse.hstack([patches, self._root_turn(gear, sector)], format="csc")
            self._influences.append(Influence(Body(sector.mesh, material), sector, sector.mesh.nodes("seat"), [loads]))
        # The sleeve bears with its mirrored flank, so its teeth count the other way round.
        shaft, sleeve = self._influences
        self._between = np.array([shaft.between(j) + sleeve.between(-j) for j in range(joint.shaft.teeth)])
        self._together = self._between.sum(axis=0)

    def pair(self, gap: Gap, force: float) -> tuple[Contact, float]:
        """With every pair loaded alike: the contact from seat to seat, and the approach between the root circles."""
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
        """The mean over each patch, exact for a parabola."""
        steps = (1 + np.array([-1, 1]) / math.sqrt(3)) / 2
        z, y = (edges[:-1] + np.outer(steps, np.diff(edges)) for edges in (self.along, self.down))
        return np.mean([gap(*np.meshgrid(a, b, indexing="ij")) for a in z for b in y], axis=0)

    @staticmethod
    def _root_turn(gear: CutGear, sector: Sector) -> sparse.csc_array:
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
