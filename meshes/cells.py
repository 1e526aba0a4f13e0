"""Cell types: their nodes on the reference cell and their sides. Up to order 2, names and node order are VTK's."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np

_CORNERS: dict[str, list[list[int]]] = {
    "vertex": [[]],
    "line": [[0], [1]],
    "triangle": [[0, 0], [1, 0], [0, 1]],
    "quad": [[0, 0], [1, 0], [1, 1], [0, 1]],
    "tetra": [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "wedge": [[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (0, 1))],
    "hexahedron": [[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))],
}
# Corners are single digits. Sides face outward and come in Abaqus's order.
_SIDES = {
    "vertex": "",
    "line": "0 1",
    "triangle": "01 12 20",
    "quad": "01 12 23 30",
    "tetra": "021 013 123 203",
    "wedge": "021 345 0143 1254 2035",
    "hexahedron": "0321 4567 0154 1265 2376 3047",
}
_WEDGE_EDGES = "01 12 20 34 45 53 03 14 25"
_BRICK_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37"
# Each further node of a quadratic cell lies at the mean of these corners.
_QUADRATIC = {
    "line3": ("line", "01"),
    "triangle6": ("triangle", "01 12 20"),
    "quad8": ("quad", "01 12 23 30"),
    "quad9": ("quad", "01 12 23 30 0123"),
    "tetra10": ("tetra", "01 12 20 03 13 23"),
    "wedge15": ("wedge", _WEDGE_EDGES),
    "wedge18": ("wedge", f"{_WEDGE_EDGES} 0143 1254 2035"),
    "hexahedron20": ("hexahedron", _BRICK_EDGES),
    "hexahedron27": ("hexahedron", f"{_BRICK_EDGES} 0374 1265 0154 3267 0123 4567 01234567"),
}


def groups(text: str) -> list[list[int]]:
    return [[int(digit) for digit in group] for group in text.split()]


def match(wanted: np.ndarray, among: np.ndarray) -> np.ndarray:
    """For each row of `wanted`, the index of the nearest row of `among`."""
    return np.abs(wanted[:, None] - among).sum(axis=2).argmin(axis=1)


@dataclass(frozen=True)
class CellType:
    name: str
    shape: str
    """Name of the linear type with the same corners."""
    extra_nodes: str = ""

    @property
    def dim(self) -> int:
        return len(_CORNERS[self.shape][0])

    @property
    def corners(self) -> int:
        return len(_CORNERS[self.shape])

    @property
    def simplex(self) -> int:
        """The number of leading reference coordinates whose sum is at most 1."""
        return {"triangle": 2, "wedge": 2, "tetra": 3}.get(self.shape, 1)

    @property
    def order(self) -> int:
        return 2 if self.extra_nodes else 1

    @cached_property
    def parents(self) -> list[list[int]]:
        """For each node, the corners in whose middle it lies."""
        return [[corner] for corner in range(self.corners)] + groups(self.extra_nodes)

    @cached_property
    def nodes(self) -> np.ndarray:
        corners = np.array(_CORNERS[self.shape], dtype=float)
        return np.array([corners[group].mean(axis=0) for group in self.parents])

    @cached_property
    def sides(self) -> list[tuple[str, np.ndarray]]:
        """Type and local nodes of each side."""
        node_of = {frozenset(group): index for index, group in enumerate(self.parents)}
        sides = []
        for corners in groups(_SIDES[self.shape]):
            # Richer types come later in CELL_TYPES, so the last that fits is the side's.
            options = [
                (kind.name, [node_of.get(frozenset(corners[c] for c in group)) for group in kind.parents])
                for kind in CELL_TYPES.values()
                if (kind.dim, kind.corners) == (self.dim - 1, len(corners))
            ]
            name, nodes = [option for option in options if None not in option[1]][-1]
            sides.append((name, np.array(nodes)))
        return sides

    @cached_property
    def mirrored(self) -> np.ndarray:
        """The node order that turns a cell inside out."""
        flipped = 1 - self.nodes if self.dim < 2 else self.nodes[:, [1, 0, 2][: self.dim]]
        return match(flipped, self.nodes)


@dataclass(frozen=True)
class HighOrderType(CellType):
    """A cell type of order 3 or more. Its corners come first, and then the other nodes of an even lattice."""

    steps: int = 3
    """Lattice steps along an edge."""

    @property
    def order(self) -> int:
        return self.steps

    @cached_property
    def nodes(self) -> np.ndarray:
        corners = [tuple(self.order * x for x in corner) for corner in _CORNERS[self.shape]]
        lattice = product(range(self.order + 1), repeat=self.dim)
        others = [at for at in lattice if sum(at[: self.simplex]) <= self.order and at not in corners]
        return np.array([*corners, *others]) / self.order

    @cached_property
    def sides(self) -> list[tuple[str, np.ndarray]]:
        sides = []
        for linear, corners in CELL_TYPES[self.shape].sides:
            side, places = CELL_TYPES[full_type(linear, self.order)], self.nodes[corners]
            axes = places[[1, -1][: side.dim]] - places[0]
            sides.append((side.name, match(places[0] + side.nodes @ axes, self.nodes)))
        return sides


class _Types(dict[str, CellType]):
    """Cell types by name. It lists those that files hold, and makes one of higher order on request."""

    def __missing__(self, name: str) -> CellType:
        if "-p" not in name:
            raise KeyError(name)
        return _high_order(name)


@cache
def _high_order(name: str) -> HighOrderType:
    shape, _, order = name.partition("-p")
    return HighOrderType(name, shape, steps=int(order))


def full_type(shape: str, order: int) -> str:
    """The name of the type with a whole lattice of nodes."""
    if order == 1 or shape == "vertex":
        return shape
    if order == 2:
        return [name for name, (linear, _) in _QUADRATIC.items() if linear == shape][-1]
    return f"{shape}-p{order}"


CELL_TYPES = _Types(
    {name: CellType(name, name) for name in _CORNERS}
    | {name: CellType(name, shape, extra) for name, (shape, extra) in _QUADRATIC.items()}
)
