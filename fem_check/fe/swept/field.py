"""The field of a swept body, held as the amplitudes a of its reduced basis V and evaluated only where it is read.

    u = V a,    stress = D (B0 V a + B1 V da/dz)

B0 and B1 are those of `stiffness`, with the nodal averaging of `core.recovery`. Both hold in axes that turn with the
section. Source: Giavotto et al. 1983, Anisotropic beam theory and applications.
"""

from functools import cached_property

import numpy as np

from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField, Samples, share_across_cuts
from fem_check.fe.core.free_surface import FreeSurface
from fem_check.fe.core.lines import line_shapes
from fem_check.fe.core.probe import interpolation, quadratic
from fem_check.fe.core.recovery import mean_derivatives, valence
from fem_check.fe.core.stress import turn_stress
from fem_check.fe.swept.stiffness import axial_slopes, section_body
from meshes.transform import Sector, SweptSector, layer_heights, turn

_NEGLIGIBLE = 1e-6
"""A point of the true outline misses the meshed one by a trace, which gives the inner nodes such weights."""


class SweptRecovery:
    """The shapes and their stresses, which all fields of one body share. `basis` is (unknown of the section, shape)."""

    def __init__(self, body: Body, sector: SweptSector, basis: np.ndarray) -> None:
        section = section_body(body, sector)
        self.sector, self.valence, self.along = sector, valence(section), axial_slopes(sector.stations, body.mesh.order)
        self.shapes = shapes = basis.reshape(-1, 3, basis.shape[1])
        """(node, component, shape)"""
        by_x, by_y = (
            (slope @ shapes.reshape(len(shapes), -1)).reshape(shapes.shape) for slope in mean_derivatives(section)
        )
        x, y = sector.section.mesh.points.T[..., None, None]
        by_z = sector.twist * (y * by_x - x * by_y + shapes[:, [1, 0, 2]] * [[-1], [1], [0]])
        # The stress v per unit of du_c/dx_k: the sum over the strains w of D_vw L_wck.
        law = np.einsum("vw,wck->vkc", body.elasticity, body.strain_operator)
        of_amplitudes = law.reshape(6, 9) @ np.concatenate([by_x, by_y, by_z], axis=1)
        self.stresses = np.concatenate([of_amplitudes, law[:, 2] @ shapes], axis=2)
        """(node, stress, shape): of a unit amplitude of each shape, and then of its unit slope along z."""
        self._located: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def located(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Weights (point, node) of some nodes of the section, and those nodes."""
        if (key := points.tobytes()) not in self._located:
            weights = interpolation(self.sector.section.mesh, points).toarray()
            used = np.flatnonzero(np.abs(weights).max(axis=0) > _NEGLIGIBLE)
            self._located[key] = weights[:, used] / weights[:, used].sum(axis=1, keepdims=True), used
        return self._located[key]


class SweptField(CyclicField):
    """A swept body's field, from `amplitudes` (sector, layer, shape). `cut_forces` are as `CutForces` gives them."""

    sector: SweptSector

    def __init__(
        self, recovery: SweptRecovery, amplitudes: np.ndarray, surface: FreeSurface, cut_forces: np.ndarray
    ) -> None:
        vars(self)["sector"] = recovery.sector
        self._recovery, self._surface, self.cut_forces = recovery, surface, cut_forces
        self._amplitudes = np.concatenate([amplitudes, recovery.along @ amplitudes], axis=2)

    @cached_property
    def displacement(self) -> np.ndarray:
        return self._displacement_over(np.arange(len(self._recovery.shapes))).reshape(self.sector.count, -1, 3)

    @cached_property
    def stress(self) -> np.ndarray:
        return self._stress_over(np.arange(len(self._recovery.shapes))).reshape(self.sector.count, -1, 6)

    def over(self, points: np.ndarray) -> Samples:
        """Cylindrical components (sector, point, layer, component) over points (point, xy) of the section."""
        sector, (weights, used) = self.sector, self._recovery.located(points)
        displacement = (weights @ self._displacement_over(used)).transpose(0, 2, 1, 3)
        places = turn(np.pad(points, ((0, 0), (0, 1)))[:, None] + np.outer(sector.heights, [0, 0, 1]), sector.turns)
        return Samples(places, displacement, self.stress_over(points)).cylindrical()

    def stress_over(self, points: np.ndarray) -> np.ndarray:
        """As `over`, but the stress alone, and in each sector's own axes."""
        weights, used = self._recovery.located(points)
        by_node = self._stress_over(used).transpose(3, 0, 1, 2)  # each component ends up contiguous
        return (by_node.reshape(-1, len(used)) @ weights.T).reshape(*by_node.shape[:3], -1).transpose(1, 3, 2, 0)

    def corner_samples(self) -> Samples:
        """Rough values at the cells' corners, in axes that turn with the section. They show how large the field is."""
        section, order = self.sector.section.mesh, self.sector.mesh.order
        corners, amplitudes = np.unique(section.connectivity[:, :3]), self._amplitudes[:, ::order]
        moved = _superposed(amplitudes, self._recovery.shapes[corners])
        return Samples(section.points[corners], moved, _superposed(amplitudes, self._recovery.stresses[corners]))

    def quadratic(self) -> CyclicField:
        """On the section's own cells, and on halves of those along z."""
        sector, (section, in_section) = self.sector, quadratic(self.sector.section.mesh)
        coarse = Sector(section, sector.count).swept(layer_heights(sector.stations), sector.twist, sector.middle)
        along = line_shapes(sector.heights, coarse.heights, sector.mesh.order)
        amplitudes = along @ self._amplitudes

        def transferred(by_shape: np.ndarray) -> np.ndarray:
            return (in_section @ by_shape.reshape(len(by_shape), -1)).reshape(-1, *by_shape.shape[1:])

        moved = _superposed(amplitudes, transferred(self._recovery.shapes))
        stress = _superposed(amplitudes, transferred(self._recovery.stresses))
        if sector.twist:
            moved, stress = turn(moved, coarse.turns[:, None]), turn_stress(stress, coarse.turns[:, None])
        outline = np.unique(section.boundary["line3"][0])  # which gets the better stresses of a free surface
        weights = in_section[outline].toarray()
        used = np.flatnonzero(np.abs(weights).max(axis=0) > _NEGLIGIBLE)
        on_outline = (weights[:, used] @ self._stress_over(used)).reshape(sector.count, len(sector.heights), -1)
        stress[:, :, outline] = (along @ on_outline).reshape(*stress.shape[:2], -1, 6)
        return CyclicField(
            Sector(coarse.mesh, sector.count), moved.reshape(sector.count, -1, 3), stress.reshape(sector.count, -1, 6)
        )

    def _displacement_over(self, nodes: np.ndarray) -> np.ndarray:
        moved = _superposed(self._amplitudes, self._recovery.shapes[nodes])
        return turn(moved, self.sector.turns[:, None]) if self.sector.twist else moved

    def _stress_over(self, nodes: np.ndarray) -> np.ndarray:
        """Over these nodes of the section, which ascend."""
        sector, (start, end), weights = self.sector, self.sector.section.cuts, self._recovery.valence
        paired = np.isin(start, nodes) | np.isin(end, nodes)
        start, end = start[paired], end[paired]
        needed = np.union1d(nodes, np.append(start, end))
        stress = _superposed(self._amplitudes, self._recovery.stresses[needed])
        stress = turn_stress(stress, sector.turns[:, None]) if sector.twist else stress
        flat = stress.reshape(sector.count, -1, 6)
        self._surface.remove_traction(flat, sector.in_every_layer(needed))
        firsts = len(needed) * np.arange(len(sector.heights))[:, None]
        cuts = [(firsts + np.searchsorted(needed, cut)).ravel() for cut in (start, end)]
        share_across_cuts(
            flat, cuts[0], cuts[1], np.tile(weights[start] / (weights[start] + weights[end]), len(firsts))
        )
        return stress if len(needed) == len(nodes) else stress[:, :, np.searchsorted(needed, nodes)]


def _superposed(amplitudes: np.ndarray, by_shape: np.ndarray) -> np.ndarray:
    """The field (sector, layer, node, component) of shapes (node, component, shape). Spare amplitudes are unused."""
    count, layers, shapes = *amplitudes.shape[:2], by_shape.shape[2]
    summed = amplitudes.reshape(count * layers, -1)[:, :shapes] @ by_shape.reshape(-1, shapes).T
    return summed.reshape(count, layers, *by_shape.shape[:2])
