"""Gmsh's mesh files. Gmsh itself reads them; a physical group is known by its dimension and its number."""

import re
import struct
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from meshes import gmsh_process
from meshes.cells import CELL_TYPES
from meshes.errors import MeshingError
from meshes.files.mesh_file import GROUP_KINDS, FormatError, Kind, MeshFile, NamedSet, NoBodyError, assemble
from meshes.gmsh_model import GMSH_TYPES, cells_of
from meshes.gmsh_process import Gmsh
from meshes.mesh import Cells, merge, nodes_of

_UNREAD_SECTIONS = ("Periodic", "NodeData", "ElementData", "ElementNodeData")
_NODE_COUNTS = {number: len(CELL_TYPES[kind].nodes) for kind, number in GMSH_TYPES.items()}
_ADVICE = "Gmsh saves only the elements of physical groups: add a Physical Volume, or in 2D a Physical Surface"


class _Contents(NamedTuple):
    points: np.ndarray
    blocks: list[Cells]
    sets: list[NamedSet]
    empty_entities: list[str]
    """Volumes, or surfaces of a 2D model, that the file lists without elements."""


def read_msh(path: Path) -> MeshFile:
    """Read a .msh file.

    Gmsh runs as a script any file that it does not recognise as a mesh, and any options file beside it.
    So it gets a lone copy, and only of a file that starts as a mesh.
    """
    content = path.read_bytes().removeprefix(b"\xef\xbb\xbf").lstrip()
    if not content.startswith(b"$MeshFormat"):
        raise FormatError("it is not a Gmsh mesh: it does not start with $MeshFormat")
    if b"$EndElements" not in content:
        raise FormatError("it is cut short: $EndElements is missing")
    for section, counts in re.findall(rb"\$(Nodes|Elements)\r?\n(\d+(?: \d+)?)\s", content):
        if (count := max(map(int, counts.split()))) > len(content):  # Gmsh would reserve the memory first
            raise FormatError(f"it is cut short: ${section.decode()} announces {count:,} entries")
    unread = [f"${name}" for name in _UNREAD_SECTIONS if f"\n${name}".encode() in content]
    version, is_binary = content[:100].split()[1], content[:100].split()[2:3] == [b"1"]
    if version.startswith(b"2"):
        content = _one_entity_per_group(content, is_binary)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "mesh.msh")).write_bytes(content)
        gmsh_process.run(_ready)  # so that a missing library is not blamed on the file
        try:
            found = gmsh_process.run(_open, str(copy))
        except MeshingError as error:
            raise FormatError(str(error).replace(str(copy), path.name)) from None
    try:
        file = assemble(found.points, found.blocks, found.sets)
    except NoBodyError as error:
        raise FormatError(f"{error}. {_ADVICE}") from None
    warnings = [f"It has no elements in {', '.join(found.empty_entities)}. {_ADVICE}."] if found.empty_entities else []
    return replace(file, warnings=warnings, skipped=[*unread, *file.skipped])


def _one_entity_per_group(content: bytes, is_binary: bool) -> bytes:
    """A file of format 2, rewritten with one entity for each pair of physical group and entity.

    Each element names its group, but Gmsh gives that group every element of the same entity, and other programs
    write one entity number throughout.
    """
    start = re.search(rb"\$Elements\s+\d+[ \t\r]*\n", content)
    if start is None:
        raise FormatError("its $Elements section is missing or damaged")
    end = content.rindex(b"$EndElements")
    entities: dict[tuple[int, int], int] = {}

    def retagged(tags: list[int]) -> list[int]:
        group, entity = [*tags, 0, 0][:2]
        return [group, entities.setdefault((group, entity), len(entities) + 1)]

    section, rewritten = content[start.end() : end], []
    try:
        if is_binary:
            order = "<" if b"\n\x01\x00\x00\x00" in content[:60] else ">"
            words = list(struct.unpack_from(f"{order}{len(section) // 4}i", section))
            at = 0
            while at < len(words):
                kind, count, tag_count = words[at : at + 3]
                if kind not in _NODE_COUNTS:
                    raise FormatError(f"elements of Gmsh's type {kind} are not supported")
                width, at = 1 + tag_count + _NODE_COUNTS[kind], at + 3
                if min(count, tag_count) < 0 or at + count * width > len(words):
                    raise FormatError("its $Elements section is cut short")
                for _ in range(count):
                    number, *rest = words[at : at + width]
                    row = [kind, 1, 2, number, *retagged(rest[:tag_count]), *rest[tag_count:]]
                    rewritten.append(struct.pack(f"{order}{len(row)}i", *row))
                    at += width
            rewritten.append(b"\n")
        else:
            for line in filter(bytes.strip, section.splitlines()):
                number, kind, tag_count, *rest = map(int, line.split())
                row = [number, kind, 2, *retagged(rest[:tag_count]), *rest[tag_count:]]
                rewritten.append(" ".join(map(str, row)).encode() + b"\n")
    except FormatError:
        raise
    except ValueError:
        raise FormatError("its $Elements section is damaged") from None
    tail = re.sub(rb"\$Periodic.*?\$EndPeriodic\s*", b"", content[end:], flags=re.DOTALL)  # it names the old entities
    return b"".join([content[: start.end()], *rewritten, tail])


def _ready(gmsh: Gmsh) -> None:
    """A job that does nothing, and fails only if Gmsh cannot start."""


def _open(gmsh: Gmsh, path: str) -> _Contents:
    gmsh.merge(path)
    model, cells = gmsh.model, cells_of(gmsh)
    tags, coordinates, _ = model.mesh.getNodes()
    by_entity = {(dim, tag): cells(dim, tag) for dim, tag in model.getEntities()}
    body_dim = max((dim for (dim, _), found in by_entity.items() if found), default=0)
    empty = [f"{GROUP_KINDS[dim]} {tag}" for (dim, tag), found in by_entity.items() if dim >= body_dim and not found]

    groups: dict[tuple[str, Kind], list[Cells]] = defaultdict(list)
    on_boundary: dict[str, list[Cells]] = defaultdict(list)
    for dim, group in model.getPhysicalGroups():
        name = model.getPhysicalName(dim, group)
        members = merge(by_entity[dim, abs(tag)] for tag in model.getEntitiesForPhysicalGroup(dim, group))
        groups[name or str(group), GROUP_KINDS[dim]].append(members)
        if name and dim < body_dim:
            on_boundary[name].append(members)
    sets = [NamedSet(name, kind, merge(parts)) for (name, kind), parts in groups.items()]
    for name, parts in on_boundary.items():  # one name given to faces and to edges means them all
        if len({CELL_TYPES[kind].dim for part in parts for kind in part}) > 1:
            sets.append(NamedSet(name, "nodes", {"vertex": nodes_of(merge(parts))[:, None]}))
    points = coordinates.reshape(-1, 3)[np.argsort(tags)]
    return _Contents(points, list(by_entity.values()), sets, [] if model.getNumberOfPartitions() else empty)
