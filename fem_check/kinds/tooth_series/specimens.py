"""The measured pairs and single teeth of a series, as parts."""

from typing import NamedTuple

import numpy as np

from analytic.errors import InputError, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from fem_check.kinds.tooth_series.case import ToothSeriesCase

BORE = 0.4
"""The bore over the reference diameter. It matters little, since the datum leaves the body out."""


class Specimen(NamedTuple):
    part: GearPair | CutGear
    places: dict[str, float]
    """In mm: along a pair's line of action, or as roll lengths on a single tooth."""
    measured: dict[str, float | None]
    """By place, in µm·mm/N."""

    @property
    def label(self) -> str:
        part = self.part
        return f"{part.pinion.teeth}/{part.wheel.teeth}" if isinstance(part, GearPair) else f"{part.teeth} teeth"


def specimens_of(case: ToothSeriesCase) -> dict[str, Specimen]:
    """The specimens, by the name that their quantities begin with."""
    specimens = {}
    for number, row in enumerate(case.pair, 1):
        with within(f"pair[{number}]"):
            pair = GearPair(_disc(row.teeth[0], row.module), _disc(row.teeth[1], row.module))
        start, end = pair.path
        pitch = pair.pitch_point
        places = {
            "entry": start,
            "approach": (start + pitch) / 2,
            "pitch": pitch,
            "recess": (pitch + end) / 2,
            "exit": end,
        }
        specimens[f"pair_{number}"] = Specimen(pair, places, row.measurements())
    for number, single in enumerate(case.tooth, 1):
        with within(f"tooth[{number}]"):
            gear = _disc(single.teeth, module=1.0)
        pitch, addendum, tip = gear.roll_length(gear.reference_radius + np.array([0, 0.5, 1])).tolist()
        specimens[f"tooth_{number}"] = Specimen(
            gear, {"pitch": pitch, "addendum": addendum, "tip": tip}, single.measurements()
        )
    if not specimens:
        raise InputError("pair", "is missing; give at least one [[pair]] or [[tooth]]")
    return specimens


def _disc(teeth: int, module: float) -> CutGear:
    return CutGear(teeth, module, 1.0, BORE * teeth * module)
