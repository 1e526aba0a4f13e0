"""One meshed pitch of a gear, in 2D or 3D: the loads on its flanks and its seat, and the stress in its roots.

How it is held and solved is left to its users. Most loads come as sparse columns (unknown, load). By reciprocity a
column also measures how far the gear moves where that load acts. On an involute, the roll length rho gives

    radius² = r_base² + rho²,    arc from the base circle = rho² / (2 r_base)
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.core.body import Body, Theory, UncheckedBody
from fem_check.fe.core.elements import node_weights, shape
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import interval_shares, line_shapes, strip_shares
from fem_check.fe.core.probe import interpolation
from fem_check.fe.core.recovery import stress_measures
from fem_check.fe.core.stress import extreme_principal, principal
from meshes.generate.outline import as_complex, as_vectors
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector, SweptSector, layer_heights, turn

_FLANKS = {1: ("flank", "coast_flank"), -1: ("back_flank", "drive_flank")}
"""By side: the region's name in the meshes of cut gears, and of ring gears."""
FOUNDATION_BAND = 0.15
"""In modules: the half-width of the band on which a rigid mate presses, as between two elastic gears."""


class Flank(NamedTuple):
    """A section's nodes on one flank, in the order of their arcs, which are negative inside the base circle."""

    nodes: np.ndarray
    rolls: np.ndarray
    arcs: np.ndarray


