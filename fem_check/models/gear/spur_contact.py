"""Two spur gears in frictionless contact, in 2D, with the contact patch resolved.

Both are clamped on their seats. The patch is cut into strips of uniform pressure, whose forces f satisfy

    C f + gap - approach >= 0,    f >= 0,    one of the two being zero;    sum f = line load

C is the compliance of both gears. Gaps come from the true flanks, so a tip may touch beyond the path of contact.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.field import CyclicField
from fem_check.models.gear.compliance import FlankCompliance
from fem_check.models.gear.mesh_cycle import Curve, traced
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.results.refinement import Refinement
from meshes.generate.size import Size, tooth_size

Plane = Literal["plane-strain", "plane-stress"]
STIFFNESS = "N/mm/µm"
MAX_UNKNOWNS = 30_000_000
FINEST = 0.012
"""In modules: the shortest cell of a flank at density 1. A narrower patch is not resolved."""
STRIP = 0.6
"""A strip's width in cells. Strips narrower than the nodes' spacing would leave their pressures undetermined."""
FLANK_POINTS = 600
"""At density 1: the corners of the polygon that gives a flank's gaps. Its chords lie inside the flank."""


def cell_size(pair: GearPair, material: Material, line_load: float) -> float:
    """The length of the flanks' cells at density 1: about the half-width of the patch."""
    half_width = float(pair.hertz_half_width(sum(pair.path) / 2, line_load, material.youngs_modulus))
    return float(np.clip(0.8 * half_width, FINEST * pair.pinion.module, 0.1 * pair.pinion.module))


def patch_warnings(pair: GearPair, material: Material, line_load: float) -> list[str]:
    if cell_size(pair, material, line_load) > FINEST * pair.pinion.module:
        return []
    return ["The load is so light that the contact patch is under two cells wide; expect wide error bars."]


def contact_sizes(pair: GearPair, material: Material, line_load: float, density: float) -> list[tuple[Size, int]]:
    return [(tooth_size(gear, density, cell_size(pair, material, line_load)), MAX_UNKNOWNS) for gear in pair.gears]


@dataclass(frozen=True, eq=False)
class Patch:
    """The strips of one pair of teeth. `across` are their middles, along the common tangent."""

    place: float
    across: np.ndarray
    gaps: np.ndarray
    shares: tuple[np.ndarray, np.ndarray]
    """For each gear: (strip, flank node)."""


@dataclass(frozen=True, eq=False)
class Touch:
    """A solved position. Compliances are in mm per N/mm; `rims` is the part of `total` that the datums move."""

    total: float
    rims: tuple[float, float]
    patches: list[Patch]
    forces: list[np.ndarray]

    @property
    def teeth(self) -> float:
        return self.total - sum(self.rims)


