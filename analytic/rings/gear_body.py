"""A planet as a curved beam that its pin only pushes."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from analytic.parts.rings.loads import RingLoad, resultant
from analytic.rings import gear_rim
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing

_BORE_POINTS = 48


def planet_on_arc(gear: CutGear, plane: Material, rolls: Sequence[float], wrap_angle: float, *, thick: bool) -> float:
    """A planet rim's compliance in mm per N/mm, on a cosine pressure over `wrap_angle` degrees each way."""
    rim = gear_rim.stiffened_rim(gear, thick)
    meshes = [gear_rim.mesh_load(gear, rim, rolls[0], 0), gear_rim.mesh_load(gear, rim, rolls[1], math.pi, -1)]
    x, y, *_ = resultant(meshes, rim.mean_radius)
    shares = (2 * np.arange(_BORE_POINTS) + 1) / _BORE_POINTS - 1
    offsets, pressures = math.radians(wrap_angle) * shares, np.cos(np.pi / 2 * shares)
    pressures *= math.hypot(x, y) / (pressures @ np.cos(offsets))
    angles = math.atan2(-y, -x) + offsets
    loads = meshes + [RingLoad(angle, force=(force, 0, 0)) for angle, force in zip(angles, pressures, strict=True)]
    return gear_rim.work_of((ThickRing if thick else ThinRing)(rim, plane, loads), loads)
