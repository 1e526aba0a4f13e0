"""Patches of uniform traction on cylinders and annuli, as the forces at Gauss points that `spread` takes."""

from typing import NamedTuple

import numpy as np

from meshes.transform import turn

RADIAL, TANGENTIAL, ALONG = np.eye(3)
"""Directions in cylindrical components."""


class Patches(NamedTuple):
    """Gauss points on a set of patches."""

    places: np.ndarray
    """(patch, part, coordinate)"""
    weights: np.ndarray
    """(part,); they add up to one."""
    sizes: np.ndarray
    """(patch, 3): the extent along the radius, round the arc and along z, in mm."""

    @property
    def angles(self) -> np.ndarray:
        return np.arctan2(self.places[..., 1], self.places[..., 0])

    def forces(self, direction: np.ndarray) -> np.ndarray:
        """The forces (patch, part, coordinate) of 1 N on each patch, in a direction that turns with the angle."""
        return turn(direction, self.angles) * self.weights[:, None]


def edges(low: float, high: float, count: int) -> np.ndarray:
    """Equal intervals from `low` to `high`, as (interval, from and to)."""
    ends = np.linspace(low, high, count + 1)
    return np.column_stack([ends[:-1], ends[1:]])


def patches(radii: np.ndarray, angles: np.ndarray, heights: np.ndarray, order: tuple[int, int] = (4, 4)) -> Patches:
    """Every combination of these intervals (interval, from and to), numbered by angle, then radius, then height.

    An interval of no length is a surface. `order` gives the Gauss points round the arc and in the other direction.
    """
    boxes = np.array([[radius, angle, height] for angle in angles for radius in radii for height in heights], float)
    lengths = boxes[..., 1] - boxes[..., 0]
    counts = [count if lengths[:, axis].any() else 1 for axis, count in enumerate((order[1], order[0], order[1]))]
    rules = [np.polynomial.legendre.leggauss(count) for count in counts]
    shares = np.stack(np.meshgrid(*((nodes + 1) / 2 for nodes, _ in rules), indexing="ij"), axis=-1).reshape(-1, 3)
    weights = np.einsum("i,j,k->ijk", *(w / 2 for _, w in rules)).ravel()
    radius, angle, height = np.moveaxis(boxes[:, None, :, 0] + shares * lengths[:, None], -1, 0)
    places = np.stack([radius * np.cos(angle), radius * np.sin(angle), height], axis=-1)
    lengths[:, 1] *= boxes[:, 0].mean(axis=1)
    return Patches(places, weights, lengths)


def skin(sizes: np.ndarray, modulus: float) -> np.ndarray:
    """The compliance, in mm/N, of a layer that is a fiftieth of each patch's shorter side thick.

    Patches finer than a mesh would leave their pressures undetermined without it. It vanishes as they shrink.
    `sizes` are (patch, 2).
    """
    return 0.02 / (modulus * sizes.max(axis=1))
