"""Small vibrations of an assembly about a solved state, in the coordinates of its bodies' inertia."""

from collections.abc import Mapping
from itertools import accumulate

import numpy as np
from scipy import linalg

from fem_check.fe.contact.condensed_body import FREEDOMS
from fem_check.fe.contact.inertia import Inertia
from fem_check.fe.contact.linearised import Linearised
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.saddle_point import SaddlePoint

LOOSE = 5e-3
"""A rigid motion is a mechanism if it closes the touching points by less than this share of what others do."""


class Vibrating:
    """The points that touch are springs, and the others stay open. Every member has an `Inertia`.

    The coordinates are in axes that stand still, from which each member's own are turned by its `angles`. A floating
    body may move in all its freedoms. Motions that nothing holds, such as a spur planet's along its pin, have no
    frequency and are left out.
    """

    def __init__(self, linear: Linearised, inertias: Mapping[str, Inertia], angles: Mapping[str, float]) -> None:
        assembly, self._linear, self._inertias = linear.assembly, linear, inertias
        ends = accumulate(own.size for own in inertias.values())
        self.coordinates = {
            name: slice(end - own.size, end) for (name, own), end in zip(inertias.items(), ends, strict=True)
        }
        self._turned = {name: own.turned(angles[name]) for name, own in inertias.items()}
        size, self._freedoms = sum(own.size for own in inertias.values()), dict[str, list[int]]()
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
        self._own = linalg.block_diag(
            *(self._turned[n].T @ own.compliance @ self._turned[n] for n, own in inertias.items())
        )

        # Each body's rigid motions are scaled to move it by about 1 mm, and then split into held and loose ones.
        scales = [_unit_motions(own, inertias[name]) for name, own in zip(inertias, momenta, strict=True)]
        scale, momentum = linalg.block_diag(*scales), linalg.block_diag(*momenta)
        work = np.hstack(closings) @ scale
        lengths = np.linalg.norm(work, axis=1, keepdims=True)
        _, strengths, motions = linalg.svd(work / np.where(lengths, lengths, 1), full_matrices=len(work) < len(scale))
        held_count = int((strengths > LOOSE).sum())
        self._held, loose = scale @ motions[:held_count].T, momentum @ scale @ motions[held_count:].T
        self._loose = linalg.orth(loose) if loose.size else loose
        self._momentum, self._unit = momentum @ self._held, linear.compliance.diagonal().mean()
        nothing = np.zeros((held_count, held_count))
        self._system = SaddlePoint(linear.compliance / self._unit, np.hstack(closings) @ self._held, nothing)

    @property
    def size(self) -> int:
        return len(self._own)

    def flexibility(self, loads: np.ndarray) -> np.ndarray:
        """The coordinates (coordinate, case) that these loads give. Its eigenvalues are 1 / omega^2."""
        loads, forces, motions = self._response(loads)
        return self._without_mechanisms(self._own @ loads + self._openings.T @ forces + self._momentum @ motions)

    def modes(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The lowest frequencies in Hz, and their shapes (coordinate, mode) of unit mass."""
        count = min(count, self.size - self._loose.shape[1])
        values, shapes = linalg.eigh(
            self.flexibility(np.eye(self.size)), subset_by_index=(self.size - count, self.size - 1)
        )
        return 1 / (2 * np.pi * np.sqrt(values[::-1])), shapes[:, ::-1]

    def deflection(self, shape: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """By member: the sizes of its patterns, and its rigid motion, under the inertia of this shape."""
        loads, touching, held = (own[:, 0] for own in self._response(shape[:, None]))
        assembly, found = self._linear.assembly, {}
        forces, motions = np.zeros(len(assembly.compliance)), iter(self._held @ held)
        forces[self._linear.touching] = touching
        for name, inertia in self._inertias.items():
            sizes = inertia.sizes(self._turned[name] @ loads[self.coordinates[name]])
            for rows, action in assembly.acting_on(name):
                assert isinstance(action, PointLoads)
                sizes = sizes + inertia.body.sizes(action, forces[rows])
            motion = np.zeros(len(FREEDOMS))
            motion[self._freedoms[name]] = [next(motions) for _ in self._freedoms[name]]
            found[name] = sizes, motion
        return found

    def _response(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        loads = self._without_mechanisms(loads)
        forces, motions = self._system.solve(-self._openings @ loads / self._unit, self._momentum.T @ loads)
        return loads, forces, motions * self._unit

    def _without_mechanisms(self, amounts: np.ndarray) -> np.ndarray:
        return amounts - self._loose @ (self._loose.T @ amounts)


def _unit_motions(momenta: np.ndarray, inertia: Inertia) -> np.ndarray:
    """Mixes of a body's rigid motions that are orthogonal in its mass, and move it by 1 mm in the mean square."""
    whole_mass = float(inertia.work[:, 0] @ inertia.work[:, 0])
    if not momenta.shape[1]:
        return np.zeros((0, 0))
    return np.linalg.inv(linalg.cholesky(momenta.T @ momenta / whole_mass))