class SpurContact:
    """Two condensed gears under `line_load`, the normal force per face width.

    `size` is that of the flanks' cells at density 1.
    """

    def __init__(
        self, pair: GearPair, gears: list[FlankCompliance], line_load: float, size: float, density: float = 1.0
    ) -> None:
        self.pair, self.gears, self.line_load, self._strip = pair, gears, line_load, STRIP * (size / density)
        self._density, self._touches = density, dict[float, Touch]()
        rolls = [np.sort(gear.rolls(round(FLANK_POINTS * density))) for gear in pair.gears]
        self._flanks = [(along, gear.flank(along)) for gear, along in zip(pair.gears, rolls, strict=True)]
        self._indent = line_load / gears[0].meshed.material.youngs_modulus
        self._bound = line_load * sum(gear.between(0).diagonal().max() for gear in gears)

    @property
    def unknowns(self) -> int:
        return sum(gear.meshed.unknowns for gear in self.gears)

    def alone(self, place: float) -> Touch:
        """One pair of teeth under the whole load."""
        return self._solve([place])

    def in_mesh(self, phase: float) -> Touch:
        if phase not in self._touches:
            self._touches[phase] = self._solve(self.pair.places(phase, self.pair.base_pitch / 2).tolist())
        return self._touches[phase]

    def cycle(self, seeds: np.ndarray) -> Curve:
        """The teeth's compliance through the mesh cycle in mm per N/mm, at the phases `seeds` and round its kinks."""
        return traced(lambda phase: self.in_mesh(phase).teeth, seeds, self._density)

    def half_width(self, place: float) -> float:
        """The patch's half-width: twice its standard deviation, as for Hertz's pressure, averaged over one cell."""
        spreads = []
        for step in np.linspace(-0.5, 0.5, 9) * self._strip / STRIP * self.pair.pinion.base_radius / place:
            touch = self.alone(place + step)
            across = touch.patches[0].across
            spreads.append(np.cov(across, aweights=touch.forces[0], ddof=0))
        return 2 * math.sqrt(np.mean(spreads))

    def fields(self, touch: Touch) -> tuple[list[CyclicField], float]:
        """The fields of both gears, and the larger equilibrium residual."""
        found = []
        for index, gear in enumerate(self.gears):
            sizes = np.zeros((gear.meshed.gear.teeth, gear.size + 4))
            for patch, forces in zip(touch.patches, touch.forces, strict=True):
                sizes[self._offset(index, patch, touch.patches[0]), : gear.size] = forces @ patch.shares[index]
            found.append(gear.influence.field(sizes))
        return [field for field, _ in found], max(residual for _, residual in found)

    def _offset(self, index: int, patch: Patch, other: Patch) -> int:
        """How many teeth further on than `other` a patch lies, on one gear."""
        return round((patch.place - other.place) / self.pair.base_pitch) * (-1 if index else 1)

    def _solve(self, places: list[float]) -> Touch:
        patches = [patch for place in places if (patch := self._patch(place))]
        compliance = sum(
            np.block(
                [[a.shares[i] @ gear.between(self._offset(i, a, b)) @ b.shares[i].T for b in patches] for a in patches]
            )
            for i, gear in enumerate(self.gears)
        )
        gaps = np.concatenate([patch.gaps for patch in patches])
        contact = solve_contact(np.asarray(compliance), gaps, np.ones(len(gaps)), self.line_load)
        forces = np.split(contact.forces, np.cumsum([len(patch.gaps) for patch in patches])[:-1])
        rims = []
        for i, gear in enumerate(self.gears):
            work, rolls = 0.0, gear.meshed.flank().rolls
            for a, on_a in zip(patches, forces, strict=True):
                motions = sum(
                    loads @ b.shares[i] @ gear.datum_motions(self._offset(i, a, b))
                    for b, loads in zip(patches, forces, strict=True)
                )
                work += on_a @ a.shares[i] @ gear.datum.deflection(np.asarray(motions), rolls)
            rims.append(work / self.line_load**2)
        return Touch(contact.approach / self.line_load, (rims[0], rims[1]), patches, forces)

    def _patch(self, place: float) -> Patch | None:
        """The strips that could touch, if any can."""
        shapes = []
        sides = zip(self.pair.gears, self._flanks, self.pair.rolls(place), (1, -self.pair.wheel.side), strict=True)
        for gear, (rolls, points), roll, way in sides:
            facing = np.abs(rolls - roll) < 1.2 * gear.base_radius
            local = (points[facing] - gear.flank(roll)) / gear.normal(roll)
            shapes.append((-way * local.imag[::way], -local.real[::way], rolls[facing][::way]))
        low, high = max(shape[0][0] for shape in shapes), min(shape[0][-1] for shape in shapes)
        if high - low < self._strip:
            return None
        edges = np.linspace(low, high, 1 + int((high - low) / self._strip))
        middles = (edges[1:] + edges[:-1]) / 2
        at_edges, at_middles = (sum(np.interp(t, *shape[:2]) for shape in shapes) for t in (edges, middles))
        gaps = (at_edges[1:] + 4 * at_middles + at_edges[:-1]) / 6  # type: ignore[index]
        if gaps.min() > self._bound:
            return None
        near = np.flatnonzero(gaps < gaps.min() + 12 * self._indent)
        first, last = max(near[0] - 1, 0), min(near[-1] + 2, len(gaps))
        pinion, wheel = (
            gear.meshed.strips(np.interp(edges[first : last + 1], shape[0], shape[2]))
            for gear, shape in zip(self.gears, shapes, strict=True)
        )
        return Patch(place, middles[first:last], gaps[first:last], (pinion, wheel))


def spur_contact(
    pair: GearPair, material: Material, theory: Plane, line_load: float, density: float, refinement: Refinement
) -> SpurContact:
    size = cell_size(pair, material, line_load)
    condensed = {}
    for gear in set(pair.gears):
        meshed = MeshedGear.plane(gear, material, theory, density, size, fillet_cells=4)
        refinement.admit(meshed.unknowns, MAX_UNKNOWNS)
        condensed[gear] = FlankCompliance(meshed)
    return SpurContact(pair, [condensed[gear] for gear in pair.gears], line_load, size, density)
