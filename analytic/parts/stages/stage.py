"""A spur planetary stage as its compliance budget sees it."""

from dataclasses import dataclass

import numpy as np

from analytic.parts.carriers.carrier import Carrier
from analytic.parts.carriers.pin import Pin
from analytic.parts.gears.spline import SplineJoint
from analytic.parts.material import Material
from analytic.parts.stages.gearbox import Support
from analytic.parts.stages.train import Train


@dataclass(frozen=True, eq=False)
class Stage:
    """A stage's parts under the mean normal mesh `force`. `pin` is None where the pins are part of the carrier."""

    train: Train
    material: Material
    carrier: Carrier
    pin: Pin | None
    splines: dict[str, SplineJoint]
    supports: dict[str, Support]
    force: float
    gaps: np.ndarray

    @property
    def face_width(self) -> float:
        return self.train.sun_mesh.face_width

    @property
    def floating(self) -> bool:
        return "floating" in self.supports.values()

    def roll(self, mesh: str, gear: str) -> float:
        """A gear's roll length midway along the path of a mesh."""
        pair = self.train.meshes[mesh]
        return float(pair.rolls(sum(pair.path) / 2)[pair.names.index(gear)])
