"""The compliance of a cyclically symmetric body among chosen loads on one sector and their copies."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from fem_check.fe.core.body import Body
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.static import checked_residual
from fem_check.fe.cyclic.condensation import unknowns_of
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.cyclic.fields import FieldMaker
from fem_check.fe.cyclic.statics import harmonic_motions, held_stiffness, joined, remove_rigid_motion, weighed
from meshes.transform import Sector

RANK = 1e-12
"""What reaches the cuts is smooth, so a few patterns hold it; those with less than this share of its energy go."""


def few_patterns(loads: np.ndarray) -> np.ndarray:
    """Orthonormal columns that hold these."""
    patterns, sizes, _ = linalg.svd(loads, full_matrices=False)
    return patterns[:, sizes**2 >= RANK * sizes[0] ** 2]


class Compliance(ABC):
    """Loads reach other sectors as a few patterns, among which the `spectrum` (harmonic, pattern, pattern) holds.

    For each group of loads, `mix` is (pattern, load), and `local` is what stays within the sector.
    """

    def __init__(self, sector: Sector, spectrum: np.ndarray, mix: list[np.ndarray], local: list[np.ndarray]) -> None:
        self.sector, self._spectrum, self._mix, self._local = sector, spectrum, mix, local
        self._responses = np.fft.irfft(spectrum, sector.count, axis=0)

    def between(self, offset: int, group: int = 0) -> np.ndarray:
        """(measure, load): what each load does `offset` sectors further on."""
        mix, offset = self._mix[group], offset % self.sector.count
        return mix.T @ self._responses[offset] @ mix + (self._local[group] if offset == 0 else 0)

    def response(self, sizes: np.ndarray, group: int = 0) -> np.ndarray:
        """(..., sector, measure) under loads of these sizes (..., sector, load)."""
        used, count, mix = sizes.reshape(-1, sizes.shape[-1]).any(axis=0), self.sector.count, self._mix[group]
        rows = sizes[..., used].reshape(sizes.size // sizes.shape[-1], -1)  # (case and sector, load)
        passed = np.fft.rfft((rows @ mix[:, used].T).reshape(-1, count, len(mix)), axis=1)
        felt = np.fft.irfft(self._spectrum @ passed.transpose(1, 2, 0), count, axis=0).transpose(2, 0, 1)
        return (felt.reshape(len(rows), -1) @ mix + rows @ self._local[group][used]).reshape(sizes.shape)

    @abstractmethod
    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        """The field and its equilibrium residual under loads of these sizes (sector, load)."""


class Influence(Compliance):
    """Each of `groups` is a matrix (unknown, load). A load may equally be read as a measure of displacement.

    Compliances are found among the loads of a group; several groups share the factorisations. Without
    `clamped` nodes the body floats, and only the response to loads that balance has a meaning. Without `fields`
    the factors are let go, which hold most of the memory.
    """

    def __init__(
        self,
        body: Body,
        sector: Sector,
        clamped: np.ndarray | None,
        groups: Sequence[sparse.csc_array],
        *,
        fields: bool = True,
    ) -> None:
        self.body, self._clamped, self._groups = body, clamped, groups
        matrix, self._free = held_stiffness(body, clamped)
        system, local, passed = CutSystem(sector, matrix), [], []
        for loads in groups:
            start, end, state = system.reduce(loads.toarray() * self._free[:, None])
            local.append(system.interior_work(state))
            passed.append(np.vstack([start, end]))
        patterns = few_patterns(np.hstack(passed))
        start, end = np.split(patterns, 2)
        responses, motions, on_cut = [], [], unknowns_of(sector.cuts[0], body.mesh.dim)
        self._rigid = [harmonic_motions(body, sector, harmonic) for harmonic in (0, 1)] if clamped is None else []
        for harmonic in range(sector.count // 2 + 1):
            loads = start + np.exp(-1j * harmonic * sector.angle) * end
            rigid = self._rigid[harmonic][on_cut] if harmonic < len(self._rigid) else np.empty((len(loads), 0))
            moved = system.solver(harmonic, rigid)(loads)
            responses.append(loads.conj().T @ moved)
            motions += [moved] * fields
        self._factors = (matrix, system, motions) if fields else None
        super().__init__(sector, np.array(responses), [patterns.T @ loads for loads in passed], local)

    @cached_property
    def _make_field(self) -> FieldMaker:
        return FieldMaker(self.body, self.sector, self._clamped)

    @cached_property
    def _weighed(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return weighed(self.body, self._rigid)

    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        assert self._factors
        count, (matrix, system, motions) = self.sector.count, self._factors
        forces = self._groups[group] @ sizes.T * self._free[:, None]
        spectrum = np.fft.rfft(self._mix[group] @ sizes.T)
        starts = np.fft.irfft(np.column_stack([*map(np.matmul, motions, spectrum.T)]), count)
        solution = system.expand(starts, np.roll(starts, -1, axis=1), system.reduce(forces)[2])
        remove_rigid_motion(self.sector, solution, self._weighed)
        shape = (count, *self.body.mesh.points.shape)
        displacement, left_over, forces = (
            part.T.reshape(shape) for part in (solution, matrix @ solution - forces, forces)
        )
        field = self._make_field(displacement, forces)
        return field, checked_residual(joined(self.sector, left_over), joined(self.sector, forces))
