"""A planet's rim on its pin: limit load and wrap angle, ring theory against an FE contact solve."""

import math
from typing import TYPE_CHECKING

from fem_check.case.catalogue import IN_THE_STAGE, Kind, Lacking, Tables, Target
from fem_check.case.templates import STEEL

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts

_TEMPLATE = f"""{STEEL}
[rim]
inner_diameter = 110 # example
outer_diameter = 136 # example; the root diameter plus one module
face_width = 40 # example

[planet]
pitch_diameter = 140 # example
module = 2.5 # example
tangential_force = "8 kN" # example; in each mesh
clearance = "80 µm" # example; radial, on the pin
"""


def _from_stage(parts: "StageParts") -> Tables:
    gear, clearance = parts.train.planet, parts.stage.pins.clearance
    if gear.solid:
        raise Lacking("planet.bore_diameter", "planet-rim needs a planet with a bore")
    on_its_pin = parts.stage.pins.bearing_stiffness is None  # otherwise a bearing fills the space between them
    if clearance is None and on_its_pin and parts.stage.pins.diameter is not None:
        clearance = parts.record("planet.clearance", (gear.body_diameter - parts.stage.pins.diameter) / 2, "mm")
    if not clearance or clearance < 0:
        raise Lacking("pins.clearance", "is needed for planet-rim: the radial play of the planet's plain bearing")
    outside = parts.record("rim.outer_diameter", 2 * gear.root_radius + gear.module, "mm")
    return {
        "rim": {"inner_diameter": gear.body_diameter, "outer_diameter": outside, "face_width": gear.face_width},
        "planet": {
            "pitch_diameter": 2 * gear.reference_radius,
            "module": gear.module,
            "pressure_angle": math.degrees(gear.transverse_angle),
            "tangential_force": parts.tangential_force,
            "clearance": clearance,
        },
    }


KIND = Kind(template=_TEMPLATE, order=14, targets={"planet-rim": Target(6, _from_stage)}, how_to_measure=IN_THE_STAGE)
