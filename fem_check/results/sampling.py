"""Peaks and means of curves that are known only at some points, with what lies between those points as their error.

Where a curve is concave, it stays under the chords of its neighbouring intervals, carried on. That bounds a smooth peak
and a sharp one alike, and says where to look next. A mean is the trapezoidal rule's, and its error is judged from the
same rule on every other point.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import Akima1DInterpolator

_FOURIER_POINTS = 2048


class Headroom(NamedTuple):
    """By (interval, curve): how high the curve may rise, and at which share of the interval to look."""

    bounds: np.ndarray
    shares: np.ndarray


def headroom(times: np.ndarray, values: np.ndarray, kinks: np.ndarray, joined: np.ndarray | None = None) -> Headroom:
    """For curves with `values` (time, curve) at ascending `times`.

    No chord is carried across a time that `kinks` marks. An interval that is not `joined` is a gap in the record.
    """
    rises, steps = np.diff(values, axis=0), np.diff(times)[:, None]
    joined = np.ones(len(steps), bool) if joined is None else joined
    slopes = rises / steps
    concave = (slopes[:-1] > slopes[1:]) & (joined[:-1] & joined[1:] & ~kinks[1:-1])[:, None]
    turns = np.where(concave, slopes[:-1] - slopes[1:], np.inf)
    # Each carried chord stands above the interval's own by so much at the interval's far end.
    left, right = (np.pad(turns, (ends, (0, 0)), constant_values=np.inf) * steps for ends in ((1, 0), (0, 1)))
    both = np.isfinite(left + right)
    left, right = (np.where(np.isfinite(side), side, 0) for side in (left, right))
    crossing = np.divide(right, left + right, out=np.full(left.shape, 0.5), where=both & (left + right > 0))
    inside = np.where(both, values[:-1] + (rises + left) * crossing, np.maximum(values[1:] + left, values[:-1] + right))
    return Headroom(np.maximum(inside, np.maximum(values[:-1], values[1:])), np.clip(np.rint(4 * crossing), 1, 3) / 4)


def periodic_weights(phases: np.ndarray) -> np.ndarray:
    """The trapezoidal weights of a mean over a period of 1, at ascending `phases`."""
    steps = np.diff(phases, append=phases[0] + 1)
    return (steps + np.roll(steps, 1)) / 2


def half_weights(phases: np.ndarray, even: np.ndarray) -> list[np.ndarray]:
    """The same weights for the `even` phases alone, and for the others alone. There are none for a single phase."""
    if even.all():
        return []
    halves = [np.zeros(len(phases)), np.zeros(len(phases))]
    for weights, kept in zip(halves, (even, ~even), strict=True):
        weights[kept] = periodic_weights(phases[kept])
    return halves


def amplitudes(phases: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The amplitude of each harmonic of a curve with a period of 1, by its order.

    Evenly spaced points give their discrete Fourier transform. Others are joined by Akima's curve, which follows kinks.
    """
    if np.ptp(np.diff(phases, append=phases[0] + 1)) > 1e-9:
        curve = Akima1DInterpolator(np.add.outer([-1, 0, 1], phases).ravel(), np.tile(values, 3), method="makima")
        values = curve(np.arange(_FOURIER_POINTS) / _FOURIER_POINTS)
    return np.pad(2 * np.abs(np.fft.rfft(values)) / len(values), (0, _FOURIER_POINTS))
