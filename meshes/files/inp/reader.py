"""The mesh, sets and sections of an Abaqus or CalculiX input file."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from meshes.cells import CELL_TYPES
from meshes.files.inp.cards import Card, read_cards
from meshes.files.inp.deck import Deck
from meshes.files.inp.properties import Properties
from meshes.files.inp.scope import Member, Scope, expanded
from meshes.files.mesh_file import FormatError, MeshFile, NamedSet, Unsupported, assemble
from meshes.mesh import Cells, merge

Cell = tuple[str, list[int]]
"""A cell type, and rows of the model's points."""


def read_inp(path: Path) -> MeshFile:
    deck = Deck(read_cards(path))
    model = _Model(deck)
    blocks = [_grouped(model.cells((scope, n) for n in block)) for scope in deck.scopes for block in scope.blocks]
    file = assemble(model.points, blocks, [named for scope in deck.scopes for named in model.sets(scope)])
    properties = Properties(deck, file.mesh.dim)
    listed = sum(len(rows) for block in blocks for kind, rows in block.items() if kind in file.mesh.cells)
    if repeated := listed - len(file.mesh.connectivity):
        cause = f"{repeated:,} element(s) of its *ELEMENT cards lie on the nodes of another, doubling its stiffness"
        properties.unsupported.append(Unsupported("*ELEMENT", cause))
    return replace(
        file,
        theory=properties.theory,
        thickness=properties.thickness,
        material=properties.material,
        unsupported=list(dict.fromkeys(properties.unsupported)),
        warnings=list(dict.fromkeys(properties.warnings)),
        skipped=list(dict.fromkeys([*properties.skipped, *deck.skipped, *file.skipped])),
    )


class _Model:
    """All scopes of a deck in one numbering, with each instance in its place."""

    def __init__(self, deck: Deck) -> None:
        self._scopes = deck.scopes
        self._rows: dict[Scope, dict[int, int]] = {}
        placed, first = [], 0
        for scope in deck.scopes:
            self._rows[scope] = {node: row for row, node in enumerate(scope.nodes, first)}
            placed.append(scope.placement(np.array(list(scope.nodes.values())).reshape(-1, 3)))
            first += len(scope.nodes)
        self.points = np.vstack(placed)

    def rows(self, scope: Scope, nodes: list[int]) -> list[int]:
        try:
            return [self._rows[scope][node] for node in nodes]
        except KeyError as missing:
            where = f" in the instance {scope.name}" if scope.name else ""
            raise FormatError(f"node {missing} is used but not defined{where}") from None

    def cells(self, elements: Iterable[Member]) -> Iterator[Cell]:
        for scope, number in elements:
            element = scope.element(number)
            if element.kind is not None:
                yield element.kind, self.rows(scope, element.nodes)

    def sets(self, scope: Scope) -> Iterator[NamedSet]:
        for (family, name), entries in scope.sets.items():
            members = expanded(family, entries)
            try:
                cells = self._vertices(members) if family == "node" else _grouped(self.cells(members))
            except FormatError as error:
                raise FormatError(f"the {family} set '{name}': {error}") from None
            yield NamedSet(name, "nodes" if family == "node" else "elements", cells, scope.name)
        for name, cards in scope.surfaces.items():
            yield NamedSet(name, "surface", merge(self._surface(scope, card) for card in cards), scope.name)

    def _vertices(self, nodes: list[Member]) -> Cells:
        return _grouped(("vertex", self.rows(scope, [node])) for scope, node in nodes)

    def _surface(self, scope: Scope, card: Card) -> Cells:
        with card.named_in_errors():
            if card.options.get("TYPE", "").upper() == "NODE":
                return self._vertices([node for row in card.rows for node in scope.members("node", row[0])])
            faces: list[Cell] = []
            for elements, *side in card.rows:
                for member in scope.members("element", elements):
                    faces += self._faces(member, side[0].upper() if side else "")
            return _grouped(faces)

    def _faces(self, member: Member, side: str) -> Iterator[Cell]:
        """The named side of an element; without a name, its sides on the outside of the body."""
        scope, number = member
        is_shell = scope.element(number).type.startswith(("S", "M3D"))
        for cell in self.cells([member]):
            sides = _sides(cell)
            numbered = re.fullmatch("E([1-6])" if is_shell else "[SE]([1-6])", side)
            if numbered and int(numbered[1]) <= len(sides):
                yield sides[int(numbered[1]) - 1]
            elif not side and CELL_TYPES[cell[0]].dim == self._dim:
                yield from (face for face in sides if self._side_uses[frozenset(face[1])] == 1)
            elif side in ("", "SPOS", "SNEG", "SP", "SN") and CELL_TYPES[cell[0]].dim < 3:
                yield cell
            else:
                raise FormatError(f"element {number} has no side {side}")

    @cached_property
    def _all_cells(self) -> list[Cell]:
        return list(self.cells((scope, number) for scope in self._scopes for number in scope.elements))

    @cached_property
    def _dim(self) -> int:
        return max(CELL_TYPES[kind].dim for kind, _ in self._all_cells)

    @cached_property
    def _side_uses(self) -> Counter[frozenset[int]]:
        body = (cell for cell in self._all_cells if CELL_TYPES[cell[0]].dim == self._dim)
        return Counter(frozenset(nodes) for cell in body for _, nodes in _sides(cell))


def _sides(cell: Cell) -> list[Cell]:
    kind, nodes = cell
    return [(side, [nodes[index] for index in local]) for side, local in CELL_TYPES[kind].sides]


def _grouped(cells: Iterable[Cell]) -> Cells:
    found: dict[str, list[list[int]]] = {}
    for kind, nodes in cells:
        found.setdefault(kind, []).append(nodes)
    return {kind: np.array(rows) for kind, rows in found.items()}
