"""The drawing of a shell and its loads."""

import math

from fem_check.drawings import outlines as draw
from fem_check.kinds.shell.loadings import ShellCase
from fem_check.kinds.shell.study import ShellStudy
from fem_check.results.drawing import Dimension, Drawing, Mark, View


def drawing(study: ShellStudy) -> Drawing:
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
    in_front, in_section = _shell_loads(case, radius, study.width)
    front.marks.append(Mark("load", text, in_front))
    section.marks.append(Mark("load", text, in_section))
    section.marks.append(Mark("read-out", "deflection from the near edge on", [(complex(0, radius), 1)]))
    if case.edge and case.edge.far_end != "free":
        section.marks.append(Mark("support", f'edge.far_end = "{case.edge.far_end}"', [(complex(end, radius), -1)]))
        return Drawing([front, section])
    return Drawing([front, section], ["the loads balance, and nothing holds the shell"])


def _shell_loads(case: ShellCase, radius: float, width: float) -> tuple[draw.Places, draw.Places]:
    """The arrows of the load in the front view, and those in the section."""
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
        in_front = complex(case.edge.radial, case.edge.torque / (2 * math.pi * radius**2))
        in_section = complex(-case.edge.axial, case.edge.radial)
        return draw.around(radius, 12, in_front) if in_front else [], [(inside, in_section or 1j)]
    return draw.around(radius, 12, 1j), band
