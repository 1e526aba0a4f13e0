"""A ring's free modes, joined by the springs of its meshes to planets that stand firm."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from fem_check.errors import SolveError
from fem_check.models.ring.waves import Waves

_ROUND_OFF = 1e-12
"""A share of a mode's energy under this is taken as zero."""


class Modes(NamedTuple):
    """The modes at the teeth's mean stiffness, ascending. `shapes` is (coordinate, mode), the rest (mode,)."""

    frequencies: np.ndarray
    shapes: np.ndarray
    rotation_shares: np.ndarray
    """The share of the kinetic energy that is in the ring's rigid rotation."""
    patterns: np.ndarray
    """How many waves the mesh forces make round the planets; -1 if the mode has a node at every mesh."""


@dataclass(frozen=True, eq=False)
class RingOnSprings:
    """A ring in the coordinates of its free modes at unit mass, the rigid rotation first, on its mesh springs.

    `teeth` is their stiffness (step, planet) in N/mm. `inertia_share` is the ring's part of all that turns with it.
    """

    waves: Waves
    teeth: np.ndarray
    inertia_share: float = 1.0

    def stiffness(self, teeth: np.ndarray) -> np.ndarray:
        """K = diag(omega^2) + B^T S B in 1/s², for the stiffness `teeth` (..., planet).

        B holds each coordinate's motion along the lines of action, and S the springs of the meshes.
        """
        squares, motions, _ = self._free
        return np.diag(squares) + motions.T @ self._springs(teeth) @ motions

    @cached_property
    def modes(self) -> Modes:
        """The natural modes, without the rigid motions that one or two meshes leave free."""
        mean = self.teeth.mean(axis=0)
        squares, shapes = np.linalg.eigh(self.stiffness(mean))
        held = squares > 1e-12 * squares[-1]
        squares, shapes = squares[held], shapes[:, held]
        forces = self._springs(mean) @ self._free[1] @ shapes  # (planet, mode)
        in_teeth = (forces**2 / mean[:, None]).sum(axis=0) / squares
        patterns = np.where(in_teeth > _ROUND_OFF, np.abs(np.fft.rfft(forces, axis=0)).argmax(axis=0), -1)
        return Modes(np.sqrt(squares) / (2 * np.pi), shapes, shapes[0] ** 2, patterns)

    @property
    def torsional(self) -> int:
        """The lowest mode that turns the ring as a whole. In a stiff ring it is the rigid rotation."""
        return int(np.flatnonzero(self.modes.rotation_shares > _ROUND_OFF)[0])

    def condensed(self, kept: np.ndarray) -> np.ndarray:
        """The stiffness (step, mode, mode) of the modes `kept`, ascending, through the cycle: K11 - K12 K22^-1 K21.

        Higher modes follow statically; leaving them out would stiffen the ring wherever the teeth do. The lower ones
        that are not kept stand still.
        """
        higher, count = np.arange(kept[-1] + 1, len(self.modes.frequencies)), len(kept)
        shapes = self.modes.shapes[:, np.append(kept, higher)]
        whole = shapes.T @ self._cycle @ shapes
        k11, k21, k22 = whole[:, :count, :count], whole[:, count:, :count], whole[:, count:, count:]
        return k11 - k21.transpose(0, 2, 1) @ np.linalg.solve(k22, k21)

    @cached_property
    def _cycle(self) -> np.ndarray:
        return self.stiffness(self.teeth)

    def _springs(self, teeth: np.ndarray) -> np.ndarray:
        """The stiffness (..., planet, planet) of the teeth in series with the ring's residual compliance."""
        compliance = self._free[2] + np.eye(teeth.shape[-1]) / teeth[..., None]
        if np.linalg.eigvalsh(compliance).min() <= 0:
            raise SolveError("the ring's modes give more than ring and teeth together; is drive.ring_width too small?")
        return np.linalg.inv(compliance)

    @cached_property
    def _free(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Eigenvalues (coordinate,), motions (planet, coordinate), and the higher modes' residual compliance."""
        waves, planets = self.waves, self.teeth.shape[1]
        phases = np.outer(2 * np.pi * np.arange(planets) / planets, waves.diameters)
        sizes, paired = np.sqrt(waves.mobilities), waves.diameters > 0
        motions = np.hstack([sizes * np.cos(phases), (sizes * np.sin(phases))[:, paired]])
        motions[:, 0] *= np.sqrt(self.inertia_share)
        squares = np.append(waves.squares, waves.squares[paired])
        elastic = motions[:, squares > 0]
        return squares, motions, linalg.circulant(waves.compliances) - elastic / squares[squares > 0] @ elastic.T
