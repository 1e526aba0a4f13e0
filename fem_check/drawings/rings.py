"""Drawings of a ring by itself: free, or under its planets and on its holders."""

import cmath
import math
from collections.abc import Iterable

from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from analytic.parts.rings.holders import Bolts, Fit, Flange, Holder, InternalSpline, Lugs, Tube
from analytic.rings.ring_loading import RingLoading
from fem_check.case.tables.ring_gear import LoadedGearCase
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Dimension, Drawing, Mark, Shape, View


def tooth_turn(loading: RingLoading, number: int) -> complex:
    """The unit complex number that turns a point of a tooth on the x axis to tooth `number`."""
    return cmath.exp(1j * (loading.first_tooth_angle + number * loading.gear.pitch_angle))


def ring_views(part: Gear | PlainRing, turn: float = 0.0) -> tuple[View, View, list[str]]:
    """The front view, the section of the rim, and the notes. Tooth 0 is centred on the angle `turn`."""
    rim = part.rim if isinstance(part, Gear) else part
    inside, outside = rim.inner_diameter / 2, rim.outer_diameter / 2
    front, section = View("Front"), View("Section of the rim")
    front.dimensions.append(draw.diameter("ring.outer_diameter", rim.outer_diameter))
    section.dimensions.append(draw.length("ring.face_width", 0, rim.face_width, outside, "above"))
    section.dimensions.append(Dimension("thickness", outside - inside, 1j * inside, 1j * outside, "left"))
    if isinstance(part, PlainRing):
        front.shapes.append(draw.annulus(inside, outside))
        front.dimensions.append(draw.diameter("ring.inner_diameter", rim.inner_diameter))
        section.shapes.append(draw.box(0, rim.face_width, inside, outside))
        return front, section, []
    front.shapes.append(draw.toothed(part, turn))
    front.dimensions.append(draw.diameter("ring.root_diameter", 2 * part.root_radius, "left"))
    front.dimensions.append(draw.diameter("ring.tip_diameter", 2 * part.tip_radius))
    section.shapes += draw.gear_section(part)
    notes = draw.keys("ring", teeth=part.teeth, fillet_radius=part.fillet_radius)
    return front, section, [*notes, *draw.rack_keys("ring", part)]


def loaded_ring(case: LoadedGearCase, loading: RingLoading) -> Drawing:
    gear, loads = loading.gear, loading.planet_loads
    front, section, notes = ring_views(gear, loading.first_tooth_angle)
    per_planet = len(loads) // loading.planets
    forces = [
        (cmath.rect(load.radius, load.angle), complex(load.radial, load.tangential) * cmath.exp(1j * load.angle))
        for load in loads[per_planet // 2 :: per_planet]
        if load.tangential
    ]
    force, torque = draw.force_text(loading.tangential_force), draw.torque_text(loading.torque)
    text = f"{force} tangential a planet; planets.torque = {torque}"
    start, end = (complex(z, gear.tip_radius) for z in loading.planet_span)
    front.marks.append(Mark("load", text, forces))
    section.marks.append(Mark("load", text, draw.along(start, end, 1j, 5)))
    section.dimensions.append(Dimension("planets.span", loading.planet_span, start, end, "below"))

    start, end = (complex(z, gear.tip_radius) for z in loading.spline_span)
    section.dimensions.append(Dimension("spline.span", loading.spline_span, start, end, "below"))
    if case.contact:
        add_holders(front, section, gear, case.contact_of(loading).parts.holders)
    else:
        text = "a spline that bears evenly on every tooth; the ring floats"
        front.marks.append(Mark("support", text, draw.around(gear.tip_radius, 12, 1, first=7 * math.pi / 12)))
        section.marks.append(Mark("support", text, draw.along(start + (end - start) / 8, end - (end - start) / 8, 1j)))
    planets = draw.keys("planets", count=loading.planets, working_pressure_angle=loading.working_pressure_angle)
    return Drawing([front, section], [*notes, *planets])


def add_holders(front: View, section: View, gear: Gear, holders: Iterable[Holder]) -> None:
    """Add what holds a ring gear to its front view and its axial section."""
    outside, width = gear.seat_radius, gear.face_width
    for holder in holders:
        match holder:
            case InternalSpline(span=(start, end)):
                text = "a spline in the ring's teeth, its contact solved"
                front.marks.append(Mark("support", text, draw.around(gear.tip_radius, 12, 1, first=math.pi / 12)))
                places = draw.along(start + 1j * gear.tip_radius, end + 1j * gear.tip_radius, 1j, 3)
            case Lugs(span=(start, end)):
                text, first = f"{holder.count} lugs in a rigid housing", math.radians(holder.first_angle)
                lug = draw.box(outside, outside + holder.height, -holder.width / 2, holder.width / 2).outlines[0]
                front.shapes.insert(0, Shape([lug * turn for turn, _ in draw.around(1, holder.count, 1, first=first)]))
                section.shapes.append(draw.box(start, end, outside, outside + holder.height))
                places = [(complex((start + end) / 2, outside + holder.height), -1j)]
            case Bolts(span=(start, end)):
                text, radius = f"{holder.count} bolts to a rigid housing", holder.circle_diameter / 2
                centres = draw.around(radius, holder.count, 1, first=math.radians(holder.first_angle))
                front.shapes.append(Shape([draw.circle(holder.diameter / 2, centre) for centre, _ in centres], "mate"))
                section.shapes.append(
                    draw.box(start, end, radius - holder.diameter / 2, radius + holder.diameter / 2, "mate")
                )
                places = [(complex(end, radius), -1)]
            case Fit(span=(start, end)):
                text, radius = "a housing that is fitted round the ring", holder.outer_diameter / 2
                front.shapes.insert(0, draw.annulus(outside, radius, look="mate"))
                section.shapes.append(draw.box(start, end + (holder.length or 0), outside, radius, "mate"))
                clamped_end = [(complex(end + (holder.length or 0), (outside + radius) / 2), -1 + 0j)]
                places = clamped_end if holder.length else draw.along(start + 1j * radius, end + 1j * radius, -1j, 3)
            case Flange():
                text, radius = "a flange, clamped on its outside", holder.outer_diameter / 2
                start = (width - holder.thickness) * holder.at_back
                front.shapes.insert(0, draw.annulus(outside, radius, look="mate"))
                section.shapes.append(draw.box(start, start + holder.thickness, outside, radius, "mate"))
                places = [(complex(start + holder.thickness / 2, radius), -1j)]
            case Tube():
                text, middle = "a shell, clamped at its far end", gear.rim.mean_radius
                start, end = (width, width + holder.length) if holder.at_back else (0, -holder.length)
                section.shapes.append(
                    draw.box(start, end, middle - holder.thickness / 2, middle + holder.thickness / 2, "mate")
                )
                places = [(complex(end, middle), start - end)]
        section.marks.append(Mark("support", text, places))
