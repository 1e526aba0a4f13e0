"""A body of revolution under any load, as one 2D problem on its meridian for each Fourier harmonic n.

    (u_r, u_z, u_theta) = (U cos n theta, W cos n theta, V sin n theta),    (K0 + n K1 + n^2 K2) u_n = f_n

In this module a node's unknowns are (U, W, V), so each harmonic's matrix is real. Outside it, vectors are complex
amplitudes of (r, theta, z), and stresses are cylindrical.
Source: Wilson 1965, Structural analysis of axisymmetric solids.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fem_check.errors import SolveError
from fem_check.fe.core.assembly import stiffness_maker
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field, Samples
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.probe import interpolation
from fem_check.fe.core.recovery import recover_stress
from fem_check.fe.core.rigid import null_space, require_balance
from fem_check.fe.core.static import checked_residual
from fem_check.fe.core.stress import turn_stress
from meshes.mesh import Mesh
from meshes.transform import extrude, layer_heights, turn

_VECTOR, _VECTOR_PHASE = [0, 2, 1], np.array([1, -1j, 1])
_STRESS, _STRESS_PHASE = [0, 2, 1, 5, 4, 3], np.array([1, 1, 1, -1j, -1j, 1])


@dataclass(frozen=True, eq=False)
class HarmonicField:
    """Complex amplitudes (harmonic, node, component): a value is the sum of Re(amplitude exp(i n theta))."""

    meridian: Mesh
    harmonics: np.ndarray
    displacement: np.ndarray
    stress: np.ndarray

    def waves(self, points: np.ndarray) -> Samples:
        """The amplitudes at meridian points (r, z), as (harmonic, point, component)."""
        matrix = interpolation(self.meridian, points)
        used = np.unique(matrix.indices)
        weights = matrix[:, used].toarray()
        return Samples(points, weights @ self.displacement[:, used], weights @ self.stress[:, used])

    def at_angles(self, points: np.ndarray, angles: np.ndarray) -> Samples:
        """Cylindrical components at meridian points, as (angle, point, component)."""
        waves, turns = self.waves(points), np.exp(1j * np.outer(angles, self.harmonics))
        return Samples(points, *(np.tensordot(turns, part, 1).real for part in (waves.displacement, waves.stress)))

    def sample(self, points: np.ndarray) -> Samples:
        x, y, z = points.reshape(-1, 3).T
        waves, angles = self.waves(np.column_stack([np.hypot(x, y), z])), np.arctan2(y, x)
        turns = np.exp(1j * np.outer(self.harmonics, angles))[..., None]
        displacement, stress = ((turns * part).sum(axis=0).real for part in (waves.displacement, waves.stress))
        return Samples(
            points,
            turn(displacement, angles).reshape(points.shape),
            turn_stress(stress, angles).reshape(*points.shape[:-1], 6),
        )

    def whole(self) -> Field:
        """The meridian swept round for viewing, with a seam at angle zero."""
        stations = np.linspace(0, 2 * np.pi, 1 + int(np.clip(4 * self.harmonics.max(), 24, 120)))
        swept, angles = extrude(self.meridian, stations), -layer_heights(stations)  # minus keeps cells right-handed
        r, z, angle = swept.points.T
        turns = np.exp(1j * np.outer(angles, self.harmonics))
        displacement, stress = (np.tensordot(turns, part, 1).real for part in (self.displacement, self.stress))
        mesh = Mesh(np.column_stack([r * np.cos(angle), -r * np.sin(angle), z]), swept.cells)
        return Field(
            mesh,
            turn(displacement, angles[:, None]).reshape(-1, 3),
            turn_stress(stress, angles[:, None]).reshape(-1, 6),
        )


def _strain_operator(body: Body, n: int) -> np.ndarray:
    operator = np.pad(body.strain_operator, ((0, 0), (0, 1), (0, 0)))
    operator[2, 2, 2] = n
    operator[4, 2, 1], operator[4, 1, 2] = 1, -n
    operator[5, 2, 0], operator[5, 2, 2], operator[5, 0, 2] = 1, -1, -n
    return operator


def _rigid_modes(mesh: Mesh, n: int) -> np.ndarray:
    r, z = (mesh.points - [0, mesh.points[:, 1].mean()]).T / mesh.points[:, 0].max()
    one = np.ones(len(r))
    modes = {0: [(0 * r, one, 0 * r), (0 * r, 0 * r, r)], 1: [(one, 0 * r, -one), (z, -r, -z)]}.get(n, [])
    return np.array([np.ravel(mode, order="F") for mode in modes]).reshape(-1, 3 * len(r)).T


def _bands(matrices: list[sparse.csr_array]) -> np.ndarray:
    """The lower triangles in LAPACK's band storage, all of one width."""
    lowers = [sparse.tril(matrix, format="coo") for matrix in matrices]
    bands = np.zeros((len(lowers), 1 + max((lower.row - lower.col).max() for lower in lowers), lowers[0].shape[0]))
    for band, lower in zip(bands, lowers, strict=True):
        band[lower.row - lower.col, lower.col] = lower.data
    return bands


