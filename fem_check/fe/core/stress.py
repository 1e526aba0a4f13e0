"""Rotations and invariants of stresses, whose six components (xx, yy, zz, xy, yz, xz) lie along the last axis.

    turned = Q stress Q^T,    von Mises = sqrt(3 J2),    principal = mean + 2 sqrt(J2 / 3) cos(lode + 2 pi k / 3)

J2 and J3 are the invariants of the deviator, and cos(3 lode) = J3 / 2 (3 / J2)^1.5.
Source: Chen and Han 1988, Plasticity for Structural Engineers.
"""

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
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2))


def extreme_principal(stress: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the largest principal stress, from the Lode angle: many times quicker than an eigensolver."""
    mean, radius = stress[..., :3].mean(axis=-1), 2 / 3 * von_mises(stress)
    xx, yy, zz = (stress[..., axis] - mean for axis in range(3))
    xy, yz, xz = (stress[..., axis] for axis in range(3, 6))
    determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2 - zz * xy**2
    lode = np.arccos(np.clip(4 * determinant / np.maximum(radius**3, 1e-300), -1, 1)) / 3
    return mean + radius * np.cos(lode + 2 * np.pi / 3), mean + radius * np.cos(lode)
