"""What holds a ring gear, in its front view and in its axial section."""

import math
from collections.abc import Iterable

from analytic.parts.gears.gear import Gear
from analytic.parts.rings.holders import Bolts, Fit, Flange, Holder, InternalSpline, Lugs, Tube
from fem_check.drawings.outlines import along, annulus, around, box, circle
from fem_check.results.drawing import Mark, Shape, View


def add_holders(front: View, section: View, gear: Gear, holders: Iterable[Holder]) -> None:
    outside, width = gear.seat_radius, gear.face_width
    for holder in holders:
        match holder:
            case InternalSpline(span=(start, end)):
                text = "a spline in the ring's teeth, its contact solved"
                front.marks.append(Mark("support", text, around(gear.tip_radius, 12, 1, first=math.pi / 12)))
                places = along(start + 1j * gear.tip_radius, end + 1j * gear.tip_radius, 1j, 3)
            case Lugs(span=(start, end)):
                text, first = f"{holder.count} lugs in a rigid housing", math.radians(holder.first_angle)
                lug = box(outside, outside + holder.height, -holder.width / 2, holder.width / 2).outlines[0]
                front.shapes.insert(0, Shape([lug * turn for turn, _ in around(1, holder.count, 1, first=first)]))
                section.shapes.append(box(start, end, outside, outside + holder.height))
                places = [(complex((start + end) / 2, outside + holder.height), -1j)]
            case Bolts(span=(start, end)):
                text, radius = f"{holder.count} bolts to a rigid housing", holder.circle_diameter / 2
                centres = around(radius, holder.count, 1, first=math.radians(holder.first_angle))
                front.shapes.append(Shape([circle(holder.diameter / 2, centre) for centre, _ in centres], "mate"))
                section.shapes.append(
                    box(start, end, radius - holder.diameter / 2, radius + holder.diameter / 2, "mate")
                )
                places = [(complex(end, radius), -1)]
            case Fit(span=(start, end)):
                text, radius = "a housing that is fitted round the ring", holder.outer_diameter / 2
                front.shapes.insert(0, annulus(outside, radius, look="mate"))
                section.shapes.append(box(start, end + (holder.length or 0), outside, radius, "mate"))
                clamped_end = [(complex(end + (holder.length or 0), (outside + radius) / 2), -1 + 0j)]
                places = clamped_end if holder.length else along(start + 1j * radius, end + 1j * radius, -1j, 3)
            case Flange():
                text, radius = "a flange, clamped on its outside", holder.outer_diameter / 2
                start = (width - holder.thickness) * holder.at_back
                front.shapes.insert(0, annulus(outside, radius, look="mate"))
                section.shapes.append(box(start, start + holder.thickness, outside, radius, "mate"))
                places = [(complex(start + holder.thickness / 2, radius), -1j)]
            case Tube():
                text, middle = "a shell, clamped at its far end", gear.rim.mean_radius
                start, end = (width, width + holder.length) if holder.at_back else (0, -holder.length)
                section.shapes.append(
                    box(start, end, middle - holder.thickness / 2, middle + holder.thickness / 2, "mate")
                )
                places = [(complex(end, middle), start - end)]
        section.marks.append(Mark("support", text, places))
