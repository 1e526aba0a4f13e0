"""The case file of a rolling ring."""

from typing import Annotated

from pydantic import Field

from analytic.errors import InputError, within
from analytic.strength import SNLine
from fem_check.case.schema import Section
from fem_check.case.tables.ring_gear import LoadedGearCase
from fem_check.case.units import POSITIVE, Count, Number, Stress, Torque

Strength = Annotated[Stress, POSITIVE]
Slope = Annotated[Number, Field(ge=1, le=200)]


class RollingSection(Section):
    contact_ratio: Number | None = Field(None, description="From 1 to under 2. Required without contact.planet")
    positions: Annotated[Count, Field(ge=1, le=50)] | None = Field(
        None, description="In a pitch; the ends of single contact are added. Default: the run chooses them"
    )
    fatigue_strength: Strength | None = Field(None, description="Fully reversed, of the fillet's surface")
    tensile_strength: Strength | None = Field(None, description="With it, for Goodman's line")


class LevelRow(Section):
    torque: Torque | None = Field(None, description="On the ring, from all planets; negative on the other flanks")
    factor: Number | None = Field(None, description="On the case's load, with a sign; in place of the torque")
    revolutions: Annotated[Number, Field(ge=0)] = Field(description="Of the carrier, relative to the ring")

    def load(self, torque: float) -> float:
        """The level's torque over the case's `torque`."""
        if self.one_of("torque", "factor") == "torque":
            return (self.torque or 0.0) / torque
        return self.factor or 0.0


class DutySection(Section):
    level: tuple[LevelRow, ...] = Field(description="The levels of one pass through the duty cycle, in order")
    repeats: Annotated[Number, POSITIVE] = Field(1.0, description="Passes in the life that is asked for")
    knee_strength: Strength | None = Field(
        None, description="Fully reversed amplitude at the S-N line's knee. Default: rolling.fatigue_strength"
    )
    knee_cycles: Annotated[Number, Field(ge=1)] = Field(description="To failure at that amplitude")
    slope: Slope = Field(description="k in: cycles = knee_cycles (knee_strength / amplitude)^k")
    second_slope: Slope | None = Field(None, description="Under the knee. Default: the line runs straight on")
    endurance_limit: Strength | None = Field(None, description="Smaller amplitudes do no damage. Default: all do")

    def loads(self, torque: float) -> list[float]:
        """Each level's torque over the case's `torque`."""
        if not self.level:
            raise InputError("duty.level", "needs at least one row")
        loads = []
        for number, row in enumerate(self.level, 1):
            with within(f"duty.level[{number}]"):
                loads.append(row.load(torque))
        return loads

    def line(self, rolling: RollingSection) -> SNLine:
        knee = self.knee_strength or rolling.fatigue_strength
        if knee is None:
            raise InputError("duty.knee_strength", "is missing; give it or rolling.fatigue_strength")
        if rolling.tensile_strength is None:
            raise InputError("rolling.tensile_strength", "is missing; a duty cycle needs it for Goodman's line")
        with within("duty"):
            return SNLine(
                knee, self.knee_cycles, self.slope, rolling.tensile_strength, self.second_slope, self.endurance_limit
            )


class RollingCase(LoadedGearCase):
    rolling: RollingSection = RollingSection()
    duty: DutySection | None = Field(None, description="Miner's sum over a duty cycle; it needs the table contact")

    @property
    def _one_pair(self) -> bool:
        return self.rolling.contact_ratio == 1
