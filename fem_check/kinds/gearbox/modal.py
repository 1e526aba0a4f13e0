"""The natural frequencies of a gearbox as quantities, and their match with the lumped model's modes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.dynamics.lumped_stage import LumpedStage
from analytic.parts.stages.gearbox import Gearbox
from fem_check.fe.contact.condensed_body import SHIFT_X, SHIFT_Y, SPIN
from fem_check.models.gearbox.modes import CLASSES, StageModes
from fem_check.models.gearbox.pins import CARRIER
from fem_check.results.records import Cell, Quantity, Table
from fem_check.results.refinement import Spec
from fem_check.results.study import Reference

_MODES_PER_CLASS = 2
"""So many of the lumped model's lowest modes in each class are compared with FE."""
_TIE = 0.9
"""Two FE modes tie if the lesser likeness is this share of the greater: the mesh could then reverse their ranking."""
_DOUBLE_MODE = 1.01
"""Frequencies within this ratio are one double mode, which errors have split."""
_SOURCE = "Lin & Parker 1999: rigid bodies, with masses and springs by formula"


class LumpedMode(NamedTuple):
    """A frequency of the lumped model, in Hz, and the `shapes` (mode, freedom) of all modes that have it."""

    frequency: float
    shapes: np.ndarray


@dataclass(frozen=True)
class Modal:
    """The lowest `count` FE modes, and those FE modes that are most like the lumped `stage`'s."""

    box: Gearbox
    stage: LumpedStage
    count: int

    @cached_property
    def followed(self) -> dict[str, LumpedMode]:
        """The lumped modes to compare, by quantity. Those that only the held bodies' springs give are left out."""
        modes, found = self.stage.modes(), {}
        highest = 10 * np.sqrt(np.max(self.stage.sun_mesh_stiffness) / self.stage.planet.mass) / (2 * np.pi)
        for name in CLASSES:
            remaining = (
                (np.array(modes.classes) == name) & (modes.frequencies > 1e-4 * highest) & (modes.frequencies < highest)
            )
            for number in range(1, _MODES_PER_CLASS + 1):
                if remaining.any():
                    frequency = modes.frequencies[remaining].min()
                    equal = remaining & (modes.frequencies < 1.001 * frequency)
                    found[f"{name}_frequency_{number}"] = LumpedMode(
                        frequency, modes.shapes[equal].reshape(equal.sum(), -1)
                    )
                    remaining &= ~equal
        return found

    def specs(self) -> dict[str, Spec]:
        labels = {f"frequency_{number}": f"Mode {number}" for number in range(1, self.count + 1)}
        for name in self.followed:
            sort, _, number = name.split("_")
            labels[name] = f"Mode most like the lumped model's {sort} mode {number}"
        return {name: Spec(label, "Hz", finite=True) for name, label in labels.items()}

    def values(self, modes: StageModes, coarser: Mapping[str, float]) -> dict[str, float]:
        """The frequencies in Hz, by quantity. `coarser` holds those of the step before, if there was one."""
        values = {f"frequency_{number}": float(f) for number, f in enumerate(modes.frequencies[: self.count], 1)}
        matches = {name: self.match(modes, name, coarser.get(name)) for name in self.followed}
        return values | {name: float(modes.frequencies[mode]) for name, mode in matches.items()}

    def match(self, modes: StageModes, name: str, near: float | None) -> int:
        """The index of the FE mode most like the lumped mode `name`.

        Two may share its motion. Then the one `near` an earlier step's frequency stays; without one, the lower wins.
        """
        likeness = self.likeness(modes, name)
        if near is None:
            lowest = modes.frequencies[likeness >= _TIE * likeness.max()].min()
            return int(np.where(modes.frequencies < _DOUBLE_MODE * lowest, likeness, 0).argmax())
        return int(np.where(likeness >= likeness.max() / 2, np.abs(modes.frequencies - near), np.inf).argmin())

    def likeness(self, modes: StageModes, name: str) -> np.ndarray:
        """The share of each FE mode's kinetic energy that lies in the lumped mode `name`: the sum of (phi^T M u)^2."""
        return ((self.followed[name].shapes @ self.stage.mass_matrix @ self._as_lumped(modes)) ** 2).sum(axis=0)

    def references(self, modes: StageModes, fe: Mapping[str, Quantity]) -> Iterator[Reference]:
        for name, lumped in self.followed.items():
            share = self.likeness(modes, name)[self.match(modes, name, fe[name].value)]
            why = (
                "Its bodies are rigid and its springs are formulas; with both imposed, FE gives its frequencies. "
                f"The FE mode has {share:.0%} of its kinetic energy in this motion."
            )
            yield Reference("lumped", name, lumped.frequency, _SOURCE, if_missed=why)

    def table(self, modes: StageModes, fe: Mapping[str, Quantity]) -> Table:
        shares = 100 * np.array(
            [*map(modes.energy, ("sun", "planet", "ring")), modes.energy(CARRIER) + modes.energy("pin"), modes.axial]
        )
        rows: list[tuple[Cell, ...]] = []
        for index, sort in enumerate(modes.classes[: self.count]):
            frequency = fe[f"frequency_{index + 1}"]
            rows.append(
                (
                    str(index + 1),
                    frequency.value,
                    frequency.uncertainty,
                    sort,
                    modes.symmetries[index],
                    *shares[:, index],
                )
            )
        return Table(
            "modes",
            "Modes about the loaded state",
            ("Mode", "Hz", "±", "Class", "Excited as", "Sun", "Planets", "Ring", "Carrier", "Along the axis"),
            ("", ".1f", ".1f", "", "", *[".0f"] * 5),
            tuple(rows),
            "The last five columns are percentages of the kinetic energy. A ring mode has over half of it in the "
            "ring's bending. 'Excited as' is the class by the waves round the stage, for the phasing rule.",
        )

    def _as_lumped(self, modes: StageModes) -> np.ndarray:
        """The FE modes in the lumped model's coordinates, as (freedom, mode).

        That model's sun drives toward larger angles, so a forward stage is mirrored.
        """
        stage, mirror = self.stage, -self.box.sense
        planets = (f"planet {1 + mirror * index % stage.planets}" for index in range(stage.planets))
        bodies = {"sun": stage.sun, "ring": stage.ring, CARRIER: stage.carrier} | dict.fromkeys(planets, stage.planet)
        still = np.zeros((6, len(modes.frequencies)))
        return np.vstack(
            [
                modes.motions.get(name, still)[[SHIFT_X, SHIFT_Y, SPIN]] * [[1], [mirror], [mirror * member.radius]]
                for name, member in bodies.items()
            ]
        )
