"""The drawing of a free ring."""

import math

from fem_check.drawings import outlines as draw
from fem_check.drawings.rings import ring_views
from fem_check.kinds.ring_modes.study import RingModesStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: RingModesStudy) -> Drawing:
    front, section, notes = ring_views(study.part)
    text = "frequencies of the whole ring, which is free and has no load"
    front.marks.append(Mark("read-out", text, draw.at(study.rim.outer_diameter / 2, math.pi / 4)))
    return Drawing([front, section], notes)
