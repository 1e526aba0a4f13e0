"""A planetary stage as rigid bodies on springs, at rest: Lin and Parker 1999 (docs/stage-formulas.md).

In its units, 1 kg is 1e-3 t, and 1 N/m is 1e-3 N/mm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from analytic.dynamics.phasing import ModeClass
from analytic.errors import InputError, require_acute, require_positive

__all__ = ["LumpedStage", "Member", "Modes"]

CLASSES: tuple[ModeClass, ...] = ("rotational", "translational", "planet")
SUN, RING, CARRIER, FIRST_PLANET = range(4)
TURN = 2
"""The place of u among a body's three freedoms."""


@dataclass(frozen=True)
class Member:
    """A rigid body: its `mass` in t, and its polar moment of `inertia` in t mm^2. A carrier's omit the planets.

    `radius`, in mm, is a gear's base radius, or that of the carrier's pins. `bearing_stiffness`, in N/mm, holds the
    body to the housing, or a planet to the carrier. `torsional_stiffness`, in N mm/rad, holds it to the housing.
    Range: a bearing that is equally stiff in all directions. A spring of 0 leaves the body free.
    Source: Lin and Parker 1999.
    """

    mass: float
    inertia: float
    radius: float
    bearing_stiffness: float
    torsional_stiffness: float = 0.0

    def __post_init__(self) -> None:
        require_positive(mass=self.mass, inertia=self.inertia, radius=self.radius)
        for name in ("bearing_stiffness", "torsional_stiffness"):
            if not 0 <= getattr(self, name) < math.inf:
                raise InputError(name, f"must be 0 or a positive number, not {getattr(self, name):g}")


class Modes(NamedTuple):
    """A stage's natural modes, with their `frequencies` in Hz, rising, and their `classes`.

    `shapes` are (mode, body, freedom), of unit modal mass.
    `shares`, as (mode, 3), split the kinetic energy into rotational, translational and planet motion.
    Range: with equal planets one share is 1. Unequal meshes mix the classes, and the largest share names the mode.
    Source: Lin and Parker 1999.
    """

    frequencies: np.ndarray
    shapes: np.ndarray
    classes: tuple[ModeClass, ...]
    shares: np.ndarray


