"""The thick ring: Winkler's curved beam, which also stretches and shears, in its plane."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad
from analytic.rings.thin_ring import ThinRing

MAX_THICKNESS_RATIO = 0.6
"""Thickness over mean radius up to which plane sections stay plane enough."""
HARMONICS = 1500


class ThickRing(ThinRing):
    """A ring that is Winkler's curved beam in its plane, and the thin ring out of it. Units: N, mm and radians.

    Per radian, the section extends by w + v', turns by phi' and slips by w' - v + R phi. With the neutral radius
    r_n = h / ln(r_outer / r_inner), and e = R - r_n:

        N = E A / r_n (extension - e turn),    M = E A e / r_n (R turn - extension),    Q = 5/6 G A slip / R

    Statics fix the section forces of every harmonic from the second up, so those stay the thin ring's. Harmonics 0
    and 1, and the displacements in the plane, come from this stiffness. Shapes and signs are those of `ThinRing`.
    Range: a thickness h up to 0.6 R, away from the loads.
    Source: Winkler's curved beam with shear, solved for 1500 harmonics.
    """

    def __init__(self, ring: PlainRing, material: Material, loads: Sequence[RingLoad]) -> None:
        super().__init__(ring, material, loads)
        radius, n = ring.mean_radius, np.arange(HARMONICS)
        self.neutral_radius = ring.thickness / np.log(ring.outer_diameter / ring.inner_diameter)
        offset = radius - self.neutral_radius
        axial = material.youngs_modulus * ring.area / self.neutral_radius
        shear = 5 / 6 * material.shear_modulus * ring.area / radius
        # From extension, turn and slip per radian to N, M and Q.
        law = np.array([[axial, -axial * offset, 0], [-axial * offset, axial * radius * offset, 0], [0, 0, shear]])

        # From the motion (w, v, radius * rotation) of a wave exp(i n theta) to those three strains.
        derivative, one, zero = 1j * n, np.ones(HARMONICS), np.zeros(HARMONICS)
        extension, turn, slip = [one, derivative, zero], [zero, zero, derivative / radius], [derivative, -one, one]
        strain = np.moveaxis(np.array([extension, turn, slip]), -1, 0)  # (n, strain, motion)
        stiffness = strain.conj().transpose(0, 2, 1) @ law @ strain  # (n, motion, motion)

        in_plane_loads = np.vstack([self._forces[:2], self._couples[2]]).T  # (load, motion)
        loading = np.exp(-1j * np.outer(n, self._angles)) @ in_plane_loads / np.pi
        loading[0] /= 2

        # Springs on the rigid spin (n = 0) and shift (n = 1) make the system regular; balanced loads leave them slack.
        spin, shift = np.array([0, 1, 1]), np.array([1, 1j, 0])
        stiffness[0] += axial * np.outer(spin, spin)
        stiffness[1] += axial * np.outer(shift, shift.conj())
        self._motion = np.linalg.solve(stiffness, loading[..., None])[..., 0]  # (n, motion), mm
        self._motion[0] -= spin * self._motion[0, 1]
        _, moments, _ = (law @ strain[:2] @ self._motion[:2, :, None])[..., 0].T
        self._redundant = moments  # M of the harmonics 0 and 1, N mm

    def force(self, angle: ArrayLike) -> np.ndarray:
        """The thin ring's forces in N, less those that go with the first harmonic of the redundant moment."""
        wave = self._redundant[1] * np.exp(1j * np.asarray(angle)) / self.ring.mean_radius
        return super().force(angle) - np.array([wave.imag, wave.real, 0 * wave.real])

    def moment(self, angle: ArrayLike) -> np.ndarray:
        """The thin ring's moments in N mm, plus the redundant harmonics 0 and 1 in the plane."""
        moments = super().moment(angle)
        moments[2] += (self._redundant[0] + self._redundant[1] * np.exp(1j * np.asarray(angle))).real
        return moments

    def displacement(self, angle: ArrayLike) -> np.ndarray:
        """The curved beam's w and v, and the thin ring's axial displacement, in mm."""
        return np.array([*self._series(angle)[:2], super().displacement(angle)[2]])

    def rotation(self, angle: ArrayLike) -> np.ndarray:
        """The thin ring's slope and twist, and the curved beam's phi, in radians."""
        return np.array([*super().rotation(angle)[:2], self._series(angle)[2] / self.ring.mean_radius])

    def hoop_stress(self, angle: ArrayLike, radial_offset: float, axial_offset: float = 0.0) -> np.ndarray:
        """Hoop stress in MPa at the radius r = R + radial_offset. Offsets are in mm.

        sigma = N / A + M_z (r - r_n) / (A e r) - M_r axial_offset / I_out
        """
        ring, (out_of_plane, _, in_plane) = self.ring, self.moment(angle)
        radius, offset = ring.mean_radius + radial_offset, ring.mean_radius - self.neutral_radius
        bending = in_plane * (radius - self.neutral_radius) / (offset * radius)
        return (self.force(angle)[1] + bending) / ring.area - out_of_plane * axial_offset / ring.out_of_plane_inertia

    def _series(self, angle: ArrayLike) -> np.ndarray:
        waves = np.exp(1j * np.multiply.outer(angle, np.arange(HARMONICS)))
        return np.moveaxis((waves @ self._motion).real, -1, 0)
