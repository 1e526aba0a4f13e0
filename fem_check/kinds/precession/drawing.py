"""The drawing of a precessing wheel. It is a sketch, since the source's figure of the mechanism is lost."""

import cmath
import math

from fem_check.drawings import outlines as draw
from fem_check.kinds.precession.study import PrecessionStudy
from fem_check.results.drawing import Dimension, Drawing, Mark, Shape, View


def drawing(study: PrecessionStudy) -> Drawing:
    crank, view = study.case.crank, View("The precessing wheel, as a sketch")
    tilt = cmath.exp(1j * math.radians(crank.nutation_angle))
    reach = 1.5 * max(abs(crown.offset) + crown.radius / 3 for crown in study.crowns.values())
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
