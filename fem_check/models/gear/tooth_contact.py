"""The contact of two elastic gears on their true flanks, slice by slice across the face.

Each pair of teeth has one force in each slice. The meshed gears take it as a smooth pressure (`flank_loads`). In series
with them stands what the true pressure indents beyond that one:

    approach(w) = indentation under the true pressure - indentation under the smooth one

Both are those of two wedges like the teeth's tips (`line_contact`), so all but the patch's neighbourhood cancels. The
true pressure is solved for every line load w on the true gap (`flank_gap`), with its relief, corners and fillets.
The force acts at that pressure's centroid, along the common normal. Forces are those in the transverse plane.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.flank_gap import FlankGap, Opposite, corner_angle, depth_of, flank_length
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.meshing import Flanks
from fem_check.errors import SolveError
from fem_check.fe.contact.line_contact import graded_edges, indent, strip_kernel, wedge_kernel
from fem_check.fe.contact.system import ContactSystem, Joint, Load, State
from fem_check.models.gear.flank_loads import FlankLoads
from fem_check.models.gear.meshed_gear import MeshedGear

PAIR_COMPLIANCE = 16.0
"""A pair of teeth deflects by about this times w / E'. It gives first guesses and scales, and enters no result."""
REACH = 5.0
"""Pairs beyond the path count while their gap is under so many of those deflections at the mean line load."""
STRIPS = 24
"""Across a contact patch on the coarsest mesh. The narrow peak under a tip rounding takes three times as many."""
SETTLED = 2e-4
"""The share of a pair's deflection to which Newton's method solves the approach."""
_MOST_PASSES = 30
_AT_ONCE = 100
"""Patches in one elimination, which then stays in the cache."""
_DATUM = 10.0
"""The constant of g. Any will do that makes it positive."""

EDGES = ("corner", "kink", "undercut", "fillet")
"""What a patch can cover beside smooth flanks: a sharp tip, the start of a linear relief, the edge that undercut
leaves, or the mate's fillet where a tip runs into it."""


Meeting = tuple[Sequence[str], tuple[Flanks, Flanks], Sequence[float]]
"""Two gears in a position: their members' names, their flanks, and the angle of each one's tooth 0."""


class Pairs(NamedTuple):
    """Pairs of teeth in slices of the face, as the points of a joint. `teeth` is (gear, point), pinion first."""

    slices: np.ndarray
    places: np.ndarray
    teeth: np.ndarray


