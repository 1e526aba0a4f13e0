"""A planet carrier under torque: stiffness and pin tilt, compliance models against FE."""

import math
from typing import TYPE_CHECKING

from fem_check.case.catalogue import IN_THE_STAGE, Kind, Tables, Target
from fem_check.case.templates import RATED_STEEL

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts

_TEMPLATE = f"""{RATED_STEEL}
[planets]
count = 3 # example
centre_distance = 80 # example
tip_diameter = 96 # example
face_width = 56 # example

[pins]
diameter = 36 # example

[carrier]
outer_diameter = 236 # example
gap = 60 # example; between the side plates
fillet_radius = 4 # assumed

[front] # the side plate that gives up the torque
thickness = 20 # example
bore_diameter = 60 # example

[back] # leave it out, with the bridges, for cantilever pins
thickness = 16 # example
bore_diameter = 84 # example

[bridges] # the posts between the side plates
shape = "sector" # example; or "trapezoid", "round"
inner_diameter = 150 # example
angle = 40 # example

[load]
torque = "6000 N*m" # example
"""


def _from_stage(parts: "StageParts") -> Tables:
    train = parts.train
    planets = {
        "count": train.planets,
        "centre_distance": train.centre_distance,
        "tip_diameter": 2 * train.planet.tip_radius,
        "face_width": train.planet.face_width,
        "pressure_angle": parts.record("planets.pressure_angle", math.degrees(train.sun_mesh.working_angle), "degree"),
    }
    force = parts.record("load.pin_force", parts.mesh_force * parts.pin_load[0], "N")
    load = {"pin_force": force, "torque_through": parts.stage.support.torque_through}
    return {"planets": planets, **parts.carrier_tables(), "load": load}


KIND = Kind(
    template=_TEMPLATE,
    order=12,
    targets={"carrier": Target(4, _from_stage)},
    main_figures="torsional_stiffness wind_up cheek_shift lead_mismatch_1 fillet_stress_peak",
    how_to_measure=IN_THE_STAGE,
)
