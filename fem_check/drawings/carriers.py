"""Drawings of a carrier, a pin, and a planet on its pin."""

import cmath
import math
from typing import TYPE_CHECKING

from analytic.parts.carriers.carrier import Carrier
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Drawing, Look, Mark, Shape, View

if TYPE_CHECKING:
    from fem_check.kinds.carrier.study import CarrierStudy
    from fem_check.kinds.planet_pin.study import PlanetPinStudy
    from fem_check.kinds.planet_rim.study import PlanetRimStudy


def posts(part: Carrier, look: Look) -> list[Shape]:
    """The bridges, in the front view."""
    if part.bridge is None:
        return []
    outline = part.bridge.outline(part.outer_diameter / 2) @ [1, 1j]
    turns = draw.around(1, part.planets, 1, first=math.pi / part.planets)
    return [Shape([outline * turn for turn, _ in turns], look)]


def add_plates(section: View, part: Carrier, start: float, look: Look, sides: tuple[int, ...] = (1,)) -> None:
    """The side plates and their hubs, in section, and where they are held. The gap begins at z = `start`."""
    for name, cheek in part.cheeks.items():
        outward, inside = (-1, start) if name == "front" else (1, start + part.gap)
        outside, bore = inside + outward * cheek.thickness, cheek.bore_diameter / 2
        hub_end = outside + outward * (cheek.hub_length or 0)
        for side in sides:
            section.shapes.append(draw.box(inside, outside, side * bore, side * part.outer_diameter / 2, look))
            if cheek.hub_length:
                section.shapes.append(draw.box(outside, hub_end, side * bore, side * cheek.root_radius, look))
            on_hub = complex(hub_end, side * (bore + cheek.root_radius) / 2), complex(-outward)
            in_bore = complex((inside + outside) / 2, side * bore), side * 1j
            if cheek.driven:
                text = f"the carrier's {name} side plate, at its {'hub' if cheek.hub_length else 'bore'}"
                section.marks.append(Mark("support", text, [on_hub if cheek.hub_length else in_bore]))
        ends = sorted((inside, outside))
        section.dimensions.append(draw.length(f"{name}.thickness", ends[0], ends[1], part.outer_diameter / 2, "above"))


def carrier(study: "CarrierStudy") -> Drawing:
    part, rim = study.carrier, study.carrier.outer_diameter / 2
    pins, pin = draw.around(part.centre_distance, part.planets, 1j), part.pin_diameter / 2
    front = View("Front side plate, with the posts cut", [draw.annulus(part.front.bore_diameter / 2, rim)])
    front.shapes += [*posts(part, "mate"), Shape([draw.circle(pin, centre) for centre, _ in pins], "mate")]
    front.shapes.append(Shape([draw.circle(part.planet_diameter / 2, centre) for centre, _ in pins], "hidden"))
    front.dimensions += [
        draw.diameter("carrier.outer_diameter", part.outer_diameter, "left"),
        draw.diameter("front.bore_diameter", part.front.bore_diameter, "left"),
        draw.diameter("pins.diameter", part.pin_diameter, "right", part.centre_distance),
        draw.diameter("planets.tip_diameter", part.planet_diameter, "right", part.centre_distance),
        draw.length("planets.centre_distance", 0, part.centre_distance, 0),
    ]
    total = draw.torque_text(sum(study.loads) * part.centre_distance)
    front.marks.append(Mark("load", f"load.torque = {total}, as a tangential force on each pin", pins))

    section = View("Section through a pin and a post")
    add_plates(section, part, 0, "part", (1, -1))
    start, end = -part.front.thickness, part.gap + (part.back.thickness if part.back else 0)
    section.shapes.append(draw.box(start, end, part.centre_distance - pin, part.centre_distance + pin, "mate"))
    section.shapes.append(draw.line(start - 5, end + 5))
    section.dimensions.append(draw.length("carrier.gap", 0, part.gap, -rim))
    section.marks.append(
        Mark("read-out", "wind-up and tilt of each pin", [(complex(part.gap / 2, part.centre_distance), 1j)])
    )
    notes = [*draw.keys("planets", count=part.planets), *draw.keys("carrier", fillet_radius=part.fillet_radius)]
    if part.bridge and part.back:
        radii = abs(part.bridge.outline(rim) @ [1, 1j])
        section.shapes.append(draw.box(0, part.gap, -radii.min(), -radii.max()))
        section.dimensions.append(draw.diameter("back.bore_diameter", part.back.bore_diameter, "right", end))
        section.marks.append(Mark("read-out", "stress in the fillets of the posts", [(-1j * radii.min(), -1 - 1j)]))
        notes += draw.keys("bridges", **vars(part.bridge))
    for name, cheek in part.cheeks.items():
        notes += draw.keys(name, hub_diameter=cheek.hub_diameter, hub_length=cheek.hub_length)
    return Drawing([front, section], notes)


