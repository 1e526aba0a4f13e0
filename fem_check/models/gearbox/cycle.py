"""A stage rolled through its mesh cycle, and what is read in each position: load sharing, wind-up and stresses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytic.parts.rings.holders import Bolts, Lugs
from analytic.parts.stages.gearbox import Errors, Gearbox
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.fe.contact.system import ContactSystem, State
from fem_check.models.gear.tooth_contact import solve_with_teeth
from fem_check.models.gearbox.model import MESHES, GearboxModel, Position, mesh_name

STATIONS, PHASES_A_STATION = 8, 4
_PART_OF_JOINT = {"sun mesh": "contact", "ring mesh": "contact", "bearing": "bearings", "seat": "pins"}
PARTS = ("sun", "planets", "ring", "contact", "bearings", "pins", "carrier", "ring_support")


class SolvedPosition(NamedTuple):
    """A position in equilibrium. `springs` are the meshes' secant compliances, with which the `state` was found."""

    position: Position
    assembly: ContactSystem
    state: State
    springs: Mapping[str, np.ndarray]

    def linearised(self) -> LinearisedContact:
        tangents = {name: mesh.tangent_springs(self.state.forces[name]) for name, mesh in self.position.teeth.items()}
        return LinearisedContact(self.assembly, self.state, tangents)


class Pressures(NamedTuple):
    """The points of contact of a mesh: each one's slice, place on the path of contact, and Hertz's peak in MPa."""

    slices: np.ndarray
    places: np.ndarray
    peaks: np.ndarray


@dataclass(frozen=True, eq=False)
class Reading:
    """The results of one position."""

    shares: np.ndarray
    """Each planet's force over the mean of all."""
    wind_up: float
    """The sun's rotation, in radians."""
    compliance: float
    """The tangent compliance, d wind-up / d torque, in rad/(N mm)."""
    line_loads: Mapping[str, np.ndarray]
    """By mesh: (planet, slice), in N/mm; the teeth that share a slice count together."""
    pressures: Mapping[str, Sequence[Pressures]]
    """By mesh and planet."""
    root_stresses: Mapping[str, tuple[float, float]]
    """By gear: the least and the largest, in MPa."""
    ring_deflection: float
    """The range of the rim's radial displacement, in mm."""
    energies: Mapping[str, float]
    """The strain energy in each of `PARTS`, in N mm."""
    residual: float


def advances(box: Gearbox, positions: int) -> np.ndarray:
    """The positions to solve, in mesh cycles.

    They cover one cycle. Where cycles differ, the start of the next and a few round a turn of the ring follow.
    """
    cycle = np.arange(positions) / positions
    bolted = any(isinstance(holder, Lugs | Bolts) for holder in box.ring_support)
    if not (bolted or box.errors.turn_with_the_gears):
        return cycle
    golden = (np.sqrt(5) - 1) / 2  # so that no count of bolts or planets brings two stations to the same place
    teeth = np.rint(box.ring.teeth * (golden * np.arange(1, STATIONS) % 1))
    return np.append([*cycle, 1.0], np.add.outer(teeth, cycle[:: max(positions // PHASES_A_STATION, 1)]))


def rolled(model: GearboxModel) -> Iterator[SolvedPosition]:
    """Solve the model's positions in turn, each starting from the contact of the last."""
    state = None
    for position in model.positions:
        assembly = model.assembly(position)
        state, springs = model.solve(assembly, position, state)
        yield SolvedPosition(position, assembly, state, springs)


def with_gaps(model: GearboxModel, solved: SolvedPosition, more: Mapping[str, np.ndarray]) -> SolvedPosition:
    """The same position, with these further gaps in the joints that they name."""
    of_errors = model.gaps(solved.position, model.box.errors)
    gaps = {name: of_errors.get(name, 0) + more.get(name, np.zeros(())) for name in {*of_errors, *more}}
    loads, teeth = [model.drive(model.box.torque)], solved.position.teeth
    return SolvedPosition(
        solved.position, solved.assembly, *solve_with_teeth(solved.assembly, loads, teeth, solved.state, gaps)
    )


def shares(model: GearboxModel, state: State) -> np.ndarray:
    forces = np.array([state.forces[mesh_name("sun", index)].sum() for index in range(len(model.planets))])
    return forces / forces.mean()


def line_loads(model: GearboxModel, position: Position, forces: Mapping[str, np.ndarray], mesh: str) -> np.ndarray:
    """The line loads of the sun's or the ring's meshes, (planet, slice), in N/mm."""
    names = (mesh_name(mesh, index) for index in range(len(model.planets)))
    summed = [np.bincount(position.teeth[name].points.slices, forces[name], len(model.spans)) for name in names]
    return np.array(summed) / np.diff(model.spans)[:, 0]


def read(model: GearboxModel, solved: SolvedPosition) -> Reading:
    position, state = solved.position, solved.state
    responses = {name: part.body.response(state.sizes[name]) for name, part in model.members.items() if part.body}
    root_stresses = {}
    for gear, members in (("sun", ["sun"]), ("planet", model.planets), ("ring", ["ring"])):
        stresses = np.array([model.bodies[gear].read(model.root_measures[gear], responses[name]) for name in members])
        root_stresses[gear] = float(stresses.min()), float(stresses.max())
    waves = np.fft.rfft(model.bodies["ring"].read(model.rim_measures, responses["ring"]))
    waves[1] = 0  # a rigid shift

    def pressures(name: str) -> Pressures:
        mesh = position.teeth[name]
        return Pressures(mesh.points.slices, mesh.points.places, mesh.pressures(state.forces[name]))

    return Reading(
        shares(model, state),
        model.wind_up(state),
        model.wind_up(solved.linearised().under([model.drive(1.0)])),
        {mesh: line_loads(model, position, state.forces, mesh) for mesh in MESHES},
        {mesh: [pressures(mesh_name(mesh, index)) for index in range(len(model.planets))] for mesh in MESHES},
        root_stresses,
        float(np.ptp(np.fft.irfft(waves, model.box.ring.teeth))),
        _energies(solved, responses),
        state.residual,
    )


def _energies(solved: SolvedPosition, responses: Mapping[str, np.ndarray]) -> dict[str, float]:
    energies = dict.fromkeys(PARTS, 0.0)
    for name, response in responses.items():
        sort, _, number = name.partition(" ")
        part = f"{sort}s" if number else sort if sort in PARTS else "ring_support"
        energies[part] += float((solved.state.sizes[name] * response).sum()) / 2
    for name, joint in solved.assembly.joints.items():
        part = _PART_OF_JOINT.get(name.rstrip("0123456789 "), "ring_support")
        energies[part] += float(solved.state.forces[name] ** 2 @ solved.springs.get(name, joint.springs)) / 2
    return energies


def sampled_shares(model: GearboxModel, solved: SolvedPosition, samples: Sequence[Errors]) -> np.ndarray:
    """The load shares (sample, planet) in one position, with each sample added to the stage's errors."""
    loads, rows = [model.drive(model.box.torque)], []
    for errors in samples:
        gaps = model.gaps(solved.position, model.box.errors + errors)
        rows.append(shares(model, solved.assembly.solve(loads, gaps=gaps, springs=solved.springs, start=solved.state)))
    return np.array(rows)
