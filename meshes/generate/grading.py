"""Graded division of a line."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np


def graded_stations(
    length: float, features: Sequence[float], smallest: float, largest: float, density: float, at_ends: float = np.inf
) -> np.ndarray:
    """Cell ends on [0, length], closer together near its ends and near each of `features`.

    At density 1 the cells grow from `smallest` to `largest`; a higher density divides all sizes.
    At the two ends they may start from a smaller size, `at_ends`. A feature becomes a cell end itself unless that would
    leave a sliver.
    """
    marks = [0.0, length]
    for feature in features:
        if min(abs(feature - mark) for mark in marks) > smallest / 4:
            marks.append(feature)
    stations = [np.zeros(1)]
    for start, end in pairwise(sorted(marks)):
        z = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
        middle = (z[1:] + z[:-1]) / 2
        size = np.minimum(largest, smallest + 1.5 * np.minimum(middle - start, end - middle))
        size = np.minimum(size, at_ends + 1.5 * np.minimum(middle, length - middle))
        cells = np.concatenate([[0], np.cumsum(np.diff(z) / size)])
        count = max(1, round(density * max(cells[-1], 1)))
        stations.append(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, z))
    return np.concatenate(stations)