@dataclass(frozen=True, eq=False)
class MeshedGear:
    """A gear as one meshed pitch, whose tooth is centred on the angle `centre` at the height `middle`.

    `stations` divide the face of a 3D body, and the section turns by `twist` in each mm of z. A flank's `side` is 1
    if it faces toward larger angles. Spans are (load, from and to) in z, and a 2D body ignores them.
    """

    gear: Gear
    section: Sector
    stations: np.ndarray | None
    material: Material
    theory: Theory
    width: float = 1.0
    twist: float = 0.0
    middle: float = 0.0
    centre: float = 0.0

    @classmethod
    def plane(
        cls,
        gear: Gear,
        material: Material,
        theory: Theory,
        density: float,
        flank_size: float | None = None,
        fillet_cells: float = 8,
        order: int = 2,
    ) -> "MeshedGear":
        """Mesh a 2D gear, 1 mm wide. The cells are as in `tooth_sector`, and by default suit the root stress."""
        flank_size = flank_size or (0.25 if order == 2 else 0.5) * gear.module
        return cls(gear, tooth_sector(gear, density, flank_size, fillet_cells, order), None, material, theory)

    @cached_property
    def sector(self) -> Sector:
        if self.stations is None:
            return self.section
        swept = self.section.swept(self.stations, self.twist, self.middle)
        return swept if self.order > 2 else Sector(swept.mesh, swept.count)  # quadratic cells are assembled in 3D

    @property
    def order(self) -> int:
        return self.section.mesh.order

    @property
    def unknowns(self) -> int:
        """The whole gear's number of unknowns, known before a 3D mesh is built."""
        return self.section.unknowns if self.stations is None else self.section.unknowns // 2 * 3 * len(self.heights)

    @property
    def heights(self) -> np.ndarray:
        """The z of each layer of nodes."""
        return np.zeros(1) if self.stations is None else layer_heights(self.stations, self.order)

    @property
    def seat(self) -> np.ndarray:
        """The nodes of the bore, or of a ring's outside."""
        return self.sector.mesh.nodes("seat")

    @cached_property
    def body(self) -> Body:
        if isinstance(self.sector, SweptSector):
            return UncheckedBody(self.sector.mesh, self.material)
        return Body(self.sector.mesh, self.material, self.theory, 1.0 if self.theory == "3d" else self.width)

    def flank(self, side: int = 1) -> Flank:
        return self._flanks[side]

    def outline(self, side: int) -> np.ndarray:
        """The section's nodes on the flank and the fillet of one side."""
        mesh = self.section.mesh
        fillet = next(name for name in _FLANKS[side] if name in mesh.regions).replace("flank", "fillet")
        return np.union1d(self.flank(side).nodes, mesh.nodes(fillet))

    def strips(self, rolls: np.ndarray) -> np.ndarray:
        """The shares (strip, flank node) of a uniform pressure between each two roll lengths, on quadratic cells."""
        return strip_shares(self.flank().arcs, self.arc(rolls))

    def on_nodes(self) -> sparse.csc_array:
        """A normal force of 1 N into the tooth at each node of the flank on side 1, layer by layer."""
        (nodes, rolls, _), heights = self.flank(), self.heights
        helix, dim = math.atan(self.twist * self.gear.base_radius), self.sector.mesh.dim
        across = np.outer(np.exp(1j * self.twist * (heights - self.middle)), self._push(1, rolls)) * math.cos(helix)
        pushes = np.stack([across.real, across.imag, np.full(across.shape, math.sin(helix))][:dim], axis=-1)
        loaded = len(self.section.mesh.points) * np.arange(len(heights))[:, None] + nodes
        rows = (dim * loaded[..., None] + np.arange(dim)).ravel()
        size = self.sector.mesh.points.size, loaded.size
        return sparse.csc_array((pushes.ravel(), (rows, np.arange(rows.size) // dim)), size)

    def on_layers(self, shares: np.ndarray) -> sparse.csc_array:
        """Normal forces of 1 N on a 3D flank, each from its shares (load, layer, flank node)."""
        return self.on_nodes() @ sparse.csc_array(shares.reshape(len(shares), -1).T)

    def on_flank(self, side: int, rolls: np.ndarray, spans: np.ndarray, half_width: float = 0.0) -> sparse.csc_array:
        """Forces into the tooth, each of 1 N in the transverse plane, at these roll lengths.

        With a `half_width` a force is a band of pressure. A band stops at the flank's end. The normals fan out over
        it, so its two halves, and a trace of traction along the flank, are mixed to give exactly the force of a point.
        """
        nodes, _, arcs = self.flank(side)
        wanted = self.arc(rolls)
        if not half_width:
            return self._pressed(side, nodes, line_shapes(arcs, np.clip(wanted, arcs[0], arcs[-1]), self.order), spans)
        middles = wanted - self.lopsidedness(rolls, half_width) * half_width
        halves = [interval_shares(arcs, low, low + half_width, self.order) for low in (middles - half_width, middles)]
        drag = 1j * interval_shares(arcs, arcs[:1], arcs[-1:], self.order) + 0 * halves[0]  # even, along the flank
        shapes = np.array([*halves, drag])  # (shape, load, node)
        places = as_complex(self.section.mesh.points[nodes])
        pushes = self._push(side, self.gear.roll_length(np.abs(places)))
        force, moment = shapes @ pushes, (shapes @ (places.conj() * pushes)).imag
        asked = self._push(side, rolls)
        arms = np.full(len(rolls), -side * self.gear.base_radius)
        resultants = np.array([force.real, force.imag, moment]).transpose(2, 0, 1)
        mixes = np.linalg.solve(resultants, np.column_stack([asked.real, asked.imag, arms])[..., None])[..., 0]
        return self._pressed(side, nodes, np.einsum("ls,sln->ln", mixes, shapes), spans)

    def on_foundation(self, side: int, rolls: np.ndarray, spans: np.ndarray) -> sparse.csc_array:
        """As `on_flank`, from a rigid mate behind an elastic foundation.

        A line sinks without limit as it is resolved. Quadratic cells blur it, and a higher order takes a band instead.
        """
        return self.on_flank(side, rolls, spans, 0.0 if self.order == 2 else FOUNDATION_BAND * self.gear.module)

    def lopsidedness(self, rolls: np.ndarray, half_width: float) -> np.ndarray:
        """How far each force lies off the middle of its band, in half-widths."""
        low, high = np.sort(self.arc(np.array([self.gear.form_roll, self.gear.tip_roll])))
        wanted = self.arc(rolls)
        return (wanted - np.clip(wanted, low + half_width, high - half_width)) / half_width

    def on_strips(self, side: int, rolls: np.ndarray, spans: np.ndarray) -> sparse.csc_array:
        """As `on_flank`, for a uniform pressure between two roll lengths (load, 2)."""
        nodes, _, arcs = self.flank(side)
        low, high = np.sort(self.arc(rolls), axis=1).T
        shares = interval_shares(arcs, low, high, self.order)
        return self._pressed(side, nodes, shares / shares.sum(axis=1, keepdims=True), spans)

    def pushed(self, nodes: np.ndarray, pushes: np.ndarray, spans: np.ndarray) -> sparse.csc_array:
        """The loads of transverse forces (load, node), as complex numbers, on nodes of a tooth's outline.

        A helical tooth adds the axial force that does no work along the helix.
        """
        axial = -self.twist * (as_complex(self.section.mesh.points[nodes]).conj() * pushes).imag
        return self.swept(nodes, np.stack([pushes.real, pushes.imag, axial], axis=-1), spans)

    def root_stresses(self, count: int, heights: np.ndarray, lean: float = 0.0) -> PointLoads:
        """Measures of the stress along both fillets of every tooth, in the section normal to the tooth.

        The points are numbered by tooth, side (1, then -1), place from the root circle on, and height. With a `lean`,
        in radians, the stress is that along a line of the surface which is turned so far toward the lead.
        """
        curve = self.gear.fillet_points(count)
        fine = self.gear.fillet
        tangents = np.gradient(fine)[np.abs(fine[:, None] - curve).argmin(axis=0)]
        places, along = (np.concatenate([half, half.conj()]) * np.exp(1j * self.centre) for half in (curve, tangents))
        heights = np.zeros(1) if self.stations is None else heights
        turns = np.exp(1j * self.twist * (heights - self.middle))
        places, along = np.outer(places, turns).ravel(), np.outer(along / np.abs(along), turns).ravel()
        z = np.tile(heights, 2 * count)
        lead = np.column_stack([as_vectors(1j * self.twist * places), np.ones(len(z))])
        directions = np.column_stack([as_vectors(along), 0 * z])
        directions -= lead * ((directions * lead).sum(axis=1) / (lead * lead).sum(axis=1))[:, None]
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        lead /= np.linalg.norm(lead, axis=1, keepdims=True)
        normals = np.cross(directions, lead) if self.order > 2 else None
        directions = math.cos(lean) * directions + math.sin(lean) * lead
        weights = interpolation(self.body.mesh, np.column_stack([as_vectors(places), z])[:, : self.body.mesh.dim])
        weights.data[np.abs(weights.data) < 1e-12] = 0
        weights.eliminate_zeros()
        return PointLoads.of(stress_measures(self.body, weights, directions, normals)).repeated(self.gear.teeth)

    def root_tension(self, field: CyclicField, tooth: int = 0, back: bool = False) -> float:
        """The largest principal stress of a 2D field in the tooth space beside a tooth's side 1, or its `back`."""
        # The space is bounded by that tooth's fillet, and by the facing one of its neighbour.
        first = tooth - back
        sides = zip((first, first + 1), self._root_halves, strict=True)
        return max(float(principal(half @ field.stress[owner % self.gear.teeth]).max()) for owner, half in sides)

    def root_extremes(self, field: CyclicField) -> tuple[float, float]:
        """The least and the largest principal stress of a 2D field in any tooth space."""
        both = sparse.vstack(self._root_halves, format="csr")
        least, largest = extreme_principal(np.array([both @ stress for stress in field.stress]))
        return float(least.min()), float(largest.max())

    def arc(self, rolls: np.ndarray) -> np.ndarray:
        """The length of the involute from the base circle to these roll lengths."""
        return np.square(rolls) / (2 * self.gear.base_radius)

    @cached_property
    def _flanks(self) -> dict[int, Flank]:
        mesh, flanks = self.section.mesh, {}
        for side, names in _FLANKS.items():
            nodes = mesh.nodes(next(name for name in names if name in mesh.regions))
            radii = np.linalg.norm(mesh.points[nodes], axis=1)
            rolls = self.gear.roll_length(radii)
            arcs = self.arc(rolls) + np.minimum(radii - self.gear.base_radius, 0)
            flanks[side] = Flank(*(values[np.argsort(arcs)] for values in (nodes, rolls, arcs)))
        return flanks

    @cached_property
    def _root_halves(self) -> list[sparse.csr_array]:
        """Weights (place, node) that read the fillet and root land at y > 0, and those at y < 0.

        Quadratic cells are read at their nodes, and the longer ones of a higher order at many places.
        """
        mesh, halves = self.section.mesh, []
        ((kind, land),) = mesh.regions.get("root", {k: rows[:0] for k, rows in mesh.regions["fillet"].items()}).items()
        values = shape(kind, np.linspace(0, 1, 3 if mesh.order == 2 else 25)[:, None])[0]
        for fillet, side in (("fillet", 1), ("back_fillet", -1)):
            rows = np.vstack([mesh.regions[fillet][kind], land[side * mesh.points[land[:, 0], 1] > 0]])
            nodes = np.repeat(rows, len(values), axis=0)
            halves.append(node_weights(nodes, np.tile(values, (len(rows), 1)), len(mesh.points)))
        return halves

    def _pressed(self, side: int, nodes: np.ndarray, shares: np.ndarray, spans: np.ndarray) -> sparse.csc_array:
        """The loads of these `shares` (load, node) of a normal force; their imaginary part acts along the flank."""
        radii = np.linalg.norm(self.section.mesh.points[nodes], axis=1)
        return self.pushed(nodes, shares * self._push(side, self.gear.roll_length(radii)), spans)

    def _push(self, side: int, rolls: np.ndarray) -> np.ndarray:
        """The flank's unit normals into the tooth, as complex numbers."""
        normals = self.gear.normal(rolls)
        return -(normals if side > 0 else normals.conj()) * np.exp(1j * self.centre)

    def swept(self, nodes: np.ndarray, forces: np.ndarray, spans: np.ndarray) -> sparse.csc_array:
        """The loads of `forces` (load, node, 3) on the section, each spread evenly over its span."""
        section, load, node = len(self.section.mesh.points), *np.nonzero(forces.any(axis=2))
        if self.stations is None:
            unknown, values, dim, layers = nodes[node], forces[load, node, :2], 2, 1
        else:
            heights = self.heights
            shares = interval_shares(heights, spans[:, 0], spans[:, 1], self.order) / np.diff(spans)
            entry, layer = np.nonzero(np.abs(shares[load]) > 1e-14)
            load, node, dim, layers = load[entry], node[entry], 3, len(heights)
            turned = turn(forces[load, node], self.twist * (heights[layer] - self.middle))
            unknown, values = nodes[node] + section * layer, turned * shares[load, layer, None]
        rows = unknown[:, None] * dim + np.arange(dim)
        loads = sparse.csc_array(
            (values.ravel(), (rows.ravel(), np.repeat(load, dim))), (dim * section * layers, len(forces))
        )
        loads.eliminate_zeros()
        return loads


def crowded_stations(count: int) -> np.ndarray:
    """The ends of `count` intervals from 0 to 1, which are half as long at both ends as in the middle."""
    even = np.linspace(0, 1, count + 1)
    return even - np.sin(2 * math.pi * even) / (6 * math.pi)


def slices(span: tuple[float, float], count: int) -> np.ndarray:
    """The slices of a span between its `crowded_stations`, as (slice, from and to)."""
    edges = span[0] + (span[1] - span[0]) * crowded_stations(count)
    return np.column_stack([edges[:-1], edges[1:]])
