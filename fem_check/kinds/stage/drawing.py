"""The drawing of a stage on its supports."""

from fem_check.drawings.trains import add_drive, add_ring_support, pitch_points, train_drawing
from fem_check.kinds.stage.study import StageStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: StageStudy) -> Drawing:
    parts, train = study.stage, study.stage.train
    drawing = train_drawing(train, parts.carrier)
    front = drawing.views[0]
    add_drive(front, train, train.planets * parts.force * train.sun.base_radius, 1, parts.supports["sun"])
    add_ring_support(front, train.ring, parts.supports["ring"])
    front.marks.append(Mark("read-out", "each part's deflection along the lines of action", pitch_points(train)))
    return drawing
