"""What a mesh or result file holds, and making a sound mesh of it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, Mesh, label_rows, merge, nodes_of

Kind = Literal["nodes", "elements", "point", "curve", "surface", "volume", "name"]
GROUP_KINDS: tuple[Kind, ...] = ("point", "curve", "surface", "volume")
"""The kind of a geometric group, by its dimension."""


@dataclass(frozen=True, eq=False)
class NamedSet:
    name: str
    kind: Kind
    cells: Cells
    scope: str = ""
    """The instance that owns the name; empty for the whole model."""

    @property
    def dim(self) -> int:
        return max((CELL_TYPES[kind].dim for kind in self.cells), default=0)

    @property
    def spellings(self) -> list[str]:
        """The names that the set answers to, from the shortest to the full name."""
        plain = [self.name, f"{self.scope}.{self.name}"] if self.scope else [self.name]
        return [*plain, *(f"{self.kind}:{name}" for name in plain)]

    @property
    def full_name(self) -> str:
        return self.spellings[-1]


class SetNames:
    """The sets of a file, found by name. `labels` gives each its shortest clear name, as a region of the mesh.

    One name may stand for several sets: a node set and an element set, groups of two dimensions, or sets of two
    instances. They stay apart. Each can be called by its full name, `kind:scope.name`, or by a clear shorter form.
    """

    def __init__(self, sets: Sequence[NamedSet] = ()) -> None:
        self._exact: dict[str, list[NamedSet]] = defaultdict(list)
        self._any_case: dict[str, list[NamedSet]] = defaultdict(list)
        for named in sets:
            for spelling in named.spellings:
                self._exact[spelling].append(named)
                self._any_case[spelling.lower()].append(named)
        self.labels = {named: self._label(named) for named in sets}

    def candidates(self, name: str) -> list[NamedSet]:
        """Every set that answers to the name."""
        return self._exact.get(name) or self._any_case.get(name.lower(), [])

    def choose(self, name: str, side_dim: int | None = None) -> NamedSet | None:
        """The set that is meant, or None if that is unclear. With `side_dim`, sides of that dimension are wanted.

        The model's own names hide those of its instances. Then the choice is a deck's: a pressure acts on
        a surface, and all else on a node set.
        """
        found = self.candidates(name)
        found = [named for named in found if not named.scope] or found
        if len(found) == 1:
            return found[0]
        if len({(named.scope, named.name) for named in found}) != 1:
            return None
        sides = [named for named in found if named.dim == side_dim and named.kind != "elements"]
        if sides:
            return sides[0]
        by_kind = {named.kind: named for named in found}
        nodes, surface = by_kind.get("nodes"), by_kind.get("surface")
        if nodes and surface and same_nodes(nodes, surface):
            return surface  # it also tells which faces
        return nodes or (surface if "elements" in by_kind else None)

    def _label(self, named: NamedSet) -> str:
        return next((name for name in named.spellings if self.choose(name) is named), named.full_name)


def same_nodes(one: NamedSet, other: NamedSet) -> bool:
    return np.array_equal(nodes_of(one.cells), nodes_of(other.cells))


class FormatError(ValueError):
    """What is wrong with a file; the caller adds which file it is."""


class NoBodyError(FormatError):
    """The file has neither solid elements nor a plane mesh."""


class Unsupported(NamedTuple):
    """Something in a file that changes the answer and is not modelled. It bars solving, but not reading."""

    name: str
    cause: str
    bears_on: Literal["stiffness", "mass"] = "stiffness"


class FileMaterial(NamedTuple):
    name: str
    youngs_modulus: float
    poissons_ratio: float


@dataclass(frozen=True, eq=False)
class MeshFile:
    mesh: Mesh
    names: SetNames = field(default_factory=SetNames)
    point_data: Mapping[str, np.ndarray] = field(default_factory=dict)
    components: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The names of a point array's components, where the file gives them."""
    result_notes: Sequence[str] = ()
    """Which of several results `point_data` holds."""
    theory: str | None = None
    """What the element types say about a 2D mesh, if they say anything."""
    thickness: float | None = None
    """The thickness of a plane mesh, in mm."""
    material: FileMaterial | None = None
    unsupported: Sequence[Unsupported] = ()
    warnings: Sequence[str] = ()
    skipped: Sequence[str] = ()
    """What was passed over and has no bearing on the answer."""


