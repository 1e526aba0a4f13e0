"""A gear in 2D under point loads on its flanks, held on its seat or free."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.material import Material
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.elements import node_weights, shape
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.loads import Traction, edge_force, node_shares, surface_load
from fem_check.fe.core.stress import extreme_principal, principal
from fem_check.fe.cyclic.statics import solve_cases
from meshes.generate.outline import as_complex, as_vectors
from meshes.generate.tooth import tooth_sector
from meshes.transform import Sector


class FlankLoad(NamedTuple):
    """A normal force of 1 N per mm, on the flank at y > 0 or on the `back` one."""

    tooth: int
    roll: float
    back: bool = False


def root_sector(gear: CutGear, density: float, order: int = 2) -> Sector:
    return tooth_sector(gear, density, (0.25 if order == 2 else 0.5) * gear.module, fillet_cells=8, order=order)


class LoadedGear:
    """A free gear's loads are balanced on its seat: torque by a uniform shear, and the net force by a
    uniform traction or, `on_pin`, by a pressure that follows the cosine."""

    def __init__(
        self, gear: CutGear, material: Material, theory: Theory, density: float, on_pin: bool = False, order: int = 2
    ) -> None:
        self.gear, self.sector, self._on_pin = gear, root_sector(gear, density, order), on_pin
        self.body = Body(self.sector.mesh, material, theory)

    def forces(self, loads: Sequence[FlankLoad]) -> np.ndarray:
        """(tooth, node, xy) in N/mm, each tooth in its own axes."""
        forces = np.zeros((self.gear.teeth, *self.body.mesh.points.shape))
        for tooth, roll, back in loads:
            mirror = [1, -1 if back else 1]
            point = as_vectors(self.gear.flank(roll)) * mirror
            push = as_vectors(-self.gear.normal(roll)) * mirror
            forces[tooth % self.gear.teeth] += edge_force(self.body.mesh, point, push)
        return forces

    def held(self, cases: Sequence[np.ndarray]) -> Iterator[tuple[CyclicField, float]]:
        return solve_cases(self.body, self.sector, cases, self.body.mesh.nodes("seat"))

    def free(self, cases: Sequence[np.ndarray]) -> Iterator[tuple[CyclicField, float]]:
        return solve_cases(self.body, self.sector, [self.balanced(forces) for forces in cases])

    def balanced(self, forces: np.ndarray) -> np.ndarray:
        """These forces, with the reactions on the seat added."""

        def along(axis: np.ndarray) -> np.ndarray:
            return self._on_seat(lambda _, n: n * (n @ axis)[..., None] if self._on_pin else axis)

        angles = self.sector.angle * np.arange(self.gear.teeth)
        x, y = map(along, np.eye(2))  # (node, xy) on one tooth's seat
        shear = self._on_seat(lambda points, _: points[..., ::-1] * [-1, 1])
        cos, sin = np.cos(angles)[:, None, None], np.sin(angles)[:, None, None]
        shapes = np.array([cos * x - sin * y, sin * x + cos * y, shear + 0 * cos])  # (shape, tooth, node, xy)
        sizes = np.linalg.solve(np.column_stack([self._resultant(shape) for shape in shapes]), self._resultant(forces))
        return forces - np.tensordot(sizes, shapes, 1)

    def root_tension(self, field: CyclicField, tooth: int = 0, back: bool = False) -> float:
        """The largest principal stress in the tooth space beside a loaded flank."""
        # The space is bounded by the loaded tooth's fillet, and by the facing one of its neighbour.
        first = tooth - back
        sides = zip((first, first + 1), self._halves, strict=True)
        return max(float(principal(half @ field.stress[owner % self.gear.teeth]).max()) for owner, half in sides)

    def root_extremes(self, field: CyclicField) -> tuple[float, float]:
        """The least and the largest principal stress in any tooth space."""
        both = sparse.vstack(self._halves, format="csr")
        least, largest = extreme_principal(np.array([both @ own for own in field.stress]))
        return float(least.min()), float(largest.max())

    @cached_property
    def _halves(self) -> list[sparse.csr_array]:
        """Weights (place, node) on the fillet and root land at y > 0, and on the others.

        Quadratic cells are read at their nodes, and the longer ones of a higher order at many places.
        """
        mesh, halves = self.body.mesh, []
        ((kind, land),) = mesh.regions.get("root", {k: rows[:0] for k, rows in mesh.regions["fillet"].items()}).items()
        values = shape(kind, np.linspace(0, 1, 3 if mesh.order == 2 else 25)[:, None])[0]
        for fillet, side in (("fillet", 1), ("back_fillet", -1)):
            rows = np.vstack([mesh.regions[fillet][kind], land[side * mesh.points[land[:, 0], 1] > 0]])
            nodes = np.repeat(rows, len(values), axis=0)
            halves.append(node_weights(nodes, np.tile(values, (len(rows), 1)), len(mesh.points)))
        return halves

    def _on_seat(self, traction: Traction) -> np.ndarray:
        mesh = self.body.mesh
        if not self.gear.solid:
            return surface_load(self.body, "seat", traction)
        inward = -mesh.points / np.linalg.norm(mesh.points, axis=1, keepdims=True)
        return node_shares(mesh, mesh.regions["seat"])[:, None] * traction(mesh.points, inward)

    def _resultant(self, forces: np.ndarray) -> np.ndarray:
        own = as_complex(forces)
        total = own.sum(axis=1) @ np.exp(1j * self.sector.angle * np.arange(self.gear.teeth))
        return np.array([total.real, total.imag, (own @ as_complex(self.body.mesh.points).conj()).imag.sum()])
