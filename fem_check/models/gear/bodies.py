"""What a gear's body gives along the line of action in 2D FE: the counterpart of `analytic.rings.gear_rim`.

It is all that a point load's own point gives, less what belongs to the tooth: the give of that point
against the book's datum, with the gear held. Both come from one mesh, so the load's singularity cancels.
"""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from fem_check.fe.core.field import CyclicField
from fem_check.models.gear.flank import Datum
from fem_check.models.gear.loaded import FlankLoad, LoadedGear
from meshes.generate.outline import as_complex


def body_coefficients(
    model: LoadedGear, roll: float, count: int, *, held: bool
) -> tuple[np.ndarray, CyclicField, float]:
    """At each of `count` planets, under 1 N/mm at the first; with the field and the equilibrium residual."""
    forces, teeth = model.forces([FlankLoad(0, roll)]), model.gear.teeth
    ((field, residual),) = model.held([forces])
    tooth = _tooth_give(model, roll, forces, field)
    if not held:
        ((field, second),) = model.free([forces])
        forces, residual = model.balanced(forces), max(residual, second)
    works = np.einsum("snx,tnx->st", forces, field.displacement)
    round_gear = np.array([np.trace(np.roll(works, -offset, axis=1)) for offset in range(teeth)])
    # Planets seldom fall on whole teeth.
    others = CubicSpline(np.arange(1, teeth), round_gear[1:])(teeth * np.arange(1, count) / count)
    return np.append(round_gear[0] - tooth, others), field, residual


def planet_meshes(model: LoadedGear, rolls: Sequence[float]) -> list[np.ndarray]:
    """Nodal forces of 1 N/mm in both meshes: one set, or for an odd planet one for each of the two nearest teeth."""
    opposite = {model.gear.teeth // 2, (model.gear.teeth + 1) // 2}
    return [model.forces([FlankLoad(0, rolls[0]), FlankLoad(tooth, rolls[1], back=True)]) for tooth in opposite]


def planet_teeth(model: LoadedGear, rolls: Sequence[float]) -> tuple[float, float]:
    """What belongs to the teeth in both meshes together, and the equilibrium residual."""
    alone = [model.forces([FlankLoad(0, roll)]) for roll in rolls]
    fields, residuals = zip(*model.held(alone), strict=True)
    return sum(_tooth_give(model, *case) for case in zip(rolls, alone, fields, strict=True)), max(residuals)


def planet_body(model: LoadedGear, rolls: Sequence[float]) -> tuple[float, CyclicField, float]:
    """In both meshes together, on the reactions of `model.balanced`; `planet_seat` puts it on its pin."""
    both = planet_meshes(model, rolls)
    free, (teeth, residual) = list(model.free(both)), planet_teeth(model, rolls)
    whole = np.mean([np.vdot(model.balanced(f), field.displacement) for f, (field, _) in zip(both, free, strict=True)])
    return float(whole - teeth), free[0][0], max(residual, *(own for _, own in free))


def _tooth_give(model: LoadedGear, roll: float, forces: np.ndarray, held: CyclicField) -> float:
    datum = Datum(model.gear)
    moved = datum.yielding(as_complex(held.sample(datum.points).displacement), roll)
    return float(np.vdot(forces, held.displacement) - moved)
