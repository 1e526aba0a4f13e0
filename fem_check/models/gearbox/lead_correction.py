"""The helix slope and crowning that make the load most nearly uniform across the face.

    minimise  sum over the slices of both meshes of  width (w - F / b)²

w is the line load, averaged over positions and planets, F a mesh's force and b the face width. Each Gauss-Newton step
takes the derivatives of w from the linearised contact.
"""

from collections.abc import Sequence

import numpy as np

from analytic.parts.gears.flank_form import FlankForm
from fem_check.fe.contact.linearised import LinearisedContact
from fem_check.models.gearbox.cycle import SolvedPosition, line_loads
from fem_check.models.gearbox.model import MESHES, GearboxModel

_FORMS = (FlankForm(slope=1.0), FlankForm(crowning=1.0))
_MOST_STEPS, _SETTLED = 12, 2e-3


def lead_corrections(model: GearboxModel, positions: Sequence[SolvedPosition]) -> np.ndarray:
    """The corrections (mesh, slope and crowning), in mm, to be added to those that the flanks have."""
    shapes = [_unit_gaps(model, solved) for solved in positions]  # each (point, unknown)
    weights = np.sqrt(np.tile(np.diff(model.spans)[:, 0], len(MESHES)))
    uniform, amounts = model.box.force / model.box.face_width, np.zeros(len(MESHES) * len(_FORMS))
    positions, loads = list(positions), [model.drive(model.box.torque)]
    for _ in range(_MOST_STEPS):
        profiles = []  # (position, the load and then its derivatives, slice of either mesh)
        for solved, shape in zip(positions, shapes, strict=True):
            changes = LinearisedContact(solved.assembly, solved.state, solved.springs).solve(shape)[0]
            forces = [solved.assembly.gathered(solved.state.forces), *changes.T]
            profiles.append([_profile(model, solved, column) for column in forces])
        load, *derivatives = np.mean(profiles, axis=0)
        step = np.linalg.lstsq((weights * np.array(derivatives)).T, weights * (uniform - load), rcond=1e-9)[0]
        amounts += step
        if np.abs(step @ np.array(derivatives)).max() < _SETTLED * uniform:
            break
        for index, (solved, shape) in enumerate(zip(positions, shapes, strict=True)):
            of_errors = model.gaps(solved.position, model.box.errors)
            gaps = {name: gap + (shape @ amounts)[solved.assembly.points[name]] for name, gap in of_errors.items()}
            springs = {name: mesh.springs(solved.state.forces[name]) for name, mesh in solved.position.teeth.items()}
            state = solved.assembly.solve(loads, gaps=gaps, springs=springs, start=solved.state)
            positions[index] = solved._replace(state=state, springs=springs)
    return amounts.reshape(len(MESHES), len(_FORMS))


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
    return np.concatenate([line_loads(model, solved.position, by_joint, mesh).mean(axis=0) for mesh in MESHES])
