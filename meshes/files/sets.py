"""The names that a file gives to parts of its mesh.

One name may stand for several sets: a node set and an element set, groups of two dimensions, or sets of two
instances. They stay apart. Each can be called by its full name, `kind:scope.name`, or by a clear shorter form.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.mesh import Cells, nodes_of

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
    """The sets of a file, found by name. `labels` gives each its shortest clear name, as a region of the mesh."""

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
