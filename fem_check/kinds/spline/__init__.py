"""An involute spline joint: pair compliance, edge contact and load sharing, Winkler formulas against 3D FE contact."""

from typing import TYPE_CHECKING

from fem_check.case.catalogue import Kind, Lacking, Tables, Target
from fem_check.case.templates import STEEL

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts

_TEMPLATE = f"""{STEEL}
[joint]
teeth = 36 # example
module = 3 # example
length = 24 # example
pressure_angle = 20 # assumed
bore_diameter = 80 # example; of the shaft, and 0 for a solid one
outer_diameter = 140 # example; of the sleeve

[load]
torque = "4000 N*m" # example
"""


def _from_stage(parts: "StageParts", gear: str) -> Tables:
    if (joint := getattr(parts.stage, f"{gear}_spline")) is None:
        raise Lacking(f"{gear}_spline", "is needed for spline")
    joint.fitted(f"{gear}_spline")  # its faults, under the stage's keys
    torque = parts.train.planets * parts.mesh_force * parts.train.gears[gear].base_radius
    return {"joint": parts.keys(joint), "load": {"torque": parts.record("load.torque", torque, "N*mm")}}


KIND = Kind(
    template=_TEMPLATE,
    order=17,
    targets={
        "spline": Target(12, lambda parts: _from_stage(parts, "sun")),
        "spline:ring": Target(13, lambda parts: _from_stage(parts, "ring")),
    },
)
