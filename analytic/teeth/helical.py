"""Helical teeth on an elastic foundation (docs/helical-pair.md).

Stiffnesses are normal force over normal approach, per mm of face width.
"""

import math
from dataclasses import dataclass

import numpy as np

from analytic.parts.gears.contact_lines import Line, contact_lines
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material

__all__ = ["Foundation", "lines"]

TERMS = 400


def lines(pair: GearPair, phase: float, segment: float) -> list[Line]:
    """The lines of contact at the share `phase` of a mesh cycle, cut into segments about `segment` mm wide.

        place on the path = start + base_pitch (phase + k) + z tan beta_b,    for each whole k

    Each has the axial positions of its segments' `edges` and `middles`, in mm.
    Source: the geometry of involute helicoids.
    """
    return contact_lines(pair, phase, segment)


@dataclass(frozen=True)
class Foundation:
    """A helical pair's teeth as an elastic foundation under one of the `lines` of contact.

    `end_stiffness` and `middle_stiffness` are the book's C_0 and C_p, in N/mm per mm: those of a spur pair at the
    ends and in the middle of its path. At the share x of the path, and on a line of length a:

        C(x) = C_0 + (C_p - C_0) sin(pi x)
        K = 2 tanh(theta) / theta,    theta = 1.96 pi m sqrt(E / (2 C_p)) / a
        a = (the line's axial extent) sqrt(1 + (sin alpha_n tan beta_b)^2)

    The four compliance matrices are in mm/N, as (segment, segment), for the line's N equal segments. s is the share
    of the line at which a segment's middle lies. a is the book's, by (3.8) and (3.34), which treat the tooth as
    if it ran along the axis. The true line is the axial extent / cos beta_b long: 4% more at a helix of 18 degrees.
    But it goes with the normal section, which is as much softer; so give this class the transverse section's C.
    Range: FE rejects `printed`, `corrected` and both forms of `closed_stiffness`. Use `slices`.
    Source: Airapetov and Genkin 1973, ch. 2, (2.18), (3.4), (3.11), (3.30) to (3.35).
    """

    pair: GearPair
    material: Material
    end_stiffness: float
    middle_stiffness: float

    @property
    def poisson_factor(self) -> float:
        """K_nu = 2 (1 + nu) sqrt((1 - nu) / (2 (2 - nu))), dimensionless; 1.18 for steel."""
        nu = self.material.poissons_ratio
        return 2 * (1 + nu) * math.sqrt((1 - nu) / (2 * (2 - nu)))

    def closed_stiffness(self, line: Line, *, printed: bool) -> float:
        """Stiffness of one line in N/mm per mm of the face width b: (3.32) to (3.35).

            C = (the mean of C(x) on the line) a / b / (K_nu sqrt(1 + K))

        The `printed` integral (3.30) makes that pi / sqrt(K) times larger.
        """
        low, high = np.pi * self._height(line, line.edges[[0, -1]])
        mean_sine = math.sin((low + high) / 2) * np.sinc((high - low) / (2 * np.pi))
        mean_stiffness = self.end_stiffness + (self.middle_stiffness - self.end_stiffness) * mean_sine
        k_theta = self._k_theta(line)
        integral = (math.pi / math.sqrt(k_theta) if printed else 1) / math.sqrt(1 + k_theta)
        return float(mean_stiffness * self._length(line) / self.pair.face_width * integral / self.poisson_factor)

    def slices(self, line: Line) -> np.ndarray:
        """Independent spur teeth: the diagonal N / (a C(x))."""
        sine = np.sin(np.pi * self._height(line, line.middles))
        stiffness = self.end_stiffness + (self.middle_stiffness - self.end_stiffness) * sine
        return np.diag(len(line.middles) / (self._length(line) * stiffness))

    def corrected(self, line: Line) -> np.ndarray:
        """Springs that soften toward the line's ends, (3.11): `slices` K_nu (1 + K cos^2(pi s))."""
        count = len(line.middles)
        along = (np.arange(count) + 0.5) / count
        return self.slices(line) * self.poisson_factor * (1 + self._k_theta(line) * np.cos(np.pi * along) ** 2)

    def printed(self, line: Line) -> np.ndarray:
        """`corrected` times sqrt(K) / pi, which is what the printed (3.30) implies."""
        return self.corrected(line) * math.sqrt(self._k_theta(line)) / math.pi

    def series(self, line: Line) -> np.ndarray:
        """The foundation itself, (2.18), before the book turns it into springs.

            c_ij = K_nu (1 + 2 sum_n tanh(n theta) / (n theta) <cos n pi s>_i <cos n pi s>_j) / (a sqrt(C_i C_j))

        <> is the mean over a segment.
        """
        count, n = len(line.middles), np.arange(1, TERMS)
        along = (np.arange(count) + 0.5) / count
        mean_cosines = np.cos(np.pi * np.outer(along, n)) * np.sinc(n / (2 * count))  # (segment, n)
        angles = n * self._theta(line)
        influence = 1 + 2 * (mean_cosines * np.tanh(angles) / angles) @ mean_cosines.T
        scale = np.sqrt(self.slices(line).diagonal() / count)
        return self.poisson_factor * np.outer(scale, scale) * influence

    def _height(self, line: Line, z: np.ndarray | float) -> np.ndarray:
        """The share of the path, the book's x / h, at which the line crosses the axial position z."""
        start, end = self.pair.path
        return (line.origin + np.asarray(z) * math.tan(self.pair.pinion.base_helix_angle) - start) / (end - start)

    def _length(self, line: Line) -> float:
        gear = self.pair.pinion
        lean = math.sin(math.radians(gear.pressure_angle)) * math.tan(gear.base_helix_angle)
        return float(np.ptp(line.edges)) * math.hypot(1, lean)

    def _theta(self, line: Line) -> float:
        """theta of (3.4), for one tooth at half the pair's compliance."""
        depth = 1.96 * self.pair.pinion.module * math.sqrt(self.material.youngs_modulus / (2 * self.middle_stiffness))
        return math.pi * depth / self._length(line)

    def _k_theta(self, line: Line) -> float:
        return 2 * math.tanh(theta := self._theta(line)) / theta
