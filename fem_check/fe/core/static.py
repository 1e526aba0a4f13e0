"""The static solution of a whole model, with free unknowns u1 and prescribed ones u0.

    K11 u1 = f1 - K10 u0,    reactions = K01 u1 + K00 u0 - f0

A floating model is given statically determinate supports, and its mean rigid motion is then removed.
Source: Bathe 1996, Finite Element Procedures.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from analytic.errors import InputError
from fem_check.errors import SolveError
from fem_check.fe.core.assembly import stiffness
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field
from fem_check.fe.core.loads import nodal_volumes
from fem_check.fe.core.recovery import recover_stress
from fem_check.fe.core.rigid import free_motions, require_balance
from fem_check.fe.core.solvers import factorise

MAX_RESIDUAL = 1e-3


@dataclass(frozen=True, eq=False)
class StaticModel:
    """A body with its `forces` and `prescribed` displacements, both (node, component). A free unknown is NaN."""

    body: Body
    forces: np.ndarray
    prescribed: np.ndarray

    @classmethod
    def floating(cls, body: Body, forces: np.ndarray) -> "StaticModel":
        return cls(body, forces, np.full(forces.shape, np.nan))


@dataclass(frozen=True, eq=False)
class Solution:
    field: Field
    reactions: np.ndarray
    strain_energy: float
    residual: float
    """Norm of the out-of-balance nodal forces over that of all external ones."""


def held(body: Body, **axes: str) -> np.ndarray:
    """Prescribed displacements that hold each named region along the given axes."""
    prescribed = np.full(body.mesh.points.shape, np.nan)
    for region, names in axes.items():
        for name in names:
            prescribed[body.mesh.nodes(region), "xyz".index(name)] = 0
    return prescribed


def determinate_supports(model: StaticModel) -> tuple[np.ndarray, np.ndarray]:
    """The free motions of a floating model, and as many unknowns that stop them without reactions.

    A model without any support floats, and must be balanced. One with supports must be held by them.
    """
    fixed = np.flatnonzero(~np.isnan(model.prescribed))
    motions, description = free_motions(model.body, fixed)
    if not motions.size:
        return motions, np.empty(0, int)
    if len(fixed):
        raise InputError("support", f"the model is under-constrained: it is still free to {description}")
    require_balance(model.forces.ravel() @ motions, model.forces)
    return motions, linalg.qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]]


def checked_residual(out_of_balance: np.ndarray, external: np.ndarray) -> float:
    residual = float(np.linalg.norm(out_of_balance) / (np.linalg.norm(external) or 1))
    if not residual < MAX_RESIDUAL:
        raise SolveError(f"the solution misses equilibrium by {residual:.2g}: the model is too ill-conditioned")
    return residual


def solve(model: StaticModel) -> Solution:
    body, forces = model.body, model.forces.ravel()
    motions, pins = determinate_supports(model)
    matrix, supported = stiffness(body), ~np.isnan(model.prescribed.ravel())
    free = np.setdiff1d(np.flatnonzero(~supported), pins)
    displacement = np.nan_to_num(model.prescribed.ravel())
    right = forces - matrix @ displacement
    displacement[free] = factorise(matrix[free][:, free])(right[free])
    if motions.size:
        weighted = motions * np.repeat(nodal_volumes(body), body.mesh.dim)[:, None]
        displacement -= motions @ np.linalg.solve(weighted.T @ motions, weighted.T @ displacement)
    internal = matrix @ displacement
    nodal = displacement.reshape(model.forces.shape)
    return Solution(
        Field(body.mesh, nodal, recover_stress(body, nodal[None])[0]),
        np.where(supported, internal - forces, 0).reshape(nodal.shape),
        float(displacement @ internal / 2),
        checked_residual((internal - forces)[~supported], right),
    )
