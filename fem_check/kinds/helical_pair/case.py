"""The helical-pair case file."""

from typing import Annotated

from pydantic import Field

from fem_check.case.schema import Section
from fem_check.case.tables.gears import PairCase
from fem_check.case.units import Count, Gap


class HelicalSection(Section):
    lead_mismatch: Gap = Field(0.0, description="Gap at the face z = face_width when the flanks touch at z = 0")
    positions: Annotated[Count, Field(ge=1, le=96)] = Field(6, description="In one mesh cycle")


class HelicalPairCase(PairCase):
    model: HelicalSection = HelicalSection()
