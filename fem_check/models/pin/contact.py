"""A pin in frictionless contact with an elastic planet and elastic supports, round it and along it.

Half of its length is modelled. Angles run from the crown of each joint, and a patch is a pair of mirrored arcs.
The planet's crown lies on the x axis, and the planet is pushed toward -x.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.linalg import block_diag

from analytic.parts.carriers.pin import PinFit
from analytic.parts.material import Material
from fem_check.fe.contact.complementarity import solve_complementarity
from fem_check.fe.core.lines import span_shares
from fem_check.models.patches import edges, skin
from fem_check.models.pin.solid import MAX_UNKNOWNS
from fem_check.models.pin.tube import HARMONICS, RADIAL, TANGENTIAL, Band, Tube, arc_waves, bands_between, graded_radii
from fem_check.models.pin.wrap import narrowed, touching_share, wrap_angle
from fem_check.results.refinement import Level, Refinement
from meshes.generate.block import divided

JOINTS = ("planet", "support")
_LOADED_ARC = math.radians(10)
"""The planet's load is spread this far to either side of where it acts."""


class Pressure(NamedTuple):
    """The contact forces of one joint, on one half of the pin's length."""

    forces: np.ndarray
    """(arc, band) in N, normal to the surface, on both sides of the crown together."""
    arcs: np.ndarray
    """(arc, from and to) in radians."""
    ends: np.ndarray
    """The ends of the bands, in mm from the middle of the pin."""

    @property
    def carried(self) -> np.ndarray:
        """The force that each band carries along the load, in N."""
        return arc_waves(self.arcs)[1].real @ self.forces

    @property
    def wrap(self) -> float:
        """The wrap angle in radians, in the band whose line load is largest."""
        return wrap_angle(self.forces[:, (self.carried / np.diff(self.ends)).argmax()], self.arcs[-1, 1])

    def peak_over_mean(self, pieces: int) -> float:
        """The largest line load over the mean, on this many equal lengths. At a square edge itself it is unbounded."""
        running = np.append(0, self.carried.cumsum())
        loads = np.diff(np.interp(np.linspace(self.ends[0], self.ends[-1], pieces + 1), self.ends, running))
        return float(loads.max() / loads.mean())


class PinInContact(NamedTuple):
    pressures: dict[str, Pressure]
    heights: np.ndarray
    curves: dict[str, np.ndarray]
    """In µm at these heights, as `PinModel.curves` defines them."""


