"""The drawing of a ring between two forces."""

import math

from fem_check.drawings import outlines as draw
from fem_check.drawings.rings import ring_views
from fem_check.kinds.pinched_ring.study import PinchedRingStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: PinchedRingStudy) -> Drawing:
    front, section, notes = ring_views(study.part)
    outside = study.rim.outer_diameter / 2
    gauges = [place for degrees in range(15, 91, 15) for place in draw.at(outside, math.radians(degrees))]
    front.marks += [
        Mark(
            "load", f"load.force = {draw.force_text(study.force)}, twice; the ring is free", draw.around(outside, 2, -1)
        ),
        Mark("read-out", "radial deflection, every 15° from the force", gauges[::-1]),
    ]
    return Drawing([front, section], notes)
