"""A pin or a sleeve as a solid of revolution, reduced to its compliance among patches of its cylinders.

    C_ij = Re sum over n of  w_i(n) G_n(band_i, band_j) conj(w_j(n))

A patch is an arc of a band. G_n is the compliance between bands in the harmonic n, and w are the `arc_waves`.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from analytic.parts.material import Material
from fem_check.fe.core.body import Body
from fem_check.fe.core.lines import interval_shares
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.harmonic.fourier import solve_harmonics
from meshes.generate.block import grid_mesh
from meshes.transform import layer_heights

RADIAL, TANGENTIAL, AXIAL = range(3)
HARMONICS = np.arange(2049)
_SOLVED = np.unique(np.concatenate([np.arange(9), np.geomspace(8, HARMONICS[-1], 21).round()])).astype(int)
"""The harmonics that are solved. The response is smooth in n, so the others are interpolated."""
_PINHOLE = 0.002
"""A solid pin is meshed with a hole of this share of its radius."""


class Band(NamedTuple):
    """A load that is uniform from `low` to `high` (mm) along the outer or the inner cylinder."""

    outer: bool
    low: float
    high: float
    component: int = RADIAL


def bands_between(ends: np.ndarray, *, outer: bool) -> list[Band]:
    return [Band(outer, low, high) for low, high in pairwise(ends)]


def arc_waves(arcs: np.ndarray) -> np.ndarray:
    """The mean of exp(i n angle) over each of `arcs` (arc, from and to, in radians), as (harmonic, arc)."""
    widths = np.diff(arcs)[:, 0]
    return np.sinc(np.outer(HARMONICS, widths) / (2 * np.pi)) * np.exp(1j * np.outer(HARMONICS, arcs.mean(axis=1)))


def graded_radii(surface: float, far: float, density: float) -> np.ndarray:
    """Cell ends in ascending order, from a pressed `surface`, where they are closest, to the radius `far`."""
    far, first = far or _PINHOLE * surface, surface / 40
    growth = math.log1p(abs(far - surface) / first)
    depths = first * np.expm1(np.linspace(0, growth, 1 + round(density * max(1.4 * growth, 2))))
    return np.sort(surface + math.copysign(1, far - surface) * depths)


class Tube:
    """A tube with cells between `radii` and `heights`, solved under a unit load on each of its `bands`.

    It is `mirrored` in its lowest plane, or `clamped` outside, or both. One that is not clamped floats, and its motion
    is taken against its centre of mass.
    """

    def __init__(
        self,
        radii: np.ndarray,
        heights: np.ndarray,
        material: Material,
        bands: Sequence[Band],
        *,
        mirrored: bool = True,
        clamped: bool = False,
    ) -> None:
        mesh = grid_mesh(radii, heights)
        body = Body(mesh, material, "axisymmetric")
        self.radii, self.heights = layer_heights(radii), layer_heights(heights)
        """The nodes' coordinates, in mm."""
        rings, layers = (
            np.abs(mesh.points[:, axis, None] - line).argmin(axis=1)
            for axis, line in enumerate((self.radii, self.heights))
        )
        self._grid = np.zeros((len(self.radii), len(self.heights)), int)
        self._grid[rings, layers] = np.arange(len(mesh.points))

        loads = np.zeros((len(bands), len(mesh.points), 3))
        for load, band in zip(loads, bands, strict=True):
            shares = interval_shares(self.heights, np.array([band.low]), np.array([band.high]))[0]
            load[self._grid[-1 if band.outer else 0], band.component] = shares / shares.sum()
        forces = np.repeat(loads[:, None].astype(complex), len(_SOLVED), axis=1)
        if not clamped:
            masses, totals = nodal_volumes(body), loads.sum(axis=1)
            sideways = (totals[:, RADIAL] - 1j * totals[:, TANGENTIAL]) / 2
            forces[:, 1] -= np.multiply.outer(sideways, np.outer(masses / masses.sum(), [1, 1j, 0]))
            forces[:, 0, :, TANGENTIAL] = 0  # torque: the loads that are put together from these have none
        fixed = np.zeros((len(mesh.points), 3), bool)
        fixed[self._grid[:, 0], AXIAL] = mirrored
        fixed[self._grid[-1]] |= clamped
        fields, self.residual = solve_harmonics(body, _SOLVED, forces, fixed)
        self.unknowns = fixed.size * len(_SOLVED)
        self._moves = np.array([field.displacement for field in fields])  # (band, solved harmonic, node, component)
        self._between = _every_harmonic(np.einsum("anc,bhnc->hab", loads, self._moves, optimize=True))

    def compliance(self, rows: slice, measured: np.ndarray, columns: slice, loaded: np.ndarray) -> np.ndarray:
        """The compliance between patches in mm/N, numbered by arc and then by band.

        `rows` and `columns` choose bands; `measured` and `loaded` are the `arc_waves` of their arcs.
        """
        turns = measured[:, :, None] * loaded[:, None].conj()  # (harmonic, arc, arc)
        between = self._between[:, rows, columns]
        matrix = np.tensordot(turns.real, between.real, (0, 0)) - np.tensordot(turns.imag, between.imag, (0, 0))
        return matrix.transpose(0, 2, 1, 3).reshape(measured.shape[1] * between.shape[1], -1)

    def bore_motion(self, waves: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """The bore's outward motion (angle, height) in mm. `waves` (harmonic, band) are forces times `arc_waves`."""
        bore = _every_harmonic(self._moves[:, :, self._grid[0], RADIAL].transpose(1, 0, 2))
        return (np.exp(1j * np.outer(angles, HARMONICS)) @ np.einsum("hb,hbz->hz", waves.conj(), bore)).real

    def beam_motion(self, waves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """At each height: the section's mean shift along x (mm), and the slope along x of its axial motion."""
        moves = 2 * np.tensordot(waves[1].conj(), self._moves[:, 1], 1)[self._grid]  # (radius, height, component)
        areas = self.radii * interval_shares(self.radii, self.radii[:1], self.radii[-1:])[0]
        shift = areas @ (moves[..., RADIAL] - 1j * moves[..., TANGENTIAL]).real / (2 * areas.sum())
        return shift, (areas * self.radii) @ moves[..., AXIAL].real / (areas @ self.radii**2)


def _every_harmonic(solved: np.ndarray) -> np.ndarray:
    """The Fourier terms (harmonic, ...) of the response to a point force, from those of the solved harmonics."""
    shape = (-1, *[1] * (solved.ndim - 1))
    spline = CubicSpline(np.log(_SOLVED[1:]), solved[1:] * _SOLVED[1:].reshape(shape))
    return np.concatenate([solved[:1], 2 * spline(np.log(HARMONICS[1:])) / HARMONICS[1:].reshape(shape)])
