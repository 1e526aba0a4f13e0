"""What a case takes from its mesh file, and what it must say or refuse about the rest."""

import math
from typing import TypeVar

import numpy as np

from analytic.errors import InputError
from fem_check.kinds.solid.case import LoadRow, ProbeRow, SolidCase, SupportRow
from meshes.files.inp.cards import canonical
from meshes.files.mesh_file import MeshFile, Unsupported
from meshes.files.sets import same_nodes
from meshes.mesh import Mesh, nodes_of

Row = TypeVar("Row", SupportRow, LoadRow, ProbeRow)


def require_supported(case: SolidCase, file: MeshFile) -> None:
    """Refuse whatever in the file would change this case's answer, unless the case waives it by name."""
    refused: dict[str, str] = {}
    for item in file.unsupported:
        if _matters(case, item) and not _is_waived(case, item):
            refused.setdefault(item.name, item.cause)
    if refused:
        names = ", ".join(f'"{name}"' for name in [*case.model.ignore, *refused])
        raise InputError(
            str(case.mesh),
            f"{'; '.join(refused.values())}. This is not supported. To solve without it, set model.ignore = [{names}]",
        )


def _matters(case: SolidCase, item: Unsupported) -> bool:
    return item.bears_on == "stiffness" or case.modes.count > 0


def _is_waived(case: SolidCase, item: Unsupported) -> bool:
    return _key(item.name) in map(_key, case.model.ignore)


def _key(keyword: str) -> str:
    return canonical(keyword).lstrip("*")


def with_set_labels(case: SolidCase, file: MeshFile) -> tuple[SolidCase, list[str]]:
    """The case with each name of a set replaced by that set's region, and notes on names that stand for several."""
    defined = {row.name for row in case.region}
    notes: list[str] = []

    def labelled(row: Row, field: str) -> Row:
        candidates = file.names.candidates(row.on or "")
        if row.on is None or row.on in defined or not candidates:
            return row
        on_sides = isinstance(row, LoadRow) and row.force is None
        chosen = file.names.choose(row.on, file.mesh.dim - 1 if on_sides else None)
        if chosen is None:
            names = ", ".join(f"'{named.full_name}'" for named in candidates)
            raise InputError(field, f"'{row.on}' is ambiguous in {case.mesh.name}; write one of {names}")
        if others := [f"'{named.full_name}'" for named in candidates if not same_nodes(named, chosen)]:
            notes.append(f"{field}: '{row.on}' is taken as '{chosen.full_name}', not {' or '.join(others)}.")
        region = file.names.labels[chosen]
        if isinstance(row, LoadRow) and (idle := _off_the_surface(file.mesh, region)):
            notes.append(f"{field}: {idle:,} node(s) of '{row.on}' lie on none of its outer faces, and get no load.")
        return row.model_copy(update={"on": region})

    tables = {
        table: tuple(labelled(row, f"{table}[{number}].on") for number, row in enumerate(getattr(case, table), 1))
        for table in ("support", "load", "probe")
    }
    return case.model_copy(update=tables), notes


def _off_the_surface(mesh: Mesh, region: str) -> int:
    """How many of a region's nodes get no load, since a load acts on its outer faces alone if it has any."""
    faces = {kind: nodes for kind, (nodes, _, _) in mesh.surface(region).items()}
    return len(np.setdiff1d(mesh.nodes(region), nodes_of(faces))) if faces else 0


def file_warnings(case: SolidCase, file: MeshFile) -> list[str]:
    """What was left out of the file, and where the case overrules it."""
    found, model = list(file.warnings), case.model
    left_out = {item.name: item for item in reversed(file.unsupported)}
    for item in left_out.values():
        reason = "as model.ignore asks" if _matters(case, item) else "since a static solution does not depend on it"
        found.append(f"Left out, {reason}: {item.cause}.")
    if idle := [name for name in model.ignore if _key(name) not in map(_key, left_out)]:
        found.append(f"model.ignore names {', '.join(idle)}, for which the file is not refused.")
    if model.theory and file.theory and model.theory != file.theory:
        found.append(f"Its elements are {file.theory}, but model.theory = {model.theory} is used.")
    if model.thickness and file.thickness and not math.isclose(model.thickness, file.thickness):
        found.append(f"Its section is {file.thickness:g} mm thick, but model.thickness = {model.thickness:g} is used.")
    if theirs := file.material:
        ours = case.material.part()
        if not np.allclose([theirs.youngs_modulus, theirs.poissons_ratio], [ours.youngs_modulus, ours.poissons_ratio]):
            found.append(
                f"Its material {theirs.name} has E = {theirs.youngs_modulus:g} and Poisson's ratio "
                f"{theirs.poissons_ratio:g}, but the case's {ours.youngs_modulus:g} MPa and "
                f"{ours.poissons_ratio:g} are used."
            )
    places = np.round(file.mesh.points / file.mesh.size, 8) + 0.0
    if doubled := len(places) - len(np.unique(places, axis=0)):
        found.append(f"{doubled:,} node(s) lie on another without being joined to it, so no load passes there.")
    return [f"{case.mesh.name}: {text}" for text in found]
