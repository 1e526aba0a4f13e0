"""The modes of a free toothed ring in 2D FE, as a force on one flank feels them.

Each number of nodal diameters is solved on one sector, in the Krylov space that starts from the static response to
that force. So the static give is exact, and the lowest modes converge first.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu

from fem_check.fe.core.assembly import mass, stiffness
from fem_check.models.gear.bodies import planet_teeth
from fem_check.models.gear.loaded import FlankLoad, LoadedGear
from meshes.transform import Sector, turn

KRYLOV_VECTORS = 6
WAVES = 18
"""So many keep their mass, rigid ones included, and two more for each planet. The others give statically."""


class Waves(NamedTuple):
    """Modes of a free ring, each (wave,). The first is its rigid rotation. One with nodal diameters is a pair."""

    diameters: np.ndarray
    squares: np.ndarray
    """Of the angular frequency, in 1/s²."""
    mobilities: np.ndarray
    """The square of the largest motion along a line of action, over the modal mass, in 1/t."""
    compliances: np.ndarray
    """(planet,): the static give at each mesh under a force at the first, without the tooth's own, in mm/N."""

    def frequency(self, diameters: int) -> float:
        """The lowest with so many nodal diameters, in Hz."""
        return float(np.sqrt(self.squares[self.diameters == diameters].min()) / (2 * np.pi))


def ring_waves(model: LoadedGear, roll: float, planets: int, width: float) -> tuple[Waves, float]:
    """For forces at this roll length; with the residual of the oval mode or of the held tooth, if that is larger."""
    sector, teeth = model.sector, model.sector.count
    elastic, inertia, force = stiffness(model.body), mass(model.body), model.forces([FlankLoad(0, roll)])[0].ravel()
    x, y = sector.mesh.points[sector.own_nodes].T
    rigid = {0: np.column_stack([-y, x]).ravel(), 1: np.tile([1, 1j], len(x))}
    tooth_give, residual = planet_teeth(model, [roll])
    rows, static = [], np.zeros(teeth // 2 + 1)
    for diameters in range(len(static)):
        spread = _spread(sector, diameters)
        gather = spread.conj().T
        squares, motions, misfit = _ritz(
            gather @ elastic @ spread, gather @ inertia @ spread, gather @ force, rigid.get(diameters)
        )
        static[diameters] = (motions[squares > 0] ** 2 / squares[squares > 0]).sum()
        residual = max(residual, misfit) if diameters == 2 else residual
        if 2 * diameters < teeth:
            mobilities = (2 if diameters else 1) * motions**2 / (teeth * width)
            rows += [(square, diameters, mobility) for square, mobility in zip(squares, mobilities, strict=True)]
    squares, counts, mobilities = np.array(sorted(rows)[: WAVES + 2 * planets]).T
    round_ring = np.fft.irfft(static, teeth)  # (tooth,)
    # Planets seldom fall on whole teeth.
    others = CubicSpline(np.arange(1, teeth), round_ring[1:])(teeth * np.arange(1, planets) / planets)
    # The tooth's own give is in the solved contact already.
    compliances = np.append(round_ring[0] - tooth_give, others) / width
    return Waves(counts.astype(int), squares, mobilities, compliances), residual


def _spread(sector: Sector, diameters: int) -> sparse.csr_array:
    """(unknown, own unknown): the second cut repeats the first, turned by a pitch and shifted in phase."""
    (start, end), own = sector.cuts, sector.own_nodes
    nodes = sparse.eye_array(len(sector.mesh.points), format="csc")
    onward = turn(np.eye(2), sector.angle).T * np.exp(1j * diameters * sector.angle)
    copied = nodes[:, end] @ nodes[:, start].T @ nodes[:, own]
    return sparse.csr_array(sparse.kron(nodes[:, own], np.eye(2)) + sparse.kron(copied, onward))


def _ritz(
    elastic: sparse.csr_array, inertia: sparse.csr_array, force: np.ndarray, rigid: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray, float]:
    """Eigenvalues, how far each mode of unit mass moves the force, and the residual of the lowest elastic mode."""
    basis = [] if rigid is None else [rigid / np.sqrt(np.vdot(rigid, inertia @ rigid).real)]
    rigid_count = len(basis)
    shift = rigid_count * 1e-12 * abs(elastic.trace() / inertia.trace())
    factor = splu(sparse.csc_array(elastic + shift * inertia), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    load = force - sum(inertia @ motion * np.vdot(motion, force) for motion in basis)
    for _ in range(KRYLOV_VECTORS):
        vector = factor.solve(load)
        for earlier in 2 * basis:  # twice, against round-off
            vector -= earlier * np.vdot(earlier, inertia @ vector)
        basis.append(vector / np.sqrt(np.vdot(vector, inertia @ vector).real))
        load = inertia @ basis[-1]
    vectors = np.column_stack(basis[rigid_count:])
    squares, mixes = linalg.eigh(vectors.conj().T @ (elastic @ vectors))
    modes = vectors @ mixes
    right = squares[0] * (inertia @ modes[:, 0])
    residual = float(np.linalg.norm(elastic @ modes[:, 0] - right) / np.linalg.norm(right))
    motions = np.abs(force.conj() @ np.column_stack([*basis[:rigid_count], modes]))
    return np.append(np.zeros(rigid_count), squares), motions, residual
