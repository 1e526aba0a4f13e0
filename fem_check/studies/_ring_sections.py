"""Tables of a case file that several kinds of ring share."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field

from analytic.errors import InputError, within
from analytic.gear import InternalGear
from analytic.ring import PlainRing
from fem_check.schema import Section
from fem_check.units import Angle, Count, Length, Number


class GearSection(Section):
    teeth: Annotated[Count, Field(le=2000)]
    module: Length
    pressure_angle: Angle = 20.0
    tip_diameter: Length | None = Field(None, description="Default with profile_shift: addendum of 1 module")
    root_diameter: Length | None = Field(None, description="Default with profile_shift: dedendum of 1.25 modules")
    outer_diameter: Length
    face_width: Length
    space_width: Length | None = Field(None, description="Arc between two flanks; or give profile_shift")
    space_width_diameter: Length | None = Field(None, description="Where that arc lies. Default: module × teeth")
    profile_shift: Number | None = Field(None, description="ISO sign: a negative shift enlarges the ring")
    fillet_radius: Length = Field(description="Circular, tangent to flank and root circle")

    def part(self) -> InternalGear:
        given = self.model_dump(exclude_none=True)
        with within("ring"):
            if self.one_of("space_width", "profile_shift") == "profile_shift":
                if self.space_width_diameter is not None:
                    raise InputError("space_width_diameter", "goes with space_width, not with profile_shift")
                return InternalGear.from_profile_shift(**given)
            for name in ("tip_diameter", "root_diameter"):
                if name not in given:
                    raise InputError(name, "is missing; only profile_shift gives it a default")
            given.setdefault("space_width_diameter", self.module * self.teeth)
            return InternalGear(**given)


class PlainSection(Section):
    inner_diameter: Length
    outer_diameter: Length
    face_width: Length

    def part(self, table: str = "ring") -> PlainRing:
        with within(table):
            return PlainRing(self.inner_diameter, self.outer_diameter, self.face_width)


def _plain_or_toothed(value: object) -> object:
    """Chosen here, so that an error speaks of the one that was meant."""
    if not isinstance(value, Mapping):
        raise ValueError("must be a table")
    toothed = {"teeth", "module"} & {str(key).lower() for key in value}
    return (GearSection if toothed else PlainSection).parse(value)


AnyRing = Annotated[PlainSection | GearSection, BeforeValidator(_plain_or_toothed)]


def shared_loads(mean: float, shares: tuple[float, ...] | None, count: int) -> list[float]:
    """One load a planet, in the proportions of `shares`, or equal."""
    shares = shares or (1.0,) * count
    if len(shares) != count or not sum(shares):
        raise InputError("shares", f"must be {count} numbers, one a planet, that are not all zero")
    return [mean * count * share / sum(shares) for share in shares]
