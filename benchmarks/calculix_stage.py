"""The condensed gearbox against CalculiX, which solves the exported deck with its own contact.

python benchmarks/calculix_stage.py [stage] [pair] [speed]

`stage` is four planets in 2D with one misplaced pin, in two positions. `speed` is the same, and times both programs;
run it on an idle machine. `pair` is a sun and a planet in 3D with a helix slope. It needs `ccx`, and fails where they
differ by more than 2% in a planet's load, 3% in wind-up or root stress, or 5% in face load.
"""

import resource
import sys
import tempfile
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
from run_calculix import ContactResults, solve_in_calculix

from analytic.parts.stages.gearbox import Gearbox
from fem_check.export import gearbox as deck
from fem_check.export.contact_model import ContactModel, Pair, Part, Rigid, Surface
from fem_check.fe.contact.condensed_body import SPIN, CondensedBody
from fem_check.fe.contact.system import ContactSystem, Load, Member
from fem_check.fe.core.body import Body
from fem_check.models.gear.tooth_contact import ToothMesh, solve_with_teeth
from fem_check.models.gearbox import gears
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.reading import read
from fem_check.results.refinement import LOWEST_ORDER, Refinement
from fem_check.workflows.loading import load
from meshes.generate.whole_gear import flank_nodes, whole_gear
from meshes.transform import extrude

STAGE = {
    "kind": "gearbox",
    "material": {"youngs_modulus": 206000, "poissons_ratio": 0.3},
    "gears": {"module": 3, "face_width": 30, "pressure_angle": 22},
    "sun": {"teeth": 23},
    "planet": {"teeth": 17, "count": 4},
    "ring": {"teeth": 57},
    "load": {"tangential_force": 9000},
    "support": {"sun": "fixed", "ring": "fixed"},
    "errors": {"tangential": ["8 µm"]},
    "model": {"dimensions": 2},
}
PAIR = {key: STAGE[key] for key in ("kind", "material", "gears", "load", "support")} | {
    "sun": {"teeth": 16},
    "planet": {"teeth": 14, "count": 3},
    "ring": {"teeth": 44},
    "flanks": {"sun": {"helix_slope": "25 µm"}},
}
ADVANCES, POSITIONS = (5 / 24, 14 / 24), 24
OUR_DENSITY, DECK_DENSITY = 2.25, 0.7
LIMITS = {"Load": 0.02, "Wind-up": 0.03, "Root": 0.03, "Face": 0.05}


