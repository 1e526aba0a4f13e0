"""Fatigue of the fillets over a duty cycle, from the solved stresses of each level."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytic.strength import SNLine
from fem_check.kinds.rolling.case import DutySection
from fem_check.kinds.rolling.miner import Block, Damage, damage_at, worst_damage
from fem_check.models.ring.measures import FILLET_POINTS
from fem_check.models.ring.rolled import Passage
from fem_check.results.records import Cell, Table
from fem_check.results.refinement import Spec

SPECS = {"duty_damage": Spec("Fillet: Miner's sum over the duty", "", finite=True)}
ASSUMPTION = (
    "Miner's sum is linear, on rainflow cycles of the elastic stress, with Goodman's line and no credit for a "
    "compressive mean. The duty closes on itself: its last level is followed by its first. A reversed torque meets "
    "the same mismatch and crowning on the other flanks."
)


@dataclass(frozen=True)
class Fatigue:
    """Miner's `damage` over all repeats, its `error` from positions and places, and what explains it."""

    damage: float
    error: float
    table: Table
    warnings: list[str]


@dataclass(frozen=True)
class Duty:
    """A duty cycle and the S-N line that judges it. `loads` are the levels' torques over the case's `torque`."""

    section: DutySection
    loads: list[float]
    torque: float
    line: SNLine
    yield_strength: float | None

    def fatigue(
        self, passages: Mapping[float, Passage], heights: np.ndarray, shortfalls: Mapping[float, float] | None = None
    ) -> Fatigue:
        """Miner's sum at the worst point of the fillets, which were read at these `heights`.

        `shortfalls` are, by load, the shares by which the stresses may be larger between their samples.
        """
        blocks = [
            Block(passages[load].fillets, row.revolutions * passages[load].schedule.periods)
            for load, row in zip(self.loads, self.section.level, strict=True)
        ]
        worst = worst_damage(blocks, self.line)
        place = _place(worst.point, heights, any_tooth=passages[self.loads[0]].schedule.repeats)
        raised = [
            Block(stresses[:, [worst.point]] * (1 + (shortfalls or {}).get(load, 0)), periods)
            for load, (stresses, periods) in zip(self.loads, blocks, strict=True)
        ]
        damage, most = (self.section.repeats * found.total for found in (worst, damage_at(0, raised, self.line)))
        return Fatigue(damage, most - damage, self._table(blocks, worst, place), self._warnings(blocks))

    def _table(self, blocks: list[Block], worst: Damage, place: str) -> Table:
        def damage_and_share(damage: float) -> tuple[Cell, Cell]:
            return self.section.repeats * damage, damage / worst.total if worst.total else None

        histories = [block.stresses[:, worst.point] for block in blocks]
        extremes = [(float(history.min()), float(history.max())) for history in histories]
        rows: list[tuple[Cell, ...]] = [
            (str(index + 1), load * self.torque / 1e3, row.revolutions, *extremes[index], *damage_and_share(damage))
            for index, (load, row, damage) in enumerate(zip(self.loads, self.section.level, worst.levels, strict=True))
        ]
        widest = float(np.min(extremes)), float(np.max(extremes))
        rows.append(("Changes", None, None, *widest, *damage_and_share(worst.changes)))
        life = f"The life is {1 / worst.total:.3g} repeats" if worst.total else "No cycle does any damage"
        return Table(
            "duty",
            "Damage of each level, at the worst point of the fillets",
            ("Level", "Torque, N·m", "Revolutions", "Least, MPa", "Largest, MPa", "Damage", "Share"),
            ("", ".5g", ".6g", "z.1f", "z.1f", ".3g", ".1%"),
            tuple(rows),
            f"{life}; the duty asks for {self.section.repeats:g}. The point lies {place}.",
        )

    def _warnings(self, blocks: list[Block]) -> list[str]:
        warnings = []
        for number, block in enumerate(blocks, 1):
            tension, peak = block.stresses.max(), np.abs(block.stresses).max()
            if tension >= self.line.tensile_strength:
                warnings.append(
                    f"duty.level[{number}] pulls a fillet to {tension:.0f} MPa, past the tensile strength. "
                    "Each such cycle counts as a whole life."
                )
            elif self.yield_strength and peak > self.yield_strength:
                warnings.append(
                    f"duty.level[{number}] takes a fillet to {peak:.0f} MPa, past yield. "
                    "Miner's sum uses that elastic stress."
                )
        if 0 < (largest := max(map(abs, self.loads))) < 0.01:
            warnings.append(
                f"The duty's largest torque is only {largest:.2g} of the case's. Plain torques are N·mm: was N·m meant?"
            )
        return warnings


def _place(point: int, heights: np.ndarray, *, any_tooth: bool) -> str:
    tooth, index = divmod(point, 2 * FILLET_POINTS * len(heights))
    side, along, height = np.unravel_index(index, (2, FILLET_POINTS, len(heights)))
    flank = ("negative", "positive")[side]
    return (
        f"on {'every tooth' if any_tooth else f'tooth {tooth}'}, under the flank that the planets push at a {flank} "
        f"torque, {along / (FILLET_POINTS - 1):.0%} of the way from the root circle to the involute"
        + (f", at z = {heights[height]:.3g} mm" if len(heights) > 1 else "")
    )
