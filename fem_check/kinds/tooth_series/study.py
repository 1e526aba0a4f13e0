"""The compliance of a series of spur pairs and single teeth: measurements and formulas against 2D FE."""

from collections.abc import Mapping
from functools import partial

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth import iso6336
from analytic.teeth.iso_stiffness import MEASURED_SHARE, MEASURED_SHARE_NAME
from analytic.teeth.mended_book import mended_pairs, mended_tooth
from analytic.teeth.tooth_compliance import PairFormulas, Tooth
from fem_check.kinds.tooth_series.case import ToothSeriesCase
from fem_check.kinds.tooth_series.specimens import Specimen, specimens_of
from fem_check.models.gear.single_tooth import single_tooth
from fem_check.models.gear.spur_contact import spur_contact
from fem_check.results.causes import shown_cause
from fem_check.results.records import Panel, Plot, Quantity, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study

_UNIT = "µm*mm/N"
_MODELS = ("measured", "book", "completed", "iso")
_ASSUMPTIONS = (
    "The gears are discs with standard 20° teeth, cut by a rack. Compliance is taken against two points of the root "
    "circle, 0.73 root radii from the tooth.",
    "Of a single tooth, FE gives the point where the load's line crosses the centre line, which leaves out the dent.",
)


class ToothSeriesStudy(Study[ToothSeriesCase]):
    case_type = ToothSeriesCase

    def __init__(self, case: ToothSeriesCase) -> None:
        super().__init__(case)
        self.material, self.strain = case.material.part(), case.series.theory == "plane-strain"
        self.specimens = specimens_of(case)

    def specs(self) -> Mapping[str, Spec]:
        return {key: spec for name in self.specimens for key, spec in self._specs(name).items()}

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe: dict[str, Quantity] = {}
        for name, specimen in self.specimens.items():
            fe |= refinement.converge(specimen.label, partial(self._solve, refinement, name), self._specs(name))[0]
        sources = {
            "measured": self.case.series.source,
            "book": "Airapetov & Genkin 1973, ch. 1",
            "completed": "Beam, annulus and Hertz",
            "iso": f"{iso6336.EDITION}, part 1: 1/c'",
        }
        references = []
        for name, specimen in self.specimens.items():
            for place in specimen.places:
                key, predictions = f"{name}_{place}", self._predictions(specimen, place)
                rungs = {"book": self._mended_book(specimen, place)}
                if "iso" in predictions:
                    rungs["iso"] = {MEASURED_SHARE_NAME: predictions["iso"] * MEASURED_SHARE}
                for model, value in predictions.items():
                    why = shown_cause(value, rungs.get(model, {}), fe[key].value, _UNIT)
                    references.append(Reference(model, key, value, sources[model], if_missed=why))
        return Findings(fe, references, plots=[self._plot(fe, references)], assumptions=_ASSUMPTIONS)

    def _specs(self, name: str) -> dict[str, Spec]:
        specimen = self.specimens[name]
        return {f"{name}_{place}": Spec(f"{specimen.label}, {place}", _UNIT, True) for place in specimen.places}

    def _predictions(self, specimen: Specimen, place: str) -> dict[str, float]:
        """The compliance by each model, in µm·mm/N."""
        part, position, measured = specimen.part, specimen.places[place], specimen.measured[place]
        found = {} if measured is None else {"measured": measured}
        if isinstance(part, CutGear):
            tooth = Tooth(part, self.material, self.strain)
            return found | {"book": 1e3 * tooth.book(position), "completed": 1e3 * tooth.completed(position)}
        formulas, line_load = PairFormulas(part, self.material, self.strain), self.case.series.line_load
        found["book"] = 1e3 * formulas.book(position, line_load)
        found["completed"] = 1e3 * formulas.completed(position, line_load)
        if place == "pitch":
            found["iso"] = 1 / iso6336.single_stiffness(part, self.material)
        return found

    def _mended_book(self, specimen: Specimen, place: str) -> dict[str, float]:
        part, position = specimen.part, specimen.places[place]
        if isinstance(part, CutGear):
            found = mended_tooth(Tooth(part, self.material, self.strain), position)
        else:
            rungs = mended_pairs(PairFormulas(part, self.material, self.strain))
            found = {name: rung.book(position, self.case.series.line_load) for name, rung in rungs.items()}
        return {name: 1e3 * value for name, value in found.items()}

    def _solve(self, refinement: Refinement, name: str, step: Step) -> Level[None]:
        specimen, series = self.specimens[name], self.case.series
        part, positions = specimen.part, list(specimen.places.values())
        if isinstance(part, GearPair):
            contact = spur_contact(part, self.material, series.theory, series.line_load, step.density, refinement)
            touches = [contact.alone(position) for position in positions]
            compliances, unknowns = [touch.teeth for touch in touches], contact.unknowns
            _, residual = contact.fields(touches[0])
        else:
            compliances, unknowns, residual = single_tooth(part, self.material, series.theory, positions, step.density)
        values = {f"{name}_{place}": 1e3 * value for place, value in zip(specimen.places, compliances, strict=True)}
        return Level(values, unknowns, "cyclic reduction", residual, None)

    def _plot(self, fe: Mapping[str, Quantity], references: list[Reference]) -> Plot:
        panels = []
        for place in dict.fromkeys(place for specimen in self.specimens.values() for place in specimen.places):
            names = [name for name, specimen in self.specimens.items() if place in specimen.places]
            keys = [f"{name}_{place}" for name in names]
            errors = [fe[key].uncertainty for key in keys]
            curves = [curve("FE", range(len(keys)), [fe[key].value for key in keys], "fe", errors)]
            for model in _MODELS:
                rows = [row for row in references if row.model == model and row.quantity in keys]
                if rows:
                    curves.append(curve(model, [keys.index(row.quantity) for row in rows], [row.value for row in rows]))
            ticks = tuple(self.specimens[name].label.replace("/", "\n") for name in names)
            panels.append(Panel("Teeth", "Compliance, µm·mm/N", tuple(curves), place.capitalize(), ticks))
        return Plot("series", "Measured and computed compliance", tuple(panels), columns=2)


STUDY = ToothSeriesStudy
