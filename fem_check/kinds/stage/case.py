"""The stage case file as the kind `stage` reads it."""

import math

from analytic.parts.stages.stage import Stage
from fem_check.case.tables.stage import StageCase
from fem_check.models.pin.planet_seat import Seat


class QuickStageCase(StageCase):
    def seat(self, stage: Stage) -> Seat:
        diameter = stage.carrier.pin_diameter
        if self.given_wrap:
            wrap = math.radians(self.given_wrap)
            return Seat(diameter, stage.pin, planet_wrap=wrap, support_wrap=wrap)
        if self.pins.bearing_stiffness:
            return Seat(diameter, stage.pin, planet_wrap=math.pi / 2)
        return Seat(diameter, stage.pin, self.pins.clearance or 0.0)

    def seat_warnings(self, seat: Seat) -> list[str]:
        if not self.pins.clearance or seat.planet_wrap is None:
            return []
        cause = "pins.wrap_angle is given" if self.given_wrap else "the planet has a rolling bearing"
        return [f"pins.clearance has no effect on this kind, since {cause}."]
