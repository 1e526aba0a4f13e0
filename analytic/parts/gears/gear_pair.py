"""Two gears in mesh. A place on the path of contact is named by the pinion's roll length there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytic.errors import Faults, InputError, Misfit
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.cutter import angle_of_involute, involute

_JAM = 2e-3
"""The interference, in modules, that is put down to rounded shifts."""
CLEARANCE = 0.25
"""The tip clearance of a shortened tooth, in modules."""


class Fouling(InputError):
    """The tips of an internal pair meet outside the path of contact."""


def tight_distance(pinion: CutGear, wheel: CutGear) -> float | None:
    """The centre distance at which the shifts leave no play, if there is one."""
    shifts = 2 * (pinion.profile_shift + wheel.profile_shift) * math.tan(math.radians(pinion.pressure_angle))
    working = involute(pinion.transverse_angle) + shifts / (pinion.teeth + wheel.side * wheel.teeth)
    if working <= 0:
        return None
    return (wheel.base_radius + wheel.side * pinion.base_radius) / math.cos(angle_of_involute(working))


def tight_shift(pinion: CutGear, wheel: CutGear, distance: float) -> float | None:
    """The wheel's shift that leaves no play at this centre distance, if there is one."""
    bases = wheel.base_radius + wheel.side * pinion.base_radius
    if not 0 < bases < distance:
        return None
    teeth = pinion.teeth + wheel.side * wheel.teeth
    return shift_sum(pinion, teeth, math.acos(bases / distance)) - pinion.profile_shift


def shift_sum(gear: CutGear, teeth: int, working_angle: float) -> float:
    """x1 + x2 of a pair without play that has this gear's rack. `teeth` is z1 + z2, a ring's being negative."""
    gain = involute(working_angle) - involute(gear.transverse_angle)
    return gain * teeth / (2 * math.tan(math.radians(gear.pressure_angle)))


def sign_hint(ring: CutGear, fitting_shift: float | None) -> str:
    """A hint for a ring whose shift would fit with the other sign, as conventions differ."""
    if not ring.internal or fitting_shift is None or not ring.profile_shift:
        return ""
    if abs(fitting_shift + ring.profile_shift) > 0.2 * abs(ring.profile_shift):
        return ""
    return f" (the sign of the ring's shift, {ring.profile_shift:g}, looks reversed: here a negative one enlarges it)"


