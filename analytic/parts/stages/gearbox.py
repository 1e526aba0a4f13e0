"""An assembled planetary stage, seen from its carrier. Lengths are in mm, and z runs from the planets' front face.

Planet i stands at the angle 2 pi i / N. Under a forward torque the planets push the ring toward larger angles, and
their pins toward smaller ones. A right-handed sun turns toward larger angles as z grows.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.meshing import Flanks
from analytic.parts.material import Material
from analytic.parts.rings.holders import Holder, Span
from analytic.parts.stages.train import Train

Support = Literal["fixed", "splined", "floating"]


@dataclass(frozen=True)
class Bearing:
    """A planet bearing: plain, or with rolling `rows` whose total radial `stiffness` is in N/mm."""

    clearance: float = 0.0
    rows: tuple[Span, ...] = ()
    stiffness: float = math.inf


@dataclass(frozen=True, eq=False)
class Errors:
    """Manufacturing errors, in mm; the arrays are (planet,).

    A pin lies `tangential` toward larger angles and `radial` outward, and a tilt is that offset at its back end less
    that at its front end, over the face width. `thickness` is added to a planet's teeth along the line of action. An
    eccentricity is that of a gear's teeth, as a complex number in the gear's own axes.
    """

    tangential: np.ndarray
    radial: np.ndarray
    tangential_tilt: np.ndarray
    radial_tilt: np.ndarray
    thickness: np.ndarray
    planet_eccentricity: np.ndarray
    sun_eccentricity: complex = 0
    ring_eccentricity: complex = 0

    def __add__(self, other: Self) -> Self:
        return type(self)(*(getattr(self, part.name) + getattr(other, part.name) for part in fields(self)))

    @property
    def of_pins(self) -> np.ndarray:
        """The errors that stand still in the carrier, as (sort, planet)."""
        return np.array([self.tangential, self.radial, self.tangential_tilt, self.radial_tilt, self.thickness])

    @property
    def eccentricities(self) -> np.ndarray:
        """Each planet's, then the sun's and the ring's."""
        return np.array([*self.planet_eccentricity, self.sun_eccentricity, self.ring_eccentricity], complex)

    @property
    def vector(self) -> np.ndarray:
        """All errors in one row: `of_pins`, then the x of the `eccentricities`, then their y."""
        return np.concatenate([self.of_pins.ravel(), self.eccentricities.real, self.eccentricities.imag])

    @property
    def alike(self) -> bool:
        """Whether every planet has the same errors, and no gear runs out."""
        return not (np.ptp(self.of_pins, axis=1).any() or self.turn_with_the_gears)

    @property
    def turn_with_the_gears(self) -> bool:
        return bool(self.planet_eccentricity.any() or self.sun_eccentricity or self.ring_eccentricity)


class Turns(NamedTuple):
    """The angle of each gear's tooth 0 at mid-face, in radians."""

    sun: float
    planets: tuple[float, ...]
    ring: float


@dataclass(frozen=True, eq=False)
class Gearbox:
    """A planetary stage under load: its parts, supports, flank modifications (`forms`, by gear) and errors.

    `force` is the mean mesh force along the transverse line of action. `sense` is 1 for a forward torque, and `hand` 1
    for a right-handed sun. `pin` is None where the pins are part of the carrier. `ring` is the train's, but may run on
    behind the planets.
    """

    train: Train
    material: Material
    carrier: Carrier
    pin: Pin | None
    bearing: Bearing
    sun_support: Support
    ring: CutGear
    ring_support: Support | tuple[Holder, ...]
    force: float
    forms: Mapping[str, FlankForm]
    errors: Errors
    sense: int = 1
    hand: int = 1
    sun_driven_at_back: bool = True
    seat_clearance: float = 0.0
    """The radial clearance of a loose pin in the carrier."""

    @property
    def face_width(self) -> float:
        return self.train.sun_mesh.face_width

    @property
    def torque(self) -> float:
        """The size of the sun's torque."""
        return self.train.planets * self.force * self.train.sun.base_radius

    @property
    def pin_angles(self) -> np.ndarray:
        return 2 * np.pi * np.arange(self.train.planets) / self.train.planets

    def twist(self, gear: str) -> float:
        """The turn of a gear's section along z, in rad/mm."""
        return self.hand * (1 if gear == "sun" else -1) * self.train.gears[gear].twist_rate

    def flanks(self, mesh: str, planet: int) -> tuple[Flanks, Flanks]:
        """The loaded flanks of a planet's mesh with the "sun" or the "ring", in the order of that pair's gears."""
        train, outward, angle = self.train, float(self.pin_angles[planet]), self.train.meshes[mesh].working_angle
        central = Flanks(train.gears[mesh], -self.sense, outward, angle, self.twist(mesh))
        if mesh == "sun":
            return central, Flanks(train.planet, -self.sense, outward + math.pi, angle, self.twist("planet"))
        return Flanks(train.planet, self.sense, outward, angle, self.twist("planet")), central

    def turns(self, advance: float) -> Turns:
        """The gears' angles after `advance` mesh cycles without load."""
        train = self.train
        ring = self.sense * advance * train.ring.pitch_angle
        planets = []
        for index in range(train.planets):
            on_planet, on_ring = self.flanks("ring", index)
            planets.append(on_planet.turn_for(train.ring_mesh.place_of(float(on_ring.roll_at(ring)))))
        on_sun, on_planet = self.flanks("sun", 0)
        sun = on_sun.turn_for(train.sun_mesh.place_of(float(on_planet.roll_at(planets[0]))))
        return Turns(sun, tuple(planets), ring)

    @property
    def turn_rates(self) -> np.ndarray:
        """The angles by which sun, planet and ring turn in one mesh cycle."""
        train = self.train
        return self.sense * np.array([-train.sun.pitch_angle, train.planet.pitch_angle, train.ring.pitch_angle])

    def turned(self, errors: Errors, cycles: int) -> Errors:
        """The errors with which the stage is now as it will be with `errors` after so many mesh cycles."""
        sun, planet, ring = np.exp(1j * cycles * self.turn_rates)
        return replace(
            errors,
            planet_eccentricity=planet * errors.planet_eccentricity,
            sun_eccentricity=sun * errors.sun_eccentricity,
            ring_eccentricity=ring * errors.ring_eccentricity,
        )
