"""The stage case file, and the parts that it describes."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analytic.errors import InputError, check_all, within
from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.fitting import Fitted
from analytic.parts.stages.gearbox import Support
from analytic.parts.stages.stage import Stage
from analytic.parts.stages.train import pin_gaps
from fem_check.case.schema import Section
from fem_check.case.tables.gears import MeshLoadSection, PlaneSection
from fem_check.case.tables.spline import JointSection
from fem_check.case.tables.train import CarriedCase, TrainPinsSection
from fem_check.case.units import POSITIVE, Angle, Gap, Length, Stiffness

_SUPPORT = "Clamped on its seat; a free rim that is kept centred; or a free rim that may also shift"


class StagePinsSection(TrainPinsSection):
    bore_diameter: Length = Field(0.0, description="0 is a solid pin")
    wrap_angle: Annotated[Angle, Field(ge=2, le=90)] = Field(
        25.0, description="Of the pressure on it, to either side. Unless it is given, the contact is solved"
    )
    clearance: Annotated[Gap, Field(ge=0)] | None = Field(None, description="Radial, of a planet's bearing")
    bearing_stiffness: Annotated[Stiffness, POSITIVE] | None = Field(None, description="Of a planet's bearing, radial")


class SupportSection(Section):
    sun: Support = Field("floating", description=_SUPPORT)
    ring: Support = Field("fixed", description="As for the sun")
    torque_through: Literal["front", "both"] = Field("front", description="Which cheeks of the carrier are held")


class PinErrorsSection(Section):
    tangential: tuple[Gap, ...] = Field(
        (), description="Pin by pin, from the first; a positive one loads it early, or late under a reverse torque"
    )
    radial: tuple[Gap, ...] = Field((), description="Positive outward")


class StageCase(CarriedCase):
    pins: StagePinsSection = StagePinsSection()
    sun_spline: JointSection | None = None
    ring_spline: JointSection | None = None
    load: MeshLoadSection
    support: SupportSection = SupportSection()
    errors: PinErrorsSection = PinErrorsSection()
    model: PlaneSection = PlaneSection()
    derived: dict[str, dict[str, Any]] | None = Field(
        None, alias="as", description="Under [as.KIND]: keys that `--as KIND` adds to its case, or replaces"
    )

    @property
    def given_wrap(self) -> float | None:
        """The wrap angle in degrees, if the case gives one."""
        return self.pins.wrap_angle if "wrap_angle" in self.pins.model_fields_set else None

    def resolved(self) -> dict[str, Any]:
        """The input in standard units, without a default wrap angle: it would read back as a given one."""
        data = super().resolved()
        if self.given_wrap is None:
            del data["pins"]["wrap_angle"]
        return data

    def stage(self) -> Fitted[Stage]:
        check_all(self.check_teeth, self.train, self._pin_errors)
        gears = self.train()
        train, carrier = gears.parts, self.carrier_of(gears.parts, self.support.torque_through)
        tables = {name: getattr(self, f"{name}_spline") for name in ("sun", "ring")}
        joints = {name: table.fitted(f"{name}_spline") for name, table in tables.items() if table}
        stage = Stage(
            train,
            self.material.part(),
            carrier.parts,
            self.loose_pin(carrier.parts),
            splines={name: joint.parts for name, joint in joints.items()},
            supports={"sun": self.support.sun, "ring": self.support.ring},
            force=self.load.force(train.sun, train.planets) / math.cos(train.sun.transverse_angle),
            gaps=pin_gaps(train, *self._pin_errors()),
        )
        return Fitted(stage, tuple(choice for found in (gears, carrier, *joints.values()) for choice in found.choices))

    def check_teeth(self) -> None:
        if self.gears.helix_angle:
            raise InputError("gears.helix_angle", "must be 0 here; the kind gearbox takes helical teeth")

    def loose_pin(self, carrier: Carrier) -> Pin | None:
        """The pin that rests in both side plates; None where the pins are part of the carrier."""
        bore = self.pins.bore_diameter
        if not carrier.back or carrier.pins_in:
            if bore:
                raise InputError("pins.bore_diameter", "fitted pins are solid")
            return None
        if not 0 <= bore < carrier.pin_diameter:
            raise InputError("pins.bore_diameter", f"must be from 0 to under the diameter, {carrier.pin_diameter:g} mm")
        support, clearance = (
            (carrier.front.thickness + carrier.back.thickness) / 2,
            (carrier.gap - carrier.face_width) / 2,
        )
        with within("pins"):
            return Pin(carrier.pin_diameter, bore, carrier.face_width, support, clearance)

    def _pin_errors(self) -> np.ndarray:
        """The pins' errors of position in mm, as (tangential and radial, pin)."""
        errors = np.zeros((2, self.planet.count))
        for row, name in zip(errors, ("tangential", "radial"), strict=True):
            if len(given := getattr(self.errors, name)) > len(row):
                raise InputError(f"errors.{name}", f"has {len(given)} values for {len(row)} pins")
            row[: len(given)] = given
        return errors
