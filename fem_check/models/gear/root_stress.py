"""The root stresses of a spur gear in plane stress, held on its seat and free."""

from collections.abc import Sequence
from typing import NamedTuple

from fem_check.fe.core.field import CyclicField
from fem_check.models.gear.loaded import FlankLoad, LoadedGear

MAX_UNKNOWNS = 20_000_000


class RootStresses(NamedTuple):
    """Principal stresses, in MPa."""

    held: list[float]
    """For each flank loaded alone: the largest in the tooth space beside it."""
    free_least: float
    free_largest: float
    """With all meshes loaded at once: the extremes in any tooth space."""
    free_field: CyclicField
    residual: float


def root_stresses(model: LoadedGear, rolls: Sequence[float], line_load: float, repeats: int) -> RootStresses:
    """Under a normal `line_load` (N/mm) at each of one or two roll lengths (mm).

    A second acts on the back flank of the opposite tooth, as on a planet. The free gear carries these loads `repeats`
    times, evenly round it.
    """
    teeth = model.gear.teeth
    loads = [FlankLoad(index * (teeth // 2), roll, back=index > 0) for index, roll in enumerate(rolls)]
    shifts = [round(repeat * teeth / repeats) for repeat in range(repeats)]
    all_loads = [load._replace(tooth=load.tooth + shift) for load in loads for shift in shifts]

    held = list(model.held([line_load * model.forces([load]) for load in loads]))
    ((free_field, free_residual),) = model.free([line_load * model.forces(all_loads)])

    tensions = [model.root_tension(field, load.tooth, load.back) for load, (field, _) in zip(loads, held, strict=True)]
    least, largest = model.root_extremes(free_field)
    residual = max(free_residual, *(residual for _, residual in held))
    return RootStresses(tensions, least, largest, free_field, residual)
