"""A planet pin's bending, shear, ovalisation and contact approach: the book's formulas against 3D FE."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analytic.carriers import pin as book
from analytic.errors import InputError, within
from analytic.parts.carriers.pin import Pin, PinFit
from analytic.parts.material import Material
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.units import POSITIVE, Angle, Force, Gap, Length
from fem_check.fe.core.static import StaticModel
from fem_check.models.pin.contact import PinInContact, solve_pin_contact
from fem_check.models.pin.solid import PinModel, capped_pin_size, solve_pin
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.records import Curve, Panel, Plot, Quantity, curve
from fem_check.results.refinement import Refinement, Spec
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

_CONTACT_ONLY = {
    "travel": ("Planet's travel", "µm"),
    "wrap_angle": ("Wrap at the planet", "degree"),
    "support_wrap_angle": ("Wrap at a support", "degree"),
    "line_load_factor": ("Line load at the planet, peak over mean", ""),
    "support_line_load_factor": ("Line load at a support, peak over mean", ""),
}
_IN_CONTACT = (
    "With contact solved, planet and supports are square-edged sleeves of the pin's material, without friction or oil "
    "film. The supports are clamped outside. The planet's load is uniform along it, and its travel counts from first "
    "touch.",
    "A line load's peak is the mean over the most loaded tenth of the planet, or fifth of a support. A wrap is read "
    "where the line load is largest.",
)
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
_SOURCES = {
    "book": "Airapetov & Genkin 1973, ch. 7",
    "completed": "With shear throughout, and k_w at the wrap angle and for the wall",
}
_SHORT = 4
"""The length, in diameters, up to which a test shows that beam theory misses because the pin is short."""


def _contact_specs(labels: dict[str, str]) -> dict[str, Spec]:
    """The quantities in contact. `labels` are those of the deflections under the assumed pressure."""
    rows = {name: (label, "µm") for name, label in labels.items() if name != "contact"} | _CONTACT_ONLY
    return {f"contact_{name}": Spec(f"{label}, in contact", unit, True) for name, (label, unit) in rows.items()}


def _contact_plot(pin: Pin, solved: PinInContact, heights: np.ndarray, assumed: dict[str, np.ndarray]) -> Plot:
    """The solved loads and deflections. `assumed` are the curves at `heights` under the assumed pressure."""
    along, line_loads, pressures = "Distance from the middle, mm", [], []
    for name, joint in solved.pressures.items():
        lengths = np.diff(joint.ends)
        line_load = joint.carried / lengths
        line_loads.append(curve(name, np.repeat(joint.ends, 2)[1:-1], np.repeat(line_load, 2)))
        areas = pin.outer_diameter * np.diff(joint.arcs)[:, 0] * lengths.sum()  # mm^2, on both sides of the crown
        pressures.append(curve(name, np.degrees(joint.arcs.mean(axis=1)), joint.forces.sum(axis=1) / areas))
    panels = [
        Panel(along, "Line load, N/mm", tuple(line_loads)),
        Panel("Angle from the crown, degrees", "Mean pressure along the pin, MPa", tuple(pressures)),
    ]
    shown = {"deflection": "Deflection, µm"} | ({"ovalisation": "Bore shortening, µm"} if pin.inner_diameter else {})
    for name, label in shown.items():
        both = curve("in contact", solved.heights, solved.curves[name], "fe"), curve("assumed", heights, assumed[name])
        panels.append(Panel(along, label, both))
    return Plot("contact", "The pin with its contact solved", tuple(panels), 2)


class PinSection(Section):
    outer_diameter: Length
    inner_diameter: Length = Field(0.0, description="0 is a solid pin")
    planet_width: Length = Field(description="The book's 2a")
    support_width: Length = Field(description="In each cheek; the book's b")
    clearance: Length = Field(description="Between planet and cheek, on each side; the book's c")


class LoadSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Of the planet on the pin: twice a mesh's tangential force")
    wrap_angle: Annotated[Angle, Field(ge=2, le=90)] = Field(
        25.0, description="To either side; the book gives 20 to 30"
    )


class ContactSection(Section):
    planet_outer_diameter: Length = Field(description="Of the planet's rim, or of the sleeve that loads the pin")
    support_outer_diameter: Length | None = Field(None, description="Clamped there; default: twice the pin's diameter")
    planet_clearance: Gap = Field(0.0, description="Radial: the bore's radius less the pin's")
    support_clearance: Gap = Field(0.0, description="Radial")
    loaded_by: Literal["meshes", "push"] = Field("meshes", description="At both sides, or from behind as by a rod")
    pressure_angle: Annotated[Angle, Field(ge=0, le=45)] | None = Field(None, description="Of the meshes; default: 20")

    def fit(self, pin: Pin) -> PinFit:
        angle = self.pressure_angle
        if self.loaded_by == "push" and angle is not None:
            raise InputError("contact.pressure_angle", 'belongs to loaded_by = "meshes"')
        if self.loaded_by == "meshes" and angle is None:
            angle = 20.0
        support = 2 * pin.outer_diameter if self.support_outer_diameter is None else self.support_outer_diameter
        with within("contact"):
            return PinFit(
                pin, self.planet_outer_diameter, support, self.planet_clearance, self.support_clearance, angle
            )


class PlanetPinCase(Case):
    material: MaterialSection
    pin: PinSection
    load: LoadSection
    contact: ContactSection | None = None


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
        self.contact_specs = _contact_specs(labels) if self.fit else {}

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
            plots.append(_contact_plot(pin, solved, heights, curves))
            assumptions += _IN_CONTACT
        if pin.half_length < 1.5 * pin.outer_diameter:
            warnings.append(
                "The pin is under three diameters long; beam theory, and the split into its parts, is rough."
            )
        if 0 < pin.hollowness < 0.6:
            warnings.append(
                "The wall is thick; the ovalisation formula is that of a thin ring, fitted from a bore ratio of 0.6."
            )
        references = _references(pin, self.material, load.force, load.wrap_angle, fe)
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


def _references(
    pin: Pin, material: Material, force: float, wrap_angle: float, fe: Mapping[str, Quantity]
) -> list[Reference]:
    """The formulas in µm, under `force` in N over `wrap_angle` in degrees. `fe` serves only to judge causes."""
    microns, nu = 1e3 * force, material.poissons_ratio  # from mm/N

    def row(model: str, name: str, compliance: float, why: str) -> Reference:
        return Reference(model, name, microns * compliance, _SOURCES[model], if_missed=why)

    def lacking(name: str, compliance: float, terms: Mapping[str, float]) -> Reference:
        """A formula of the book, and the `terms` in mm/N that complete it."""
        shown = {words: microns * term for words, term in terms.items()}
        return row("book", name, compliance, named_causes(shown, fe[name].value - microns * compliance, "µm"))

    is_short = 2 * pin.half_length < _SHORT * pin.outer_diameter
    short = "The pin is too short for beam theory." if is_short else NOT_ISOLATED
    mid_bending = book.bending(pin, material, mid_span=True)
    mid_shear = book.timoshenko_shear(pin, material, mid_span=True)
    gap_shear, shear = book.gap_shear(pin, material), book.timoshenko_shear(pin, material)
    printed = book.contact(pin, material)
    at_wrap = book.contact(pin, material, book.contact_factor(wrap_angle, nu))
    of_wall = book.contact(pin, material, book.wall_contact_factor(wrap_angle, nu, pin.hollowness))
    contact_terms = {
        "k_w at this wrap, in place of 4.3": at_wrap - printed,
        "a wall in place of a solid disc": of_wall - at_wrap,
    }
    rows = [
        row("book", "bending", book.bending(pin, material), short),
        lacking("shear", gap_shear, {"the shear of the whole pin, not of the clearances alone": shear - gap_shear}),
        lacking("deflection_mid", mid_bending, {"shear, which the book's figure leaves out": mid_shear}),
        lacking("contact", printed, contact_terms),
    ]
    if pin.inner_diameter:
        ring = f"{NOT_ISOLATED} The formula is that of a pinched ring."
        for place, length in (("mid", pin.planet_width), ("end", 2 * pin.support_width)):
            for name in ("ovalisation", "widening"):
                value = book.ovalisation(pin, material, length, across=name == "widening")
                rows.append(row("book", f"{name}_{place}", value, ring))
    return [
        *rows,
        row("completed", "shear", shear, short),
        row("completed", "deflection_mid", mid_bending + mid_shear, NOT_ISOLATED),
        row("completed", "contact", of_wall, f"{NOT_ISOLATED} The formula is for plane strain."),
    ]


STUDY = PlanetPinStudy
