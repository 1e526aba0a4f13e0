"""The rim of a ring or sun gear on a spline or a shell: unequal and helical loads, rim compliance."""

from fem_check.case.catalogue import IN_THE_STAGE, Kind
from fem_check.case.templates import STEEL

_TEMPLATE = f"""{STEEL}
[rim]
inner_diameter = 410 # example
outer_diameter = 450 # example
face_width = 50 # example

[teeth]
gear = "ring" # example; or "sun"
pitch_diameter = 400 # example
module = 4 # example

[planets]
count = 4 # example
tangential_force = "20 kN" # example; of each

[spline] # or a table shell, with length and thickness
count = 96 # example
diameter = 456 # example
"""
KIND = Kind(
    template=_TEMPLATE,
    order=15,
    main_figures="radial_range back_hoop_largest back_hoop_least rim_compliance_pitch twist",
    how_to_measure=IN_THE_STAGE,
)
