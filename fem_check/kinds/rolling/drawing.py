"""The drawing of a ring gear, with the tooth space whose stress cycle is followed."""

from fem_check.drawings import outlines as draw
from fem_check.drawings.rings import loaded_ring, tooth_turn
from fem_check.kinds.rolling.study import RollingStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: RollingStudy) -> Drawing:
    loading, gear = study.loading, study.loading.gear
    drawing = loaded_ring(study.case, loading)
    drawing.views[0].marks += [
        Mark("read-out", "the outside at one tooth space, as the planets pass", draw.at(gear.seat_radius, 0)),
        Mark(
            "read-out",
            "its fillets and the rim's inside",
            [(gear.fillet_points(3)[1] * tooth_turn(loading, 0), 1 - 1j)],
        ),
    ]
    return drawing
