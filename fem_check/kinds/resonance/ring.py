"""One model of the ring, by formula or by FE, and the cycle of stiffness that its torsional mode goes through."""

import math
from typing import NamedTuple

import numpy as np

from analytic.dynamics.floquet import Cycle, in_series, with_backlash
from analytic.dynamics.phasing import mesh_phases
from analytic.parts.stages.train import Train
from fem_check.kinds.resonance.case import DriveSection
from fem_check.kinds.resonance.modes import RingOnSprings
from fem_check.models.ring.waves import Waves

ZONES = 3


class Ring(NamedTuple):
    """One model's data: stiffness and compliance of a mesh along its line of action in N and mm, inertia in t·mm².

    `meshings` counts the mesh cycles in a turn of the carrier. Without `waves` it is one mass, on meshes in phase.
    """

    teeth: Cycle
    rim_compliance: float
    rim_frequency: float
    inertia: float
    meshings: float
    waves: Waves | None = None


class Vibration:
    """A ring's torsional mode: `squares` is its cycle of omega^2 in 1/s², `mesh` that of teeth and rim in series."""

    def __init__(self, ring: Ring, train: Train, drive: DriveSection) -> None:
        self.ring, self._train, self._damping = ring, train, drive.damping_ratio
        inertia = ring.inertia + 1e3 * drive.added_inertia
        self.mesh = in_series(ring.teeth, ring.rim_compliance)
        self.spring_model: RingOnSprings | None = None
        if ring.waves is None:
            squares = self.mesh.values * train.planets * train.ring.base_radius**2 / inertia
            self.squares = Cycle(squares, self.mesh.shares)
            self.frequency = _hertz(self.squares.middle)
        else:
            teeth = phased(ring.teeth.values, train)
            self.spring_model = spring_model = RingOnSprings(ring.waves, teeth, ring.inertia / inertia)
            self.frequency = float(spring_model.modes.frequencies[spring_model.torsional])
            self.squares = Cycle.evenly(spring_model.condensed(np.array([spring_model.torsional])).ravel())
        if drive.backlash:
            self.mesh, self.squares = with_backlash(self.mesh), with_backlash(self.squares)
            self.frequency = _hertz(self.squares.middle)

    def speed(self, mesh_frequency: float | np.ndarray) -> np.ndarray:
        """The sun's speed in rpm at a mesh frequency in Hz."""
        return 60 * np.asarray(mesh_frequency) / self.ring.meshings * self._train.ratio

    def zones(self) -> np.ndarray:
        """The unstable speeds of the torsional mode by itself, as (zone, lower and upper)."""
        zones = np.array(self.squares.zones(ZONES, self._damping))
        return self.speed(2 * _hertz(self.squares.middle) / np.sqrt(zones[:, ::-1]))

    def values(self) -> dict[str, float]:
        ring, (first, second, _) = self.ring, self.zones()
        values = {
            "teeth_stiffness": ring.teeth.values @ ring.teeth.shares / 1e3,
            "rim_stiffness": 1e-3 / ring.rim_compliance,
            "ring_inertia": ring.inertia / 1e3,
            "rim_frequency": ring.rim_frequency,
            "natural_frequency": self.frequency,
            "pulsation_depth": 100 * self.mesh.depth,
            "first_speed": first.mean(),
            "first_width": 100 * np.ptp(first) / first.mean(),
            "second_speed": second.mean(),
        }
        if self.spring_model:
            values["lowest_frequency"] = self.spring_model.modes.frequencies[0]
            values["rotation_share"] = 100 * self.spring_model.modes.rotation_shares[self.spring_model.torsional]
        return values


def phased(cycle: np.ndarray, train: Train) -> np.ndarray:
    """One mesh's `cycle` at each planet's phase, as (step, planet). The planet count must divide the steps."""
    phases = mesh_phases(train).ring
    leads = np.rint((phases - phases[0]) * len(cycle)).astype(int)
    return np.column_stack([np.roll(cycle, -lead) for lead in leads])


def _hertz(square: float) -> float:
    return math.sqrt(square) / (2 * math.pi)
