"""Which teeth of two gears can touch in a given position, where, and how far apart they are."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.gears.gear_pair import GearPair


@dataclass(frozen=True)
class Flanks:
    """The flanks of one `side` of a gear, on a line of action. Side 1 faces toward larger angles.

    `pitch_direction` is that of the pitch point from the gear's centre, and `working_angle` the line's, both in
    radians in a frame in which the line stands still. `twist` is the section's turn along z, in rad/mm.
    """

    gear: Gear
    side: int
    pitch_direction: float
    working_angle: float
    twist: float = 0.0

    def turn_for(self, roll: float) -> float:
        """The angle of the tooth, at mid-face, whose flank crosses the line at this roll length."""
        tangent_point = self.pitch_direction - self.side * self.gear.side * self.working_angle
        return tangent_point - self.side * float(self.gear.normal_angle(roll))

    def roll_at(self, turn: np.ndarray | float) -> np.ndarray:
        """The roll length at which a tooth centred on the angle `turn` crosses the line."""
        return self.side * self.gear.side * self.gear.base_radius * (np.asarray(turn) - self.turn_for(0))

    def tooth_at(self, rolls: np.ndarray, heights: np.ndarray, turn: float) -> np.ndarray:
        """The number of the tooth that crosses at each roll length, at heights above mid-face; not yet rounded.

        Tooth 0 is centred on the angle `turn`.
        """
        angles = self.turn_for(0) + self.side * self.gear.side * rolls / self.gear.base_radius
        return (angles - self.twist * heights - turn) / self.gear.pitch_angle

    def crossings(self, turn: float, heights: np.ndarray, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
        """The slice and the roll length of every flank that crosses the line from `low` to under `high`."""
        pitch = self.gear.base_pitch
        first = (self.roll_at(turn + self.twist * heights) - low) % pitch + low
        rolls = first + pitch * np.arange(math.ceil((high - low) / pitch))[:, None]
        inside = rolls < high
        return np.nonzero(inside)[1], rolls[inside]


class Touches(NamedTuple):
    """Points at which flanks may touch. `teeth` and `rolls` are (gear, point), pinion first; gaps are in mm."""

    slices: np.ndarray
    places: np.ndarray
    """The pinion's roll length on the line itself, which runs on past the path. Gaps lie along that line."""
    teeth: np.ndarray
    rolls: np.ndarray
    gaps: np.ndarray


def touches(
    pair: GearPair, flanks: tuple[Flanks, Flanks], turns: tuple[float, float], heights: np.ndarray, reach: float
) -> Touches:
    """All pairs on the path of contact, and those beyond it whose tip comes within `reach` of its mate's flank.

    `turns` are the angles of each gear's tooth 0, and `heights` those of the slices above mid-face.
    """
    (start, end), beyond = pair.path, 0.45 * pair.base_pitch
    slices, places = flanks[0].crossings(turns[0], heights, start - beyond, end + beyond)
    line_rolls = np.array(pair.rolls(places))
    teeth = np.rint([flanks[gear].tooth_at(line_rolls[gear], heights[slices], turns[gear]) for gear in (0, 1)])
    rolls, gaps = line_rolls.copy(), np.zeros(len(places))
    for index, gear in enumerate(pair.gears):
        past = gear.side * (line_rolls[index] - gear.tip_roll) > 0
        rolls[index, past] = gear.tip_roll
        rolls[1 - index, past], gaps[past] = _corner(pair, index, line_rolls[:, past])
    on_flanks = [
        (gear.side * (roll - gear.form_roll) > 0) & (gear.side * (roll - gear.tip_roll) <= 1e-9)
        for gear, roll in zip(pair.gears, rolls, strict=True)
    ]
    kept = np.all(on_flanks, axis=0) & (gaps <= reach)
    return Touches(slices[kept], places[kept], teeth[:, kept].astype(int), rolls[:, kept], gaps[kept])


def _corner(pair: GearPair, tip_of: int, line_rolls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mate's roll length opposite a tip's corner, and the gap between them."""
    gear, mate = pair.gears[tip_of], pair.gears[1 - tip_of]
    roll, mate_roll = line_rolls[tip_of], line_rolls[1 - tip_of]
    # Carried on past the tip, the two involutes would meet on the line, with their normals opposed.
    local = (gear.flank(gear.tip_roll) - gear.flank(roll)) / gear.normal(roll)
    corner = mate.flank(mate_roll) - mate.normal(mate_roll) * (local.conj() if pair.wheel.internal else local)
    gaps = mate.base_radius * (np.angle(corner) - mate.half_tooth_angle(np.abs(corner)))
    return mate.roll_length(np.abs(corner)), np.maximum(gaps, 0)
