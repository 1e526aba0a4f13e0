"""Point loads on a ring, and their statics. Vectors are in the axes (r outward, theta, z)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.parts.ring import PlainRing


@dataclass(frozen=True)
class RingLoad:
    """Force (N) and moment (N mm) on the centre line at `angle` (radians), as (r, theta, z)."""

    angle: float
    force: tuple[float, float, float] = (0.0, 0.0, 0.0)
    moment: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @classmethod
    def off_centre(
        cls, angle: float, force: tuple[float, float, float], radial_offset: float, axial_offset: float = 0.0
    ) -> "RingLoad":
        """A force that acts away from the centre line, with the moment that this adds."""
        radial, tangential, axial = force
        moment = (-axial_offset * tangential, axial_offset * radial - radial_offset * axial, radial_offset * tangential)
        return cls(angle, force, moment)


def resultant(loads: Sequence[RingLoad], radius: float) -> np.ndarray:
    """Total force along x, y and z, and total moment about them over `radius`."""
    turn = np.exp(1j * np.array([load.angle for load in loads]))
    fr, ft, fz, mr, mt, mz = np.array([(*load.force, *load.moment) for load in loads]).reshape(-1, 6).T
    force, tilt = turn @ (fr + 1j * ft), turn @ ((mr + 1j * mt) / radius - 1j * fz)
    return np.array([force.real, force.imag, fz.sum(), tilt.real, tilt.imag, (ft + mz / radius).sum()])


def lumped(loads: Sequence[RingLoad], radius: float) -> RingLoad:
    """The one load, at their mean angle, that is statically equal to these."""
    angle = float(np.mean([load.angle for load in loads]))
    turned = [RingLoad(load.angle - angle, load.force, load.moment) for load in loads]
    radial, tangential, axial, *about_axis = resultant(turned, radius).tolist()
    moment = radius * about_axis[0], radius * (about_axis[1] + axial), radius * (about_axis[2] - tangential)
    return RingLoad(angle, (radial, tangential, axial), moment)


@dataclass(frozen=True)
class PointForce:
    """A force in N, as (r, theta, z), at a radius, an angle in radians and a height above the mid-plane, in mm."""

    angle: float
    radius: float
    height: float
    force: tuple[float, float, float]

    def on(self, ring: PlainRing) -> RingLoad:
        """The same force on the ring's centre line, with the moment of its offsets."""
        return RingLoad.off_centre(self.angle, self.force, self.radius - ring.mean_radius, self.height)


def balancing(
    ring: PlainRing,
    applied: Sequence[PointForce],
    count: int,
    radius: float,
    height: float,
    slope: float,
    pattern: np.ndarray,
) -> list[PointForce]:
    """Reactions at `count` points that balance `applied`.

    Their tangential parts are a multiple of `pattern` plus a first harmonic, and bring a radial part
    `slope` times as large. Their axial parts are a constant plus a first harmonic.
    """
    angles = 2 * np.pi * np.arange(count) / count
    shapes = [np.outer(size, [slope, 1, 0]) for size in (pattern, np.cos(angles), np.sin(angles))]
    shapes += [np.outer(size, [0, 0, 1]) for size in (np.ones(count), np.cos(angles), np.sin(angles))]

    def placed(forces: np.ndarray) -> list[PointForce]:
        return [PointForce(angle, radius, height, tuple(force)) for angle, force in zip(angles, forces, strict=True)]

    def total(forces: Sequence[PointForce]) -> np.ndarray:
        return resultant([force.on(ring) for force in forces], ring.mean_radius)

    mix = np.linalg.solve(np.column_stack([total(placed(shape)) for shape in shapes]), -total(applied))
    return placed(np.tensordot(mix, shapes, 1))
