"""The drawing of the assembled stage, with what holds its ring."""

from fem_check.drawings import outlines as draw
from fem_check.drawings.rings import add_holders
from fem_check.drawings.trains import add_drive, add_ring_support, pitch_points, train_drawing
from fem_check.kinds.gearbox.study import GearboxStudy
from fem_check.results.drawing import Drawing, Mark


def drawing(study: GearboxStudy) -> Drawing:
    box = study.box
    drawing = train_drawing(box.train, box.carrier, box.ring)
    front, section = drawing.views
    add_drive(front, box.train, box.torque, box.sense, box.sun_support)
    if isinstance(box.ring_support, str):
        add_ring_support(front, box.ring, box.ring_support)
    else:
        add_holders(front, section, box.ring, box.ring_support)
    front.marks.append(Mark("read-out", "load, flank pressure and root stress in every mesh", pitch_points(box.train)))
    front.marks.append(Mark("read-out", "the ring's deflection", draw.at(box.ring.rim.mean_radius, 0.35)))
    return drawing
