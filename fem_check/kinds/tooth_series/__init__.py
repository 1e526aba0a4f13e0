"""A series of measured spur pairs or single teeth: measurement, formulas and FE side by side."""

from fem_check.case.catalogue import Kind
from fem_check.case.templates import STEEL

_TEMPLATE = f"""{STEEL}
[[pair]] # repeat it for each pair of the series
teeth = [21, 33] # example
module = 3 # example
# pitch = 0.07 # your measured compliance there, in µm·mm/N
"""
KIND = Kind(template=_TEMPLATE, order=18)
