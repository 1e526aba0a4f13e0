"""A floating ring gear between planets and a spline: ring formulas against FE."""

from collections.abc import Mapping

from analytic.ring import PlainRing
from analytic.stiffening import equivalent_ring
from fem_check.fe.body import Theory
from fem_check.fe.cyclic import solve_cyclic, whole_model
from fem_check.fe.field import CyclicField
from fem_check.fe.static import StaticModel
from fem_check.refinement import Level, Refinement, Spec
from fem_check.results import Quantity
from fem_check.studies.ring_gear import comparison, ladder, paper
from fem_check.studies.ring_gear.case import RingGearCase
from fem_check.studies.ring_gear.formulas import formulas, range_warnings
from fem_check.studies.ring_gear.ladder import Rung
from fem_check.studies.ring_gear.models import ring_model
from fem_check.studies.ring_gear.readout import FILLETS, RIM, FieldReader, RimCurves
from fem_check.study import Findings, Reference, Study
from meshes.mesh import Mesh

MAX_UNKNOWNS = 20_000_000
NEAR_ZERO = 0.2
"""Below this share of its curve's peak, a quantity's discrepancy is taken over that peak."""

_FORMULA_RUNGS = (
    ("Paper", ""),
    ("+ couple", "the tangential force and its couple"),
    ("+ k_I", "stiffening by the teeth"),
)
_FE_RUNGS = {
    "plain": ("Plain 2D", "elasticity in place of a beam under point loads"),
    "plane-stress": ("Toothed 2D", "real teeth and notches in place of k_I"),
    "plane-strain": ("Plane strain", "plane strain"),
    "3d": ("Toothed 3D", "the face width, over which the section distorts"),
}
_ASSUMPTIONS = (
    "Each planet loads one tooth along its line of action, uniformly over its span, without friction. "
    "The spline loads the opposite flank of every tooth equally. The ring floats.",
    "Quantities are means over the face width, apart from the peak anywhere and the fillet stresses. "
    "'At the load' is the radius through the first planet's pitch point; 'midway' is half a planet spacing behind it.",
    "Inner nominal stress is the linear part of the stress across the rim at a tooth space; at the load, the mean "
    "of the two spaces beside the tooth. Root surface stress includes the notch, which no ring formula has.",
)


class RingGearStudy(Study[RingGearCase]):
    case_type = RingGearCase
    exports = ("gear", "gear-2d", "plain", "plain-2d", "pitch", "pitch-2d")

    def __init__(self, case: RingGearCase) -> None:
        super().__init__(case)
        self.material, self.loading, self.theory = case.material.part(), case.loading(), case.model.theory
        self.formulas = formulas(self.loading, self.material, out_of_plane=self.theory == "3d")

    def specs(self) -> Mapping[str, Spec]:
        return RIM | FILLETS

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        loading, case = self.loading, self.case
        rungs = [
            Rung(name, effect, formula.curves.quantities(loading))
            for (name, effect), formula in zip(_FORMULA_RUNGS, self.formulas, strict=True)
        ]
        face_allowance = rungs[-1].values["outer_hoop_peak"] - rungs[-1].values["outer_hoop_peak_mean"]
        for step in dict.fromkeys(("plain", "plane-stress", self.theory)):
            fe, (curves, field) = self._converge(refinement, step)
            values = {name: fe[name].value for name in RIM}
            values["outer_hoop_peak"] += face_allowance if step != self.theory else 0
            rungs.append(Rung(*_FE_RUNGS[step], values, {name: fe[name].uncertainty for name in RIM}))

        references = []
        for index, formula in enumerate(self.formulas):
            for name in RIM:
                peak = comparison.field_peak(curves, name)
                scale = peak if abs(fe[name].value) < NEAR_ZERO * peak else None
                value, why = rungs[index].values[name], ladder.explain(rungs[index:], name)
                references.append(Reference(formula.model, name, value, formula.source, scale, if_missed=why))

        carried = "In the first row the 2D steps keep the formula's out-of-plane stress, until 3D replaces it."
        tables = [
            ladder.table(rungs, carried if self.theory == "3d" else ""),
            comparison.error_table(self.formulas, fe),
            paper.figures(loading, self.material),
        ]
        if paper.is_raba(loading):
            tables.insert(0, paper.table_5(loading, fe))
        if case.material.yield_strength is not None:
            tables.append(paper.strength(loading, fe, case.material.yield_strength, case.strength.safety_factor))
        return Findings(
            {name: fe[name] for name in self.specs()},
            references,
            tables,
            [comparison.plot(self.formulas, curves, loading.planets, tolerance), ladder.plot(rungs)],
            _ASSUMPTIONS,
            range_warnings(loading, out_of_plane=self.theory == "3d"),
            {"ring": field},
        )

    def export(self, model: str, density: float) -> Mesh | StaticModel:
        part, _, flat = model.partition("-")
        theory: Theory = "plane-stress" if flat and self.theory == "3d" else self.theory
        plain = equivalent_ring(self.loading.gear) if part == "plain" else None
        made = ring_model(self.loading, self.material, theory, density, plain)
        return made.sector.mesh if part == "pitch" else whole_model(made.body, made.sector, made.forces)

    def _converge(self, refinement: Refinement, step: str) -> tuple[dict[str, Quantity], tuple[RimCurves, CyclicField]]:
        main = step == self.theory
        theory: Theory = self.theory if main else "plane-stress"
        plain: PlainRing | None = equivalent_ring(self.loading.gear) if step == "plain" else None

        def solve(density: float) -> Level[tuple[RimCurves, CyclicField]]:
            model = ring_model(
                self.loading, self.material, theory, density, plain, lambda size: refinement.admit(size, MAX_UNKNOWNS)
            )
            field, residual = solve_cyclic(model.body, model.sector, model.forces)
            reader = FieldReader(self.loading, field, model.stations)
            curves = reader.curves(plain)
            values = curves.quantities(self.loading)
            if main:
                values |= reader.fillets() | comparison.curve_errors(self.formulas, curves)
            return Level(values, model.sector.unknowns, "cyclic reduction", residual, (curves, field))

        specs = RIM | FILLETS | comparison.error_specs(self.formulas) if main else RIM
        return refinement.converge(_FE_RUNGS[step][0], solve, specs, refine=self.specs() if main else ())


STUDY = RingGearStudy
