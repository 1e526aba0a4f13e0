"""The drawing of the first specimen of a series."""

from analytic.parts.gears.gear_pair import GearPair
from fem_check.drawings import outlines as draw
from fem_check.drawings.pairs import in_mesh, on_seat
from fem_check.kinds.tooth_series.study import ToothSeriesStudy
from fem_check.results.drawing import Drawing, Mark, View


def drawing(study: ToothSeriesStudy) -> Drawing:
    part = next(iter(study.specimens.values())).part
    if isinstance(part, GearPair):
        front, centre = in_mesh(part, "compliance at entry, approach, pitch, recess and exit")
        gear, seats = part.pinion, on_seat(part.wheel, centre)
        front.dimensions.clear()
        front.marks.append(Mark("load", "series.line_load, normal to the flanks", [(0, 0.65j * gear.root_radius)], 1))
        notes = [f"pair.teeth = [{gear.teeth}, {part.wheel.teeth}]", *draw.keys("pair", module=gear.module)]
    else:
        gear, seats, front, notes = part, [], View("", [draw.toothed(part)]), draw.keys("tooth", teeth=part.teeth)
        roll = float(gear.roll_length(gear.reference_radius))
        on_flank = complex(gear.flank(roll))
        front.marks.append(Mark("load", "normal to the flank", [(on_flank, -complex(gear.normal(roll)))]))
        front.marks.append(Mark("read-out", "compliance under the load: pitch, addendum, tip", [(on_flank, -1)]))
    front.title = "The first specimen"
    front.marks.append(Mark("support", "on the bore", on_seat(gear, 0) + seats))
    return Drawing([front], notes)
