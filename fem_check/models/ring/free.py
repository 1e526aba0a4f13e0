"""The natural modes of a free ring in 3D, plain or with teeth.

    K_n x = omega² M_n x

is solved on one sector for each number n of nodal diameters. Symmetry about the mid-plane tells the modes in the
ring's plane from those out of it.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.cyclic.modes import CyclicModes, Mode
from meshes.generate.grading import graded_stations
from meshes.generate.ring import gear_sector, plain_sector
from meshes.generate.size import Size, ring_size

MAX_UNKNOWNS = 20_000_000
SYMMETRIC, ANTISYMMETRIC = 1, -1
"""The parity of a mode about the mid-plane."""


class _Division(NamedTuple):
    sectors: int
    section_density: float
    stations: np.ndarray
    """Cell ends across the face in mm, symmetric about the mid-plane."""


def _division(part: Gear | PlainRing, max_diameters: int, density: float) -> _Division:
    rim = part.rim if isinstance(part, Gear) else part
    smallest = min(rim.face_width / 4, rim.thickness)
    largest = max(smallest, math.sqrt(rim.mean_radius * rim.thickness))
    stations = graded_stations(rim.face_width, (), smallest, largest, density)
    stations = (stations + rim.face_width - stations[::-1]) / 2
    if isinstance(part, Gear):
        return _Division(part.teeth, density / 1.5, stations)  # fillet stresses do not matter here
    sectors = max(8 * max_diameters, min(round(math.pi * rim.mean_radius / rim.thickness), 360))
    return _Division(sectors, density, stations)


def capped_free_ring_size(part: Gear | PlainRing, max_diameters: int, density: float) -> tuple[Size, int]:
    sectors, section_density, stations = _division(part, max_diameters, density)
    return ring_size(part, sectors, section_density).extruded(len(stations)), MAX_UNKNOWNS


class FreeRing:
    """One sector in 3D, fine enough for modes of up to `max_diameters` nodal diameters."""

    def __init__(self, part: Gear | PlainRing, material: Material, max_diameters: int, density: float) -> None:
        sectors, section_density, stations = _division(part, max_diameters, density)
        if isinstance(part, Gear):
            section = gear_sector(part, section_density)
        else:
            section = plain_sector(part, sectors, section_density)
        self.material, self.sector = material, section.extruded(stations)
        self._layers = 2 * len(stations) - 1

    def lowest(self, diameters: int, parity: int) -> Mode:
        def with_parity(shape: np.ndarray) -> np.ndarray:
            """The part of a shape (node, xyz) that has this parity. The nodes are numbered layer by layer."""
            mirrored = shape.reshape(self._layers, -1, 3)[::-1].reshape(-1, 3) * [1, 1, -1]
            return (shape + parity * mirrored) / 2

        return self._modes.lowest(diameters, with_parity)

    def field(self, diameters: int, mode: Mode) -> CyclicField:
        return self._modes.field(diameters, mode)

    @cached_property
    def _modes(self) -> CyclicModes:
        """The eigenproblem, assembled on first use so that a mesh can be refused or exported before that."""
        return CyclicModes(Body(self.sector.mesh, self.material), self.sector)
