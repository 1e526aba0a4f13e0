"""Parametric resonance of several modes whose stiffness pulsates together (docs/resonance.md)."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from analytic.errors import InputError

__all__ = ["Band", "Pulsating"]

_NEUTRAL = 1e-7
"""Growth in a cycle under which a motion counts as stable; round-off alone gives some without damping."""
_GRID, _BISECTIONS = 200, 18
_AROUND = (-1.6, -0.8, 0, 0.8, 1.6)
"""Trial frequencies about a band's centre, in half-widths."""


class Band(NamedTuple):
    """Unstable cycle frequencies, from `low` to `high` in Hz.

    It lies near (f_i + f_j) / `order`, for the pair of `modes` i and j; if they differ, it is a combination resonance.
    `growth` is the largest that was found in it.
    Source: `Pulsating.bands`.
    """

    low: float
    high: float
    modes: tuple[int, int]
    order: int
    growth: float


@dataclass(frozen=True, eq=False)
class Pulsating:
    """A system with periodic stiffness, q'' + C q' + K(t) q = 0, in coordinates of unit mass.

    `stiffnesses` are K in 1/s^2, as (step, coordinate, coordinate), each for an equal share of the cycle. C gives
    every mode of the mean K the `damping_ratio`. Frequencies are in Hz.
    Range: linear springs that never lose contact, and a K that is positive definite.
    Source: Floquet's theorem, with each step solved exactly.
    """

    stiffnesses: np.ndarray
    damping_ratio: float = 0.0

    def __post_init__(self) -> None:
        shape = np.shape(self.stiffnesses)
        if len(shape) != 3 or shape[1] != shape[2] or np.linalg.eigvalsh(self.stiffnesses).min() <= 0:
            raise InputError("stiffnesses", "must be positive definite matrices, as (step, coordinate, coordinate)")
        if not 0 <= self.damping_ratio < 1:
            raise InputError("damping_ratio", f"must be from 0 to under 1, not {self.damping_ratio:g}")

    @property
    def frequencies(self) -> np.ndarray:
        """The natural frequencies of the mean K, in Hz, ascending."""
        return np.sqrt(self._mean[0]) / (2 * np.pi)

    @property
    def shapes(self) -> np.ndarray:
        """The modes of the mean K, as (coordinate, mode)."""
        return self._mean[1]

    def coupling(self, harmonic: int) -> np.ndarray:
        """The amplitude of a harmonic of K_ij over 2 omega_i omega_j: dimensionless, as (mode, mode).

        To first order the pair resonates where this exceeds twice the damping ratio, and without damping its band is
        2 sqrt(f_i f_j) / harmonic times this wide. Where it is zero, the phases of the meshes have cancelled it.
        """
        steps, omega = len(self.stiffnesses), np.sqrt(self._mean[0])
        waves = np.exp(-2j * np.pi * harmonic * np.arange(steps) / steps) * np.sinc(harmonic / steps) / steps
        return np.abs(np.tensordot(waves, self._modal, 1)) / np.outer(omega, omega)

    def growth(self, frequency: float) -> float:
        """The logarithm of the largest Floquet multiplier, for cycles of this frequency in Hz. Over 0 is unstable."""
        exponents, transfers = self._steps
        monodromy = np.eye(exponents.shape[1], dtype=complex)
        for decay, transfer in zip(np.exp(exponents / (frequency * len(exponents))), transfers, strict=True):
            monodromy = (transfer * decay) @ monodromy
        return float(np.log(np.abs(np.linalg.eigvals(monodromy)).max()))

    def bands(self, low: float, high: float, orders: int = 3) -> list[Band]:
        """The unstable bands between two cycle frequencies in Hz.

        The search tries a grid, and points round each (f_i + f_j) / order up to `orders` whose pair is coupled enough.
        Other modes may push a narrow band away from both, and it is then missed.
        """
        if not 0 < low < high:
            raise InputError("low", f"must be positive and under high, not {low:g} and {high:g}")
        first, second = np.triu_indices(len(self.frequencies))
        order = np.arange(1, 3 * orders + 1)[:, None]  # higher ones only name what the grid has found
        centres = (self.frequencies[first] + self.frequencies[second]) / order  # (order, pair)
        strengths = np.array([self.coupling(int(k))[first, second] for k in order.ravel()])
        likely = (order <= orders) & (strengths > max(self.damping_ratio / 2, 1e-4))
        around = (centres[likely] * (1 + np.outer(_AROUND, strengths[likely]))).ravel()
        tried = np.union1d(np.geomspace(low, high, _GRID), around[(around > low) & (around < high)])
        growths = np.array([self.growth(f) for f in tried])
        found = []
        for unstable, run in groupby(range(len(tried)), lambda index: growths[index] > _NEUTRAL):
            if unstable:
                start, *_, end = [*(inside := list(run)), inside[-1]]
                lower = self._edge(tried[max(start - 1, 0)], tried[start])
                upper = self._edge(tried[min(end + 1, len(tried) - 1)], tried[end])
                off = np.maximum(np.maximum(lower - centres, centres - upper), 0) / centres
                row, pair = np.unravel_index(((strengths + 1e-9) / (1 + (off / 0.005) ** 2)).argmax(), centres.shape)
                modes = int(first[pair]), int(second[pair])
                found.append(Band(lower, upper, modes, int(row) + 1, float(growths[inside].max())))
        return found

    def _edge(self, stable: float, unstable: float) -> float:
        for _ in range(_BISECTIONS * (stable != unstable)):
            middle = (stable + unstable) / 2
            stable, unstable = (stable, middle) if self.growth(middle) > _NEUTRAL else (middle, unstable)
        return float(unstable)

    @cached_property
    def _mean(self) -> tuple[np.ndarray, np.ndarray]:
        return tuple(np.linalg.eigh(np.mean(self.stiffnesses, axis=0)))  # type: ignore[return-value]

    @cached_property
    def _modal(self) -> np.ndarray:
        return self.shapes.T @ self.stiffnesses @ self.shapes

    @cached_property
    def _steps(self) -> tuple[np.ndarray, np.ndarray]:
        """Each step's exponents, and the matrix from its eigenvectors to the next's. The state is (omega q, q')."""
        omega, count = np.sqrt(self._mean[0]), len(self.frequencies)
        systems = np.zeros((len(self.stiffnesses), 2 * count, 2 * count))
        systems[:, :count, count:] = np.diag(omega)
        systems[:, count:, :count] = -self._modal / omega
        systems[:, count:, count:] = -2 * self.damping_ratio * np.diag(omega)
        exponents, vectors = np.linalg.eig(systems)
        return exponents, np.linalg.solve(np.roll(vectors, -1, axis=0), vectors)
