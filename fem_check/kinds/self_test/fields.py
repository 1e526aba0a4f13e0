"""Tests with a prescribed exact displacement field: the patch test, and manufactured solutions.

Stresses and body forces follow from the field by numerical differentiation and a Hooke's law written
here in E and nu, so nothing is shared with the element code.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from analytic.parts.material import Material
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.elements import quadrature, shape
from fem_check.fe.core.loads import body_load, surface_load
from fem_check.fe.core.solvers import solver_name
from fem_check.fe.core.static import Solution, StaticModel, solve
from fem_check.fe.core.stress import tensor
from fem_check.results.records import Curve, Panel, Plot, Quantity, Table
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference
from meshes.cells import CELL_TYPES
from meshes.generate.block import block_mesh

MATERIAL = Material(73000, 0.33)  # at 0.25 the two Lamé constants are equal, and swapping them goes unseen
THEORIES: tuple[Theory, ...] = ("plane-stress", "plane-strain", "axisymmetric", "3d")


@dataclass(frozen=True)
class ExactField:
    """A chosen displacement field, with the stresses and loads that make it an exact solution."""

    displacement: Callable[[np.ndarray], np.ndarray]
    theory: Theory

    def stress(self, points: np.ndarray) -> np.ndarray:
        """Hooke's law on the displacement gradient, which a complex step gives to round-off."""
        dim, nu = points.shape[-1], MATERIAL.poissons_ratio
        gradient = np.zeros((*points.shape[:-1], 3, 3))
        for axis, step in enumerate(1e-30j * np.eye(dim)):
            gradient[..., :dim, axis] = self.displacement(points + step).imag * 1e30
        strain = (gradient + np.swapaxes(gradient, -1, -2)) / 2
        if self.theory == "axisymmetric":
            strain[..., 2, 2] = self.displacement(points)[..., 0] / points[..., 0]
        if self.theory == "plane-stress":
            strain[..., 2, 2] = -nu / (1 - nu) * (strain[..., 0, 0] + strain[..., 1, 1])
        swelling = np.trace(strain, axis1=-2, axis2=-1)[..., None, None] * np.eye(3)
        return MATERIAL.youngs_modulus / (1 + nu) * (strain + nu / (1 - 2 * nu) * swelling)

    def body_force(self, points: np.ndarray) -> np.ndarray:
        """The body force b = -div(sigma), by central differences."""
        dim = points.shape[-1]
        divergence = sum(
            (self.stress(points + step) - self.stress(points - step))[..., :dim, axis] / 2e-4
            for axis, step in enumerate(1e-4 * np.eye(dim))
        )
        if self.theory == "axisymmetric":
            stress = self.stress(points)
            divergence += (stress[..., :2, 0] - stress[..., 2, 2, None] * [1, 0]) / points[..., :1]
        return -np.asarray(divergence)

    def traction(self, points: np.ndarray, normals: np.ndarray) -> np.ndarray:
        dim = points.shape[-1]
        return (self.stress(points)[..., :dim, :dim] @ normals[..., None])[..., 0]

    def solve(self, kind: str, divisions: int, place: Callable[[np.ndarray], np.ndarray]) -> tuple[Body, Solution]:
        """The FE solution of a block that follows the field on half of its sides, and has its tractions on the rest."""
        mesh = block_mesh(kind, [divisions] * CELL_TYPES[kind].dim, place)
        body = Body(mesh, MATERIAL, self.theory, 1.7)
        held = np.concatenate([mesh.nodes(side) for side in mesh.regions if side.endswith("0")])
        forces = body_load(body, self.body_force) if self.displacement is _waves else 0 * mesh.points
        forces += sum(surface_load(body, side, self.traction) for side in mesh.regions if side.endswith("1"))
        prescribed = np.full(mesh.points.shape, np.nan)
        prescribed[held] = self.displacement(mesh.points[held])
        return body, solve(StaticModel(body, forces, prescribed))


def _kinds(theory: Theory) -> list[str]:
    return [kind for kind, cell in CELL_TYPES.items() if cell.dim == (3 if theory == "3d" else 2)]


def _linear(theory: Theory, points: np.ndarray) -> np.ndarray:
    if theory == "axisymmetric":  # the only constant stresses that need no body force
        return 1e-3 * points * [1.3, -0.4]
    dim = points.shape[-1]
    return 1e-3 * points @ np.array([[1.3, 0.5, -0.7], [0.2, -0.4, 0.9], [0.6, 1.1, 0.8]])[:dim, :dim]


def _waves(points: np.ndarray) -> np.ndarray:
    dim = points.shape[-1]
    numbers = np.array([[0.9, -0.5, 0.6], [0.4, 1.0, -0.7], [-0.6, 0.3, 0.8]])[:dim, :dim]
    return 1e-3 * np.sin(points @ numbers + np.arange(dim))


def _warped(unit: np.ndarray) -> np.ndarray:
    """A map of the unit block that leaves no two cells alike, and curves the quadratic ones."""
    return 1 + unit + 0.05 * np.sin(4 * np.roll(unit, 1, axis=1) + 3 * unit + np.arange(unit.shape[1]))


def _bent(unit: np.ndarray) -> np.ndarray:
    radius, angle = 2 + unit[:, :1], 0.1 + 0.5 * unit[:, 1:2]
    return np.hstack([radius * np.cos(angle), radius * np.sin(angle), unit[:, 2:] * (0.8 + 0.1 * radius)])


