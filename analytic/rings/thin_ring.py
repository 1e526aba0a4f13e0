"""The free thin ring under any balanced set of point loads, in and out of its plane.

The Fourier series of Airapetov and Genkin's tables are summed here in closed form (docs/ring-formulas.md).

Every vector is in the right-handed axes (r outward, theta, z). Section forces act on the face whose
normal is +theta. The ring does not shear, and stretches only under its mean normal force.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analytic.errors import InputError
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad, resultant

MAX_THICKNESS_RATIO = 0.2
"""Thickness over mean radius up to which a ring counts as thin."""


class _Sums:
    """The sums a to e of `ThinRing`. A digit marks a derivative by t, and a jump takes its mean value.

    Each is (..., load), so that its product with one component of the loads, (load,), adds up their effects.
    """

    def __init__(self, t: np.ndarray) -> None:
        x = np.pi - t % (2 * np.pi)
        odd = np.where(np.abs(x) > np.pi - 1e-11, 0.0, x)
        self.cos, self.sin = cos, sin = np.cos(t), np.sin(t)
        parabola = x**2 / 8 - np.pi**2 / 24
        self.a, self.a1, self.a2 = 2 * parabola - cos, sin - odd / 2, 0.5 + cos
        self.b, self.b1 = 0.5 + cos / 4 - x * sin / 2, sin / 4 - odd * cos / 2
        self.b2 = self.a2 - self.b
        self.c = (parabola - 3 / 16) * cos + x * sin / 4 - 0.5
        self.c1 = -(parabola + 1 / 16) * sin
        self.d, self.d1 = self.b - self.a, self.b1 - self.a1
        self.e, self.e1 = self.c - self.d, self.c1 - self.d1


class ThinRing:
    """A free thin ring of mean radius R under point loads, in and out of its plane.

    Methods take angles in radians, of any shape, and return (3, *shape), with (r, theta, z) along the first axis.
    Their equations are for one load, at the angle t behind the section; several add up. F is its force in N, C its
    moment over R, lam = E I_out / (G J), and a prime is a derivative by t. With m = n^2 - 1:

        a, b, c, d, e = sum over n >= 2 of cos(n t) times 1/n^2, 1/m, 1/m^2, 1/(n^2 m), 1/(n^2 m^2)

    Loads that are not `balanced` are accepted on request, as influence functions: the rest is then taken by a flow
    of shear and of axial force round the ring, as in the book's tables.
    Range: a thickness up to 0.2 R, and a section that keeps its shape.
    Source: Airapetov and Genkin 1973, ch. 4, tables 5 to 8 and (2.4). Corrected are two signs in table 5, the
    twisting couple's harmonics 0 and 1 in tables 6 and 8, and the powers of n for the bending couple in table 8.
    """

    def __init__(
        self, ring: PlainRing, material: Material, loads: Sequence[RingLoad], *, balanced: bool = True
    ) -> None:
        self.ring, self.material, self.loads = ring, material, tuple(loads)
        self._angles = np.array([load.angle for load in loads], dtype=float)
        self._forces = np.array([load.force for load in loads], dtype=float).reshape(-1, 3).T
        moments = np.array([load.moment for load in loads], dtype=float).reshape(-1, 3).T
        self._couples = moments / ring.mean_radius
        bending = material.youngs_modulus * ring.out_of_plane_inertia
        self._lam = bending / (material.shear_modulus * ring.torsion_constant)
        if balanced:
            self._check_balance()

    def force(self, angle: ArrayLike) -> np.ndarray:
        """Radial shear, normal force and axial shear, in N. At a load, the mean of both sides.

        pi Q_r = b' F_r + b F_t + a'' C_z
        pi N = b'' F_r + b' F_t - sin t C_z
        pi Q_z = a' F_z - a'' C_r - sin t C_t
        """
        s = self._sums(angle)
        (f_r, f_t, f_z), (c_r, c_t, c_z) = self._forces, self._couples
        shear = s.b1 @ f_r + s.b @ f_t + s.a2 @ c_z
        normal = s.b2 @ f_r + s.b1 @ f_t - s.sin @ c_z
        axial = s.a1 @ f_z - s.a2 @ c_r - s.sin @ c_t
        return np.array([shear, normal, axial]) / np.pi

    def moment(self, angle: ArrayLike) -> np.ndarray:
        """Out-of-plane bending moment, torque and in-plane bending moment, in N mm.

        pi M_r / R = -b F_z + b' C_r + (b - 1/2 - lam / (1 + lam) cos t) C_t
        pi M_t / R = -d' F_z - b C_r + (b' - sin t / (1 + lam)) C_t
        pi M_z / R = b F_r - d' F_t + a' C_z
        """
        s, lam = self._sums(angle), self._lam
        (f_r, f_t, f_z), (c_r, c_t, c_z) = self._forces, self._couples
        out_of_plane = -s.b @ f_z + s.b1 @ c_r + (s.b - 0.5 - lam / (1 + lam) * s.cos) @ c_t
        torque = -s.d1 @ f_z - s.b @ c_r + (s.b1 - s.sin / (1 + lam)) @ c_t
        in_plane = s.b @ f_r - s.d1 @ f_t + s.a1 @ c_z
        return np.array([out_of_plane, torque, in_plane]) * self.ring.mean_radius / np.pi

    def displacement(self, angle: ArrayLike) -> np.ndarray:
        """Displacement of the centre line without rigid motion, in mm.

        u_r = k_in (c F_r - e' F_t + d' C_z) + F_r R / (2 pi E A),    k = R^3 / (pi E I)
        u_t = k_in (e' F_r + e F_t - d C_z)
        u_z = k_out ((c + lam e) F_z - (c' + lam e') C_r - (1 + lam) c C_t)
        """
        s, lam = self._sums(angle), self._lam
        (f_r, f_t, f_z), (c_r, c_t, c_z) = self._forces, self._couples
        in_plane, out_of_plane = self._compliances()
        stretch = f_r.sum() / (2 * np.pi) * self.ring.mean_radius / (self.material.youngs_modulus * self.ring.area)
        radial = in_plane * (s.c @ f_r - s.e1 @ f_t + s.d1 @ c_z) + stretch
        tangential = in_plane * (s.e1 @ f_r + s.e @ f_t - s.d @ c_z)
        axial = out_of_plane * ((s.c + lam * s.e) @ f_z - (s.c1 + lam * s.e1) @ c_r - (1 + lam) * s.c @ c_t)
        return np.array([radial, tangential, axial])

    def rotation(self, angle: ArrayLike) -> np.ndarray:
        """Rotation of the section without rigid motion, in radians; the theta component is the twist.

        R phi_r = k_out ((c' + lam e') F_z + (b + (1 + lam) c) C_r - (1 + lam) c' C_t)
        R phi_t = k_out ((1 + lam) (c' C_r - c F_z + c C_t) + (lam b + 1/2 + lam / (1 + lam) cos t) C_t)
        R phi_z = k_in (-d' F_r - d F_t + a C_z)
        """
        s, lam = self._sums(angle), self._lam
        (f_r, f_t, f_z), (c_r, c_t, c_z) = self._forces, self._couples
        in_plane, out_of_plane = self._compliances()
        slope = (s.c1 + lam * s.e1) @ f_z + (s.b + (1 + lam) * s.c) @ c_r - (1 + lam) * s.c1 @ c_t
        direct_twist = (1 + lam) * s.c + lam * s.b + 0.5 + lam / (1 + lam) * s.cos
        twist = (1 + lam) * (s.c1 @ c_r - s.c @ f_z) + direct_twist @ c_t
        turn = -s.d1 @ f_r - s.d @ f_t + s.a @ c_z
        return np.array([out_of_plane * slope, out_of_plane * twist, in_plane * turn]) / self.ring.mean_radius

    def hoop_stress(self, angle: ArrayLike, radial_offset: float, axial_offset: float = 0.0) -> np.ndarray:
        """Hoop stress in MPa, shaped like `angle`, in the fibre at these offsets in mm from the centre line.

        sigma = N / A + M_z radial_offset / I_in - M_r axial_offset / I_out
        """
        out_of_plane, _, in_plane = self.moment(angle)
        return (
            self.force(angle)[1] / self.ring.area
            + in_plane * radial_offset / self.ring.in_plane_inertia
            - out_of_plane * axial_offset / self.ring.out_of_plane_inertia
        )

    def _sums(self, angle: ArrayLike) -> _Sums:
        return _Sums(np.asarray(angle, dtype=float)[..., None] - self._angles)

    def _compliances(self) -> tuple[float, float]:
        scale = self.ring.mean_radius**3 / (np.pi * self.material.youngs_modulus)
        return scale / self.ring.in_plane_inertia, scale / self.ring.out_of_plane_inertia

    def _check_balance(self) -> None:
        residual = resultant(self.loads, self.ring.mean_radius)
        size = np.abs(self._forces).sum() + np.abs(self._couples).sum()
        if np.abs(residual).max() > 1e-6 * size:
            share = np.abs(residual).max() / size
            raise InputError("loads", f"a free ring needs balanced loads, but {share:.2g} of their sum is left over")
