"""A coupling's shell and splines under loads that vary round it (docs/shell.md)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from analytic.parts.contact import ContactSolver
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.shells.shell import rigidity

__all__ = ["MisalignedSpline", "as_ring", "inextensional", "radial_equivalent"]


def inextensional(
    ring: PlainRing, material: Material, n: np.ndarray, load_at: float, read_at: float | np.ndarray
) -> np.ndarray:
    """Amplitude in mm of the radial displacement of a free cylinder, under a load of cos(n theta) N a radian.

        w = R^3 / (2 D l (n^2 - 1)^2) (1 + n^2 c x / (n^2 l^2 / 3 + 2 (1 - nu) R^2))

    The cylinder is 2l long. c is `load_at` and x is `read_at`, in mm from its middle; `n` and x broadcast.
    Range: n >= 2, a wall h under 0.05 R, and a length under 1.5 R sqrt(R / h) / n^2.
    Source: Airapetov and Genkin 1973, ch. 6, (2.8).
    """
    half, radius = ring.face_width / 2, ring.mean_radius
    twist = n**2 * load_at * read_at / (n**2 * half**2 / 3 + 2 * (1 - material.poissons_ratio) * radius**2)
    return radius**3 * (1 + twist) / (2 * rigidity(ring, material) * half * (n**2 - 1) ** 2)


def as_ring(ring: PlainRing, material: Material, n: np.ndarray) -> np.ndarray:
    """Amplitude in mm, shaped like `n`, under cos(n theta) N a radian, with the cylinder taken for a ring.

        w = R^3 / (E I (n^2 - 1)^2)

    Range: n >= 2, and a short cylinder that is loaded at its middle.
    Source: Airapetov and Genkin 1973, ch. 6, (2.3).
    """
    return ring.mean_radius**3 / (material.youngs_modulus * ring.in_plane_inertia * (n**2 - 1) ** 2)


def radial_equivalent(n: np.ndarray, radial: float, tangential: float, arm: float) -> np.ndarray:
    """The radial load that bends a ring like this force, for waves exp(i n theta): complex, in N, shaped like `n`.

        q = radial - i tangential (1 - arm (n^2 - 1)) / n

    `arm` is the force's distance outside the mean radius, over that radius.
    Range: n >= 2, and a centre line that does not stretch.
    Source: Airapetov and Genkin 1973, ch. 6, (2.3), (2.5), (2.9), (2.10); the denominators of (2.5) are misprinted.
    """
    return radial - 1j * tangential * (1 - arm * (n**2 - 1)) / n


@dataclass(frozen=True)
class MisalignedSpline:
    """The load on `count` splines, each a spring of `stiffness` N/mm, between axes `misalignment` radians apart.

    `width` and `crown_radius` are in mm; without the latter the splines are straight. `total_force` is in N.
    Range: small angles, and no friction. A spline may lift off.
    Source: Airapetov and Genkin 1973, ch. 6, (1.2) to (1.8).
    """

    count: int
    stiffness: float
    width: float
    misalignment: float
    crown_radius: float | None
    total_force: float
    """Sum of the normal forces."""

    @property
    def angles(self) -> np.ndarray:
        """theta of each spline in radians, as (count,)."""
        return 2 * np.pi * np.arange(self.count) / self.count

    @property
    def lead(self) -> np.ndarray:
        """How far each flank stands ahead under the misalignment omega, in mm, as (count,).

        width / 2 |omega cos theta|    (1.4),    or crown_radius / 2 (omega cos theta)^2    (1.6)
        """
        tilt = self.misalignment * np.cos(self.angles)
        return self.width / 2 * np.abs(tilt) if self.crown_radius is None else self.crown_radius / 2 * tilt**2

    def rigid_loads(self) -> np.ndarray:
        """The normal forces in N, as (count,), if only the splines deflect: (1.2), (1.5), (1.7), (1.8).

        F = stiffness max(approach + lead, 0),    sum F = total_force
        """

        def loads(approach: float) -> np.ndarray:
            return self.stiffness * np.maximum(approach + self.lead, 0)

        first_touch, on_one_spline = -self.lead.max(), self.total_force / self.stiffness
        approach = brentq(lambda trial: loads(trial).sum() - self.total_force, first_touch, on_one_spline, xtol=1e-15)
        return loads(approach)

    def loads(self, waves: np.ndarray, solve: ContactSolver) -> np.ndarray:
        """The normal forces in N, as (count,), if the shell deflects too.

            compliance_ij = delta_ij / stiffness + sum_n waves[n] cos(n (theta_i - theta_j)) / pi

        `waves[n]`, for n < count / 2, is the shell's amplitude in mm under cos(n theta) N a radian. `waves[0]`
        moves all splines alike, and changes no force.
        """
        turns = np.cos(np.multiply.outer(self.angles[:, None] - self.angles, np.arange(len(waves))))
        compliance = turns @ waves / np.pi + np.eye(self.count) / self.stiffness
        return solve(compliance, self.lead.max() - self.lead, np.ones(self.count), self.total_force).forces
