"""The resultant of loads on a ring."""

import math

import numpy as np


def wrench(angle, radius, height, force, moment=(0, 0, 0)):
    """About the origin, of cylindrical components."""
    cos, sin = math.cos(angle), math.sin(angle)
    axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.append(force @ axes, np.cross([radius * cos, radius * sin, height], force @ axes) + moment @ axes)
