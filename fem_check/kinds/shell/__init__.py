"""A coupling's shell under edge loads, periodic spline loads, a pinch or misalignment."""

from fem_check.case.catalogue import Kind
from fem_check.case.templates import STEEL

_TEMPLATE = f"""{STEEL}
[shell]
mean_diameter = 400 # example
thickness = 8 # example
length = 70 # example

[edge] # or a table band, periodic, pinch or misaligned
far_end = "clamped" # example; or "guided", "free"
radial = "40 N/mm" # example
"""
KIND = Kind(template=_TEMPLATE, order=16)
