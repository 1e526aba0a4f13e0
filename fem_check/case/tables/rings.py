"""Tables of a case file that several kinds of ring share."""

import math
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from analytic.errors import InputError, joined, require_acute, require_positive, within
from analytic.parts.gears import gear_checks
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.fitting import Choice, Fitted, Keys, fitted
from analytic.parts.gears.gear import Gear
from analytic.parts.gears.internal_gear import InternalGear, shift_of_space
from analytic.parts.ring import PlainRing
from fem_check.case.schema import Section, Toothed
from fem_check.case.units import Angle, Count, Gap, Length, Number


class GearSection(Toothed):
    teeth: Annotated[Count, Field(le=2000)]
    module: Length
    pressure_angle: Angle = 20.0
    helix_angle: Angle | None = Field(None, description="With it, module and pressure angle are the normal ones")
    tip_diameter: Length | None = Field(
        None, description="Default with profile_shift: addendum of 1 module, if it fits"
    )
    root_diameter: Length | None = Field(None, description="Default with profile_shift: dedendum of 1.25, if it fits")
    outer_diameter: Length
    face_width: Length
    space_width: Length | None = Field(None, description="Arc between two flanks; or give profile_shift")
    space_width_diameter: Length | None = Field(None, description="Where that arc lies. Default: the reference circle")
    profile_shift: Number | None = Field(None, description="ISO sign: a negative shift enlarges the ring")
    backlash: Gap | None = Field(None, description="By which a shifted tooth is thinner on the reference circle")
    fillet_radius: Length | None = Field(None, description="Circular. Default: the fillet that a shaper leaves")
    cutter_teeth: Count | None = Field(None, description="Of that shaper. Default: half the ring's, at most 40")
    cutter_shift: Number | None = Field(None, description="Its profile shift. Default: 0")
    cutter_tip_radius: Length | None = Field(None, description="Default: 0.3 module")

    def fitted(self, *, involute_tips: bool = False) -> Fitted[Gear]:
        """The ring gear. With `involute_tips` its flanks may not run on radially inside the base circle."""
        keys = self.model_dump() | {"internal": True, "helix_angle": self.helix_angle or None}
        standard = all(keys[name] is None for name in ("space_width", "profile_shift", "tip_diameter", "root_diameter"))
        with within("ring"):
            if standard:
                keys["profile_shift"] = 0.0
            else:
                self._check_tooth_thickness()

        def assemble(gears: dict[str, Gear]) -> Gear:
            with within("ring"):
                if self.outer_diameter > 40 * gears["ring"].root_radius:
                    gear_checks.check_body(gears["ring"])
                if involute_tips:
                    gear_checks.check_tip(gears["ring"])
            return gears["ring"]

        found = fitted({"ring": keys}, assemble, _ring)
        return Fitted(found.parts, (Choice("ring.profile_shift", 0, "", "Unshifted"),) * standard + found.choices)

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        self.fitted()

    def _check_tooth_thickness(self) -> None:
        """Require either space_width or profile_shift, each with only the keys that go with it."""
        if self.one_of("space_width", "profile_shift") == "profile_shift":
            if self.space_width_diameter is not None:
                raise InputError("space_width_diameter", "goes with space_width, not with profile_shift")
        elif self.backlash is not None:
            raise InputError("backlash", "goes with profile_shift; space_width includes it")
        elif missing := [name for name in ("tip_diameter", "root_diameter") if getattr(self, name) is None]:
            raise joined(InputError(name, "is missing; only profile_shift gives it a default") for name in missing)


def _ring(keys: Keys) -> Gear:
    given = {key: value for key, value in keys.items() if value is not None and key != "internal"}
    helix = given.get("helix_angle", 0.0)
    if "space_width" in given:
        given.setdefault("space_width_diameter", given["module"] * given["teeth"] / math.cos(math.radians(helix)))
    if "fillet_radius" in given and not any(key.startswith(("cutter", "backlash", "helix")) for key in given):
        return InternalGear(**given) if "space_width" in given else InternalGear.from_profile_shift(**given)
    if "space_width" in given:
        require_positive(teeth=given["teeth"], module=given["module"])
        require_acute(pressure_angle=given["pressure_angle"])
        rack = (given["teeth"], given["module"], given["pressure_angle"], helix)
        given["profile_shift"] = shift_of_space(*rack, given.pop("space_width"), given.pop("space_width_diameter"))
    return CutGear(body_diameter=given.pop("outer_diameter"), internal=True, **given)


class PlainSection(Section):
    inner_diameter: Length
    outer_diameter: Length
    face_width: Length

    def part(self, table: str = "ring") -> PlainRing:
        with within(table):
            if self.outer_diameter > 200 * self.inner_diameter > 0:
                raise InputError("outer_diameter", "is over 200 times inner_diameter, which is no ring; check its unit")
            return PlainRing(self.inner_diameter, self.outer_diameter, self.face_width)

    def fitted(self) -> Fitted[PlainRing]:
        return Fitted(self.part(), ())

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        self.part(name)


def _plain_or_toothed(value: object) -> object:
    """Validate a plain ring or a ring gear. The sort is chosen first, so that an error speaks of that one."""
    if not isinstance(value, Mapping):
        raise ValueError("must be a table")
    if not {"teeth", "module", "diametral_pitch"} & {str(key).lower() for key in value}:
        return PlainSection.parse(value)
    if (table := GearSection.parse(value)).helix_angle:
        raise InputError("helix_angle", "must be 0 here; the kinds ring-gear and rolling take helical teeth")
    return table


AnyRing = Annotated[PlainSection | GearSection, BeforeValidator(_plain_or_toothed)]


def shared_loads(mean: float, shares: tuple[float, ...] | None, count: int) -> list[float]:
    """One load a planet, in the proportions of `shares`, or equal."""
    shares = shares or (1.0,) * count
    if len(shares) != count or not sum(shares):
        raise InputError("shares", f"must be {count} numbers, one a planet, that are not all zero")
    return [mean * count * share / sum(shares) for share in shares]
