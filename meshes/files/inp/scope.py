"""The nodes, elements and sets of one scope of a deck: an instance of a part, or the model itself."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from meshes.cells import CELL_TYPES
from meshes.files.inp.cards import Card, label, labels, reals
from meshes.files.mesh_file import FormatError

Family = Literal["node", "element"]
Member = tuple["Scope", int]
Entry = tuple["Scope", int | range]
"""A number in a set, or a generated range, which holds those of its numbers that the deck defines anywhere."""

_KINDS = {
    r"C3D(\d+)": {4: "tetra", 10: "tetra10", 6: "wedge", 15: "wedge15", 8: "hexahedron", 20: "hexahedron20"},
    r"(?:CPS|CPE|CAX|M3D|S)(\d)": {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"},
    r"T[23]D(\d)": {2: "line", 3: "line3"},
    r"B[23](\d)": {1: "line", 2: "line3"},
}
MASS_TYPES = ("MASS", "ROTARYI")
_WITHOUT_STIFFNESS = (*MASS_TYPES, "HEATCAP", "DASHPOT1", "DASHPOT2", "DASHPOTA")


class Placement(NamedTuple):
    """A rigid motion, which takes x to `matrix @ x + shift`, in mm."""

    matrix: np.ndarray
    shift: np.ndarray

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return points @ self.matrix.T + self.shift


IDENTITY = Placement(np.eye(3), np.zeros(3))


def unit(vector: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(vector)
    if not length > 0:
        raise FormatError("its points do not define a direction")
    return vector / length


def local_system(rows: list[list[str]]) -> Placement:
    """*SYSTEM: an origin, a point on the x axis, and a point in the xy plane. Without the last, z stays as it is."""
    if not rows:
        return IDENTITY
    origin, on_x = np.reshape(reals(rows[0], 6), (2, 3))
    if len(rows[0]) <= 3:
        return Placement(np.eye(3), origin)
    if len(rows) > 1:
        x_axis = unit(on_x - origin)
        z_axis = unit(np.cross(x_axis, np.array(reals(rows[1], 3)) - origin))
    else:
        x_axis, z_axis = unit((on_x - origin) * [1, 1, 0]), np.array([0.0, 0.0, 1.0])
    return Placement(np.column_stack([x_axis, np.cross(z_axis, x_axis), z_axis]), origin)


def shift_and_turn(rows: list[list[str]], turns: int = 1) -> Placement:
    """The placement of an instance or a copy, from its data lines.

    One line gives a shift, and one gives two points of an axis and an angle in degrees. Either may be absent.
    """
    shifts, axes = [row for row in rows if len(row) <= 3], [row for row in rows if len(row) > 3]
    if len(shifts) > 1 or len(axes) > 1:
        raise FormatError("it takes one line for a translation and one for a rotation")
    shift = np.array(reals(shifts[0] if shifts else [], 3))
    *ends, degrees = reals(axes[0] if axes else [], 7)
    if not degrees:
        return Placement(np.eye(3), shift)
    start, end = np.reshape(ends, (2, 3))
    matrix = Rotation.from_rotvec(unit(end - start) * turns * degrees, degrees=True).as_matrix()
    return Placement(matrix, matrix @ (shift - start) + start)


class Element(NamedTuple):
    type: str
    """The deck's name for it, such as C3D8R."""
    kind: str | None
    """Its cell type; None if it has no stiffness."""
    nodes: list[int]


class Scope:
    def __init__(self, name: str, spellings: dict[str, str]) -> None:
        self.name, self._spellings = name, spellings
        self.placement = self.system = IDENTITY
        self.instances: dict[str, Scope] = {}
        """The instances, by their names in capitals."""
        self.nodes: dict[int, list[float]] = {}
        self.elements: dict[int, Element] = {}
        self.blocks: list[list[int]] = []
        """The elements of each card."""
        self.sets: dict[tuple[Family, str], dict[Entry, None]] = {}
        self.unsorted: set[str] = set()
        self.surfaces: dict[str, list[Card]] = {}
        self._sorted: dict[Family, list[int]] = {"node": [], "element": []}

    def first_spelling(self, name: str) -> str:
        """A name as the deck first spelt it, since letter case does not matter."""
        return self._spellings.setdefault(name.upper(), name)

    def point(self, node: int) -> np.ndarray:
        if node not in self.nodes:
            raise FormatError(f"node {node} is used but not defined")
        return np.array(self.nodes[node])

    def element(self, number: int) -> Element:
        if number not in self.elements:
            raise FormatError(f"element {number} is used but not defined")
        return self.elements[number]

    def add_nodes(self, numbers: list[int], points: np.ndarray, set_name: str | None) -> None:
        for number, point in zip(numbers, points.tolist(), strict=True):
            if number in self.nodes:
                raise FormatError(f"node {number} is defined twice")
            self.nodes[number] = point
        self.extend("node", set_name, ((self, number) for number in numbers))

    def add_elements(self, elements: list[tuple[int, Element]], set_name: str | None) -> None:
        for number, element in elements:
            if number in self.elements:
                raise FormatError(f"element {number} is defined twice")
            self.elements[number] = element
        self.blocks.append([number for number, _ in elements])
        self.extend("element", set_name, ((self, number) for number, _ in elements))

    def extend(self, family: Family, name: str | None, entries: Iterable[Entry]) -> None:
        if name:
            self.sets.setdefault((family, self.first_spelling(name)), {}).update(dict.fromkeys(entries))

    def entries(self, family: Family, word: str) -> list[Entry]:
        """What a number or the name of a set stands for; either may be led by an instance."""
        if word.isdecimal():
            return [(self, label(word))]
        if (found := self.sets.get((family, self._spellings.get(word.upper(), "")))) is not None:
            return list(found)
        for name, instance in self.instances.items():
            if word.upper().startswith(f"{name}."):
                return instance.entries(family, word[len(name) + 1 :])
        raise FormatError(f"the {family} set '{word}' is not defined")

    def members(self, family: Family, word: str) -> list[Member]:
        return expanded(family, self.entries(family, word))

    def defined(self, family: Family, wanted: range) -> list[int]:
        known = self.nodes if family == "node" else self.elements
        if len(self._sorted[family]) != len(known):
            self._sorted[family] = sorted(known)
        numbers = self._sorted[family]
        between = numbers[bisect_left(numbers, wanted.start) : bisect_left(numbers, wanted.stop)]
        return [number for number in between if number in wanted]


