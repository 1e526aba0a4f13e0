"""The quantities of a gearbox, from its peaks and means over the period, with the errors of its positions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from analytic.parts.stages.period import Period
from fem_check.models.gearbox.cycle import Means, Rolled
from fem_check.models.gearbox.model import MESHES
from fem_check.models.gearbox.reading import PARTS
from fem_check.results.refinement import Spec
from fem_check.results.sampling import amplitudes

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
Angles = TypeVar("Angles", float, np.ndarray)
HARMONICS = 3
MICRO = 1e3
"""Micrometres in a mm."""
_OFFSET_ERROR = 0.15
"""The share by which a difference between two cycles, found on the coarsest mesh, may be off on the finest."""


def specs(period: Period, parts: Sequence[str], positions: int | None) -> dict[str, Spec]:
    labels = {
        "load_factor": ("Load factor", ""),
        "torsional_stiffness": ("Stiffness at the sun", "N*m/mrad"),
        "mesh_stiffness": ("Stiffness of a mesh, from the gears alone", "N/mm/µm"),
        "wind_up": ("Wind-up on the sun's base circle", "µm"),
        "transmission_error_range": ("Transmission error, peak to peak", "µm"),
    }
    for order in harmonics(period, positions):
        cancelled = ", which the planets' phasing cancels" * bool(order % period.beats)
        labels[f"transmission_error_harmonic_{order}"] = (f"Transmission error, harmonic {order}{cancelled}", "µm")
    for mesh in MESHES:
        labels[f"{mesh}_face_load_factor"] = (f"Face load factor at the {mesh}", "")
        labels[f"{mesh}_flank_pressure"] = (f"Flank pressure at the {mesh}, peak on the true flanks", "MPa")
        labels[f"{mesh}_hertz_pressure"] = (f"Hertz pressure at the {mesh} from FE's loads, edges left out", "MPa")
    for gear in period.box.train.gears:
        labels[f"{gear}_root_stress"] = (f"Root stress of the {gear}", "MPa")
        labels[f"{gear}_root_stress_least"] = (f"Root stress of the {gear}, least", "MPa")
    labels["ring_deflection"] = ("Ring's rim out of round", "µm")
    labels |= {f"energy_share_{part}": (f"Strain energy: {PART_LABELS[part].lower()}", "%") for part in parts}
    return {name: Spec(label, unit, finite=True, apart=True) for name, (label, unit) in labels.items()}


def harmonics(period: Period, positions: int | None) -> list[int]:
    """The lowest harmonics and the lowest that the phasing lets through, as far as given positions resolve them."""
    orders = {order * step for order in range(1, HARMONICS + 1) for step in (1, period.phases)}
    return sorted(order for order in orders if positions is None or 2 * order < positions)


@dataclass(frozen=True, eq=False)
class Cycle:
    """A stage that has been `rolled` through its period.

    `spans` are the ends of the face's slices in mm, and `splines` is the splines' compliance in rad/(N mm).
    """

    rolled: Rolled
    spans: np.ndarray
    splines: float

    @property
    def box(self) -> Gearbox:
        return self.rolled.period.box

    @cached_property
    def means(self) -> Means:
        return self.rolled.means()[0]

    @property
    def phases(self) -> np.ndarray:
        return np.array(self.rolled.phases, float)

    @property
    def travel(self) -> np.ndarray:
        """The wind-up on the sun's base circle, in µm, at each of the `phases`, without the slow waves."""
        return self._micrometres(self.rolled.ripple)

    @property
    def energies(self) -> dict[str, float]:
        """The mean strain energy of each part, in N mm."""
        return self._energies(self.means)

    def line_loads(self, mesh: str) -> np.ndarray:
        """The mean line loads (planet, slice) of a mesh, in N/mm."""
        return self.means["line_loads"][:, MESHES.index(mesh)]

    def singular_edges(self, mesh: str) -> set[str]:
        """The edges that bear in a mesh, and under which the pressure has no limit."""
        return {edge for name, edge in self.rolled.edges if name == mesh and edge != "fillet"}

    def values(self) -> dict[str, float]:
        """All quantities. An unbounded flank pressure gets Hertz's, which it exceeds."""
        values = self._of_means(self.means) | self._of_ripple(slice(None))
        values |= {name: self._peak_factor(name) * peak.value for name, peak in self.rolled.peaks.items()}
        values["transmission_error_range"] = float(np.ptp(self.travel))
        for mesh in filter(self.singular_edges, MESHES):
            values[f"{mesh}_flank_pressure"] = values[f"{mesh}_hertz_pressure"]
        return values

    def errors(self) -> dict[str, float]:
        """How far each quantity may be from that of endlessly many positions."""
        rolled, values = self.rolled, self.values()
        errors = {name: abs(self._peak_factor(name)) * peak.error for name, peak in rolled.peaks.items()}
        errors["transmission_error_range"] = float(self._micrometres(rolled.ripple_error))
        for means, kept in zip(rolled.means()[1:], (rolled.even, ~rolled.even), strict=False):
            for name, half in (self._of_means(means) | self._of_ripple(kept)).items():
                errors[name] = max(errors.get(name, 0), abs(half - values[name]) / 2)
        if offsets := rolled.mean_offsets:
            of_cycle: Means = {name: mean - offsets[name] for name, mean in self.means.items()}
            for name, value in self._of_means(of_cycle).items():
                errors[name] = errors.get(name, 0) + _OFFSET_ERROR * abs(value - values[name])
            for order in harmonics(rolled.period, None):
                name, offset = f"transmission_error_harmonic_{order}", rolled.survey.harmonic_offsets[order]
                errors[name] = errors.get(name, 0) + self._micrometres(
                    _OFFSET_ERROR * offset + rolled.survey.ripple_error / 2
                )
        return errors

    def _of_means(self, means: Means) -> dict[str, float]:
        box, energies = self.box, self._energies(means)
        both_meshes = 2 * sum(energies[part] for part in GEAR_PARTS) / (box.force**2 * means["squared_shares"])  # mm/N
        values: dict[str, float | np.ndarray] = {
            "torsional_stiffness": 1e-6 / (means["compliance"] + self.splines),
            "mesh_stiffness": 2 / (MICRO * both_meshes * box.face_width),
            "wind_up": self._micrometres(means["wind_up"] + self.splines * box.torque),
        }
        for mesh, loads in zip(MESHES, means["line_loads"].transpose(1, 0, 2), strict=True):
            worst = loads[loads.max(axis=1).argmax()]  # K_Hbeta is that of the planet with the largest line load
            values[f"{mesh}_face_load_factor"] = worst.max() / np.average(worst, weights=np.diff(self.spans)[:, 0])
        values |= {f"energy_share_{part}": 100 * energy / sum(energies.values()) for part, energy in energies.items()}
        return {name: float(value) for name, value in values.items()}

    def _of_ripple(self, kept: np.ndarray | slice) -> dict[str, float]:
        """The harmonics, from the `kept` phases. Those that the phasing cancels are exactly 0."""
        period, offsets = self.rolled.period, self.rolled.survey.harmonic_offsets
        found = amplitudes(self.phases[kept], self.travel[kept])
        found[: len(offsets)] += self._micrometres(offsets)
        orders = harmonics(period, None)
        return {f"transmission_error_harmonic_{n}": 0.0 if n % period.beats else float(found[n]) for n in orders}

    def _energies(self, means: Means) -> dict[str, float]:
        return dict(zip(PARTS, means["energies"].tolist(), strict=True), splines=self.splines * self.box.torque**2 / 2)

    def _micrometres(self, angles: Angles) -> Angles:
        return MICRO * self.box.train.sun.base_radius * angles

    @staticmethod
    def _peak_factor(name: str) -> float:
        return -1 if name.endswith("_least") else MICRO if name == "ring_deflection" else 1


def lead_correction_specs() -> dict[str, Spec]:
    return {
        f"{mesh}_even_{form}": Spec(f"{label} that would even the {mesh}'s mesh", "µm", finite=True, apart=True)
        for mesh in MESHES
        for form, label in (("slope", "Helix slope"), ("crowning", "Crowning"))
    }
