"""A planet's rim on a rigid pin (docs/planet-rim.md).

The two meshes, at angles of +-90 degrees, push the planet along +x. The pin touches its bore at the
crown, 180 degrees, and over the wrap angle to either side of it.
"""

import math

import numpy as np
from scipy.optimize import brentq

from analytic.parts.contact import ContactSolver
from analytic.parts.rings.loads import RingLoad, resultant
from analytic.parts.rings.planet_on_pin import PlanetOnPin, wrap_of
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing

__all__ = ["PlanetRim", "wrap_constant", "wrap_function"]

_FLOW_POINTS = 240


def wrap_constant(free: float) -> float:
    """B, dimensionless, for a = `free`: half the arc that does not touch, in radians, above 0 and up to pi.

        B = -1/2 + sin^2 a / (1 - sin 2a / (2a))

    Source: Airapetov and Genkin 1973, ch. 5, (1.5), which is misprinted as a product.
    """
    return -0.5 + math.sin(free) ** 2 / (1 - math.sin(2 * free) / (2 * free))


def wrap_function(free: float) -> float:
    """F, dimensionless: the limit load over the load that leaves the half arc a = `free` radians untouched.

        F = ((B + 2) (sin a - a cos a) - a^2 sin a) / (1.5 pi)

    Range: a load that a shear flow round the rim balances.
    Source: Airapetov and Genkin 1973, ch. 5, (1.11), which is printed with a^3.
    """
    sin = math.sin(free)
    return ((wrap_constant(free) + 2) * (sin - free * math.cos(free)) - free**2 * sin) / (1.5 * math.pi)


class PlanetRim(PlanetOnPin):
    """A planet's rim, of mean radius R, between its two mesh forces and a rigid pin without friction.

    `clearance` is the bore's radius less the pin's, and `pitch_radius` is where the meshes act, both in mm.
    `pressure_angle` is in degrees. `tangential_force` is that of each mesh in N, so the pin's reaction P is twice
    it.
    Range: a thin ring. Thicken `ring` for the teeth, and add the pin's own deflection to the clearance.
    Source: Airapetov and Genkin 1973, ch. 5, (1.1) to (1.11) and (2.1).
    """

    def concentrated(self) -> ThinRing:
        """The ring with the pin's reaction as one force, (1.1)."""
        return self._ring([RingLoad(math.pi, (self.reaction, 0, 0))])

    def book_limit_load(self) -> float:
        """The reaction in N at which wrapping starts, if a shear flow round the rim balances it: (1.9).

        P_limit = 4 pi E I clearance / (3 R^3)
        """
        return 4 * math.pi * self.fitting_moment / (3 * self.ring.mean_radius)

    def limit_load(self) -> float:
        """The reaction in N at which wrapping starts under the two mesh forces; infinite if they flatten the crown.

        P_limit = P (E I clearance / R^2) / M,    with M the moment of `concentrated` at the crown
        """
        moment = float(self.concentrated().moment(math.pi)[2])
        return self.reaction * self.fitting_moment / moment if moment > 0 else math.inf

    def book_wrap(self) -> float:
        """The wrap to each side in radians, (1.10): pi - a, where wrap_function(a) = book_limit_load / P."""
        ratio = self.book_limit_load() / self.reaction
        return 0.0 if ratio >= 1 else math.pi - brentq(lambda free: wrap_function(free) - ratio, 0.05, math.pi)

    def wrapped(self) -> ThinRing:
        """The ring under the mesh forces and the reaction that (1.2) to (1.4) imply: the book's sum (2.1).

        pressure = P / (2 pi) (a sin a + (B + 1) cos a - 2 cos theta),    in N a radian, over the wrap
        force = P / (2 pi) (B sin a - a cos a),    in N, at each end of the wrap
        """
        wrap, scale = self.book_wrap(), self.reaction / (2 * math.pi)
        free, (nodes, weights) = math.pi - wrap, np.polynomial.legendre.leggauss(40)
        b, angles = wrap_constant(free), math.pi + wrap * nodes
        normal = scale * (free * math.sin(free) + (b + 1) * math.cos(free) - 2 * np.cos(angles))
        end = scale * (b * math.sin(free) - free * math.cos(free))
        places, forces = [*angles, free, -free], [*(normal * weights * wrap), end, end]
        return self._ring([RingLoad(angle, (force, 0, 0)) for angle, force in zip(places, forces, strict=True)])

    def in_contact(self, solve: ContactSolver, points: int = 361, *, thick: bool = False) -> tuple[ThinRing, float]:
        """The thin ring with its contact solved under the real loads, and the wrap to each side in radians.

            gap = clearance (1 - cos psi) + w(psi) - approach cos psi >= 0,    sum F cos psi = P

        psi runs from the crown to 135 degrees in `points` steps. `solve` is `fem_check.solve_contact` or its like.
        With `thick` the ring is a `ThickRing`.
        """
        offsets = np.linspace(0, 0.75 * np.pi, points)  # psi; each unknown is a pair of half forces, at +-psi
        index = np.arange(points)
        half_force = self._on_shear_flow([RingLoad(0, (0.5, 0, 0))], thick)
        influence, _, _ = half_force.displacement(offsets[1] * np.arange(2 * points))  # mm/N, by steps from the force
        same_side, other_side = np.abs(index[:, None] - index), index[:, None] + index
        compliance = influence[same_side] + influence[other_side]

        meshes_alone = self._on_shear_flow(self.mesh_loads, thick)
        opening, _, _ = meshes_alone.displacement(np.pi + offsets)
        gaps = self.clearance * (1 - np.cos(offsets)) + opening
        forces = solve(compliance, gaps, np.cos(offsets), self.reaction).forces
        reactions = [
            RingLoad(np.pi + side * offsets[i], (forces[i] / 2, 0, 0))
            for i in np.flatnonzero(forces)
            for side in (1, -1)
        ]
        theory = ThickRing if thick else ThinRing
        return theory(self.ring, self.material, self.mesh_loads + reactions), wrap_of(offsets, forces)

    def _on_shear_flow(self, loads: list[RingLoad], thick: bool) -> ThinRing:
        """The ring under loads whose resultant lies along x, and the shear flow that balances it."""
        if not thick:
            return ThinRing(self.ring, self.material, loads, balanced=False)
        angles = 2 * np.pi * (np.arange(_FLOW_POINTS) + 0.5) / _FLOW_POINTS
        size = 2 * resultant(loads, self.ring.mean_radius)[0] / _FLOW_POINTS
        flow = [RingLoad(angle, (0, size * math.sin(angle), 0)) for angle in angles]
        return ThickRing(self.ring, self.material, loads + flow)

    def _ring(self, reactions: list[RingLoad]) -> ThinRing:
        return ThinRing(self.ring, self.material, self.mesh_loads + reactions)
