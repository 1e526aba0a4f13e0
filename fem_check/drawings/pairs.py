"""The drawing of two gears in mesh."""

import cmath
import math

from analytic.parts.gears.gear import Gear
from analytic.parts.gears.gear_pair import GearPair
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Dimension, Drawing, Mark, Side, View

MESH_CYCLE = "the flanks' approach along the line of action, through the mesh cycle"


def loaded_pair(pair: GearPair, force: float, read_out: str) -> Drawing:
    first, (pinion, wheel) = pair.names[0], pair.gears
    front, centre = in_mesh(pair, read_out)
    torque = draw.torque_text(force * pinion.reference_radius)
    text = f"load.tangential_force = {draw.force_text(force)}; {torque} on the {first}"
    front.marks += [
        Mark("load", text, [(0, 0.5j * (pinion.seat_radius + pinion.root_radius))], turning=1),
        Mark("support", "each gear on its seat", on_seat(pinion, 0) + on_seat(wheel, centre)),
    ]
    sides: tuple[Side, Side] = ("right", "left") if wheel.internal else ("left", "right")
    for name, gear, middle, side in zip(pair.names, pair.gears, (0, centre), sides, strict=True):
        seat = "outer_diameter" if gear.internal else "bore_diameter"
        sizes = {"tip_diameter": 2 * gear.tip_radius, seat: gear.body_diameter}
        front.dimensions += [draw.diameter(f"{name}.{k}", size, side, middle) for k, size in sizes.items() if size]
    notes = draw.tooth_keys(dict(zip(pair.names, pair.gears, strict=True)))
    return Drawing([front], [*notes, *draw.rack_keys("gears", pinion), *draw.keys("gears", face_width=pair.face_width)])


def in_mesh(pair: GearPair, read_out: str) -> tuple[View, float]:
    """The front view, with the pinion on the origin and the mesh to its right; and x of the wheel's centre."""
    pinion, wheel = pair.gears
    centre = wheel.side * pair.centre_distance
    front = View("Front", [draw.toothed(wheel, draw.meshing_turn(wheel, pinion, 0, 0), centre), draw.toothed(pinion)])
    pitch_point = pinion.base_radius / math.cos(pair.working_angle)
    action = 2 * pair.base_pitch * cmath.exp(1j * (math.pi / 2 - pair.working_angle))
    front.shapes.append(draw.line(pitch_point - action, pitch_point + action))
    front.marks.append(Mark("read-out", read_out, [(pitch_point, -1 - 0.6j)]))
    front.dimensions.append(Dimension("gears.centre_distance", pair.centre_distance, 0, centre, "below"))
    return front, centre


def on_seat(gear: Gear, centre: complex) -> draw.Places:
    """Places for the marks of a support, round the bore or the outside that holds a gear."""
    return draw.around(gear.seat_radius, 6, gear.side, centre, math.pi / 6)
