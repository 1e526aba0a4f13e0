"""A 2D gear under point forces on its flanks, clamped on its seat or free, and its root stresses.

A free gear's loads are balanced on its seat: their torque by a uniform shear, and their resultant by a uniform
traction or, `on_pin`, by a pressure that follows the cosine. Nodal forces are (tooth, node, xy) in N/mm, each tooth
in its own axes.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.loads import Traction, edge_force, node_shares, surface_load
from fem_check.fe.cyclic.statics import solve_cases
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.outline import as_complex, as_vectors

MAX_UNKNOWNS = 20_000_000


class FlankLoad(NamedTuple):
    """A normal force of 1 N per mm, on the flank at y > 0 or on the `back` one."""

    tooth: int
    roll: float
    back: bool = False


def teeth_apart(planet: Gear, rolls: Sequence[float], working_angles: Sequence[float]) -> float:
    """How many pitches on from a planet's one loaded tooth the other must lie, for both forces to be on their lines.

    A string round the base circle, from one loaded flank to the other, spans a tooth and the remaining pitches:

        rho_1 + r_base (pi - alpha_1 - alpha_2) + rho_2 = base thickness + (z - apart) base pitch
    """
    wound = sum(rolls) / planet.base_radius + math.pi - sum(working_angles) - 2 * float(planet.normal_angle(0.0))
    return planet.teeth - wound / planet.pitch_angle


def flank_forces(meshed: MeshedGear, loads: Sequence[FlankLoad]) -> np.ndarray:
    gear, mesh = meshed.gear, meshed.sector.mesh
    forces = np.zeros((gear.teeth, *mesh.points.shape))
    for tooth, roll, back in loads:
        point, push = as_vectors(np.array([gear.flank(roll), -gear.normal(roll)])) * [1, -1 if back else 1]
        forces[tooth % gear.teeth] += edge_force(mesh, point, push)
    return forces


def solve_held(meshed: MeshedGear, cases: Sequence[np.ndarray]) -> Iterator[tuple[CyclicField, float]]:
    """The field and residual of the clamped gear under each case of nodal forces."""
    return solve_cases(meshed.body, meshed.sector, cases, meshed.seat)


def solve_free(
    meshed: MeshedGear, cases: Sequence[np.ndarray], on_pin: bool = False
) -> Iterator[tuple[CyclicField, float]]:
    """The field and residual of the free gear under each case of nodal forces."""
    return solve_cases(meshed.body, meshed.sector, [balanced(meshed, forces, on_pin) for forces in cases])


def balanced(meshed: MeshedGear, forces: np.ndarray, on_pin: bool = False) -> np.ndarray:
    """These forces, with the reactions on the seat added."""
    mesh, angles = meshed.sector.mesh, meshed.sector.angle * np.arange(meshed.gear.teeth)

    def on_seat(traction: Traction) -> np.ndarray:
        if not meshed.gear.solid:
            return surface_load(meshed.body, "seat", traction)
        inward = -mesh.points / np.linalg.norm(mesh.points, axis=1, keepdims=True)
        return node_shares(mesh, mesh.regions["seat"])[:, None] * traction(mesh.points, inward)

    def along(axis: np.ndarray) -> np.ndarray:
        return on_seat(lambda _, n: n * (n @ axis)[..., None] if on_pin else axis)

    def resultant(nodal: np.ndarray) -> np.ndarray:
        vectors = as_complex(nodal)
        total = vectors.sum(axis=1) @ np.exp(1j * angles)
        return np.array([total.real, total.imag, (vectors @ as_complex(mesh.points).conj()).imag.sum()])

    x, y = map(along, np.eye(2))  # (node, xy) on one tooth's seat
    shear = on_seat(lambda points, _: points[..., ::-1] * [-1, 1])
    cos, sin = np.cos(angles)[:, None, None], np.sin(angles)[:, None, None]
    shapes = np.array([cos * x - sin * y, sin * x + cos * y, shear + 0 * cos])  # (shape, tooth, node, xy)
    sizes = np.linalg.solve(np.column_stack([resultant(shape) for shape in shapes]), resultant(forces))
    return forces - np.tensordot(sizes, shapes, 1)


class RootStresses(NamedTuple):
    """Principal stresses, in MPa."""

    held: list[float]
    """For each flank loaded alone: the largest in the tooth space beside it."""
    free_least: float
    free_largest: float
    """With all meshes loaded at once: the extremes in any tooth space."""
    free_field: CyclicField
    residual: float
    on_lines: tuple[float, float]
    """The same extremes if one force is at its roll length, and each other lies on its own line of action."""


def root_stresses(
    meshed: MeshedGear,
    rolls: Sequence[float],
    line_load: float,
    repeats: int,
    on_pin: bool = False,
    apart: float | None = None,
) -> RootStresses:
    """The root stresses, held and free, under a normal `line_load` (N/mm) at each of one or two roll lengths (mm).

    A second load acts on the back flank of the opposite tooth, as on a planet. The free gear carries these loads
    `repeats` times, on the teeth nearest to even steps round it. For `on_lines` the steps are exact, and the second
    load lies `apart` pitches from the first, by default half a turn.
    """
    teeth = meshed.gear.teeth
    loads = [FlankLoad(index * (teeth // 2), roll, back=index > 0) for index, roll in enumerate(rolls)]
    shifts = [round(repeat * teeth / repeats) for repeat in range(repeats)]
    all_loads = [load._replace(tooth=load.tooth + shift) for load in loads for shift in shifts]

    alone = [line_load * flank_forces(meshed, [load]) for load in loads]
    fields, residuals = zip(*solve_held(meshed, alone), strict=True)
    places = [0, teeth / 2 if apart is None else apart][: len(rolls)]
    cases = [flank_forces(meshed, all_loads)]
    for leading in places:
        each = [
            _on_line(meshed, place - leading + repeat * teeth / repeats, load.roll, load.back)
            for place, load in zip(places, loads, strict=True)
            for repeat in range(repeats)
        ]
        cases.append(np.sum(each, axis=0))
    (free, *phased), more = zip(*solve_free(meshed, [line_load * forces for forces in cases], on_pin), strict=True)
    least, largest = zip(*map(meshed.root_extremes, phased), strict=True)
    tensions = [meshed.root_tension(field, load.tooth, load.back) for load, field in zip(loads, fields, strict=True)]
    return RootStresses(tensions, *meshed.root_extremes(free), free, max(*more, *residuals), (min(least), max(largest)))


def _on_line(meshed: MeshedGear, place: float, roll: float, back: bool) -> np.ndarray:
    """The nodal forces of 1 N/mm, on the line that would meet a tooth `place` pitches on at this `roll` length.

    Two real teeth cross that line, to either side of `roll`. The one nearer its tip carries a share that falls from
    the whole at `roll` to nothing at the tip, or a base pitch on if that comes first.
    """
    gear, base_pitch = meshed.gear, meshed.gear.base_radius * meshed.gear.pitch_angle
    tipward = -1 if back else 1  # the way in which teeth are met ever nearer their tips
    tooth = tipward * math.ceil(tipward * place - 1e-9)
    beyond = abs(tooth - place) * base_pitch
    share = max(1 - beyond / np.clip(gear.side * (gear.tip_roll - roll), 1e-9, base_pitch), 0)
    low, high = sorted((gear.form_roll, gear.tip_roll))
    forces = np.zeros((gear.teeth, *meshed.sector.mesh.points.shape))
    for back_by, carried in enumerate((share, 1 - share)):
        if carried > 1e-6:
            met = float(np.clip(roll + gear.side * (beyond - back_by * base_pitch), low, high))
            forces += carried * flank_forces(meshed, [FlankLoad(tooth - back_by * tipward, met, back)])
    return forces
