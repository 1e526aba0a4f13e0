"""Your own mesh or STEP file, with supports, loads, probes and checks."""

from fem_check.case.catalogue import Kind
from fem_check.case.templates import STEEL

_TEMPLATE = f"""mesh = "cantilever.inp" # example; or .msh, .vtu, or a STEP file, relative to this file
{STEEL}
[model]
thickness = 10 # example; of a 2D mesh

[[region]] # beside those that the mesh names
name = "tip" # example
x = 200 # example

[[support]]
on = "WALL" # example

[[load]]
on = "tip" # example
force = [0, -1000] # example

[[probe]]
name = "sag" # example
field = "displacement_y" # example
on = "tip" # example
reduce = "mean" # example
"""
KIND = Kind(template=_TEMPLATE, order=20, has_formulas=False)
