"""A corrected closed form for the largest hoop stress on the outside of a ring gear (docs/atlas.md).

The thin ring gives the section forces well, since they are mostly statics. Fitted are how much of their nominal stress
appears behind a tooth space, and how far a wide, partly loaded face departs from its mean.
"""

import math
from typing import NamedTuple

import numpy as np

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.rings.fitted_range import LOADED_RINGS, loading_inputs, strays
from analytic.rings.ring_loading import RingLoading
from analytic.shells.shell import Band, Shell

__all__ = ["outside_fit", "peak_stress"]


class Constants(NamedTuple):
    """The constants of `peak_stress`, fitted to 3D FE by benchmarks/peak_stress.py."""

    relief: float
    teeth: float
    thin: float
    local: float
    short: float
    """With `local`: how much of the stress follows the load across the face."""
    reach: float
    """The length over which that load is smoothed, in rim thicknesses."""
    middle: float
    """Gain from the curling of a wide face."""
    sideways: float
    """Share of the ring's varying out-of-plane stress."""
    twist: float
    """Stress that a load off the mid-plane moves toward its own side."""
    swelling: float
    """Share of the shell's axisymmetric stress."""

    def behind_space(self, gear: Gear) -> float:
        """The share of the nominal bending stress that the neighbouring teeth leave behind a space."""
        return 1 - self.relief - self.teeth * gear.covered_share - self.thin * gear.module / gear.rim.thickness


FITTED = Constants(-0.29, 0.497, -0.03, -0.034, 1.371, 2.021, 0.028, 0.432, 0.526, 0.855)


def peak_stress(loading: RingLoading, material: Material, k: Constants = FITTED) -> tuple[float, float]:
    """Hoop stress on the outside of a ring gear in MPa: the largest mean over the face, and the largest value.

        mean = (N + (1 - relief - teeth s - thin m / h) 6 M / h) / A
        peak = max over z of (mean f(z) + sideways sigma_out(z) + swelling sigma_shell(z))
        f = 1 + (local + short h planets / R) g(z) + b^2 / (b^2 + R h) (middle + twist lean(z))

    N and M are the thin ring's, behind the space next to the worst loaded tooth. The rim is h thick and b wide, and
    s is the gear's `covered_share`. g is the planet load's departure from uniform, smoothed over reach h, and lean
    is linear in z and in the load's offset. sigma_out and sigma_shell are the out-of-plane and the axisymmetric
    stress, each less its steady part.
    Range: see `outside_fit`.
    Source: `ThinRing` and `Shell`, with the ten constants `k` fitted to 3D FE (docs/atlas.md).
    """
    gear, rim = loading.gear, loading.gear.rim
    ring = loading.on_ring(rim, material)
    loaded_teeth = np.array([load.tooth for load in loading.planet_loads])
    spaces = loading.first_tooth_angle + (loaded_teeth + 0.5) * gear.pitch_angle  # radians, (planet,)
    _, normal, _ = ring.force(spaces)
    out_of_plane, _, in_plane = ring.moment(spaces)
    means = (normal + k.behind_space(gear) * 6 * in_plane / rim.thickness) / rim.area
    worst = means.argmax()

    z = np.linspace(0, gear.face_width, 41)
    line_load = loading.planets * loading.radial_force / (2 * math.pi * rim.mean_radius)  # N/mm, of planets or spline
    offsets = (sum(loading.planet_span) + sum(loading.spline_span)) / 2 - gear.face_width  # of both from the mid-plane
    steady_moment = -line_load * rim.mean_radius * offsets
    sideways = -(out_of_plane[worst] - steady_moment) * (z - gear.face_width / 2) / rim.out_of_plane_inertia
    swelling = _swelling(loading, material, line_load, z)
    stresses = means[worst] * _face_factor(loading, k, z) + k.sideways * sideways + k.swelling * swelling
    return float(means[worst]), float(stresses.max())


def _face_factor(loading: RingLoading, k: Constants, z: np.ndarray) -> np.ndarray:
    """f: the in-plane stress at z, in mm from the face, over its mean."""
    rim, (start, end) = loading.gear.rim, loading.planet_span
    width, thickness, radius = rim.face_width, rim.thickness, rim.mean_radius
    wavenumbers = np.pi * np.arange(1, 31) / width
    load_series = 2 * (np.sin(wavenumbers * end) - np.sin(wavenumbers * start)) / (wavenumbers * (end - start))
    smoothed_load = np.cos(np.outer(z, wavenumbers)) @ (load_series / (1 + (wavenumbers * k.reach * thickness) ** 2))
    following = k.local + k.short * thickness * loading.planets / radius
    wideness = width**2 / (width**2 + radius * thickness)
    lean = (start + end - width) * (2 * z - width) / width**2
    return 1 + following * smoothed_load + wideness * (k.middle + k.twist * lean)


def _swelling(loading: RingLoading, material: Material, line_load: float, z: np.ndarray) -> np.ndarray:
    """The shell's outer hoop stress at z under the smeared radial loads, less the ring's uniform one, in MPa."""
    rim = loading.gear.rim
    middle = rim.face_width / 2
    spans = loading.planet_span, loading.spline_span
    shell = Shell(
        rim, material, [Band(start - middle, end - middle, line_load / (end - start)) for start, end in spans]
    )
    membrane = material.youngs_modulus * shell.deflection(z - middle) / rim.mean_radius
    uniform = 2 * line_load * rim.mean_radius / rim.area
    return membrane - uniform + material.poissons_ratio * shell.bending_stress(z - middle)


def outside_fit(loading: RingLoading, material: Material | None = None) -> list[str]:
    """A sentence for each input that lies outside the rings to which `peak_stress` was fitted.

    Range: `analytic.rings.fitted_range.LOADED_RINGS` holds the limits, with lengths in modules. Poisson's ratio is
    tested only if `material` is given.
    Source: the designs of benchmarks/peak_stress.py.
    """
    return strays("the corrected formula", loading_inputs(loading, material), LOADED_RINGS)
