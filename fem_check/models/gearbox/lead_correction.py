"""The helix slope and crowning that make the load most nearly uniform across the face.

    minimise  sum over the slices of both meshes of  width (w - F / b)²

w is the line load, averaged over positions and planets, F a mesh's force and b the face width. Each Gauss-Newton step
takes the derivatives of w from the linearised contact.
"""

from collections.abc import Sequence

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from fem_check.models.gearbox.model import MESHES, GearboxModel, SolvedPosition
from fem_check.models.gearbox.reading import line_loads

_FORMS = (FlankForm(slope=1.0), FlankForm(crowning=1.0))
_MOST_STEPS, _SETTLED = 12, 0.02
"""The iteration ends with a step that changes no line load by more than this share, and leaves about its square."""


def lead_corrections(model: GearboxModel, advances: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """The corrections (mesh, slope and crowning), in mm, to be added to those that the flanks have; and their errors.

    The errors are those of the positions `advances`, judged from every other one alone.
    """
    positions = [model.solved(advance) for advance in advances]
    shapes = [_unit_gaps(model, solved) for solved in positions]  # each (point, unknown)
    weights = np.sqrt(np.tile(np.diff(model.spans)[:, 0], len(MESHES)))
    uniform, amounts = model.box.force / model.box.face_width, np.zeros(len(MESHES) * len(_FORMS))

    def gauss_newton(profiles: np.ndarray) -> np.ndarray:
        load, *derivatives = profiles.mean(axis=0)
        return np.linalg.lstsq((weights * np.array(derivatives)).T, weights * (uniform - load), rcond=1e-9)[0]

    for _ in range(_MOST_STEPS):
        rows = []  # (position, the load and then its derivatives, slice of either mesh)
        for solved, shape in zip(positions, shapes, strict=True):
            forces = [solved.assembly.gathered(solved.state.forces), *solved.linearised().solve(shape)[0].T]
            rows.append([_profile(model, solved, column) for column in forces])
        profiles = np.array(rows)
        amounts += (step := gauss_newton(profiles))
        if np.abs(step @ profiles.mean(axis=0)[1:]).max() < _SETTLED * uniform:
            break
        for index, (solved, shape) in enumerate(zip(positions, shapes, strict=True)):
            gaps = {name: shape[solved.assembly.points[name]] @ amounts for name in solved.position.teeth}
            positions[index] = model.solved_again(solved, gaps=gaps)
    halves = [gauss_newton(half) for half in (profiles[::2], profiles[1::2]) if len(half)]
    errors = np.abs(np.array(halves) - step).max(axis=0) / 2 + np.abs(step) / 10
    return amounts.reshape(len(MESHES), -1), errors.reshape(len(MESHES), -1)


def _unit_gaps(model: GearboxModel, solved: SolvedPosition) -> np.ndarray:
    face, teeth = (0.0, model.box.face_width), solved.position.teeth
    return np.column_stack(
        [
            solved.assembly.gathered(
                {k: form.across(contact.spans, face) for k, contact in teeth.items() if k.startswith(mesh)}
            )
            for mesh in MESHES
            for form in _FORMS
        ]
    )


def _profile(model: GearboxModel, solved: SolvedPosition, forces: np.ndarray) -> np.ndarray:
    by_joint = {name: forces[rows] for name, rows in solved.assembly.points.items()}
    return line_loads(model, solved.position, by_joint).mean(axis=0).ravel()
