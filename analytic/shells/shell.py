"""Axisymmetric bending of a thin cylindrical shell under bands of pressure and loads on one edge.

Krylov functions grow like exp(beta z) and lose all digits in a long shell, so the solution is built from waves that
decay away from each end and each edge of a band; `krylov_constants` gives it in the paper's form.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing

__all__ = ["Band", "Shell", "rigidity"]

FarEnd = Literal["free", "guided", "clamped"]
_HELD = {"free": (2, 3), "guided": (1, 3), "clamped": (0, 1)}
"""The derivatives of w that vanish at each kind of end."""
_DECAY = -1 + 1j


class Band(NamedTuple):
    """An outward `pressure` in MPa, between two axial positions in mm from the mid-plane.

    Source: the load of Gutyria et al. 2016, (14).
    """

    start: float
    end: float
    pressure: float


def krylov(x: ArrayLike) -> np.ndarray:
    """The four Krylov functions Y1..Y4 of x, along the first axis. Y1' = -4 Y4 and Yk' = Y(k-1)."""
    cosh, sinh, cos, sin = np.cosh(x), np.sinh(x), np.cos(x), np.sin(x)
    return np.array([cosh * cos, (cosh * sin + sinh * cos) / 2, sinh * sin / 2, (cosh * sin - sinh * cos) / 4])


def rigidity(ring: PlainRing, material: Material) -> float:
    """Bending rigidity of the wall, of thickness h, in N mm.

        D = E h^3 / (12 (1 - nu^2))

    Source: thin-shell theory, as in Gutyria et al. 2016, (14).
    """
    return material.youngs_modulus * ring.thickness**3 / (12 * (1 - material.poissons_ratio**2))


class Shell:
    """`ring` as a thin cylindrical shell on its mean radius R, under loads that are the same all round.

        D w'''' + E h w / R^2 = p(z),    beta^4 = 3 (1 - nu^2) / (R h)^2

    Positions z are in mm from the mid-plane, and results have the shape of z. The near edge, at the lowest z, is
    free. It may carry an outward `edge_force` (N/mm), and an `edge_moment` (N mm/mm) in the sense of `moment`.
    `far_end` is "free", "guided" (no slope and no shear) or "clamped".
    Range: a wall under 0.05 R, and a length over five walls.
    Source: Gutyria et al. 2016, (14) to (19); Airapetov and Genkin 1973, ch. 6 §3, where beta is printed as a cube
    root.
    """

    def __init__(
        self,
        ring: PlainRing,
        material: Material,
        bands: Sequence[Band] = (),
        *,
        edge_force: float = 0.0,
        edge_moment: float = 0.0,
        far_end: FarEnd = "free",
    ) -> None:
        self.ring, self.bands = ring, tuple(bands)
        self.rigidity = rigidity(ring, material)  # N mm
        self.foundation = material.youngs_modulus * ring.thickness / ring.mean_radius**2  # MPa/mm
        self.beta = float((self.foundation / (4 * self.rigidity)) ** 0.25)  # 1/mm
        far = np.array(ring.face_width / 2)
        # Each condition is a place, the order of a derivative of w, and D times its value.
        conditions = [(-far, 2, -edge_moment), (-far, 3, edge_force)]
        conditions += [(far, order, 0.0) for order in _HELD[far_end]]
        waves = [self._end_waves(z, order) for z, order, _ in conditions]  # (condition, wave)
        lacking = [
            value / (self.rigidity * self.beta**order) - self._infinite(z, order) for z, order, value in conditions
        ]
        self._amplitudes = np.linalg.solve(waves, lacking)

    def deflection(self, z: ArrayLike, derivative: int = 0) -> np.ndarray:
        """Outward deflection w (mm), or its derivative along z up to the third."""
        z = np.asarray(z, dtype=float)
        scaled = self._infinite(z, derivative) + self._end_waves(z, derivative) @ self._amplitudes
        return scaled * self.beta**derivative

    def moment(self, z: ArrayLike) -> np.ndarray:
        """Axial bending moment M = -D w'', in N mm per mm of circumference; positive if it stretches the outside."""
        return -self.rigidity * self.deflection(z, 2)

    def bending_stress(self, z: ArrayLike) -> np.ndarray:
        """Axial stress on the outer surface, 6 M / h^2, in MPa. The paper prints it without the 6."""
        return 6 * self.moment(z) / self.ring.thickness**2

    def krylov_constants(self, z: float) -> np.ndarray:
        """C1..C4 in mm, as (4,), such that w = sum Ck Yk(beta z) + p R^2 / (E h) on the stretch that holds `z`.

        Y1 = cosh cos,    Y2, Y4 = (cosh sin + sinh cos) / 2, (cosh sin - sinh cos) / 4,    Y3 = sinh sin / 2
        """
        state = np.array([self.deflection(z, order) / self.beta**order for order in range(4)])
        state[0] -= sum(band.pressure for band in self.bands if band.start < z < band.end) / self.foundation
        rows = [krylov(self.beta * z)]
        for _ in range(3):
            rows.append(np.roll(rows[-1], 1) * [-4, 1, 1, 1])
        return np.linalg.solve(rows, state)

    def _infinite(self, z: np.ndarray, order: int) -> np.ndarray:
        """The infinite shell under the bands, each the difference of two steps; derivatives by beta z."""
        total = np.zeros_like(z)
        for start, end, pressure in self.bands:
            for edge, step in ((start, pressure), (end, -pressure)):
                side = np.where(z >= edge, 1.0, -1.0)
                wave = (_DECAY**order * np.exp(_DECAY * self.beta * np.abs(z - edge))).real
                total += step / (2 * self.foundation) * side * ((order == 0) - side**order * wave)
        return total

    def _end_waves(self, z: np.ndarray, order: int) -> np.ndarray:
        """The two waves that decay from each end, along a last axis (4,); derivatives by beta z."""
        half = self.ring.face_width / 2
        waves = [(side * _DECAY) ** order * np.exp(_DECAY * self.beta * (half + side * z)) for side in (1, -1)]
        return np.stack([part for wave in waves for part in (wave.real, wave.imag)], axis=-1)
