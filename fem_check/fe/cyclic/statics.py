"""The statics of a cyclically symmetric body, under loads that need not be symmetric.

    f_k = sum_s f_s exp(-i k s angle),    K_k u_k = f_k,    u_s = sum_k u_k exp(i k s angle) / count

The stiffness is block circulant, so this Fourier transform over the sectors s leaves one system for each harmonic k,
which `cut_system` condenses onto one cut. The answer is that of the whole model, not an approximation of it.
Arrays are (sector, node, component), each sector in its own axes.
Source: Thomas 1979, Dynamics of rotationally periodic structures; Davis 1979, Circulant Matrices.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.cell_stiffness import CellStiffness, Stiffness
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.rigid import null_space, require_balance, rigid_modes
from fem_check.fe.core.static import StaticModel, checked_residual
from fem_check.fe.cyclic.condensation import unknowns_of
from fem_check.fe.cyclic.cut_system import CutSystem
from fem_check.fe.cyclic.recovery import CyclicRecovery
from meshes.transform import Sector, turn


def harmonic_motions(body: Body, sector: Sector, harmonic: int) -> np.ndarray:
    """The rigid motions (unknown, motion) that belong to a harmonic; only 0 and 1 have any."""
    if harmonic > 1:
        return np.empty((body.mesh.points.size, 0))
    modes, dim = rigid_modes(body)[0], body.mesh.dim
    start, end = (modes.T.reshape(modes.shape[1], -1, dim)[:, cut] for cut in sector.cuts)
    misfit = end - np.exp(1j * harmonic * sector.angle) * turn(start, sector.angle)
    return modes @ null_space(misfit.reshape(len(misfit), -1).T)


def clamped_stiffness(body: Body, clamped: np.ndarray | None) -> tuple[Stiffness, np.ndarray]:
    """The stiffness with the `clamped` nodes decoupled from the rest, and a mask of the free unknowns."""
    held = np.zeros(len(body.mesh.points), bool)
    held[[] if clamped is None else clamped] = True
    fixed = np.repeat(held, body.mesh.dim)
    if body.mesh.dim == 3 and len(body.mesh.cells) == 1 and body.mesh.order > 2:
        return CellStiffness(body, held), ~fixed
    matrix = stiffness(body)
    if clamped is not None:
        scale = matrix.diagonal().mean()
        matrix.data[np.repeat(fixed, np.diff(matrix.indptr)) | fixed[matrix.indices]] = 0
        matrix.setdiag(np.where(fixed, scale, matrix.diagonal()))
    return matrix, ~fixed


def solve_cyclic(
    body: Body, sector: Sector, forces: np.ndarray, clamped: np.ndarray | None = None
) -> tuple[CyclicField, float]:
    """The field and the equilibrium residual. `body` is that of the sector.

    The nodes `clamped` are held in every sector. Without any the body floats, and has no rigid motion.
    """
    return next(solve_cases(body, sector, [forces], clamped))


def solve_cases(
    body: Body, sector: Sector, cases: Sequence[np.ndarray], clamped: np.ndarray | None = None
) -> Iterator[tuple[CyclicField, float]]:
    """`solve_cyclic` for several loads. All share the factorisations; each costs a back-substitution."""
    count, dim = sector.count, body.mesh.dim
    matrix, free = clamped_stiffness(body, clamped)
    motions = [harmonic_motions(body, sector, harmonic) for harmonic in range(count // 2 + 1)]
    if clamped is not None:
        cases = [forces * free.reshape(-1, dim) for forces in cases]
        motions = [rigid[:, :0] for rigid in motions]
    phases = np.exp(1j * sector.angle * np.outer([0, 1], np.arange(count)))
    for forces, (rigid, phase) in product(cases, zip(motions, phases, strict=False)):
        require_balance(phase.conj() @ forces.reshape(count, -1) @ rigid.conj(), forces)

    system = CutSystem(sector, matrix)
    reduced = [system.reduce(forces.reshape(count, -1).T) for forces in cases]
    spectra = np.fft.rfft([start + np.roll(end, 1, axis=1) for start, end, _ in reduced])
    on_cut, noise = unknowns_of(sector.cuts[0], dim), 1e-13 * np.abs(spectra).max()
    for harmonic, rigid in enumerate(motions):
        loads = spectra[..., harmonic].T
        spectra[..., harmonic] = system.solver(harmonic, rigid[on_cut])(loads).T if np.abs(loads).max() > noise else 0
    starts = np.fft.irfft(spectra, count)
    solutions = [system.expand(start, np.roll(start, -1, axis=1), reduced.pop(0)[2]) for start in starts]
    del system  # the factors are the largest thing here, and the stresses are still to come

    recovery, free_motions = CyclicRecovery(body, sector, clamped), volume_weighted(body, motions[:2])
    for forces, solution in zip(cases, solutions, strict=True):
        remove_rigid_motion(sector, solution, free_motions)
        unbalanced = merge_cuts(sector, (matrix @ solution).T.reshape(forces.shape) - forces)
        field = recovery(solution.T.reshape(forces.shape), forces)
        yield field, checked_residual(unbalanced, merge_cuts(sector, forces))


def volume_weighted(body: Body, motions: Sequence[np.ndarray]) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each of `motions`, paired with itself times the nodes' volumes. The list is empty if there are no motions."""
    if not any(rigid.size for rigid in motions):
        return []
    volumes = np.repeat(nodal_volumes(body), body.mesh.dim)[:, None]
    return [(rigid, rigid * volumes) for rigid in motions]


def remove_rigid_motion(sector: Sector, solution: np.ndarray, motions: Sequence[tuple[np.ndarray, np.ndarray]]) -> None:
    """Remove the mean rigid motion from `solution` (unknown, sector), in place, by the `volume_weighted` motions."""
    for harmonic, (rigid, weights) in enumerate(motions):
        phase, weighted = np.exp(1j * harmonic * sector.angle * np.arange(sector.count)), weights.conj().T
        amplitude = np.linalg.solve(weighted @ rigid, weighted @ (solution @ phase.conj())) / sector.count
        twins = 2 if 0 < 2 * harmonic < sector.count else 1
        solution -= twins * np.outer(rigid @ amplitude, phase).real


def whole_model(body: Body, sector: Sector, forces: np.ndarray, clamped: np.ndarray | None = None) -> StaticModel:
    """The same problem without the reduction."""
    whole = Body(sector.whole(), body.material, body.theory, body.thickness)
    model = StaticModel.floating(whole, sector.to_global(merge_cuts(sector, forces)).reshape(-1, body.mesh.dim))
    if clamped is not None:
        model.prescribed[sector.numbering[:, clamped]] = 0
    return model


def merge_cuts(sector: Sector, forces: np.ndarray) -> np.ndarray:
    """The forces on each sector's `unique_nodes`, with those on its second cut added to the next sector's first."""
    (start, end), nodes = sector.cuts, sector.unique_nodes
    summed = forces[:, nodes]
    summed[:, np.searchsorted(nodes, start)] += np.roll(turn(forces[:, end], -sector.angle), 1, axis=0)
    return summed
