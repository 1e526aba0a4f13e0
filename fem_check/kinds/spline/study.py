"""An involute spline joint: the book's spring models of a pair and of load sharing against 3D FE in contact."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from analytic.errors import InputError
from analytic.teeth import spline as book
from fem_check.fe.core.field import CyclicField
from fem_check.kinds.spline.case import SplineCase
from fem_check.models.spline import Gap, SplineModel, spline_sector, spline_sizes
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.records import Curve, Panel, Plot, Quantity, Table, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size
from meshes.mesh import Mesh

_SOURCE = "Airapetov & Genkin 1973, ch. 3"
_SPRINGS = "its independent springs, which pass no load along a flank or to the next pair"
_CONSTANT = "its empirical constant 15/E"
_ASSUMPTIONS = (
    "The shaft is clamped in its bore and the sleeve on its outside, on one axis. Contact is frictionless.",
    "For the approaches every pair has the same gap and load, and the turn of the root circles is taken off.",
    "`book` takes its layer from the empirical 15/E. `winkler` takes it from FE's aligned pair, so its checks test "
    "the spring model alone. The book's constants hold a rough surface, so smooth flanks do not judge them.",
)


class Tilt(NamedTuple):
    """How one pair is out of true. `crown` is the share of the face at which its top lies."""

    label: str
    lead: float = 0.0
    profile: float = 0.0
    crown: float | None = None


class Detail(NamedTuple):
    fields: list[CyclicField]
    along: Curve
    shares: dict[str, np.ndarray]


class SplineStudy(Study[SplineCase]):
    case_type = SplineCase
    exports = ("shaft", "sleeve")

    def __init__(self, case: SplineCase) -> None:
        super().__init__(case)
        self.material, self.joint, errors = case.material.part(), self.adopt(case.joint.fitted()), case.errors
        self.force, self.length, count = self.joint.pair_force(case.load.torque), case.joint.length, case.joint.teeth
        lead, profile = math.radians(errors.misalignment), math.radians(errors.profile_tilt)
        crown = errors.crown_radius
        tilts = {
            "end": lead and Tilt("End contact", lead),
            "tip": profile and Tilt("Tip contact", 0, profile),
            "corner": lead and profile and Tilt("Corner contact", lead, profile),
            "crowned": crown and Tilt("Crowned", crown=0.5),
            "crowned_tip": crown and profile and Tilt("Crowned, tip contact", 0, profile, 0.5),
            "crowned_corner": crown and profile and Tilt("Crowned, corner contact", 0, profile, 0.0),
        }
        self.tilts = {name: tilt for name, tilt in tilts.items() if isinstance(tilt, Tilt)}
        if errors.pitch_errors is not None and len(errors.pitch_errors) != count:
            raise InputError("errors.pitch_errors", f"must be {count} values, one a pair")
        angles = 2 * np.pi * np.arange(count) / count
        pitch = errors.pitch_amplitude * (1 - np.cos(angles)) + np.array(errors.pitch_errors or 0)
        leads, none = lead * np.cos(angles), np.zeros(count)
        self.joints: dict[str, list[Gap]] = {}
        """For each kind of error that the case has, the gap of every pair."""
        if pitch.any():
            self.joints["pitch"] = list(map(self._joint_gap, pitch, none))
        if lead:
            self.joints["misaligned"] = list(map(self._joint_gap, none, leads))
        if lead and pitch.any():
            self.joints["combined"] = list(map(self._joint_gap, pitch, leads))

    def specs(self) -> Mapping[str, Spec]:
        labels = {"pitch": "pitch error", "misaligned": "misalignment", "combined": "both"}
        return {
            "pair_compliance": Spec("Compliance of a pair", "µm*mm/N", True),
            "joint_stiffness": Spec("Stiffness of the joint, seat to seat", "N*m/mrad", True),
            **{f"approach_{name}": Spec(tilt.label, "µm", True) for name, tilt in self.tilts.items()},
            **{f"load_factor_{name}": Spec(f"Load factor, {labels[name]}", "", True) for name in self.joints},
        }

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return spline_sizes(self.joint, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, detail = refinement.converge("Joint", partial(self._solve, refinement), self.specs())
        empirical = book.EMPIRICAL_PAIR / self.material.youngs_modulus
        compliances = {"book": empirical, "winkler": fe["pair_compliance"].value / 1e3}
        found = {model: self._on_springs(compliance) for model, compliance in compliances.items()}
        references = [Reference("book", "pair_compliance", 1e3 * empirical, _SOURCE, if_missed=NOT_ISOLATED)]
        outgrown = {model: self._outgrown(compliance) for model, compliance in compliances.items()}
        for model, values in found.items():
            for key, value in values.items():
                steps = {_CONSTANT: found["winkler"][key] - value, _SPRINGS: fe[key].value - found["winkler"][key]}
                fits = key not in outgrown[model] | outgrown["winkler"]
                why = named_causes(steps, fe[key].value - value, fe[key].unit) if fits else NOT_ISOLATED
                references.append(Reference(model, key, value, _SOURCE, if_missed=why))
        if "crowned" in self.tilts:
            for model, printed in (("plate-printed", True), ("plate", False)):
                compliance = book.crowned_compliance(self.joint, self.material, printed=printed)
                value, source = 1e3 * compliance * self.force / self.length, f"{_SOURCE}, (1.17)"
                references.append(Reference(model, "approach_crowned", value, source, if_missed=NOT_ISOLATED))
        tables, unjudged = [], []
        if not self.case.joint.surface_layer:
            unjudged = [row for row in references if row.model != "winkler"]
            tables.append(self._unjudged(fe, unjudged))
            references = [row for row in references if row.model == "winkler"]
        fields, plots = dict(zip(self.exports, detail.fields, strict=True)), self._plots(detail, compliances)
        warnings = [
            f"{label}: by `{model}` the contact outgrows the flank, where its formula ends."
            for model, labels in outgrown.items()
            for label in labels.values()
        ]
        return Findings(fe, references, tables, plots, _ASSUMPTIONS, warnings, fields, unjudged=unjudged)

    def _on_springs(self, compliance: float) -> dict[str, float]:
        """The spring model's quantities, for pairs of this compliance in mm per N/mm."""
        bodies = book.body_compliance(self.joint, self.material)
        return {
            "joint_stiffness": self.joint.stiffness(compliance + bodies) / 1e6,
            **{f"approach_{name}": 1e3 * self._bearing(tilt, compliance).approach for name, tilt in self.tilts.items()},
            **{f"load_factor_{name}": self._shared(name, compliance).max() for name in self.joints},
        }

    def _outgrown(self, compliance: float) -> dict[str, str]:
        """The labels of the contacts that do not fit on the flank, by quantity."""
        found = {}
        for name, tilt in self.tilts.items():
            bearing = self._bearing(tilt, compliance)
            if bearing.length > self.length * 1.001 or bearing.height > self.joint.height * 1.001:
                found[f"approach_{name}"] = tilt.label
        return found

    def _unjudged(self, fe: Mapping[str, Quantity], references: list[Reference]) -> Table:
        specs = self.specs()
        rows = tuple(
            (specs[row.quantity].label, specs[row.quantity].unit, row.model, row.value, fe[row.quantity].value)
            for row in references
        )
        columns = ("Quantity", "Unit", "Model", "Formula, rough", "FE, smooth")
        note = "They are not judged. With joint.surface_layer FE has a rough surface too, and they are."
        return Table("rough", "The book's formulas for rough flanks", columns, ("", "", "", ".4g", ".4g"), rows, note)

    def export(self, model: str, density: float) -> Mesh:
        section, stations = spline_sector(self.joint.shaft if model == "shaft" else self.joint.sleeve, density)
        return section.extruded(stations).whole()

    def _crown(self, along: np.ndarray, top: float | None) -> np.ndarray:
        radius = self.case.errors.crown_radius
        return 0 * along if top is None or radius is None else (along - top * self.length) ** 2 / (2 * radius)

    def _pair_gap(self, tilt: Tilt) -> Gap:
        return lambda along, down: tilt.lead * along + tilt.profile * down + self._crown(along, tilt.crown)

    def _joint_gap(self, pitch: float, lead: float) -> Gap:
        return lambda along, _: pitch + lead * (along - self.length / 2) + self._crown(along, 0.5)

    def _bearing(self, tilt: Tilt, compliance: float) -> book.Bearing:
        height, radius = self.joint.height, self.case.errors.crown_radius
        if tilt.crown is None or radius is None:
            return book.straight(self.force, compliance * height, self.length, height, tilt.lead, tilt.profile)
        return book.crowned(self.force, compliance * height, height, radius, tilt.profile, 2 if tilt.crown else 1)

    def _shared(self, name: str, compliance: float) -> np.ndarray:
        along = self.length * (np.arange(200) + 0.5) / 200
        gaps = np.array([gap(along, along) for gap in self.joints[name]])
        return book.shared(gaps, compliance * self.force / self.length)

    def _solve(self, refinement: Refinement, step: Step) -> Level[Detail]:
        model = SplineModel(self.joint, self.material, self.case.joint.layer(self.material), step.density, refinement)
        aligned, approach = model.pair(self._pair_gap(Tilt("")), self.force)
        per_load = self.length / self.force
        tilted = {name: model.pair(self._pair_gap(tilt), self.force) for name, tilt in self.tilts.items()}
        shares = {name: model.shared(gaps, aligned) for name, gaps in self.joints.items()}
        values = {
            "pair_compliance": 1e3 * approach * per_load,
            "joint_stiffness": self.joint.stiffness(aligned.approach * per_load) / 1e6,
            **{f"approach_{name}": 1e3 * closed for name, (_, closed) in tilted.items()},
            **{f"load_factor_{name}": loads.max() for name, loads in shares.items()},
        }
        shown = next(iter(tilted.values()))[0] if tilted else aligned
        along = curve("FE", (model.along[1:] + model.along[:-1]) / 2, model.line_loads(shown), "fe")
        fields, residual = model.fields(shown)
        return Level(values, model.unknowns, "cyclic reduction", residual, Detail(fields, along, shares))

    def _plots(self, detail: Detail, compliances: Mapping[str, float]) -> list[Plot]:
        tilt, height = next(iter(self.tilts.values()), Tilt("Aligned")), self.joint.height
        along, down = self.length * (np.arange(200) + 0.5) / 200, height * (np.arange(50) + 0.5) / 50
        gaps, mean = self._pair_gap(tilt)(*np.meshgrid(along, down, indexing="ij")), self.force / self.length
        models = (
            curve(model, along, mean * book.shared(gaps, mean * compliance))
            for model, compliance in compliances.items()
        )
        panels = [Panel("Along the face, mm", "Load per length, N/mm", (detail.along, *models), tilt.label)]
        for name, loads in detail.shares.items():
            pairs = np.arange(1, len(loads) + 1)
            models = (curve(model, pairs, self._shared(name, compliance)) for model, compliance in compliances.items())
            title = self.specs()[f"load_factor_{name}"].label
            panels.append(Panel("Pair", "Load over the mean", (curve("FE", pairs, loads, "fe"), *models), title))
        return [Plot("spline", "Load along a pair, and among the pairs", tuple(panels), columns=2)]


STUDY = SplineStudy
