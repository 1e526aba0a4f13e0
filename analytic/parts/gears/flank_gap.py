"""The gap between two unloaded teeth, along their true outlines: involute, modifications, tip corner and fillet.

A pair of teeth is named by its `place`: the pinion's roll length at which the two involutes, carried on past their
tips if need be, meet on the line of action. The real flanks touch elsewhere where one is relieved, or has ended.

Of the two gears, the one whose tip is nearer to that point is the `tip` gear, and the other its mate. A point of a
flank is named by its depth, the length of the outline from the tooth's tip corner. Lengths are in mm, in the
transverse plane. Points and directions are complex numbers in the axes of their own tooth, as in `Gear`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear import Gear
from analytic.parts.gears.gear_pair import GearPair

_NEAR = 0.02
"""In modules: a tip that comes this near to a fillet is taken to be able to touch it."""


def depth_of(gear: Gear, rolls: np.ndarray | float) -> np.ndarray:
    """The length of the involute from the tip down to these roll lengths: |rho_tip² - rho²| / (2 r_base)."""
    return gear.side * (gear.tip_roll**2 - np.square(rolls)) / (2 * gear.base_radius)


def roll_of(gear: Gear, depths: np.ndarray) -> np.ndarray:
    """The roll length at these depths below the tip."""
    return np.sqrt(np.maximum(gear.tip_roll**2 - 2 * gear.side * gear.base_radius * depths, 0))


def flank_length(gear: Gear) -> float:
    """The length of the involute, from the tip to the fillet."""
    return float(depth_of(gear, gear.form_roll))


def corner_angle(gear: Gear) -> float:
    """The angle inside the tooth between its flank and its tip land: a right angle plus the tip's pressure angle."""
    return math.pi / 2 + math.atan(gear.tip_roll / gear.base_radius)


class Opposite(NamedTuple):
    """What lies opposite points of the tip gear's flank, in the mate's axes."""

    gaps: np.ndarray
    depths: np.ndarray
    """On the mate. A negative one lies beyond the mate's tip, where nothing can touch."""
    points: np.ndarray
    normals: np.ndarray
    """Out of the mate's unmodified outline."""


class Force(NamedTuple):
    """A unit force on each tooth of a pair. The arrays are (gear, pair of teeth), pinion first."""

    depths: np.ndarray
    points: np.ndarray
    directions: np.ndarray