def calculix(model: ContactModel) -> tuple[ContactResults, float]:
    """The results, and the seconds of processor time that CalculiX itself took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    with tempfile.TemporaryDirectory() as folder:
        found = solve_in_calculix(model, Path(folder) / "job")
    return found, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def figures(loads: np.ndarray, wind_up: float, roots: dict[str, float]) -> dict[str, float]:
    by_planet = {f"Load of planet {number}, N": value for number, value in enumerate(loads, 1)}
    by_gear = {f"Root stress of the {gear}, MPa": value for gear, value in roots.items()}
    return by_planet | {"Wind-up, µrad": 1e6 * wind_up} | by_gear


def our_stage(box: Gearbox, density: float, advances: list[float]) -> list[dict[str, float]]:
    """The figures of each position, with the order that a run has at this density."""
    step = next(step for step in Refinement().plan(LOWEST_ORDER) if step.density == density)
    model = GearboxModel(box, "plane-strain", density, grade=step.mesh, fields=False)
    model.foresee(advances)
    readings = (read(model, model.solved(advance)) for advance in advances)
    return [
        figures(
            box.force * at.shares, at.wind_up, {gear: at.peaks[f"{gear}_root_stress"].max() for gear in model.gears}
        )
        for at in readings
    ]


def their_stage(box: Gearbox, model: ContactModel) -> tuple[dict[str, float], float]:
    results, seconds = calculix(model)
    loads = [
        np.linalg.norm(sum(f[:2] for name, f in results.forces.items() if name.startswith(f"sun mesh {number}:")))
        for number in range(1, box.train.planets + 1)
    ]
    roots = dict.fromkeys(box.train.gears, 0.0)
    for name, part in model.parts.items():
        if (gear := name.split()[0]) in roots:
            xx, yy, _, xy = results.fields[name].stress[part.kept(part.body.mesh.nodes("fillet")), :4].T
            roots[gear] = max(roots[gear], ((xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)).max())
    return figures(np.array(loads), abs(results.motions["sun"][SPIN]), roots), seconds


def report(title: str, ours: dict[str, float], theirs: dict[str, float]) -> bool:
    print(f"\n| {title} | fem-check | CalculiX |\n|---|--:|--:|")
    for label, value in ours.items():
        print(f"| {label} | {value:.5g} | {theirs[label]:.5g} ({theirs[label] / value - 1:+.1%}) |", flush=True)
    return all(abs(theirs[label] / value - 1) <= LIMITS[label.split()[0].strip(",")] for label, value in ours.items())


def stage(*, timed: bool = False) -> bool:
    box, start = load(STAGE).box, perf_counter()
    ours = our_stage(box, OUR_DENSITY, (np.arange(POSITIONS) / POSITIONS).tolist())
    our_seconds, agreed, their_seconds = perf_counter() - start, [], []
    for advance in ADVANCES:
        theirs, seconds = their_stage(box, deck.flat_stage(box, "plane-strain", DECK_DENSITY, advance))
        agreed.append(report(f"At {advance:.2f} of the cycle", ours[round(advance * POSITIONS)], theirs))
        their_seconds.append(seconds)
    if timed:
        whole = POSITIONS * np.mean(their_seconds)
        print(f"\n{POSITIONS} positions: {our_seconds:.1f} s with meshing. CalculiX, without meshing, from the mean of")
        print(f"{len(ADVANCES)} positions: {whole:.0f} s, which is {whole / our_seconds:.0f} times as long.")
    return all(agreed)


def our_pair(box: Gearbox, advance: float, spans: np.ndarray) -> tuple[np.ndarray, float]:
    """The line load of each slice, and the wind-up. Both gears are clamped in their bores."""
    turns, pair = box.turns(advance), box.train.sun_mesh
    sun, planet = (gears.meshed_gear(box, name, "3d", OUR_DENSITY) for name in pair.names)
    flanks, forms = box.flanks("sun", 0), (box.forms["sun"], box.forms["planet"])
    teeth = ToothMesh(pair, (sun, planet), (flanks[0].side, flanks[1].side), spans, forms, box.force, OUR_DENSITY)
    (mesh,) = teeth.contacts([(pair.names, flanks, (turns.sun, turns.planets[0]))])
    members = {
        name: Member(
            CondensedBody(gear.body, gear.sector, [[mesh.joint.actions[name]]], gear.sector.mesh.nodes("seat")),
            [SPIN] * (name == "sun"),
        )
        for name, gear in zip(pair.names, (sun, planet), strict=True)
    }
    torque = Load("sun", -box.sense * box.force * pair.pinion.base_radius * np.eye(6)[SPIN])
    state = solve_with_teeth(ContactSystem(members, {"mesh": mesh.joint}), [torque], {"mesh": mesh})
    loads = np.bincount(mesh.points.slices, state.forces["mesh"], len(spans))
    return loads / np.diff(spans)[:, 0], abs(state.motions["sun"][SPIN])


def their_pair(box: Gearbox, advance: float, spans: np.ndarray) -> tuple[np.ndarray, float]:
    """Each slice is one layer of cells, and has contact pairs of its own."""
    turns, pair = box.turns(advance), box.train.sun_mesh
    angles, stations = (turns.sun, turns.planets[0]), np.unique(spans)
    meetings, parts = deck.meeting_flanks(pair, box.flanks("sun", 0), angles), {}
    for index, (name, gear) in enumerate(zip(pair.names, pair.gears, strict=True)):
        loaded = dict(both[index] for both in meetings)
        mesh = extrude(whole_gear(gear, loaded, 0.5, 24), stations)
        for flank in loaded:
            mesh = deck.relieved(mesh, gear, flank, pair, box.forms[name])
        clamped, shift = mesh.nodes("seat") if index else None, (index * box.train.centre_distance, 0, 0)
        parts[name] = Part(Body(mesh, box.material), None, clamped, (0, 0, angles[index]), shift)
    sun, planet, pairs = parts["sun"].body.mesh, parts["planet"].body.mesh, {}
    for number, ((on_sun, _), (on_planet, _)) in enumerate(meetings):
        master, slave = flank_nodes(planet, pair.wheel, *on_planet), flank_nodes(sun, pair.pinion, *on_sun)
        for index, span in enumerate(spans):
            inside = np.abs(sun.points[slave, 2] - span.mean()) < 0.501 * np.ptp(span)
            pairs[f"{index} {number}"] = Pair(Surface("sun", slave[inside]), Surface("planet", master))
    torque = {SPIN: -box.sense * box.force * pair.pinion.base_radius}
    shaft = {"sun": Rigid({"sun": sun.nodes("seat")}, (0, 0, 0), [SPIN], torque)}
    penalty = box.material.youngs_modulus / (deck.PENALTY_LAYER * pair.pinion.module)
    found = calculix(ContactModel(parts, pairs, shaft, penalty))[0]
    loads = np.linalg.norm(np.array(list(found.forces.values()))[:, :2], axis=1).reshape(-1, len(spans)).sum(axis=0)
    return loads / np.diff(spans)[:, 0], abs(found.motions["sun"][SPIN])


def pair() -> bool:
    """In the middle of single contact. The two programs' slices are the same."""
    box = load(PAIR).box
    spans = gears.face_slices(box, "3d", 1.0)
    single_contact = [
        advance
        for advance in np.arange(POSITIONS) / POSITIONS
        for turns in [box.turns(advance)]
        if len(deck.meeting_flanks(box.train.sun_mesh, box.flanks("sun", 0), (turns.sun, turns.planets[0]))) == 1
    ]
    both = []
    for name, solve in (("fem-check", our_pair), ("CalculiX", their_pair)):
        loads, wind_up = solve(box, float(single_contact[len(single_contact) // 2]), spans)
        print(f"- {name}, N/mm:", *(f"{value:.0f}" for value in loads), flush=True)
        both.append({"Face load factor": loads.max() * box.face_width / box.force, "Wind-up, µrad": 1e6 * wind_up})
    return report("A pair in 3D", *both)


if __name__ == "__main__":
    parts = {"stage": stage, "pair": pair, "speed": partial(stage, timed=True)}
    sys.exit(not all([parts[name]() for name in sys.argv[1:] or ("stage", "pair")]))  # noqa: C419  (every part must run)
