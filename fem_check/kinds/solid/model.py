"""A user's regions, supports and loads on their mesh file, and what must be said or refused about the rest of it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from analytic.errors import InputError, within
from fem_check.case.schema import suggestion
from fem_check.fe.core.body import Body
from fem_check.fe.core.loads import body_load, node_shares, surface_load
from fem_check.fe.core.static import StaticModel
from fem_check.kinds.solid.case import LoadRow, ProbeRow, RegionRow, SolidCase, SupportRow
from meshes.cells import CELL_TYPES
from meshes.files.inp.cards import canonical
from meshes.files.mesh_file import MeshFile, Unsupported, same_nodes
from meshes.mesh import Cells, Mesh, in_3d, merge, nodes_of

Row = TypeVar("Row", SupportRow, LoadRow, ProbeRow)


def vector(field: str, values: Sequence[float], dim: int) -> np.ndarray:
    if len(values) < dim or any(values[dim:]):
        raise InputError(field, f"needs {dim} components on a {dim}D mesh")
    return np.array(values[:dim], dtype=float)


def find_region(mesh: Mesh, name: str) -> str:
    """The mesh's spelling of a region's name."""
    found = [name] if name in mesh.regions else [known for known in mesh.regions if known.lower() == name.lower()]
    if len(found) != 1:
        raise InputError("on", f"the mesh has no region '{name}'; {suggestion(name, mesh.regions)}")
    if not len(mesh.nodes(found[0])):
        raise InputError("on", f"the region '{name}' has no node of the body")
    return found[0]


def with_regions(mesh: Mesh, rows: Sequence[RegionRow]) -> Mesh:
    regions, slack = dict(mesh.regions), 1e-5 * mesh.size
    x, y, z = in_3d(mesh.points).T
    for number, row in enumerate(rows, 1):
        inside = np.ones(len(x), bool)
        for values, limits in ((x, row.x), (y, row.y), (z, row.z), (np.hypot(x, y), row.r)):
            if limits is not None:
                inside &= (min(limits) - slack <= values) & (values <= max(limits) + slack)
        if row.name in regions:
            raise InputError(f"region[{number}].name", f"there is a region '{row.name}' already")
        if not inside.any():
            box = ", ".join(f"{a} {v.min():.6g} to {v.max():.6g}" for a, v in zip("xyz", (x, y, z), strict=True))
            raise InputError(f"region[{number}]", f"no node meets its conditions; the mesh spans {box}")
        regions[row.name] = {"vertex": np.flatnonzero(inside)[:, None]}
        if row.r is not None:
            regions[row.name] = merge([regions[row.name], _chord_sides(mesh, inside)])
    return replace(mesh, regions=regions)


def _chord_sides(mesh: Mesh, inside: np.ndarray) -> Cells:
    """Sides on a cylinder about z whose corners are `inside`, but whose straight edges cut below its radius."""
    found = {}
    for kind, (nodes, _, _) in mesh.boundary.items():
        corners_inside = inside[nodes[:, : CELL_TYPES[kind].corners]].all(axis=1)
        sides = nodes[corners_inside & ~inside[nodes].all(axis=1)]
        if mesh.dim == 3:  # an end face may have all its corners on the rim
            first, second, third = np.moveaxis(mesh.points[sides[:, :3]], 1, 0)
            normals = np.cross(second - first, third - first)
            sides = sides[np.abs(normals[:, 2]) < 0.5 * np.linalg.norm(normals, axis=1)]
        found[kind] = sides
    return found


def shares(body: Body, region: str) -> np.ndarray:
    """Each node's share of a region: by area if it is a surface, else by length, else equal."""
    if body.mesh.surface(region):
        areas = surface_load(body, region, lambda points, _: np.ones_like(points))[:, 0]
        if areas.sum() > 0:  # the axis of an axisymmetric body has none
            return areas / areas.sum()
    if any(CELL_TYPES[kind].dim > 1 for kind in body.mesh.regions[region]):
        raise InputError("on", f"'{region}' lies inside the body; name a surface, an edge or nodes")
    return node_shares(body.mesh, body.mesh.regions[region])