class Patches(NamedTuple):
    """The true contact of pairs under growing line loads. The first arrays are as in `Indentation`."""

    loads: np.ndarray
    approaches: np.ndarray
    compliances: np.ndarray
    peaks: np.ndarray
    centroids: np.ndarray
    """The pressure's, as a depth below the nearer tip."""
    leans: np.ndarray
    """The force's angle from the line of action."""
    edge_loads: np.ndarray
    """(point, each of `EDGES`): the line load from which that edge bears."""

    def stage(self, line_loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The index into each (point, stage) array at which these loads lie."""
        return np.arange(len(line_loads)), np.maximum((self.loads <= line_loads[:, None]).sum(axis=1) - 1, 0)

    def read(self, values: np.ndarray, line_loads: np.ndarray) -> np.ndarray:
        """One of the arrays, interpolated at these loads."""
        rows, stage = self.stage(line_loads)
        stage = np.minimum(stage, self.loads.shape[1] - 2)
        low, high = self.loads[rows, stage], self.loads[rows, stage + 1]
        share = (line_loads - low) / np.maximum(high - low, 1e-300)
        return values[rows, stage] + share * (values[rows, stage + 1] - values[rows, stage])


@dataclass(frozen=True, eq=False)
class ToothContact:
    """One mesh in one position, as a joint with one point for each pair of teeth in each slice."""

    mesh: "ToothMesh"
    points: Pairs
    patches: Patches
    smooth: np.ndarray
    """The indentation under the smooth pressure, per line load."""
    dents: np.ndarray
    """(gear, point): the part of that which the meshed gear holds, but which counts as contact."""
    arms: np.ndarray
    """(gear, point): each force's arm about the gear's axis, over its base radius. It is 1 on the line of action."""
    expected: np.ndarray
    """A first guess of the forces."""
    joint: Joint

    @property
    def spans(self) -> np.ndarray:
        return self.mesh.spans[self.points.slices]

    @property
    def widths(self) -> np.ndarray:
        return np.diff(self.spans)[:, 0]

    def approach(self, forces: np.ndarray) -> np.ndarray:
        """What each point gives under these forces beyond the meshed gears, in mm."""
        patches, line_loads = self.patches, forces / self.widths
        at = patches.stage(line_loads)
        indented = patches.approaches[at] + patches.compliances[at] * (line_loads - patches.loads[at])
        return indented - patches.approaches[:, 0] - self.smooth * line_loads

    def tangent_springs(self, forces: np.ndarray) -> np.ndarray:
        """The slope of the `approach`, in mm/N. It is kept positive where a patch outgrows the smooth pressure."""
        slopes = self.patches.compliances[self.patches.stage(forces / self.widths)] - self.smooth
        return np.maximum(slopes, 0.02 * self.mesh.unit_compliance) / self.widths

    def hertz_pressures(self, forces: np.ndarray) -> np.ndarray:
        """Hertz's peak under each point's line load, 2 w / (pi a), in MPa. It is 0 beyond the path of contact."""
        line_loads, (start, end), hair = forces / self.widths, self.mesh.pair.path, 1e-7 * self.mesh.pair.base_pitch
        half_widths = self.mesh.half_widths(self.points.places, np.maximum(line_loads, 1e-30))
        on_path = (self.points.places > start - hair) & (self.points.places < end + hair)
        return on_path * 2 * line_loads / (math.pi * half_widths)

    def peak_pressures(self, forces: np.ndarray) -> np.ndarray:
        """The peak of each point's true pressure, in MPa. It has no limit where a corner or a kink bears."""
        return self.patches.read(self.patches.peaks, forces / self.widths)

    def bearing_edges(self, forces: np.ndarray) -> set[str]:
        """Those of the `EDGES` that carry load."""
        loaded = (forces / self.widths - 1e-4 * self.mesh.mean_load)[:, None] > self.patches.edge_loads
        return {edge for edge, bears in zip(EDGES, loaded.any(axis=0), strict=True) if bears}

    def reach_used(self, forces: np.ndarray) -> float:
        """How far beyond the path a loaded pair lies, as a share of how far pairs are counted there."""
        (start, end), (low, high), places = self.mesh.pair.path, self.mesh.window, self.points.places[forces > 0]
        return float(np.maximum((start - places) / (start - low), (places - end) / (high - end)).max(initial=0))


class ToothMesh:
    """Two meshed gears, pinion first, that touch on these `sides` under a usual `force`.

    `density` refines the strips of the contact patches, as it does the meshes.
    """

    def __init__(
        self,
        pair: GearPair,
        gears: tuple[MeshedGear, MeshedGear],
        sides: tuple[int, int],
        spans: np.ndarray,
        forms: tuple[FlankForm, FlankForm],
        force: float,
        density: float,
    ) -> None:
        self.pair, self.spans, self.gap, self._middle = pair, spans, FlankGap(pair, forms), gears[0].middle
        self.loads = [FlankLoads(gears[n], sides[n], spans, self.gap.touched_length(n)) for n in (0, 1)]
        face, material = (spans[0, 0], spans[-1, 1]), gears[0].material
        self._lead_gaps = forms[0].across(spans, face) + forms[1].across(spans, face)
        self._modulus = material.youngs_modulus / (
            1 if gears[0].theory == "plane-stress" else 1 - material.poissons_ratio**2
        )
        self._strips = round(STRIPS * math.sqrt(density) * (3 if any(form.tip_rounding for form in forms) else 1))
        self.mean_load = force / (face[1] - face[0])
        self.unit_compliance = 2 / (math.pi * self._modulus * math.cos(pair.pinion.base_helix_angle))
        """2 / (pi E'), along the transverse line of action."""
        self.deflection = PAIR_COMPLIANCE * self.mean_load / self._modulus
        self.reach_to(REACH)
        self._solved: dict[float, Patches] = {}

    def reach_to(self, deflections: float) -> None:
        """Count the pairs beyond the path whose gap is under so many typical deflections."""
        self.reach, self.window = deflections, self.gap.span(deflections * self.deflection)

    def half_widths(self, places: np.ndarray, line_loads: np.ndarray | float) -> np.ndarray:
        """Hertz's half-width a = sqrt(8 w / (pi E' curvature)). Beyond the path, that at its end."""
        curvature = self.pair.curvature(np.clip(places, *self.pair.path)) * math.cos(self.pair.pinion.base_helix_angle)
        return np.sqrt(8 * line_loads / (math.pi * self._modulus * curvature))

    def contacts(self, meshes: Sequence[Meeting]) -> list[ToothContact]:
        """The contact of each of several planets."""
        found = [self._pairs(flanks, turns) for _, flanks, turns in meshes]
        slices, places = (np.concatenate([pairs[part] for pairs in found]) for part in (0, 1))
        rows = np.split(np.arange(len(places)), np.cumsum([len(pairs.places) for pairs in found])[:-1])
        patches, widths = self._patches(places), np.diff(self.spans)[slices, 0]
        gaps = patches.approaches[:, 0] + self._lead_gaps[slices]
        expected = np.concatenate([self._shared_load(gaps[mesh], widths[mesh]) for mesh in rows])

        centroids, leans = patches.read(patches.centroids, expected), patches.read(patches.leans, expected)
        tips = self.gap.tip_gears(self.pair.base_pitch * self._in_pitches(places))
        depths, points, directions = np.zeros((2, len(places))), *np.zeros((2, 2, len(places)), complex)
        for tip in np.unique(tips).tolist():
            of_tip = tips == tip
            depths[:, of_tip], points[:, of_tip], directions[:, of_tip] = self.gap.force(
                tip, places[of_tip], centroids[of_tip], leans[of_tip]
            )
        patch = self.half_widths(places, 1.5 * self.mean_load)
        mixes = [loads.mixes(depths[n], points[n], directions[n], patch) for n, loads in enumerate(self.loads)]
        smooth = sum(loads.indentation(mix) + _DATUM for loads, mix in zip(self.loads, mixes, strict=True))
        dents = np.array([loads.beyond_band(mix) for loads, mix in zip(self.loads, mixes, strict=True)])
        arms = -(points.conj() * directions).imag / [[gear.base_radius] for gear in self.pair.gears]

        contacts = []
        for (names, _, _), pairs, mesh in zip(meshes, found, rows, strict=True):
            parts = zip(names, self.loads, mixes, pairs.teeth, strict=True)
            actions = {name: loads.action(mix[mesh], pairs.slices, teeth) for name, loads, mix, teeth in parts}
            contact = ToothContact(
                self,
                pairs,
                Patches(*(part[mesh] for part in patches)),
                self.unit_compliance * np.asarray(smooth)[mesh],
                self.unit_compliance * dents[:, mesh],
                arms[:, mesh],
                (expected * widths)[mesh],
                Joint(actions, gaps[mesh], 0 * gaps[mesh]),
            )
            contacts.append(
                replace(contact, joint=replace(contact.joint, springs=contact.tangent_springs(contact.expected)))
            )
        return contacts

    def _pairs(self, flanks: tuple[Flanks, Flanks], turns: Sequence[float]) -> Pairs:
        heights = self.spans.mean(axis=1) - self._middle
        slices, places = flanks[0].crossings(turns[0], heights, *self.window)
        crossing = zip(flanks, self.pair.rolls(places), turns, strict=True)
        teeth = np.rint([side.tooth_at(rolls, heights[slices], turn) for side, rolls, turn in crossing])
        return Pairs(slices, places, teeth.astype(int))

    def _shared_load(self, gaps: np.ndarray, widths: np.ndarray) -> np.ndarray:
        """The line loads if the points were equal springs side by side."""
        order = np.argsort(gaps)
        closing = self.deflection * (self.spans[-1, 1] - self.spans[0, 0])
        approach = ((closing + np.cumsum((gaps * widths)[order])) / np.cumsum(widths[order])).min()
        return self.mean_load * np.maximum(approach - gaps, 0) / self.deflection

    def foresee(self, meshes: Iterable[Meeting]) -> None:
        """Solve the patches of many positions at once, which is faster, and forget those of earlier ones."""
        self._solved.clear()
        self._patches(np.concatenate([self._pairs(flanks, turns).places for _, flanks, turns in meshes]))

    def _in_pitches(self, places: np.ndarray) -> np.ndarray:
        """Places that differ by round-off alone become equal."""
        return np.round(places / self.pair.base_pitch, 9)

    def _patches(self, places: np.ndarray) -> Patches:
        """Each distinct place is solved once: the slices of spur teeth share theirs, and so do all mesh cycles."""
        distinct, index = np.unique(self._in_pitches(places), return_inverse=True)
        new = np.array([pitches for pitches in distinct.tolist() if pitches not in self._solved])
        tips = self.gap.tip_gears(self.pair.base_pitch * new)
        for tip in np.unique(tips).tolist():
            for batch in np.array_split(new[tips == tip], 1 + (tips == tip).sum() // _AT_ONCE):
                rows = zip(*self._indented(tip, self.pair.base_pitch * batch), strict=True)
                self._solved |= zip(batch.tolist(), map(Patches._make, rows), strict=True)
        parts = zip(*(self._solved[pitches] for pitches in distinct.tolist()), strict=True)
        return Patches(*(np.array(part)[index] for part in parts))

    def _indented(self, tip: int, places: np.ndarray) -> Patches:
        """The patches of pairs that lie nearer to the tip of the gear `tip`, on strips along that gear's flank."""
        gap, gear, mate = self.gap, self.pair.gears[tip], self.pair.gears[1 - tip]
        (first, least), patch = gap.first_touch(tip, places), self.half_widths(places, self.mean_load)
        low, high = gap.extent(tip, places, least + self.deflection)
        low = np.maximum(np.minimum(low, first - 3.5 * patch), 0)
        high = np.minimum(np.maximum(high, first + 3.5 * patch), flank_length(gear))
        on_line = np.clip(depth_of(gear, self.pair.rolls(places)[tip]), low, high)
        foci = np.column_stack([first, on_line, np.full(len(places), gap.rounded_length(tip))])
        edges = graded_edges(low, high, foci, np.outer(patch, [0.3, 1.0, 0.02]), self._strips)
        depths = np.empty((len(places), 2 * self._strips + 1))
        depths[:, ::2], depths[:, 1::2] = edges, (edges[:, 1:] + edges[:, :-1]) / 2
        gaps, on_mate, *_ = opposite = gap.opposite(tip, places, depths)

        kernel = 2 * (strip_kernel(edges) + _DATUM) + wedge_kernel(depths[:, 1::2], corner_angle(gear))
        kernel += wedge_kernel(np.maximum(on_mate[:, 1::2], np.diff(edges) / 2), corner_angle(mate))
        mean_gaps = (gaps[:, :-2:2] + 4 * gaps[:, 1::2] + gaps[:, 2::2]) / 6
        leans = gap.leans(tip, places, Opposite(*(part[:, ::2] for part in opposite)))
        found = indent(self.unit_compliance * kernel, mean_gaps, np.diff(edges), np.dstack([depths[:, 1::2], leans]))

        def covering(depths_of_edges: np.ndarray, depth: float) -> np.ndarray:
            return np.diff(depths_of_edges > depth, axis=1)

        on_edges = (
            covering(edges, 0) & (not gap.forms[tip].tip_rounding),
            covering(edges, gap.kink_depth(tip)) | covering(on_mate[:, ::2], gap.kink_depth(1 - tip)),
            covering(on_mate[:, ::2], flank_length(mate)) & mate.undercut,
            (on_mate[:, 1::2] > flank_length(mate)) & (found.closing_loads <= 0) & (not mate.undercut),
        )
        edge_loads = np.column_stack([np.where(strips, found.closing_loads, np.inf).min(axis=1) for strips in on_edges])
        return Patches(*found[:3], found.peaks, found.means[..., 0], found.means[..., 1], edge_loads)


def solve_with_teeth(
    assembly: ContactSystem,
    loads: Sequence[Load],
    teeth: Mapping[str, ToothContact],
    start: State | None = None,
    gaps: Mapping[str, np.ndarray] | None = None,
    expected: Mapping[str, np.ndarray] | None = None,
) -> State:
    """The state of an assembly whose joints `teeth` are meshes, by Newton's method on their approaches.

    `gaps` are added to those of the joints. `expected` are forces in these same meshes to start from.
    """
    forces, gaps = expected or {name: mesh.expected for name, mesh in teeth.items()}, dict(gaps or {})
    if start:
        start = replace(start, forces=start.forces | {name: forces[name] for name in teeth})
    for _ in range(_MOST_PASSES):
        springs = {name: mesh.tangent_springs(forces[name]) for name, mesh in teeth.items()}
        offsets = {name: mesh.approach(forces[name]) - springs[name] * forces[name] for name, mesh in teeth.items()}
        opened = gaps | {name: gaps.get(name, 0) + offset for name, offset in offsets.items()}
        start = assembly.solve(loads, gaps=opened, springs=springs, start=start)
        forces, worst = start.forces, 0.0
        for name, mesh in teeth.items():
            excess = offsets[name] + springs[name] * forces[name] - mesh.approach(forces[name])
            misfit = np.where(forces[name] > 0, np.abs(excess), excess - start.openings[name])
            worst = max(worst, misfit.max() / mesh.mesh.deflection)
        if worst < SETTLED:
            return start
    raise SolveError("the contact of the teeth did not settle")