def planet_pin(study: "PlanetPinStudy") -> Drawing:
    pin, load = study.pin, study.case.load
    radius, bore, half, end = pin.outer_diameter / 2, pin.inner_diameter / 2, pin.planet_width / 2, pin.half_length
    walls = [(bore, radius), (-bore, -radius)] if bore else [(-radius, radius)]
    side = View("Along the pin", [*(draw.box(-end, end, *wall) for wall in walls), draw.line(-end, end)])
    side.dimensions += [
        draw.length("pin.planet_width", -half, half, radius, "above"),
        draw.length("pin.support_width", -end, pin.support_width - end, -radius),
        draw.length("pin.clearance", half, half + pin.clearance, -radius),
    ]
    pressing = f"load.force = {draw.force_text(load.force)}, over load.wrap_angle = {load.wrap_angle:g}° to either side"
    seat = draw.along(end - 1j * radius, end - pin.support_width - 1j * radius, 1j, 3)
    side.marks += [
        Mark("load", pressing, draw.along(-half + 1j * radius, half + 1j * radius, -1j, 7)),
        Mark("support", "the bores of the side plates", seat + [(-point.conjugate(), way) for point, way in seat]),
        Mark("read-out", "deflection of the axis, from bending and shear", [(0, 1j)]),
    ]
    across = View("Across it", [draw.annulus(bore, radius)], [draw.diameter("pin.outer_diameter", 2 * radius)])
    wrap = [place for share in (0, -1, 1) for place in draw.at(radius, math.pi / 2 + share * study.wrap)]
    across.marks.append(Mark("load", pressing, wrap))
    if bore:
        across.dimensions.append(draw.diameter("pin.inner_diameter", 2 * bore))
        across.marks.append(
            Mark("read-out", "ovalisation of the bore, at the middle and the end", draw.around(bore, 4, 1))
        )
    return Drawing([side, across])


def planet_rim(study: "PlanetRimStudy") -> Drawing:
    rim, planet = study.case.rim, study.case.planet
    bore, pitch, slope = rim.inner_diameter / 2, planet.pitch_diameter / 2, math.radians(planet.pressure_angle)
    front = View(
        "Front", [draw.annulus(0, bore - planet.clearance, look="mate"), draw.annulus(bore, rim.outer_diameter / 2)]
    )
    front.shapes.append(Shape([draw.circle(pitch)], "hidden"))
    front.dimensions += [
        draw.diameter("rim.inner_diameter", rim.inner_diameter),
        draw.diameter("rim.outer_diameter", rim.outer_diameter),
        draw.diameter("planet.pitch_diameter", planet.pitch_diameter),
    ]
    meshes = [(complex(side * pitch), -1j * cmath.exp(-1j * side * slope)) for side in (1, -1)]
    front.marks += [
        Mark("load", f"planet.tangential_force = {draw.force_text(planet.tangential_force)}, in each mesh", meshes),
        Mark(
            "support",
            "a rigid pin; the wrap is solved",
            [p for turn in (0, -0.4, 0.4) for p in draw.at(bore, math.pi / 2 + turn, 1)],
        ),
        Mark("read-out", "deflection at the meshes", draw.around(bore, 2, 1)),
        Mark("read-out", "hoop stress of the bore, on the far side", draw.at(bore, -math.pi / 2, 1)),
    ]
    notes = draw.keys("planet", module=planet.module, pressure_angle=planet.pressure_angle, clearance=planet.clearance)
    return Drawing([front], [*draw.keys("rim", face_width=rim.face_width), *notes])
