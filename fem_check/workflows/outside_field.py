"""Another solver's field, read as quantities of a case."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.errors import InputError
from fem_check.fe.core.field import Field
from fem_check.fe.core.recovery import recover_stress
from fem_check.results.study import Study
from meshes.files.frd_layers import flattened
from meshes.files.mesh_file import MeshFile
from meshes.files.reading import read_mesh
from meshes.files.vtu_writer import REGION_PREFIX

_ARRAYS = {"displacement": ("displacement", "displacements", "u", "disp"), "stress": ("stress", "stresses", "s")}
_STRESSES = ("xx", "yy", "zz", "xy", "yz", "xz")
_UNNAMED = {
    "displacement": {2: ("x", "y"), 3: ("x", "y", "z")},
    "stress": {6: _STRESSES, 9: ("xx", "xy", "xz", "xy", "yy", "yz", "xz", "yz", "zz")},
}
"""VTK's order of components, by their count."""


def read_field(study: Study[Any], path: Path, step: int | None) -> tuple[dict[str, float], list[str], int]:
    """The quantities by name, notes on what was derived or skipped, and the number of cells."""
    file = read_mesh(path, step)
    notes = [*file.result_notes, *file.warnings]
    if file.mesh.dim == 3 and _needs_plane_mesh(study, file):
        if (flat := flattened(file)) is None:
            raise InputError(
                str(path),
                "its mesh is 3D and the case's is 2D. CalculiX expands 2D elements in its results unless the deck "
                "has OUTPUT=2D on *NODE FILE and *EL FILE",
            )
        file = flat
        notes.append("Its one layer of solids is read as a plane mesh, with the mean of both faces.")

    names = {what: next((n for n in file.point_data if n.lower() in known), None) for what, known in _ARRAYS.items()}
    if names["displacement"] is None:
        arrays = ", ".join(file.point_data) or "none"
        cause = f"has no nodal displacements named U or displacement (point arrays: {arrays})"
        raise InputError(str(path), ". ".join([cause, *file.result_notes]))
    displacement = _array(path, file, "displacement", names["displacement"])
    stress = None if names["stress"] is None else _array(path, file, "stress", names["stress"])
    unused = [name for name in file.point_data if name not in names.values() and not name.startswith(REGION_PREFIX)]
    if skipped := [*(f"the point array '{name}'" for name in unused), *file.skipped]:
        notes.append(f"Not read: {'; '.join(skipped)}.")
    notes = [f"{path.name}: {note}" for note in notes]
    try:
        body = study.body(file.mesh)
        if stress is None:
            stress = recover_stress(body, displacement[None])[0]
            notes.append(f"{path.name} has no stresses at its nodes, so they were derived from its displacements.")
        return dict(study.measure(Field(file.mesh, displacement, stress))), notes, len(file.mesh.connectivity)
    except InputError as error:
        if not error.field.endswith(("at", "theory", "mesh")):  # then the fault is the case's
            raise
        cause = f"{error.cause}. It must be in mm, in the axes that `fem-check mesh` writes"
        raise InputError(str(path), cause) from None


def _needs_plane_mesh(study: Study[Any], file: MeshFile) -> bool:
    try:
        study.body(file.mesh)
    except InputError as error:
        return error.field.endswith("theory")
    return False


def _array(path: Path, file: MeshFile, what: str, name: str) -> np.ndarray:
    """(node, component) in our order, from the names of the file's components if it gives them."""
    values = file.point_data[name].reshape(len(file.mesh.points), -1).astype(float)
    wanted = _STRESSES if what == "stress" else tuple("xyz"[: file.mesh.dim])
    written = file.components.get(name, ())
    if written and list(written) != [str(index) for index in range(len(written))]:
        axes = tuple(_axes(component, len(wanted[0])) for component in written)
    else:
        axes = _UNNAMED[what].get(values.shape[1], ())
    zero_in_plane = ("yz", "xz") if file.mesh.dim == 2 else ()
    if missing := [axis for axis in wanted if axis not in (*axes, *zero_in_plane)]:
        has = f"the components {', '.join(written)}" if written else f"{values.shape[1]} unnamed components"
        raise InputError(str(path), f"its {what} '{name}' has {has}, and lacks {', '.join(missing)} in x, y, z axes")
    columns = [values[:, axes.index(axis)] if axis in axes else np.zeros(len(values)) for axis in wanted]
    if not np.isfinite(columns).all():
        raise InputError(str(path), f"its {what} must have {len(wanted)} finite components at every node")
    return np.column_stack(columns)


def _axes(component: str, rank: int) -> str:
    """The axes that a component's name ends in: 'xz' for S13, SZX or sigma_xz. Empty if there are none."""
    letters = re.sub("[^a-z0-9]", "", component.lower()).translate(str.maketrans("123", "xyz"))
    axes = re.search("[xyz]*$", letters)
    found = axes[0] if axes else ""
    if rank == 2 and len(found) == 1 and letters[:-1] in ("", "s", "sigma", "stress"):  # SX is a normal stress
        return 2 * found
    return "".join(sorted(found)) if len(found) == rank else ""
