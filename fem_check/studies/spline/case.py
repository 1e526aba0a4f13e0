"""The spline case file, and the joint that it describes."""

from typing import Annotated

from pydantic import Field

from analytic.cut_gear import CutGear
from analytic.errors import InputError
from analytic.material import Material
from analytic.spline import SplineJoint
from fem_check.schema import Case, MaterialSection, Section
from fem_check.units import POSITIVE, Angle, Count, Length, Number, Torque

_NOT_NEGATIVE = Field(ge=0)


class JointSection(Section):
    teeth: Annotated[Count, Field(le=200)]
    module: Annotated[Length, POSITIVE]
    pressure_angle: Angle = 20.0
    length: Annotated[Length, POSITIVE]
    bore_diameter: Length = Field(description="Of the shaft, which is held there")
    outer_diameter: Length = Field(description="Of the sleeve, which is held there")
    working_depth: Annotated[Number, POSITIVE] = Field(2.0, description="In modules; the book's 1 + f")
    fillet_radius: Length | None = Field(None, description="Default: 0.2 module")
    surface_layer: Annotated[Number, _NOT_NEGATIVE] = Field(
        0.0, description="Roughness, added to FE as springs; the book's empirical C is 21.5 to 28.7"
    )

    def layer(self, material: Material) -> float:
        """(1.5): the give of the rough surface under a unit pressure."""
        return self.surface_layer * self.module / material.youngs_modulus

    def part(self, table: str = "joint") -> SplineJoint:
        def gear(side: int, body: float) -> CutGear:
            reference, depth = self.module * self.teeth, self.module * self.working_depth
            return CutGear(
                self.teeth,
                self.module,
                self.length,
                body,
                internal=side < 0,
                pressure_angle=self.pressure_angle,
                tip_diameter=reference + side * depth,
                root_diameter=reference - side * (depth + 0.5 * self.module),
                fillet_radius=0.2 * self.module if self.fillet_radius is None else self.fillet_radius,
            )

        try:
            joint = SplineJoint(gear(1, self.bore_diameter), gear(-1, self.outer_diameter))
        except InputError as error:
            if error.field in ("tip_diameter", "root_diameter"):
                raise InputError(f"{table}.working_depth", f"is too large; {error.field}: {error.cause}") from None
            raise InputError(f"{table}.{error.field}", error.cause) from None
        if joint.height < 0.95 * self.module * self.working_depth:
            raise InputError(f"{table}.fillet_radius", "the tips run into the fillets; make it smaller")
        return joint


class ErrorsSection(Section):
    misalignment: Annotated[Angle, Field(ge=0, le=3)] = Field(0.0, description="Between the axes; the book's ω")
    profile_tilt: Annotated[Angle, Field(ge=0, le=3)] = Field(0.0, description="Opens the flanks below the tip: ω1")
    crown_radius: Annotated[Length, POSITIVE] | None = Field(None, description="Adds the crowned cases")
    pitch_amplitude: Annotated[Length, _NOT_NEGATIVE] = Field(0.0, description="Of a sine of accumulated pitch error")
    pitch_errors: tuple[Length, ...] | None = Field(None, description="A further gap for each pair")


class TorqueSection(Section):
    torque: Annotated[Torque, POSITIVE]


class SplineCase(Case):
    material: MaterialSection
    joint: JointSection
    load: TorqueSection
    errors: ErrorsSection = ErrorsSection()
