"""The modes of a free ring gear in 2D, as a force on one flank excites them.

Each number of nodal diameters is solved on one sector, by Rayleigh-Ritz in the Krylov space of that force f:

    K⁻¹ f,  (K⁻¹ M) K⁻¹ f,  (K⁻¹ M)² K⁻¹ f, ...

So the static deflection is exact, and the lowest modes converge first.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from fem_check.fe.core.assembly import mass, stiffness
from fem_check.models.gear.bodies import at_planets, planet_teeth
from fem_check.models.gear.loaded import FlankLoad, flank_forces
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.transform import Sector, turn

KRYLOV_VECTORS = 6
WAVES = 18
"""The number of modes that keep their mass, with two more for each planet. The others deflect statically."""


class Waves(NamedTuple):
    """Modes of a free ring, each (wave,). The first is its rigid rotation. One with nodal diameters is a pair."""

    diameters: np.ndarray
    squares: np.ndarray
    """The squares of the angular frequencies, in 1/s²."""
    mobilities: np.ndarray
    """The square of the largest motion along a line of action, over the modal mass, in 1/t."""
    compliances: np.ndarray
    """The static deflection at each planet's mesh under a force at the first, less the tooth's, in mm/N."""

    def frequency(self, diameters: int) -> float:
        """The lowest frequency with so many nodal diameters, in Hz."""
        return float(np.sqrt(self.squares[self.diameters == diameters].min()) / (2 * np.pi))


def ring_waves(model: MeshedGear, roll: float, planets: int, width: float) -> tuple[Waves, float]:
    """The modes for forces at this roll length, and the larger residual of the oval mode and the held tooth."""
    sector, teeth = model.sector, model.sector.count
    K, M, force = stiffness(model.body), mass(model.body), flank_forces(model, [FlankLoad(0, roll)])[0].ravel()
    x, y = sector.mesh.points[sector.unique_nodes].T
    rigid = {0: np.column_stack([-y, x]).ravel(), 1: np.tile([1, 1j], len(x))}
    tooth_deflection, residual = planet_teeth(model, [roll])
    rows, static = [], np.zeros(teeth // 2 + 1)
    for diameters in range(len(static)):
        T = _bloch_matrix(sector, diameters)
        T_H = T.conj().T
        squares, motions, misfit = _ritz(T_H @ K @ T, T_H @ M @ T, T_H @ force, rigid.get(diameters))
        static[diameters] = (motions[squares > 0] ** 2 / squares[squares > 0]).sum()
        residual = max(residual, misfit) if diameters == 2 else residual
        if 2 * diameters < teeth:
            mobilities = (2 if diameters else 1) * motions**2 / (teeth * width)
            rows += [(square, diameters, mobility) for square, mobility in zip(squares, mobilities, strict=True)]
    squares, counts, mobilities = np.array(sorted(rows)[: WAVES + 2 * planets]).T
    # The tooth's deflection is in the solved contact already.
    compliances = at_planets(np.fft.irfft(static, teeth), tooth_deflection, planets) / width
    return Waves(counts.astype(int), squares, mobilities, compliances), residual


def _bloch_matrix(sector: Sector, diameters: int) -> sparse.csr_array:
    """A sector's unknowns from its independent ones: the second cut is the first, turned and shifted in phase."""
    (start, end), independent = sector.cuts, sector.unique_nodes
    nodes = sparse.eye_array(len(sector.mesh.points), format="csc")
    onward = turn(np.eye(2), sector.angle).T * np.exp(1j * diameters * sector.angle)
    copied = nodes[:, end] @ nodes[:, start].T @ nodes[:, independent]
    return sparse.csr_array(sparse.kron(nodes[:, independent], np.eye(2)) + sparse.kron(copied, onward))


def _ritz(
    K: sparse.csr_array, M: sparse.csr_array, force: np.ndarray, rigid: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, float]:
    """Eigenvalues, how far each mode of unit mass moves the force, and the residual of the lowest elastic mode."""
    basis = [] if rigid is None else [rigid / np.sqrt(np.vdot(rigid, M @ rigid).real)]
    rigid_count = len(basis)
    shift = rigid_count * 1e-12 * abs(K.trace() / M.trace())
    factor = splu(sparse.csc_array(K + shift * M), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    load = force - sum(M @ motion * np.vdot(motion, force) for motion in basis)
    for _ in range(KRYLOV_VECTORS):
        vector = factor.solve(load)
        for earlier in 2 * basis:  # twice, against round-off
            vector -= earlier * np.vdot(earlier, M @ vector)
        basis.append(vector / np.sqrt(np.vdot(vector, M @ vector).real))
        load = M @ basis[-1]
    vectors = np.column_stack(basis[rigid_count:])
    squares, mixes = linalg.eigh(vectors.conj().T @ (K @ vectors))
    modes = vectors @ mixes
    right = squares[0] * (M @ modes[:, 0])
    residual = float(np.linalg.norm(K @ modes[:, 0] - right) / np.linalg.norm(right))
    motions = np.abs(force.conj() @ np.column_stack([*basis[:rigid_count], modes]))
    return np.append(np.zeros(rigid_count), squares), motions, residual
