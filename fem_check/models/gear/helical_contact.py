"""A helical pair in 3D, condensed onto segments of its lines of contact.

No 3D mesh of a useful size resolves the contact patch. So each segment presses on a band one cell
wide, and gains a spring: what the resolved 2D contact gives beyond the same band on the same section.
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
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.lines import line_shapes
from fem_check.fe.cyclic.influence import Influence
from fem_check.models.gear.flank import Flank, HeldGear, layered_loads
from fem_check.models.gear.spur_contact import contact_sizes, spur_contact
from fem_check.results.refinement import Refinement
from meshes.generate.size import Size, tooth_size
from meshes.generate.tooth import tooth_sector, twisted
from meshes.transform import Sector, layer_heights

MAX_UNKNOWNS = 60_000_000


def require_meshable_face(pair: GearPair) -> None:
    if not 1 <= (modules := pair.face_width / pair.pinion.module) <= 100:
        raise InputError("gears.face_width", f"must be from 1 to 100 modules for the 3D mesh, not {modules:.3g}")


def face_stations(pair: GearPair, density: float) -> np.ndarray:
    cells = min(max(math.ceil(pair.face_width / (3 * pair.pinion.module)), 4), 10)
    return np.linspace(0, pair.face_width, 1 + round(density * cells))


def segment_length(pair: GearPair, density: float) -> float:
    return 0.6 * face_stations(pair, density)[1]


def section_of(gear: CutGear, density: float) -> Sector:
    return tooth_sector(gear, 0.55 * density, 0.3 * gear.module, fillet_cells=2)


def helical_sizes(pair: GearPair, material: Material, line_load: float, density: float) -> Iterator[tuple[Size, int]]:
    yield from contact_sizes(pair, material, line_load, density)
    for gear in pair.gears:
        section = tooth_size(gear, 0.55 * density, 0.3 * gear.module)
        yield section.extruded(len(face_stations(pair, density))), MAX_UNKNOWNS


def _bands(flank: Flank, rolls: np.ndarray) -> np.ndarray:
    """(place, node). At an end of the flank the band stops short."""
    half = np.ptp(flank.arcs) / (len(flank.arcs) - 1)
    middles = np.clip(flank.arc(rolls), flank.arcs[0] + half, flank.arcs[-1] - half)
    edges = np.sqrt(2 * flank.gear.base_radius * np.maximum(middles[:, None] + [-half, half], 0))
    return flank.strips(edges.ravel())[::2]


class HelicalContact:
    """`groups` are sets of lines that bear at the same time. `line_load` is a typical one, for the patch."""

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
        stations, sections = face_stations(pair, density), [section_of(gear, density) for gear in pair.gears]
        self.unknowns = sum(section.unknowns for section in sections) // 2 * 3 * (2 * len(stations) - 1)
        refinement.admit(self.unknowns, MAX_UNKNOWNS)
        plane = spur_contact(pair, material, "plane-strain", line_load, density, refinement)
        self._places = np.interp(-np.cos(np.linspace(0, np.pi, 17)), [-1, 1], pair.path)
        self.spur = [plane.alone(place) for place in self._places]
        """The transverse section as a spur pair, from one end of the path to the other."""
        self._spring, self._influences = np.array([touch.total for touch in self.spur]), []
        for index, (gear, section) in enumerate(zip(pair.gears, sections, strict=True)):
            flat = HeldGear(gear, Body(section.mesh, material, "plane-strain"), section)
            bands = _bands(flat.flank, pair.rolls(self._places)[index])
            self._spring -= np.einsum("pa,ab,pb->p", bands, flat.compliance(0), bands)
            sector, heights = twisted(section, gear, stations, 1 - 2 * index), layer_heights(stations)
            loads = [self._loads(index, flat.flank, heights, lines) for lines in groups]
            self._influences.append(Influence(Body(sector.mesh, material), sector, sector.mesh.nodes("seat"), loads))

    def compliance(self, group: int) -> np.ndarray:
        """Among all segments of a group, from seat to seat."""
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
        """What the book's datums give under a normal force of 1 N, from the 2D solution."""
        return sum(self.spur[len(self.spur) // 2].rims) * math.cos(self._helix) ** 2 / self.pair.face_width

    def fields(self, group: int, forces: np.ndarray) -> tuple[list[CyclicField], float]:
        found = []
        for index, influence in enumerate(self._influences):
            sizes = np.zeros((influence.sector.count, len(forces)))
            sizes[self._teeth(index, self.groups[group]) % len(sizes), np.arange(len(forces))] = forces
            found.append(influence.field(sizes, group))
        return [field for field, _ in found], max(residual for _, residual in found)

    def _teeth(self, index: int, lines: Sequence[Line]) -> np.ndarray:
        """Of each segment, counted from that of the first line."""
        steps = [round((line.origin - lines[0].origin) / self.pair.base_pitch) for line in lines]
        return (1 - 2 * index) * np.repeat(steps, [len(line.middles) for line in lines])

    def _loads(self, index: int, flank: Flank, heights: np.ndarray, lines: Sequence[Line]) -> sparse.csc_array:
        points, weights = np.polynomial.legendre.leggauss(8)
        shares = []
        for line in lines:
            for middle, length in zip(line.middles, np.diff(line.edges), strict=True):
                z = middle + points * length / 2
                bands = _bands(flank, self.pair.rolls(line.origin + z * math.tan(self._helix))[index])
                shares.append((line_shapes(heights, z).T * weights / 2) @ bands)
        return layered_loads(flank, heights, np.array(shares), (1 - 2 * index) * self._helix)
