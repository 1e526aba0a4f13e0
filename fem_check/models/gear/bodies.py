"""The deflection of a gear's body along the line of action, in 2D FE: the counterpart of `analytic.rings.gear_rim`.

    body = deflection of the loaded point - that of the same point against its tooth's datum, with the gear clamped

Both terms come from one mesh, so the point load's singularity cancels. Compliances are in mm per N/mm.
"""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from fem_check.fe.core.field import CyclicField
from fem_check.models.gear.compliance import Datum
from fem_check.models.gear.loaded import FlankLoad, balanced, flank_forces, solve_free, solve_held
from fem_check.models.gear.meshed_gear import MeshedGear
from meshes.generate.outline import as_complex


def body_coefficients(
    meshed: MeshedGear, roll: float, count: int, *, held: bool
) -> tuple[np.ndarray, CyclicField, float]:
    """The body's deflection at each of `count` planets under 1 N/mm at the first, with the field and its residual."""
    forces = flank_forces(meshed, [FlankLoad(0, roll)])
    ((field, residual),) = solve_held(meshed, [forces])
    tooth = _tooth_deflection(meshed, roll, forces, field)
    if not held:
        ((field, second),) = solve_free(meshed, [forces])
        forces, residual = balanced(meshed, forces), max(residual, second)
    works = np.einsum("snx,tnx->st", forces, field.displacement)
    at_teeth = np.array([np.trace(np.roll(works, -offset, axis=1)) for offset in range(len(works))])
    return at_planets(at_teeth, tooth, count), field, residual


def at_planets(at_teeth: np.ndarray, tooth: float, count: int) -> np.ndarray:
    """Interpolate the deflections at all teeth to `count` planets, less the loaded `tooth`'s share at the first."""
    teeth = len(at_teeth)
    others = CubicSpline(np.arange(1, teeth), at_teeth[1:])(teeth * np.arange(1, count) / count)
    return np.append(at_teeth[0] - tooth, others)


def planet_meshes(meshed: MeshedGear, rolls: Sequence[float], teeth: Sequence[int] | None = None) -> list[np.ndarray]:
    """Nodal forces of 1 N/mm in both meshes, with the second on each of `teeth` in turn.

    By default that is the opposite tooth, or on an odd planet each of the two nearest.
    """
    teeth = teeth or sorted({meshed.gear.teeth // 2, (meshed.gear.teeth + 1) // 2})
    return [flank_forces(meshed, [FlankLoad(0, rolls[0]), FlankLoad(tooth, rolls[1], back=True)]) for tooth in teeth]


def planet_teeth(meshed: MeshedGear, rolls: Sequence[float]) -> tuple[float, float]:
    """The teeth's deflection against their datums, summed over these roll lengths, and the equilibrium residual."""
    alone = [flank_forces(meshed, [FlankLoad(0, roll)]) for roll in rolls]
    fields, residuals = zip(*solve_held(meshed, alone), strict=True)
    return sum(_tooth_deflection(meshed, *case) for case in zip(rolls, alone, fields, strict=True)), max(residuals)


def _tooth_deflection(meshed: MeshedGear, roll: float, forces: np.ndarray, held: CyclicField) -> float:
    datum = Datum(meshed.gear)
    moved = datum.deflection(as_complex(held.sample(datum.points).displacement), roll)
    return float(np.vdot(forces, held.displacement) - moved)