class PinContact:
    """The pin, the planet and a support as three `Tube`s, at one mesh density."""

    def __init__(self, fit: PinFit, material: Material, density: float) -> None:
        pin, radius = fit.pin, fit.pin.outer_diameter / 2
        self.fit, self.material, self.arc_count = fit, material, round(12 * density)
        count, half_width = round(7 * density), pin.planet_width / 2
        quarter_turn = np.linspace(0, np.pi / 2, count + 1)  # its sine crowds the bands toward the edges
        planet = half_width * np.sin(quarter_turn)
        support = half_width + pin.clearance + pin.support_width * np.sin(quarter_turn) ** 2
        between = (
            divided([planet[-1], support[0]], radius / 4, density) if pin.clearance > 1e-4 * radius else support[:1]
        )
        self.ends = (planet, support)
        self.stations = np.concatenate([planet[:-1], between, support[1:]])
        self._bands = (slice(0, count), slice(count, 2 * count))

        on_pin = [band for ends in self.ends for band in bands_between(ends, outer=True)]
        self.pin = Tube(graded_radii(radius, pin.inner_diameter / 2, density), self.stations, material, on_pin)
        driving = [Band(True, 0, half_width, component) for component in (RADIAL, TANGENTIAL)]
        radii = graded_radii(radius, fit.planet_outer_diameter / 2, density)
        self.planet = Tube(radii, planet, material, bands_between(planet, outer=False) + driving)
        radii = graded_radii(radius, fit.support_outer_diameter / 2, density)
        self.support = Tube(radii, support, material, bands_between(support, outer=False), mirrored=False, clamped=True)
        self.tubes = (self.pin, self.planet, self.support)

    def solve(self, force: float) -> tuple[list[Pressure], float, float]:
        """Each joint's pressure under `force` (N), the planet's travel from first touch (mm), and the residual."""

        def within(reaches: np.ndarray) -> tuple[tuple[list[Pressure], float, float], list[float]]:
            found = self._solve([edges(0, reach, self.arc_count) for reach in reaches], force / 2)
            return found, [touching_share(pressure.forces.sum(axis=1)) for pressure in found[0]]

        return narrowed(within, len(JOINTS))

    def curves(self, pressures: list[Pressure]) -> dict[str, np.ndarray]:
        """The pin's deformation along its length, in mm, as `PinModel.curves` defines it."""
        on_pin = self._on_pin([pressure.arcs for pressure in pressures])
        waves = -np.hstack([w @ pressure.forces for w, pressure in zip(on_pin, pressures, strict=True)])
        shift, slope = self.pin.beam_motion(waves)
        bending = cumulative_simpson(slope, x=self.pin.heights, initial=0)
        crown, side, heel = self.pin.bore_motion(waves, np.array([0, np.pi / 2, np.pi]))
        supported = span_shares(self.stations, *self.ends[1][[0, -1]])
        return {
            "deflection": shift @ supported - shift,
            "bending": bending - bending @ supported,
            "ovalisation": -(crown + heel),
            "widening": 2 * side,
        }

    def _on_pin(self, arcs: list[np.ndarray]) -> list[np.ndarray]:
        """The waves of each joint's arcs; the supports bear on the far side."""
        return [arc_waves(arc + turn).real for arc, turn in zip(arcs, (0, np.pi), strict=True)]

    def _solve(self, arcs: list[np.ndarray], load: float) -> tuple[list[Pressure], float, float]:
        fit, bores = self.fit, self._bands[0]
        sides = list(zip(self._bands, self._on_pin(arcs), strict=True))
        waves = [arc_waves(arc).real for arc in arcs]
        compliance = np.block([[self.pin.compliance(*row, *column) for column in sides] for row in sides])
        compliance += block_diag(
            *(tube.compliance(bores, w, bores, w) for tube, w in zip(self.tubes[1:], waves, strict=True))
        )
        patch_sizes = [
            (fit.pin.outer_diameter * (arc[0, 1] - arc[0, 0]), length)
            for arc, ends in zip(arcs, self.ends, strict=True)
            for length in np.tile(np.diff(ends), len(arc))
        ]
        compliance += np.diag(skin(np.array(patch_sizes), self.material.youngs_modulus) / 10)

        at_planet, at_support = (np.repeat(w[1], bores.stop) for w in waves)  # cosines, by patch
        opened = fit.planet_clearance * (1 - at_planet) + load * self._bore_under_load(waves[0])
        gaps = np.append(opened, fit.support_clearance * (1 - at_support))
        work = np.column_stack([np.append(at_planet, 0 * at_support), np.append(-at_planet, at_support)])
        contact = solve_complementarity(compliance, gaps, work, np.array([load, 0.0]))
        forces = contact.forces.reshape(len(JOINTS), self.arc_count, -1)
        pressures = [Pressure(*joint) for joint in zip(forces, arcs, self.ends, strict=True)]
        return pressures, float(contact.motions[0]), contact.residual

    def _bore_under_load(self, waves: np.ndarray) -> np.ndarray:
        """How far each patch of the planet's bore moves outward, in mm, under 1 N on the outside."""
        bores, angle = self._bands[0], self.fit.pressure_angle
        spread = arc_waves(np.array([[-_LOADED_ARC, _LOADED_ARC]])).real
        if angle is None:
            radial, tangential = -spread, 0 * spread
        else:
            beside = spread * 1j ** (HARMONICS[:, None] % 4)
            radial, tangential = -math.tan(math.radians(angle)) * beside.real, 1j * beside.imag
        resultant = (-1j * tangential[1, 0] - radial[1, 0]).real  # toward -x
        moves = (
            self.planet.compliance(bores, waves, slice(band, band + 1), w)
            for band, w in enumerate((radial, tangential), bores.stop)
        )
        return np.ravel(sum(moves) / resultant)


def solve_pin_contact(
    fit: PinFit, material: Material, force: float, density: float, refinement: Refinement
) -> Level[PinInContact]:
    """Solve the pin's contact under `force` (N). The values' lengths are in µm, and their angles in degrees."""
    model = PinContact(fit, material, density)
    unknowns = sum(tube.unknowns for tube in model.tubes)
    refinement.admit(unknowns, 3 * MAX_UNKNOWNS)
    (planet, support), travel, residual = model.solve(force)
    curves = {name: 1e3 * curve for name, curve in model.curves([planet, support]).items()}
    under_planet = span_shares(model.stations, 0, planet.ends[-1])
    values = {
        "bending": curves["bending"] @ under_planet,
        "shear": (curves["deflection"] - curves["bending"]) @ under_planet,
        "deflection_mid": curves["deflection"][0],
        "travel": 1e3 * travel,
        "wrap_angle": math.degrees(planet.wrap),
        "support_wrap_angle": math.degrees(support.wrap),
        "line_load_factor": planet.peak_over_mean(5),
        "support_line_load_factor": support.peak_over_mean(5),
    }
    for name in ("ovalisation", "widening"):
        values |= {f"{name}_mid": curves[name][0], f"{name}_end": curves[name][-1]}
    detail = PinInContact({"planet": planet, "support": support}, model.pin.heights, curves)
    residual = max(residual, *(tube.residual for tube in model.tubes))
    return Level({f"contact_{name}": value for name, value in values.items()}, unknowns, "harmonics", residual, detail)
