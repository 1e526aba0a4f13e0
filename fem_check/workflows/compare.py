"""Outside results against a case's FE solution and closed forms."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fem_check.results.checks import near_zero_scale, resolve_rows
from fem_check.results.gauges import FIELD_UNITS, Gauges
from fem_check.results.records import Cell, Curve, Panel, Plot, Quantity, Table
from fem_check.results.refinement import DENSITIES, Refinement, Spec
from fem_check.results.study import Findings, Reference, Study
from fem_check.workflows.outside import read_outside
from meshes.generate.size import Size

Predictions = dict[str, dict[str, float]]
"""The values that the case's models predict, by model and then by quantity."""


class Comparison(Study[Any]):
    """A study whose checks are the outside values; the case's own models stand beside them in a table.

    With `same_mesh`, a field that was solved on our export is set against our quadratic solve of that very mesh.
    """

    def __init__(self, study: Study[Any], path: Path, step: int | None = None, same_mesh: bool = True) -> None:
        super().__init__(study.case.model_copy(update={"check": (), "expect": (), "formula_misses": None}))
        self.study, self.name, self.outside = study, path.name, read_outside(study, path, step)
        self.choices, self.warnings, self._same_mesh = study.choices, study.warnings, same_mesh
        study.gauges = Gauges(self.outside.gauges)
        study.rows = resolve_rows(study.case, study.specs())

    def specs(self) -> Mapping[str, Spec]:
        return self.study.specs()

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return self.study.sizes(density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        outside = self.outside
        if self._same_mesh and outside.cells and outside.cells == self.study.cells(DENSITIES[refinement.quality][-1]):
            refinement.elements = "quadratic"
        findings = self.study.run(refinement, tolerance)
        fe, models = findings.quantities, Predictions()
        for reference in findings.references:
            models.setdefault(reference.model, {})[reference.quantity] = reference.value
        for row in self.study.rows:
            models.setdefault(row.model, {})[row.quantity] = row.reference
        scales = {row.quantity: row.scale for row in findings.references}
        scales |= {row.quantity: row.scale for row in self.study.rows}
        peaks: dict[str, float] = {}
        for name, gauge in outside.gauges.items():
            peaks[gauge.field] = max(peaks.get(gauge.field, 0), abs(fe[name].value))
        for name, gauge in outside.gauges.items():
            scales[name] = near_zero_scale(fe[name].value, peaks[gauge.field])
            for model, value in self.study.predict(gauge).items():
                models.setdefault(model, {})[name] = float(value)
        models = {model: values for model, values in models.items() if values.keys() & outside.values.keys()}
        return replace(
            findings,
            quantities={name: fe[name] for name in outside.values},
            references=[Reference(self.name, name, v, scale=scales.get(name)) for name, v in outside.values.items()],
            tables=[self._table(fe, models, scales)],
            plots=self._plots(fe, models),
            warnings=[*findings.warnings, *outside.notes],
        )

    def _table(self, fe: Mapping[str, Quantity], models: Predictions, scales: Mapping[str, float | None]) -> Table:
        rows = []
        for name, theirs in self.outside.values.items():
            ours, divisor = fe[name], scales.get(name) or theirs
            row: list[Cell] = [f"{ours.label}, {ours.unit}", theirs]
            for value in (ours.value, *(values.get(name) for values in models.values())):
                row += [value, 100 * (value - theirs) / divisor if value is not None and divisor else None]
            rows.append((*row[:3], ours.uncertainty, *row[3:]))
        return Table(
            "side-by-side",
            f"{self.name} beside our FE and the case's models",
            ("Quantity", "Theirs", "Our FE", "±", "%", *(text for model in models for text in (model, "%"))),
            ("", ".4g", ".4g", ".2g", "+.1f", *[".4g", "+.1f"] * len(models)),
            tuple(rows),
            "Here each % is (value − theirs) / theirs; near zero it is over the same scale as the check above.",
        )

    def _plots(self, fe: Mapping[str, Quantity], models: Predictions) -> list[Plot]:
        """The plot of the readings: a panel for each field, over the coordinate that takes the most values."""
        outside, panels = self.outside, []
        for field in dict.fromkeys(gauge.field for gauge in outside.gauges.values()):
            names = [name for name, gauge in outside.gauges.items() if gauge.field == field]
            axis = max(outside.places[names[0]], key=lambda key: len({outside.places[name][key] for name in names}))
            names = [names[index] for index in np.argsort([outside.places[name][axis] for name in names])]
            series = {self.name: outside.values} | {m: v for m, v in models.items() if v.keys() >= set(names)}
            x, errors = tuple(outside.places[n][axis] for n in names), tuple(fe[n].uncertainty or 0 for n in names)
            curves = [Curve("Our FE", x, tuple(fe[name].value for name in names), "fe", errors=errors)]
            curves += [Curve(label, x, tuple(values[name] for name in names)) for label, values in series.items()]
            x_label = f"{axis}, {'degrees' if axis == 'angle' else 'mm'}"
            panels.append(Panel(x_label, f"{field}, {FIELD_UNITS[field]}", tuple(curves)))
        return [Plot("readings", f"{self.name} against FE", tuple(panels))] if panels else []
