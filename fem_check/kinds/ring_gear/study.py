"""A ring gear under its planets and its spline: the ring formulas against FE, with a ladder between them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from analytic.rings.peak_stress import outside_fit, peak_stress
from analytic.rings.ranges import range_warnings
from analytic.rings.stiffening import equivalent_ring
from fem_check.case.tables.ring_gear import RingGearCase
from fem_check.errors import SolveError
from fem_check.export.contact_model import ContactModel
from fem_check.fe.core.body import Body, Theory
from fem_check.fe.core.field import Field
from fem_check.fe.core.static import StaticModel
from fem_check.fe.cyclic.statics import whole_model
from fem_check.kinds.ring_gear import comparison, contact_report, ladder, paper, solved
from fem_check.kinds.ring_gear.deck import contact_export
from fem_check.kinds.ring_gear.formulas import formulas, held_formula
from fem_check.kinds.ring_gear.series import Finest, Readings, RingSeries
from fem_check.kinds.ring_gear.solved import RingContactSolution
from fem_check.models.ring.holders import slip_warnings
from fem_check.models.ring.model import MAX_UNKNOWNS, face_stations, model_size, ring_model
from fem_check.models.ring.readout import FILLETS, RIM, FieldReader
from fem_check.results.causes import NOT_ISOLATED
from fem_check.results.checks import near_zero_scale
from fem_check.results.gauges import Gauge, plane_point
from fem_check.results.ladder import Rung
from fem_check.results.records import Quantity
from fem_check.results.refinement import LOWEST_ORDER, Refinement, Spec
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.ring import gear_sector
from meshes.generate.size import Size
from meshes.mesh import Mesh

_FORMULA_RUNGS = (("Paper", ""), ("+ couple", "the tangential force and its couple"), ("+ k_I", ladder.K_I))
_FE_RUNGS = {
    "plain": ("Plain 2D", "elasticity in place of a beam under point loads"),
    "plane-stress": ("Toothed 2D", ladder.REAL_TEETH),
    "plane-strain": ("Plane strain", "plane strain"),
    "3d": ("Toothed 3D", "the face width, over which the section distorts"),
}
_CONTACT_RUNGS = {
    solved.FACE_ONLY: ("Face load", "the planets' load solved across the face"),
    solved.SOLVED: ("Support", "the support's load solved too"),
}
_MOST_TEETH_ESTIMATED = 300
_ASSUMPTIONS = (
    "Like the formulas, FE has each planet load one tooth along its line of action, uniformly over its span, "
    "without friction. The spline loads the opposite flank of every tooth equally. The ring floats.",
    "Quantities are means over the face width, apart from the peak anywhere and the fillet stresses. "
    "'At the load' is the radius through the first planet's pitch point; 'midway' is half a planet spacing behind it.",
    "Inner nominal stress is the linear part of the stress across the rim at a tooth space; at the load, the mean "
    "of the two spaces beside the tooth. Root surface stress includes the notch, which no ring formula has.",
)


class RingGearStudy(Study[RingGearCase]):
    case_type = RingGearCase
    exports = ("gear", "gear-2d", "plain", "plain-2d", "pitch", "pitch-2d", "contact")

    def __init__(self, case: RingGearCase) -> None:
        super().__init__(case)
        self.material, self.loading, self.theory = case.material.part(), self.adopt(case.loading()), case.model.theory
        self.formulas = formulas(self.loading, self.material, out_of_plane=self.theory == "3d")
        self.contact = self.adopt(case.contact_of(self.loading)) if case.contact else None
        self.warnings += case.unused_keys()

    def specs(self) -> Mapping[str, Spec]:
        return RIM | FILLETS | (solved.specs(self.contact) if self.contact else {}) | self.gauges.specs()

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield model_size(self.loading, self.theory, density), MAX_UNKNOWNS

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        loading, case = self.loading, self.case
        # The main model comes first, so that a mesh over the cap is refused before the ladder is solved.
        fe, finest, series = self._main_model(refinement)
        rungs = self._ladder(refinement, fe)
        references = []
        for index, formula in enumerate(self.formulas):
            for name in RIM:
                scale = near_zero_scale(fe[name].value, comparison.field_peak(finest.curves, name))
                value, why = rungs[index].values[name], "" if refinement.brief else ladder.explain(rungs[index:], name)
                references.append(Reference(formula.model, name, value, formula.source, scale, if_missed=why))
        references += self._corrected()

        beyond = [
            _rung(*names, fe, prefix) for prefix, names in _CONTACT_RUNGS.items() if prefix + "outer_hoop_peak" in fe
        ]
        carried = "In the first row the 2D steps keep the formula's out-of-plane stress, until 3D replaces it."
        tables = [
            ladder.table(rungs, carried if self.theory == "3d" and not loading.gear.helix_angle else "", beyond),
            comparison.error_table(self.formulas, fe),
            paper.figures(loading, self.material),
        ]
        if paper.is_raba(loading):
            tables.insert(0, paper.table_5(loading, fe))
        if case.material.yield_strength is not None:
            tables.append(paper.strength(loading, fe, case.material.yield_strength, case.strength.safety_factor))
        findings = Findings(
            {name: fe[name] for name in self.specs()},
            references,
            tables,
            [comparison.plot(self.formulas, finest.curves, loading.planets, tolerance), ladder.plot([*rungs, *beyond])],
            _ASSUMPTIONS,
            range_warnings(loading, out_of_plane=self.theory == "3d") + self._outside_fit(),
            finest.fields,
        )
        if finest.in_contact:
            return self._with_contact(findings, finest.in_contact, series)
        return findings if refinement.brief else replace(findings, headline=self._estimate(fe, series, refinement))

    def _ladder(self, refinement: Refinement, fe: Mapping[str, Quantity]) -> list[Rung]:
        """The rungs from the paper's model up to `fe`, the main model under the formulas' loads."""
        rungs = [
            Rung(name, effect, formula.curves.quantities(self.loading))
            for (name, effect), formula in zip(_FORMULA_RUNGS, self.formulas, strict=True)
        ]
        if self.loading.shares or self.loading.gear.helix_angle:
            rungs[1] = replace(rungs[1], effect="the loads that the paper drops: tangential, unequal or axial")
        face_allowance = rungs[-1].values["outer_hoop_peak"] - rungs[-1].values["outer_hoop_peak_mean"]
        flat_steps = () if refinement.brief or self.loading.gear.helix_angle else ("plain", "plane-stress")
        steps = list(dict.fromkeys((*flat_steps, self.theory)))
        below = [self._flat_model(refinement, step) for step in steps[:-1]]
        models = [_FE_RUNGS[step][0] for step in steps]
        refinement.meshes.sort(key=lambda mesh: models.index(mesh["model"]))
        for step, found in zip(steps, [*below, fe], strict=True):
            name, effect = _FE_RUNGS[step]
            rung = _rung(name, effect if flat_steps else ladder.ALL_OF_FE, found)
            peak = rung.values["outer_hoop_peak"] + face_allowance * (step != self.theory)
            rungs.append(replace(rung, values={**rung.values, "outer_hoop_peak": peak}))
        return rungs

    def _with_contact(self, findings: Findings, finest: RingContactSolution, series: RingSeries) -> Findings:
        assert self.contact
        fe, planets = findings.quantities, self.loading.planets
        tables = [contact_report.table(fe), *findings.tables]
        if "spline" in finest.bearing:
            tables.append(contact_report.book_table(finest, planets))
        formula = held_formula(self.loading, self.material, self.contact, self.theory)
        slips = slip_warnings(self.contact.holders, finest.values.get("fit_friction_needed", 0.0))
        return replace(
            findings,
            references=[*findings.references, *formula.references],
            tables=tables,
            plots=[*findings.plots, contact_report.plot(finest, planets, formula.spline_loads)],
            assumptions=[
                *findings.assumptions,
                contact_report.assumptions(self.contact),
                contact_report.one_position(self.contact, series.positions),
            ],
            warnings=[*findings.warnings, *slips, *series.warnings.values(), *formula.warnings],
            headline=contact_report.headline(fe),
        )

    def _estimate(self, fe: Mapping[str, Quantity], series: RingSeries, refinement: Refinement) -> list[str]:
        """How far contact would move a case that does not ask for it. It adds no quantity, and cannot stop the run."""
        unknown = "These figures assume the formulas' uniform loads. What contact would move was not found: {}."
        if self.loading.gear.teeth > _MOST_TEETH_ESTIMATED:
            return [unknown.format(f"with over {_MOST_TEETH_ESTIMATED} teeth that takes the table [contact]")]
        refinement.progress("Contact: an estimate")
        try:
            coarse = series.rough_contact(self.case.contact_of(self.loading).parts)
        except SolveError as error:
            return [unknown.format(error)]
        return contact_report.estimated_headline(fe, coarse)

    @property
    def _fitted(self) -> bool:
        """Whether the ring is of the sort that `corrected` was fitted to."""
        return self.theory == "3d" and not (self.loading.shares or self.loading.gear.helix_angle)

    def _outside_fit(self) -> list[str]:
        return outside_fit(self.loading, self.material) if self._fitted else []

    def _corrected(self) -> list[Reference]:
        """The references of the fitted formula for the peak stress."""
        if not self._fitted:
            return []
        mean, peak = peak_stress(self.loading, self.material)
        source, why = "The thin ring with fitted corrections", " ".join([NOT_ISOLATED, *self._outside_fit()])
        values = {"outer_hoop_peak": peak, "outer_hoop_peak_mean": mean}
        return [Reference("corrected", name, value, source, if_missed=why) for name, value in values.items()]

    def export(self, model: str, density: float) -> Mesh | StaticModel | ContactModel:
        if model == "contact":
            return contact_export(self.case, density)
        part, _, flat = model.partition("-")
        theory: Theory = "plane-stress" if flat and self.theory == "3d" else self.theory
        plain = equivalent_ring(self.loading.gear) if part == "plain" else None
        made = ring_model(self.loading, self.material, theory, density, plain)
        return made.sector.mesh if part == "pitch" else whole_model(made.body, made.sector, made.forces)

    def cells(self, density: float) -> int:
        gear, layers = self.loading.gear, len(face_stations(self.loading, density)) - 1 if self.theory == "3d" else 1
        return gear.teeth * len(gear_sector(gear, density, 2).mesh.connectivity) * layers

    def body(self, mesh: Mesh) -> Body:
        return Body(mesh, self.material, self.theory, self.loading.gear.face_width)

    def measure(self, field: Field) -> Mapping[str, float]:
        reader = FieldReader(self.loading, field, face_stations(self.loading, 2) if self.theory == "3d" else None)
        return reader.curves().quantities(self.loading) | reader.fillets()

    def place(self, coordinates: Mapping[str, float]) -> tuple[np.ndarray, np.ndarray]:
        """The points of a reading. Without a radius it is on the outer surface; without z, a mean over the face."""
        gear = self.loading.gear
        point = plane_point({"r": gear.seat_radius, **coordinates})
        if self.theory != "3d":
            return point[None], np.ones(1)
        if "z" in coordinates:
            return np.append(point, coordinates["z"])[None], np.ones(1)
        z, weights = np.polynomial.legendre.leggauss(16)
        return np.column_stack([np.tile(point, (16, 1)), (z + 1) * gear.face_width / 2]), weights / 2

    def predict(self, gauge: Gauge) -> Mapping[str, float]:
        """The formulas give the hoop stress and strain, and the radial displacement, of the outer surface."""
        x, y, *heights = gauge.weights @ gauge.points
        gear, angle = self.loading.gear, np.arctan2(y, x)
        per_stress = {"stress_tt": 1, "strain_tt": 1e6 / self.material.youngs_modulus}
        if not np.isclose(np.hypot(x, y), gear.seat_radius, rtol=1e-3):
            return {}
        if gauge.field == "displacement_r":
            return {formula.model: float(formula.curves.radial(angle)) for formula in self.formulas}
        if gauge.field not in per_stress:
            return {}
        toward_front = 1 - 2 * heights[0] / gear.face_width if heights else 0
        return {
            formula.model: per_stress[gauge.field] * (formula.curves.outer(angle) + toward_front * formula.face(angle))
            for formula in self.formulas
        }

    def _main_model(self, refinement: Refinement) -> tuple[dict[str, Quantity], Finest, RingSeries]:
        """The toothed ring in the case's own theory."""
        readings = Readings(self.gauges, self.formulas, self.contact)
        series = RingSeries(self.loading, self.material, self.theory, refinement, readings=readings)
        specs = dict(self.specs()) | comparison.error_specs(self.formulas)
        specs |= solved.ladder_specs() if self.contact and not refinement.brief else {}
        fe, finest = refinement.converge(
            _FE_RUNGS[self.theory][0], series.solve, specs, from_order=LOWEST_ORDER, refine=self.specs()
        )
        return fe, finest, series

    def _flat_model(self, refinement: Refinement, step: str) -> dict[str, Quantity]:
        """The plain or the toothed ring in plane stress, as a rung of the ladder."""
        plain = equivalent_ring(self.loading.gear) if step == "plain" else None
        series = RingSeries(self.loading, self.material, "plane-stress", refinement, plain)
        return refinement.converge(_FE_RUNGS[step][0], series.solve, RIM, from_order=LOWEST_ORDER, refine=())[0]


def _rung(name: str, effect: str, fe: Mapping[str, Quantity], prefix: str = "") -> Rung:
    rim = {quantity: fe[prefix + quantity] for quantity in RIM}
    return Rung(name, effect, {k: q.value for k, q in rim.items()}, {k: q.uncertainty for k, q in rim.items()})


STUDY = RingGearStudy
