"""A thin planet wrapping round its pin: ring formulas against plane FE in contact."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from analytic.errors import InputError, within
from analytic.rings.planet_rim import PlanetRim
from analytic.rings.ranges import ring_warnings
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.body import Body
from fem_check.fe.core.field import Field
from fem_check.fe.core.solvers import solver_name
from fem_check.kinds.planet_rim.case import PlanetRimCase
from fem_check.kinds.planet_rim.formulas import at_mesh, experiments, predictions
from fem_check.models.pin.planet_rim import MAX_UNKNOWNS, HalfRim
from fem_check.results.causes import explained
from fem_check.results.records import Panel, Plot, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study

_CLEARANCES = np.array([0.125, 0.25, 0.5, 1, 2, 4, 8])
_SPECS = {
    "limit_load": Spec("Limit load, by beam theory from FE's moment", "N", True),
    "wrap_angle": Spec("Wrap to each side", "degree", True),
    "mesh_travel": Spec("Give along the line of action", "µm", True),
    "narrowing": Spec("Narrowing between the meshes", "µm", True),
    "far_hoop": Spec("Bore hoop stress, far side", "MPa", True),
}
_ASSUMPTIONS = (
    "Plane stress. The pin is rigid and frictionless; FE finds where it touches. Each mesh acts over a tooth root.",
    "The limit load is the reaction that, as one force, would bend the crown to the pin's curvature. It is no FE "
    "result: FE gives the moment at the crown, and beam theory the curvature, which in FE is singular there.",
)


class _Detail(NamedTuple):
    field: Field
    model: HalfRim


class PlanetRimStudy(Study[PlanetRimCase]):
    case_type = PlanetRimCase
    exports = ("half",)

    def __init__(self, case: PlanetRimCase) -> None:
        super().__init__(case)
        planet, ring, material = case.planet, case.rim.part("rim"), case.material.part()
        with within("planet"):
            if planet.clearance >= (bore := ring.inner_diameter / 2):
                problem = f"{planet.clearance:g} mm leaves no pin in a bore of radius {bore:g} mm"
                raise InputError("clearance", f'{problem}; if micrometres were meant, write "{planet.clearance:g} µm"')
            self.rim = PlanetRim(
                ring,
                material,
                planet.clearance,
                planet.pitch_diameter / 2,
                planet.pressure_angle,
                planet.tangential_force,
            )

    def specs(self) -> Mapping[str, Spec]:
        return _SPECS

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, detail = refinement.converge("Contact", partial(self._solve, refinement), _SPECS)
        # A wrap near zero is judged against a right angle.
        scales = {"wrap_angle": 90.0} if fe["wrap_angle"].value < 18 else {}
        predicted = predictions(self.rim)
        references = [
            Reference(model, name, value, prediction.source, scales.get(name))
            for model, prediction in predicted.items()
            for name, value in prediction.values.items()
            if math.isfinite(value)
        ]
        references = explained(references, fe, tolerance, experiments(self.rim, predicted))
        plots = [] if refinement.brief else [self._plot(detail.model)]
        warnings = ring_warnings(self.rim.ring)
        return Findings(fe, references, (), plots, _ASSUMPTIONS, warnings, {"half-rim": detail.field})

    def export(self, model: str, density: float) -> Body:
        return self._model(density).body

    def _model(self, density: float) -> HalfRim:
        return HalfRim(self.rim, root_width=2 * self.case.planet.module, density=density)

    def _solve(self, refinement: Refinement, step: Step) -> Level[_Detail]:
        rim, half = self.rim, self._model(step.density)
        forces = half.mesh_forces()
        refinement.admit(forces.size, MAX_UNKNOWNS)
        state = half.in_contact(forces, rim.clearance)
        field = half.field(state)
        values = at_mesh(rim, half.motion_at_mesh(field)) | {
            "limit_load": rim.reaction * rim.fitting_moment / half.crown_moment(forces),
            "wrap_angle": math.degrees(state.wrap),
            "far_hoop": half.far_hoop_stress(field),
        }
        return Level(values, forces.size, solver_name(), half.residual(state), _Detail(field, half))

    def _plot(self, half: HalfRim) -> Plot:
        clearances, forces = self.rim.clearance * _CLEARANCES, half.mesh_forces()
        rims = [replace(self.rim, clearance=clearance) for clearance in clearances]
        x = range(len(clearances))
        curves = (
            curve("FE", x, np.degrees([half.in_contact(forces, clearance).wrap for clearance in clearances]), "fe"),
            curve("wrapped", x, np.degrees([rim.book_wrap() for rim in rims])),
            curve("thin-ring-contact", x, np.degrees([rim.in_contact(solve_contact)[1] for rim in rims])),
        )
        ticks = tuple(f"{1e3 * clearance:.3g}" for clearance in clearances)
        panel = Panel("Clearance, µm", "Wrap to each side, degrees", curves, ticks=ticks)
        return Plot("wrap", "Wrap angle against clearance", (panel,))


STUDY = PlanetRimStudy
