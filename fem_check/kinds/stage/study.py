"""A stage's compliance budget and load sharing, with its parts as springs in series: formulas against FE.

    travel_i = sum over the parts and the planets j of  c[i - j] F_j

F_j is the force in planet j's meshes, and c a part's coefficients.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from analytic.carriers.load_sharing import share
from analytic.parts.stages.train import at_first_planet, pin_gaps
from analytic.stages.budget import Model, StageFormulas, range_warnings
from fem_check.case.tables.train import train_warnings
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.kinds.stage.case import QuickStageCase
from fem_check.kinds.stage.parts import GearBody, Spline, bearing, parts_of
from fem_check.kinds.stage.phasing import PHASES, PLOTTED, corners, phased_shares
from fem_check.models.carrier import capped_carrier_size
from fem_check.models.gear.mesh_cycle import Curve
from fem_check.models.gear.spur_contact import contact_sizes, patch_warnings
from fem_check.models.spline import spline_sizes
from fem_check.models.springs import Spring, StageSprings
from fem_check.results.causes import named_causes, shown_cause
from fem_check.results.checks import excess_scale
from fem_check.results.records import Cell, Panel, Plot, Quantity, Table, curve
from fem_check.results.refinement import LOWEST_TETRAHEDRON_ORDER, Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

Coefficients = Mapping[str, np.ndarray]
"""Each part's coefficients (planet,), in mm/N."""
_SOURCES = {"book": "Airapetov & Genkin 1973", "completed": "Beams, annuli and Hertz; the carrier's energy model"}
_WHOLE = {
    "total": Spec("Whole stage", "µm", True),
    "torsional_stiffness": Spec("Stiffness at the sun", "N*m/mrad", True),
    "load_factor": Spec("Load factor", "", True),
    "centred_load_factor": Spec("Load factor if nothing floated", "", True),
}
_PHASED = {
    "phased_load_factor": Spec("Load factor over the mesh cycle", "", True),
    "phased_centred_load_factor": Spec("Load factor over the mesh cycle if nothing floated", "", True),
}
_WRAP = {"pin_wrap_angle": Spec("Wrap of a planet on its pin", "degree", True)}
_RIMS = (1.5, 2.5, 4.0, 7.0)
"""The rim thicknesses of the plotted series, in modules."""
_ASSUMPTIONS = (
    "Each figure is how far the sun's base circle turns through that part, under the mean load on every planet. "
    "The ring's seat or spline, and the carrier's hub, stand still.",
    "The parts are solved one by one and added as linear springs. Gears are 2D, so a tilted pin does not shift the "
    "load across the face; teeth are a mean over the mesh cycle, at the mean load.",
    "Tips touch beyond the path of contact. A body is loaded at mid-path, and a planet on opposite teeth; the error "
    "bars include the step from those teeth to the true lines of action.",
    "Planet and pin bear one pressure, uniform along the pin: a cosine over pins.wrap_angle if that is given, a half "
    "cosine from a rolling bearing, and otherwise the solved contact at the mean load.",
    "Over the mesh cycle each mesh has the compliance of its true phase, with the sun driving, and the planets "
    "numbered the way that it turns.",
    "The load factor is the largest planet's load over the mean. A planet may lose its load; it never pulls.",
)


