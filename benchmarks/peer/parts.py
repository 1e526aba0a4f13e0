"""The parts of `peers`: their data, their figures, and fem-check's and CalculiX's solutions of them.

`ring` is the Raba ring, `carrier` the default carrier with its unequal pin loads, and `even` the same with equal ones.
"""

import os
import resource
import subprocess
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.export.static_deck import deck_lines, deck_model
from fem_check.fe.core.field import CyclicField, Field, Samples
from fem_check.fe.core.static import StaticModel
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from fem_check.models.carrier import carrier_model, pin_motions
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.readout import FieldReader
from fem_check.workflows.loading import load
from meshes import gmsh_process
from meshes.files.reading import read_mesh
from meshes.generate.carrier import build_half, carrier_sector
from meshes.generate.outline import polar
from meshes.transform import Sector, turn

NEAR = 0.88
"""NGSolve is told which tooth spaces have this share of an extreme stress, and refines only those."""
STATIONS = {4: [0, 5.5, 43, 60, 97]}
"""For NGSolve, by the number of cells; chosen by trials with fem-check's own cubic cells."""
READ_AT = np.concatenate([[0, 0.5, 1, 2, 3.5], np.linspace(6, 94, 23), [96, 97]])
"""The stations at which a peer's ring is read."""


@cache
def study(name: str) -> Any:
    found: Any = load("raba" if name == "ring" else "carrier")
    if name == "even":
        found.loads = [np.mean(found.loads)] * len(found.loads)
    return found


def figures(name: str, field: Any, stations: np.ndarray | None = None) -> dict[str, float]:
    """All of the ring's quantities. Of the carrier, its wind-up and shift, and each pin's tangential tilt."""
    case = study(name)
    if name == "ring":
        reader = FieldReader(case.loading, field, READ_AT if stations is None else stations)
        return reader.curves().quantities(case.loading) | reader.fillets()
    motions = pin_motions(replace(case.carrier, pin_diameter=1.01 * case.carrier.pin_diameter), field)
    tilts = {f"tilt {pin}": tilt for pin, tilt in enumerate(motions["tangential_tilt"], 1)}
    return {"wind-up": motions["travel"].mean(), "shift": motions["shift"].mean(), **tilts}


def ours(name: str, order: int, density: float = 1.0) -> tuple[int, dict[str, float], float]:
    """Unknowns, figures, and the clock's reading once the mesh was made."""
    case = study(name)
    if name == "ring":
        model = ring_model(case.loading, case.material, "3d", density, order=order)
        meshed, solver = time.time(), model.solver()
        return solver.unknowns, figures(name, next(solver.fields())[0], model.stations), meshed
    sector = carrier_sector(case.carrier, density, order)
    meshed, made = time.time(), carrier_model(case.carrier, case.material, sector, case.loads)
    return sector.unknowns, figures(name, solve_cyclic(made.body, sector, made.forces, made.clamped)[0]), meshed


def prepared(name: str, folder: Path) -> tuple[dict[str, float], dict[str, Any]]:
    """The figures of a far finer solution, and the part in plain numbers."""
    case = study(name)
    part = {"shear": case.material.shear_modulus, "lame": case.material.lame_lambda}
    if name != "ring":
        carrier, front = case.carrier, case.carrier.front
        gmsh_process.run(write_solid, carrier, str(folder / "solid.brep"))
        part |= {"solid": str(folder / "solid.brep"), "loads": list(case.loads), "gap": carrier.gap}
        part |= {"distance": carrier.centre_distance, "pin": carrier.pin_diameter}
        part |= {
            "support": -front.thickness - front.hub_length,
            "hub corner": (front.hub_diameter / 2, -front.thickness),
        }
        return ours(name, 5, 1.3)[1], part
    loading, gear = case.loading, case.loading.gear
    model = ring_model(loading, case.material, "3d", 1.5, order=6)
    field = next(model.solver().fields())[0]
    radii, loads = np.linspace(gear.tip_radius, gear.form_radius, 12), []
    for load_ in (*loading.planet_loads, *loading.spline_loads):
        force = turn(np.array([load_.radial, load_.tangential]), load_.angle)
        loads.append((polar(load_.radius, load_.angle) + 0.01 * force / np.linalg.norm(force), force, load_.span))
    fillet = gear.fillet_points(3)
    part |= {
        "teeth": gear.teeth,
        "first": loading.first_tooth_angle,
        "outer": gear.seat_radius,
        "width": gear.face_width,
    }
    part |= {"flank": np.append((radii * np.exp(1j * gear.half_tooth_angle(radii)))[:-1], fillet[-1]), "fillet": fillet}
    part |= {"radius": gear.fillet_radius, "loads": loads, "stations": STATIONS}
    return figures(name, field, model.stations), part | {
        "critical": _critical(FieldReader(loading, field, model.stations))
    }


