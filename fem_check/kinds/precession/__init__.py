"""A precessional drive: sliding speeds over the crank angle, against the differentiated contact position."""

from fem_check.case.catalogue import Kind

_TEMPLATE = """
[crank]
speed = 1450 # example; rpm
nutation_angle = 8 # example

[fixed]
radius = 45 # example
offset = 20 # example
teeth = [30, 31] # example
"""
KIND = Kind(template=_TEMPLATE, order=19, not_fe="By differentiating the place of the contact; this kind has no mesh.")
