"""The natural modes of a stage about its loaded state, and how their stiffness varies over the mesh cycle.

The modes of the first position are a mass-normalised basis. With K the tangent stiffness of a position in that basis,

    mean(K) x = omega² x

Points in contact stay closed. There is no damping and no gyroscopic term.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_check.fe.contact.inertia import Inertia
from fem_check.fe.contact.vibration import VibrationModel
from fem_check.fe.workers import Workers
from fem_check.models.gearbox.model import GearboxModel, SolvedPosition
from fem_check.models.gearbox.pins import CARRIER

CLASSES = ("rotational", "translational", "planet")
"""The classes of mode, by the number of waves round the stage: none, one, or more."""
_BASIS = 120
"""The number of modes in the basis."""


def inertias(model: GearboxModel) -> dict[str, Inertia]:
    """Each member's inertia. The planets share one, and so do the pins."""
    by_body, ring_waves = dict[int, Inertia](), max(3 * len(model.planets) + 2, 14)
    for name, member in model.members.items():
        body = member.body
        assert body
        small = name == "sun" or name.startswith(("planet", "pin"))
        waves = min(5 if small else ring_waves, (body.sector.count - 1) // 2)
        if id(body) not in by_body:
            by_body[id(body)] = Inertia(body, *((body.sector.count, 30) if name == CARRIER else (waves, 6)))
    return {name: by_body[id(member.body)] for name, member in model.members.items()}


def vibrating(model: GearboxModel, solved: SolvedPosition, of_members: Mapping[str, Inertia]) -> VibrationModel:
    """One position's vibrating system. A planet's or pin's x points away from the sun; others use the carrier's."""
    angles = {name: angle for name, (angle, _) in model.placements(solved.position).items()}
    for number, outward in enumerate(model.box.pin_angles.tolist(), 1):
        angles |= {name: angles[name] - outward for name in (f"planet {number}", f"pin {number}") if name in angles}
    return VibrationModel(solved.linearised(), of_members, angles)


class ModeBasis:
    """The modes of a stage's first position, in which the stiffness of every other position is written."""

    def __init__(self, model: GearboxModel) -> None:
        self._model, self._inertias = model, inertias(model)
        self.first = vibrating(model, model.solved(0.0), self._inertias)
        self._basis = self.first.modes(_BASIS)[1]

    def stiffness(self, advance: float) -> np.ndarray:
        """The tangent stiffness (mode, mode) after so many mesh cycles, in 1/s²."""
        system = vibrating(self._model, self._model.solved(advance), self._inertias)
        flexibility = self._basis.T @ system.flexibility(self._basis)
        return np.linalg.inv((flexibility + flexibility.T) / 2)

    def modes(self, advances: Sequence[float], count: int) -> "StageModes":
        """The modes of the mean over these positions, as many as the basis has. The lowest `count` get their `rim`."""
        with Workers(self) as workers:
            in_basis = np.array(workers.map(ModeBasis.stiffness, [(advance,) for advance in advances]))
        squares, vectors = np.linalg.eigh(in_basis.mean(axis=0))
        shapes = self._basis @ vectors
        by_member = {name: shapes[rows] for name, rows in self.first.coordinates.items()}
        motions = {name: self._inertias[name].rigid_motion(q) for name, q in by_member.items()}
        harmonics = {name: inertia.harmonics for name, inertia in self._inertias.items()}
        axial = np.sum([self._inertias[name].axial_share(q) for name, q in by_member.items()], axis=0)
        stiffnesses = vectors.T @ in_basis @ vectors
        frequencies = np.sqrt(squares) / (2 * np.pi)
        rim = np.column_stack([self._rim(shape) for shape in shapes.T[:count]]) * squares[:count]
        return StageModes(frequencies, stiffnesses, by_member, harmonics, motions, axial, rim, len(self._model.planets))

    def _rim(self, shape: np.ndarray) -> np.ndarray:
        (sizes, motion), ring, measures = (
            self.first.deflection(shape)["ring"],
            self._model.bodies["ring"],
            self._model.rim_measures,
        )
        return ring.read(measures, ring.response(sizes)) + ring.work(measures) @ motion


@dataclass(frozen=True, eq=False)
class StageModes:
    """The modes of the stiffness averaged over the mesh cycle. The last axis of each array is the mode."""

    frequencies: np.ndarray
    stiffnesses: np.ndarray
    """(position, mode, mode), in 1/s²."""
    amounts: Mapping[str, np.ndarray]
    """By member: (coordinate, mode). Their squares are shares of the kinetic energy."""
    harmonics: Mapping[str, np.ndarray]
    motions: Mapping[str, np.ndarray]
    """By member: its mean rigid motion (freedom, mode)."""
    axial: np.ndarray
    """The share of the kinetic energy that is in motion along the axis."""
    rim: np.ndarray
    """(tooth, mode): the radial displacement of the ring's rim, for the lowest modes."""
    planets: int

    def sampling_errors(self, phases: int) -> np.ndarray:
        """How far the positions' spacing may move each frequency, in Hz, judged from every other position alone.

        The planets' `phases` already repeat a mesh's state within the cycle, so the halves are taken among the others.
        """
        count = len(self.stiffnesses)
        even = np.arange(count) % (count // math.gcd(count, phases)) % 2 == 0
        if even.all():
            return 0 * self.frequencies
        halves = [np.sqrt(np.linalg.eigvalsh(self.stiffnesses[kept].mean(axis=0))) for kept in (even, ~even)]
        return np.abs(np.array(halves) / (2 * np.pi) - self.frequencies).max(axis=0) / 2

    def distinct(self, count: int) -> np.ndarray:
        """Indices of the lowest modes, without the second of each pair of twins."""
        hertz, classes = self.frequencies[:count], np.array(self.symmetries[:count])
        twins = (np.diff(hertz) < 0.005 * hertz[1:]) & (classes[1:] == classes[:-1]) & (classes[1:] != "rotational")
        return np.flatnonzero(~np.append(False, twins))

    def energy(self, sort: str) -> np.ndarray:
        """The share of the kinetic energy in the members whose names start so."""
        shares = ((amounts**2).sum(axis=0) for name, amounts in self.amounts.items() if name.startswith(sort))
        return sum(shares, 0 * self.frequencies)

    @cached_property
    def class_shares(self) -> np.ndarray:
        """The share of the kinetic energy in each of `CLASSES`, as (class, mode)."""
        count, shares = self.planets, np.zeros((len(CLASSES), len(self.frequencies)))

        def add(waves: np.ndarray, energies: np.ndarray) -> None:
            np.add.at(shares, np.minimum(np.minimum(waves % count, -waves % count), 2), energies)

        for sort in ("planet", "pin"):
            if f"{sort} 1" in self.amounts:
                around = np.fft.fft([self.amounts[f"{sort} {number}"] for number in range(1, count + 1)], axis=0)
                add(np.arange(count), (np.abs(around) ** 2).sum(axis=1) / count)
        for name, amounts in self.amounts.items():
            if not name[-1].isdigit():
                add(self.harmonics[name], amounts**2)
        return shares

    @cached_property
    def symmetries(self) -> list[str]:
        """Each mode's class by its waves alone, which is what the phasing rule speaks of."""
        return [CLASSES[index] for index in self.class_shares.argmax(axis=0)]

    @property
    def classes(self) -> list[str]:
        """Each mode's class, which is "ring" if over half its kinetic energy is in the bending of the ring."""
        bending = (self.amounts["ring"][self.harmonics["ring"] > 1] ** 2).sum(axis=0)
        return ["ring" if share > 0.5 else symmetry for share, symmetry in zip(bending, self.symmetries, strict=True)]
