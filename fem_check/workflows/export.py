"""Writing a case's mesh to a file."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from fem_check.case import files
from fem_check.case.schema import suggestion
from fem_check.errors import InputError
from fem_check.export.contact_deck import contact_lines
from fem_check.export.contact_model import ContactModel
from fem_check.export.modal_deck import SpringModel, frequency_lines
from fem_check.export.static_deck import body_lines, deck_lines
from fem_check.fe.core.body import Body
from fem_check.fe.core.static import StaticModel
from fem_check.results.refinement import DENSITIES, Quality, Refinement
from fem_check.results.study import Meshed, Study
from meshes import gmsh_model, gmsh_process
from meshes.files.inp.writer import mesh_lines, serendipity
from meshes.files.vtu_writer import write_vtu
from meshes.mesh import Mesh

Exported = Mesh | StaticModel | Meshed

# Each file ends with its mark, by which a later export knows that it may replace it.
_MARKS = {
    ".msh": b"$Comments\nWritten by fem-check\n$EndComments\n",
    ".vtu": b"\n<!-- Written by fem-check -->\n",
    ".inp": b"** Written by fem-check. Units: N, mm, MPa, t.\n",
}


def export(study: Study[Any], path: Path, model: str | None, quality: Quality, max_unknowns: int | None = None) -> Mesh:
    """Write the finest mesh of `quality`. An .inp file also gets material, supports and loads."""
    suffix = path.suffix.lower()
    if suffix not in _MARKS:
        raise InputError("out", f"{path} must end in {', '.join(_MARKS)}")
    if model is not None and model not in study.exports:
        raise InputError("model", f"'{model}' is unknown; {suggestion(model, study.exports)}")
    if path.exists() and not _is_ours(path, _MARKS[suffix]):
        raise InputError("out", f"{path} was not written by fem-check; move it or choose another name")
    Refinement(quality, max_unknowns=max_unknowns).foresee(study.sizes)
    exported: Exported = study.export(model or next(iter(study.exports), ""), DENSITIES[quality][-1])
    body = exported.body if isinstance(exported, StaticModel) else exported
    mesh = body if isinstance(body, Mesh) else body.mesh
    with files.replacing(path) as scratch:
        if suffix == ".msh":
            gmsh_process.run(gmsh_model.save, mesh, str(scratch.resolve()))
        elif suffix == ".vtu":
            write_vtu(scratch, mesh)
        else:
            lines = _lines(study, exported)
            with scratch.open("w", encoding="ascii", newline="\n") as deck:
                deck.writelines(f"{line}\n" for line in lines)
        with scratch.open("ab") as stream:
            stream.write(_MARKS[suffix])
    return mesh


def _lines(study: Study[Any], exported: Exported) -> Iterator[str]:
    """The lines of a deck. A 2D mesh without a step keeps its theory, and its thickness if the study can tell it."""
    if isinstance(exported, ContactModel):
        return contact_lines(exported)
    if isinstance(exported, SpringModel):
        return frequency_lines(exported)
    if isinstance(exported, StaticModel):
        return deck_lines(exported)
    mesh = serendipity(exported if isinstance(exported, Mesh) else exported.mesh).without_loose_nodes()
    if mesh.dim == 3:
        return mesh_lines(mesh, "3d")
    try:
        return body_lines(replace(exported, mesh=mesh) if isinstance(exported, Body) else study.body(mesh))
    except InputError:
        theory = getattr(getattr(study.case, "model", None), "theory", "3d")
        return mesh_lines(mesh, "plane-stress" if theory == "3d" else theory)


def _is_ours(path: Path, mark: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        size = stream.seek(0, os.SEEK_END)
        stream.seek(max(size - len(mark), 0))
        return stream.read() in (mark, b"")
