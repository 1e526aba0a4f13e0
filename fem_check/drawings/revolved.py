"""Drawings of plain bodies of revolution."""

import cmath
import math
from typing import TYPE_CHECKING

from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Dimension, Drawing, Mark, Shape, View

if TYPE_CHECKING:
    from fem_check.kinds.precession.study import PrecessionStudy
    from fem_check.kinds.rim.study import RimStudy
    from fem_check.kinds.shell.case import ShellCase
    from fem_check.kinds.shell.study import ShellStudy


def rim(study: "RimStudy") -> Drawing:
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


def shell(study: "ShellStudy") -> Drawing:
    case, wall = study.case, study.case.shell
    radius, half, end = wall.mean_diameter / 2, wall.thickness / 2, wall.length
    front = View(
        "Front", [draw.annulus(radius - half, radius + half)], [draw.diameter("shell.mean_diameter", 2 * radius)]
    )
    section = View("Section of the wall", [draw.box(0, end, radius - half, radius + half)])
    section.dimensions += [
        draw.length("shell.length", 0, end, radius - half),
        Dimension("shell.thickness", 2 * half, complex(end, radius - half), complex(end, radius + half), "right"),
    ]
    given = getattr(case, study.sort).model_dump()
    text = ", ".join(
        draw.keys(study.sort, **{key: value for key, value in given.items() if not isinstance(value, str)})
    )
    round_it, in_section = _shell_loads(case, radius, study.width)
    front.marks.append(Mark("load", text, round_it))
    section.marks.append(Mark("load", text, in_section))
    section.marks.append(Mark("read-out", "deflection from the near edge on", [(complex(0, radius), 1)]))
    if case.edge and case.edge.far_end != "free":
        section.marks.append(Mark("support", f'edge.far_end = "{case.edge.far_end}"', [(complex(end, radius), -1)]))
        return Drawing([front, section])
    return Drawing([front, section], ["the loads balance, and nothing holds the shell"])


def _shell_loads(case: "ShellCase", radius: float, width: float) -> tuple[draw.Places, draw.Places]:
    """In the front view, and in the section."""
    inside, end = 1j * (radius - case.shell.thickness / 2), case.shell.length
    outside, band = inside + 1j * case.shell.thickness, draw.along(inside, inside + width, 1j, 3 if width else 1)
    if case.pinch:
        return draw.around(radius, 2, -1, first=math.pi / 2), draw.along(outside, outside + width, -1j, 3)
    if case.band:
        return draw.around(radius, 12, 1), band + draw.along(outside + end - width, outside + end, -1j, 3)
    if case.periodic:
        waves, peak = case.periodic.waves, complex(case.periodic.radial, case.periodic.tangential) or 1
        return draw.around(radius, waves, peak) + draw.around(radius, waves, -peak, first=math.pi / waves), band
    if case.edge:
        round_it = complex(case.edge.radial, case.edge.torque / (2 * math.pi * radius**2))
        in_section = complex(-case.edge.axial, case.edge.radial)
        return draw.around(radius, 12, round_it) if round_it else [], [(inside, in_section or 1j)]
    return draw.around(radius, 12, 1j), band


def precession(study: "PrecessionStudy") -> Drawing:
    """A sketch: the source's figure of the mechanism is lost."""
    crank, view = study.case.crank, View("The precessing wheel, as a sketch")
    tilt, reach = (
        cmath.exp(1j * math.radians(crank.nutation_angle)),
        1.5 * max(abs(c.offset) + c.radius / 3 for c in study.crowns.values()),
    )
    view.shapes += [draw.line(-reach, reach), draw.line(-reach * tilt, reach * tilt, look="edge")]
    for (name, crown), side in zip(study.crowns.items(), ("left", "right"), strict=False):
        offset = crown.offset * (-1 if side == "left" else 1)
        disc = draw.box(offset - crown.radius / 30, offset + crown.radius / 30, -crown.radius, crown.radius)
        view.shapes.append(Shape([disc.outlines[0] * tilt]))
        rim_point = complex(offset, crown.radius) * tilt
        view.dimensions.append(Dimension(f"{name}.offset", crown.offset, 0, offset * tilt, "below"))
        view.dimensions.append(Dimension(f"{name}.radius", crown.radius, offset * tilt, rim_point, side))  # type: ignore[arg-type]
        view.marks.append(Mark("read-out", f"sliding speed in the {name} mesh", [(rim_point, -1j)]))
    return Drawing([view], draw.keys("crank", speed=crank.speed, nutation_angle=crank.nutation_angle))
