"""A cylindrical shell as a solid of revolution, solved one Fourier harmonic at a time.

    u(r, theta, z) = Re sum over n of U_n(r, z) exp(i n theta)

The wall is meshed through its thickness, so no shell theory enters. z runs from -length / 2, the near edge.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import body_load, surface_load
from fem_check.fe.harmonic.fourier import HarmonicField, solve_harmonics
from meshes.generate.block import divided, grid_mesh
from meshes.generate.grading import graded_stations

STATIONS = 81
"""The number of evenly spaced places along the shell at which it is read."""
_HELD = {"free": (False, False, False), "guided": (False, False, True), "clamped": (True, True, True)}
"""Whether an end is held radially, tangentially and axially."""


class AlongShell(NamedTuple):
    """Complex amplitudes (harmonic, z). The first three are mean displacements through the wall, in mm."""

    radial: np.ndarray
    tangential: np.ndarray
    axial: np.ndarray
    slope: np.ndarray
    """Of the wall, in radians."""
    bending: np.ndarray
    """The axial bending stress, in MPa."""


class ShellModel:
    """The meshed meridian of a shell. `marks` are distances from the near edge at which a load ends."""

    def __init__(self, shell: PlainRing, material: Material, marks: Sequence[float], density: float) -> None:
        self.shell, decay = shell, math.sqrt(shell.mean_radius * shell.thickness)
        radii = divided([shell.inner_diameter / 2, shell.outer_diameter / 2], shell.thickness / 2, density)
        largest = max(min(decay / 2, shell.face_width / 8), shell.face_width / 40)
        # Each mark must be a cell end, however narrow the band that it bounds.
        bands = np.diff(np.unique([0, *marks, shell.face_width]))
        smallest = min(shell.thickness, largest, 2 * bands[bands > 1e-9 * shell.face_width].min())
        heights = graded_stations(shell.face_width, marks, smallest, largest, density)
        self.body = Body(grid_mesh(radii, heights - shell.face_width / 2), material, "axisymmetric")
        self.z = np.linspace(-0.5, 0.5, STATIONS) * shell.face_width
        self.unknowns, self.residual = 0, 0.0

    def band(self, start: float, end: float) -> np.ndarray:
        """Nodal shares of a load on the mean radius, uniform between two distances from the near edge."""
        half = self.shell.face_width / 2
        shares = body_load(
            self.body, lambda p: (np.abs(p[..., 1:] + half - (start + end) / 2) < (end - start) / 2) / p[..., :1]
        )
        return shares[:, 0] / shares[:, 0].sum()

    def end(self, region: str) -> tuple[np.ndarray, np.ndarray]:
        """Nodal shares on an end face: of a force on the mean radius, and of a unit couple about that radius."""
        radius = self.shell.mean_radius
        even, linear = surface_load(self.body, region, lambda p, _: (p[..., :1] - radius) ** [0, 1] / p[..., :1]).T
        return even / even.sum(), linear / (linear @ (self.body.mesh.points[:, 0] - radius))

    def solve(self, harmonics: np.ndarray, forces: np.ndarray, fixed: np.ndarray | None = None) -> HarmonicField:
        """The field under `forces` (harmonic, node, component), which are amplitudes of the force per radian."""
        fields, self.residual = solve_harmonics(self.body, harmonics, 2 * np.pi * forces[None] + 0j, fixed)
        self.unknowns = forces.size
        return next(fields)

    def band_forces(
        self, harmonics: np.ndarray, width: float, radial: float, tangential: float = 0, arm: float = 0
    ) -> np.ndarray:
        """Amplitudes (harmonic, node, component) of a force spread over `width` from the near edge.

        It acts at `arm` outside the mean radius; its couple is a wave of radial load.
        """
        couple = tangential * arm / self.shell.mean_radius
        zero = np.zeros(len(harmonics))
        amplitudes = np.column_stack([radial + 1j * harmonics * couple, tangential + couple + zero, zero])
        return amplitudes[:, None] * self.band(0, width)[:, None]

    def under_edge_loads(
        self, radial: float, axial: float, moment: float, torque: float, far_end: str
    ) -> HarmonicField:
        """The field under uniform loads on the near edge: N/mm, N·mm/mm, and a torque (N·mm) that the far end takes."""
        radius = self.shell.mean_radius
        near, couple = self.end("v0")
        far, _ = self.end("v1")
        shear = torque / (2 * np.pi * radius**2)
        forces = np.outer(near, [radial, shear, -axial]) + np.outer(couple, [0, 0, -moment])
        forces[:, 1] -= shear * far
        fixed = np.zeros(forces.shape, bool)
        fixed[self.body.mesh.nodes("v1")] = _HELD[far_end]
        return self.solve(np.array([0]), radius * forces[None], fixed)

    def under_opposite_bands(self, width: float, pressure: float) -> HarmonicField:
        """The field under a pressure (MPa), outward on `width` of the near end and inward on as much of the far end."""
        length = self.shell.face_width
        shares = self.band(0, width) - self.band(length - width, length)
        forces = np.outer(shares, [pressure * width * self.shell.mean_radius, 0, 0])
        return self.solve(np.array([0]), forces[None])

    def under_pinch(self, harmonics: np.ndarray, width: float, force: float) -> HarmonicField:
        """The field under two opposite inward forces (N), as a series in these even harmonics."""
        forces = self.band_forces(harmonics, width, -2 * force / np.pi)
        forces[harmonics == 0] /= 2
        return self.solve(harmonics, forces)

    def along(self, field: HarmonicField) -> AlongShell:
        nodes, weights = np.polynomial.legendre.leggauss(6)
        radii = self.shell.mean_radius + nodes * self.shell.thickness / 2
        waves = field.waves(np.stack(np.meshgrid(radii, self.z), axis=-1).reshape(-1, 2))
        shape = len(waves.displacement), len(self.z), len(nodes), -1  # harmonic, z, radius, component
        moves, stress = waves.displacement.reshape(shape), waves.stress.reshape(shape)
        radial, tangential, axial = np.moveaxis(weights @ moves / 2, -1, 0)

        def linear_part(values: np.ndarray) -> np.ndarray:
            """The part of the axial component that is linear through the wall, at the outer surface."""
            return 1.5 * values[..., 2] @ (weights * nodes)

        return AlongShell(
            radial, tangential, axial, -2 * linear_part(moves) / self.shell.thickness, linear_part(stress)
        )
