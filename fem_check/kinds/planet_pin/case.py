"""The planet-pin case file."""

from typing import Annotated, Literal

from pydantic import Field

from analytic.errors import InputError, within
from analytic.parts.carriers.pin import Pin, PinFit
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Force, Gap, Length


class PinSection(Section):
    outer_diameter: Length
    inner_diameter: Length = Field(0.0, description="0 is a solid pin")
    planet_width: Length = Field(description="The book's 2a")
    support_width: Length = Field(description="In each cheek; the book's b")
    clearance: Length = Field(description="Between planet and cheek, on each side; the book's c")


class LoadSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Of the planet on the pin: twice a mesh's tangential force")
    wrap_angle: Annotated[Angle, Field(ge=2, le=90)] = Field(
        25.0, description="To either side; the book gives 20 to 30"
    )


class ContactSection(Section):
    planet_outer_diameter: Length = Field(description="Of the planet's rim, or of the sleeve that loads the pin")
    support_outer_diameter: Length | None = Field(None, description="Clamped there; default: twice the pin's diameter")
    planet_clearance: Gap = Field(0.0, description="Radial: the bore's radius less the pin's")
    support_clearance: Gap = Field(0.0, description="Radial")
    loaded_by: Literal["meshes", "push"] = Field("meshes", description="At both sides, or from behind as by a rod")
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] | None = Field(None, description="Of the meshes; default: 20")

    def fit(self, pin: Pin) -> PinFit:
        angle = self.pressure_angle
        if self.loaded_by == "push" and angle is not None:
            raise InputError("contact.pressure_angle", 'belongs to loaded_by = "meshes"')
        if self.loaded_by == "meshes" and angle is None:
            angle = 20.0
        support = 2 * pin.outer_diameter if self.support_outer_diameter is None else self.support_outer_diameter
        with within("contact"):
            return PinFit(
                pin, self.planet_outer_diameter, support, self.planet_clearance, self.support_clearance, angle
            )


class PlanetPinCase(Case):
    material: MaterialSection
    pin: PinSection
    load: LoadSection
    contact: ContactSection | None = None
