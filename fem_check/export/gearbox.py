"""A spur stage in 2D, in one position, for CalculiX to solve every contact by its own method.

It shares no mesh with the condensed model. Its gears are fine enough where they touch to resolve the contact.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear import Gear
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.meshing import Flanks, touches
from analytic.parts.stages.gearbox import Gearbox
from fem_check.export.contact_model import ContactModel, Pair, Part, Rigid, Surface
from fem_check.fe.contact.condensed_body import SHIFT_X, SHIFT_Y, SPIN
from fem_check.fe.core.body import Body, Theory
from fem_check.models.gearbox.model import mesh_name
from meshes.generate.whole_gear import flank_nodes, hoop, whole_gear
from meshes.mesh import Mesh
from meshes.transform import turn

_REACH = 0.06
"""In modules: tips that come this near a flank are given a contact pair."""
Flank = tuple[int, int]
"""A flank's tooth and side."""
PENALTY_LAYER = 0.004
"""In modules: the contact yields as much as a layer of the metal that is so thick."""
_SEAT_CELLS = 48
_NOTES = (
    "A planetary stage in one position. The pins are rigid, and the ring is clamped on its outside.",
    "The sun's bore is rigid and takes the torque.",
    "It is 2D, so it has no carrier, splines, tilts or forms across the face.",
)


def meeting_flanks(
    pair: GearPair, flanks: tuple[Flanks, Flanks], turns: tuple[float, float]
) -> list[tuple[tuple[Flank, float], ...]]:
    """For each pair of teeth that might touch: the pinion's flank with its roll length there, then the wheel's."""
    near = touches(pair, flanks, turns, np.zeros(1), _REACH * pair.pinion.module)
    return [
        tuple(((tooth % f.gear.teeth, f.side), roll) for f, tooth, roll in zip(flanks, teeth, rolls, strict=True))
        for teeth, rolls in zip(near.teeth.T.tolist(), near.rolls.T.tolist(), strict=True)
    ]


def relieved(mesh: Mesh, gear: Gear, flank: Flank, pair: GearPair, form: FlankForm, thicker: float = 0.0) -> Mesh:
    """The mesh with the `form` taken off one flank, and `thicker` added to it, both along the line of action."""
    nodes, points = flank_nodes(mesh, gear, *flank), mesh.points.copy()
    below_tip = np.abs(gear.roll_length(np.hypot(*points[nodes, :2].T)) - gear.tip_roll)
    off = form.along(below_tip, pair.path[1] - pair.path[0], pair.base_pitch) - thicker
    if mesh.dim == 3:
        off += form.across(points[nodes][:, [2, 2]], (0, pair.face_width))
    points[nodes] = turn(points[nodes], -flank[1] * off / gear.base_radius)
    return replace(mesh, points=points)


def flat_stage(box: Gearbox, theory: Theory, density: float, advance: float = 0.0) -> ContactModel:
    """The stage in 2D. Its pairs are `sun mesh 1: 0`, ... and `bearing 1`, ..., with the planets as slaves."""
    turns, module = box.turns(advance), box.train.sun.module
    planets = [f"planet {number}" for number in range(1, box.train.planets + 1)]
    angles = {"sun": turns.sun, "ring": turns.ring} | dict(zip(planets, turns.planets, strict=True))
    meetings: dict[str, tuple[GearPair, dict[str, tuple[Flank, float]]]] = {}
    for index, planet in enumerate(planets):
        for mesh, pair in box.train.meshes.items():
            first, second = (planet if name == "planet" else name for name in pair.names)
            meeting = meeting_flanks(pair, box.flanks(mesh, index), (angles[first], angles[second]))
            for number, both in enumerate(meeting):
                meetings[f"{mesh_name(mesh, index)}: {number}"] = pair, dict(zip((first, second), both, strict=True))

    gears = {name: box.train.gears[name.split()[0]] for name in angles}
    thicker = dict(zip(planets, box.errors.thickness / 2, strict=True))
    parts, seat_cells = {}, 4 * round(_SEAT_CELLS * density / 4)
    for name, gear in gears.items():
        loaded = [(pair, *both[name]) for pair, both in meetings.values() if name in both]
        cells = seat_cells if name in planets else 4 * math.ceil(gear.teeth / 3)
        meshed = whole_gear(gear, {flank: roll for _, flank, roll in loaded}, density, cells)
        for pair, flank, _ in loaded:
            meshed = relieved(meshed, gear, flank, pair, box.forms[name.split()[0]], thicker.get(name, 0.0))
        clamped = meshed.nodes("seat") if name == "ring" else None
        parts[name] = Part(Body(meshed, box.material, theory, box.face_width), None, clamped, (0, 0, angles[name]))

    pairs = {}
    for name, (_, sides) in meetings.items():
        slave, master = sorted(sides, key=lambda member: member not in planets)
        pairs[name] = Pair(
            _surface(parts, gears, slave, sides[slave][0]), _surface(parts, gears, master, sides[master][0])
        )
    pin = Body(hoop(box.train.planet.seat_radius, seat_cells), box.material, theory, box.face_width)
    centres = box.train.centre_distance + box.errors.radial + 1j * box.errors.tangential
    for number, (planet, centre) in enumerate(zip(planets, centres * np.exp(1j * box.pin_angles), strict=True), 1):
        parts[planet] = replace(parts[planet], shift=(centre.real, centre.imag, 0))
        parts[f"pin {number}"] = replace(parts[planet], body=pin, clamped=np.arange(len(pin.mesh.points)))
        bore = Surface(planet, parts[planet].body.mesh.nodes("seat"))
        outside = Surface(f"pin {number}", pin.mesh.nodes("seat"))
        pairs[f"bearing {number}"] = Pair(bore, outside, box.bearing.clearance, _bearing_penalty(box))

    free = [SHIFT_X, SHIFT_Y] * (box.sun_support == "floating") + [SPIN]
    shaft = Rigid({"sun": parts["sun"].body.mesh.nodes("seat")}, (0, 0, 0), free, {SPIN: -box.sense * box.torque})
    penalty = box.material.youngs_modulus / (PENALTY_LAYER * module)
    return ContactModel(parts, pairs, {"sun": shaft}, penalty, notes=_NOTES)


def _surface(parts: Mapping[str, Part], gears: Mapping[str, Gear], member: str, flank: Flank) -> Surface:
    return Surface(member, flank_nodes(parts[member].body.mesh, gears[member], *flank))


def _bearing_penalty(box: Gearbox) -> float | None:
    """The modulus, in MPa/mm, of an elastic foundation that has the bearing's stiffness when half of it bears."""
    half_bore = math.pi * box.train.planet.seat_radius * box.face_width
    return 2 * box.bearing.stiffness / half_bore if box.bearing.rows else None
