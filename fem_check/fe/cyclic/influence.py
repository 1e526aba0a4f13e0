"""Influence coefficients of a cyclic body: its compliance among chosen loads on one sector and their copies.

    G_d = m^T H_d m + (f1^T K11^-1 f1 if d = 0),    H_d = inverse FFT over k of P_k^H S_k^-1 P_k

d is the offset in sectors. The loads, condensed onto the cuts, are P m for a few patterns P. S_k and P_k are the
matrix and the loads of the harmonic k in `cut_system`, and the second term is the interior's compliance.
Source: Thomas 1979, Dynamics of rotationally periodic structures, for the harmonics.
"""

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
from fem_check.fe.cyclic.recovery import CyclicRecovery
from fem_check.fe.cyclic.statics import (
    clamped_stiffness,
    harmonic_motions,
    merge_cuts,
    remove_rigid_motion,
    volume_weighted,
)
from meshes.transform import Sector

RANK = 1e-12
"""What reaches the cuts is smooth, so a few patterns hold it; those with less than this share of its energy go."""


def principal_patterns(loads: np.ndarray) -> np.ndarray:
    """The left singular vectors that hold these loads."""
    patterns, sizes, _ = linalg.svd(loads, full_matrices=False)
    return patterns[:, sizes**2 >= RANK * sizes[0] ** 2]


class Compliance(ABC):
    """A block-circulant compliance, from the `spectrum` (harmonic, pattern, pattern) of H.

    For each group of loads, `mix` is m (pattern, load), and `local` is the compliance of the sector's interior.
    """

    def __init__(self, sector: Sector, spectrum: np.ndarray, mix: list[np.ndarray], local: list[np.ndarray]) -> None:
        self.sector, self._spectrum, self._mix, self._local = sector, spectrum, mix, local
        self._load_mix = [rows[: spectrum.shape[2]] for rows in mix]
        self._responses = np.fft.irfft(spectrum, sector.count, axis=0)

    def between(self, offset: int, group: int = 0) -> np.ndarray:
        """G (measure, load): the deflections that each load causes `offset` sectors further on."""
        between = self._mix[group].T @ self._responses[offset % self.sector.count] @ self._load_mix[group]
        return between + (self._local[group] if offset % self.sector.count == 0 else 0)

    def blocks(self, measures: slice, loads: slice) -> np.ndarray:
        """G (offset, measure, load) for every offset, between two ranges of the first group's loads."""
        left, right = self._load_mix[0][:, measures], self._load_mix[0][:, loads]
        blocks = left.T @ (self._responses[:, : len(left)] @ right)
        blocks[0] += self._local[0][measures, loads]
        return blocks

    def response(self, sizes: np.ndarray, group: int = 0) -> np.ndarray:
        """The deflections (..., sector, measure) under loads of these sizes (..., sector, load)."""
        used, count, mix = sizes.reshape(-1, sizes.shape[-1]).any(axis=0), self.sector.count, self._mix[group]
        rows = sizes[..., used].reshape(sizes.size // sizes.shape[-1], -1)  # (case and sector, load)
        loaded = self._load_mix[group][:, used]
        spectrum = np.fft.rfft((rows @ loaded.T).reshape(-1, count, len(loaded)), axis=1)
        on_cuts = np.fft.irfft(self._spectrum @ spectrum.transpose(1, 2, 0), count, axis=0).transpose(2, 0, 1)
        return (on_cuts.reshape(len(rows), -1) @ mix + rows @ self._local[group][used]).reshape(sizes.shape)

    @abstractmethod
    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        """The field and its equilibrium residual under loads of these sizes (sector, load)."""


class Influence(Compliance):
    """The compliance among each of `groups`, a matrix (unknown, load). A load also serves as a measure of deflection.

    All groups share the factorisations. Without `clamped` nodes the body floats, and only the response to loads that
    balance has a meaning. Without `fields` the factors, which hold most of the memory, are not kept.
    The last `measures` columns of a single group are never loaded, so they need no solves, and get rows of H alone.
    """

    def __init__(
        self,
        body: Body,
        sector: Sector,
        clamped: np.ndarray | None,
        groups: Sequence[sparse.csc_array],
        *,
        fields: bool = True,
        measures: int = 0,
    ) -> None:
        self.body, self._clamped, self._groups = body, clamped, groups
        matrix, self._free = clamped_stiffness(body, clamped)
        system, local, condensed = CutSystem(sector, matrix), [], []
        for loads in groups:
            start, end, state = system.reduce(loads.toarray() * self._free[:, None])
            local.append(system.interior_work(state))
            condensed.append(np.vstack([start, end]))
        condensed[-1], on_measures = np.split(condensed[-1], [condensed[-1].shape[1] - measures], axis=1)
        patterns = principal_patterns(np.hstack(condensed))
        mix = [patterns.T @ loads for loads in condensed]
        mix[-1] = linalg.block_diag(mix[-1], np.eye(measures))
        start, end = np.split(np.hstack([patterns, on_measures]), 2)
        responses, motions, on_cut = [], [], unknowns_of(sector.cuts[0], body.mesh.dim)
        self._rigid = [harmonic_motions(body, sector, harmonic) for harmonic in (0, 1)] if clamped is None else []
        for harmonic in range(sector.count // 2 + 1):
            loads = start + np.exp(-1j * harmonic * sector.angle) * end
            rigid = self._rigid[harmonic][on_cut] if harmonic < len(self._rigid) else np.empty((len(loads), 0))
            moved = system.solver(harmonic, rigid)(loads[:, : patterns.shape[1]])
            responses.append(loads.conj().T @ moved)
            motions += [moved] * fields
        self._factors = (matrix, system, motions) if fields else None
        super().__init__(sector, np.array(responses), mix, local)

    @cached_property
    def _recovery(self) -> CyclicRecovery:
        return CyclicRecovery(self.body, self.sector, self._clamped)

    @cached_property
    def _weighted_rigid(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return volume_weighted(self.body, self._rigid)

    def field(self, sizes: np.ndarray, group: int = 0) -> tuple[CyclicField, float]:
        assert self._factors
        count, (matrix, system, motions) = self.sector.count, self._factors
        forces = self._groups[group] @ sizes.T * self._free[:, None]
        spectrum = np.fft.rfft(self._load_mix[group] @ sizes.T)
        starts = np.fft.irfft(np.column_stack([*map(np.matmul, motions, spectrum.T)]), count)
        solution = system.expand(starts, np.roll(starts, -1, axis=1), system.reduce(forces)[2])
        remove_rigid_motion(self.sector, solution, self._weighted_rigid)
        shape = (count, *self.body.mesh.points.shape)
        displacement, unbalanced, forces = (
            part.T.reshape(shape) for part in (solution, matrix @ solution - forces, forces)
        )
        field = self._recovery(displacement, forces)
        return field, checked_residual(merge_cuts(self.sector, unbalanced), merge_cuts(self.sector, forces))
