"""The deflection of a gear's body along the line of action, under a normal force of 1 N per mm of face width.

A central gear has one coefficient for each planet: the deflection there under the load of the first.
A `thick` ring is a curved beam with our fitted allowance for the teeth; the other is the book's.
"""

import math
from collections.abc import Sequence

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad, resultant
from analytic.rings.stiffening import SPUR_ALLOWANCE, fitted_allowance
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing
from analytic.teeth.tooth_compliance import held_rim

__all__ = ["free_coefficients", "held_coefficients", "planet_compliance", "stiffened_rim"]

SEAT_POINTS = 120
_BORE_POINTS = 48


def stiffened_rim(gear: CutGear, fitted: bool) -> PlainRing:
    """The gear's rim as a plain ring 1 mm wide, thicker on the toothed side by an allowance for the teeth.

    That is 0.5 modules, or `analytic.stiffening.fitted_allowance` if `fitted`.
    Source: Airapetov and Genkin 1973, ch. 4, (4.2), (4.3).
    """
    toothed = 2 * (gear.root_radius + gear.side * gear.module * (fitted_allowance(gear) if fitted else SPUR_ALLOWANCE))
    inner, outer = sorted((toothed, 2 * gear.seat_radius))
    return PlainRing(inner, outer, 1.0)


def held_coefficients(gear: CutGear, plane: Material, count: int) -> np.ndarray:
    """Deflection at each of `count` meshes under a load at the first, in mm per N/mm, as (count,).

        c_j = turn + shift cos(2 pi j / count)

    `plane` is a material from `analytic.tooth_compliance.plane_constants`.
    Range: a rim that is clamped all round its bore, or a ring's outside.
    Source: `analytic.tooth_compliance.held_rim`.
    """
    turn, shift = held_rim(gear, plane)
    return turn + shift * np.cos(2 * np.pi * np.arange(count) / count)


def free_coefficients(gear: CutGear, plane: Material, roll: float, count: int, *, thick: bool) -> np.ndarray:
    """Deflection at each of `count` meshes of a free rim under a load at the first, in mm per N/mm, as (count,).

        c_j = sum over the loads of case j of (force . displacement + moment . rotation) in case 0

    Case j is a unit force at mesh j, at the roll length `roll` mm, with the uniform tractions on the bore, or a
    ring's outside, that balance it.
    Range: that of `ThinRing`, or of `ThickRing` if `thick`.
    Source: virtual work. At equal loads the thin ring gives Airapetov and Genkin 1973, ch. 4, (3.3), corrected.
    """
    rim, angles = stiffened_rim(gear, thick), 2 * np.pi * np.arange(count) / count
    cases = [_balanced(gear, rim, [mesh_load(gear, rim, roll, angle)], on_pin=False) for angle in angles]
    ring = (ThickRing if thick else ThinRing)(rim, plane, cases[0])
    return np.array([work_of(ring, loads) for loads in cases])


def planet_compliance(gear: CutGear, plane: Material, rolls: Sequence[float], *, thick: bool) -> float:
    """Deflection of a planet's rim in both meshes together, in mm per N/mm in each.

        c = sum over the loads of (force . displacement + moment . rotation)

    The loads are unit forces at the two roll lengths `rolls`, in mm, and a cosine pressure all round the bore.
    Range: that of `ThinRing`, or of `ThickRing` if `thick`. For a pin with clearance see `analytic.PlanetRim`.
    Source: virtual work on the ring of Airapetov and Genkin 1973, ch. 4.
    """
    rim = stiffened_rim(gear, thick)
    meshes = [mesh_load(gear, rim, rolls[0], 0), mesh_load(gear, rim, rolls[1], math.pi, -1)]
    loads = _balanced(gear, rim, meshes, on_pin=True)
    return work_of((ThickRing if thick else ThinRing)(rim, plane, loads), loads)


def mesh_load(gear: CutGear, rim: PlainRing, roll: float, angle: float, sense: int = 1) -> RingLoad:
    """A unit mesh force, placed where the flank's normal crosses the tooth's centre line."""
    lean = float(gear.normal_angle(roll))
    offset = gear.base_radius / math.cos(lean) - rim.mean_radius
    return RingLoad.off_centre(angle, (math.sin(lean), -sense * math.cos(lean), 0), offset)


def _balanced(gear: CutGear, rim: PlainRing, loads: list[RingLoad], *, on_pin: bool) -> list[RingLoad]:
    """The loads, and the tractions on the seat that balance them: uniform, or a cosine pressure if `on_pin`."""
    radius, seat, reactions = rim.mean_radius, gear.seat_radius, []
    x, y, *_, torque = resultant(loads, radius) / SEAT_POINTS
    for angle in 2 * np.pi * (np.arange(SEAT_POINTS) + 0.5) / SEAT_POINTS:
        force = -complex(x, y) * np.exp(-1j * angle)
        radial, tangential = (2 * force.real, 0) if on_pin else (force.real, force.imag)
        reactions.append(RingLoad.off_centre(angle, (radial, tangential - torque * radius / seat, 0), seat - radius))
    return loads + reactions


def work_of(ring: ThinRing, loads: Sequence[RingLoad]) -> float:
    angles = np.array([load.angle for load in loads])
    forces, moments = np.array([(load.force, load.moment) for load in loads]).transpose(1, 2, 0)
    return float((forces * ring.displacement(angles) + moments * ring.rotation(angles)).sum())


def planet_on_arc(gear: CutGear, plane: Material, rolls: Sequence[float], wrap_angle: float, *, thick: bool) -> float:
    """A planet rim's compliance in mm per N/mm, on a cosine pressure over `wrap_angle` degrees each way."""
    rim = stiffened_rim(gear, thick)
    meshes = [mesh_load(gear, rim, rolls[0], 0), mesh_load(gear, rim, rolls[1], math.pi, -1)]
    x, y, *_ = resultant(meshes, rim.mean_radius)
    shares = (2 * np.arange(_BORE_POINTS) + 1) / _BORE_POINTS - 1
    offsets, pressures = math.radians(wrap_angle) * shares, np.cos(np.pi / 2 * shares)
    pressures *= math.hypot(x, y) / (pressures @ np.cos(offsets))
    angles = math.atan2(-y, -x) + offsets
    loads = meshes + [RingLoad(angle, force=(force, 0, 0)) for angle, force in zip(angles, pressures, strict=True)]
    return work_of((ThickRing if thick else ThinRing)(rim, plane, loads), loads)
