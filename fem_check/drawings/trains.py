"""The drawing of a sun, its planets, their ring and their carrier."""

import cmath
import math

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.gears.gear import Gear
from analytic.parts.stages.train import Train
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Dimension, Drawing, Look, Mark, Shape, View

_SUPPORTS = {"fixed": "clamped on its seat", "splined": "a free rim, kept centred", "floating": "free to shift"}


def train_drawing(train: Train, carrier: Carrier | None = None, ring: Gear | None = None) -> Drawing:
    """The front view and a half section. Give `ring` where the ring gear is wider than the train's."""
    sun, planet, ring, distance = train.sun, train.planet, ring or train.ring, train.centre_distance
    angles = [2 * math.pi * index / train.planets for index in range(train.planets)]
    turns = [draw.meshing_turn(planet, sun, 0, angle) for angle in angles]
    centres = [cmath.rect(distance, angle) for angle in angles]
    front = View("Front", [draw.toothed(ring, draw.meshing_turn(ring, planet, turns[0], 0)), draw.toothed(sun)])
    front.shapes += [draw.toothed(planet, turn, centre) for turn, centre in zip(turns, centres, strict=True)]
    front.dimensions += [
        draw.length("gears.centre_distance", 0, distance, 0),
        draw.diameter("ring.outer_diameter", ring.body_diameter, "left"),
    ]

    section = View("Half section", [*draw.gear_section(ring), *draw.gear_section(sun)])
    section.shapes += [
        *draw.gear_section(planet, distance, (1, -1)),
        draw.line(-0.2 * sun.face_width, 1.2 * sun.face_width),
    ]
    section.dimensions.append(draw.length("gears.face_width", 0, sun.face_width, 0))
    if not planet.solid:
        section.dimensions.append(
            draw.diameter("planet.bore_diameter", planet.body_diameter, "right", complex(planet.face_width, distance))
        )
    if carrier:
        pin, start = carrier.pin_diameter / 2, (planet.face_width - carrier.gap) / 2
        end = start + carrier.gap + (carrier.back.thickness if carrier.back else 0)
        front.shapes += [*posts(carrier, "mate"), Shape([draw.circle(pin, centre) for centre in centres], "mate")]
        add_plates(section, carrier, start, "mate")
        section.shapes.append(draw.box(start - carrier.front.thickness, end, distance - pin, distance + pin, "mate"))
        section.dimensions.append(
            draw.length("carrier.gap", start, start + carrier.gap, carrier.front.bore_diameter / 2)
        )
        section.dimensions.append(
            Dimension("pins.diameter", 2 * pin, complex(end, distance - pin), complex(end, distance + pin), "right")
        )

    notes = draw.tooth_keys(train.gears)
    return Drawing([front, section], [*notes, *draw.keys("planet", count=train.planets), *draw.rack_keys("gears", sun)])


def add_drive(front: View, train: Train, torque: float, sense: int = 1, support: str = "") -> None:
    text = f"load.torque = {draw.torque_text(torque)} on the sun"
    text += f", which is {_SUPPORTS[support]}" if support else ""
    front.marks.append(Mark("load", text, [(0, 0.75j * train.sun.root_radius)], turning=-1 if sense > 0 else 1))


def add_ring_support(front: View, ring: Gear, support: str) -> None:
    places = draw.around(ring.seat_radius, 8, -1, first=3 * math.pi / 8)
    front.marks.append(Mark("support", f'support.ring = "{support}": {_SUPPORTS[support]}', places))


def pitch_points(train: Train) -> draw.Places:
    """Places for marks on the pitch points of the first planet's two meshes."""
    sun, ring = (train.gears[name].base_radius / math.cos(pair.working_angle) for name, pair in train.meshes.items())
    return [(complex(ring), -1 + 0.6j), (complex(sun), -0.3 + 1j)]


def posts(part: Carrier, look: Look) -> list[Shape]:
    """The posts between the side plates, in the front view."""
    if part.bridge is None:
        return []
    outline = part.bridge.outline(part.outer_diameter / 2) @ [1, 1j]
    turns = draw.around(1, part.planets, 1, first=math.pi / part.planets)
    return [Shape([outline * turn for turn, _ in turns], look)]


def add_plates(section: View, part: Carrier, start: float, look: Look, sides: tuple[int, ...] = (1,)) -> None:
    """Add the side plates, their hubs and their supports to a section. The gap begins at z = `start`."""
    for name, plate in part.cheeks.items():
        outward, inside = (-1, start) if name == "front" else (1, start + part.gap)
        outside, bore = inside + outward * plate.thickness, plate.bore_diameter / 2
        hub_end = outside + outward * (plate.hub_length or 0)
        for side in sides:
            section.shapes.append(draw.box(inside, outside, side * bore, side * part.outer_diameter / 2, look))
            if plate.hub_length:
                section.shapes.append(draw.box(outside, hub_end, side * bore, side * plate.root_radius, look))
            on_hub = complex(hub_end, side * (bore + plate.root_radius) / 2), complex(-outward)
            in_bore = complex((inside + outside) / 2, side * bore), side * 1j
            if plate.driven:
                text = f"the carrier's {name} side plate, at its {'hub' if plate.hub_length else 'bore'}"
                section.marks.append(Mark("support", text, [on_hub if plate.hub_length else in_bore]))
        ends = sorted((inside, outside))
        section.dimensions.append(draw.length(f"{name}.thickness", ends[0], ends[1], part.outer_diameter / 2, "above"))
