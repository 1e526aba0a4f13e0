"""A coupling's cylindrical shell under one of five loadings: shell formulas against harmonic FE."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial

from analytic.parts.ring import PlainRing
from fem_check.errors import InputError, SolveError
from fem_check.fe.core.body import Body
from fem_check.fe.harmonic.fourier import HarmonicField
from fem_check.kinds.shell.loadings import LOADINGS, SLENDEREST, Answer, ShellCase
from fem_check.models.shell import ShellModel
from fem_check.results.causes import Steps, explained
from fem_check.results.checks import near_zero_scale
from fem_check.results.records import Panel, Plot, Quantity, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study

MAX_UNKNOWNS = 3_000_000
MAX_THICKNESS_RATIO = 0.05
_UNSTRETCHED = 400
"""Radius over wall of the shell that stands for one which neither stretches nor shears. Far more is ill-conditioned."""
_NEXT_MODEL = {
    "ring": ("inextensional", "the shell's twist and its stiffness as a plate"),
    "rigid-shell": ("flexible-shell", "the shell's give while the splines share the load"),
}
"""The next better model after each, and the effect that it adds."""
_LABELS = {
    "edge_deflection": ("Deflection of the near edge", "µm"),
    "middle_deflection": ("Deflection in the middle", "µm"),
    "far_deflection": ("Deflection of the far edge", "µm"),
    "edge_bulge": ("Bulge of the near edge at 90°", "µm"),
    "edge_slope": ("Slope of the near edge", "mrad"),
    "bending_stress": ("Bending stress, a quarter along", "MPa"),
    "bending_stress_peak": ("Bending stress, peak", "MPa"),
    "wind_up": ("Tangential shift of the edge", "µm"),
    "stretch": ("Axial stretch", "µm"),
    "load_factor": ("Largest over mean load of spring splines", ""),
    "edge_ovalisation": ("Ovalisation of the near edge", "µm"),
}


class ShellStudy(Study[ShellCase]):
    case_type = ShellCase
    exports = ("meridian",)

    def __init__(self, case: ShellCase) -> None:
        super().__init__(case)
        self.sort, self.shell, self.material = case.one_of(*LOADINGS), case.shell.part(), case.material.part()
        load = getattr(case, self.sort)
        self.width = getattr(load, "width", 0.0)
        if self.width > self.shell.face_width:
            raise InputError(f"{self.sort}.width", f"must not exceed the shell's length, {self.shell.face_width:g} mm")
        self.loading = LOADINGS[self.sort](self.shell, self.material, load)
        self.formulas = self.loading.formulas()

    def specs(self) -> Mapping[str, Spec]:
        return {name: Spec(*_LABELS[name], finite=True) for name in self.formulas[0].answer.values}

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        try:
            fe, (answer, field) = refinement.converge("Shell", partial(self._solve, refinement), self.specs())
        except SolveError as error:
            if (slenderness := self.shell.mean_radius / self.shell.thickness) < SLENDEREST / 20:
                raise
            cause = f"the radius is {slenderness:.3g} times the wall, and {error}"
            raise InputError("shell.thickness", cause) from None
        assumptions = ["FE is the solid wall, harmonic by harmonic. Displacements are means through the wall."]
        if self.sort == "misaligned":
            assumptions.append("The splines are not meshed: they are the formulas' springs and gaps, on the FE shell.")
        references = explained(self._references(fe, answer), fe, tolerance, self._experiments(fe, refinement.brief))
        plots = [self._plot(answer)]
        return Findings(fe, references, (), plots, assumptions, self._warnings(), {"shell": field})

    def _experiments(self, fe: Mapping[str, Quantity], brief: bool) -> Callable[[Reference], Steps]:
        shell, values = self.shell, {formula.model: formula.answer.values for formula in self.formulas}

        @cache
        def unstretched() -> dict[str, float]:
            """FE of a far thinner wall, scaled to this one's bending stiffness."""
            wall, diameter = min(shell.mean_radius / _UNSTRETCHED, shell.thickness), 2 * shell.mean_radius
            thin = PlainRing(diameter - wall, diameter + wall, shell.face_width)
            answer, _ = replace(self.loading, shell=thin).fe(ShellModel(thin, self.material, [self.width], 1.0))
            return {name: value * (wall / shell.thickness) ** 3 for name, value in answer.values.items()}

        def steps(reference: Reference) -> Steps:
            name, found = reference.quantity, {}
            if reference.model in _NEXT_MODEL:
                better, effect = _NEXT_MODEL[reference.model]
                found[effect] = values[better][name] - reference.value
            if "inextensional" in values and not brief:
                found["the wall's stretching and shear"] = fe[name].value - unstretched()[name]
            return found

        return steps

    def export(self, model: str, density: float) -> Body:
        return self._model(density).body

    def _model(self, density: float) -> ShellModel:
        marks = [self.width]
        if self.sort == "band":
            marks.append(self.shell.face_width - self.width)
        return ShellModel(self.shell, self.material, marks, density)

    def _solve(self, refinement: Refinement, step: Step) -> Level[tuple[Answer, HarmonicField]]:
        model = self._model(step.density)
        refinement.admit(3 * len(model.body.mesh.points) * (1 if self.sort in ("edge", "band") else 20), MAX_UNKNOWNS)
        answer, field = self.loading.fe(model)
        return Level(answer.values, model.unknowns, "harmonics", model.residual, (answer, field))

    def _references(self, fe: Mapping[str, Quantity], answer: Answer) -> list[Reference]:
        """The formulas' values. One near zero is judged against its scale, or else against its curve's peak."""
        deflection, stress = float(abs(answer.curves[0]).max()), float(abs(answer.curves[-1]).max())
        peaks = {"deflection": deflection, "stretch": deflection, "stress": stress}
        references = []
        for formula in self.formulas:
            for name, value in formula.answer.values.items():
                peak = answer.scales.get(name, peaks.get(name.rpartition("_")[2], 0.0))
                scale = near_zero_scale(fe[name].value, peak)
                references.append(Reference(formula.model, name, value, formula.source, scale))
        return references

    def _plot(self, answer: Answer) -> Plot:
        x_label, x = self.loading.abscissa
        panels = []
        for index, y_label in enumerate(self.loading.ordinates):
            curves = [curve("FE", x, answer.curves[index], "fe")]
            curves += [curve(formula.model, x, formula.answer.curves[index]) for formula in self.formulas]
            panels.append(Panel(x_label, y_label, tuple(curves)))
        return Plot("comparison", "Shell formulas against FE", tuple(panels))

    def _warnings(self) -> list[str]:
        shell, warnings = self.shell, []
        ratio = shell.thickness / shell.mean_radius
        if ratio > MAX_THICKNESS_RATIO:
            warnings.append(
                f"The wall is {ratio:.3f} of its radius thick; thin-shell theory assumes at most {MAX_THICKNESS_RATIO}."
            )
        if shell.face_width < 5 * shell.thickness:
            warnings.append("The shell is under five wall thicknesses long; it is a ring.")
        waves = self.case.periodic.waves if self.case.periodic else 2
        reach = 1.5 * shell.mean_radius / (waves**2 * math.sqrt(ratio))
        if self.sort not in ("edge", "band") and shell.face_width > reach:
            warnings.append(
                f"The inextensional shell assumes a length under about {reach:.3g} mm; beyond it generators bend."
            )
        return warnings


STUDY = ShellStudy
