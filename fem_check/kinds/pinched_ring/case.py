"""The pinched-ring case file."""

from typing import Annotated

from pydantic import Field

from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import AnyRing
from fem_check.case.units import POSITIVE, Force
from fem_check.models.ring.pinched import Plane


class LoadSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Each of the two, on the outer surface at 0 and 180 degrees")


class ModelSection(Section):
    theory: Plane = "plane-stress"


class PinchedRingCase(Case):
    material: MaterialSection
    ring: AnyRing = Field(description="A plain ring, or with `teeth` an internal gear")
    load: LoadSection
    model: ModelSection = ModelSection()
