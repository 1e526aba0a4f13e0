"""Drawings of a ring by itself."""

import cmath
import math
from typing import TYPE_CHECKING

from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from analytic.rings.ring_loading import RingLoading
from fem_check.case.tables.ring_gear import LoadedGearCase
from fem_check.drawings import outlines as draw
from fem_check.drawings.holders import add_holders
from fem_check.results.drawing import Dimension, Drawing, Mark, View

if TYPE_CHECKING:
    from fem_check.kinds.pinched_ring.study import PinchedRingStudy
    from fem_check.kinds.ring_gear.study import RingGearStudy
    from fem_check.kinds.ring_modes.study import RingModesStudy
    from fem_check.kinds.rolling.study import RollingStudy


def ring_gear(study: "RingGearStudy") -> Drawing:
    loading, gear = study.loading, study.loading.gear
    drawing = _loaded(study.case, loading)
    midway, fillet = -math.pi / loading.planets, gear.fillet_points(3)[1].conjugate()
    drawing.views[0].marks += [
        Mark(
            "read-out",
            "outer hoop stress and radial deflection, all round and at the load",
            draw.at(gear.seat_radius, 0),
        ),
        Mark("read-out", "the same, midway between planets", draw.at(gear.seat_radius, midway)),
        Mark("read-out", "stress in every fillet and across the rim", [(fillet * _tooth(loading, 3), 1)]),
    ]
    return drawing


def rolling(study: "RollingStudy") -> Drawing:
    loading, gear = study.loading, study.loading.gear
    drawing = _loaded(study.case, loading)
    drawing.views[0].marks += [
        Mark("read-out", "the outside at one tooth space, as the planets pass", draw.at(gear.seat_radius, 0)),
        Mark("read-out", "its fillets and the rim's inside", [(gear.fillet_points(3)[1] * _tooth(loading, 0), 1 - 1j)]),
    ]
    return drawing


def ring_modes(study: "RingModesStudy") -> Drawing:
    front, section, notes = _ring(study.part)
    text = "frequencies of the whole ring, which is free and has no load"
    front.marks.append(Mark("read-out", text, draw.at(study.rim.outer_diameter / 2, math.pi / 4)))
    return Drawing([front, section], notes)


def pinched_ring(study: "PinchedRingStudy") -> Drawing:
    front, section, notes = _ring(study.part)
    outside = study.rim.outer_diameter / 2
    gauges = [place for degrees in range(15, 91, 15) for place in draw.at(outside, math.radians(degrees))]
    front.marks += [
        Mark(
            "load", f"load.force = {draw.force_text(study.force)}, twice; the ring is free", draw.around(outside, 2, -1)
        ),
        Mark("read-out", "radial deflection, every 15° from the force", gauges[::-1]),
    ]
    return Drawing([front, section], notes)


def _tooth(loading: RingLoading, number: int) -> complex:
    return cmath.exp(1j * (loading.first_tooth_angle + number * loading.gear.pitch_angle))


def _ring(part: Gear | PlainRing, turn: float = 0.0) -> tuple[View, View, list[str]]:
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
    return (
        front,
        section,
        [*draw.keys("ring", teeth=part.teeth, fillet_radius=part.fillet_radius), *draw.rack_keys("ring", part)],
    )


def _loaded(case: LoadedGearCase, loading: RingLoading) -> Drawing:
    gear, loads = loading.gear, loading.planet_loads
    front, section, notes = _ring(gear, loading.first_tooth_angle)
    each = len(loads) // loading.planets
    forces = [
        (cmath.rect(load.radius, load.angle), complex(load.radial, load.tangential) * cmath.exp(1j * load.angle))
        for load in loads[each // 2 :: each]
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
