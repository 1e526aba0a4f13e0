"""The bodies of a stage's gears as exact annuli, less the part that counts with their teeth (docs/stage.md).

A tooth's deflection is taken against its datum, with the gear held on its seat. So a body deflects by

    (the free annulus) - (the held annulus) + (what the datum moves)

under the tooth's tractions. The first two are thickened by the fitted allowance for the teeth. All are in mm per N/mm.
"""

import math
from collections.abc import Sequence

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from analytic.rings.stiffening import fitted_allowance
from analytic.teeth.tooth_base import ToothBase, wrench


def central_body(gear: CutGear, plane: Material, roll: float, count: int, *, held: bool) -> np.ndarray:
    """The body's deflection at each of `count` meshes under a load at the first, at the roll length `roll` mm.

    A free body is balanced by uniform tractions on its seat.
    """
    base, load = ToothBase(gear, plane, 0 if held else gear.module * fitted_allowance(gear)), wrench(gear, roll)
    loads = np.tensordot(load, base.tractions, 1)
    if not held:
        loads[0, base.seat] -= np.array([0, 1j]) * load[2] / gear.seat_radius
        loads[1, base.seat] -= np.array([0.5, -0.5]) * complex(load[0], -load[1])
    cases = np.array([base.annulus.turned(loads, 2 * math.pi * mesh / count) for mesh in range(count)])
    found = base.annulus.work(cases, cases[:1], base.seat if held else None)[:, 0]
    found[0] -= _tooth_part(base, load)
    return found


def planet_body(
    gear: CutGear, plane: Material, rolls: Sequence[float], middles: np.ndarray, half_angles: np.ndarray
) -> np.ndarray:
    """A planet's compliance (1 + arc, 1 + arc): among 1 N/mm in both meshes, and pressures on arcs of the bore.

    The arcs are in radians from the crown, where the pin pushes back. Each pressure is as large as the meshes'
    resultant. Only combinations in balance have a meaning.
    """
    base = ToothBase(gear, plane, gear.module * fitted_allowance(gear), float(half_angles.min()))
    annulus, first, second = base.annulus, wrench(gear, rolls[0]), wrench(gear, rolls[1])
    on_back_flank = second * [1, -1, -1]
    meshes = np.tensordot(first, base.tractions, 1)
    meshes += annulus.turned(np.tensordot(on_back_flank, base.tractions, 1), math.pi)
    push = complex(*(first - on_back_flank)[:2])
    sizes = np.full(len(middles), abs(push))
    pressures = annulus.forces(base.seat, middles + np.angle(-push), sizes, 0 * sizes, half_angles)
    loads = np.concatenate([meshes[None], pressures])
    compliance = annulus.work(loads, loads)
    compliance[0, 0] -= _tooth_part(base, first) + _tooth_part(base, second)
    return compliance


def _tooth_part(base: ToothBase, load: np.ndarray) -> float:
    held, datum = base.between(0)[0], ToothBase(base.gear, base.plane).between(0)[1]
    return float(load @ (held - datum) @ load)
