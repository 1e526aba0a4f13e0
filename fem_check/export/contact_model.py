"""Whole bodies in frictionless contact, described for another program to solve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from analytic.errors import InputError
from fem_check.export.static_deck import deck_model
from fem_check.fe.core.body import Body
from fem_check.fe.core.elements import normals, shape
from fem_check.fe.core.static import StaticModel
from meshes.cells import CELL_TYPES
from meshes.files.inp.writer import serendipity
from meshes.mesh import Mesh, merge, nodes_of

Vector = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Part:
    """A body that is turned about its origin by the rotation vector `turn`, in radians, and then moved by `shift`.

    `forces` are (node, component), in its own axes, and `clamped` lists nodes. A part that is neither clamped nor
    tied to a `Rigid` gets weak springs, which hold it until its contacts do.
    """

    body: Body
    forces: np.ndarray | None = None
    clamped: np.ndarray | None = None
    turn: Vector = (0.0, 0.0, 0.0)
    shift: Vector = (0.0, 0.0, 0.0)

    @cached_property
    def axes(self) -> np.ndarray:
        """The part's axes, as the columns of a 3x3 matrix."""
        return np.asarray(Rotation.from_rotvec(self.turn).as_matrix())

    @cached_property
    def reduced(self) -> StaticModel:
        """The part without the nodes in the middle of faces, which a deck cannot hold."""
        forces = np.zeros(self.body.mesh.points.shape) if self.forces is None else self.forces
        return deck_model(StaticModel.floating(self.body, forces))

    def kept(self, nodes: np.ndarray) -> np.ndarray:
        """The numbers in `reduced` of those nodes that it has."""
        return np.flatnonzero(np.isin(self._kept, nodes))

    def placed(self, vectors: np.ndarray) -> np.ndarray:
        """Vectors (..., component) from its own axes to the common ones."""
        dim = self.body.mesh.dim
        return vectors @ self.axes[:dim, :dim].T

    @cached_property
    def _kept(self) -> np.ndarray:
        return nodes_of(serendipity(self.body.mesh).cells)


@dataclass(frozen=True, eq=False)
class Rigid:
    """Nodes, by part, that follow the small motion of a point `centre`, in the common axes.

    The freedoms are 0 to 2 along x, y and z, and 3 to 5 about them. Those not in `free` are held. `loads` are in N
    and N mm, and `springs` to the ground in N/mm and N mm/rad. A free one without a spring gets a weak one.
    """

    nodes: Mapping[str, np.ndarray]
    centre: Vector
    free: Sequence[int] = ()
    loads: Mapping[int, float] = field(default_factory=dict)
    springs: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Surface:
    """Those sides on a part's boundary whose nodes are all among `nodes`."""

    part: str
    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class Pair:
    """Two surfaces that may touch. The slave should have the finer mesh.

    A `clearance`, in mm, adds to the gap: the slave's nodes sink by it. CalculiX's *CLEARANCE measures from flat facets
    of the master, and so puts false gaps on curved surfaces. A `penalty` replaces the model's, as for a bearing.
    """

    slave: Surface
    master: Surface
    clearance: float = 0.0
    penalty: float | None = None


