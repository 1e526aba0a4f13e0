"""The drawing of a planet's rim on its pin."""

import cmath
import math

from fem_check.drawings import outlines as draw
from fem_check.kinds.planet_rim.study import PlanetRimStudy
from fem_check.results.drawing import Drawing, Mark, Shape, View


def drawing(study: PlanetRimStudy) -> Drawing:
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
