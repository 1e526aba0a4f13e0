"""The pairs of a spur mesh together: their bodies couple them, and tips touch beyond the path (docs/spur-pair.md)."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth.tooth_base import wrench
from analytic.teeth.tooth_compliance import PairFormulas


class Engaged(NamedTuple):
    """A mesh in one position. Its two secant compliances, in mm per N/mm, add up to that from seat to seat."""

    teeth: float
    bodies: float
    places: np.ndarray
    """Each touching pair's place on the line of action, in mm."""
    shares: np.ndarray


def engaged(formulas: PairFormulas, phase: float, line_load: float) -> Engaged:
    """`PairFormulas.completed` for all pairs that touch, the share `phase` of a cycle after one has entered the path.

        gap_i + line_load sum_j c_ij share_j = approach    for each pair with a share above 0

    A tip that touches is given the indentation of a whole Hertz contact. A corner is softer, so where both neighbours
    of a single pair touch on theirs, the mesh is several percent too stiff.
    """
    places = formulas.pair.places(phase, formulas.pair.base_pitch / 2)
    found = [tip_gap(formulas.pair, float(place)) for place in places]
    gaps, rolls = np.array([gap for gap, _ in found]), np.array([rolls for _, rolls in found])  # rolls: (pair, gear)
    seat_to_seat, datums = _structure(formulas, rolls)
    shares = np.full(len(places), 1 / len(places))
    for _ in range(4):  # a pair's compliance depends on its load only through a logarithm
        dents = []
        for place, both, share in zip(np.clip(places, *formulas.pair.path), rolls, shares, strict=True):
            half_width = formulas.half_width(place, max(share, 0.01) * line_load)
            dents.append(sum(one.indentation(roll, half_width) for one, roll in zip(formulas.teeth, both, strict=True)))
        shares, total = _shared(seat_to_seat + np.diag(dents), gaps / line_load)
    bodies, touching = float(shares @ datums @ shares), shares > 0
    return Engaged(total - bodies, bodies, places[touching], shares[touching])


def tip_gap(pair: GearPair, place: float) -> tuple[float, tuple[float, float]]:
    """The gap in mm of an unloaded pair at this place, and the roll lengths at which pinion and wheel would touch.

    Off the path it is the distance from the corner that ends the path to the other tooth's involute. That corner is
    a tip, or the edge of an undercut that the tip reaches beyond. A smooth fillet counts as involute.
    """
    end = min(max(place, pair.path[0]), pair.path[1])
    rolls = [float(roll) for roll in pair.rolls(end)]
    if end == place:
        return 0.0, (rolls[0], rolls[1])
    tip, mate = (0, 1) if place > end else (1, 0)
    nominal, senses = [float(roll) for roll in pair.rolls(place)], (1, -pair.wheel.side)  # d roll / d place
    tipped = pair.gears[tip]
    if pair.gears[mate].undercut and not math.isclose(rolls[tip], tipped.tip_roll):
        tip, mate = mate, tip
    elif tipped.side * (nominal[tip] - tipped.tip_roll) <= 0:
        return 0.0, (rolls[0], rolls[1])
    else:
        rolls[tip] = tipped.tip_roll
    tip_base, mate_base = pair.gears[tip].base_radius, pair.gears[mate].base_radius
    # About a gear's axis, the line of action is roll + i base_radius.
    corner = complex(rolls[tip], tip_base) * cmath.exp(-1j * (nominal[tip] - rolls[tip]) / tip_base)
    off_place = senses[tip] * (corner - complex(nominal[tip], tip_base))
    seen = complex(nominal[mate], mate_base) + senses[mate] * off_place
    roll = math.sqrt(max(abs(seen) ** 2 - mate_base**2, 0))
    gap = abs(roll + mate_base * cmath.phase(complex(roll, mate_base) / seen) - nominal[mate])
    low, high = sorted((pair.gears[mate].form_roll, pair.gears[mate].tip_roll))
    rolls[mate] = min(max(roll, low), high)
    return gap, (rolls[0], rolls[1])


def _structure(formulas: PairFormulas, rolls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The compliances (pair, pair) in mm per N/mm: of teeth and bodies less indentation, and of the datums."""
    count = len(rolls)
    whole, datums = np.zeros((count, count)), np.zeros((count, count))
    for tooth, on_gear, sense in zip(formulas.teeth, rolls.T, (1, -1), strict=True):
        wrenches = [wrench(tooth.gear, roll) for roll in on_gear]
        whole += np.diag([tooth.beam(roll) for roll in on_gear])
        for read, loaded in np.ndindex(count, count):
            base, datum = tooth.base.between(sense * (read - loaded))
            whole[read, loaded] += wrenches[read] @ base @ wrenches[loaded]
            datums[read, loaded] += wrenches[read] @ datum @ wrenches[loaded]
    return whole, datums


def _shared(compliance: np.ndarray, gaps: np.ndarray) -> tuple[np.ndarray, float]:
    """The shares of a unit load, and the approach. Pairs that would pull are released, the worst first."""
    touching = np.ones(len(gaps), bool)
    while True:
        stiffness = np.linalg.inv(compliance[np.ix_(touching, touching)])
        approach = (1 + (stiffness @ gaps[touching]).sum()) / stiffness.sum()
        shares = np.zeros(len(gaps))
        shares[touching] = stiffness @ (approach - gaps[touching])
        if shares.min() >= 0:
            return shares, float(approach)
        touching[shares.argmin()] = False
