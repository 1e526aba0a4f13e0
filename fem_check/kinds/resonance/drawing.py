"""The drawing of a train whose ring floats."""

from fem_check.drawings import outlines as draw
from fem_check.drawings.trains import add_drive, pitch_points, train_drawing
from fem_check.kinds.resonance.study import ResonanceStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: ResonanceStudy) -> Drawing:
    train = study.train
    drawing = train_drawing(train)
    front = drawing.views[0]
    add_drive(front, train, train.planets * study.force * train.sun.base_radius)
    on_planets = draw.around(train.ring.reference_radius, train.planets, -1)
    front.marks.append(Mark("support", "the ring floats on its meshes", on_planets[::-1]))
    front.marks.append(Mark("read-out", "the ring's modes and the meshes' stiffness", pitch_points(train)[:1]))
    return drawing
