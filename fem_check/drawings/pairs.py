"""Drawings of two toothed parts in mesh."""

import cmath
import math
from typing import TYPE_CHECKING

from analytic.parts.gears.gear import Gear
from analytic.parts.gears.gear_pair import GearPair
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Dimension, Drawing, Mark, Side, View

if TYPE_CHECKING:
    from fem_check.kinds.helical_pair.study import HelicalPairStudy
    from fem_check.kinds.spline.study import SplineStudy
    from fem_check.kinds.spur_pair.study import SpurPairStudy
    from fem_check.kinds.tooth_series.study import ToothSeriesStudy


def spur_pair(study: "SpurPairStudy | HelicalPairStudy") -> Drawing:
    force = study.case.load.force(study.pair.pinion)
    return loaded_pair(study.pair, force, "the flanks' approach along the line of action, through the mesh cycle")


helical_pair = spur_pair


def loaded_pair(pair: GearPair, force: float, read_out: str) -> Drawing:
    first, (pinion, wheel) = pair.names[0], pair.gears
    front, centre = _in_mesh(pair, read_out)
    torque = draw.torque_text(force * pinion.reference_radius)
    text = f"load.tangential_force = {draw.force_text(force)}; {torque} on the {first}"
    front.marks += [
        Mark("load", text, [(0, 0.5j * (pinion.seat_radius + pinion.root_radius))], turning=1),
        Mark("support", "each gear on its seat", _seat(pinion, 0) + _seat(wheel, centre)),
    ]
    sides: tuple[Side, Side] = ("right", "left") if wheel.internal else ("left", "right")
    for name, gear, middle, side in zip(pair.names, pair.gears, (0, centre), sides, strict=True):
        seat = "outer_diameter" if gear.internal else "bore_diameter"
        sizes = {"tip_diameter": 2 * gear.tip_radius, seat: gear.body_diameter}
        front.dimensions += [draw.diameter(f"{name}.{k}", size, side, middle) for k, size in sizes.items() if size]
    notes = [
        note
        for name, gear in zip(pair.names, pair.gears, strict=True)
        for note in draw.keys(name, teeth=gear.teeth, profile_shift=gear.profile_shift)
    ]
    return Drawing([front], [*notes, *draw.rack_keys("gears", pinion), *draw.keys("gears", face_width=pair.face_width)])


def tooth_series(study: "ToothSeriesStudy") -> Drawing:
    """The first of the series."""
    part = next(iter(study.specimens.values())).part
    if isinstance(part, GearPair):
        front, centre = _in_mesh(part, "compliance at entry, approach, pitch, recess and exit")
        gear, seats = part.pinion, _seat(part.wheel, centre)
        front.dimensions.clear()
        front.marks.append(Mark("load", "series.line_load, normal to the flanks", [(0, 0.65j * gear.root_radius)], 1))
        notes = [f"pair.teeth = [{gear.teeth}, {part.wheel.teeth}]", *draw.keys("pair", module=gear.module)]
    else:
        gear, seats, front, notes = part, [], View("", [draw.toothed(part)]), draw.keys("tooth", teeth=part.teeth)
        roll = float(gear.roll_length(gear.reference_radius))
        on_flank = complex(gear.flank(roll))
        front.marks.append(Mark("load", "normal to the flank", [(on_flank, -complex(gear.normal(roll)))]))
        front.marks.append(Mark("read-out", "compliance under the load: pitch, addendum, tip", [(on_flank, -1)]))
    front.title = "The first specimen"
    front.marks.append(Mark("support", "on the bore", _seat(gear, 0) + seats))
    return Drawing([front], notes)


def spline(study: "SplineStudy") -> Drawing:
    shaft, sleeve = study.joint.gears
    front = View("Front", [draw.toothed(sleeve, sleeve.pitch_angle / 2, look="mate"), draw.toothed(shaft)])
    front.dimensions.append(draw.diameter("joint.outer_diameter", sleeve.body_diameter))
    front.dimensions += [] if shaft.solid else [draw.diameter("joint.bore_diameter", shaft.body_diameter)]
    torque = draw.torque_text(study.case.load.torque)
    front.marks += [
        Mark("load", f"load.torque = {torque}, on the shaft's bore", [(0, 0.75j * shaft.seat_radius)], turning=1),
        Mark("support", "the sleeve's outside", _seat(sleeve, 0)),
        Mark("read-out", "approach and load of each pair of teeth", draw.at(shaft.reference_radius, 0)),
    ]
    section = View("Section", [*draw.gear_section(sleeve, 0, (1, -1), "mate"), *draw.gear_section(shaft, 0, (1, -1))])
    section.dimensions.append(draw.length("joint.length", 0, shaft.face_width, -sleeve.seat_radius))
    return Drawing([front, section], [*draw.keys("joint", teeth=shaft.teeth), *draw.rack_keys("joint", shaft)])


def _in_mesh(pair: GearPair, read_out: str) -> tuple[View, float]:
    """With the pinion on the origin, and the mesh to its right. Also the place of the wheel's centre."""
    pinion, wheel = pair.gears
    centre = wheel.side * pair.centre_distance
    front = View("Front", [draw.toothed(wheel, draw.meshing_turn(wheel, pinion, 0, 0), centre), draw.toothed(pinion)])
    pitch_point = pinion.base_radius / math.cos(pair.working_angle)
    action = 2 * pair.base_pitch * cmath.exp(1j * (math.pi / 2 - pair.working_angle))
    front.shapes.append(draw.line(pitch_point - action, pitch_point + action))
    front.marks.append(Mark("read-out", read_out, [(pitch_point, -1 - 0.6j)]))
    front.dimensions.append(Dimension("gears.centre_distance", pair.centre_distance, 0, centre, "below"))
    return front, centre


def _seat(gear: Gear, centre: complex) -> draw.Places:
    return draw.around(gear.seat_radius, 6, gear.side, centre, math.pi / 6)
