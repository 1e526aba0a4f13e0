"""The spline case file, and the joint that it describes."""

from typing import Annotated

from pydantic import Field

from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.spline import NOT_NEGATIVE, JointSection
from fem_check.case.units import POSITIVE, Angle, Gap, Length, Torque


class ErrorsSection(Section):
    misalignment: Annotated[Angle, Field(ge=0, le=3)] = Field(0.0, description="Between the axes; the book's ω")
    profile_tilt: Annotated[Angle, Field(ge=0, le=3)] = Field(0.0, description="Opens the flanks below the tip: ω1")
    crown_radius: Annotated[Length, POSITIVE] | None = Field(None, description="Adds the crowned cases")
    pitch_amplitude: Annotated[Gap, NOT_NEGATIVE] = Field(0.0, description="Of a sine of accumulated pitch error")
    pitch_errors: tuple[Gap, ...] | None = Field(None, description="A further gap for each pair")


class TorqueSection(Section):
    torque: Annotated[Torque, POSITIVE]


class SplineCase(Case):
    material: MaterialSection
    joint: JointSection
    load: TorqueSection
    errors: ErrorsSection = ErrorsSection()
