"""A gear's body as an exact annulus, which a tooth loads through the arc that it stands on (docs/spur-pair.md).

A wrench is (3,): the force along a tooth's centre line and across it in N/mm, and its moment about the gear's axis.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import spherical_jn

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.datum import datum_distance
from analytic.parts.material import Material
from analytic.teeth.annulus import INNER, OUTER, Annulus

_WAVES = 40
"""The last harmonic times the half-angle of a tooth's base. The series' tail falls as its square."""


def terms_for(half_angle: float) -> int:
    """How many harmonics tell apart the pressures on neighbouring arcs of this half-angle, in radians."""
    return math.ceil(2 * math.pi / half_angle)


def wrench(gear: CutGear, roll: float) -> np.ndarray:
    """The wrench of 1 N/mm that presses on the flank at this roll length, in mm."""
    force = -complex(gear.normal(roll))
    return np.array([force.real, force.imag, (complex(gear.flank(roll)).conjugate() * force).imag])


@dataclass(frozen=True)
class ToothBase:
    """The annulus from the seat to the root circle, or to `allowance` mm beyond it, of a `plane` material.

    `finest` is the half-angle, in radians, of the narrowest arc that other loads will act on.
    """

    gear: CutGear
    plane: Material
    allowance: float = 0.0
    finest: float = math.pi
    _between: dict[int, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict, compare=False, repr=False)

    @property
    def radius(self) -> float:
        return self.gear.root_radius + self.gear.side * self.allowance

    @property
    def seat(self) -> slice:
        return OUTER if self.gear.internal else INNER

    @property
    def toothed(self) -> slice:
        return INNER if self.gear.internal else OUTER

    @cached_property
    def half_angle(self) -> float:
        """The tooth's half-angle on the root circle."""
        return float(np.angle(self.gear.fillet[0]))

    @cached_property
    def annulus(self) -> Annulus:
        inner, outer = sorted((self.radius, self.gear.seat_radius))
        return Annulus(inner, outer, self.plane, max(math.ceil(_WAVES / self.half_angle), terms_for(self.finest)))

    @cached_property
    def tractions(self) -> np.ndarray:
        """A beam's stresses on the base, a linear pressure and an even shear, as (wrench, harmonic, 4)."""
        angle, annulus = self.half_angle, self.annulus
        thrust, shear = annulus.forces(self.toothed, np.zeros(2), np.array([1, 0]), np.array([0, 1]), angle)
        tilt = np.zeros_like(thrust)
        tilt[:, self.toothed.start] = -1j * spherical_jn(1, angle * np.arange(annulus.terms)) / spherical_jn(1, angle)
        mean_cosine = math.sin(angle) / angle
        return np.array([thrust / mean_cosine, tilt, (shear - mean_cosine * tilt) / self.radius])

    def between(self, offset: int) -> tuple[np.ndarray, np.ndarray]:
        """The deflections of the base and the datum of the tooth `offset` pitches further on, with the seat held.

        Each is (its wrench, the loaded tooth's wrench), in mm per N/mm.
        """
        if offset not in self._between:
            gauges = self.annulus.turned(np.concatenate([self.tractions, self.datum]), offset * self.gear.pitch_angle)
            works = self.annulus.work(gauges, self.tractions, self.seat)
            self._between[offset] = works[:3], works[3:]
        return self._between[offset]

    @cached_property
    def datum(self) -> np.ndarray:
        """The forces on the datum's two points that do the work of their rigid motion: (wrench, harmonic, 4)."""
        angle = datum_distance(self.gear) / self.gear.root_radius
        angles = np.array([-angle, angle])
        couple = np.array([1, -1]) / (2 * self.radius * math.sin(angle))  # along the centre line, for a unit moment
        forces = np.array([[0.5, 0.5], 0.5j - self.radius * math.cos(angle) * couple, couple])  # (wrench, point)
        polar = forces * np.exp(-1j * angles)
        return np.array([self.annulus.forces(self.toothed, angles, f.real, f.imag).sum(axis=0) for f in polar])