def static_model(body: Body, case: SolidCase) -> StaticModel:
    forces, prescribed = np.zeros(body.mesh.points.shape), np.full(body.mesh.points.shape, np.nan)
    for number, support in enumerate(case.support, 1):
        with within(f"support[{number}]"):
            _hold(body.mesh, support, prescribed)
    for number, load in enumerate(case.load, 1):
        with within(f"load[{number}]"):
            forces += _forces(body, load)
    return StaticModel(body, forces, prescribed)


def _hold(mesh: Mesh, row: SupportRow, prescribed: np.ndarray) -> None:
    nodes = mesh.nodes(find_region(mesh, row.on))
    turned = np.cross(np.radians(row.rotation), in_3d(mesh.points[nodes]))[:, : mesh.dim]
    motion = vector("displacement", row.displacement, mesh.dim) + turned
    for axis in (axis for axis in range(mesh.dim) if "xyz"[axis] in row.fix):
        if (np.abs(prescribed[nodes, axis] - motion[:, axis]) > 1e-12 * mesh.size).any():
            raise InputError("on", f"an earlier support gives some of these nodes another {'xyz'[axis]} displacement")
        prescribed[nodes, axis] = motion[:, axis]


def _forces(body: Body, row: LoadRow) -> np.ndarray:
    mesh = body.mesh
    if row.body_force is not None:
        density = vector("body_force", row.body_force, mesh.dim)
        return body_load(body, lambda _: density)
    region = find_region(mesh, row.on or "")
    if row.force is not None:
        return np.outer(shares(body, region), vector("force", row.force, mesh.dim))
    if not mesh.surface(region):
        raise InputError("on", f"a {row.sort} needs a part of the outer surface, and '{region}' is none")
    if row.traction is not None:
        traction = vector("traction", row.traction, mesh.dim)
        return surface_load(body, region, lambda *_: traction)
    if row.moment is not None:
        return _couple(body, region, row.moment)
    return -(row.pressure or 0) * surface_load(body, region, lambda _, normals: normals)


def _couple(body: Body, region: str, moment: Sequence[float]) -> np.ndarray:
    """Tractions shaped like a rotation about the surface's centre, as in a beam's section."""
    mesh, axes = body.mesh, np.eye(3)[0 if body.mesh.dim == 3 else 2 :]
    if body.theory == "axisymmetric" or (mesh.dim == 2 and any(moment[:2])):
        raise InputError("moment", "a plane model takes a moment about z only, and an axisymmetric one none")
    centre = in_3d(shares(body, region) @ mesh.points)

    def turning(axis: np.ndarray) -> np.ndarray:
        return surface_load(body, region, lambda points, _: np.cross(axis, in_3d(points) - centre)[..., : mesh.dim])

    shapes = np.array([turning(axis) for axis in axes])
    moments = np.cross(in_3d(mesh.points) - centre, in_3d(shapes)).sum(axis=1) @ axes.T
    return np.tensordot(np.linalg.solve(moments.T, axes @ moment), shapes, 1)


def require_supported(case: SolidCase, file: MeshFile) -> None:
    """Refuse whatever in the file would change this case's answer, unless the case waives it by name."""
    refused: dict[str, str] = {}
    for item in file.unsupported:
        if _matters(case, item) and _key(item.name) not in map(_key, case.model.ignore):
            refused.setdefault(item.name, item.cause)
    if refused:
        names = ", ".join(f'"{name}"' for name in [*case.model.ignore, *refused])
        raise InputError(
            str(case.mesh),
            f"{'; '.join(refused.values())}. This is not supported. To solve without it, set model.ignore = [{names}]",
        )


def _matters(case: SolidCase, item: Unsupported) -> bool:
    return item.bears_on == "stiffness" or case.modes.count > 0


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
