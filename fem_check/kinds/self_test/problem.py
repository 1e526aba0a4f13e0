"""A benchmark: a model on a series of meshes, and the known answers at its gauges."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fem_check.fe.core.field import Field
from fem_check.fe.core.solvers import solver_name
from fem_check.fe.core.static import StaticModel, solve
from fem_check.fe.cyclic.modes import lowest_modes, mode_field
from fem_check.results.gauges import Gauge, Gauges
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference

MAX_UNKNOWNS = 1_000_000


def gauge(label: str, component: str, point: Sequence[float] | np.ndarray) -> Gauge:
    return Gauge(label, component, np.array([point], dtype=float), np.ones(1))


@dataclass(frozen=True)
class Problem:
    """A benchmark with known `answers`: readings at its `gauges`, or without those its lowest frequencies."""

    model: Callable[[float], StaticModel]
    """Builds the model at a mesh density."""
    source: str
    tolerance: float
    answers: Mapping[str, float]
    gauges: Gauges = field(default_factory=Gauges)
    assumptions: Sequence[str] = ()

    def specs(self) -> Mapping[str, Spec]:
        return self.gauges.specs() or {name: Spec(f"Mode {n}", "Hz", True) for n, name in enumerate(self.answers, 1)}

    def level(self, model: StaticModel) -> Level[Field]:
        body = model.body
        if self.gauges.by_name:
            solution = solve(model)
            solved, residual = solution.field, solution.residual
            values = self.gauges.read(solved, body.material)
        else:
            modes = lowest_modes(body, np.flatnonzero(~np.isnan(model.prescribed)), len(self.answers))
            values = {name: mode.frequency for name, mode in zip(self.answers, modes, strict=True)}
            residual, solved = max(mode.residual for mode in modes), mode_field(body, modes[0])
        return Level(values, body.mesh.points.size, solver_name(), residual, solved)

    def run(self, refinement: Refinement) -> Findings:
        def level(step: Step) -> Level[Field]:
            model = self.model(step.density)
            refinement.admit(model.forces.size, MAX_UNKNOWNS)
            return self.level(model)

        fe, solved = refinement.converge("Benchmark", level, self.specs())
        references = [
            Reference("reference", name, value, self.source, tolerance=self.tolerance)
            for name, value in self.answers.items()
        ]
        return Findings(fe, references, assumptions=self.assumptions, fields={"field": solved})