def write_solid(gmsh: Any, carrier: Any, path: str) -> None:
    """The whole carrier as a CAD file, with its first pin on the x axis."""
    build_half(gmsh, carrier)
    occ, pieces = gmsh.model.occ, []
    half = occ.getEntities(3)
    for index in range(2 * carrier.planets):
        piece = occ.copy(half)
        if index % 2:
            occ.mirror(piece, 0, 1, 0, 0)
        occ.rotate(piece, 0, 0, 0, 0, 0, 1, 2 * np.pi * (index // 2 + 0.5) / carrier.planets)
        pieces += piece
    occ.remove(half, recursive=True)
    occ.fuse(pieces[:1], pieces[1:])
    occ.synchronize()
    gmsh.write(path)


def _critical(reader: FieldReader) -> list[int]:
    """The tooth spaces that are loaded or near an extreme stress. Each has the number of the tooth before it."""
    drive, coast = reader.fillet_stresses()
    root, loaded = (
        np.roll(reader.inner_stresses()[1] @ reader.weights, -1),
        [mesh.tooth for mesh in reader.loading.planet_loads],
    )
    tension = np.maximum(np.roll(drive[..., 1].max(axis=(1, 2)), -1), coast[..., 1].max(axis=(1, 2)))
    spaces = {
        space for peaks in (root, -root, tension) for space in np.flatnonzero(peaks > NEAR * peaks.max()).tolist()
    }
    return sorted(spaces | {*loaded} | {(tooth - 1) % len(root) for tooth in loaded})


class Theirs:
    """NGSolve's solution, read as a `Field` is. A point just off its surface is moved to the nearest place inside."""

    around = Field.around

    def __init__(self, answer: Any, part: dict[str, Any]) -> None:
        self._answer, self._part = answer, part

    def sample(self, points: np.ndarray) -> Samples:
        mesh, flat, part = self._answer.find, points.reshape(-1, 3), self._part
        found = mesh(*np.ascontiguousarray(flat.T))
        for step in np.outer(1e-4 * 3.0 ** np.arange(8), [1, -1]).ravel():
            if not (lost := found["nr"] < 0).any():
                break
            moved = flat[lost] + step * flat[lost] * [1, 1, 0] / np.hypot(*flat[lost, :2].T)[:, None]
            found[lost] = mesh(*np.ascontiguousarray(moved.T))
        stress = self._answer.stress(found)[:, [0, 4, 8, 1, 5, 2]]
        if "critical" in part:  # the coarse tooth spaces are known to hold no extreme, so their roots are not read
            space = (np.arctan2(flat[:, 1], flat[:, 0]) - part["first"]) * part["teeth"] // (2 * np.pi) % part["teeth"]
            stress[(np.hypot(*flat[:, :2].T) < abs(part["fillet"][0]) + 1e-6) & ~np.isin(space, part["critical"])] = 0
        moved = self._answer.displacement(found).reshape(points.shape)
        return Samples(points, moved, stress.reshape(*points.shape[:-1], 6))


def calculix(name: str, folder: Path, density: float) -> tuple[int, dict[str, float], float, float, float, float]:
    """On quadratic cells of Gmsh's. Equal pin loads let it solve one sector, whose cuts it ties.

    Gives unknowns, figures, the clock at the start, with the mesh made and at the end, and gigabytes. Writing the deck
    and starting Python are left out.
    """
    case, started = study(name), time.time()
    if name == "ring":
        made: Any = ring_model(case.loading, case.material, "3d", density)
        sector, clamped = made.sector, None
    else:
        sector = carrier_sector(case.carrier, density, 2)
        made = carrier_model(case.carrier, case.material, sector, case.loads)
        clamped = made.clamped
    meshing = time.time() - started
    model = whole_model(made.body, sector, made.forces, clamped)
    if name == "even":
        model = StaticModel.floating(made.body, made.forces[0])
        model.prescribed[clamped] = 0
    deck = "\n".join(deck_lines(model)) + "\n"
    deck = deck if name == "ring" else deck.replace("*EL FILE\nS\n", "")
    (folder / "job.inp").write_text(
        deck.replace("*STEP", _tied(sector, clamped) + "*STEP", 1) if name == "even" else deck
    )

    environment, meshed = (
        os.environ | {"OMP_NUM_THREADS": str(os.cpu_count()), "OPENBLAS_NUM_THREADS": "1"},
        time.time(),
    )
    subprocess.run(["ccx", "job"], cwd=folder, env=environment, check=True, capture_output=True)
    solved, gigabytes = time.time(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9
    results, mesh = read_mesh(folder / "job.frd").point_data, deck_model(model).body.mesh
    moved = results["displacement"]
    stress = results.get("stress", np.zeros((len(moved), 6)))
    copies = [np.array([part] * sector.count) for part in (moved, stress)] if name == "even" else []
    field = CyclicField(sector, *copies) if copies else Field(mesh, moved, stress)
    return moved.size, figures(name, field), meshed - meshing, meshed, solved, gigabytes


def _tied(sector: Sector, clamped: np.ndarray) -> str:
    """Cyclic symmetry, as equations: each node of the second cut moves as its twin on the first, turned."""
    lines, axes = ["*EQUATION"], turn(np.eye(3), sector.angle).T
    for start, end in zip(*sector.cuts, strict=True):
        for way in range(3) if start not in clamped else ():
            terms = [f"{start + 1},{other + 1},{-axes[way, other]:.12e}" for other in np.flatnonzero(axes[way])]
            lines += [str(1 + len(terms)), ",".join([f"{end + 1},{way + 1},1.", *terms])]
    return "\n".join(lines) + "\n"
