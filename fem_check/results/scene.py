"""The surfaces of solved fields, as the report shows them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Surface(NamedTuple):
    """The surface of a body that is `copies` of one sector about z. `points` are (node, 3) in mm.

    `triangles` face outward, and `edges` are those of the elements. An `optional` body is hidden at first.
    """

    name: str
    points: np.ndarray
    triangles: np.ndarray
    edges: np.ndarray
    copies: int
    optional: bool


class Peak(NamedTuple):
    """The largest von Mises stress at any node of a body, in MPa, with that node's place and displacement."""

    stress: float
    point: np.ndarray
    displacement: np.ndarray


class State(NamedTuple):
    """A surface's values as (copy, node), with each displacement in the axes of its copy.

    The body is turned by `angle` and stands at `origin`. `principal` is the principal stress of the largest size.
    """

    angle: float
    origin: Sequence[float]
    displacement: np.ndarray
    von_mises: np.ndarray
    principal: np.ndarray
    peak: Peak


class Show(NamedTuple):
    """One field on its surfaces. Each of `frames` is a position, with a state a surface. A `mode` has no scale."""

    name: str
    surfaces: Sequence[Surface]
    frames: Sequence[Sequence[State]]
    mode: bool


class Still(NamedTuple):
    """The first position of a show, with every copy in its place."""

    points: np.ndarray
    triangles: np.ndarray
    edges: np.ndarray
    displacement: np.ndarray
    von_mises: np.ndarray
    peak: Peak
    mode: bool
    assembly: bool