class StageStudy(Study[QuickStageCase]):
    case_type = QuickStageCase

    def __init__(self, case: QuickStageCase) -> None:
        super().__init__(case)
        self.stage = self.adopt(case.stage())
        self.seat = case.seat(self.stage)
        self.warnings = train_warnings(self.stage.train, self.stage.carrier) + case.seat_warnings(self.seat)
        self.parts = {part.key: part for part in parts_of(self.stage, case, self.seat)}
        plane_strain = case.model.theory == "plane-strain"
        layers = {part.name: part.layer for part in self.parts.values() if isinstance(part, Spline)}
        self.formulas = {model: StageFormulas(self.stage, model, plane_strain, layers) for model in get_args(Model)}

    def specs(self) -> Mapping[str, Spec]:
        of_parts = {key: Spec(part.label, "µm", True) for key, part in self.parts.items()}
        return of_parts | _WHOLE | _PHASED | (_WRAP if self.seat.planet_wrap is None else {})

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield capped_carrier_size(self.stage.carrier, density)
        for pair in self.stage.train.meshes.values():
            yield from contact_sizes(pair, self.stage.material, self.stage.force / self.stage.face_width, density)
        for joint in self.stage.splines.values():
            yield from spline_sizes(joint, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, springs = self._converge(refinement)
        models: dict[str, Coefficients] = {"FE": {key: spring.coefficients for key, spring in springs.items()}}
        references = []
        for model, formulas in self.formulas.items():
            models[model] = found = {key: part.formula(formulas) for key, part in self.parts.items()}
            by_part = {key: self._travel(values) for key, values in found.items()}
            why = self._whole_causes(found, models["FE"])
            for key, part in self.parts.items():
                rungs = part.mended(self.formulas["completed"]) if model == "book" else {}
                travels = {name: self._travel(rung) for name, rung in rungs.items()}
                why[key] = shown_cause(by_part[key], travels, fe[key].value, "µm")
            for key, value in (by_part | self._whole(found)).items():
                scale = excess_scale(fe[key].value) if key.endswith("load_factor") else None
                references.append(Reference(model, key, value, _SOURCES[model], scale, if_missed=why[key]))
        swings = {"FE": self._swings(springs)}
        swings |= {model: self._formula_swings(formulas, swings["FE"]) for model, formulas in self.formulas.items()}
        phased = {model: self._phased(parts, swings[model]) for model, parts in models.items()}
        plots = [self._budget_plot(fe, models), self._phasing_plot(models["FE"], swings["FE"])]
        if not refinement.brief:
            plots.append(Plot("sharing", "Load sharing", (self._by_error(models), self._by_rim(refinement, models)), 2))
        load = self.stage.force / self.stage.face_width
        warnings = [
            w for pair in self.stage.train.meshes.values() for w in patch_warnings(pair, self.stage.material, load)
        ]
        warnings += range_warnings(self.stage)
        tables = [self._budget(fe, models), self._loads(models), self._phasing(phased), self._layout()]
        carrier_field = springs["carrier"].field
        assert carrier_field is not None
        fields = {"carrier-one-pin-loaded": carrier_field}
        return Findings(fe, references, tables, plots, _ASSUMPTIONS, list(dict.fromkeys(warnings)), fields)

    def _converge(self, refinement: Refinement) -> tuple[dict[str, Quantity], dict[str, Spring]]:
        """Refine the stage. Only the carrier gains by higher orders, so it is refined apart and its error bar added."""
        specs = self.specs()
        if refinement.elements == "quadratic":
            return refinement.converge("Stage", partial(self._solve, refinement, {}), specs)
        carrier_spec = {"carrier": replace(specs["carrier"], smooth=True)}
        alone, carrier = refinement.converge(
            "Carrier", partial(self._solve_carrier, refinement), carrier_spec, from_order=LOWEST_TETRAHEDRON_ORDER
        )
        fe, springs = refinement.converge("Stage", partial(self._solve, refinement, {"carrier": carrier}), specs)
        share = (alone["carrier"].uncertainty or 0) / alone["carrier"].value
        softer = springs | {"carrier": carrier._replace(coefficients=(1 + share) * carrier.coefficients)}
        for key, value in self._together(softer).items():
            if (bar := fe[key].uncertainty) is not None:
                fe[key] = replace(fe[key], uncertainty=bar + abs(value - fe[key].value))
        return fe | alone, springs

    def _solve_carrier(self, refinement: Refinement, step: Step) -> Level[Spring]:
        density, order = step.mesh
        spring = self.parts["carrier"].solve(replace(self._springs(refinement, density), carrier_order=order))
        return replace(self._level("carrier", spring), order=order)

    def _solve(self, refinement: Refinement, known: Mapping[str, Spring], step: Step) -> Level[dict[str, Spring]]:
        fe = self._springs(refinement, step.density)
        level = Level.joined(
            {
                key: self._level(key, known[key]._replace(unknowns=0) if key in known else part.solve(fe))
                for key, part in self.parts.items()
            }
        )
        springs = level.detail
        values = self._values(springs)
        errors = dict.fromkeys(values, 0.0)
        for key, spring in springs.items():
            if spring.resolved:
                for name, value in self._values(springs | {key: spring.resolved}).items():
                    errors[name] += abs(value - values[name])
        return replace(level, values=values, errors=errors)

    def _values(self, springs: Mapping[str, Spring]) -> dict[str, float]:
        travels = {key: self._travel(spring.coefficients) for key, spring in springs.items()}
        return travels | self._together(springs) | dict.fromkeys(_WRAP, math.degrees(springs["planet_body"].wrap or 0))

    def _together(self, springs: Mapping[str, Spring]) -> dict[str, float]:
        """The quantities that depend on all parts."""
        parts = {key: spring.coefficients for key, spring in springs.items()}
        phased = self._phased(parts, self._swings(springs))
        return self._whole(parts) | {key: shares.max() for key, shares in phased.items()}

    def _springs(self, refinement: Refinement, density: float) -> StageSprings:
        stage, theory = self.stage, self.case.model.theory
        return StageSprings(stage.train, stage.material, theory, stage.face_width, stage.force, density, refinement)

    def _level(self, key: str, spring: Spring) -> Level[Spring]:
        return Level({key: self._travel(spring.coefficients)}, spring.unknowns, spring.solver, spring.residual, spring)

    def _travel(self, coefficients: np.ndarray) -> float:
        """The deflection along the line of action in µm, under the mean load on every planet."""
        return 1e3 * self.stage.force * coefficients.sum()

    def _sum(self, parts: Coefficients) -> np.ndarray:
        return sum(parts.values(), bearing(self.stage, self.case))

    def _shares(self, parts: Coefficients, gaps: np.ndarray, floating: bool) -> np.ndarray:
        return (
            share(self._sum(parts), gaps, self.stage.force, solve_contact, floating=floating).forces / self.stage.force
        )

    def _whole(self, parts: Coefficients) -> dict[str, float]:
        stage, compliance = self.stage, self._sum(parts).sum()
        return {
            "total": 1e3 * stage.force * compliance,
            "torsional_stiffness": stage.train.planets * stage.train.sun.base_radius**2 / compliance / 1e6,
            "load_factor": self._shares(parts, stage.gaps, stage.floating).max(),
            "centred_load_factor": self._shares(parts, stage.gaps, False).max(),
        }

    def _whole_causes(self, formula: Coefficients, fe: Coefficients) -> dict[str, str]:
        """The parts whose errors count most in each quantity, found by putting FE's figure in each one's place."""
        whole, solved = self._whole(formula), self._whole(fe)
        swapped = {
            f"its error in the {part.label.lower()}": self._whole({**formula, key: fe[key]})
            for key, part in self.parts.items()
        }
        return {
            key: named_causes(
                {name: found[key] - whole[key] for name, found in swapped.items()}, solved[key] - whole[key], spec.unit
            )
            for key, spec in _WHOLE.items()
        }

    def _swings(self, springs: Mapping[str, Spring]) -> dict[str, Curve]:
        """By mesh: the teeth's compliance through the cycle, less the mean that their coefficients hold."""
        swings = {}
        for mesh in self.stage.train.meshes:
            teeth = springs[f"{mesh}_teeth"]
            assert teeth.cycle
            swings[mesh] = Curve(teeth.cycle.phases, teeth.cycle.values - teeth.coefficients[0])
        return swings

    def _formula_swings(self, formulas: StageFormulas, fe: Mapping[str, Curve]) -> dict[str, Curve]:
        """The same by formula, at FE's phases."""
        swings = {}
        for mesh, pair in self.stage.train.meshes.items():
            cycle = Curve(fe[mesh].phases, formulas.cycle(pair, fe[mesh].phases))
            swings[mesh] = Curve(cycle.phases, cycle.values - cycle.at(PHASES).mean())
        return swings

    def _phased(
        self, parts: Coefficients, swings: Mapping[str, Curve], positions: np.ndarray | None = None
    ) -> dict[str, np.ndarray]:
        """The planets' loads over their mean, (position, planet), for each quantity of `_PHASED`.

        The positions are by default those among which the largest load lies.
        """
        positions = corners(self.stage, swings) if positions is None else positions
        return {
            key: phased_shares(self.stage, self._sum(parts), swings, positions, floating=floating)
            for key, floating in zip(_PHASED, (self.stage.floating, False), strict=True)
        }

    def _phasing(self, phased: Mapping[str, Mapping[str, np.ndarray]]) -> Table:
        rows = tuple((spec.label, *(shares[key].max() for shares in phased.values())) for key, spec in _PHASED.items())
        return Table(
            "phasing", "With the meshes at their true phases", ("Quantity", *phased), ("", *[".3f"] * len(phased)), rows
        )

    def _phasing_plot(self, parts: Coefficients, swings: Mapping[str, Curve]) -> Plot:
        peaks = [shares.max(axis=1).argmax() for shares in self._phased(parts, swings).values()]
        positions = np.union1d(PLOTTED, corners(self.stage, swings)[peaks])
        phased, panels = self._phased(parts, swings, positions), []
        for title, shares in zip(("As supported", "If nothing floated"), phased.values(), strict=True):
            curves = tuple(curve(f"planet {number}", positions, load) for number, load in enumerate(shares.T, 1))
            panels.append(Panel("Share of a mesh cycle", "Load over the mean", curves, title))
        shown = tuple(panels[: 1 + self.stage.floating])
        return Plot("phasing", "FE planet loads over the mesh cycle", shown, len(shown))

    def _budget(self, fe: Mapping[str, Quantity], models: Mapping[str, Coefficients]) -> Table:
        total = fe["total"].value
        rows: list[tuple[Cell, ...]] = []
        for key, part in self.parts.items():
            errors = (100 * (self._travel(models[model][key]) - fe[key].value) / total for model in _SOURCES)
            rows.append((part.label, fe[key].value, 100 * fe[key].value / total, *errors))
        if given := self._travel(bearing(self.stage, self.case)):
            rows.append(("Bearings, as given", given, 100 * given / total, None, None))
        errors = (100 * (self._travel(self._sum(models[model])) / total - 1) for model in _SOURCES)
        rows.append(("Whole stage", total, 100.0, *errors))
        columns = ("Part", "FE, µm", "Share, %", *(f"{model}: error, % of the whole" for model in _SOURCES))
        return Table(
            "budget",
            "What each formula's error does to the stage",
            columns,
            ("", ".1f", ".1f", "+.1f", "+.1f"),
            tuple(rows),
        )

    def _loads(self, models: Mapping[str, Coefficients]) -> Table:
        shares = [self._shares(parts, self.stage.gaps, self.stage.floating) for parts in models.values()]
        rows = tuple((str(pin), *row) for pin, row in enumerate(zip(1e3 * self.stage.gaps, *shares, strict=True), 1))
        formats = ("", ".1f", *[".3f"] * len(models))
        return Table("loads", "Each planet's load over the mean", ("Planet", "Gap, µm", *models), formats, rows)

    def _layout(self) -> Table:
        train = self.stage.train
        rows: list[tuple[Cell, ...]] = [
            ("Ratio, sun to carrier", train.ratio),
            ("Centre distance, mm", train.centre_distance),
            ("Teeth of sun and ring per planet", (train.sun.teeth + train.ring.teeth) / train.planets),
            ("Clearance between planets, mm", train.neighbour_clearance),
            ("Normal force in a mesh, N", self.stage.force),
        ]
        for name, pair in train.meshes.items():
            rows += [
                (f"Contact ratio at the {name}", pair.contact_ratio),
                (f"Backlash at the {name}, mm", pair.backlash),
            ]
        note = "The stage is coaxial, assembles, and its planets clear each other."
        return Table("layout", "Layout", ("Quantity", "Value"), ("", ".3f"), tuple(rows), note)

    def _budget_plot(self, fe: Mapping[str, Quantity], models: Mapping[str, Coefficients]) -> Plot:
        x, quantities = range(len(self.parts)), [fe[key] for key in self.parts]
        curves = [curve("FE", x, [q.value for q in quantities], "bars", [q.uncertainty for q in quantities])]
        for model in _SOURCES:
            curves.append(curve(model, x, [self._travel(part) for part in models[model].values()], "marks"))
        ticks = tuple(key.replace("_", " ").capitalize() for key in self.parts)
        return Plot(
            "budget", "Compliance budget", (Panel("", "Along the line of action, µm", tuple(curves), ticks=ticks),)
        )

    def _by_error(self, models: Mapping[str, Coefficients]) -> Panel:
        stage, planets = self.stage, self.stage.train.planets
        errors = np.linspace(-1, 1, 41) * stage.force * self._sum(models["FE"]).sum()  # mm
        gaps = [pin_gaps(stage.train, at_first_planet(error, planets), np.zeros(planets)) for error in errors]
        curves = []
        for floating in (True, False) if stage.floating else (False,):
            for model, parts in models.items():
                label = model if floating == stage.floating else f"{model}, centred"
                factors = [self._shares(parts, gap, floating).max() for gap in gaps]
                curves.append(curve(label, 1e3 * errors, factors, "fe" if label == "FE" else "model"))
        return Panel("Tangential error of one pin, µm", "Load factor", tuple(curves), "Against the error")

    def _by_rim(self, refinement: Refinement, models: Mapping[str, Coefficients]) -> Panel:
        """The load factor against the ring's rim. Three planets would share equally if floating, so are centred."""
        stage, body = self.stage, self.parts["ring_body"]
        assert isinstance(body, GearBody)
        floating = stage.floating and stage.train.planets > 3
        rims = [body.with_rim(size * body.gear.module) for size in _RIMS]

        def factor(label: str, ring: np.ndarray) -> float:
            return self._shares({**models[label], body.key: ring}, stage.gaps, floating).max()

        def solve(rim: GearBody, step: Step) -> Level[Spring]:
            level = self._level(rim.key, rim.solve(self._springs(refinement, step.density)))
            return replace(level, values={"load_factor": factor("FE", level.detail.coefficients)})

        specs = {"load_factor": _WHOLE["load_factor"]}
        factors = [
            refinement.converge("Other rims", partial(solve, rim), specs, refine=())[0]["load_factor"] for rim in rims
        ]
        errors = [q.uncertainty for q in factors]
        curves = [curve("FE", _RIMS, [q.value for q in factors], "fe", errors)]
        for model, formulas in self.formulas.items():
            curves.append(curve(model, _RIMS, [factor(model, rim.formula(formulas)) for rim in rims]))
        title = "Against a free ring's rim" + (", nothing floating" if floating != stage.floating else "")
        return Panel("Rim of the ring, modules", "Load factor", tuple(curves), title)


STUDY = StageStudy
