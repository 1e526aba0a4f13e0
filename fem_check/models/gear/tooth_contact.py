"""The contact of two elastic gears, slice by slice across the face.

No 3D mesh of a useful size resolves the contact patch. So each slice presses on a band of half-width h, which the
meshes do resolve, and a spring in series adds what Hertz's narrower patch sinks beyond that band:

    approach / w = 2 (2 (ln(4 h / a) - 1) - 4 ln 2 (e1² + e2²)) / (pi E' cos beta_b),    a² = 8 w rho / (pi E')

w is the line load, a the patch's half-width, rho the flanks' relative radius and E' the plane modulus. e is how far
the force lies off the middle of a gear's band, over h. The flanks count as frictionless half-planes of one material.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.gears.meshing import Flanks, Touches, touches
from fem_check.fe.contact.point_loads import PointLoads
from fem_check.fe.contact.system import ContactSystem, Joint, Load, State
from fem_check.models.gear.meshed_gear import MeshedGear

BAND = 0.15
"""Half-width of the band, in modules."""
PASSES = 3
"""The spring depends on the logarithm of its load, so each pass leaves about a twentieth of the last one's error."""


@dataclass(frozen=True, eq=False)
class ToothContact:
    """The points of contact of one mesh in one position. Forces are transverse; `spans` are (point, from and to)."""

    pair: GearPair
    gears: tuple[MeshedGear, MeshedGear]
    points: Touches
    spans: np.ndarray
    mean_load: float
    """N/mm"""
    joint: Joint

    @property
    def widths(self) -> np.ndarray:
        return self.spans[:, 1] - self.spans[:, 0]

    def springs(self, forces: np.ndarray) -> np.ndarray:
        """The secant compliances under these forces, in mm/N. A point without load gets that of a light one."""
        return (
            _springs(self.pair, self.gears, self.points, np.maximum(forces / self.widths, self.mean_load / 20))
            / self.widths
        )

    def tangent_springs(self, forces: np.ndarray) -> np.ndarray:
        """The compliances for small changes of these forces: below the secant, as the patch widens with its load."""
        gear = self.gears[0]
        widening = 2 / (math.pi * _plane_modulus(gear) * math.cos(gear.gear.base_helix_angle) * self.widths)
        return np.maximum(self.springs(forces) - widening, 0.05 * widening)

    def pressures(self, forces: np.ndarray) -> np.ndarray:
        """Hertz's peak pressure 2 w / (pi a) at each point, in MPa."""
        loads = forces / self.widths
        return 2 * loads / (math.pi * _half_widths(self.pair, self.gears[0], self.points, np.maximum(loads, 1e-30)))


def tooth_contact(
    pair: GearPair,
    gears: Mapping[str, MeshedGear],
    flanks: tuple[Flanks, Flanks],
    turns: tuple[float, float],
    spans: np.ndarray,
    forms: tuple[FlankForm, FlankForm],
    force: float,
    reach: float,
) -> ToothContact:
    """Find the points that may touch, with their gaps and springs.

    `gears` are the pinion and the wheel by their members' names, with tooth 0 at the angles `turns`. `force` is the
    mesh's nominal force, and a tip counts while it is within `reach` of a flank.
    """
    pinion, wheel = gears.values()
    face, half_width = (spans[0, 0], spans[-1, 1]), BAND * pair.pinion.module
    points = touches(pair, flanks, turns, spans.mean(axis=1) - pinion.middle, reach)
    point_spans, gaps, actions = spans[points.slices], points.gaps.copy(), {}
    for (name, gear), flank, form, teeth, rolls in zip(
        gears.items(), flanks, forms, points.teeth, points.rolls, strict=True
    ):
        actions[name] = PointLoads.of(gear.on_flank(flank.side, rolls, point_spans, half_width), teeth)
        below_tip = np.abs(rolls - gear.gear.tip_roll)
        gaps += form.across(point_spans, face) + form.along(below_tip, pair.path[1] - pair.path[0], pair.base_pitch)
    mean_load = force / (face[1] - face[0])
    springs = _springs(pair, (pinion, wheel), points, np.full(len(gaps), mean_load)) / np.diff(point_spans)[:, 0]
    return ToothContact(pair, (pinion, wheel), points, point_spans, mean_load, Joint(actions, gaps, springs))


def solve_with_teeth(
    assembly: ContactSystem,
    loads: Sequence[Load],
    teeth: Mapping[str, ToothContact],
    start: State | None = None,
    gaps: Mapping[str, np.ndarray] | None = None,
) -> tuple[State, dict[str, np.ndarray]]:
    """Solve the contact, updating the load-dependent springs of the meshes `teeth`; the last springs come back too."""
    springs = {name: mesh.joint.springs for name, mesh in teeth.items()}
    state = assembly.solve(loads, gaps=gaps, start=start)
    for _ in range(PASSES - 1 if teeth else 0):
        springs = {name: mesh.springs(state.forces[name]) for name, mesh in teeth.items()}
        state = assembly.solve(loads, gaps=gaps, springs=springs, start=state)
    return state, springs


def _plane_modulus(gear: MeshedGear) -> float:
    material = gear.material
    return material.youngs_modulus / (1 if gear.theory == "plane-stress" else 1 - material.poissons_ratio**2)


def _half_widths(pair: GearPair, gear: MeshedGear, points: Touches, line_loads: np.ndarray) -> np.ndarray:
    """Hertz's half-widths a. Beyond the path of contact a corner touches, and takes the curvature at the path's end."""
    curvature = pair.curvature(np.clip(points.places, *pair.path)) * math.cos(pair.pinion.base_helix_angle)
    return np.sqrt(8 * line_loads / (math.pi * _plane_modulus(gear) * curvature))


def _springs(
    pair: GearPair, gears: tuple[MeshedGear, MeshedGear], points: Touches, line_loads: np.ndarray
) -> np.ndarray:
    """The approach per line load, in mm²/N, by the module's equation."""
    band, hertz = BAND * pair.pinion.module, _half_widths(pair, gears[0], points, line_loads)
    offsets = sum(gear.lopsidedness(rolls, band) ** 2 for gear, rolls in zip(gears, points.rolls, strict=True))
    logarithms = np.maximum(2 * (np.log(4 * band / hertz) - 1) - 4 * math.log(2) * offsets, 0.05)
    return 2 * logarithms / (math.pi * _plane_modulus(gears[0]) * math.cos(pair.pinion.base_helix_angle))
