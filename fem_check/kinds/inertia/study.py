"""The reduced inertia of a planetary train: discs and annuli against the masses of the meshed parts."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from pydantic import Field

from analytic.dynamics import inertia as paper
from analytic.dynamics.inertia import Masses
from analytic.errors import InputError, within
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.stages.train import Train
from fem_check.case.schema import Section
from fem_check.case.tables.train import CarriedCase, TrainPinsSection, TrainTables, train_warnings
from fem_check.case.units import Length, Number
from fem_check.kinds.inertia.formulas import IDEALISATIONS, bored_disc, optima
from fem_check.models.masses import mass_sizes, meshed_masses, pin_cores_inertia
from fem_check.results.causes import named_causes
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

Properties = Mapping[CutGear, tuple[float, float]]
"""Each gear's mass in t, and its moment of inertia in t·mm²."""
_UNIT, _PER_UNIT = "kg*m^2", 1e-3
_LABELS = {
    "sun": "Sun",
    "planet": "Planet, about its axis",
    "orbit": "Planet, as a point on its orbit",
    "ring": "Ring",
    "carrier": "Carrier",
    "simple": "Train with the ring fixed, from FE masses",
    "fixed_carrier": "Train with the carrier fixed, from FE masses",
    "differential": "Differential, from FE masses",
    "closed": "Closed two-stage train, from FE masses",
}
_BODY, _TEETH = "the real bore or rim, in place of a solid disc", "the real teeth, in place of the pitch circle"
_ASSUMPTIONS = (
    "FE integrates over the meshes of the real gears and carrier; shafts and bearings are left out. Pins are solid, "
    "unless pins.bore_diameter is given.",
    "Trains are reduced to the sun's shaft by one formula, for FE's masses and the models' alike, so no check tests "
    "that formula.",
    "Both models take the carrier from FE, through its coefficient n_H, so their checks test the gears alone.",
)


class DifferentialSection(Section):
    ring_speed: Number = Field(0.1, description="Over the sun's; negative if it turns the other way")


class InertiaPinsSection(TrainPinsSection):
    bore_diameter: Length | None = Field(None, description="Of hollow pins, from end to end. Default: solid")


class InertiaCase(CarriedCase):
    pins: InertiaPinsSection = InertiaPinsSection()
    differential: DifferentialSection = DifferentialSection()
    closing: TrainTables | None = Field(None, description="The closed train's second stage. Default: like the first")


class InertiaStudy(Study[InertiaCase]):
    case_type = InertiaCase

    def __init__(self, case: InertiaCase) -> None:
        super().__init__(case)
        self.material, self.train = case.material.part(), self.adopt(case.train())
        self.density = self.material.require_density()
        pins = case.pins.model_copy(update={"fitted": case.pins.fitted is not False})
        self.carrier = self.adopt(case.model_copy(update={"pins": pins}).carrier_of(self.train))
        self.pin_bore, pin = case.pins.bore_diameter or 0.0, self.carrier.pin_diameter
        if self.pin_bore and not self.carrier.pins_in:
            raise InputError("pins.bore_diameter", "does not apply with fitted = false, which leaves the pins out")
        if self.pin_bore and not 0.01 * pin <= self.pin_bore < pin:
            raise InputError("pins.bore_diameter", f"must be 0, or from 1% of the diameter, {pin:g} mm, to under it")
        self.warnings = train_warnings(self.train, self.carrier, elastic=False)
        with within("closing"):
            self.closing = self.adopt(case.closing.train(), "closing.") if case.closing else self.train
        self.gears = [*self.train.gears.values(), *self.closing.gears.values()]
        width = self.train.sun.face_width
        self.carrier_disc = paper.annulus(2 * self.train.centre_distance, 0, width, self.density)[1]

    def specs(self) -> Mapping[str, Spec]:
        specs = {name: Spec(label, _UNIT, True) for name, label in _LABELS.items()}
        return specs | {"carrier_coefficient": Spec("Carrier coefficient n_H", "", True)}

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return mass_sizes(self.gears, self.carrier, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe = refinement.converge("Masses", partial(self._solve, refinement), self.specs())[0]
        coefficient = fe["carrier_coefficient"].value

        def idealised(properties: Callable[[CutGear, float], tuple[float, float]]) -> dict[str, float]:
            of_gears = {gear: properties(gear, self.density) for gear in self.gears}
            values = self._values(of_gears, coefficient * self.carrier_disc)
            del values["carrier"]  # it came from FE
            return values

        bored, references = idealised(bored_disc), []
        for model, (source, properties) in IDEALISATIONS.items():
            for name, value in idealised(properties).items():
                steps = {_BODY: bored[name] - value, _TEETH: fe[name].value - bored[name]}
                why = "It has a cylinder in place of the real teeth."
                if model == "discs":
                    why = named_causes(steps, fe[name].value - value, _UNIT)
                references.append(Reference(model, name, value, source, if_missed=why))
        table, plot = optima(self.train, self.closing, coefficient)
        return Findings(fe, references, [table], [plot], _ASSUMPTIONS)

    def _masses(self, train: Train, properties: Properties, carrier: float) -> Masses:
        _, sun = properties[train.sun]
        planet_mass, planet = properties[train.planet]
        _, ring = properties[train.ring]
        orbit = planet_mass * train.centre_distance**2
        ratios = train.ring.teeth / train.sun.teeth, train.sun.teeth / train.planet.teeth
        return Masses(sun, planet, orbit, ring, carrier, train.planets, *ratios)

    def _values(self, properties: Properties, carrier: float) -> dict[str, float]:
        main = self._masses(self.train, properties, carrier)
        trains = {
            "simple": main.simple(),
            "fixed_carrier": main.fixed_carrier(),
            "differential": main.at(1, self.case.differential.ring_speed),
            "closed": paper.closed(main, self._masses(self.closing, properties, 0)),
        }
        return {name: _PER_UNIT * (main._asdict() | trains)[name] for name in _LABELS}

    def _solve(self, refinement: Refinement, step: Step) -> Level[None]:
        meshed = meshed_masses(self.gears, self.carrier, self.material, step.density, refinement)
        carrier = meshed.carrier.inertia
        if self.pin_bore:
            carrier -= pin_cores_inertia(self.carrier, self.pin_bore, self.material, step.density)
        values = self._values(meshed.gears, carrier)
        values["carrier_coefficient"] = carrier / self.carrier_disc
        return Level(values, meshed.unknowns, "quadrature", 0.0, None)


STUDY = InertiaStudy
