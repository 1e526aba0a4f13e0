"""What is read from a stage in one solved position: loads, pressures, root stresses, wind-up and strain energies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fem_check.models.gearbox.model import MESHES, GearboxModel, Position, SolvedPosition, mesh_name

PARTS = ("sun", "planets", "ring", "contact", "bearings", "pins", "carrier", "ring_support")
_PART_OF_JOINT = {"bearing": "bearings", "seat": "pins"}


class Pressures(NamedTuple):
    """The points of one mesh: their slice, their place on the path of contact, and Hertz's peak pressure in MPa."""

    slices: np.ndarray
    places: np.ndarray
    peaks: np.ndarray


@dataclass(frozen=True, eq=False)
class Reading:
    """The results of one position. Arrays have the planet as their first axis."""

    shares: np.ndarray
    """Each planet's part of the sun's torque, over the mean."""
    line_loads: np.ndarray
    """(planet, mesh, slice), in N/mm. The teeth that share a slice count together."""
    peaks: Mapping[str, np.ndarray]
    """What is searched for its largest value, by quantity. One whose name ends in `_least` has its sign reversed."""
    pressures: Mapping[str, Sequence[Pressures]]
    """By mesh and planet."""
    wind_up: float
    """The sun's, in radians."""
    compliance: float
    """The tangent one: more wind-up for more torque, in rad/(N mm)."""
    energies: np.ndarray
    """The strain energy that the torque adds to each of `PARTS`, in N mm."""
    edges: frozenset[tuple[str, str]]
    """The meshes in which an edge bears, each with that edge's sort."""
    reach_used: float
    residual: float

    def renumbered(self, places: int) -> "Reading":
        """The same state, with every planet so many places further round."""
        order = np.roll(np.arange(len(self.shares)), places).tolist()
        return replace(
            self,
            shares=self.shares[order],
            line_loads=self.line_loads[order],
            peaks={name: values[order] for name, values in self.peaks.items()},
            pressures={mesh: [of_mesh[planet] for planet in order] for mesh, of_mesh in self.pressures.items()},
        )


def sun_torques(model: GearboxModel, position: Position, forces: Mapping[str, np.ndarray]) -> np.ndarray:
    """Each planet's torque on the sun, over the mean that the stage's torque gives. Forces may have a last axis."""
    names = (mesh_name("sun", index) for index in range(len(model.planets)))
    return np.array([position.teeth[name].arms[0] @ forces[name] for name in names]) / model.box.force


def line_loads(model: GearboxModel, position: Position, forces: Mapping[str, np.ndarray]) -> np.ndarray:
    """The line loads (planet, mesh, slice) of these forces, in N/mm."""
    names = [mesh_name(mesh, index) for index in range(len(model.planets)) for mesh in MESHES]
    summed = [np.bincount(position.teeth[name].points.slices, forces[name], len(model.spans)) for name in names]
    return np.reshape(summed, (len(model.planets), len(MESHES), -1)) / np.diff(model.spans)[:, 0]


def read(model: GearboxModel, solved: SolvedPosition) -> Reading:
    position, state, count = solved.position, solved.state, len(model.planets)
    responses = {name: member.body.response(state.sizes[name]) for name, member in model.members.items() if member.body}
    shares = sun_torques(model, position, state.forces)
    peaks = {"load_factor": shares, "share_least": -shares} | _root_stresses(model, position, responses)
    waves = np.fft.rfft(model.bodies["ring"].read(model.rim_measures, responses["ring"]))
    waves[1] = 0  # a rigid shift
    peaks["ring_deflection"] = np.full(count, np.ptp(np.fft.irfft(waves, model.box.ring.teeth)))

    pressures, edges = dict[str, list[Pressures]](), set[tuple[str, str]]()
    for mesh in MESHES:
        loaded = [(position.teeth[name], state.forces[name]) for name in (mesh_name(mesh, n) for n in range(count))]
        pressures[mesh] = [Pressures(*teeth.points[:2], teeth.hertz_pressures(forces)) for teeth, forces in loaded]
        peaks[f"{mesh}_hertz_pressure"] = np.array([points.peaks.max() for points in pressures[mesh]])
        peaks[f"{mesh}_flank_pressure"] = np.array([teeth.peak_pressures(forces).max() for teeth, forces in loaded])
        edges |= {(mesh, edge) for teeth, forces in loaded for edge in teeth.bearing_edges(forces)}
    loads = line_loads(model, position, state.forces)
    if model.gears["ring"].stations is not None and model.box.ring.face_width > model.box.face_width:
        edges |= {("ring", "end")} if loads[:, MESHES.index("ring"), -1].any() else set()
    return Reading(
        shares,
        loads,
        peaks,
        pressures,
        model.wind_up(state) - model.preload.wind_up,
        model.wind_up(solved.change_under(model.drive(1.0))),
        _energies(model, solved, responses),
        frozenset(edges),
        max(teeth.reach_used(state.forces[name]) for name, teeth in position.teeth.items()),
        state.residual,
    )


def _root_stresses(
    model: GearboxModel, position: Position, responses: Mapping[str, np.ndarray]
) -> dict[str, np.ndarray]:
    """The extremes by planet. A tooth of the sun or the ring counts with the planet that is nearest to it."""
    found, count = {}, len(model.planets)
    for gear, fillets in model.fillets.items():
        if gear == "planet":
            groups = [fillets.read(model.bodies[gear], responses[name]) for name in model.planets]
        else:
            stresses = fillets.read(model.bodies[gear], responses[gear])
            turns = getattr(position.turns, gear) / (2 * np.pi) + np.arange(len(stresses)) / len(stresses)
            groups = [stresses[np.rint(turns * count) % count == planet] for planet in range(count)]
        found[f"{gear}_root_stress"] = np.array([fillets.peak(stresses) for stresses in groups])
        found[f"{gear}_root_stress_least"] = np.array([fillets.peak(stresses, -1) for stresses in groups])
    return found


def _energies(model: GearboxModel, solved: SolvedPosition, responses: Mapping[str, np.ndarray]) -> np.ndarray:
    """Half of force times deflection in each body and spring, both counted from the ring's preload in its support."""
    energies, state, preload = dict.fromkeys(PARTS, 0.0), solved.state, model.preload
    for name, response in responses.items():
        sort, _, number = name.partition(" ")
        part = f"{sort}s" if number else sort if sort in PARTS else "ring_support"
        sizes, at_rest = preload.bodies.get(name, (0, 0))
        energies[part] += float(((state.sizes[name] - sizes) * (response - at_rest)).sum()) / 2
    for name, joint in solved.assembly.joints.items():
        forces = state.forces[name] - preload.forces.get(name, 0)
        if teeth := solved.position.teeth.get(name):
            dents = teeth.dents @ (forces**2 / teeth.widths) / 2
            energies["contact"] += float(forces @ teeth.approach(forces)) / 2 + dents.sum()
            for gear, dent in zip(teeth.mesh.pair.names, dents, strict=True):
                energies["planets" if gear == "planet" else gear] -= dent
        else:
            energies[_PART_OF_JOINT.get(name.rstrip("0123456789 "), "ring_support")] += forces**2 @ joint.springs / 2
    return np.array(list(energies.values()))
