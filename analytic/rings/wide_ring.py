"""The rim of a ring gear as a free ring whose section may distort, in waves exp(i n theta) round it.

At the height y above the middle of the rim, a point moves by (w, v + y alpha, u + y beta) in (r, theta, z). Each of
these five fields is a Legendre series across the face. Degrees 0 and 1 hold the thin ring's motions, in and out of its
plane; the higher ones let a wide section curl as a shell does.
"""

import math
from typing import Literal

import numpy as np
from numpy.polynomial import legendre

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.rings.stiffening import fitted_allowance
from analytic.teeth.plane_solutions import plane_constants

Theory = Literal["3d", "plane-stress", "plane-strain"]
W, V, U, ALPHA, BETA = range(5)
HOOP, AXIAL, SHEAR, HOOP_SHEAR, AXIAL_SHEAR, TWIST = range(6)
"""The strains: three in the rim's surface, two through its thickness, and the twist of a tooth."""
DEGREE = 10
WAVES_PER_TOOTH = 2
SHEAR_COEFFICIENT = 5 / 6


class WideRing:
    """A rim by its `flexibility` (wave, term, term) in mm/N, less rigid motion. A term is one degree of one field."""

    def __init__(self, gear: Gear, material: Material, theory: Theory) -> None:
        self.gear, self.rim, self.solid = gear, gear.rim, theory == "3d"
        self.material = plane_constants(material, theory == "plane-strain")
        self.degree = DEGREE if self.solid else 0
        self.waves = np.arange(WAVES_PER_TOOTH * gear.teeth + 1)
        self._floor = gear.root_radius - fitted_allowance(gear) * gear.module
        """The radius beyond which the teeth act as part of the rim."""

        stiffness = self._stiffness()
        self.flexibility = np.empty_like(stiffness)
        self.flexibility[2:] = np.linalg.inv(stiffness[2:])
        for wave, rigid in enumerate((2, 2 if self.solid else 1)):  # spin and slide; shift and tilt
            values, modes = np.linalg.eigh(stiffness[wave])
            self.flexibility[wave] = (modes[:, rigid:] / values[rigid:]) @ modes[:, rigid:].conj().T
        self.flexibility[1:] *= 2  # for the wave -n

    def loads(self, points: np.ndarray, forces: np.ndarray, spans: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """The rim's loads (wave, term, load), from forces on teeth centred on `angles`, spread over their roots.

        `points` (load, 2) and `forces` (load, 3) are in the tooth's axes. Each force is uniform over its span in z.
        """
        (radial, tangential, axial), height = forces.T, points[:, 0] - self.rim.mean_radius
        couple = height * tangential - points[:, 1] * radial
        resultants = np.array([radial, tangential, axial, couple, height * axial])
        ends = 2 * spans / self.rim.face_width - 1
        integrals = legendre.legval(ends, legendre.legint(np.eye(self.degree + 1)))
        means = np.diff(integrals)[..., 0] / np.diff(ends)[:, 0]  # (degree, load)
        over_root = np.sinc(self.waves * self.gear.covered_share / self.gear.teeth)
        phases = over_root[:, None] * np.exp(-1j * np.outer(self.waves, angles))
        return (resultants[:, None] * means).reshape(-1, len(angles)) * phases[:, None]

    def section_forces(self, motion: np.ndarray, angles: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Hoop force in N/mm and its moment about mid-rim in N, as (2, angle, z), of a `motion` (wave, term)."""
        radii, weights = _gauss(self._floor, self.gear.seat_radius, 4)
        b0, b1 = (np.tensordot(self._law()[HOOP], part, 1) for part in self._strains(radii, z))
        stress = b0 @ motion.T + b1 @ (1j * self.waves * motion.T)  # (radius, z, wave)
        resultants = np.tensordot([weights, weights * (radii - self.rim.mean_radius)], stress, 1)
        return (resultants @ np.exp(1j * np.outer(self.waves, angles))).real.transpose(0, 2, 1)

    def _stiffness(self) -> np.ndarray:
        """The stiffness (wave, term, term) of rim and teeth; these are ribs along z without hoop stress."""
        gear, modulus, shear = self.gear, self.material.youngs_modulus, self.material.shear_modulus
        rim_radii, rim_weights = _gauss(self._floor, gear.seat_radius, 4)
        rib_radii, rib_weights = _gauss(gear.tip_radius, self._floor, 4)
        rib_widths = 2 * rib_radii * gear.half_tooth_angle(rib_radii)
        ribs = np.zeros((len(rib_radii), 6, 6))
        ribs[:, AXIAL, AXIAL] = modulus * rib_widths
        ribs[:, AXIAL_SHEAR, AXIAL_SHEAR] = SHEAR_COEFFICIENT * shear * rib_widths
        ribs[:, TWIST, TWIST] = shear * rib_widths**3 / 3
        rings = 2 * math.pi * np.multiply.outer(rim_radii * rim_weights, self._law())
        laws = np.concatenate([rings, gear.teeth * rib_weights[:, None, None] * ribs])  # (radius, strain, strain)

        z, widths = _gauss(0, gear.face_width, self.degree + 1)
        b0, b1 = self._strains(np.append(rim_radii, rib_radii), z)

        def energy(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            stresses = np.einsum("rab,brzj,z->arzj", laws, right, widths)
            return np.tensordot(left, stresses, ([0, 1, 2], [0, 1, 2]))

        mixed, n = energy(b0, b1), self.waves[:, None, None]
        return energy(b0, b0) + 1j * n * (mixed - mixed.T) + n**2 * energy(b1, b1)

    def _law(self) -> np.ndarray:
        """The rim's elasticity matrix, in MPa."""
        nu, shear = self.material.poissons_ratio * self.solid, self.material.shear_modulus
        law = np.diag([0, 0, shear, SHEAR_COEFFICIENT * shear, SHEAR_COEFFICIENT * shear, 0])
        law[:2, :2] = self.material.youngs_modulus / (1 - nu**2) * np.array([[1, nu], [nu, 1]])
        return law

    def _strains(self, radii: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The matrices B0 and B1, each (strain, radius, z, term), of a wave's strains B0 + i n B1."""
        series, xi = np.eye(self.degree + 1), 2 * z / self.rim.face_width - 1
        value = legendre.legval(xi, series).T
        slope = legendre.legval(xi, legendre.legder(series)).T * 2 / self.rim.face_width
        r = radii[:, None, None]
        y = r - self.rim.mean_radius
        b0, b1 = np.zeros((2, 6, 5, len(radii), len(z), self.degree + 1))
        b0[HOOP, W], b1[HOOP, V], b1[HOOP, ALPHA] = value / r, value / r, y * value / r
        b0[AXIAL, U], b0[AXIAL, BETA] = slope, y * slope
        b0[SHEAR, V], b0[SHEAR, ALPHA] = slope, y * slope
        b1[SHEAR, U], b1[SHEAR, BETA] = value / r, y * value / r
        b0[HOOP_SHEAR, V], b0[HOOP_SHEAR, ALPHA] = -value / r, (1 - y / r) * value
        b1[HOOP_SHEAR, W] = value / r
        b0[AXIAL_SHEAR, W], b0[AXIAL_SHEAR, BETA] = slope, value
        b0[TWIST, ALPHA] = slope
        shape = 6, len(radii), len(z), -1
        return np.moveaxis(b0, 1, 3).reshape(shape), np.moveaxis(b1, 1, 3).reshape(shape)


def _gauss(start: float, end: float, count: int) -> tuple[np.ndarray, np.ndarray]:
    points, weights = legendre.leggauss(count)
    return start + (end - start) * (points + 1) / 2, weights * (end - start) / 2
