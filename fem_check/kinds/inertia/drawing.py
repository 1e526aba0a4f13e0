"""The drawing of a train and its carrier, without loads."""

from fem_check.drawings.trains import pitch_points, train_drawing
from fem_check.kinds.inertia.study import InertiaStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: InertiaStudy) -> Drawing:
    drawing = train_drawing(study.train, study.carrier)
    front, section = drawing.views
    section.marks.clear()
    front.marks.append(Mark("read-out", "mass and inertia of each body; nothing is loaded", pitch_points(study.train)))
    return drawing
