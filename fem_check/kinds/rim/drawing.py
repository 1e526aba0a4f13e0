"""The drawing of a plain rim, with its spline or shell."""

import math

from fem_check.drawings import outlines as draw
from fem_check.kinds.rim.study import RimStudy
from fem_check.results.drawing import Drawing, Mark, Shape, View


def drawing(study: RimStudy) -> Drawing:
    case, width, outward = study.case, study.rim.face_width, study.case.outward
    inside, outside, pitch = study.rim.inner_diameter / 2, study.rim.outer_diameter / 2, case.teeth.pitch_diameter / 2
    front = View("Front", [draw.annulus(inside, outside), Shape([draw.circle(pitch)], "hidden")])
    front.dimensions += [
        draw.diameter("rim.inner_diameter", 2 * inside),
        draw.diameter("rim.outer_diameter", 2 * outside),
        draw.diameter("teeth.pitch_diameter", 2 * pitch, "left"),
    ]
    pushing = f"planets.tangential_force = {draw.force_text(case.planets.tangential_force)}"
    action = complex(outward * math.tan(math.radians(case.teeth.pressure_angle)), 1)
    back = outside if outward > 0 else inside
    front.marks += [
        Mark("load", pushing, draw.around(pitch, case.planets.count, action)),
        Mark("read-out", "hoop stress and deflection of the back, all round", draw.at(back, 0.3, -outward)),
        Mark("read-out", "compliance and twist at the first planet", draw.at(pitch, 0, outward)),
    ]
    section = View(
        "Section of the rim", [draw.box(0, width, inside, outside), draw.line(1j * pitch, width + 1j * pitch)]
    )
    section.dimensions.append(draw.length("rim.face_width", 0, width, outside, "above"))
    notes = [
        *draw.keys("planets", count=case.planets.count),
        *draw.keys("teeth", module=case.teeth.module, helix_angle=case.teeth.helix_angle),
    ]
    if case.spline:
        radius, middle = case.spline.diameter / 2, study.rim.mean_radius
        places = draw.around(radius, 12, math.copysign(1, middle - radius), first=7 * math.pi / 12)
        front.marks.append(Mark("support", f"{case.spline.count} splines on spline.diameter = {2 * radius:g}", places))
    if case.shell:
        middle, half, end = study.rim.mean_radius, case.shell.thickness / 2, width + case.shell.length
        section.shapes.append(draw.box(width, end, middle - half, middle + half, "mate"))
        section.dimensions.append(draw.length("shell.length", width, end, middle, "above"))
        section.marks.append(Mark("support", "a shell, clamped at its far end", [(complex(end, middle), -1)]))
        notes += draw.keys("shell", thickness=case.shell.thickness)
    return Drawing([front, section], notes)
