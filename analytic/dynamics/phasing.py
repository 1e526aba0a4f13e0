"""The phases in which equally spaced planets mesh, and what those cancel (docs/stage-formulas.md)."""

import math
from typing import Literal, NamedTuple

import numpy as np

from analytic.errors import InputError, require_positive
from analytic.parts.stages.phasing import mesh_phases as at_positions
from analytic.parts.stages.train import Train

__all__ = ["MeshPhases", "excited", "mesh_phases"]

ModeClass = Literal["rotational", "translational", "planet"]


def excited(planets: int, ring_teeth: int, harmonic: int = 1) -> ModeClass:
    """The one class of mode that a harmonic of the mesh frequency excites. The arguments are dimensionless counts.

        k = harmonic z_ring mod N
        k = 0             "rotational": on sun, ring and carrier the torques add, and the sideways forces cancel
        k = 1 or N - 1    "translational": the sideways forces add, and the torques cancel
        any other k       "planet": both cancel, and only the planets move

    Range: two or more equal, equally spaced planets. Errors of pins and teeth excite the other classes too.
    Source: the sum of N equal forces that are shifted by `mesh_phases`.
    """
    require_positive(ring_teeth=ring_teeth, harmonic=harmonic)
    for name, count in {"planets": planets, "ring_teeth": ring_teeth, "harmonic": harmonic}.items():
        if count % 1:
            raise InputError(name, f"must be a whole number, not {count:g}")
    if planets < 2:
        raise InputError("planets", f"must be at least 2 for anything to cancel, not {planets}")
    remainder = harmonic * ring_teeth % planets
    if remainder == 0:
        return "rotational"
    return "translational" if remainder in (1, planets - 1) else "planet"


class MeshPhases(NamedTuple):
    """The phases of each planet's `sun` and `ring` mesh, as (planet,): dimensionless shares of a cycle, 0 to 1.

    Range: each is the `phase` that `GearPair.places` of that mesh takes.
    Source: `mesh_phases`.
    """

    sun: np.ndarray
    ring: np.ndarray


def mesh_phases(train: Train, phase: float = 0.0, direction: int = 1) -> MeshPhases:
    """Where every mesh stands when the first planet's sun mesh stands at `phase`; all are dimensionless.

        sun_n = phase - direction z_sun n / N,    ring_n = sun_n + offset,    both mod 1

    Planet n stands at the angle 2 pi n / N. `direction` is 1 if the torque on the sun acts toward larger angles, and
    -1 if not. The phases grow as the sun turns that way against the carrier. The offset follows from the planet's two
    loaded flanks, whose roll lengths on the sun's and the ring's line of action have a fixed sum:

        roll_sun + roll_ring = r_base (alpha_w,sun + alpha_w,ring - pi) + base thickness,    mod the base pitch

    Range: rigid gears without errors. In a helical train it holds in each transverse section.
    Source: the geometry of involutes.
    """
    if direction not in (1, -1):
        raise InputError("direction", f"must be 1 or -1, not {direction}")
    if not math.isfinite(phase):
        raise InputError("phase", f"must be a number, not {phase:g}")
    found = at_positions(train, np.array([phase]))
    order = direction * np.arange(train.planets)
    return MeshPhases(found["sun"][0, order], found["ring"][0, order])
