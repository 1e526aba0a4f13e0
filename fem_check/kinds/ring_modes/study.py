"""The case file and the study of a free ring's natural frequencies."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Annotated, NamedTuple, cast

from pydantic import Field

from analytic.errors import InputError
from analytic.parts.gears.fitting import Fitted
from analytic.parts.gears.gear import Gear
from analytic.parts.ring import PlainRing
from analytic.rings.ring_vibration import in_plane_frequency, out_of_plane_frequency
from analytic.rings.stiffening import equivalent_ring
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import AnyRing
from fem_check.case.units import Count
from fem_check.fe.core.field import CyclicField
from fem_check.models.ring.free import ANTISYMMETRIC, MAX_UNKNOWNS, SYMMETRIC, FreeRing, capped_free_ring_size
from fem_check.results.causes import NOT_ISOLATED
from fem_check.results.records import Curve, Panel, Plot, Quantity
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size
from meshes.mesh import Mesh


class _Beam(NamedTuple):
    """A ring as a formula sees it. `area`, in mm², is the section that carries its mass."""

    source: str
    ring: PlainRing
    area: float
    omits: str


_FAMILIES = {"in_plane": (in_plane_frequency, SYMMETRIC), "out_of_plane": (out_of_plane_frequency, ANTISYMMETRIC)}
"""Each family of modes with its formula and its parity."""


class ModesSection(Section):
    max_diameters: Annotated[Count, Field(ge=2, le=30)] = Field(4, description="Nodal diameters run from 2 to this")


class RingModesCase(Case):
    material: MaterialSection
    ring: AnyRing = Field(description="A plain ring, or with `teeth` an internal gear")
    modes: ModesSection = ModesSection()


class RingModesStudy(Study[RingModesCase]):
    case_type = RingModesCase
    exports = ("ring", "pitch")

    def __init__(self, case: RingModesCase) -> None:
        super().__init__(case)
        self.material = case.material.part()
        self.part = self.adopt(cast(Fitted[Gear | PlainRing], case.ring.fitted()))
        self.material.require_density()
        self.rim = self.part.rim if isinstance(self.part, Gear) else self.part
        self.diameters = range(2, case.modes.max_diameters + 1)
        if isinstance(self.part, Gear) and 2 * self.diameters[-1] >= self.part.teeth:
            raise InputError("modes.max_diameters", f"must be under half the tooth number, {self.part.teeth}")

    def specs(self) -> Mapping[str, Spec]:
        return {
            f"{family}_frequency_{n}": Spec(f"{family.replace('_', ' ').capitalize()}, {n} diameters", "Hz", True)
            for family in _FAMILIES
            for n in self.diameters
        }

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield capped_free_ring_size(self.part, self.diameters[-1], density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, fields = refinement.converge("Modes", partial(self._solve, refinement), self.specs())
        references = self._references()
        warnings = []
        if max(self.rim.thickness, self.rim.face_width) * self.diameters[-1] > 0.6 * self.rim.mean_radius:
            warnings.append(
                "Thin-ring theory needs a section much smaller than the wavelength: "
                "its longer side times the nodal diameters under about 0.6 of the radius."
            )
        assumptions = [
            "The ring is free. Modes in plane are symmetric about the mid-plane, the others antisymmetric.",
            "Mode shapes, and so their stresses, are scaled to a largest displacement of 1 mm.",
        ]
        return Findings(fe, references, (), [self._plot(fe, references)], assumptions, warnings, fields)

    def export(self, model: str, density: float) -> Mesh:
        sector = self._model(density).sector
        return sector.mesh if model == "pitch" else sector.whole()

    def _model(self, density: float) -> FreeRing:
        return FreeRing(self.part, self.material, self.diameters[-1], density)

    def _solve(self, refinement: Refinement, step: Step) -> Level[dict[str, CyclicField]]:
        model = self._model(step.density)
        refinement.admit(model.sector.unknowns, MAX_UNKNOWNS)
        modes = {(name, n): model.lowest(n, parity) for name, (_, parity) in _FAMILIES.items() for n in self.diameters}
        values = {f"{name}_frequency_{n}": mode.frequency for (name, n), mode in modes.items()}
        fields = {f"{name}_2": model.field(2, modes[name, 2]) for name in _FAMILIES}
        residual = max(mode.residual for mode in modes.values())
        return Level(values, model.sector.unknowns, "cyclic reduction", residual, fields)

    def _beams(self) -> dict[str, _Beam]:
        """The ring as each formula sees it, by model."""
        rim, thin = self.rim, "Hoppe and Michell's thin ring"
        omits = "shear, rotary inertia and distortion of the section"
        if not isinstance(self.part, Gear):
            return {"thin-ring": _Beam(thin, rim, rim.area, omits)}
        stiffened = equivalent_ring(self.part)
        volume = 2 * math.pi * rim.mean_radius * rim.area + self.part.teeth_area * stiffened.face_width
        area = volume / (2 * math.pi * stiffened.mean_radius)
        source = "The same with the book's k_I and the mass of the teeth"
        return {
            "thin-ring": _Beam(thin, rim, rim.area, "the mass and stiffness of the teeth"),
            "stiffened-ring": _Beam(source, stiffened, area, f"{omits}, and its k_I is empirical"),
        }

    def _references(self) -> list[Reference]:
        references = []
        for model, beam in self._beams().items():
            why = f"{NOT_ISOLATED} The formula omits {beam.omits}."
            for name, (formula, _) in _FAMILIES.items():
                for n in self.diameters:
                    frequency = formula(beam.ring, self.material, n, beam.area)
                    references.append(Reference(model, f"{name}_frequency_{n}", frequency, beam.source, if_missed=why))
        return references

    def _plot(self, fe: Mapping[str, Quantity], references: list[Reference]) -> Plot:
        panels, x = [], tuple(range(len(self.diameters)))
        for family in _FAMILIES:
            ours = [fe[f"{family}_frequency_{n}"] for n in self.diameters]
            curves = [
                Curve("FE", x, tuple(q.value for q in ours), "fe", errors=tuple(q.uncertainty or 0 for q in ours))
            ]
            for model in dict.fromkeys(reference.model for reference in references):
                values = (r.value for r in references if r.model == model and r.quantity.startswith(family))
                curves.append(Curve(model, x, tuple(values)))
            title, ticks = family.replace("_", " ").capitalize(), tuple(map(str, self.diameters))
            panels.append(Panel("Nodal diameters", "Frequency, Hz", tuple(curves), title, ticks))
        return Plot("frequencies", "Natural frequencies", tuple(panels), columns=2)


STUDY = RingModesStudy
