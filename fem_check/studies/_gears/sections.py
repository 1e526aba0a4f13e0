"""Tables of a case file that describe cut gears."""

from typing import Annotated, Literal

from pydantic import Field

from analytic.cut_gear import CutGear
from analytic.errors import InputError, within
from analytic.gear_pair import GearPair
from fem_check.schema import Case, MaterialSection, Section
from fem_check.units import POSITIVE, Angle, Count, Force, Length, Number, Torque


class RackSection(Section):
    """What all gears of a case have in common."""

    module: Length = Field(description="Normal")
    pressure_angle: Angle = Field(20.0, description="Normal")
    helix_angle: Angle = 0.0
    face_width: Length
    centre_distance: Length | None = Field(None, description="Default: that at which the shifts leave no play")


class CutSection(Section):
    teeth: Annotated[Count, Field(le=1000)]
    profile_shift: Number = Field(0.0, description="In normal modules; a negative shift enlarges a ring")
    backlash: Length = Field(0.0, description="By which the tooth is thinner on the reference circle")
    tip_diameter: Length | None = Field(None, description="Default: addendum of 1 module")
    root_diameter: Length | None = Field(None, description="Default: dedendum of 1.25 modules")
    cutter_teeth: Count | None = Field(None, description="Of a shaper. Default: a rack; for a ring, half its teeth")
    cutter_shift: Number = Field(0.0, description="The shaper's profile shift")
    cutter_tip_radius: Length | None = Field(None, description="Default: 0.38 module on a rack, 0.3 on a shaper")
    fillet_radius: Length | None = Field(None, description="A circular fillet, in place of the cutter's")

    def body(self) -> tuple[float, bool]:
        """The diameter of the bore or the outside, and whether the teeth are internal."""
        raise NotImplementedError

    def part(self, rack: RackSection, name: str) -> CutGear:
        own = self.model_dump(include=set(CutSection.model_fields))
        common = rack.model_dump(exclude={"centre_distance"})
        try:
            diameter, internal = self.body()
            return CutGear(**own, **common, body_diameter=diameter, internal=internal)
        except InputError as error:
            raise InputError(f"{'gears' if error.field in common else name}.{error.field}", error.cause) from None


class ExternalSection(CutSection):
    bore_diameter: Length

    def body(self) -> tuple[float, bool]:
        return self.bore_diameter, False


class InternalSection(CutSection):
    outer_diameter: Length

    def body(self) -> tuple[float, bool]:
        return self.outer_diameter, True


class WheelSection(CutSection):
    bore_diameter: Length | None = Field(None, description="Makes an external gear")
    outer_diameter: Length | None = Field(None, description="Makes an internal gear")

    def body(self) -> tuple[float, bool]:
        key = self.one_of("bore_diameter", "outer_diameter")
        return getattr(self, key), key == "outer_diameter"


class MeshLoadSection(Section):
    tangential_force: Annotated[Force, POSITIVE] | None = Field(None, description="Per mesh, on the reference circle")
    torque: Annotated[Torque, POSITIVE] | None = Field(None, description="On the pinion or sun; in place of the force")

    def force(self, gear: CutGear, meshes: int = 1) -> float:
        with within("load"):
            self.one_of("tangential_force", "torque")
        return self.tangential_force or (self.torque or 0) / (meshes * gear.reference_radius)


class PlaneSection(Section):
    theory: Literal["plane-strain", "plane-stress"] = Field("plane-strain", description="Stress suits a narrow face")


class PairCase(Case):
    material: MaterialSection
    gears: RackSection
    pinion: ExternalSection
    wheel: WheelSection
    load: MeshLoadSection

    def pair(self) -> GearPair:
        return meshed(self.gears, self.pinion.part(self.gears, "pinion"), self.wheel.part(self.gears, "wheel"))


def meshed(
    rack: RackSection, pinion: CutGear, wheel: CutGear, names: tuple[str, str] = ("pinion", "wheel")
) -> GearPair:
    with within("gears", only="centre_distance"):
        return GearPair(pinion, wheel, rack.centre_distance, names)


def require_spur(rack: RackSection) -> None:
    if rack.helix_angle:
        raise InputError("gears.helix_angle", "must be 0 here; the kind helical-pair takes helical teeth")
