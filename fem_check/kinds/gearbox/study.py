"""The study of the kind `gearbox`: its quantities, and the formulas that are set against them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import get_args

import numpy as np

from analytic.parts.stages.period import Period
from analytic.parts.stages.train import at_first_planet, pin_load
from analytic.stages.budget import Model, StageFormulas, range_warnings
from analytic.stages.lumped import lumped
from fem_check.case.tables.gearbox import GearboxCase
from fem_check.case.tables.train import train_warnings
from fem_check.export.contact_model import ContactModel
from fem_check.export.modal_deck import SpringModel
from fem_check.fe.core.placed import AssembledField
from fem_check.kinds.gearbox import plots, summary, tables
from fem_check.kinds.gearbox.campbell import Campbell
from fem_check.kinds.gearbox.decks import contact_export, modes_export
from fem_check.kinds.gearbox.formulas import GearboxFormulas
from fem_check.kinds.gearbox.modal import Modal
from fem_check.kinds.gearbox.solving import MAX_UNKNOWNS, Solver, even_positions
from fem_check.kinds.gearbox.summary import MICRO, Cycle
from fem_check.kinds.gearbox.warnings import edge_warnings, position_warnings
from fem_check.models.carrier import capped_carrier_size
from fem_check.models.gearbox.gears import gear_size
from fem_check.models.gearbox.model import MESHES
from fem_check.models.gearbox.modes import StageModes
from fem_check.models.gearbox.pins import CARRIER_DENSITY
from fem_check.models.spline import spline_sizes
from fem_check.results.causes import NOT_ISOLATED, named_causes, shown_cause
from fem_check.results.checks import excess_scale
from fem_check.results.records import Quantity
from fem_check.results.refinement import LOWEST_ORDER, LOWEST_TETRAHEDRON_ORDER, Refinement, Spec
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

_LEAST_FACE_EXCESS = 0.2
"""FE gives a face load factor to about 0.02, so it could not resolve a tenth of any smaller excess over 1."""
_BUDGETS = {"book": "Airapetov & Genkin 1973: the budget of the parts", "completed": "The budget with our own formulas"}
_ASSUMPTIONS = (
    "The carrier's hub and the ring's support stand still, and the sun carries the torque. All is quasi-static and "
    "without friction; the other flanks have enough backlash never to touch. No weight or shaft load acts.",
    "Stresses and the load factor are the largest over all planets and the whole period. The face load factor is "
    "that of the mean load, and the stiffness is the mean tangent one at this torque. The transmission error is that "
    "of the worst mesh cycle. Error bars cover the meshes, the contact patches, the positions and the samples.",
    "Teeth touch on their true flanks. The Hertz pressure is that formula under the solved line load, on the path of "
    "contact. Root stress acts along the fillet, in the section normal to the tooth.",
)
_MODES = (
    "Modes are small vibrations about the loaded state, with the stiffness averaged over the mesh cycle. The sun is "
    "free to turn, with no shaft on it. Nothing spins, and contacts neither open nor close. Motions that nothing "
    "holds, such as a planet's along its pin, are left out."
)


class GearboxStudy(Study[GearboxCase]):
    case_type = GearboxCase
    exports = ("contact", "modes")

    def __init__(self, case: GearboxCase) -> None:
        super().__init__(case)
        self.stage, self.box = self.adopt(case.gearbox())
        self.warnings = [*train_warnings(self.stage.train, self.stage.carrier), *case.unused_keys()]
        self.modal = (
            Modal(self.box, lumped(self.box, rigid_carrier=case.flat), case.modes.count) if case.modes else None
        )

    def specs(self) -> Mapping[str, Spec]:
        case, stage = self.case, self.stage
        present = {
            "pins": stage.pin and not case.flat,
            "carrier": not case.flat,
            "ring_support": case.ring_support,
            "splines": stage.splines,
        }
        parts = [part for part in summary.PART_LABELS if present.get(part, True)]
        period = Period(self.box)
        specs = summary.specs(period, parts, even_positions(case.model.positions, period))
        specs |= {} if case.flat else summary.lead_correction_specs()
        specs |= self.modal.specs() if self.modal else {}
        return specs | ({"load_factor_p95": Spec("Load factor, 95th percentile", "", True)} if case.tolerances else {})

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        for name in self.box.train.gears:
            yield gear_size(self.box, name, self.case.theory, density), MAX_UNKNOWNS
        if not self.case.flat:
            yield capped_carrier_size(self.box.carrier, CARRIER_DENSITY * density)
        for joint in self.stage.splines.values():
            yield from spline_sizes(joint, density)

    def export(self, model: str, density: float) -> ContactModel | SpringModel:
        return (contact_export if model == "contact" else modes_export)(self.case, self.box, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        box, case, solver = self.box, self.case, Solver(self.case, self.stage, self.box, self.modal, refinement)
        from_order = LOWEST_ORDER if case.flat else LOWEST_TETRAHEDRON_ORDER  # in 3D only the carrier's order rises
        fe, solution = refinement.converge("Gearbox", solver.solve, self.specs(), from_order=from_order)
        cycle, budgets = solution.cycle, self._budgets()
        path = np.sum(list(budgets["completed"].values()), axis=0) if budgets else None
        formulas = GearboxFormulas(box, case.flat, path)

        figures = [plots.over_the_cycle(cycle)]
        if not case.flat:
            figures += [plots.across_the_face(cycle, formulas.slices), plots.contact_patterns(cycle)]
        if solution.sampled_factors is not None:
            figures.append(plots.sampled(solution.sampled_factors))

        shown = [
            tables.planet_loads(cycle),
            tables.ratings(formulas.ratings(), fe),
            tables.drive(box, case.support.held, fe),
        ]
        if budgets:
            shown.insert(
                1, tables.ladder(cycle, {model: self._deflections(budget) for model, budget in budgets.items()})
            )
        if box.train.planets > 2:
            shown.append(tables.tabled_factors(box.train.planets, fe.get("load_factor_p95", fe["load_factor"])))
        references = [*self._budget_references(budgets, formulas, cycle), *self._tooth_references(formulas, fe)]
        warnings = [
            *edge_warnings(cycle),
            *position_warnings(case.model.positions, cycle.rolled.period, solver.comparison, self.specs()),
        ]
        warnings += range_warnings(self.stage) if budgets else []
        whole = AssembledField(list(solver.bodies.values()))
        fields = (
            {"stage": whole} if case.flat else {"stage-cut-away": replace(whole, cut=box.face_width), "stage": whole}
        )
        findings = Findings(
            fe,
            references,
            shown,
            figures,
            _ASSUMPTIONS,
            warnings,
            fields,
            tables.headline(fe, solution),
            rolled=solver.rolled,
        )
        return self._with_modes(findings, solution.modes, refinement) if solution.modes else findings

    def _with_modes(self, findings: Findings, modes: StageModes, refinement: Refinement) -> Findings:
        """The findings with the modes added: their checks, table and shapes, and any Campbell diagram."""
        modal, asked, fe = self.modal, self.case.modes, findings.quantities
        assert modal and asked
        shown, figures, warnings = [modal.table(modes, fe)], [plots.mode_shapes(self.box, modes)], []
        if asked.speed_range and not refinement.brief:
            diagram = Campbell(
                self.box.train, self.case.support.held, modes, asked.count, asked.speed_range, asked.damping_ratio
            )
            shown, figures, warnings = [*shown, diagram.table()], [*figures, diagram.plot()], diagram.warnings()
        return replace(
            findings,
            references=[*findings.references, *modal.references(modes, fe)],
            tables=[*findings.tables, *shown],
            plots=[*findings.plots, *figures],
            assumptions=[*findings.assumptions, _MODES],
            warnings=[*findings.warnings, *warnings],
            headline=[*findings.headline, f"Lowest mode: {fe['frequency_1'].text()} Hz, {modes.classes[0]}."],
        )

    def _budgets(self) -> dict[str, dict[str, np.ndarray]]:
        """The formulas' compliance coefficients (planet,) in mm/N, by model and group of parts.

        They know only spur teeth and the ring's three plain supports; any other stage gets none.
        """
        box, found = self.box, {}
        if box.train.sun.helix_angle or self.case.ring_support:
            return {}
        bearings = at_first_planet(math.hypot(*pin_load(box.train)) ** 2 / box.bearing.stiffness, box.train.planets)
        for model in get_args(Model):
            formulas = StageFormulas(self.stage, model, self.case.theory != "plane-stress")
            found[model] = budget = formulas.tangents(
                *((90.0, 0.0) if box.bearing.rows else (None, box.bearing.clearance))
            )
            if self.case.flat:
                budget["pins"] = budget["carrier"] = 0 * bearings
            budget["pins"] = budget["pins"] + bearings
        return found

    def _deflections(self, budget: Mapping[str, np.ndarray]) -> dict[str, float]:
        """The deflection of each group under the mean load, in µm on the sun's base circle."""
        return {group: MICRO * self.box.force * float(compliance.sum()) for group, compliance in budget.items()}

    def _budget_references(
        self, budgets: Mapping[str, Mapping[str, np.ndarray]], formulas: GearboxFormulas, cycle: Cycle
    ) -> Iterable[Reference]:
        """Each budget's torsional stiffness, N r_base^2 / compliance, and its load factor."""
        train, solved = self.box.train, tables.deflections(cycle)
        for model, budget in budgets.items():
            path, source = np.sum(list(budget.values()), axis=0), _BUDGETS[model]
            parts = {f"the {group}": solved[group] - formula for group, formula in self._deflections(budget).items()}
            why = named_causes(parts, sum(parts.values()), "µm")
            stiffness = train.planets * train.sun.base_radius**2 / path.sum() / 1e6
            yield Reference(model, "torsional_stiffness", stiffness, source, if_missed=why)
            factor, largest = formulas.load_factor(path), cycle.rolled.peaks["load_factor"].value
            over_the_cycle = {"the loads' swing over the mesh cycle": largest - cycle.means["shares"].max()}
            why = named_causes(over_the_cycle, largest - factor, "")
            yield Reference(model, "load_factor", factor, source, excess_scale(largest), if_missed=why)

    def _tooth_references(self, formulas: GearboxFormulas, fe: Mapping[str, Quantity]) -> Iterable[Reference]:
        """ISO's mesh stiffness and stresses, Sainsot's mesh stiffness, and the slice model's face load factors."""
        iso = "ISO 6336-1, -2 and -3, method B, with load factors by formula"
        yield Reference("iso", "mesh_stiffness", formulas.iso_stiffness(), iso, if_missed=NOT_ISOLATED)
        for name, rating in formulas.ratings().items():
            *factors, _ = tables.rating_steps(rating, name, fe).items()
            values = rating.value * np.cumprod([factor for _, factor in factors])
            corrected = {f"the {cause}": value for (cause, _), value in zip(factors, values, strict=True)}
            why = shown_cause(rating.value, corrected, fe[name].value, "MPa")
            # ISO's flank pressure is a Hertz pressure, and meets FE's; its check keeps the name of ISO's figure.
            yield Reference("iso", name, rating.value, iso, if_missed=why, id=f"iso:{name.replace('hertz', 'flank')}")
        if not self.box.train.sun.helix_angle:
            source = "Teeth as beams on the bodies of Sainsot, Velex and Duverger 2004"
            yield Reference("sainsot", "mesh_stiffness", formulas.sainsot_stiffness(), source, if_missed=NOT_ISOLATED)
        for mesh in () if self.case.flat else MESHES:
            name, factor = f"{mesh}_face_load_factor", formulas.slices[mesh].factor
            source = "Independent slices, under the carrier's lean, the sun's twist and the planet's tipping"
            scale = excess_scale(fe[name].value, _LEAST_FACE_EXCESS)
            yield Reference("slices", name, factor, source, scale, if_missed=NOT_ISOLATED)


STUDY = GearboxStudy
