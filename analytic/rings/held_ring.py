"""A ring gear between its planets and its spline, on one-sided elastic foundations (docs/ring-formulas.md)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from analytic.errors import require_positive
from analytic.parts.contact import ContactSolver
from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.rings.fitted_range import BEDS, LOADED_RINGS, loading_inputs, strays
from analytic.rings.peak_stress import FITTED
from analytic.rings.ring_loading import RingLoading
from analytic.rings.wide_ring import Theory, WideRing
from analytic.teeth.plane_solutions import plane_constants

__all__ = ["HeldRim", "held_rim", "outside_range"]

PLANET_BANDS, SPLINE_BANDS = 12, 6
TOOTH_WAVES = 60
CONTACT_HALF_WIDTH = 0.1
"""Hertz's half-width in modules. The indentation depends only on its logarithm."""
TOOTH_REACH = 1.0
"""The decay length of a tooth's deflection beside a load, in modules."""
REACH = 0.6
"""The fitted length, in rim thicknesses, over which the bending stress is smoothed across the face."""


@dataclass(frozen=True, eq=False)
class HeldRim:
    """The result of `held_rim`. Loads are transverse normal forces in N, stresses in MPa, and the lobe is in mm.

        spline_load_factor = max(spline_loads) / mean(spline_loads)

    `spline_loads` is (tooth,), in the order of `RingLoading`, and `planet_loads` is (planet, band across its span).
    Range: that of `held_rim`.
    Source: `held_rim`.
    """

    spline_loads: np.ndarray
    planet_loads: np.ndarray
    outer_hoop_peak: float
    outer_hoop_peak_mean: float
    radial_lobe_amplitude: float

    def quantities(self) -> dict[str, float]:
        """The predictions, by the names that a `ring-gear` case gives them, less the prefix `contact_`."""
        return {
            "outer_hoop_peak": self.outer_hoop_peak,
            "outer_hoop_peak_mean": self.outer_hoop_peak_mean,
            "radial_lobe_amplitude": self.radial_lobe_amplitude,
            "spline_load_factor": float(self.spline_loads.max() / self.spline_loads.mean()),
            "spline_teeth_in_contact": float(np.count_nonzero(self.spline_loads)),
        }


class _Bands(NamedTuple):
    """Lines along a flank that may carry load: those of each planet, then those of one spline tooth."""

    spans: np.ndarray
    """(band, from and to) in z"""
    rolls: np.ndarray
    senses: np.ndarray
    """1 where a planet pushes, and -1 where the spline holds back."""
    band: np.ndarray
    tooth: np.ndarray
    """These two are (point,): a planet's band is one point of contact, and a spline's is one on every tooth."""


