"""When a stage's loaded state repeats, and when it changes abruptly. Times are in mesh cycles, as exact fractions.

Equal planets in sequence pass through each other's states, so their stage repeats `beats` times in a mesh cycle:

    beats = N / gcd(N, z_ring)

Runouts, bolts and lugs turn past the meshes, so that one cycle is not like the next. They add slow waves, of 1 / z and
of count / z_ring turns in a cycle, and the stage then repeats only after the common period of those.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import linalg

from analytic.parts.rings.holders import Bolts, Lugs
from analytic.parts.stages.gearbox import Gearbox

MOST_CYCLES = 50_000
"""Of a longer period, so many cycles are searched. Three runouts then come within 5 degrees of any mutual position."""
_SPARE_STATIONS = 3
_TICKS = 2**32


@dataclass(frozen=True, eq=False)
class Period:
    """The timing of the stage `box`."""

    box: Gearbox

    @property
    def phases(self) -> int:
        """The number of different phases in which the planets mesh."""
        return self.box.train.planets // math.gcd(self.box.train.planets, self.box.ring.teeth)

    @cached_property
    def alike(self) -> bool:
        """Whether the planets differ in their phase alone, and every mesh cycle is like the next."""
        return self.cycles == 1 and self.box.errors.alike

    @property
    def beats(self) -> int:
        return self.phases if self.alike else 1

    @cached_property
    def beat(self) -> Fraction:
        """The least time after which the state returns, if need be with the planets renumbered.

        Equal planets exchange their states as the ring turns by their spacing, whatever is fixed to the ring.
        """
        errors, count = self.box.errors, self.box.train.planets
        if not replace(errors, ring_eccentricity=0).alike:
            return Fraction(self.cycles)
        return Fraction(math.gcd(self.box.ring.teeth, self.cycles * count), count)

    @cached_property
    def renumbering(self) -> int:
        """A beat later, each planet's state has passed to the planet so many places further round."""
        count = self.box.train.planets
        spacing = Fraction(self.box.sense * self.box.ring.teeth, count)
        return next(step for step in range(count) if (step * spacing - self.beat) % self.cycles == 0)

    @property
    def bolt_counts(self) -> list[int]:
        """Of the supports that do not repeat from tooth to tooth."""
        holders = (holder for holder in self.box.ring_support if isinstance(holder, Bolts | Lugs))
        return [holder.count for holder in holders if holder.count % self.box.ring.teeth]

    @cached_property
    def slow_waves(self) -> list[Fraction]:
        """Their turns in a mesh cycle, as they appear from one cycle to the next: between 0 and 1/2."""
        errors, ring = self.box.errors, self.box.ring.teeth
        runouts = errors.sun_eccentricity, errors.planet_eccentricity.any(), errors.ring_eccentricity
        gears = (self.box.train.gears[name] for name in ("sun", "planet", "ring"))
        waves = [
            Fraction(n, gear.teeth) for gear, runs_out in zip(gears, runouts, strict=True) if runs_out for n in (1, 2)
        ]
        for count in self.bolt_counts:  # the further apart they are, the sharper is the wave of each
            waves += [Fraction((n + 1) * count, ring) for n in range(int(np.clip(ring / count / 2, 2, 6)))]
        return sorted({abs(wave - round(wave)) for wave in waves} - {Fraction(0)})

    @cached_property
    def cycles(self) -> int:
        """The mesh cycles in the whole period."""
        return math.lcm(*(wave.denominator for wave in self.slow_waves))

    @cached_property
    def waves(self) -> np.ndarray:
        """(cycle, term): a constant, and the cosine and sine of each slow wave."""
        angles = 2 * np.pi * np.outer(np.arange(min(self.cycles, MOST_CYCLES)), np.array(self.slow_waves, float))
        return np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])

    @cached_property
    def stations(self) -> list[int]:
        """The cycles that tell the slow waves apart best, and a few more that test their fit; or simply all cycles."""
        count, terms = self.waves.shape
        if count <= terms + _SPARE_STATIONS:
            return list(range(count))
        chosen: list[int] = []
        for wanted in (terms, _SPARE_STATIONS):
            preferred = self.waves * (1 - 1e-6 * np.arange(count) / count)[:, None]  # so that no round-off breaks a tie
            preferred[chosen] = 0
            chosen += linalg.qr(preferred.T, mode="r", pivoting=True)[1][:wanted].tolist()
        return sorted(set(chosen))

    @cached_property
    def events(self) -> list[Fraction]:
        """The phases at which a pair of teeth reaches an end of its path of contact, at mid-face."""
        box, found, ticks = self.box, set(), _TICKS * self.phases
        turns = box.turns(0.0)
        for mesh, pair in box.train.meshes.items():
            flanks = box.flanks(mesh, 0)[0]
            now, later = (
                float(flanks.roll_at(at.sun if mesh == "sun" else at.planets[0])) for at in (turns, box.turns(1.0))
            )
            found |= {round((end - now) / (later - now) * ticks) % _TICKS for end in pair.path}
        return sorted(Fraction(tick + _TICKS * phase, ticks) for tick in found for phase in range(self.phases))

    def grid(self, steps: int) -> list[Fraction]:
        """Phases from 0 to 1: the events, and even steps between them, each no longer than 1 / `steps`."""
        return sorted(
            phase % 1 for ends in pairwise([*self.events, self.events[0] + 1]) for phase in _divided(*ends, steps)
        )


def _divided(start: Fraction, end: Fraction, steps: int) -> Iterable[Fraction]:
    """All but the shortest spans between two events get a point inside, without which they would show no slope."""
    share = (end - start) * steps
    count = max(math.ceil(share), 1 + (share > 0.5))
    return (start + (end - start) * step / count for step in range(count))
