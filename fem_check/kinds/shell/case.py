"""The shell case file."""

from typing import Annotated

from pydantic import Field

from analytic.errors import InputError, Misfit
from analytic.parts.ring import PlainRing
from analytic.shells.shell import FarEnd
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, LineLoad, Stress, Torque

Size = Annotated[Length, POSITIVE]
SLENDEREST = 100_000
"""Radius over wall. Round-off defeats the solver from about half of this."""


class ShellSection(Section):
    mean_diameter: Size
    thickness: Size
    length: Size

    def part(self) -> PlainRing:
        if self.thickness >= self.mean_diameter:
            raise InputError("shell.thickness", "must be under mean_diameter")
        if (slenderness := self.mean_diameter / 2 / self.thickness) > SLENDEREST:
            problem = f"the radius is {slenderness:.3g} times the wall, too thin for the arithmetic; check the unit"
            raise Misfit("shell.thickness", problem, self.mean_diameter / 2 / SLENDEREST, "{:g} mm is the least")
        return PlainRing(self.mean_diameter - self.thickness, self.mean_diameter + self.thickness, self.length)


class EdgeSection(Section):
    far_end: FarEnd = Field(description="A guided end neither turns nor moves axially")
    radial: LineLoad = Field(0.0, description="Outward, per length of the edge")
    moment: Force = Field(0.0, description="N·mm per mm; positive stretches the outside")
    axial: LineLoad = Field(0.0, description="Tension; not with a free far end")
    torque: Torque = Field(0.0, description="Taken out at the far end")


class BandSection(Section):
    width: Size = Field(description="Outward on this much of one end, inward on as much of the other")
    pressure: Stress


class PeriodicSection(Section):
    waves: Annotated[Count, Field(ge=2, le=50)] = Field(description="The planet count, for a spline under planets")
    width: Size = Field(description="Of the loaded band at the near edge")
    radial: LineLoad = Field(0.0, description="Amplitude, per length of the mean circle")
    tangential: LineLoad = Field(0.0, description="Amplitude, in phase with the radial load")
    arm: Length = Field(0.0, description="Of the tangential load, outward from the mean radius")


class PinchSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Each of two, inward")
    width: Size = Field(description="Over which each is spread, from the near edge")


class MisalignedSection(Section):
    torque: Annotated[Torque, POSITIVE]
    misalignment: Annotated[Angle, Field(gt=0, le=5)] = Field(description="Between the two axes")
    count: Annotated[Count, Field(ge=12, le=300)]
    width: Size = Field(description="Of the splines, at the near edge")
    diameter: Size = Field(description="Of their pitch circle: inside the shell, or outside")
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] = 20.0
    stiffness: Annotated[LineLoad, POSITIVE] = Field(description="Of one pair of splines, N/mm")
    crown_radius: Size | None = Field(None, description="Default: straight splines")


class ShellCase(Case):
    material: MaterialSection
    shell: ShellSection
    edge: EdgeSection | None = Field(None, description="Give one of this and the next four")
    band: BandSection | None = None
    periodic: PeriodicSection | None = None
    pinch: PinchSection | None = None
    misaligned: MisalignedSection | None = None
