"""A carrier's posts and side plates, which the drawings of a carrier and of a train share."""

import math

from analytic.parts.carriers.carrier import Carrier
from fem_check.drawings import outlines as draw
from fem_check.results.drawing import Look, Mark, Shape, View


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
