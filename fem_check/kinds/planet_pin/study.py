"""A planet pin's bending, shear, ovalisation and contact approach: the book's formulas against 3D FE."""

import math
from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from analytic.errors import within
from analytic.parts.carriers.pin import Pin
from fem_check.fe.core.static import StaticModel
from fem_check.kinds.planet_pin import contact, formulas
from fem_check.kinds.planet_pin.case import PlanetPinCase
from fem_check.models.pin.contact import solve_pin_contact
from fem_check.models.pin.solid import PinModel, capped_pin_size, solve_pin
from fem_check.results.records import Curve, Panel, Plot
from fem_check.results.refinement import Refinement, Spec
from fem_check.results.study import Findings, Study
from meshes.generate.size import Size

_LABELS = {
    "bending": "Bending",
    "shear": "Shear",
    "deflection_mid": "Deflection at mid-span",
    "contact": "Contact approach",
}
_HOLLOW = {
    "ovalisation_mid": "Bore shortening, middle",
    "widening_mid": "Bore widening, middle",
    "ovalisation_end": "Bore shortening, end",
    "widening_end": "Bore widening, end",
}
_ASSUMPTIONS = (
    "Planet and supports press uniformly along the pin, with a cosine pressure over the wrap angle. Bending and "
    "shear are means under the planet against the mean over the supports.",
    "Contact approach adds, at planet and supports, the squeeze of the pin's wall (3D) to the give of a bore in a "
    "large plate of the same material (2D). There is no oil film.",
)


class PlanetPinStudy(Study[PlanetPinCase]):
    case_type = PlanetPinCase
    exports = ("quarter",)

    def __init__(self, case: PlanetPinCase) -> None:
        super().__init__(case)
        self.material, self.wrap = case.material.part(), math.radians(case.load.wrap_angle)
        with within("pin"):
            self.pin = Pin(**case.pin.model_dump())
        self.fit = case.contact.fit(self.pin) if case.contact else None
        labels = _LABELS | (_HOLLOW if self.pin.inner_diameter else {})
        self.assumed_specs = {name: Spec(label, "µm", finite=True) for name, label in labels.items()}
        self.contact_specs = contact.specs(labels) if self.fit else {}

    def specs(self) -> Mapping[str, Spec]:
        return self.assumed_specs | self.contact_specs

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield capped_pin_size(self.pin, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        pin, load, warnings = self.pin, self.case.load, []
        solve = partial(solve_pin, pin, self.wrap, self.material, load.force, refinement=refinement)
        fe, (field, heights, curves) = refinement.converge("Pin", lambda step: solve(step.density), self.assumed_specs)
        plots, assumptions = [self._plot(heights, curves)], [*_ASSUMPTIONS]
        if self.fit:
            touch = partial(solve_pin_contact, self.fit, self.material, load.force, refinement=refinement)
            in_contact, solved = refinement.converge(
                "Pin in contact", lambda step: touch(step.density), self.contact_specs
            )
            fe |= in_contact
            plots.append(contact.plot(pin, solved, heights, curves))
            assumptions += contact.ASSUMPTIONS
        if pin.half_length < 1.5 * pin.outer_diameter:
            warnings.append(
                "The pin is under three diameters long; beam theory, and the split into its parts, is rough."
            )
        if 0 < pin.hollowness < 0.6:
            warnings.append(
                "The wall is thick; the ovalisation formula is that of a thin ring, fitted from a bore ratio of 0.6."
            )
        references = formulas.references(pin, self.material, load.force, load.wrap_angle, fe)
        return Findings(fe, references, (), plots, assumptions, warnings, {"pin": field})

    def export(self, model: str, density: float) -> StaticModel:
        return PinModel(self.pin, self.wrap, self.material, self.case.load.force, density).static

    def _plot(self, heights: np.ndarray, curves: Mapping[str, np.ndarray]) -> Plot:
        def panel(y_label: str, **labels: str) -> Panel:
            lines = (
                Curve(label, tuple(heights.tolist()), tuple(curves[name].tolist())) for name, label in labels.items()
            )
            return Panel("Distance from the middle, mm", y_label, tuple(lines))

        panels = [panel("Deflection, µm", deflection="whole deflection", bending="bending alone")]
        if self.pin.inner_diameter:
            panels.append(panel("Change of the bore, µm", ovalisation="bore shortening", widening="bore widening"))
        return Plot("pin", "FE along the pin", tuple(panels), len(panels))


STUDY = PlanetPinStudy
