"""The smooth loads by which a meshed flank takes its contact forces.

No mesh of a useful size resolves Hertz's patch, or a corner. So a force reaches the mesh as a smooth pressure about
its point, made of a few quadratic B-splines that the elements do resolve. It has exactly that force's resultant and
line of action; a traction along the flank supplies the part that is not normal to it. `tooth_contact` adds what the
true pressure indents beyond the smooth one.

The shapes are the same in every position, so a gear is condensed onto them before any position is chosen.
"""

import math

import numpy as np
from scipy.interpolate import BSpline

from analytic.parts.gears.flank_gap import corner_angle, to_outline
from fem_check.fe.contact.line_contact import strip_kernel, wedge_kernel
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.core.lines import interval_shares
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.outline import as_complex

KNOT_SPACING = 1.4
"""The B-splines' knots lie so many node spacings apart, so that the shapes get finer with the mesh."""
BAND = 0.3
"""In modules. What a flank gives under so wide a band counts as the gear's deflection, and the rest as contact."""
_TRACTIONS = 4
_STRIPS_A_KNOT = 8


class FlankLoads:
    """The loads on one `side` of a gear's teeth, from the tip to the depth `length`, in each slice of `spans`."""

    def __init__(self, gear: MeshedGear, side: int, spans: np.ndarray, length: float) -> None:
        def of_side(vectors: np.ndarray) -> np.ndarray:
            """`Gear` has the flank of side 1, on a tooth that is centred on the x axis."""
            return vectors if side > 0 else vectors.conj()

        nodes, centre, self.length = gear.outline(side), np.exp(1j * gear.centre), length
        places = of_side(as_complex(gear.section.mesh.points[nodes]) / centre)
        _, depths, normals = to_outline(gear.gear, places)
        nodes, places, depths, normals = (part[np.argsort(depths)] for part in (nodes, places, depths, normals))
        ends = depths[:: gear.order]
        node_spacing = np.diff(ends)[ends[:-1] < 0.99 * length].max() / gear.order
        intervals = int(np.clip(math.ceil(self.length / (KNOT_SPACING * node_spacing)), 4, 40))
        self._spacing = self.length / intervals

        # Each shape is laid on narrow strips, with a total of 1.
        edges = self.length * np.linspace(0, 1, _STRIPS_A_KNOT * intervals + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        knots = np.pad(edges[::_STRIPS_A_KNOT], 2, "edge")
        pressures = BSpline.design_matrix(middles, knots, 2).toarray().T
        self._areas = pressures.sum(axis=1)
        pressures /= self._areas[:, None]
        tractions = self._traction_weights(middles).T
        self._depths = pressures @ middles
        self._on_half_plane = pressures @ strip_kernel(edges) @ pressures.T
        self.kernel = self._on_half_plane + pressures @ wedge_kernel(middles, corner_angle(gear.gear)) @ pressures.T
        """(shape, shape): g of `line_contact` among the pressures, on a wedge like the tooth's tip."""
        self._of_band = 1.5 - math.log(BAND * gear.gear.module)

        on_nodes = interval_shares(depths, edges[:-1], edges[1:], gear.order) / np.diff(edges)[:, None]
        pushes = -normals * (np.vstack([pressures, 1j * tractions / tractions.sum(axis=1, keepdims=True)]) @ on_nodes)
        self._resultants = _resultants(places, pushes).sum(axis=1)
        in_mesh = np.tile(centre * of_side(pushes), (len(spans), 1))
        self.basis = PointLoads.of(gear.pushed(nodes, in_mesh, np.repeat(spans, len(pushes), axis=0)))
        """Every shape in every slice, numbered slice by slice."""

    def mixes(self, depths: np.ndarray, points: np.ndarray, directions: np.ndarray, patch: np.ndarray) -> np.ndarray:
        """The amount (force, shape) of each shape in unit forces at these `points`, which lie at these `depths`.

        The pressure is a bell about each point, never narrower than its true `patch`, and tilted to give the force.
        """
        half_widths = np.maximum(1.5 * self._spacing, 1.6 * patch)[:, None]
        offsets = (self._depths - np.minimum(depths, self.length)[:, None]) / half_widths
        bells = self._areas * np.cos(np.pi / 2 * np.clip(offsets, -1, 1)) ** 2 * (np.abs(offsets) < 1)
        parts = np.zeros((len(depths), 3, len(self._resultants)))
        parts[:, 0, :-_TRACTIONS], parts[:, 1, :-_TRACTIONS] = bells, bells * offsets
        parts[:, 2, -_TRACTIONS:] = self._traction_weights(depths)
        amounts = np.linalg.solve((parts @ self._resultants).mT, _resultants(points, directions)[..., None])
        return (amounts * parts).sum(axis=1)

    def indentation(self, mixes: np.ndarray) -> np.ndarray:
        """The mean g of `line_contact` under each of these smooth pressures: what the mesh already holds of it."""
        return _mean_of(self.kernel, mixes)

    def beyond_band(self, mixes: np.ndarray) -> np.ndarray:
        """How much more that is than under a uniform `BAND`, whose mean g is 1.5 - ln(width)."""
        return _mean_of(self._on_half_plane, mixes) - self._of_band

    def action(self, mixes: np.ndarray, slices: np.ndarray, teeth: np.ndarray) -> PointLoads:
        """The forces of these `mixes`, each in its slice and on its tooth."""
        point, shape = np.nonzero(mixes)
        load = slices[point] * mixes.shape[1] + shape
        return PointLoads(self.basis.loads, load, teeth[point], point, mixes[point, shape], len(mixes))

    def _traction_weights(self, depths: np.ndarray) -> np.ndarray:
        """Linear hats (point, shape) along the flank. They crowd toward the tip, where forces lean the most."""
        knots = self.length * np.linspace(0, 1, _TRACTIONS) ** 2
        return np.column_stack([np.interp(depths, knots, hat) for hat in np.eye(_TRACTIONS)])


def _mean_of(kernel: np.ndarray, mixes: np.ndarray) -> np.ndarray:
    pressures = mixes[:, :-_TRACTIONS] / mixes[:, :-_TRACTIONS].sum(axis=1, keepdims=True)
    return ((pressures @ kernel) * pressures).sum(axis=1)


def _resultants(points: np.ndarray, forces: np.ndarray) -> np.ndarray:
    """The x, y and moment about the gear's axis of forces at points, along a last axis."""
    return np.stack([forces.real, forces.imag, (points.conj() * forces).imag], axis=-1)
