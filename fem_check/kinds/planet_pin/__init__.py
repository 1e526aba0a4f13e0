"""A solid or hollow planet pin: bending, shear, ovalisation and contact against 3D FE."""

import math
from typing import TYPE_CHECKING

from fem_check.case.catalogue import Kind, Lacking, Tables, Target
from fem_check.case.templates import STEEL

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts

_TEMPLATE = f"""{STEEL}
[pin]
outer_diameter = 36 # example
inner_diameter = 0 # assumed: solid
planet_width = 70 # example
support_width = 20 # example; in each side plate
clearance = 2 # assumed; between planet and side plate

[load]
force = "25 kN" # example; of the planet on its pin
"""


def _from_stage(parts: "StageParts") -> Tables:
    found = parts.built_carrier()
    parts.choices += found.choices
    if (pin := parts.stage.loose_pin(found.parts)) is None:
        raise Lacking("pins.fitted", "planet-pin needs pins that rest in two plates; these are part of the carrier")
    force = parts.record("load.force", parts.mesh_force * math.hypot(*parts.pin_load), "N")
    return {"pin": dict(vars(pin)), "load": {"force": force, "wrap_angle": parts.stage.pins.wrap_angle}}


KIND = Kind(
    template=_TEMPLATE,
    order=13,
    targets={"planet-pin": Target(5, _from_stage)},
    main_figures="deflection_mid bending shear contact ovalisation_mid",
    assumed_loads=True,
    how_to_measure="The table [contact] measures what the assumed pressure moves.",
)