@dataclass(frozen=True)
class FlankGap:
    """The gap in a mesh whose pinion and wheel have these `forms`. Lead modifications are left to the caller."""

    pair: GearPair
    forms: tuple[FlankForm, FlankForm] = (FlankForm(), FlankForm())

    def tip_gears(self, places: np.ndarray) -> np.ndarray:
        """For each place, the index of the gear whose tip is nearer."""
        pinion, wheel = self.pair.gears
        return (places < (pinion.tip_roll + self.pair.place_of(wheel.tip_roll)) / 2).astype(int)

    def kink_depth(self, index: int) -> float:
        """The depth at which this gear's linear tip relief begins; infinite if it has none."""
        gear, form = self.pair.gears[index], self.forms[index]
        roll = gear.tip_roll - gear.side * form.relief_span(self._path_length, self.pair.base_pitch)
        return float(depth_of(gear, roll)) if form.tip_relief and gear.side * (roll - gear.form_roll) > 0 else math.inf

    def rounded_length(self, index: int) -> float:
        """The length of the flank that this gear's tip rounding takes: r tan((pi - corner angle) / 2)."""
        return self.forms[index].tip_rounding * math.tan((math.pi - corner_angle(self.pair.gears[index])) / 2)

    def taken_off(self, index: int, depths: np.ndarray) -> np.ndarray:
        """The material that relief, profile crowning and tip rounding take off this gear at these depths."""
        gear, form = self.pair.gears[index], self.forms[index]
        below_tip = gear.side * (gear.tip_roll - roll_of(gear, np.minimum(depths, flank_length(gear))))
        on_round = np.clip(self.rounded_length(index) - depths, 0, form.tip_rounding)
        rounded = form.tip_rounding - np.sqrt(form.tip_rounding**2 - on_round**2)
        return form.along(below_tip, self._path_length, self.pair.base_pitch) + rounded

    def opposite(self, tip: int, places: np.ndarray, depths: np.ndarray) -> Opposite:
        """For the flank of the gear `tip` at `depths` (pair of teeth, point), in pairs at `places`."""
        gear, mate = self.pair.gears[tip], self.pair.gears[1 - tip]
        rolls = self.pair.rolls(places[:, None])
        # On the line of action the two involutes share a point, and their normals there are opposed.
        local = (gear.flank(roll_of(gear, depths)) - gear.flank(rolls[tip])) / gear.normal(rolls[tip])
        points = mate.flank(rolls[1 - tip]) - mate.normal(rolls[1 - tip]) * self._mirrored(local)
        gaps, mate_depths, normals = to_outline(mate, points)
        gaps += self.taken_off(tip, depths) + self.taken_off(1 - tip, mate_depths)
        return Opposite(np.where(mate_depths < 0, mate.module, gaps), mate_depths, points, normals)

    def first_touch(self, tip: int, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The depth on the gear `tip` at which each pair's gap is least, and that gap."""
        length, rows = flank_length(self.pair.gears[tip]), np.arange(len(places))
        low, high = np.zeros(len(places)), np.full(len(places), length)
        for _ in range(3):
            depths = np.linspace(low, high, 25, axis=1)
            gaps = self.opposite(tip, places, depths).gaps
            least = gaps.argmin(axis=1)
            low, high = depths[rows, np.maximum(least - 1, 0)], depths[rows, np.minimum(least + 1, 24)]
        return depths[rows, least], gaps[rows, least]

    def span(self, reach: float) -> tuple[float, float]:
        """The places between which a pair's gap exceeds that at the nearer end of the path by less than `reach`.

        They end sooner where a tip's corner leaves its mate's flank.
        """
        beyond, ends = self.pair.base_pitch * np.linspace(0, 2, 81) ** 2, []
        for tip, end, way in zip((1, 0), self.pair.path, (-1, 1), strict=True):
            gaps = self.first_touch(tip, end + way * beyond)[1]
            far = np.append(gaps[:-1] > gaps[0] + min(reach, self.pair.pinion.module / 2), True).argmax()
            ends.append(float(end + way * beyond[far - (gaps[far] > 0.9 * self.pair.pinion.module)]))
        return ends[0], ends[1]

    def touched_length(self, index: int) -> float:
        """The depth down to which this gear is touched: its involute, and any of its fillet that a tip runs into."""
        gear, tip = self.pair.gears[index], 1 - index
        places = self.pair.path[index] + self.pair.base_pitch * np.linspace(-0.5, 0.5, 41)
        depths, gaps = self.first_touch(tip, places)
        on_gear = self.opposite(tip, places, depths[:, None]).depths[:, 0]
        near = gaps < gaps[20] + _NEAR * gear.module
        return float(on_gear[near].max(initial=flank_length(gear)))

    def extent(self, tip: int, places: np.ndarray, most: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the largest depth on the gear `tip` at which each pair's gap is under `most`, roughly.

        A pair can be near in two places: with its tip in the mate's fillet, and on the line of action.
        """
        depths = flank_length(self.pair.gears[tip]) * np.linspace(0, 1, 41) ** 2
        near = self.opposite(tip, places, depths[None]).gaps < most[:, None]
        return np.where(near, depths, np.inf).min(axis=1), np.where(near, depths, -np.inf).max(axis=1)

    def leans(self, tip: int, places: np.ndarray, edges: Opposite) -> np.ndarray:
        """The angle of the common normal from the line of action, on the strips between these `edges`.

        It is the mate's normal, which exists even where the tip's corner has none. A relieved flank leans to its tip.
        """
        mate, rolls = self.pair.gears[1 - tip], self.pair.rolls(places[:, None])[1 - tip]
        unmodified = np.angle((edges.normals[:, 1:] + edges.normals[:, :-1]) / mate.normal(rolls))
        slopes = np.diff(self.taken_off(1 - tip, edges.depths)) / np.maximum(np.abs(np.diff(edges.depths)), 1e-12)
        return unmodified + mate.side * np.arctan(slopes * np.sign(np.diff(edges.depths)))

    def force(self, tip: int, places: np.ndarray, depths: np.ndarray, leans: np.ndarray) -> Force:
        """The contact force of pairs that touch at these `depths` on the gear `tip`, with these `leans`.

        Off the line of action it is no tangent to the tip gear's base circle.
        """
        gear, mate = self.pair.gears[tip], self.pair.gears[1 - tip]
        _, mate_depths, mate_points, _ = (part[:, 0] for part in self.opposite(tip, places, depths[:, None]))
        rolls, turns = self.pair.rolls(places), np.exp(1j * leans)
        normals, on_gear = mate.normal(rolls[1 - tip]) * turns, -gear.normal(rolls[tip]) * self._mirrored(turns)
        parts = (depths, mate_depths), (gear.flank(roll_of(gear, depths)), mate_points), (on_gear, -normals)
        return Force(*(np.array(part[:: -1 if tip else 1]) for part in parts))

    @property
    def _path_length(self) -> float:
        return self.pair.path[1] - self.pair.path[0]

    def _mirrored(self, local: np.ndarray) -> np.ndarray:
        """A ring meets its pinion with the mirrored flank."""
        return local.conj() if self.pair.wheel.internal else local


def to_outline(gear: Gear, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distance of points from the unmodified flank or fillet, and the depth and outward normal at their foot."""
    radii = np.abs(points)
    distances = gear.base_radius * (np.angle(points) - gear.half_tooth_angle(radii))
    feet = gear.roll_length(radii) - gear.side * distances
    depths, normals = depth_of(gear, feet), gear.normal(feet)
    if (low := gear.side * (radii - gear.form_radius) < 0).any():
        distances[low], depths[low], normals[low] = _to_fillet(gear, points[low])
    return distances, depths, normals


def _to_fillet(gear: Gear, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distance of points from the fillet, with its depth and its outward normal at their radius."""
    fillet = gear.fillet
    heights, wanted = np.maximum.accumulate(gear.side * np.abs(fillet)), gear.side * np.abs(points)
    lengths = np.append(0, np.cumsum(np.abs(np.diff(fillet))))
    tangents = np.interp(wanted, heights, np.gradient(fillet, lengths, edge_order=2))
    normals = 1j * gear.side * tangents / np.abs(tangents)
    depths = flank_length(gear) + lengths[-1] - np.interp(wanted, heights, lengths)
    return (normals.conj() * (points - np.interp(wanted, heights, fillet))).real, depths, normals