def indices(labels: np.ndarray, wanted: np.ndarray, what: str) -> np.ndarray:
    """Where in `labels` each of `wanted` stands."""
    order = np.argsort(labels)
    if (np.diff(labels[order]) == 0).any():
        raise FormatError(f"{what} {labels[order][np.diff(labels[order]).argmin()]} is defined twice")
    if not (known := np.isin(wanted, labels)).all():
        raise FormatError(f"{what} {wanted[~known].flat[0]} is used but not defined")
    return order[np.searchsorted(labels[order], wanted)]


def assemble(
    points: np.ndarray,
    blocks: Iterable[Cells],
    sets: Sequence[NamedSet] = (),
    point_data: Mapping[str, np.ndarray] | None = None,
) -> MeshFile:
    """Make a sound mesh of a file's points, cells and sets.

    The cells of the highest dimension are the body. Stray nodes and repeated cells are dropped, and listed.
    A block of 2D cells that all run clockwise is a surface seen from behind, and is turned over.
    """
    parts: list[Cells] = [{kind: rows for kind, rows in block.items() if len(rows)} for block in blocks]
    dim = max((CELL_TYPES[kind].dim for part in parts for kind in part), default=0)
    if dim < 2:
        raise NoBodyError("it holds no triangles, quadrilaterals or solid elements")
    lower = sum(len(rows) for part in parts for kind, rows in part.items() if CELL_TYPES[kind].dim < dim)
    parts = [{kind: rows for kind, rows in part.items() if CELL_TYPES[kind].dim == dim} for part in parts]
    used = nodes_of(merge(parts))
    if used[0] < 0 or used[-1] >= len(points):
        raise FormatError("an element uses a node that is not defined")
    if not np.isfinite(points[used]).all():
        raise FormatError("a node has a coordinate that is not a finite number")
    if dim == 2:
        if points.shape[1] == 3 and np.ptp(points[used, 2]) > 1e-9 * np.ptp(points[used]):
            raise NoBodyError("its surface elements do not lie in a plane z = constant, and shells are not supported")
        parts = [_counter_clockwise(points, part) for part in parts]
    cells = {k: rows[np.sort(np.unique(label_rows(rows), return_index=True)[1])] for k, rows in merge(parts).items()}
    if len({CELL_TYPES[kind].order for kind in cells}) > 1:
        raise FormatError("it mixes linear and quadratic elements, which do not fit together")
    data = {name: values[used] for name, values in (point_data or {}).items()}
    repeated = sum(len(rows) for part in parts for rows in part.values()) - sum(map(len, cells.values()))
    counts = {
        "node(s) that no element of the body uses": len(points) - len(used),
        "element(s) of a lower dimension, which add no stiffness": lower,
        "repeated element(s)": repeated,
    }
    skipped = [f"{count:,} {what}" for what, count in counts.items() if count]

    numbered = {str(number): named.cells for number, named in enumerate(sets)}
    mesh = Mesh(points[:, :dim], cells, numbered).without_loose_nodes()
    names = SetNames([replace(named, cells=kept) for named, kept in zip(sets, mesh.regions.values(), strict=True)])
    regions = {label: named.cells for named, label in names.labels.items()}
    return MeshFile(replace(mesh, regions=regions), names, data, skipped=skipped)


def _counter_clockwise(points: np.ndarray, cells: Cells) -> Cells:
    for kind, rows in cells.items():
        x, y = np.moveaxis(points[rows[:, : CELL_TYPES[kind].corners], :2] - points[rows[:, :1], :2], -1, 0)
        if ((x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) > 0).any():
            return cells
    return {kind: rows[:, CELL_TYPES[kind].mirrored] for kind, rows in cells.items()}
