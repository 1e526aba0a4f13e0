"""A planet carrier under torque: the book's frame models and the energy model against 3D FE."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analytic.carriers.carrier_energy import Energies
from analytic.carriers.carrier_range import range_warnings
from analytic.errors import within
from analytic.parts.carriers.carrier import Carrier
from fem_check.case.schema import Case, Section
from fem_check.case.tables.carrier import BodySection, BridgesSection, CarrierTables, CheekSection, PinsSection
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import shared_loads
from fem_check.case.units import POSITIVE, Angle, Count, Force, Length, Number, Torque
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.static import StaticModel
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from fem_check.kinds.carrier.formulas import NOTE, CarrierLadder, predictions
from fem_check.models.carrier import (
    MAX_UNKNOWNS_A_SECTOR,
    CarrierModel,
    capped_carrier_size,
    carrier_model,
    pin_motions,
)
from fem_check.results import ladder
from fem_check.results.records import Curve, Panel, Plot, Quantity
from fem_check.results.refinement import LOWEST_TETRAHEDRON_ORDER, Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Study
from meshes.generate.carrier import carrier_sector
from meshes.generate.size import Size
from meshes.mesh import Mesh

_PER_PIN = {
    "tangential_tilt": ("Tangential tilt", "mrad"),
    "radial_tilt": ("Radial tilt", "mrad"),
    "lead_mismatch": ("Lead mismatch", "µm"),
}
_POINTWISE = ("fillet", "energy", "radial")
"""Not smooth: a stress at a point, shares whose borders cross cells, and a tilt that is a small difference."""
_ASSUMPTIONS = (
    "A driven cheek is clamped at the end of its hub, or else at its bore. Each pin's load is tangential and acts "
    "midway between the cheeks. Fitted pins are solid and bonded; otherwise each bore takes a cosine pressure.",
    "Wind-up and cheek shift are means over the pins, on the pin circle. Lead mismatch is the face width times the "
    "tilt along the line of action, in the worse of a planet's two meshes.",
)


class PlanetsSection(Section):
    count: Count = Field(description="2 to 8")
    centre_distance: Length
    tip_diameter: Length = Field(description="What the bridges must clear")
    face_width: Length = Field(description="Centred in the gap")
    pressure_angle: Annotated[Angle, Field(ge=0, lt=90)] = Field(20.0, description="For the lead mismatch")


class LoadSection(Section):
    torque: Annotated[Torque, POSITIVE] | None = Field(None, description="Of all pins together")
    pin_force: Annotated[Force, POSITIVE] | None = Field(
        None, description="Mean tangential force on a pin; in place of torque"
    )
    shares: tuple[Annotated[Number, Field(ge=0)], ...] | None = Field(
        None, description="Relative pin loads. Default: equal"
    )
    torque_through: Literal["front", "both"] = Field("front", description="Which cheeks are held, at hub end or bore")


class CarrierCase(Case):
    material: MaterialSection
    planets: PlanetsSection
    pins: PinsSection
    carrier: BodySection
    front: CheekSection
    back: CheekSection | None = Field(None, description="Leave out, with [bridges], for cantilever pins")
    bridges: BridgesSection | None = None
    load: LoadSection

    def part(self) -> Carrier:
        planets = self.planets
        layout = (planets.count, planets.centre_distance, planets.tip_diameter, planets.face_width)
        tables = CarrierTables(self.pins, self.carrier, self.front, self.back, self.bridges)
        with within("load", only="torque_through"):
            return tables.part(layout, self.load.torque_through)

    def pin_loads(self) -> list[float]:
        load, count = self.load, self.planets.count
        with within("load"):
            load.one_of("torque", "pin_force")
            mean = load.pin_force or (load.torque or 0) / (count * self.planets.centre_distance)
            return shared_loads(mean, load.shares, count)


class CarrierStudy(Study[CarrierCase]):
    case_type = CarrierCase
    exports = ("carrier", "sector")

    def __init__(self, case: CarrierCase) -> None:
        super().__init__(case)
        self.material, self.carrier, self.loads = case.material.part(), case.part(), case.pin_loads()
        carrier = self.carrier
        present = {
            "bridges": carrier.bridge,
            "pins": carrier.pins_in,
            "front": True,
            "back": carrier.back,
            "hubs": any(cheek.hub_length for cheek in carrier.cheeks.values()),
        }
        self.parts = {part: f"{part} cheek" if part in carrier.cheeks else part for part in present if present[part]}

    def specs(self) -> Mapping[str, Spec]:
        labels = {
            "torsional_stiffness": ("Torsional stiffness", "N*m/mrad"),
            "wind_up": ("Wind-up", "mrad"),
            "cheek_shift": ("Shift of the cheeks" if self.carrier.back else "Shift of the pins", "mm"),
            "fillet_stress_peak": ("Peak fillet stress, von Mises", "MPa"),
        }
        for pin in range(1, self.carrier.planets + 1):
            labels |= {f"{name}_{pin}": (f"{label}, pin {pin}", unit) for name, (label, unit) in _PER_PIN.items()}
        labels |= {f"energy_share_{part}": (f"Strain energy in the {label}", "%") for part, label in self.parts.items()}
        specs = {
            name: Spec(label, unit, finite=True, smooth=not name.startswith(_POINTWISE))
            for name, (label, unit) in labels.items()
        }
        if not self.carrier.fillet_radius:
            specs["fillet_stress_peak"] = Spec("Stress at the sharp corner, von Mises", "MPa", singular=True)
        return specs

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield capped_carrier_size(self.carrier, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        solve = partial(self._solve, refinement)
        fe, field = refinement.converge("Carrier", solve, self.specs(), from_order=LOWEST_TETRAHEDRON_ORDER)
        shares = ", ".join(f"{label} {fe[f'energy_share_{part}'].value:.0f}%" for part, label in self.parts.items())
        pin_load = fmean(self.loads)
        references = [
            replace(row, group="Carrier models") for row in predictions(self.carrier, self.material, pin_load)
        ]
        tables, plots = [], [self._plot(fe)]
        if not refinement.brief:
            effects = CarrierLadder(self.carrier, Energies(self.carrier, self.material), pin_load, references, fe)
            references = [replace(row, if_missed=effects.reason(row)) for row in references]
            rungs, specs = effects.rungs(), {name: self.specs()[name] for name in effects.quantities}
            tables.append(ladder.table(rungs, specs, NOTE))
            plots.append(ladder.plot(rungs, specs))
        ranked = sorted(references, key=lambda row: (row.quantity, abs(row.value / fe[row.quantity].value - 1)))
        assumptions = [*_ASSUMPTIONS, f"FE puts the strain energy in: {shares}. A model that is rigid there must miss."]
        return Findings(fe, ranked, tables, plots, assumptions, range_warnings(self.carrier), {"carrier": field})

    def export(self, model: str, density: float) -> Mesh | StaticModel:
        made = self._model(density)
        return made.sector.mesh if model == "sector" else whole_model(made.body, made.sector, made.forces, made.clamped)

    def _model(self, density: float, order: int | None = None) -> CarrierModel:
        return carrier_model(self.carrier, self.material, carrier_sector(self.carrier, density, order), self.loads)

    def _solve(self, refinement: Refinement, step: Step) -> Level[CyclicField]:
        (density, order), raised = step.mesh, step.high_order is not None
        carrier, model = self.carrier, self._model(density, order if raised else None)
        refinement.admit(model.sector.unknowns, MAX_UNKNOWNS_A_SECTOR * carrier.planets)
        field, residual = solve_cyclic(model.body, model.sector, model.forces, model.clamped)
        motions, angle = pin_motions(carrier, field), math.radians(self.case.planets.pressure_angle)
        along = np.abs(motions["tangential_tilt"]) * math.cos(angle) + np.abs(motions["radial_tilt"]) * math.sin(angle)
        motions["lead_mismatch"] = carrier.face_width * along
        wind_up = 1e3 * motions["travel"].mean() / carrier.centre_distance
        values = {
            "torsional_stiffness": sum(self.loads) * carrier.centre_distance / 1e3 / wind_up,
            "wind_up": wind_up,
            "cheek_shift": motions["shift"].mean(),
            "fillet_stress_peak": model.fillet_stress(field),
        }
        values |= {f"{name}_{pin}": 1e3 * value for name in _PER_PIN for pin, value in enumerate(motions[name], 1)}
        values |= {f"energy_share_{part}": share for part, share in model.energy_shares(field, coarse=raised).items()}
        return Level(values, model.sector.unknowns, "cyclic reduction", residual, field, order)

    def _plot(self, fe: Mapping[str, Quantity]) -> Plot:
        def panel(names: list[str], ticks: list[str], x_label: str, y_label: str) -> Panel:
            values, errors = tuple(fe[n].value for n in names), tuple(fe[n].uncertainty or 0 for n in names)
            bars = Curve("", tuple(range(len(names))), values, "bars", errors=errors)
            return Panel(x_label, y_label, (bars,), ticks=tuple(ticks))

        pins = [str(pin) for pin in range(1, self.carrier.planets + 1)]
        panels = (
            panel([f"energy_share_{part}" for part in self.parts], list(self.parts.values()), "", "Strain energy, %"),
            panel([f"lead_mismatch_{pin}" for pin in pins], pins, "Pin", "Lead mismatch, µm"),
        )
        return Plot("carrier", "Where the carrier gives, and what that does to each planet", panels, columns=2)


STUDY = CarrierStudy
