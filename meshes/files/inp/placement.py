"""Where a deck's coordinates lie: local systems, and the shifts and turns of instances and copies."""

from typing import NamedTuple

import numpy as np

from meshes.files.inp.cards import reals
from meshes.files.mesh_file import FormatError


class Placement(NamedTuple):
    """A rigid motion, which takes x to `matrix @ x + shift`, in mm."""

    matrix: np.ndarray
    shift: np.ndarray

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return points @ self.matrix.T + self.shift


IDENTITY = Placement(np.eye(3), np.zeros(3))


def unit(vector: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(vector)
    if not length > 0:
        raise FormatError("its points do not define a direction")
    return vector / length


def rotation(axis: np.ndarray, angle: float) -> np.ndarray:
    """The matrix of a right-handed turn, in radians."""
    cross = np.cross(np.eye(3), unit(axis))
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def local_system(rows: list[list[str]]) -> Placement:
    """*SYSTEM: an origin, a point on the x axis, and a point in the xy plane. Without the last, z stays as it is."""
    if not rows:
        return IDENTITY
    origin, on_x = np.reshape(reals(rows[0], 6), (2, 3))
    if len(rows[0]) <= 3:
        return Placement(np.eye(3), origin)
    if len(rows) > 1:
        x_axis = unit(on_x - origin)
        z_axis = unit(np.cross(x_axis, np.array(reals(rows[1], 3)) - origin))
    else:
        x_axis, z_axis = unit((on_x - origin) * [1, 1, 0]), np.array([0.0, 0.0, 1.0])
    return Placement(np.column_stack([x_axis, np.cross(z_axis, x_axis), z_axis]), origin)


def shift_and_turn(rows: list[list[str]], turns: int = 1) -> Placement:
    """The placement of an instance or a copy, from its data lines.

    One line gives a shift, and one gives two points of an axis and an angle in degrees. Either may be absent.
    """
    shifts, axes = [row for row in rows if len(row) <= 3], [row for row in rows if len(row) > 3]
    if len(shifts) > 1 or len(axes) > 1:
        raise FormatError("it takes one line for a translation and one for a rotation")
    shift = np.array(reals(shifts[0] if shifts else [], 3))
    *ends, degrees = reals(axes[0] if axes else [], 7)
    if not degrees:
        return Placement(np.eye(3), shift)
    start, end = np.reshape(ends, (2, 3))
    matrix = rotation(end - start, np.radians(turns * degrees))
    return Placement(matrix, matrix @ (shift - start) + start)