@dataclass(frozen=True)
class GearPair:
    """An external `pinion` in mesh with a `wheel`, which may be a ring. Errors call them by `names`.

    By default the centre distance is that at which the shifts leave no play.
    """

    pinion: CutGear
    wheel: CutGear
    given_distance: float | None = None
    names: tuple[str, str] = ("pinion", "wheel")

    def __post_init__(self) -> None:
        first, second = self.names
        if self.wheel.internal and self.wheel.teeth <= self.pinion.teeth:
            raise InputError(f"{second}.teeth", f"must exceed the {self.pinion.teeth} teeth of the {first}")
        if self.centre_distance <= self._base_distance:
            problem = f"must exceed {self._base_distance:.6g} mm, which the base circles need"
            raise Misfit("centre_distance", problem, self._tight())
        if self.backlash < -_JAM * self.pinion.module:
            hint = sign_hint(self.wheel, tight_shift(*self.gears, self.centre_distance))
            problem = f"{first} and {second} jam at {self.centre_distance:g} mm{hint}"
            raise Misfit("centre_distance", problem, self._tight(), "their shifts fit {:g} mm")
        self._check_tips()
        self._check_path()

    @property
    def gears(self) -> tuple[CutGear, CutGear]:
        return self.pinion, self.wheel

    @property
    def face_width(self) -> float:
        return min(self.pinion.face_width, self.wheel.face_width)

    @cached_property
    def centre_distance(self) -> float:
        return self._tight() if self.given_distance is None else self.given_distance

    @property
    def working_angle(self) -> float:
        """The transverse working pressure angle, in radians."""
        return math.acos(self._base_distance / self.centre_distance)

    @property
    def base_pitch(self) -> float:
        return self.pinion.base_pitch

    @property
    def backlash(self) -> float:
        """The backlash along the line of action."""
        thickness = sum(2 * gear.base_radius * float(gear.normal_angle(0.0)) for gear in self.gears)
        return self.base_pitch - thickness + 2 * self.wheel.side * self._base_distance * involute(self.working_angle)

    def rolls(self, place: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The roll lengths of pinion and wheel, which are their flanks' radii of curvature."""
        return np.asarray(place), self._line_of_action - self.wheel.side * np.asarray(place)

    def curvature(self, place: ArrayLike) -> np.ndarray:
        """The flanks' relative curvature in the transverse plane."""
        first, second = self.rolls(place)
        return 1 / first + self.wheel.side / second

    @cached_property
    def path(self) -> tuple[float, float]:
        """The path of contact, from the wheel's tip to the pinion's, less what undercut has taken."""
        start, end = (self.place_of(roll) for roll in (self.wheel.tip_roll, self.wheel.form_roll))
        return max(start, self.pinion.form_roll), min(end, self.pinion.tip_roll)

    @property
    def pitch_point(self) -> float:
        """The pitch point's place, or the nearer end of a path that misses it."""
        return float(np.clip(self.pinion.base_radius * math.tan(self.working_angle), *self.path))

    @property
    def contact_ratio(self) -> float:
        return (self.path[1] - self.path[0]) / self.base_pitch

    @property
    def overlap_ratio(self) -> float:
        return self.face_width * math.tan(self.pinion.base_helix_angle) / self.base_pitch

    def places(self, phase: float, beyond: float = 0.0) -> np.ndarray:
        """The places of the tooth pairs within `beyond` of the path, `phase` cycles after one has entered."""
        start, end = self.path
        reach = math.ceil(beyond / self.base_pitch)
        places = start + self.base_pitch * (phase % 1 + np.arange(-reach, math.ceil(self.contact_ratio) + reach))
        return places[(places >= start - beyond) & (places <= end + beyond)]

    def hertz_half_width(self, place: ArrayLike, line_load: float, plane_modulus: float) -> np.ndarray:
        """The half-width of Hertz's contact band. `plane_modulus` is E / (1 - nu^2) in plane strain."""
        return np.sqrt(8 * line_load / (math.pi * plane_modulus * self.curvature(place)))

    @property
    def _base_distance(self) -> float:
        return self.wheel.base_radius + self.wheel.side * self.pinion.base_radius

    @property
    def _line_of_action(self) -> float:
        return self.centre_distance * math.sin(self.working_angle)

    def place_of(self, wheel_roll: float) -> float:
        """The place at which the wheel has this roll length."""
        return self.wheel.side * (self._line_of_action - wheel_roll)

    def _tight(self) -> float:
        distance = tight_distance(*self.gears)
        if distance is None:
            raise InputError(f"{self.names[1]}.profile_shift", f"with that of the {self.names[0]}, it fits no distance")
        return distance

    def tip_faults(self, *, grazing: bool = False) -> Iterator[Misfit]:
        """The tips that run into their mate's root or fillet. One that only grazes a fillet counts with `grazing`."""
        (pinion, wheel), (first, second) = self.gears, self.names
        tips = (
            # The last entry is the gear's roll length opposite the mate's form point.
            (wheel, second, pinion, first, float(self.rolls(pinion.form_roll)[1])),
            (pinion, first, wheel, second, self.place_of(wheel.form_roll)),
        )
        for gear, name, mate, mate_name, last_roll in tips:
            clearance = wheel.side * self.centre_distance - gear.side * gear.tip_radius - mate.side * mate.root_radius
            past_flank = gear.side * (gear.tip_radius - math.hypot(gear.base_radius, last_roll))
            if clearance <= 0:
                problem = f"the tip runs {-clearance:.3g} mm into the {mate_name}'s root"
                shorter = max(CLEARANCE * gear.module - clearance, past_flank)
            elif gear.side * (gear.tip_roll - last_roll) > 0 and (
                (grazing and not mate.undercut) or self._gouges(mate)
            ):
                problem, shorter = f"the tip runs into the {mate_name}'s fillet", past_flank
            else:
                continue
            fits = 2 * (gear.tip_radius - gear.side * (max(shorter, 0) + 0.005 * gear.module))
            yield Misfit(f"{name}.tip_diameter", problem, fits)

    def _check_tips(self) -> None:
        faults = Faults()
        for fault in self.tip_faults():
            faults.add(fault)
        faults.raise_any()

    def _check_path(self) -> None:
        first, second = self.names
        if self.contact_ratio <= 0 or self.contact_ratio + self.overlap_ratio < 1:
            total = max(self.contact_ratio, 0) + self.overlap_ratio * (self.contact_ratio > 0)
            problem = f"{first} and {second} have a contact ratio of {total:.3f}, under 1"
            if self.centre_distance != self._tight() and self.backlash > 0.05 * self.pinion.module:
                raise Misfit("centre_distance", problem, self._tight(), "their shifts fit {:g} mm")
            raise InputError("centre_distance", problem)
        if self.wheel.internal and self._gouges(self.wheel):
            raise Fouling(f"{second}.teeth", f"too few more than the {first}'s: the tips foul as they leave the mesh")

    def _gouges(self, gear: CutGear) -> bool:
        """Whether the mate's tip corner, on its way through a space, enters this gear's tooth."""
        on_pinion, mate = gear is self.pinion, self.wheel if gear is self.pinion else self.pinion
        reach = self.pinion.teeth / 2 if self.wheel.internal else min(self.pinion.teeth / 3, 4)
        places = self.pitch_point + self.base_pitch * np.arange(-reach, reach, 0.004)
        roll, mate_roll = self.rolls(places)[:: 1 if on_pinion else -1]
        # The two flanks share the contact point, and their normals there are opposed. A ring meets its
        # pinion with the mirrored flank.
        local = (mate.flank(mate.tip_roll) - mate.flank(mate_roll)) / mate.normal(mate_roll)
        corner = gear.flank(roll) - gear.normal(roll) * (local.conj() if self.wheel.internal else local)
        profile = gear.profile(400)
        order = np.argsort(np.abs(profile))
        edge = np.interp(np.abs(corner), np.abs(profile)[order], np.angle(profile)[order], -np.inf, -np.inf)
        inside = (edge - np.abs(np.angle(corner))) * np.abs(corner)
        return bool(inside.max() > 2.5 * _JAM * gear.module)
