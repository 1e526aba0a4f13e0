"""An elastic annulus under any tractions on its two circles, harmonic by harmonic (Michell's solution).

A load is a complex array (..., harmonic, 4): the Fourier integrals of the radial and the tangential line load on
the inner circle, then on the outer. The tangential ones are times i, which makes every harmonic's stiffness real.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.parts.material import Material

INNER, OUTER = slice(0, 2), slice(2, 4)


@dataclass(frozen=True)
class Annulus:
    """A slice 1 mm wide between two radii in mm, of a `plane` material, with the harmonics 0 to `terms` - 1."""

    inner: float
    outer: float
    plane: Material
    terms: int

    def forces(
        self,
        circle: slice,
        angles: np.ndarray,
        radial: np.ndarray,
        tangential: np.ndarray,
        half_angle: np.ndarray | float = 0.0,
    ) -> np.ndarray:
        """The loads (force, harmonic, 4) of forces in N/mm, each spread over `half_angle` radians to either side."""
        orders = np.arange(self.terms)
        waves = np.exp(-1j * np.outer(angles, orders)) * np.sinc(np.outer(half_angle, orders) / np.pi)
        loads = np.zeros((*waves.shape, 4), complex)
        loads[..., circle] = waves[..., None] * np.stack([radial, 1j * tangential], axis=-1)[:, None]
        return loads

    def turned(self, loads: np.ndarray, angle: float) -> np.ndarray:
        return loads * np.exp(-1j * angle * np.arange(self.terms))[:, None]

    def work(self, first: np.ndarray, second: np.ndarray, held: slice | None = None) -> np.ndarray:
        """The work of each load of `first` on the displacements under each of `second`, as (first, second).

        The annulus is clamped on the circle `held`. Without one, the loads must add up to a balanced whole.
        """
        if held is None:
            compliance = self._free
        else:
            loaded = OUTER if held == INNER else INNER
            first, second = first[..., loaded], second[..., loaded]
            compliance = np.linalg.inv(self._stiffness[:, loaded, loaded])
        moved = np.einsum("nij,bnj->bni", compliance, second) / math.pi
        moved[:, 0] /= 2
        return (first.reshape(len(first), -1).conj() @ moved.reshape(len(second), -1).T).real

    @cached_property
    def _free(self) -> np.ndarray:
        """The free annulus's compliance; harmonics 0 and 1 hold the rigid motions."""
        stiffness = self._stiffness
        return np.concatenate([np.linalg.pinv(stiffness[:2], 1e-11), np.linalg.inv(stiffness[2:])])

    @cached_property
    def _stiffness(self) -> np.ndarray:
        """The stiffness (harmonic, 4, 4), from both circles' displacements to their loads per radian."""
        inner, outer = self._solutions(self.inner), self._solutions(self.outer)
        motions = np.concatenate([inner[:, :2], outer[:, :2]], axis=1) / (2 * self.plane.shear_modulus)
        loads = np.concatenate([-inner[:, 2:], outer[:, 2:]], axis=1)
        return loads @ np.linalg.inv(motions)

    def _solutions(self, radius: float) -> np.ndarray:
        """2 G u_r, 2 G u_theta, r sigma_r and r tau, as factors of cos, sin, cos and sin: (harmonic, 4, solution)."""
        n, kappa = np.arange(self.terms, dtype=float), (3 - self.plane.poissons_ratio) / (1 + self.plane.poissons_ratio)
        out, back = radius / self.outer, self.inner / radius  # both are at most 1, so that no power overflows
        found = np.array(
            [
                np.array([kappa - n - 1, kappa + n + 1, -(n + 1) * (n - 2), n * (n + 1)]) * out ** (n + 1),
                np.array([kappa + n - 1, n - 1 - kappa, -(n + 2) * (n - 1), -n * (n - 1)]) * back ** (n - 1),
                np.array([-(n**0), n**0, 1 - n, n - 1]) * out ** (n - 1),
                np.array([n**0, n**0, -n - 1, -n - 1]) * back ** (n + 1),
            ]
        ).transpose(2, 1, 0)
        swelling, turning = [(kappa - 1) / 2 * out, 0, out, 0], [0, out, 0, 0]
        pressure, torsion = [-back, 0, back, 0], [0, -back, 0, back]
        found[0] = np.transpose([swelling, turning, pressure, torsion])
        spread = kappa * math.log(out)
        found[1, :, 1] = [1 - spread, spread, -(kappa + 3) / 2, (kappa - 1) / 2]  # Kelvin's force
        return found
