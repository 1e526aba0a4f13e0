"""The resonance case file."""

from typing import Annotated

from pydantic import Field, StrictBool

from fem_check.case.schema import Section
from fem_check.case.tables.gears import MeshLoadSection
from fem_check.case.tables.train import TrainCase
from fem_check.case.units import POSITIVE, Inertia, Length, Number


class DriveSection(Section):
    backlash: StrictBool = Field(False, description="The teeth part for half of each cycle, as the article assumes")
    damping_ratio: Annotated[Number, Field(ge=0, le=0.3)] = 0.0
    ring_width: Annotated[Length, POSITIVE] | None = Field(None, description="Default: the face width")
    added_inertia: Annotated[Inertia, Field(ge=0)] = Field(0.0, description="Of what turns with the ring")
    wheel_radius: Annotated[Length, POSITIVE] | None = Field(None, description="On the carrier, for vehicle speeds")


class ResonanceCase(TrainCase):
    load: MeshLoadSection
    drive: DriveSection = DriveSection()
