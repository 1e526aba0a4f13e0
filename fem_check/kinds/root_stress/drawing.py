"""The drawing of the pair or the train whose root stresses are checked."""

import math

from fem_check.case.tables.train import fitted_train
from fem_check.drawings import outlines as draw
from fem_check.drawings.pairs import loaded_pair
from fem_check.drawings.trains import add_drive, pitch_points, train_drawing
from fem_check.kinds.root_stress.study import RootStressStudy
from fem_check.results.drawing import Drawing, Mark

_ROOTS = "stress in the root fillets"


def drawing(study: RootStressStudy) -> Drawing:
    case = study.case
    if not (case.sun and case.ring):
        return loaded_pair(next(iter(study.flanks.values())).pair, study.force, _ROOTS)
    train = fitted_train(case.gears, case.sun, case.planet, case.ring).parts
    drawing = train_drawing(train)
    front = drawing.views[0]
    add_drive(front, train, train.planets * study.force * train.sun.reference_radius)
    seats = draw.around(train.ring.seat_radius, 8, -1, first=math.pi / 8)
    front.marks.append(Mark("support", "each gear on its seat, once clamped and once free", seats))
    front.marks.append(Mark("read-out", _ROOTS, pitch_points(train)))
    return drawing
