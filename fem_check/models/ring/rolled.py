"""The stresses of a held ring as its planets roll past, with the static contact solved in every position."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.parts.gears.meshing import Flanks
from analytic.parts.rings.holders import Bolts, Holder, Lugs, Planets
from analytic.parts.rings.ring_loads import RingLoads
from fem_check.fe.contact.system import State
from fem_check.models.ring.held import HeldRing, Position
from fem_check.models.ring.holders import RING
from fem_check.models.ring.measures import RIM_PLACES, fillet_heights, fillet_rosettes, largest_principal, rim_stresses
from fem_check.models.ring.model import RingModel

REST = 1e-5
"""The share of the case's load that stands for no load, at which nothing would say where the parts lie."""
_HAIR = 1e-6
"""In pitches: just before or after a pair enters or leaves."""
_SAME = 1e-10
"""In pitches: times that differ by less are one, as where a pair of one planet enters just as another's leaves."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """The fewest positions that give one period of the stresses. Times are the carrier's turn, in pitches.

    The period is a planet spacing if the planets are `alike`, and else a turn. If the support `repeats` from tooth
    to tooth, all teeth have the same history, and the teeth behind show what the first will see later.
    """

    loading: RingLoads
    repeats: bool
    steps: int
    """The least number of positions in a pitch."""
    events: Sequence[float] = ()
    """Times at which the first planet must be seen; the others are seen at the same points of their meshes."""

    @property
    def alike(self) -> bool:
        return not np.ptp(self.loading.load_shares)

    @property
    def periods(self) -> int:
        """The number of periods in a turn."""
        return self.loading.planets if self.alike else 1

    @property
    def phases(self) -> int:
        """How often in a pitch some planet comes to the same point of its mesh. That interval is a beat."""
        return self.loading.planets // math.gcd(self.loading.planets, self.loading.gear.teeth)

    @property
    def beats(self) -> int:
        """The number of beats in a period."""
        return self.loading.gear.teeth * self.phases // self.periods

    @cached_property
    def in_a_beat(self) -> np.ndarray:
        count = math.ceil(self.steps / self.phases)
        times = np.union1d(np.arange(count) / (count * self.phases), np.mod(self.events, 1 / self.phases))
        return times[np.diff(times, append=1 / self.phases) > _SAME]

    @property
    def times(self) -> np.ndarray:
        return np.add.outer(np.arange(self.beats) / self.phases, self.in_a_beat).ravel()

    @property
    def period(self) -> float:
        return self.loading.gear.teeth / self.periods

    @property
    def kinks(self) -> np.ndarray:
        """Which of the `times` are events of some planet."""
        beats_apart = np.subtract.outer(self.in_a_beat, self.events) * self.phases
        return np.tile((np.abs(beats_apart - np.rint(beats_apart)) <= _SAME * self.phases).any(axis=1), self.beats)

    @property
    def advances(self) -> list[float]:
        """The times within the first pitch that are solved."""
        return self.times[: len(self.in_a_beat) * (1 if self.repeats and self.alike else self.phases)].tolist()

    @property
    def solves(self) -> list[tuple[int, int]]:
        """Each position to solve, as whole pitches and the index of an advance."""
        count = len(self.advances)
        return [divmod(index, count) for index in range(count if self.repeats else len(self.times))]

    def history(self, solved: np.ndarray) -> np.ndarray:
        """Arrange (solve, tooth, point) as (time, tooth, point). One tooth stands for all if the support repeats."""
        if not self.repeats:
            return solved
        pitches = np.arange(self.loading.gear.teeth)
        if self.alike:  # the whole pitches that lead to each beat, but for whole spacings
            pitches = np.arange(self.beats) * pow(self.phases, -1, self.beats) % self.beats
        return solved[:, -pitches].transpose(1, 0, 2).reshape(len(self.times), 1, -1)


def mesh_events(loading: RingLoads, path: tuple[float, float], sense: int = 1, *, abrupt: bool = True) -> list[float]:
    """The times at which a spur pair enters and leaves the path. Where the load jumps, both sides are solved."""
    gear = loading.gear
    if gear.helix_angle:
        return []
    flanks = Flanks(gear, -sense, 0.0, math.radians(loading.working_pressure_angle), 0.0)
    ends = [sense * (float(flanks.roll_at(loading.first_tooth_angle)) - roll) / gear.base_pitch for roll in path]
    return [end + offset for end in ends for offset in ((-_HAIR, _HAIR) if abrupt else (0,))]


@dataclass(frozen=True, eq=False)
class Passage:
    """One period under one load. Stresses are in MPa."""

    schedule: Schedule
    rim: np.ndarray
    """(time, tooth, place of `RIM_PLACES`)"""
    fillets: np.ndarray
    """(time, point), numbered by tooth, side, place and height."""
    pairs: np.ndarray
    """(sample, 2): a pair's roll length on the ring, and its share of its planet's load."""
    residual: float
    friction: float
    """The most that a fit needs in order to stick."""


class RolledRing:
    """A held ring, condensed for every position of its schedule.

    `loads` are torques over the case's, with their signs. Rigid planets touch on the `path` of roll lengths.
    """

    def __init__(
        self,
        model: RingModel,
        planets: Planets,
        holders: Sequence[Holder],
        density: float,
        path: tuple[float, float],
        steps: int,
        loads: Iterable[float] = (1.0,),
    ) -> None:
        self.model, self.loads, self.heights = model, list(dict.fromkeys(loads)), fillet_heights(model)
        if planets.pair:
            start, end = planets.pair.rolls(planets.pair.path)[1].tolist()
            path = (start, end)
        self.path = path
        repeats = not any(isinstance(holder, Lugs | Bolts) for holder in holders)
        self.schedules = {
            sense: Schedule(
                model.loading, repeats, steps, mesh_events(model.loading, path, sense, abrupt=planets.pair is None)
            )
            for sense in sorted({_sense(load) for load in self.loads}, reverse=True)
        }
        self.measures = (rim_stresses(model), *fillet_rosettes(model, self.heights))
        advances = {sense: schedule.advances for sense, schedule in self.schedules.items()}
        self.held = HeldRing(
            model,
            planets,
            holders,
            density,
            advances=advances,
            senses=[*advances],
            path=path,
            measures=self.measures,
            heaviest=max(map(abs, self.loads)),
        )
        assert self.held.holding.repeats == repeats

    def passages(self) -> dict[float, Passage]:
        """One period of the stresses under each load."""
        return {load: passage for sense in self.schedules for load, passage in self._passages(sense).items()}

    def stresses(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        """The stresses of the rim and of the fillets, each as (tooth, point)."""
        ring, teeth = self.held.ring, self.model.loading.gear.teeth
        response = ring.response(state.sizes[RING])
        rim, *rosettes = (ring.read(measure, response) for measure in self.measures)
        fillets = largest_principal(*(gauge.reshape(teeth, 2, -1, len(self.heights)) for gauge in rosettes))
        return rim.reshape(teeth, -1), fillets.reshape(teeth, -1)

    def _passages(self, sense: int) -> dict[float, Passage]:
        """A position is assembled once for all loads. Each load starts from its contact in the position before."""
        schedule, teeth = self.schedules[sense], self.model.loading.gear.teeth
        loads, solves = [load for load in self.loads if _sense(load) == sense], schedule.solves
        rims = np.empty((len(loads), len(solves), teeth, len(RIM_PLACES)))
        fillets = np.empty((len(loads), len(solves), teeth, self.measures[1].points // teeth), np.float32)
        pairs: list[list[np.ndarray]] = [[] for _ in loads]
        states: dict[float, State] = {}
        residual, frictions = 0.0, np.zeros(len(loads))
        for step, (pitches, index) in enumerate(solves):
            position = self.held.positions[sense][index].shifted(pitches)
            assembly = self.held.assembly(position, sense)
            for level, load in enumerate(loads):
                state = self.held.solve(assembly, position, sense * max(abs(load), REST), states.get(load))
                rims[level, step], fillets[level, step] = self.stresses(state)
                pairs[level] += self._pairs(state, position)
                states[load], residual = state, max(residual, state.residual)
                if "fit" in state.forces:
                    needed = self.held.holdings[sense].friction_needed(state.forces["fit"])
                    frictions[level] = max(frictions[level], needed)
        return {
            load: Passage(
                schedule,
                schedule.history(rims[level]),
                schedule.history(fillets[level]).reshape(len(schedule.times), -1),
                np.concatenate(pairs[level]),
                residual,
                float(frictions[level]),
            )
            for level, load in enumerate(loads)
        }

    def _pairs(self, state: State, position: Position) -> list[np.ndarray]:
        pairs = []
        for (name, rolls), share in zip(position.rolls.items(), self.model.loading.load_shares, strict=True):
            if share:
                (distinct, pair), forces = np.unique(rolls, return_inverse=True), state.forces[name]
                pairs.append(np.column_stack([distinct, np.bincount(pair, forces) / forces.sum()]))
        return pairs


def _sense(load: float) -> int:
    return -1 if load < 0 else 1
