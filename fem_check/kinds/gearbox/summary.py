"""The quantities of a gearbox, from the readings of its positions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from fem_check.models.gearbox.cycle import Reading
from fem_check.models.gearbox.model import MESHES
from fem_check.results.refinement import Spec

PART_LABELS = {
    "sun": "Sun",
    "planets": "Planets",
    "ring": "Ring",
    "contact": "Tooth contact",
    "bearings": "Bearings",
    "pins": "Pins",
    "carrier": "Carrier",
    "ring_support": "Ring support",
    "splines": "Splines",
}
GEAR_PARTS = ("sun", "planets", "ring", "contact")
HARMONICS = 3
MICRO = 1e3
"""Micrometres in a mm."""


def specs(box: Gearbox, parts: Sequence[str], positions: int) -> dict[str, Spec]:
    labels = {
        "load_factor": ("Load factor", ""),
        "torsional_stiffness": ("Stiffness at the sun", "N*m/mrad"),
        "mesh_stiffness": ("Stiffness of a mesh, from the gears alone", "N/mm/µm"),
        "wind_up": ("Wind-up on the sun's base circle", "µm"),
        "transmission_error_range": ("Transmission error, peak to peak", "µm"),
    }
    for order in range(1, harmonics(positions) + 1):
        labels[f"transmission_error_harmonic_{order}"] = (f"Transmission error, harmonic {order}", "µm")
    for mesh in MESHES:
        labels[f"{mesh}_face_load_factor"] = (f"Face load factor at the {mesh}", "")
        labels[f"{mesh}_flank_pressure"] = (f"Flank pressure at the {mesh}, by Hertz from FE's loads", "MPa")
    for gear in box.train.gears:
        labels[f"{gear}_root_stress"] = (f"Root stress of the {gear}", "MPa")
        labels[f"{gear}_root_stress_least"] = (f"Root stress of the {gear}, least", "MPa")
    labels["ring_deflection"] = ("Ring's rim out of round", "µm")
    labels |= {f"energy_share_{part}": (f"Strain energy: {PART_LABELS[part].lower()}", "%") for part in parts}
    return {name: Spec(label, unit, finite=True, apart=True) for name, (label, unit) in labels.items()}


def harmonics(positions: int) -> int:
    """How many mesh harmonics so many positions resolve, up to `HARMONICS`."""
    return min(HARMONICS, (positions - 1) // 2)


@dataclass(frozen=True, eq=False)
class Cycle:
    """The readings of a stage, of which the first `positions` are one mesh cycle.

    `spans` are the ends of the face's slices in mm, and `splines` is the splines' compliance in rad/(N mm).
    """

    box: Gearbox
    readings: Sequence[Reading]
    positions: int
    spans: np.ndarray
    splines: float

    @cached_property
    def shares(self) -> np.ndarray:
        """Each planet's load over the mean, as (reading, planet)."""
        return np.array([reading.shares for reading in self.readings])

    @property
    def travel(self) -> np.ndarray:
        """The wind-up on the sun's base circle, in µm, in each position of the cycle.

        Bolts and runout add slow waves. Their drift over this cycle is taken out, or it would pass for harmonics.
        """
        turns = np.array([reading.wind_up for reading in self.readings[: self.positions]])
        if len(self.readings) > self.positions:
            drift = self.readings[self.positions].wind_up - turns[0]
            turns -= drift * (np.arange(self.positions) - (self.positions - 1) / 2) / self.positions
        return MICRO * self.box.train.sun.base_radius * (turns + self.splines * self.box.torque)

    @cached_property
    def energies(self) -> dict[str, float]:
        """The strain energy of each part as a mean over the readings, in N mm."""
        parts = self.readings[0].energies
        means = {part: float(np.mean([reading.energies[part] for reading in self.readings])) for part in parts}
        return means | {"splines": self.splines * self.box.torque**2 / 2}

    def line_loads(self, mesh: str) -> np.ndarray:
        """The line loads (planet, slice) of a mesh in N/mm, as a mean over the cycle."""
        return np.mean([reading.line_loads[mesh] for reading in self.readings[: self.positions]], axis=0)

    def face_load_factor(self, mesh: str) -> float:
        """K_Hbeta, the largest line load over the mean, of the planet that has the largest."""
        loads = self.line_loads(mesh)
        worst = loads[loads.max(axis=1).argmax()]
        return float(worst.max() / np.average(worst, weights=np.diff(self.spans)[:, 0]))

    def largest_pressure(self, mesh: str) -> tuple[float, float, int]:
        """The peak pressure on the path of contact in MPa, the share of the path at which it lies, and its planet."""
        start, end = self.box.train.meshes[mesh].path
        found = [
            (float(peak), float((place - start) / (end - start)), planet)
            for reading in self.readings
            for planet, contact in enumerate(reading.pressures[mesh])
            for peak, place in zip(contact.peaks, contact.places, strict=True)
            if start <= place <= end
        ]
        return max(found)

    def past_the_tips(self, mesh: str) -> bool:
        """Whether a tip's corner bears outside the path of contact."""
        start, end = self.box.train.meshes[mesh].path
        contacts = (contact for reading in self.readings for contact in reading.pressures[mesh])
        return any(((peaks > 1) & ((places < start) | (places > end))).any() for _, places, peaks in contacts)

    def values(self) -> dict[str, float]:
        box, travel, total = self.box, self.travel, sum(self.energies.values())
        compliance = np.mean([reading.compliance for reading in self.readings]) + self.splines
        squared_forces = box.force**2 * (self.shares**2).sum(axis=1).mean()
        both_meshes = 2 * sum(self.energies[part] for part in GEAR_PARTS) / squared_forces  # mm/N, in series
        values = {
            "load_factor": self.shares.max(),
            "torsional_stiffness": 1e-6 / compliance,
            "mesh_stiffness": 2 / (MICRO * both_meshes * box.face_width),
            "wind_up": travel.mean(),
            "transmission_error_range": np.ptp(travel),
            "ring_deflection": MICRO * max(reading.ring_deflection for reading in self.readings),
        }
        amplitudes = 2 * np.abs(np.fft.rfft(travel)) / len(travel)
        values |= {f"transmission_error_harmonic_{n}": amplitudes[n] for n in range(1, harmonics(len(travel)) + 1)}
        for mesh in MESHES:
            values[f"{mesh}_face_load_factor"] = self.face_load_factor(mesh)
            values[f"{mesh}_flank_pressure"] = self.largest_pressure(mesh)[0]
        for gear in box.train.gears:
            least, largest = np.array([reading.root_stresses[gear] for reading in self.readings]).T
            values |= {f"{gear}_root_stress": largest.max(), f"{gear}_root_stress_least": least.min()}
        values |= {f"energy_share_{part}": 100 * energy / total for part, energy in self.energies.items()}
        return {name: float(value) for name, value in values.items()}

    def sampled_factors(self, shares: np.ndarray) -> np.ndarray:
        """Each sample's load factor, from its `shares` (sample, planet) in the first position.

        Each planet gains the most that it rises above that position in the stage without the sample's errors.
        """
        return (shares + (self.shares.max(axis=0) - self.shares[0])).max(axis=1)


def percentile_95(factors: np.ndarray) -> tuple[float, float]:
    """The 95th percentile, and the half-width of its 95% interval from the binomial spread of its rank."""
    spread = 1.96 * math.sqrt(0.95 * 0.05 / len(factors))
    low, value, high = np.quantile(factors, [0.95 - spread, 0.95, min(0.95 + spread, 1)])
    return float(value), float(max(value - low, high - value))


def lead_correction_specs() -> dict[str, Spec]:
    return {
        f"{mesh}_even_{form}": Spec(f"{label} that would even the {mesh}'s mesh", "µm", finite=True, apart=True)
        for mesh in MESHES
        for form, label in (("slope", "Helix slope"), ("crowning", "Crowning"))
    }
