"""Small vibrations of an assembly about a solved state, by the flexibility form of the eigenproblem.

    H x = x / omega^2,    H y = F y + D^T p + W q,    C p - A q = -D y,    A^T p = W^T y

x are the coordinates of `inertia`, whose mass matrix is I, and y is a load on them. F is the bodies' flexibility, D
the opening of the touching points under each unit load, and W the coordinates of the rigid motions q. The contact
forces p, with C and A, are those of `linearised`.
Source: Géradin and Rixen 2015, Mechanical Vibrations, on flexibility matrices and on systems with rigid-body modes.
"""

from collections.abc import Mapping

import numpy as np
from scipy import linalg

from fem_check.fe.contact.complementarity import SaddlePoint
from fem_check.fe.contact.condensed_body import FREEDOMS
from fem_check.fe.contact.inertia import Inertia
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.system import consecutive_slices

_MECHANISM = 5e-3
"""A rigid motion is a mechanism if it closes the touching points by less than this share of what others do."""


class VibrationModel:
    """An assembly as a linear vibrating system: the points that touch are springs, and the others stay open.

    Every member has an `Inertia`. The coordinates are in axes that stand still, from which each member's are turned by
    its `angles`. A floating body may move in all its freedoms. Mechanisms, which are motions that nothing holds, such
    as a spur planet's along its pin, have no frequency and are left out.
    """

    def __init__(self, linear: LinearisedContact, inertias: Mapping[str, Inertia], angles: Mapping[str, float]) -> None:
        assembly, self._linear, self._inertias = linear.assembly, linear, inertias
        self.coordinates = consecutive_slices({name: inertia.size for name, inertia in inertias.items()})
        self._turned = {name: inertia.turned(angles[name]) for name, inertia in inertias.items()}
        size, self._freedoms = sum(inertia.size for inertia in inertias.values()), dict[str, list[int]]()
        openings, closings, momenta = np.zeros((len(assembly.compliance), size)), [], []
        for name, inertia in inertias.items():
            held = assembly.members[name].freedoms
            present = np.flatnonzero(np.abs(inertia.work).max(axis=0)).tolist()
            freedoms = self._freedoms[name] = present if inertia.body.floats else list(held)
            closing = np.zeros((len(openings), len(freedoms)))
            for rows, action in assembly.acting_on(name):
                assert isinstance(action, PointLoads)
                openings[rows, self.coordinates[name]] = inertia.opening(action) @ self._turned[name]
                closing[rows] = -inertia.body.work(action)[:, freedoms]
            closings.append(closing[linear.touching])
            momenta.append(self._turned[name].T @ inertia.work[:, freedoms])
        self._openings = openings[linear.touching]
        self._of_bodies = linalg.block_diag(
            *(self._turned[n].T @ inertia.compliance @ self._turned[n] for n, inertia in inertias.items())
        )

        # Each body's rigid motions are scaled to move it by about 1 mm, and then split into held ones and mechanisms.
        scales = [_unit_motions(block, inertias[name]) for name, block in zip(inertias, momenta, strict=True)]
        scale, momentum = linalg.block_diag(*scales), linalg.block_diag(*momenta)
        work = np.hstack(closings) @ scale
        lengths = np.linalg.norm(work, axis=1, keepdims=True)
        _, sigma, motions = linalg.svd(work / np.where(lengths, lengths, 1), full_matrices=len(work) < len(scale))
        held_count = int((sigma > _MECHANISM).sum())
        self._held, mechanisms = scale @ motions[:held_count].T, momentum @ scale @ motions[held_count:].T
        self._mechanisms = linalg.orth(mechanisms) if mechanisms.size else mechanisms
        self._momentum, self._unit = momentum @ self._held, linear.compliance.diagonal().mean()
        no_springs = np.zeros((held_count, held_count))
        self._system = SaddlePoint(linear.compliance / self._unit, np.hstack(closings) @ self._held, no_springs)

    @property
    def size(self) -> int:
        return len(self._of_bodies)

    def flexibility(self, loads: np.ndarray) -> np.ndarray:
        """H y: the coordinates (coordinate, case) that these loads give."""
        loads, forces, motions = self._response(loads)
        return self._without_mechanisms(self._of_bodies @ loads + self._openings.T @ forces + self._momentum @ motions)

    def modes(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The lowest frequencies in Hz, and their shapes (coordinate, mode) of unit mass."""
        count = min(count, self.size - self._mechanisms.shape[1])
        values, shapes = linalg.eigh(
            self.flexibility(np.eye(self.size)), subset_by_index=(self.size - count, self.size - 1)
        )
        return 1 / (2 * np.pi * np.sqrt(values[::-1])), shapes[:, ::-1]

    def deflection(self, shape: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Each member's pattern amplitudes and rigid motion under the inertia loads of this shape."""
        loads, touching, held = (cases[:, 0] for cases in self._response(shape[:, None]))
        assembly, by_member = self._linear.assembly, {}
        forces, motions = np.zeros(len(assembly.compliance)), iter(self._held @ held)
        forces[self._linear.touching] = touching
        for name, inertia in self._inertias.items():
            sizes = inertia.sizes(self._turned[name] @ loads[self.coordinates[name]])
            for rows, action in assembly.acting_on(name):
                assert isinstance(action, PointLoads)
                sizes = sizes + inertia.body.sizes(action, forces[rows])
            motion = np.zeros(len(FREEDOMS))
            motion[self._freedoms[name]] = [next(motions) for _ in self._freedoms[name]]
            by_member[name] = sizes, motion
        return by_member

    def _response(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        loads = self._without_mechanisms(loads)
        forces, motions = self._system.solve(-self._openings @ loads / self._unit, self._momentum.T @ loads)
        return loads, forces, motions * self._unit

    def _without_mechanisms(self, amounts: np.ndarray) -> np.ndarray:
        return amounts - self._mechanisms @ (self._mechanisms.T @ amounts)


def _unit_motions(momenta: np.ndarray, inertia: Inertia) -> np.ndarray:
    """Combinations of a body's rigid motions that are orthogonal in its mass and move it by 1 mm, root mean square."""
    whole_mass = float(inertia.work[:, 0] @ inertia.work[:, 0])
    if not momenta.shape[1]:
        return np.zeros((0, 0))
    return np.linalg.inv(linalg.cholesky(momenta.T @ momenta / whole_mass))
