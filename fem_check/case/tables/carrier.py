"""Tables of a case file that describe a carrier."""

import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from analytic.errors import InputError, joined, within
from analytic.parts.carriers.bridge import Bridge, RoundBridge, SectorBridge, TrapezoidBridge
from analytic.parts.carriers.carrier import Carrier, Cheek
from fem_check.case.schema import Section
from fem_check.case.units import Angle, Length

_WIDTHS = {"angle", "inner_width", "outer_width", "diameter"}
_SHAPES: dict[str, Any] = {"sector": SectorBridge, "trapezoid": TrapezoidBridge, "round": RoundBridge}


class PinsSection(Section):
    diameter: Length
    fitted: StrictBool | None = Field(
        None, description="Solid pins, bonded in their bores. Default: only with one cheek"
    )


class BodySection(Section):
    outer_diameter: Length
    gap: Length = Field(description="Between the cheeks; or the length of cantilever pins")
    fillet_radius: Length = Field(
        description="At the roots and upright edges of bridges, or the roots of cantilever pins; 0 is sharp"
    )

    @model_validator(mode="after")
    def _gap_in_proportion(self) -> Self:
        if self.gap > 20 * self.outer_diameter > 0:
            raise InputError("gap", "is over 20 times the outer diameter; check its unit")
        return self


class CheekSection(Section):
    thickness: Length
    bore_diameter: Length
    hub_diameter: Length | None = None
    hub_length: Length | None = None

    def part(self, name: str, *, driven: bool = False) -> Cheek:
        with within(name):
            return Cheek(**self.model_dump(), driven=driven)

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        self.part(name)


class BridgesSection(Section):
    shape: Literal["sector", "trapezoid", "round"]
    inner_diameter: Length | None = Field(None, description="Sector, trapezoid")
    outer_diameter: Length | None = Field(None, description="Sector, trapezoid. Default: flush with the cheeks")
    angle: Angle | None = Field(None, description="Sector")
    inner_width: Length | None = Field(None, description="Trapezoid")
    outer_width: Length | None = Field(None, description="Trapezoid")
    diameter: Length | None = Field(None, description="Round")
    circle_diameter: Length | None = Field(None, description="Round: the circle through their centres")

    def part(self) -> Bridge:
        shape, given = _SHAPES[self.shape], self.model_dump(exclude_none=True, exclude={"shape"})
        fields = {field.name: field.default is dataclasses.MISSING for field in dataclasses.fields(shape)}
        faults = [
            InputError(name, f"does not apply to a {self.shape} bridge, which takes {', '.join(fields)}")
            for name in given
            if name not in fields
        ]
        faults += [
            InputError(name, f"is missing; a {self.shape} bridge needs it")
            for name, needed in fields.items()
            if needed and name not in given
        ]
        with within("bridges"):
            if faults:
                raise joined(faults)
            return shape(**given)

    def examine(self, name: str, tables: Mapping[str, Section]) -> None:
        self.part()


@dataclasses.dataclass(frozen=True)
class CarrierTables:
    pins: PinsSection
    carrier: BodySection
    front: CheekSection
    back: CheekSection | None
    bridges: BridgesSection | None

    def part(self, planets: tuple[int, float, float, float], torque_through: str) -> Carrier:
        """The carrier round `planets` of this count, centre distance, tip diameter and face width."""
        try:
            return self._built(planets, torque_through)
        except InputError as error:
            misfit = self.bridges and any(f.field == "bridges" for f in error.faults)
            advice = self._narrower_bridge(planets) if misfit else ""
            faults = (InputError("bridges", f.cause + advice) if f.field == "bridges" else f for f in error.faults)
            raise joined(faults) from None

    def _narrower_bridge(self, planets: tuple[int, float, float, float]) -> str:
        """Advice on the widest bridge of this shape that fits, if a narrower one does."""
        assert self.bridges
        widths = self.bridges.model_dump(include=_WIDTHS, exclude_none=True)
        for share in np.linspace(0.95, 0.05, 19):
            narrower = {key: float(f"{share * width:.3g}") for key, width in widths.items()}
            with suppress(InputError):
                dataclasses.replace(self, bridges=self.bridges.model_copy(update=narrower))._built(planets, "front")
                return f"; {' with '.join(f'{key} = {width:g}' for key, width in narrower.items())} would fit"
        return ""

    def _built(self, planets: tuple[int, float, float, float], torque_through: str) -> Carrier:
        both = torque_through == "both"
        if both and self.back is None:
            raise InputError("torque_through", "'both' needs a back cheek")
        return Carrier(
            *planets,
            pin_diameter=self.pins.diameter,
            pins_in=self.back is None if self.pins.fitted is None else self.pins.fitted,
            front=self.front.part("front", driven=True),
            back=self.back.part("back", driven=both) if self.back else None,
            bridge=self.bridges.part() if self.bridges else None,
            **self.carrier.model_dump(),
        )
