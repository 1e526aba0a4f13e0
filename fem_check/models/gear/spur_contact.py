"""Two spur gears in frictionless contact, in 2D, with the contact patch resolved.

The patch is cut into strips of uniform pressure. Gaps come from the true flanks, so a tip may touch
before and after the path of contact.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.models.gear.flank import HeldGear
from fem_check.results.refinement import Refinement
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector

Plane = Literal["plane-strain", "plane-stress"]
STIFFNESS = "N/mm/µm"
MAX_UNKNOWNS = 30_000_000
FINEST = 0.012
"""In modules: the shortest cell of a flank at density 1. A narrower patch is not resolved."""
STRIP = 0.6
"""In cells. Strips narrower than the spacing of the nodes would leave their pressures undetermined."""


def cell_size(pair: GearPair, material: Material, line_load: float) -> float:
    """At density 1, about the half-width of the patch."""
    half_width = float(pair.hertz_half_width(sum(pair.path) / 2, line_load, material.youngs_modulus))
    return float(np.clip(0.8 * half_width, FINEST * pair.pinion.module, 0.1 * pair.pinion.module))


def patch_warnings(pair: GearPair, material: Material, line_load: float) -> list[str]:
    if cell_size(pair, material, line_load) > FINEST * pair.pinion.module:
        return []
    return ["The load is so light that the contact patch is under two cells wide; expect wide error bars."]


def contact_sizes(pair: GearPair, material: Material, line_load: float, density: float) -> list[tuple[Size, int]]:
    return [(tooth_size(gear, density, cell_size(pair, material, line_load)), MAX_UNKNOWNS) for gear in pair.gears]


def held_gear(
    gear: CutGear, material: Material, theory: Plane, size: float, density: float, refinement: Refinement
) -> HeldGear:
    sector = tooth_sector(gear, density, size, fillet_cells=4)
    refinement.admit(sector.unknowns, MAX_UNKNOWNS)
    return HeldGear(gear, Body(sector.mesh, material, theory), sector)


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
    """`line_load` is the normal force per face width; `size` is that of the flanks' cells."""

    def __init__(self, pair: GearPair, gears: tuple[HeldGear, HeldGear], line_load: float, size: float) -> None:
        self.pair, self.gears, self.line_load, self._strip = pair, gears, line_load, STRIP * size
        self._indent = line_load / gears[0].influence.body.material.youngs_modulus
        self._bound = line_load * sum(gear.compliance(0).diagonal().max() for gear in gears)

    @property
    def unknowns(self) -> int:
        return sum(gear.influence.sector.unknowns for gear in self.gears)

    def alone(self, place: float) -> Touch:
        """One pair of teeth under the whole load."""
        return self._solve([place])

    def in_mesh(self, phase: float) -> Touch:
        return self._solve(self.pair.places(phase, self.pair.base_pitch / 2).tolist())

    def half_width(self, place: float) -> float:
        """Twice the patch's standard deviation, which for Hertz's pressure is exact; as a mean over one cell."""
        spreads = []
        for step in np.linspace(-0.5, 0.5, 9) * self._strip / STRIP * self.pair.pinion.base_radius / place:
            touch = self.alone(place + step)
            across = touch.patches[0].across
            spreads.append(np.cov(across, aweights=touch.forces[0], ddof=0))
        return 2 * math.sqrt(np.mean(spreads))

    def fields(self, touch: Touch) -> tuple[list[CyclicField], float]:
        """Of both gears, and the larger equilibrium residual."""
        found = []
        for index, gear in enumerate(self.gears):
            sizes = np.zeros((gear.gear.teeth, gear.size + 4))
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
                [
                    [a.shares[i] @ gear.compliance(self._offset(i, a, b)) @ b.shares[i].T for b in patches]
                    for a in patches
                ]
            )
            for i, gear in enumerate(self.gears)
        )
        gaps = np.concatenate([patch.gaps for patch in patches])
        contact = solve_contact(np.asarray(compliance), gaps, np.ones(len(gaps)), self.line_load)
        forces = np.split(contact.forces, np.cumsum([len(patch.gaps) for patch in patches])[:-1])
        rims = []
        for i, gear in enumerate(self.gears):
            work = 0.0
            for a, own in zip(patches, forces, strict=True):
                motions = sum(
                    loads @ b.shares[i] @ gear.datum_motions(self._offset(i, a, b))
                    for b, loads in zip(patches, forces, strict=True)
                )
                work += own @ a.shares[i] @ gear.datum.yielding(np.asarray(motions), gear.flank.rolls)
            rims.append(work / self.line_load**2)
        return Touch(contact.approach / self.line_load, (rims[0], rims[1]), patches, forces)

    def _patch(self, place: float) -> Patch | None:
        """The strips that could touch, if any can."""
        shapes = []
        for gear, roll, way in zip(self.pair.gears, self.pair.rolls(place), (1, -self.pair.wheel.side), strict=True):
            rolls = np.sort(gear.rolls(600))
            rolls = rolls[np.abs(rolls - roll) < 1.2 * gear.base_radius]
            local = (gear.flank(rolls) - gear.flank(roll)) / gear.normal(roll)
            shapes.append((-way * local.imag[::way], -local.real[::way], rolls[::way]))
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
            gear.flank.strips(np.interp(edges[first : last + 1], shape[0], shape[2]))
            for gear, shape in zip(self.gears, shapes, strict=True)
        )
        return Patch(place, middles[first:last], gaps[first:last], (pinion, wheel))


def spur_contact(
    pair: GearPair, material: Material, theory: Plane, line_load: float, density: float, refinement: Refinement
) -> SpurContact:
    size = cell_size(pair, material, line_load)
    held = {gear: held_gear(gear, material, theory, size, density, refinement) for gear in set(pair.gears)}
    return SpurContact(pair, (held[pair.pinion], held[pair.wheel]), line_load, size / density)
