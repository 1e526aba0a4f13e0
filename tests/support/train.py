"""One planetary train, as the tables of a case and as numbers for formulas."""

import math

from support.drafts import MATERIAL

COSINE, SINE = math.cos(math.radians(22)), math.sin(math.radians(22))
FORCE, BASE = 4000 / COSINE, 32.5 * COSINE
TRAIN = {
    "material": MATERIAL,
    "gears": {"module": 2.5, "face_width": 20, "pressure_angle": 22},
    "sun": {"teeth": 26},
    "planet": {"teeth": 16, "count": 4},
    "ring": {"teeth": 58},
    "load": {"tangential_force": 4000},
}
SPLINE = {"teeth": 12, "module": 3, "length": 24, "pressure_angle": 30, "working_depth": 1, "bore_diameter": 20}
SPLINE |= {"outer_diameter": 50, "surface_layer": 300}


def gearbox(**tables):
    return TRAIN | {"kind": "gearbox", "support": {"sun": "fixed"}} | tables
