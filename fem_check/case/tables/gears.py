"""Tables of a case file that describe cut gears."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Annotated, Any, Literal

from pydantic import Field

from analytic.errors import InputError, renaming, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted, fitted
from analytic.parts.gears.gear_pair import GearPair
from fem_check.case.schema import Case, Section, Toothed
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Count, Force, Gap, Length, Number, Torque

_BORE = "0 is a solid gear. Default: half the root diameter"


class RackSection(Toothed):
    """The table [gears]: the basic rack and the face width, which all gears of a case share."""

    module: Length = Field(description="Normal")
    pressure_angle: Angle = Field(20.0, description="Normal")
    helix_angle: Angle = 0.0
    face_width: Length
    centre_distance: Length | None = Field(None, description="Default: that at which the shifts leave no play")

    def naming(self) -> AbstractContextManager[None]:
        """A block in which a fault of a shared key, such as `sun.module`, is reported as `gears.module`."""

        def name(field: str) -> str:
            key = field.rpartition(".")[2]
            return f"gears.{key}" if key in type(self).model_fields else field

        return renaming(name)

    def distance_choice(self, pair: GearPair) -> tuple[Choice, ...]:
        """The record of the centre distance, if the case left it open."""
        choice = Choice("gears.centre_distance", pair.centre_distance, "mm", "The shifts leave no play there")
        return (choice,) if self.centre_distance is None else ()


class CutSection(Section):
    """The teeth of one gear, and the tool that cuts them."""

    teeth: Annotated[Count, Field(le=1000)]
    profile_shift: Number = Field(0.0, description="In normal modules; a negative shift enlarges a ring")
    backlash: Gap = Field(0.0, description="By which the tooth is thinner on the reference circle")
    tip_diameter: Length | None = Field(None, description="Default: addendum of 1 module, or as much as fits")
    root_diameter: Length | None = Field(None, description="Default: dedendum of 1.25 modules, or as much as fits")
    cutter_teeth: Count | None = Field(None, description="Of a shaper. Default: a rack; for a ring, half its teeth")
    cutter_shift: Number = Field(0.0, description="The shaper's profile shift")
    cutter_tip_radius: Length | None = Field(None, description="Default: 0.38 module on a rack, 0.3 on a shaper")
    fillet_radius: Length | None = Field(None, description="A circular fillet, in place of the cutter's")

    def body(self) -> tuple[float | None, bool]:
        """The diameter of the bore or the outside, and whether the teeth are internal."""
        raise NotImplementedError

    def keys(self, rack: RackSection) -> dict[str, Any]:
        """The arguments of its `CutGear`, with None for what is left open."""
        diameter, internal = self.body()
        teeth = self.model_dump(include=set(CutSection.model_fields))
        shared = rack.model_dump(include=set(RackSection.model_fields) - {"centre_distance"})
        return teeth | shared | {"body_diameter": diameter, "internal": internal}

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        if isinstance(rack := tables.get("gears"), RackSection):
            with rack.naming():
                fitted({name: self.keys(rack)}, dict)


class ExternalSection(CutSection):
    bore_diameter: Length | None = Field(None, description=_BORE)

    def body(self) -> tuple[float | None, bool]:
        return self.bore_diameter, False


class InternalSection(CutSection):
    outer_diameter: Length | None = Field(None, description="Default: a rim of 4 modules")

    def body(self) -> tuple[float | None, bool]:
        return self.outer_diameter, True


class WheelSection(CutSection):
    bore_diameter: Length | None = Field(None, description=f"Of an external gear. {_BORE}")
    outer_diameter: Length | None = Field(None, description="Makes an internal gear")

    def body(self) -> tuple[float | None, bool]:
        if self.outer_diameter is None:
            return self.bore_diameter, False
        with within("wheel"):
            self.one_of("bore_diameter", "outer_diameter")
        return self.outer_diameter, True


class MeshLoadSection(Section):
    tangential_force: Annotated[Force, POSITIVE] | None = Field(None, description="Per mesh, on the reference circle")
    torque: Annotated[Torque, POSITIVE] | None = Field(None, description="On the pinion or sun; in place of the force")

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        with within("load"):
            self.one_of("tangential_force", "torque")

    def force(self, gear: CutGear, meshes: int = 1) -> float:
        """The tangential force of one mesh in N, F_t = T / (meshes r), with r the reference radius of `gear`."""
        self.examine("load", {})
        return self.tangential_force or (self.torque or 0) / (meshes * gear.reference_radius)


class PlaneSection(Section):
    theory: Literal["plane-strain", "plane-stress"] = Field("plane-strain", description="Stress suits a narrow face")


class PairCase(Case):
    material: MaterialSection
    gears: RackSection
    pinion: ExternalSection
    wheel: WheelSection
    load: MeshLoadSection

    def pair(self) -> Fitted[GearPair]:
        return fitted_pair(self.gears, pinion=self.pinion, wheel=self.wheel)


def fitted_pair(rack: RackSection, **tables: CutSection) -> Fitted[GearPair]:
    """The gear pair of two `tables`: the pinion's and the wheel's, under their names in the case."""
    first, second = tables
    specs = {name: table.keys(rack) for name, table in tables.items()}
    with rack.naming():
        found = fitted(
            specs, lambda gears: GearPair(gears[first], gears[second], rack.centre_distance, (first, second))
        )
    return Fitted(found.parts, found.choices + rack.distance_choice(found.parts))


def require_spur(rack: RackSection) -> None:
    if rack.helix_angle:
        raise InputError("gears.helix_angle", "must be 0 here; the kind helical-pair takes helical teeth")