def solve_harmonics(
    body: Body, harmonics: np.ndarray, forces: np.ndarray, fixed: np.ndarray | None = None
) -> tuple[Iterator[HarmonicField], float]:
    """The field of each load case, and the equilibrium residual. `body` is axisymmetric.

    `forces` (case, harmonic, node, component) are complex amplitudes of 2 pi times the force per radian.
    `fixed` (node, component) marks what is held. Rigid motion that it leaves free is removed.
    """
    make, mesh = stiffness_maker(body), body.mesh
    held = np.zeros(3 * len(mesh.points), bool) if fixed is None else fixed[:, _VECTOR].ravel()
    loads = (forces / _VECTOR_PHASE)[..., _VECTOR].reshape(*forces.shape[:2], -1)
    solutions, unbalanced = np.zeros_like(loads), np.zeros_like(loads)
    weights = np.repeat(nodal_volumes(body), 3)[:, None]
    # K(n) is a quadratic in n, and a meridian is narrow, so three band matrices serve every harmonic.
    level, plus, minus = (make(_strain_operator(body, n)) for n in (0, 1, -1))
    terms = [level, (plus - minus) / 2, (plus + minus) / 2 - level]
    order = reverse_cuthill_mckee(sparse.csr_matrix(abs(plus) + abs(level)), symmetric_mode=True)
    order = order[~held[order]]
    bands = _bands([term[order][:, order] for term in terms])
    for index, n in enumerate(harmonics):
        load, rigid, band = loads[:, index].T, _rigid_modes(mesh, n), np.tensordot([1, n, n * n], bands, 1)
        rigid = rigid @ null_space(rigid[held]) if rigid.size else rigid
        if rigid.size:  # springs on as many unknowns as there are motions: balanced loads leave them slack
            require_balance(load.T @ rigid, loads[:, np.abs(loads).sum(axis=(0, 2)).argmax()])
            band[0, linalg.qr(rigid[order].T, mode="r", pivoting=True)[1][: rigid.shape[1]]] *= 2
        try:
            parts = linalg.solveh_banded(band, np.ascontiguousarray(load[order]).view(float), lower=True)
        except linalg.LinAlgError:
            raise SolveError(f"the stiffness of harmonic {n} is not positive definite") from None
        solution = np.zeros_like(load)
        solution[order] = np.ascontiguousarray(parts).view(complex)
        if rigid.size:
            solution -= rigid @ np.linalg.solve((rigid * weights).T @ rigid, (rigid * weights).T @ solution)
        solutions[:, index] = solution.T
        unbalanced[:, index] = (sum(n**power * (term @ solution) for power, term in enumerate(terms)) - load).T * ~held
    operators = np.array([_strain_operator(body, n) for n in harmonics])
    fields = (
        HarmonicField(
            mesh,
            harmonics,
            u[..., _VECTOR] * _VECTOR_PHASE,
            recover_stress(body, u, operators)[..., _STRESS] * _STRESS_PHASE,
        )
        for u in solutions.reshape(forces.shape)
    )
    return fields, checked_residual(unbalanced, loads)
