"""Operations on stresses, whose six components (xx, yy, zz, xy, yz, xz) lie along the last axis."""

import numpy as np
from numpy.typing import ArrayLike


def turn_stress(stress: np.ndarray, angle: ArrayLike) -> np.ndarray:
    """The stress turned about z. Turning by minus the polar angle gives cylindrical components."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    cos, sin = np.cos(angle), np.sin(angle)
    mean, half = (xx + yy) / 2, (xx - yy) / 2
    normal = half * (cos**2 - sin**2) - xy * 2 * sin * cos
    shear = half * 2 * sin * cos + xy * (cos**2 - sin**2)
    parts = mean + normal, mean - normal, zz, shear, sin * xz + cos * yz, cos * xz - sin * yz
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def tensor(stress: np.ndarray) -> np.ndarray:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def principal(stress: np.ndarray) -> np.ndarray:
    """The three principal stresses, the most compressive first."""
    return np.linalg.eigvalsh(tensor(stress))


def von_mises(stress: np.ndarray) -> np.ndarray:
    differences = stress[..., :3] - stress[..., [1, 2, 0]]
    return np.sqrt((differences**2).sum(axis=-1) / 2 + 3 * (stress[..., 3:] ** 2).sum(axis=-1))
