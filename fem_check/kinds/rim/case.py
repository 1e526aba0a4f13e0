"""The rim case file, and the forces that it describes."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analytic.errors import InputError, within
from analytic.parts.ring import JoinedShell
from analytic.parts.rings.loads import PointForce, balancing
from fem_check.case.schema import Case, Section, Toothed
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import PlainSection, shared_loads
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, Number

PressureAngle = Annotated[Angle, Field(ge=0, le=45)]
_SMOOTH = 360
"""The number of forces that stand for a smooth load."""


class TeethSection(Toothed):
    gear: Literal["ring", "sun"] = Field(description="Teeth inside the rim, or outside")
    pitch_diameter: Annotated[Length, POSITIVE] = Field(description="The working one")
    module: Annotated[Length, POSITIVE] = Field(description="Transverse; a tooth's root is taken as two modules wide")
    pressure_angle: PressureAngle = Field(20.0, description="Working, transverse")
    helix_angle: Annotated[Angle, Field(ge=-45, le=45)] = 0.0


class PlanetsSection(Section):
    count: Annotated[Count, Field(ge=2, le=24)]
    tangential_force: Annotated[Force, POSITIVE] = Field(description="Mean of the planets")
    shares: tuple[Annotated[Number, Field(ge=0)], ...] | None = Field(
        None, description="Relative loads. Default: equal"
    )


class SplineSection(Section):
    count: Annotated[Count, Field(ge=6, le=400)]
    diameter: Annotated[Length, POSITIVE] = Field(
        description="Outside the rim for external splines, inside for internal"
    )
    pressure_angle: PressureAngle = 30.0
    unevenness: Annotated[Number, Field(ge=-1, le=1)] = Field(0.0, description="Overload under each planet, as a share")


class ShellSection(Section):
    length: Length
    thickness: Length


class RimCase(Case):
    material: MaterialSection
    rim: PlainSection = Field(description="Without teeth and splines")
    teeth: TeethSection
    planets: PlanetsSection
    spline: SplineSection | None = Field(None, description="Give this or [shell]")
    shell: ShellSection | None = Field(None, description="On the mean radius, from one face to a clamped end")

    @property
    def outward(self) -> int:
        """The sense of the planets' radial force."""
        return 1 if self.teeth.gear == "ring" else -1

    def joined_shell(self) -> JoinedShell | None:
        self.one_of("spline", "shell")
        with within("shell"):
            return JoinedShell(self.shell.length, self.shell.thickness) if self.shell else None

    def planet_forces(self, roll: float = 0.0) -> list[PointForce]:
        """The planets' forces, with contact `roll` base pitches from the pitch point toward larger radii."""
        teeth, count, rim = self.teeth, self.planets.count, self.rim.part("rim")
        if self.outward * (rim.mean_radius - teeth.pitch_diameter / 2) < rim.thickness / 2:
            side = "inside" if self.outward > 0 else "outside"
            raise InputError("teeth.pitch_diameter", f"must lie {side} the rim of a {teeth.gear} gear")
        with within("planets"):
            loads = shared_loads(self.planets.tangential_force, self.planets.shares, count)
        working, helix = math.radians(teeth.pressure_angle), math.radians(teeth.helix_angle)
        base = teeth.pitch_diameter / 2 * math.cos(working)
        local = math.atan(math.tan(working) + roll * math.pi * teeth.module * math.cos(working) / base)
        along = np.array([self.outward * math.sin(local), math.cos(local), math.tan(helix) * math.cos(working)])
        return [
            PointForce(
                2 * math.pi * k / count + self.outward * (local - working),
                base / math.cos(local),
                0,
                tuple(along * load / math.cos(working)),
            )
            for k, load in enumerate(loads)
        ]

    @property
    def spline_waves(self) -> float:
        """The highest harmonic of the spline's load that counts: its waves are about as long as the rim is thick.

        Shorter ones only stress the surface under each spline, where the back stress is read, and without bound.
        """
        rim = self.rim.part("rim")
        return max(6 * rim.mean_radius / rim.thickness, self.planets.count + 1)

    def spline_forces(self, applied: list[PointForce]) -> list[PointForce]:
        """The spline's reactions by the book's law (1.1), whose first harmonic is whatever balances the planets.

        Splines that stand closer than `spline_waves` resolves bear as a smooth load.
        """
        spline, rim = self.spline, self.rim.part("rim")
        assert spline is not None
        offset = spline.diameter / 2 - rim.mean_radius
        if abs(offset) < rim.thickness / 2:
            raise InputError("spline.diameter", "must lie outside the rim or inside its bore")
        count = max(spline.count, _SMOOTH) if spline.count >= self.spline_waves else spline.count
        pattern = 1 + spline.unevenness * np.cos(self.planets.count * 2 * np.pi * np.arange(count) / count)
        slope = math.copysign(math.tan(math.radians(spline.pressure_angle)), offset)
        return balancing(rim, applied, count, spline.diameter / 2, 0, slope, pattern)
