"""How the planets of a train share its torque."""

import math

import numpy as np
from scipy.linalg import circulant

from analytic.contact import Contact, solve_contact
from analytic.train import Train


def pin_load(train: Train) -> tuple[float, float]:
    """The tangential and the outward force on a pin, when each mesh of its planet carries 1 N."""
    inner, outer = (pair.working_angle for pair in train.meshes.values())
    return math.cos(inner) + math.cos(outer), math.sin(inner) - math.sin(outer)


def pin_gaps(train: Train, ahead: np.ndarray, outward: np.ndarray) -> np.ndarray:
    """What misplaced pins open along the lines of action. A pin that is `ahead` meets its load early."""
    tangential, radial = pin_load(train)
    return radial * outward - tangential * ahead


def share(coefficients: np.ndarray, gaps: np.ndarray, mean_force: float, *, floating: bool) -> Contact:
    """Each planet's mesh force, which is never negative.

    `coefficients[j]` is how far a planet's path gives under 1 N on the planet j places before it. If
    the sun or the ring is `floating`, the forces must have no resultant; both ask the same of them.
    """
    count = len(gaps)
    angles = 2 * np.pi * np.arange(count) / count
    sideways = np.array([np.cos(angles), np.sin(angles)]) if floating else None
    return solve_contact(circulant(coefficients), gaps, np.ones(count), count * mean_force, sideways)
