"""The tooth-series case file."""

from typing import Annotated

from pydantic import Field

from fem_check.case.schema import Case, Section, Toothed
from fem_check.case.tables.gears import PlaneSection
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Compliance, Count, Length, LineLoad

Teeth = Annotated[Count, Field(le=5000)]
Measured = Annotated[Compliance, POSITIVE] | None


class PairRow(Toothed):
    teeth: tuple[Teeth, Teeth]
    module: Length
    entry: Measured = Field(None, description="Measured at the second gear's tip")
    approach: Measured = Field(None, description="Halfway from there to the pitch point")
    pitch: Measured = None
    recess: Measured = Field(None, description="Halfway from the pitch point to the exit")
    exit: Measured = Field(None, description="At the first gear's tip")

    def measurements(self) -> dict[str, float | None]:
        """The measured compliances, by place."""
        return {
            "entry": self.entry,
            "approach": self.approach,
            "pitch": self.pitch,
            "recess": self.recess,
            "exit": self.exit,
        }


class ToothRow(Section):
    teeth: Teeth
    pitch: Measured = Field(None, description="Measured under a load on the reference circle")
    addendum: Measured = Field(None, description="Half a module further out")
    tip: Measured = None

    def measurements(self) -> dict[str, float | None]:
        """The measured compliances, by place."""
        return {"pitch": self.pitch, "addendum": self.addendum, "tip": self.tip}


class SeriesSection(PlaneSection):
    line_load: Annotated[LineLoad, POSITIVE] = Field(400.0, description="Normal force per face width on a pair")
    source: str = Field("", description="Of the measurements")


class ToothSeriesCase(Case):
    material: MaterialSection
    series: SeriesSection = SeriesSection()
    pair: tuple[PairRow, ...] = ()
    tooth: tuple[ToothRow, ...] = ()
