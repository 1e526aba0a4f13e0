"""The spur-pair case file."""

from typing import Annotated

from pydantic import Field

from fem_check.case.tables.gears import PairCase, PlaneSection
from fem_check.case.units import POSITIVE, Count, Number


class SpurModelSection(PlaneSection):
    positions: Annotated[Count, Field(ge=4, le=400)] = Field(50, description="In one mesh cycle")
    blank_factor: Annotated[Number, POSITIVE] = Field(1.0, description="ISO's C_R, for a gear with a web")


class SpurPairCase(PairCase):
    model: SpurModelSection = SpurModelSection()
