"""A planet and its pin under one and the same pressure, which is uniform along the pin (docs/stage.md).

Each one's compliance is the work of that pressure on it. Arcs are in radians from the crown of a joint.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from analytic.carriers import pin as beam
from analytic.parts.carriers.pin import Pin
from analytic.parts.material import Material
from analytic.parts.stages.stage import Stage
from analytic.parts.stages.train import pin_load
from analytic.stages.bodies import planet_body
from analytic.teeth.annulus import INNER, OUTER, Annulus
from analytic.teeth.plane_solutions import plane_constants
from analytic.teeth.tooth_base import terms_for

_ARCS = 96
_SMALL = 1e-3
"""The ratio of radii at which an annulus is a disc, or a hole in a large plate."""


@dataclass(frozen=True)
class Arcs:
    """Arcs of a circle, between `edges` (arc + 1,)."""

    edges: np.ndarray

    @classmethod
    def over(cls, wrap_degrees: float) -> "Arcs":
        return cls(math.radians(wrap_degrees) * np.linspace(-1, 1, _ARCS // 3 + 1))

    @classmethod
    def all_round(cls, wrap_degrees: float) -> "Arcs":
        """Arcs all round, finest within this angle of the crown."""
        core = math.radians(max(wrap_degrees, 1))
        return cls(core * np.sinh(math.asinh(math.pi / core) * np.linspace(-1, 1, _ARCS + 1)))

    @property
    def middles(self) -> np.ndarray:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def half_angles(self) -> np.ndarray:
        return np.diff(self.edges) / 2

    @property
    def resultants(self) -> np.ndarray:
        """The resultant of a unit pressure force on each arc, toward the crown and across: (2, arc)."""
        return np.diff([np.sin(self.edges), -np.cos(self.edges)]) / np.diff(self.edges)

    def cosine(self) -> np.ndarray:
        """Each arc's force under a cosine pressure over all arcs, with a resultant of 1."""
        forces = np.diff(np.sin(np.pi / 2 * self.edges / self.edges[-1]))
        return forces / (forces @ self.resultants[0])

    def on(self, inner: float, outer: float, plane: Material, circle: slice) -> tuple[Annulus, np.ndarray]:
        """An annulus, and a unit pressure force on each arc of one of its circles."""
        annulus, ones = Annulus(inner, outer, plane, terms_for(self.half_angles.min())), np.ones(len(self.middles))
        return annulus, annulus.forces(circle, self.middles, ones, 0 * ones, self.half_angles)


def seated(
    stage: Stage,
    plane: Material,
    pin: Pin | None,
    rolls: Sequence[float],
    wraps: tuple[float | None, float | None],
    clearance: float = 0.0,
) -> tuple[float, float]:
    """The secant compliances of the planet's body and of its pin, in mm per N in each mesh.

    `wraps` are the degrees to either side of a cosine pressure, at the planet and at the supports. Without the first,
    the pressure is that of least complementary energy under the radial `clearance` in mm; without the second, the
    wrap is Persson's for a neat fit. Without a `pin` it is part of the carrier, and only its squeeze counts.
    """
    material, width, load = stage.material, stage.face_width, math.hypot(*pin_load(stage.train))  # over a mesh's force
    planet_wrap, support_wrap = wraps
    in_a_plate = beam.persson_wrap(load * stage.force / width, clearance, plane)
    arcs = Arcs.over(planet_wrap) if planet_wrap else Arcs.all_round(in_a_plate)
    body = planet_body(stage.train.planet, plane, rolls, arcs.middles, arcs.half_angles) / width
    squeezed = load**2 * squeeze(arcs, pin.hollowness if pin else 0, material) / (pin.planet_width if pin else width)
    play = load * clearance / stage.force * (1 - arcs.resultants[0])
    forces = arcs.cosine() if planet_wrap else _contact_forces(body[1:, 1:] + squeezed, body[0, 1:] + play, arcs)
    together, of_pin = np.append(1, forces), forces @ (squeezed @ forces + play)
    if pin:
        of_pin += load**2 * shaft(pin, material, support_wrap or beam.persson_wrap(1, 0, material))
    return float(together @ body @ together), float(of_pin)


def squeeze(arcs: Arcs, hollowness: float, material: Material) -> np.ndarray:
    """The compliance (arc, arc) of a pin's section in mm per N/mm, less the first harmonic, which `shaft` has.

    The pin is free to grow longer, so the harmonic 0 is in plane stress. The higher ones are in plane strain.
    """
    section, loads = arcs.on(max(hollowness, _SMALL), 1, plane_constants(material, True), OUTER)
    loads[:, :2] = 0
    even = (1 + hollowness**2) / (1 - hollowness**2) - material.poissons_ratio  # Lame
    return section.work(loads, loads) + even / (2 * math.pi * material.youngs_modulus)


def shaft(pin: Pin, material: Material, support_wrap: float) -> float:
    """The compliance of a pin and its supports in mm/N, but for the `squeeze` under the planet.

    The first harmonic of a pressure is balanced by the beam's shear, taken as even over the section. In a solid pin
    that is a hydrostatic stress, with the work (1 - nu) / (2 pi E) for 1 N/mm. Its Poisson strain also works against
    the bending stress: -nu R^2 / (E I) times the mean moment under the planet less that over a support.
    """
    modulus, nu, hollowness = material.youngs_modulus, material.poissons_ratio, pin.hollowness
    arcs = Arcs.over(support_wrap)
    forces = arcs.cosine()
    plate, loads = arcs.on(_SMALL, 1, material, INNER)
    loads[:, 1] = 0  # the hole's shift belongs to the carrier
    at_supports = forces @ (squeeze(arcs, hollowness, material) + plate.work(loads, loads, OUTER)) @ forces

    first = (1 - nu) / (2 * math.pi * modulus)
    if hollowness:  # the hydrostatic stress is taken off the bore, and put on the outside
        moved = np.zeros((1, 2, 4))
        moved[0, 1, ::2] = np.array([-1, 1]) * hollowness**2 / (1 - hollowness**2)
        first += Annulus(hollowness, 1, material, 2).work(moved, moved)[0, 0]
    moments = pin.planet_width / 12 + pin.clearance / 2 + pin.support_width / 6
    poisson = -nu * (pin.outer_diameter / 2) ** 2 * moments / (modulus * pin.inertia)
    local = first / pin.planet_width + (first + at_supports) / (2 * pin.support_width)
    return float(beam.bending(pin, material) + beam.timoshenko_shear(pin, material) + poisson + local)


def _contact_forces(compliance: np.ndarray, gaps: np.ndarray, arcs: Arcs) -> np.ndarray:
    """The arcs' forces f >= 0 that minimise f C f / 2 + gaps f, with a resultant of 1 toward the crown."""
    scale, balance = compliance.diagonal().mean(), 1e4 * arcs.resultants
    root = np.linalg.cholesky(compliance / scale + arcs.resultants.T @ arcs.resultants)  # adds a constant
    target = np.append(-np.linalg.solve(root, gaps / scale), [1e4, 0])
    return nnls(np.vstack([root.T, balance]), target, maxiter=50 * len(gaps))[0]
