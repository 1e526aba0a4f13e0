"""The drawing of a spline joint: the shaft in its sleeve."""

from fem_check.drawings import outlines as draw
from fem_check.drawings.pairs import on_seat
from fem_check.kinds.spline.study import SplineStudy
from fem_check.results.drawing import Drawing, Mark, View


def drawing(study: SplineStudy) -> Drawing:
    shaft, sleeve = study.joint.gears
    front = View("Front", [draw.toothed(sleeve, sleeve.pitch_angle / 2, look="mate"), draw.toothed(shaft)])
    front.dimensions.append(draw.diameter("joint.outer_diameter", sleeve.body_diameter))
    front.dimensions += [] if shaft.solid else [draw.diameter("joint.bore_diameter", shaft.body_diameter)]
    torque = draw.torque_text(study.case.load.torque)
    front.marks += [
        Mark("load", f"load.torque = {torque}, on the shaft's bore", [(0, 0.75j * shaft.seat_radius)], turning=1),
        Mark("support", "the sleeve's outside", on_seat(sleeve, 0)),
        Mark("read-out", "approach and load of each pair of teeth", draw.at(shaft.reference_radius, 0)),
    ]
    section = View("Section", [*draw.gear_section(sleeve, 0, (1, -1), "mate"), *draw.gear_section(shaft, 0, (1, -1))])
    section.dimensions.append(draw.length("joint.length", 0, shaft.face_width, -sleeve.seat_radius))
    return Drawing([front, section], [*draw.keys("joint", teeth=shaft.teeth), *draw.rack_keys("joint", shaft)])
