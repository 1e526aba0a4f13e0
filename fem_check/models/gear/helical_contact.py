"""A helical pair in 3D, clamped on its seats and condensed onto segments of its lines of contact.

No 3D mesh of a useful size resolves the contact patch. So each segment presses on a band one cell wide, and a spring
in series adds what the section deflects further in resolved 2D contact than under that band:

    spring = (resolved - banded) cos² beta_b / the segment's length along z
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from analytic.errors import InputError
from analytic.parts.gears.contact_lines import Line
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import line_shapes
from fem_check.fe.cyclic.influence import Influence
from fem_check.models.gear.compliance import FlankCompliance
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.models.gear.spur_contact import contact_sizes, spur_contact
from fem_check.results.refinement import Refinement
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector

MAX_UNKNOWNS = 60_000_000


def require_meshable_face(pair: GearPair) -> None:
    if not 1 <= (modules := pair.face_width / pair.pinion.module) <= 100:
        raise InputError("gears.face_width", f"must be from 1 to 100 modules for the 3D mesh, not {modules:.3g}")


def face_stations(pair: GearPair, density: float) -> np.ndarray:
    cells = min(max(math.ceil(pair.face_width / (3 * pair.pinion.module)), 4), 10)
    return np.linspace(0, pair.face_width, 1 + round(density * cells))


def segment_length(pair: GearPair, density: float) -> float:
    return 0.6 * face_stations(pair, density)[1]


def helical_gear(pair: GearPair, gear: CutGear, hand: int, material: Material, density: float) -> MeshedGear:
    """One gear of the pair in 3D. With `hand` 1 its section turns counter-clockwise as z grows."""
    section = tooth_sector(gear, 0.55 * density, 0.3 * gear.module, fillet_cells=2)
    return MeshedGear(gear, section, face_stations(pair, density), material, "3d", twist=hand * gear.twist_rate)


def helical_sizes(pair: GearPair, material: Material, line_load: float, density: float) -> Iterator[tuple[Size, int]]:
    yield from contact_sizes(pair, material, line_load, density)
    for gear in pair.gears:
        section = tooth_size(gear, 0.55 * density, 0.3 * gear.module)
        yield section.extruded(len(face_stations(pair, density))), MAX_UNKNOWNS


def _bands(meshed: MeshedGear, rolls: np.ndarray) -> np.ndarray:
    """The shares (place, flank node) of a band at each roll length. At an end of the flank the band stops short."""
    arcs = meshed.flank().arcs
    half = np.ptp(arcs) / (len(arcs) - 1)
    middles = np.clip(meshed.arc(rolls), arcs[0] + half, arcs[-1] - half)
    edges = np.sqrt(2 * meshed.gear.base_radius * np.maximum(middles[:, None] + [-half, half], 0))
    return meshed.strips(edges.ravel())[::2]


class HelicalContact:
    """The pair, condensed for `groups`: sets of lines that bear at once. A typical `line_load` sizes the patch."""

    def __init__(
        self,
        pair: GearPair,
        material: Material,
        groups: Sequence[Sequence[Line]],
        line_load: float,
        density: float,
        refinement: Refinement,
    ) -> None:
        self.pair, self.groups, self._helix = pair, groups, pair.pinion.base_helix_angle
        self.gears = [helical_gear(pair, gear, 1 - 2 * i, material, density) for i, gear in enumerate(pair.gears)]
        self.unknowns = sum(meshed.unknowns for meshed in self.gears)
        refinement.admit(self.unknowns, MAX_UNKNOWNS)
        plane = spur_contact(pair, material, "plane-strain", line_load, density, refinement)
        self._places = np.interp(-np.cos(np.linspace(0, np.pi, 1 + 2 * round(8 * density))), [-1, 1], pair.path)
        self.spur = [plane.alone(place) for place in self._places]
        """The transverse section as a spur pair, from one end of the path to the other."""
        self._spring, self._influences = np.array([touch.total for touch in self.spur]), []
        for index, meshed in enumerate(self.gears):
            section = FlankCompliance(MeshedGear(meshed.gear, meshed.section, None, material, "plane-strain"))
            bands = _bands(meshed, pair.rolls(self._places)[index])
            self._spring -= np.einsum("pa,ab,pb->p", bands, section.between(0), bands)
            loads = [self._loads(index, lines) for lines in groups]
            self._influences.append(Influence(meshed.body, meshed.sector, meshed.seat, loads))

    def compliance(self, group: int) -> np.ndarray:
        """The compliance among all segments of a group, from seat to seat."""
        lines, slope = self.groups[group], math.tan(self._helix)
        places = np.concatenate([line.origin + slope * line.middles for line in lines])
        lengths = np.concatenate([np.diff(line.edges) for line in lines])
        matrix = np.diag(np.interp(places, self._places, self._spring) * math.cos(self._helix) ** 2 / lengths)
        for index, influence in enumerate(self._influences):
            teeth = self._teeth(index, lines)
            offsets = teeth[:, None] - teeth
            for offset in np.unique(offsets):
                matrix += influence.between(offset, group) * (offsets == offset)
        return matrix

    @property
    def bodies(self) -> float:
        """The deflection of both gears' bodies under a normal force of 1 N: that of the datums in the 2D solution."""
        return sum(self.spur[len(self.spur) // 2].rims) * math.cos(self._helix) ** 2 / self.pair.face_width

    def fields(self, group: int, forces: np.ndarray) -> tuple[list[CyclicField], float]:
        found = []
        for index, influence in enumerate(self._influences):
            sizes = np.zeros((influence.sector.count, len(forces)))
            sizes[self._teeth(index, self.groups[group]) % len(sizes), np.arange(len(forces))] = forces
            found.append(influence.field(sizes, group))
        return [field for field, _ in found], max(residual for _, residual in found)

    def _teeth(self, index: int, lines: Sequence[Line]) -> np.ndarray:
        """The tooth of each segment, counted from that of the first line."""
        steps = [round((line.origin - lines[0].origin) / self.pair.base_pitch) for line in lines]
        return (1 - 2 * index) * np.repeat(steps, [len(line.middles) for line in lines])

    def _loads(self, index: int, lines: Sequence[Line]) -> sparse.csc_array:
        points, weights = np.polynomial.legendre.leggauss(8)
        meshed, shares = self.gears[index], []
        for line in lines:
            for middle, length in zip(line.middles, np.diff(line.edges), strict=True):
                z = middle + points * length / 2
                bands = _bands(meshed, self.pair.rolls(line.origin + z * math.tan(self._helix))[index])
                shares.append((line_shapes(meshed.heights, z).T * weights / 2) @ bands)
        return meshed.on_layers(np.array(shares))
