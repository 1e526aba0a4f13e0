"""The Campbell diagram: where the mesh harmonics meet the modes, over a range of speeds."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from analytic.dynamics.parametric import Band, Pulsating
from analytic.dynamics.phasing import excited
from analytic.parts.stages.train import Train
from fem_check.kinds.gearbox.summary import HARMONICS
from fem_check.models.gearbox.modes import StageModes
from fem_check.results.records import Cell, Panel, Plot, Table, curve


def cycles_a_turn(train: Train, held: str) -> float:
    """Mesh cycles in a turn of the driving member: the sun, or the ring if the sun is held."""
    sun, ring = train.sun.teeth, train.ring.teeth
    return sun if held == "carrier" else sun * ring / (sun + ring)


class Crossing(NamedTuple):
    """A speed, in rpm, at which a mesh harmonic has a mode's frequency."""

    speed: float
    harmonic: int
    mode: int
    allowed: bool
    """Whether the phasing lets this harmonic excite this mode."""


@dataclass(frozen=True, eq=False)
class Campbell:
    """The critical speeds of the lowest `count` modes. `speeds` is the driving member's range, in rpm."""

    train: Train
    held: str
    modes: StageModes
    count: int
    speeds: tuple[float, float]
    damping_ratio: float

    @property
    def hertz_per_rpm(self) -> float:
        return cycles_a_turn(self.train, self.held) / 60

    @property
    def orders(self) -> range:
        return range(1, min(HARMONICS, (len(self.modes.stiffnesses) - 1) // 2) + 1)

    @cached_property
    def crossings(self) -> list[Crossing]:
        """The crossings in the range of speeds, slowest first. A double mode counts once."""
        found = []
        for order, mode in product(self.orders, self.modes.distinct(self.count).tolist()):
            allowed = self.modes.symmetries[mode] == excited(self.train.planets, self.train.ring.teeth, order)
            speed = float(self.modes.frequencies[mode]) / (order * self.hertz_per_rpm)
            found.append(Crossing(speed, order, mode, allowed))
        return sorted(crossing for crossing in found if self.speeds[0] <= crossing.speed <= self.speeds[1])

    @cached_property
    def bands(self) -> list[Band]:
        """The bands of parametric instability, in rpm.

        A band needs a mesh harmonic near the sum of two frequencies, so slower speeds are not searched.
        """
        system = Pulsating(self.modes.stiffnesses[:, : self.count, : self.count], self.damping_ratio)
        low, high = self.hertz_per_rpm * np.array(self.speeds)
        low = max(low, system.frequencies[0] / len(self.orders))
        found = system.bands(low, high, len(self.orders)) if low < high else []
        return [band._replace(low=band.low / self.hertz_per_rpm, high=band.high / self.hertz_per_rpm) for band in found]

    def warnings(self) -> list[str]:
        reach, highest = self.orders[-1] * self.hertz_per_rpm * self.speeds[1], self.modes.frequencies[self.count - 1]
        if reach <= highest:
            return []
        return [f"Mesh harmonics reach {reach:.0f} Hz, past the last mode listed, {highest:.0f} Hz; raise modes.count."]

    def table(self) -> Table:
        rows: list[tuple[Cell, ...]] = [
            ("Resonance", speed, None, str(order), f"{mode + 1} ({self.modes.classes[mode]})")
            for speed, order, mode, allowed in self.crossings
            if allowed
        ]
        for band in self.bands:
            modes = " + ".join(str(mode + 1) for mode in band.modes)
            label = "Unstable" if len({*band.modes}) == 1 else "Unstable, combination"
            rows.append((label, band.low, band.high, str(band.order), modes))
        cancelled = sum(not allowed for *_, allowed in self.crossings)
        return Table(
            "critical-speeds",
            f"Critical speeds of the {self._driver}, rpm",
            ("What", "At or from", "To", "Harmonic", "Modes"),
            ("", ".0f", ".0f", "", ""),
            tuple(rows) or (("None in this range", None, None, "", ""),),
            f"Twin modes count once. The phasing cancels {cancelled} more crossings; errors bring them "
            f"back, weakly. Bands are by Floquet analysis of these modes, with {self.damping_ratio:.1%} damping.",
        )

    def plot(self) -> Plot:
        speeds, frequencies = np.linspace(*self.speeds, 20), self.modes.frequencies[: self.count]
        top = float(np.clip(self.orders[-1] * self.hertz_per_rpm * self.speeds[1], *1.1 * frequencies[[0, -1]]))
        curves = [curve("unstable", [b.low, b.high, b.high, b.low], [0, 0, top, top], "region") for b in self.bands]
        for slope in (order * self.hertz_per_rpm for order in self.orders):
            shown = np.minimum(speeds, top / slope)
            curves += [curve("mesh harmonics", shown, slope * shown, "fe")] * bool(slope * speeds[0] < top)
        for frequency, sort in zip(frequencies[frequencies <= top], self.modes.classes, strict=False):
            curves.append(curve(f"{sort} mode", speeds, frequency + 0 * speeds))
        for speed, _, mode, allowed in self.crossings:
            curves += [curve("excited", [speed], [frequencies[mode]], "fe-points")] * allowed
        panel = Panel(f"Speed of the {self._driver}, rpm", "Frequency, Hz", tuple(curves))
        note = "A dot marks a crossing that the phasing rule allows."
        return Plot("campbell", "Campbell diagram", (panel,), note=note)

    @property
    def _driver(self) -> str:
        return "ring" if self.held == "sun" else "sun"