def held_rim(
    loading: RingLoading,
    material: Material,
    planet_stiffness: float,
    spline_stiffness: float,
    solve: ContactSolver,
    theory: Theory = "3d",
    reach: float = REACH,
) -> HeldRim:
    """A floating ring gear between rigid planets and a rigid hub, all on one-sided beds, in N, mm and MPa.

    A bed's stiffness k is in N/mm². Each planet keeps its load, and the spline bears on one flank of every tooth.
    Both are divided into bands of length l along z, whose forces p and openings g obey

        g = (C_ring + C_tooth + 1 / (k l)) p - A q,    p >= 0,    g >= 0,    p g = 0

    with the rigid motions q of ring and planets in equilibrium. C_ring is the thin ring's, in and out of its plane,
    with shear and with a section that may curl. The teeth thicken it by `fitted_allowance`, and are ribs along z.
    C_tooth is a cantilever on a tilting root, with Hertz's indentation. Behind a tooth space, in a rim h thick,

        sigma(z) = N(z) / h + f 6 M(z) / h^2

    N and M are per width, M is smoothed over `reach` h, and f is the factor on bending of `peak_stress`.
    Range: see `outside_range`. The mates are aligned, and coast flanks never touch.
    Source: first-order shear theory of a cylinder, by Ritz's method; `reach` is fitted to 3D FE
    (docs/ring-formulas.md).
    """
    require_positive(planet_stiffness=planet_stiffness, spline_stiffness=spline_stiffness)
    gear, ring = loading.gear, WideRing(loading.gear, material, theory)
    bands = _bands(loading, ring.solid)
    points, pushes, centres = _on_teeth(loading, bands, ring.solid)
    loads = ring.loads(points, pushes, bands.spans, centres)  # (wave, term, band), for tooth 0
    motions = ring.flexibility @ loads
    turns = np.exp(1j * gear.pitch_angle * np.outer(np.arange(gear.teeth), ring.waves))  # (tooth, wave)

    by_distance = np.tensordot(turns, loads.conj().transpose(0, 2, 1) @ motions, 1).real  # (teeth apart, band, band)
    beds = np.where(bands.senses > 0, planet_stiffness, spline_stiffness) * math.cos(gear.base_helix_angle)
    by_distance[0] += _tooth_compliance(gear, material, theory, bands, points, pushes)
    by_distance[0] += np.diag(1 / (beds * np.diff(bands.spans)[:, 0]))
    compliance = by_distance[(bands.tooth[:, None] - bands.tooth) % gear.teeth, bands.band[:, None], bands.band]

    on_planet = bands.senses[bands.band] > 0
    planet = np.where(on_planet, bands.band * loading.planets // on_planet.sum(), -1)
    sharing = [
        (planet == index) - on_planet * share / loading.planets for index, share in enumerate(loading.load_shares)
    ]
    floating = np.array([*sharing[1:], *_rigid_work(loading, bands, points, pushes, centres, ring.solid)])
    total = loading.planets * loading.normal_force
    forces = solve(compliance, np.zeros(len(compliance)), on_planet.astype(float), total, floating).forces

    by_tooth = np.zeros((gear.teeth, len(bands.spans)))
    by_tooth[bands.tooth, bands.band] = forces
    motion = np.einsum("ntb,nb->nt", motions, turns.conj().T @ by_tooth)  # (wave, term)
    stresses = _outer_stresses(loading, ring, motion, reach)
    return HeldRim(
        spline_loads=by_tooth[:, bands.senses < 0].sum(axis=1),
        planet_loads=forces[on_planet].reshape(loading.planets, -1),
        outer_hoop_peak=float(stresses.max()),
        outer_hoop_peak_mean=float(stresses.mean(axis=1).max()),
        radial_lobe_amplitude=float(abs(motion[loading.planets, 0])),
    )


def _bands(loading: RingLoading, solid: bool) -> _Bands:
    gear = loading.gear
    of_planet = _divided(loading.planet_span, PLANET_BANDS if solid else 1)
    of_spline = _divided(loading.spline_span, SPLINE_BANDS if solid else 1)
    heights = (of_planet.mean(axis=1) - gear.face_width / 2) * solid
    teeth, rolls = np.array([loading.contact(planet, z) for planet in range(loading.planets) for z in heights]).T
    first, count = len(rolls), len(of_spline)
    return _Bands(
        spans=np.vstack([np.tile(of_planet, (loading.planets, 1)), of_spline]),
        rolls=np.append(rolls, np.full(count, loading.spline_roll)),
        senses=np.repeat([1, -1], [first, count]),
        band=np.append(np.arange(first), np.tile(first + np.arange(count), gear.teeth)),
        tooth=np.append(teeth.astype(int) % gear.teeth, np.repeat(np.arange(gear.teeth), count)),
    )


def _divided(span: tuple[float, float], count: int) -> np.ndarray:
    edges = np.linspace(*span, count + 1)
    return np.column_stack([edges[:-1], edges[1:]])


def _on_teeth(loading: RingLoading, bands: _Bands, solid: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each band's point (band, 2) and unit force (band, 3) in the axes of its tooth, and the angle of tooth 0 there."""
    gear, twist = loading.gear, loading.gear.twist_rate * solid
    point, push = gear.flank(bands.rolls), -gear.normal(bands.rolls)
    points = np.column_stack([point.real, -bands.senses * point.imag])
    pushes = np.column_stack([push.real, -bands.senses * push.imag, -bands.senses * gear.base_radius * twist])
    return points, pushes, loading.first_tooth_angle + twist * (bands.spans.mean(axis=1) - gear.face_width / 2)


def _tooth_compliance(
    gear: Gear, material: Material, theory: Theory, bands: _Bands, points: np.ndarray, pushes: np.ndarray
) -> np.ndarray:
    """One tooth's compliance (band, band) in mm/N. It bends as a whole, so a planet presses it on the spline."""
    plane, lengths = plane_constants(material, theory != "plane-stress"), np.diff(bands.spans)[:, 0]
    wavenumbers = np.pi * np.arange(1, TOOTH_WAVES if theory == "3d" else 1) / gear.face_width
    over_band = np.sinc(np.outer(lengths, wavenumbers) / (2 * np.pi))
    cosines = np.cos(np.outer(bands.spans.mean(axis=1), wavenumbers)) * over_band  # (band, wave)
    spreading = 1 + 2 * (cosines / (1 + (wavenumbers * TOOTH_REACH * gear.module) ** 2)) @ cosines.T

    depths = np.maximum(np.abs(points[:, 1] / pushes[:, 1]) / (CONTACT_HALF_WIDTH * gear.module), 1)
    indentation = (2 * np.log(2 * depths) - plane.poissons_ratio) / (math.pi * plane.youngs_modulus)
    loaded = lengths if theory == "3d" else gear.face_width
    return _cantilever(gear, plane, points, pushes) * spreading / gear.face_width + np.diag(indentation / loaded)


def _cantilever(gear: Gear, plane: Material, points: np.ndarray, pushes: np.ndarray) -> np.ndarray:
    """`Tooth.completed` between any two bands, in mm per N/mm, less the settlement, which is the rim's."""
    outline = gear.profile()[len(gear.fillet) // 2 :]
    neck, root = outline[0].imag, math.sqrt(gear.root_radius**2 - outline[0].imag ** 2)
    along, across = pushes[:, 0], pushes[:, 1]
    arms = root - points[:, 0] + points[:, 1] * along / across  # from the root to where a load crosses the axis
    step = gear.depth / 100
    heights = step * (np.arange(100) + 0.5)
    widths = 2 * np.interp(heights, root - outline.real, outline.imag)
    levers = np.maximum(arms[:, None] - heights, 0)  # (band, height)

    def work(resultants: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
        return step * (resultants / stiffness) @ resultants.T

    bending = work(across[:, None] * levers, plane.youngs_modulus * widths**3 / 12)
    shear = work(across[:, None] * (levers > 0), plane.shear_modulus * widths / 1.2)
    compression = work(along[:, None] * (levers > 0), plane.youngs_modulus * widths)
    tilt = 4.5 * np.outer(across * arms, across * arms) / (math.pi * plane.youngs_modulus * neck**2)
    return bending + shear + compression + tilt


def _rigid_work(
    loading: RingLoading, bands: _Bands, points: np.ndarray, pushes: np.ndarray, centres: np.ndarray, solid: bool
) -> list[np.ndarray]:
    """Each unit force's work as the ring spins, shifts and tilts. Helical teeth tie its sliding to its spin."""
    turn = np.exp(1j * (centres[bands.band] + loading.gear.pitch_angle * bands.tooth))
    place, force = (turn * (xy[bands.band, :2] @ [1, 1j]) for xy in (points, pushes))
    tilt = bands.spans.mean(axis=1)[bands.band] * force - pushes[bands.band, 2] * place
    return [(place.conj() * force).imag, force.real, force.imag, *([tilt.real, tilt.imag] if solid else [])]


def _outer_stresses(loading: RingLoading, ring: WideRing, motion: np.ndarray, reach: float) -> np.ndarray:
    """The outer hoop stress in MPa behind each tooth space, in the middles of equal strips: (space, z)."""
    gear, thickness, strips = loading.gear, loading.gear.rim.thickness, np.arange(80)
    spaces = loading.first_tooth_angle + (np.arange(gear.teeth) + 0.5) * gear.pitch_angle
    normal, moment = ring.section_forces(motion, spaces, gear.face_width * (strips + 0.5) / len(strips))
    wavenumbers = np.pi * strips / gear.face_width
    smoothed = fft.idct(fft.dct(moment) / (1 + (wavenumbers * reach * thickness) ** 2))
    return (normal + FITTED.behind_space(gear) * 6 * smoothed / thickness) / thickness


def outside_range(
    loading: RingLoading, material: Material, planet_stiffness: float, spline_stiffness: float
) -> list[str]:
    """A sentence for each input that lies outside the rings to which `held_rim` was fitted. Beds are in N/mm^2.

    Range: `LOADED_RINGS` and `BEDS` of `analytic.rings.fitted_range` hold the limits.
    Source: the designs of benchmarks/held_ring.py.
    """
    inputs = loading_inputs(loading, material) | {
        "planets' bed stiffness over Young's modulus": planet_stiffness / material.youngs_modulus,
        "spline's bed stiffness over Young's modulus": spline_stiffness / material.youngs_modulus,
    }
    return strays("the held-ring formula", inputs, {**LOADED_RINGS, **BEDS})