@dataclass(frozen=True)
class LumpedStage:
    """A stage of rigid bodies on springs, in N, mm, t and s: sun, ring, carrier, and then each of the `planets`.

    A central body moves by x, y and u = radius times its turn. Planet n, at psi = 2 pi n / N, moves outward by zeta,
    ahead by eta, and by u. All are absolute and in mm. The springs are compressed by

        sun mesh     y_s cos(psi - a_s) - x_s sin(psi - a_s) + u_s - zeta sin a_s - eta cos a_s + u
        ring mesh    y_r cos(psi + a_r) - x_r sin(psi + a_r) + u_r + zeta sin a_r - eta cos a_r - u
        bearing      x_c cos psi + y_c sin psi - zeta,    y_c cos psi - x_c sin psi + u_c - eta

    a_s and a_r are the working pressure angles `sun_angle` and `ring_angle`, in degrees. The mesh stiffnesses are in
    N/mm along the line of action: one for all planets, or one for each. A helical stage takes transverse values.
    Range: two or more equally spaced planets; rigid bodies that move in their plane; no gyroscopic terms.
    Source: Lin and Parker 1999 (doi:10.1115/1.2893982).
    """

    sun: Member
    ring: Member
    carrier: Member
    planet: Member
    planets: int
    sun_mesh_stiffness: float | Sequence[float] | np.ndarray
    ring_mesh_stiffness: float | Sequence[float] | np.ndarray
    sun_angle: float
    ring_angle: float

    def __post_init__(self) -> None:
        if not isinstance(self.planets, int | np.integer) or self.planets < 2:
            raise InputError("planets", f"must be a whole number, and at least 2, not {self.planets}")
        require_acute(sun_angle=self.sun_angle, ring_angle=self.ring_angle)
        if self.planet.torsional_stiffness:
            raise InputError("planet.torsional_stiffness", "must be 0, since a planet turns freely on its pin")
        for name in ("sun_mesh_stiffness", "ring_mesh_stiffness"):
            values = np.asarray(getattr(self, name), float)
            if values.shape not in ((), (self.planets,)):
                raise InputError(name, f"must be one number, or one for each of the {self.planets} planets")
            if not (np.isfinite(values) & (values >= 0)).all():
                raise InputError(name, "must be 0 or a positive number at every planet")

    @property
    def mass_matrix(self) -> np.ndarray:
        """The diagonal mass matrix in t, as (3 bodies, 3 bodies): each body's m, m and I / radius^2."""
        members = [self.sun, self.ring, self.carrier, *[self.planet] * self.planets]
        return np.diag(np.ravel([(one.mass, one.mass, one.inertia / one.radius**2) for one in members]))

    @property
    def mesh_vectors(self) -> np.ndarray:
        """Each mesh's compression in mm per mm of each freedom, as (sun and ring mesh, planet, 3 bodies)."""
        sun_angle, ring_angle = math.radians(self.sun_angle), math.radians(self.ring_angle)
        sun = self._springs(SUN, math.pi / 2 - sun_angle, central_turn=1, planet_turn=1)
        ring = self._springs(RING, math.pi / 2 + ring_angle, central_turn=1, planet_turn=-1)
        return np.array([sun, ring])

    @property
    def stiffness_matrix(self) -> np.ndarray:
        """The stiffness matrix in N/mm, as (3 bodies, 3 bodies)."""
        supports = np.zeros((FIRST_PLANET + self.planets, 3))
        for body, one in ((SUN, self.sun), (RING, self.ring), (CARRIER, self.carrier)):
            supports[body] = one.bearing_stiffness, one.bearing_stiffness, one.torsional_stiffness / one.radius**2
        sun_meshes, ring_meshes = self.mesh_vectors
        springs = (
            (sun_meshes, self.sun_mesh_stiffness),
            (ring_meshes, self.ring_mesh_stiffness),
            (self._springs(CARRIER, 0, central_turn=0, planet_turn=0), self.planet.bearing_stiffness),
            (self._springs(CARRIER, math.pi / 2, central_turn=1, planet_turn=0), self.planet.bearing_stiffness),
        )
        return np.diag(supports.ravel()) + sum((rows.T * np.asarray(stiffness)) @ rows for rows, stiffness in springs)

    def modes(self) -> Modes:
        """All 3 N + 9 modes. A motion that strains no spring has 0 Hz."""
        scale = 1 / np.sqrt(self.mass_matrix.diagonal())
        dynamic = self.stiffness_matrix * np.outer(scale, scale)  # 1/s^2
        bases = self._class_bases()
        tuned = not (np.ptp(self.sun_mesh_stiffness) or np.ptp(self.ring_mesh_stiffness))
        # Class by class where they are uncoupled, so that modes of one frequency do not mix.
        spaces = bases if tuned else [np.eye(len(scale))]
        solved = [np.linalg.eigh(space.T @ dynamic @ space) for space in spaces]
        squares = np.concatenate([values for values, _ in solved])
        vectors = np.hstack([space @ v for space, (_, v) in zip(spaces, solved, strict=True)]).T  # (mode, freedom)
        squares[squares < 10 * np.finfo(float).eps * squares.max()] = 0
        order = np.argsort(squares, kind="stable")
        squares, vectors = squares[order], vectors[order]
        shares = np.column_stack([np.square(vectors @ basis).sum(axis=1) for basis in bases])
        shapes = (vectors * scale).reshape(len(squares), -1, 3)
        return Modes(np.sqrt(squares) / (2 * np.pi), shapes, tuple(CLASSES[i] for i in shares.argmax(axis=1)), shares)

    def _springs(self, central: int, lean: float, central_turn: int, planet_turn: int) -> np.ndarray:
        """The compression of springs that point `lean` radians ahead of each planet's radius: (planet, 3 bodies)."""
        rows = np.zeros((self.planets, FIRST_PLANET + self.planets, 3))
        for planet, row in enumerate(rows):
            direction = 2 * math.pi * planet / self.planets + lean
            row[central] = math.cos(direction), math.sin(direction), central_turn
            row[FIRST_PLANET + planet] = -math.cos(lean), -math.sin(lean), planet_turn
        return rows.reshape(self.planets, -1)

    def _class_bases(self) -> list[np.ndarray]:
        """For each of `CLASSES`, orthonormal motions as (3 bodies, motion): 0, 1 or more waves round the stage."""
        index = np.arange(self.planets)
        phases = 2 * np.pi * np.outer(index, index) / self.planets
        hartley = (np.cos(phases) + np.sin(phases)) / math.sqrt(self.planets)  # a real Fourier basis
        motions = block_diag(np.eye(3 * FIRST_PLANET), np.kron(hartley, np.eye(3)))
        central_waves = np.tile(np.arange(3) != TURN, FIRST_PLANET)
        waves = np.concatenate([central_waves, np.repeat(np.minimum(index, self.planets - index), 3)])
        return [motions[:, waves == 0], motions[:, waves == 1], motions[:, waves > 1]]
