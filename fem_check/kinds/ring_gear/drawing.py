"""The drawing of a ring gear under its planets."""

import math

from fem_check.drawings import outlines as draw
from fem_check.drawings.rings import loaded_ring, tooth_turn
from fem_check.kinds.ring_gear.study import RingGearStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: RingGearStudy) -> Drawing:
    loading, gear = study.loading, study.loading.gear
    drawing = loaded_ring(study.case, loading)
    midway, fillet = -math.pi / loading.planets, gear.fillet_points(3)[1].conjugate()
    drawing.views[0].marks += [
        Mark(
            "read-out",
            "outer hoop stress and radial deflection, all round and at the load",
            draw.at(gear.seat_radius, 0),
        ),
        Mark("read-out", "the same, midway between planets", draw.at(gear.seat_radius, midway)),
        Mark("read-out", "stress in every fillet and across the rim", [(fillet * tooth_turn(loading, 3), 1)]),
    ]
    return drawing
