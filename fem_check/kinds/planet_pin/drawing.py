"""The drawing of a planet pin, along it and across it."""

import math

from fem_check.drawings import outlines as draw
from fem_check.kinds.planet_pin.study import PlanetPinStudy
from fem_check.results.drawing import Drawing, Mark, View


def drawing(study: PlanetPinStudy) -> Drawing:
    pin, load = study.pin, study.case.load
    radius, bore, half, end = pin.outer_diameter / 2, pin.inner_diameter / 2, pin.planet_width / 2, pin.half_length
    walls = [(bore, radius), (-bore, -radius)] if bore else [(-radius, radius)]
    side = View("Along the pin", [*(draw.box(-end, end, *wall) for wall in walls), draw.line(-end, end)])
    side.dimensions += [
        draw.length("pin.planet_width", -half, half, radius, "above"),
        draw.length("pin.support_width", -end, pin.support_width - end, -radius),
        draw.length("pin.clearance", half, half + pin.clearance, -radius),
    ]
    pressing = f"load.force = {draw.force_text(load.force)}, over load.wrap_angle = {load.wrap_angle:g}° to either side"
    seat = draw.along(end - 1j * radius, end - pin.support_width - 1j * radius, 1j, 3)
    side.marks += [
        Mark("load", pressing, draw.along(-half + 1j * radius, half + 1j * radius, -1j, 7)),
        Mark("support", "the bores of the side plates", seat + [(-point.conjugate(), way) for point, way in seat]),
        Mark("read-out", "deflection of the axis, from bending and shear", [(0, 1j)]),
    ]
    across = View("Across it", [draw.annulus(bore, radius)], [draw.diameter("pin.outer_diameter", 2 * radius)])
    wrap = [place for share in (0, -1, 1) for place in draw.at(radius, math.pi / 2 + share * study.wrap)]
    across.marks.append(Mark("load", pressing, wrap))
    if bore:
        across.dimensions.append(draw.diameter("pin.inner_diameter", 2 * bore))
        across.marks.append(
            Mark("read-out", "ovalisation of the bore, at the middle and the end", draw.around(bore, 4, 1))
        )
    return Drawing([side, across])
