"""The planet-rim case file."""

from typing import Annotated

from pydantic import Field

from fem_check.case.schema import Case, Toothed
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import PlainSection
from fem_check.case.units import POSITIVE, Angle, Force, Gap, Length


class PlanetSection(Toothed):
    pitch_diameter: Length
    module: Annotated[Length, POSITIVE] = Field(description="A tooth's root is taken as two modules wide")
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] = 20.0
    tangential_force: Force = Field(description="In each of the two meshes")
    clearance: Gap = Field(description="Radius of the bore less that of the pin")


class PlanetRimCase(Case):
    material: MaterialSection
    rim: PlainSection = Field(description="The book adds half a module to the root radius for the teeth")
    planet: PlanetSection
