"""Profile shifts that make three tooth numbers into a coaxial train without play. Signs are those of ISO 21771."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from analytic.errors import InputError
from analytic.parts.gears.cutter import angle_of_involute, involute

_MAX_SHIFT = 4.0
_FLATTEST = 0.85
"""The least working pressure angle at the ring, over the rack's."""


class Shifts(NamedTuple):
    sun: float
    planet: float
    ring: float


@dataclass(frozen=True)
class ToothNumbers:
    """A train's tooth numbers, with its normal module in mm and its angles in degrees."""

    sun: int
    planet: int
    ring: int
    module: float
    pressure_angle: float = 20.0
    helix_angle: float = 0.0

    def shifts(self, distance: float | None = None, sun: float | None = None, planet: float | None = None) -> Shifts:
        """The three profile shifts; those not given follow from the centre distance.

        Without one, the two meshes meet halfway, unless that would undercut a gear or flatten the ring's mesh.
        """
        if distance is None and sun is not None and planet is not None:
            distance = self.distance(sun + planet)
        if distance is None:
            distance = self._usual_distance()
        outer = self._shift_sum(self.sun + self.planet, distance)
        if planet is None:
            planet = outer - (self._sun_shift(outer) if sun is None else sun)
        ring = self._shift_sum(self.planet - self.ring, distance) - planet
        found = Shifts(outer - planet if sun is None else sun, planet, ring)
        if max(map(abs, found)) > _MAX_SHIFT:
            needed = ", ".join(f"{shift:.3g}" for shift in found)
            cause = f"at {distance:.6g} mm these teeth and this module need the shifts {needed}, which no gears have"
            raise InputError("gears.centre_distance", cause)
        return found

    def distance(self, shift_sum: float) -> float:
        """The centre distance at which sun and planet mesh without play."""
        teeth = self.sun + self.planet
        working = involute(self._transverse_angle) + 2 * shift_sum * math.tan(math.radians(self.pressure_angle)) / teeth
        if working <= 0:
            raise InputError("sun.profile_shift", "with that of the planet, it fits no centre distance")
        return self._base_distance(teeth) / math.cos(angle_of_involute(working))

    def _usual_distance(self) -> float:
        inner = self.distance(max(self._least_shift(self.sun) + self._least_shift(self.planet), 0))
        outer = self._reference_distance(self.ring - self.planet)
        flattest = self._base_distance(self.ring - self.planet) / math.cos(_FLATTEST * self._transverse_angle)
        return max(inner, (inner + outer) / 2, flattest)

    def _sun_shift(self, total: float) -> float:
        """The sun's shift: half of `total`, or as near as spares both gears from undercut."""
        low, high = self._least_shift(self.sun), total - self._least_shift(self.planet)
        return min(max(total / 2, low), high) if low <= high else (low + high) / 2

    def _least_shift(self, teeth: int) -> float:
        """The least shift without undercut by a standard rack, but for the customary trace at 17 teeth."""
        helix = math.cos(math.radians(self.helix_angle))
        return 0.99 - teeth * math.sin(self._transverse_angle) ** 2 / (2 * helix)

    def _shift_sum(self, teeth: int, distance: float) -> float:
        """x1 + x2 of a pair without play. `teeth` is z1 + z2, a ring's being negative."""
        if distance <= (least := self._base_distance(teeth)):
            raise InputError("gears.centre_distance", f"must exceed {least:.6g} mm, which the base circles need")
        gain = involute(math.acos(least / distance)) - involute(self._transverse_angle)
        return gain * teeth / (2 * math.tan(math.radians(self.pressure_angle)))

    def _reference_distance(self, teeth: int) -> float:
        return abs(teeth) * self.module / (2 * math.cos(math.radians(self.helix_angle)))

    def _base_distance(self, teeth: int) -> float:
        return self._reference_distance(teeth) * math.cos(self._transverse_angle)

    @property
    def _transverse_angle(self) -> float:
        return math.atan(math.tan(math.radians(self.pressure_angle)) / math.cos(math.radians(self.helix_angle)))
