"""The drawing of a carrier: its front side plate, and a section through a pin and a post."""

from fem_check.drawings import outlines as draw
from fem_check.drawings.trains import add_plates, posts
from fem_check.kinds.carrier.study import CarrierStudy
from fem_check.results.drawing import Drawing, Mark, Shape, View


def drawing(study: CarrierStudy) -> Drawing:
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
