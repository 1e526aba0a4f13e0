"""A planet's rim on a rigid pin. Its two meshes, at +-90 degrees, push it along +x."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.errors import InputError, require_positive
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad


@dataclass(frozen=True)
class PlanetOnPin:
    """A planet's rim and its loads. `clearance` is radial, and `tangential_force` that of each mesh."""

    ring: PlainRing
    material: Material
    clearance: float
    pitch_radius: float
    pressure_angle: float
    tangential_force: float

    def __post_init__(self) -> None:
        require_positive(clearance=self.clearance, tangential_force=self.tangential_force)
        if self.pitch_radius < self.ring.mean_radius:
            raise InputError("pitch_diameter", "must not lie inside the middle of the rim")

    @property
    def reaction(self) -> float:
        """The pin's force in N: twice the tangential force of one mesh."""
        return 2 * self.tangential_force

    @property
    def mesh_loads(self) -> list[RingLoad]:
        """The two mesh forces, with the couples of their offset from the centre line."""
        force, arm = self.tangential_force, self.pitch_radius - self.ring.mean_radius
        radial = -force * math.tan(math.radians(self.pressure_angle))
        return [RingLoad.off_centre(side * math.pi / 2, (radial, -side * force, 0), arm) for side in (1, -1)]

    @property
    def fitting_moment(self) -> float:
        """E I clearance / R^2, in N mm: the bending moment that gives the rim the pin's curvature."""
        return self.material.youngs_modulus * self.ring.in_plane_inertia * self.clearance / self.ring.mean_radius**2


def wrap_of(offsets: np.ndarray, forces: np.ndarray) -> float:
    """The contact's half-angle, interpolated between the last two loaded points by their forces."""
    last = int(np.flatnonzero(forces)[-1])
    if last == 0:
        return 0.0
    before = max(forces[last - 1], 0)
    return float(offsets[last] - (offsets[last] - offsets[last - 1]) * before / (before + forces[last]))
