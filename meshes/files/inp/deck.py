"""The structure of a deck: its parts and their instances, and the keywords that generate nodes and elements."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from meshes.files.inp.cards import Card, label, labels, reals
from meshes.files.inp.scope import Family, Scope, read_elements, read_nodes, read_set, read_system, shift_and_turn, unit
from meshes.files.mesh_file import FormatError

MOST_GENERATED = 1_000_000
"""Nodes and elements that generation, or the repeating of a part, may bring a deck to."""


def _check_size(scope: Scope, count: int) -> None:
    total = len(scope.nodes) + len(scope.elements) + count
    if total > MOST_GENERATED:
        raise FormatError(f"it would give {total:,} nodes and elements, over the limit of {MOST_GENERATED:,}")


def _numbers(scope: Scope, family: Family, name: str) -> list[int]:
    """A set's members in the order that the solver keeps them."""
    members = scope.members(family, name)
    if any(owner is not scope for owner, _ in members):
        raise FormatError(f"the set '{name}' belongs to an instance")
    numbers = [number for _, number in members]
    return numbers if name.upper() in scope.unsorted else sorted(numbers)


def node_line(scope: Scope, card: Card) -> None:
    """*NGEN: evenly spaced nodes between two, on a straight line or a circular arc."""
    card.allow("NSET", "LINE")
    shape = card.options.get("LINE", "L").upper()
    if shape not in ("L", "C"):
        raise FormatError(f"LINE={shape} is not supported")
    for row in card.rows:
        first, last, step, centre_node = labels(row, 0, 0, 1, 0)
        if not step or (last - first) % step or (intervals := (last - first) // step) < 1:
            raise FormatError(f"steps of {step} do not lead from node {first} to node {last}")
        _check_size(scope, intervals)
        start, end = scope.point(first), scope.point(last)
        shares = np.arange(1, intervals)[:, None] / intervals
        if shape == "C":
            given_centre, normal = np.reshape(reals(row[4:], 6), (2, 3))
            centre = scope.point(centre_node) if centre_node else scope.system(given_centre)
            points = centre + _arc(start - centre, end - centre, scope.system.matrix @ normal, shares)
        else:
            points = start + shares * (end - start)
        scope.add_nodes(list(range(first + step, last, step)), points, card.options.get("NSET"))
        scope.extend("node", card.options.get("NSET"), [(scope, first), (scope, last)])


def _arc(start: np.ndarray, end: np.ndarray, normal: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Points on an arc about the origin, as (share, 3). Without a normal, the arc is the shorter one."""
    radius = np.linalg.norm(start)
    if not np.isclose(radius, np.linalg.norm(end), rtol=1e-4):
        raise FormatError("the ends of the arc are not equally far from its centre")
    normal = unit(normal if normal.any() else np.cross(start, end))
    tangent = np.cross(normal, start)
    angles = shares * (np.arctan2(end @ tangent, end @ start) % (2 * np.pi))
    return np.cos(angles) * start + np.sin(angles) * tangent


def node_fill(scope: Scope, card: Card) -> None:
    """*NFILL: rows of nodes between two sets. Each interval is BIAS times the next."""
    card.allow("NSET", "BIAS")
    (bias,) = reals([card.options.get("BIAS", "1")], 1)
    for row in card.rows:
        intervals, step = labels(row[2:], 0, 1)
        if intervals < 1 or bias <= 0:
            raise FormatError("it needs two node sets, a positive number of intervals and a positive BIAS")
        starts, ends = (_numbers(scope, "node", name) for name in row[:2])
        if not starts or len(starts) != len(ends):
            raise FormatError(f"the sets {row[0]} and {row[1]} must have equally many nodes")
        _check_size(scope, intervals * len(starts))
        lengths = bias ** -np.arange(intervals, dtype=float)
        shares = np.cumsum(lengths)[:-1, None] / lengths.sum()
        for first, last in zip(starts, ends, strict=True):
            start, end = scope.point(first), scope.point(last)
            numbers = [first + step * index for index in range(1, intervals)]
            scope.add_nodes(numbers, start + shares * (end - start), card.options.get("NSET"))
        scope.extend("node", card.options.get("NSET"), [(scope, node) for node in starts + ends])


def node_copy(scope: Scope, card: Card) -> None:
    """*NCOPY: copies of a node set, shifted once and then turned once more for each copy."""
    card.allow("OLD SET", "NEW SET", "CHANGE NUMBER", "SHIFT", "MULTIPLE")
    if scope.system.shift.any() or not np.array_equal(scope.system.matrix, np.eye(3)):
        raise FormatError("it is not supported while a *SYSTEM is in effect")
    old, change = _numbers(scope, "node", card.option("OLD SET")), label(card.option("CHANGE NUMBER"))
    copies = label(card.options.get("MULTIPLE", "1"))
    _check_size(scope, copies * max(len(old), 1))
    points = np.array([scope.point(node) for node in old]).reshape(-1, 3)
    for copy in range(1, copies + 1):
        numbers = [node + copy * change for node in old]
        scope.add_nodes(numbers, shift_and_turn(card.rows, copy)(points), card.options.get("NEWSET"))


def element_grid(scope: Scope, card: Card) -> None:
    """*ELGEN: a master element repeated in up to three directions."""
    card.allow("ELSET")
    for row in card.rows:
        number, *directions = labels(row, 0, *[1] * 9)
        counts, node_steps, element_steps = directions[0::3], directions[1::3], directions[2::3]
        if min(counts) < 1:
            raise FormatError("the number of elements in each direction must be positive")
        _check_size(scope, math.prod(counts))
        master, made = scope.element(number), []
        places = np.array(list(product(*map(range, counts))))[1:]  # (element, direction), without the master
        for offset, shift in zip((places @ element_steps).tolist(), (places @ node_steps).tolist(), strict=True):
            made.append((number + offset, master._replace(nodes=[node + shift for node in master.nodes])))
        scope.add_elements(made, card.options.get("ELSET"))
        scope.extend("element", card.options.get("ELSET"), [(scope, number)])


def element_copy(scope: Scope, card: Card) -> None:
    """*ELCOPY: a copy of an element set on other nodes."""
    card.allow("OLD SET", "NEW SET", "ELEMENT SHIFT", "SHIFT NODES")
    offset, shift = label(card.option("ELEMENT SHIFT")), label(card.option("SHIFT NODES"))
    old = _numbers(scope, "element", card.option("OLD SET"))
    _check_size(scope, len(old))
    made = []
    for number in old:
        element = scope.element(number)
        made.append((number + offset, element._replace(nodes=[node + shift for node in element.nodes])))
    scope.add_elements(made, card.options.get("NEWSET"))


_MESH_READERS: dict[str, Callable[[Scope, Card], None]] = {
    "SYSTEM": read_system,
    "NODE": read_nodes,
    "ELEMENT": read_elements,
    "NSET": read_set,
    "ELSET": read_set,
    "NGEN": node_line,
    "NFILL": node_fill,
    "NCOPY": node_copy,
    "ELGEN": element_grid,
    "ELCOPY": element_copy,
}


class Deck:
    """A deck's model and its instances. Each instance reads its part's cards anew, and has separate numbers."""

    def __init__(self, cards: list[Card]) -> None:
        self._spellings: dict[str, str] = {}
        self.model = Scope("", self._spellings)
        self.others: list[tuple[Scope, Card]] = []
        """The cards that do not define the mesh, in order."""
        self.skipped: list[str] = []
        self._parts: dict[str, list[Card]] = {}
        self._uses: Counter[str] = Counter()

        remaining, outside = iter(cards), []
        for card in remaining:
            if card.keyword == "PART":
                with card.named_in_errors():
                    if (name := card.option("NAME").upper()) in self._parts:
                        raise FormatError("a part of this name is defined already")
                self._parts[name] = [card, *_until_end(card, remaining)]
            else:
                outside.append(card)
        if not any(card.keyword == "INSTANCE" for card in outside):
            outside[:0] = self._lone_part()
        self._read_model(outside)
        unused = [part[0] for name, part in self._parts.items() if not self._uses[name]]
        self.skipped += [f"the part {card.option('NAME')}, which has no instance" for card in unused]

    @property
    def scopes(self) -> list[Scope]:
        return [*self.model.instances.values(), self.model]

    def _lone_part(self) -> list[Card]:
        """The cards of the single part, which is the model where there is no assembly."""
        if len(self._parts) > 1:
            raise FormatError("it has several *PART but no *INSTANCE that places them")
        self._uses.update(self._parts.keys())
        return [card for part in self._parts.values() for card in part[1:]]

    def _read_model(self, cards: list[Card]) -> None:
        planned = Counter(card.options.get("PART", "").upper() for card in cards if card.keyword == "INSTANCE")
        remaining = iter(cards)
        for card in remaining:
            if card.keyword == "INSTANCE":
                self._read_instance(card, _until_end(card, remaining), planned)
            elif card.keyword not in ("ASSEMBLY", "ENDASSEMBLY"):
                self._read(self.model, card)

    def _read_instance(self, card: Card, instance_cards: list[Card], planned: Counter[str]) -> None:
        with card.named_in_errors():
            card.allow("NAME", "PART")
            name, part = card.option("NAME"), card.option("PART").upper()
            if part not in self._parts:
                raise FormatError(f"the part '{card.option('PART')}' is not defined")
            if name.upper() in self.model.instances:
                raise FormatError(f"the instance '{name}' is defined twice")
            scope = self.model.instances[name.upper()] = Scope(name, self._spellings)
            scope.placement = shift_and_turn(card.rows)
        for inner in self._parts[part][1:]:
            self._read(scope, inner)
        self._uses[part] += 1
        copied = (planned[part] - 1) * (len(scope.nodes) + len(scope.elements))
        if copied > (limit := MOST_GENERATED):
            raise FormatError(f"{card}: copies of its part have {copied:,} nodes and elements; the limit is {limit:,}")
        for inner in instance_cards:
            self._read(scope, inner)

    def _read(self, scope: Scope, card: Card) -> None:
        with card.named_in_errors():
            if card.keyword in _MESH_READERS:
                _MESH_READERS[card.keyword](scope, card)
            elif card.keyword == "NMAP":
                raise FormatError("mapped nodes are not supported; list their final coordinates")
            elif card.keyword != "SURFACE":
                self.others.append((scope, card))
            elif card.options.get("TYPE", "ELEMENT").upper() in ("ELEMENT", "NODE"):
                card.allow("NAME", "TYPE", "INTERNAL", "TRIM", "PROPERTY")
                scope.surfaces.setdefault(scope.first_spelling(card.option("NAME")), []).append(card)
            else:
                self.skipped.append(f"the analytical surface {card.option('NAME')}")


def _until_end(opening: Card, cards: Iterator[Card]) -> list[Card]:
    inner: list[Card] = []
    for card in cards:
        if card.keyword == f"END{opening.keyword}":
            return inner
        inner.append(card)
    raise FormatError(f"{opening} has no *END {opening.keyword}; is the file cut short?")
