"""A plain rim, alone or on a shell, as a solid of revolution under the forces on its teeth and splines.

The meridian is meshed, and each Fourier harmonic round the axis is solved alone. The teeth are levers without
stiffness. A shell is clamped at its far end; without one the rim floats.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.errors import InputError
from analytic.parts.material import Material
from analytic.parts.ring import JoinedShell, PlainRing
from analytic.parts.rings.loads import PointForce
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import surface_load
from fem_check.fe.harmonic.fourier import HarmonicField
from meshes.generate.block import divided, grid_mesh
from meshes.generate.grading import graded_stations

SLENDEREST = 300
"""The largest ratio of the sides of the rim's section."""
RADIAL, TANGENTIAL, AXIAL = range(3)


def _grid(rim: PlainRing, shell: JoinedShell | None, density: float) -> tuple[np.ndarray, np.ndarray]:
    """The radii and heights between which the meridian's cells lie."""
    inner, outer, middle, half = rim.inner_diameter / 2, rim.outer_diameter / 2, rim.mean_radius, rim.face_width / 2
    wall = [middle - shell.thickness / 2, middle + shell.thickness / 2] if shell else []
    radii = divided([inner, *wall, outer], min(rim.thickness / 3, half), density)
    smallest = min(rim.thickness, rim.face_width) / 3
    heights = graded_stations(rim.face_width, (), smallest, 4 * smallest, density) - half
    if shell:
        decay = math.sqrt(middle * shell.thickness)
        along = graded_stations(shell.length, (), shell.thickness, max(2 * decay, shell.length / 6), density)
        heights = np.append(heights, half + along[1:])
    return radii, heights


def _harmonics(rim: PlainRing, density: float) -> int:
    return round(density * min(6 * rim.mean_radius / rim.thickness, 160))


def require_meshable(rim: PlainRing) -> None:
    if not 1 / SLENDEREST < (ratio := rim.face_width / rim.thickness) < SLENDEREST:
        raise InputError(
            "rim.face_width", f"is {ratio:.3g} times the rim's thickness, which is no rim; check the units"
        )


@dataclass(frozen=True, eq=False)
class _OnStifferWall(Body):
    """A body whose metal is `factor` times as stiff beyond the height `joint`. Its stresses there are not scaled."""

    joint: float = 0.0
    factor: float = 1.0

    def depth(self, points: np.ndarray) -> np.ndarray:
        return super().depth(points) * np.where(points[..., 1] > self.joint * (1 + 1e-9), self.factor, 1)


class RimModel:
    """The meshed meridian of rim and shell, with the rim's mid-plane at z = 0.

    With `thinning` the shell is so many times thinner and stiffer: it stretches as before, but nears a membrane.
    """

    def __init__(
        self, rim: PlainRing, shell: JoinedShell | None, material: Material, density: float, thinning: float = 1.0
    ) -> None:
        self.rim, half = rim, rim.face_width / 2
        shell = JoinedShell(shell.length, shell.thickness / thinning) if shell else None
        wall = shell.thickness / 2 if shell else 0
        mesh = grid_mesh(*_grid(rim, shell, density), lambda r, z: (z < half) | (np.abs(r - rim.mean_radius) < wall))
        self.body = Body(mesh, material, "axisymmetric")
        if thinning != 1:
            self.body = _OnStifferWall(mesh, material, "axisymmetric", joint=half, factor=thinning)
        self.fixed = np.zeros((len(mesh.points), 3), bool)
        self.fixed[mesh.nodes("v1")] = shell is not None
        self.harmonics = np.arange(_harmonics(rim, density))

    def forces(self, loads: Sequence[PointForce], root_width: float) -> np.ndarray:
        """Amplitudes (harmonic, node, component) of forces on one side of the rim.

        Each is spread over the face, and over `root_width` (mm) of that surface.

        What a force's lever adds is a pressure that is linear across the root (for the tangential part) or
        along it (for the axial part).
        """
        rim, n, outside = self.rim, self.harmonics, loads[0].radius > self.rim.mean_radius
        side, radius = ("u1", rim.outer_diameter / 2) if outside else ("u0", rim.inner_diameter / 2)
        even, tilted = surface_load(self.body, side, lambda points, _: points[..., 1:] ** [0, 1]).T
        even, tilted = even / even.sum(), tilted / (tilted @ self.body.mesh.points[:, 1])

        root_share = root_width / (2 * np.pi * radius)  # of the circumference
        spread = np.sinc(n * root_width / (2 * np.pi * radius)) / np.where(n > 0, np.sinc(root_share), 1)
        phases = np.exp(-1j * np.outer(n, [load.angle for load in loads]))
        waves = phases * (np.where(n > 0, 2, 1) * spread)[:, None]  # (harmonic, load)
        forces = np.array([load.force for load in loads])  # (load, component) in N
        arms = np.array([load.radius - radius for load in loads])  # mm

        uniform = waves @ forces  # (harmonic, component)
        couple = waves @ (arms * forces[:, TANGENTIAL]) / radius  # as a tangential force and the slope of a radial one
        uniform[:, TANGENTIAL] += couple
        uniform[:, RADIAL] += 1j * n * couple
        twist = np.outer(-waves @ (arms * forces[:, AXIAL]), [1, 0, 0])
        return uniform[:, None] * even[:, None] + twist[:, None] * tilted[:, None]

    def section_motion(self, field: HarmonicField, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean displacement (mm) and best-fitting rotation (rad) of the rim's sections, as (component, angle).

        Rigid motion is left out.
        """
        rim = self.rim
        nodes, weights = np.polynomial.legendre.leggauss(8)
        y, z = (grid.ravel() for grid in np.meshgrid(nodes * rim.thickness / 2, nodes * rim.face_width / 2))
        w = np.outer(weights, weights).ravel() / 4  # each point's share of the section
        moved = field.waves(np.column_stack([rim.mean_radius + y, z])).displacement  # (harmonic, point, component)
        radial, tangential, axial = np.moveaxis(moved, -1, 0)
        move = np.array([radial @ w, tangential @ w, axial @ w])  # (component, harmonic), as is `turn`
        twist = (radial @ (w * z) - axial @ (w * y)) / (w @ (y * y + z * z))
        turn = np.array([-tangential @ (w * z) / (w @ z**2), twist, tangential @ (w * y) / (w @ y**2)])

        # Rigid motion is a spin and an axial shift in harmonic 0, and a tilt and a sideways shift in harmonic 1.
        spin, tilt = move[TANGENTIAL, 0] / rim.mean_radius, move[AXIAL, 1] / rim.mean_radius
        shift = (move[RADIAL, 1] - 1j * move[TANGENTIAL, 1]) / 2
        turn[AXIAL, 0] -= spin
        turn[RADIAL, 1] -= 1j * tilt
        turn[TANGENTIAL, 1] += tilt
        move[RADIAL, 1] -= shift
        move[TANGENTIAL, 1] -= 1j * shift
        move[TANGENTIAL, 0] = move[AXIAL, :2] = 0

        phases = np.exp(1j * np.outer(field.harmonics, angles))
        return (move @ phases).real, (turn @ phases).real

    def back_stress(self, field: HarmonicField, angles: np.ndarray, offset: float) -> np.ndarray:
        """Width-mean hoop stress at `offset` from the mean radius."""
        nodes, weights = np.polynomial.legendre.leggauss(12)
        points = np.column_stack([self.rim.mean_radius + offset + 0 * nodes, nodes * self.rim.face_width / 2])
        return field.at_angles(points, angles).stress[..., 1] @ weights / 2