def expanded(family: Family, entries: Iterable[Entry]) -> list[Member]:
    members: dict[Member, None] = {}
    for owner, entry in entries:
        for number in owner.defined(family, entry) if isinstance(entry, range) else [entry]:
            members[owner, number] = None
    return list(members)


def read_system(scope: Scope, card: Card) -> None:
    card.allow()
    scope.system = local_system(card.rows)


def read_nodes(scope: Scope, card: Card) -> None:
    card.allow("NSET", "INPUT", "SYSTEM")
    points = np.array([reals(row[1:], 3) for row in card.rows]).reshape(-1, 3)
    system = card.options.get("SYSTEM", "R").upper()
    if system == "C":
        radius, angle = points[:, 0], np.radians(points[:, 1])
        points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])
    elif system != "R":
        raise FormatError(f"SYSTEM={system} is not supported; give rectangular or cylindrical coordinates")
    scope.add_nodes([label(row[0]) for row in card.rows], scope.system(points), card.options.get("NSET"))


def read_elements(scope: Scope, card: Card) -> None:
    card.allow("TYPE", "ELSET", "INPUT")
    name = card.option("TYPE").upper()
    if name in _WITHOUT_STIFFNESS:
        scope.add_elements([(label(row[0]), Element(name, None, [])) for row in card.rows], card.options.get("ELSET"))
        return
    matches = (kinds.get(int(found[1])) for pattern, kinds in _KINDS.items() if (found := re.match(pattern, name)))
    if (kind := next(matches, None)) is None:
        raise FormatError(f"elements of type {name} are not supported")
    count = len(CELL_TYPES[kind].nodes)
    elements, pending = [], []
    for row in card.rows:  # an element may take several lines
        pending += [label(word) for word in row if word]
        if len(pending) > count:
            number, *nodes = pending
            oriented_beam = name.startswith("B3") and len(nodes) == count + 1
            if len(nodes) > count and not oriented_beam:
                raise FormatError(f"element {number} does not have the {count} nodes of a {name}; is it cut short?")
            nodes = [nodes[0], nodes[2], nodes[1]] if kind == "line3" else nodes[:count]
            elements.append((number, Element(name, kind, nodes)))
            pending = []
    if pending:
        raise FormatError(f"a {name} element does not have {count} nodes; is the file cut short?")
    scope.add_elements(elements, card.options.get("ELSET"))


def read_set(scope: Scope, card: Card) -> None:
    """Read an *NSET or *ELSET card."""
    card.allow(card.keyword, "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED", "INPUT")
    family: Family = "node" if card.keyword == "NSET" else "element"
    name, owner = card.option(card.keyword), scope
    if instance := card.options.get("INSTANCE"):
        if instance.upper() not in scope.instances:
            raise FormatError(f"the instance '{instance}' is not defined")
        owner = scope.instances[instance.upper()]
    entries: list[Entry] = []
    if family == "node" and "ELSET" in card.options:
        for instance_scope, number in owner.members("element", card.option("ELSET")):
            entries += [(instance_scope, node) for node in instance_scope.element(number).nodes]
    for row in card.rows:
        if "GENERATE" in card.options:
            first, last, step = labels(row, 0, 0, 1)
            if not 0 < first <= last or step < 1 or len(row) > 3:
                raise FormatError(f"'{', '.join(row)}' is not a rising range: first, last, increment")
            entries.append((owner, range(first, last + 1, step)))
        else:
            entries += [entry for word in row if word for entry in owner.entries(family, word)]
    scope.extend(family, name, entries)
    if "UNSORTED" in card.options:
        scope.unsorted.add(name.upper())