class PatchTest:
    """A constant stress on a distorted patch must come out exactly, for every element and theory."""

    def specs(self) -> Mapping[str, Spec]:
        return {
            f"{theory}_{kind}": Spec(f"Error of {kind}, {theory}", "") for theory in THEORIES for kind in _kinds(theory)
        }

    def run(self, refinement: Refinement) -> Findings:
        def level(_: Step) -> Level[None]:
            errors, residual, unknowns = {}, 0.0, 0
            for theory in THEORIES:
                exact = ExactField(partial(_linear, theory), theory)
                for kind in _kinds(theory):
                    body, solution = exact.solve(kind, 3, _warped)
                    points, field = body.mesh.points, solution.field
                    pairs = (
                        (field.displacement, exact.displacement(points)),
                        (tensor(field.stress), exact.stress(points)),
                    )
                    errors[f"{theory}_{kind}"] = max(np.abs(a - b).max() / np.abs(b).max() for a, b in pairs)
                    residual, unknowns = max(residual, solution.residual), max(unknowns, points.size)
            return Level(errors, unknowns, solver_name(), residual, None)

        fe, _ = refinement.converge("Patches", level, self.specs(), remeshable=False, refine=())
        exact = {name: Quantity(q.value, 0.0, "", q.label, "settled") for name, q in fe.items()}
        references = [Reference("exact", name, 0.0, "Constant stress", scale=1.0, tolerance=1e-9) for name in fe]
        return Findings(exact, references, assumptions=["Each error is the largest at any node, over the exact value."])


@dataclass(frozen=True)
class Manufactured:
    """The errors in a smooth field on curved meshes must fall at the rates that theory gives."""

    theory: Theory

    def specs(self) -> Mapping[str, Spec]:
        return {
            f"{kind}_{what}_order": Spec(f"Order of {what}, {kind}", "")
            for kind in _kinds(self.theory)
            for what in ("displacement", "stress")
        }

    def run(self, refinement: Refinement) -> Findings:
        fe, references, rows = {}, [], []
        curves: dict[str, list[Curve]] = {"Displacement": [], "Stress": [], "Recovered stress": []}
        for kind in _kinds(self.theory):
            degree = CELL_TYPES[kind].order
            divisions = np.array([3, 5, 7] if self.theory == "3d" else [4, 8, 16]) * (3 if degree == 1 else 1)
            errors = np.array([self._errors(refinement, kind, int(count)) for count in divisions])
            orders = np.log(errors[:-1] / errors[1:]) / np.log(divisions[1:] / divisions[:-1])[:, None]
            rows.append((kind, *orders[-1].tolist()))
            for index, (what, ideal) in enumerate((("displacement", degree + 1), ("stress", degree))):
                name, (early, late) = f"{kind}_{what}_order", orders[:, index].tolist()
                fe[name] = Quantity(late, abs(late - early), "", self.specs()[name].label, "monotone")
                references.append(Reference("theory", name, ideal, "A priori error estimate", tolerance=0.10))
            for group, values in zip(curves.values(), errors.T, strict=True):
                group.append(Curve(kind, tuple((divisions[-1] / divisions).tolist()), tuple(values.tolist())))
        panels = tuple(
            Panel("Relative element size", "Relative L2 error", tuple(group), title, logarithmic=True)
            for title, group in curves.items()
        )
        table = Table("orders", "Observed orders", ("Element", *curves), ("", ".2f", ".2f", ".2f"), tuple(rows))
        note = "Orders are those of the two finest meshes; the error bar is their change from the two coarsest."
        return Findings(fe, references, [table], [Plot("errors", "Errors under refinement", panels, 3)], [note])

    def _errors(self, refinement: Refinement, kind: str, divisions: int) -> list[float]:
        """Relative L2 errors of displacement, of the elements' own stress, and of recovered stress."""
        exact = ExactField(_waves, self.theory)

        def level(_: Step) -> Level[tuple[Body, Solution]]:
            body, solution = exact.solve(kind, divisions, _bent)
            return Level({}, body.mesh.points.size, solver_name(), solution.residual, (body, solution))

        _, (body, solution) = refinement.converge(f"{kind}, {divisions} a side", level, {}, remeshable=False)
        rows, field = body.mesh.cells[kind], solution.field
        points, weights = quadrature(kind, 2 * CELL_TYPES[kind].order + 2)
        mapped, values = body.mapped(kind, rows, points), shape(kind, points)[0]
        gradient = np.swapaxes(field.displacement[rows], 1, 2)[:, None] @ mapped.derivatives
        in_elements = np.tensordot(gradient, body.strain_operator, ((2, 3), (1, 2))) @ body.elasticity

        def error(found: np.ndarray, wanted: np.ndarray) -> float:
            volume = (mapped.volume * weights).ravel()
            gap, size = ((volume @ (v**2).reshape(len(volume), -1)).sum() for v in (found - wanted, wanted))
            return math.sqrt(gap / size)

        stress = exact.stress(mapped.points)
        return [
            error(values @ field.displacement[rows], _waves(mapped.points)),
            error(tensor(in_elements), stress),
            error(tensor(values @ field.stress[rows]), stress),
        ]