@dataclass(frozen=True, eq=False)
class ContactModel:
    """Parts in penalty contact, for one static step.

    `penalty` is the pressure per overlap, in MPa/mm; by default that of a layer of 0.01 mm of the stiffest part.
    `increments` is the least number of load steps; the surfaces are matched anew in each.
    """

    parts: Mapping[str, Part]
    pairs: Mapping[str, Pair]
    rigids: Mapping[str, Rigid] = field(default_factory=dict)
    penalty: float | None = None
    increments: int = 1
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        theories = {part.body.theory for part in self.parts.values()}
        if len(theories) != 1 or "axisymmetric" in theories:
            raise InputError("parts", "must share one theory: 3d, plane-stress or plane-strain")
        for name, part in self.parts.items():
            if self.dim == 2 and any((*part.turn[:2], part.shift[2])):
                raise InputError(f"parts.{name}", "is placed out of its plane")
        for name, pair in self.pairs.items():
            for surface in (pair.slave, pair.master):
                if surface.part not in self.parts or not len(self.sides(surface)):
                    raise InputError(f"pairs.{name}", f"has no surface on a part '{surface.part}'")
        for name, rigid in self.rigids.items():
            if not rigid.nodes or not rigid.nodes.keys() <= self.parts.keys():
                raise InputError(f"rigids.{name}", f"must tie nodes of the parts {', '.join(self.parts)}")
            if not {*rigid.loads, *rigid.springs} <= set(rigid.free) <= set(self.freedoms):
                raise InputError(f"rigids.{name}", f"loads and springs need free freedoms, among {self.freedoms}")
        held = [self.nodes(*tied) for rigid in self.rigids.values() for tied in rigid.nodes.items()]
        if np.bincount(np.concatenate([self.clamped, *held])).max(initial=0) > 1:
            raise InputError("rigids", "a node is tied twice, or both tied and clamped")

    @property
    def first(self) -> Body:
        return next(iter(self.parts.values())).body

    @property
    def dim(self) -> int:
        return self.first.mesh.dim

    @property
    def freedoms(self) -> tuple[int, ...]:
        return (0, 1, 5) if self.dim == 2 else (0, 1, 2, 3, 4, 5)

    @cached_property
    def starts(self) -> dict[str, int]:
        """Each part's first node in `mesh`."""
        counts = [len(part.reduced.forces) for part in self.parts.values()]
        return dict(zip(self.parts, np.cumsum([0, *counts[:-1]]).tolist(), strict=True))

    @cached_property
    def mesh(self) -> Mesh:
        """All parts in their places, each as a region, with the pairs' clearances."""
        points = self._placed.points.copy()
        for pair in self.pairs.values():
            if pair.clearance:
                nodes, outward = self._normals(pair.slave)
                points[nodes] -= pair.clearance * outward
        mesh = replace(self._placed, points=points)
        try:
            replace(self.first, mesh=mesh)
        except InputError:
            raise InputError("clearance", "is so large that it folds the cells under a surface") from None
        return mesh

    @cached_property
    def _placed(self) -> Mesh:
        points, regions = [], {}
        for name, part in self.parts.items():
            mesh = part.reduced.body.mesh
            points.append(part.placed(mesh.points) + part.shift[: self.dim])
            regions[name] = {kind: rows + self.starts[name] for kind, rows in mesh.cells.items()}
        return Mesh(np.vstack(points), merge(regions.values()), regions)

    @property
    def clamped(self) -> np.ndarray:
        """The clamped nodes of `mesh`."""
        by_part = [self.nodes(name, part.clamped) for name, part in self.parts.items() if part.clamped is not None]
        return np.concatenate([np.empty(0, int), *by_part])

    def nodes(self, part: str, nodes: np.ndarray) -> np.ndarray:
        """A part's nodes as those of `mesh`."""
        return self.starts[part] + self.parts[part].kept(nodes)

    def sides(self, surface: Surface) -> np.ndarray:
        """For each side of the surface, its cell in `mesh` and its number in that cell."""
        return np.vstack([places for _, _, places in self._sides(surface)])

    def _sides(self, surface: Surface) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
        """For each type of side: its name, the sides' nodes, and `sides`."""
        nodes = self.nodes(surface.part, surface.nodes)
        for kind, (rows, cells, numbers) in self._placed.boundary.items():
            inside = np.isin(rows, nodes).all(axis=1)
            yield kind, rows[inside], np.column_stack([cells[inside], numbers[inside]])

    def _normals(self, surface: Surface) -> tuple[np.ndarray, np.ndarray]:
        """The surface's nodes, and their outward unit normals (node, component)."""
        points = self._placed.points
        sums = np.zeros(points.shape)
        for kind, rows, _ in self._sides(surface):
            if len(rows):
                outward = normals(points[rows], shape(kind, CELL_TYPES[kind].nodes)[1])
                np.add.at(sums, rows, outward / np.linalg.norm(outward, axis=-1, keepdims=True))
        nodes = np.flatnonzero(sums.any(axis=1))
        return nodes, sums[nodes] / np.linalg.norm(sums[nodes], axis=1, keepdims=True)
