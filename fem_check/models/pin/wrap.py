"""The wrap angle: how far the pressure of a pin reaches round its bore."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

T = TypeVar("T")
_MARGIN = 1.2
_PASSES = 8


def narrowed(solve: Callable[[np.ndarray], tuple[T, Sequence[float]]], joints: int) -> T:
    """Solve with patches all round each joint, and again with them narrowed to the arc that touches.

    `solve` takes how far the patches reach to either side of each joint's crown, in radians. It gives its answer,
    and the share of each reach that touches.
    """
    reaches = np.full(joints, np.pi)
    for _ in range(_PASSES):
        answer, shares = solve(reaches)
        touching = np.array(shares)
        wanted = np.minimum(reaches * np.where(touching < 1, _MARGIN * touching, 1.5), np.pi)
        settled = (wanted <= reaches) & (wanted > 0.85 * reaches) | (touching < 1) & (wanted > reaches)
        if settled.all():
            break
        reaches = np.where(settled, reaches, wanted)
    return answer


def touching_share(forces: np.ndarray) -> float:
    """The share of these equal arcs, counted from the crown, up to the last that bears."""
    return (np.flatnonzero(forces).max(initial=0) + 1) / len(forces)


def wrap_angle(forces: np.ndarray, reach: float) -> float:
    """Where the pressure ends, in radians, from the forces on equal arcs between the crown and `reach`.

    Near its end the pressure falls as a square root, so the force beyond a point grows as the power 3/2.
    """
    last, width = int(np.flatnonzero(forces).max(initial=0)), reach / len(forces)
    if last < 2:
        return (last + 1) * width
    near, far = (forces[first:].sum() ** (2 / 3) for first in (last - 1, last - 2))
    return float(width * (last - 1 + np.clip(near / (far - near), 1, 2.5)))
