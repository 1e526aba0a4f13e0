"""The largest value of a sampled stress, between its samples."""

import numpy as np

from fem_check.fe.core.lines import line_shapes
from meshes.transform import layer_heights

_RIVALS = 0.05
"""A pitch whose samples are further than this share below the best cannot hold the peak."""


def densely(values: np.ndarray, stations: np.ndarray | None, order: int, times: int) -> np.ndarray:
    """Interpolate `values` (..., layer) to `times` as many heights. Those of a quadratic mesh stay as they are."""
    if stations is None or order == 2:
        return values
    return values @ line_shapes(layer_heights(stations, order), layer_heights(stations, times * order), order).T


def peak(values: np.ndarray, stations: np.ndarray | None, order: int) -> float:
    """The peak of `values` (pitch, point, layer), whose points lie in a row at even steps.

    A quadratic mesh is read at its samples. Cells of a higher order are long, so they are read densely along z, and a
    parabola is laid through the best three points.
    """
    best = values.max()
    if order == 2:
        return float(best)
    rows = values[values.max(axis=(1, 2)) >= best - _RIVALS * abs(best)]
    rows = densely(rows, stations, order, 8).max(axis=2)
    before, middle, after = rows[:, :-2], rows[:, 1:-1], rows[:, 2:]
    bends = np.where((middle > before) & (middle > after), 2 * middle - before - after, np.inf)
    return float(max(rows.max(), (middle + (after - before) ** 2 / (8 * bends)).max()))
