"""A plain or toothed ring between two opposite forces: ring theories, and k_I for the teeth, against plane FE."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Annotated, cast

import numpy as np
from pydantic import Field

from analytic.parts.gears.fitting import Fitted
from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad
from analytic.rings.fitted_range import allowance_warnings
from analytic.rings.ranges import ring_warnings
from analytic.rings.stiffening import equivalent_ring, fitted_allowance, published_allowances, stiffening_factor
from analytic.rings.thick_ring import ThickRing
from analytic.rings.thin_ring import ThinRing
from analytic.teeth.plane_solutions import plane_constants
from fem_check.case.schema import Case, Section
from fem_check.case.tables.material import MaterialSection
from fem_check.case.tables.rings import AnyRing
from fem_check.case.units import POSITIVE, Force
from fem_check.fe.core.field import CyclicField
from fem_check.fe.core.static import StaticModel
from fem_check.fe.cyclic.statics import solve_cyclic, whole_model
from fem_check.models.ring.pinched import (
    MAX_UNKNOWNS,
    PinchedModel,
    Plane,
    capped_pinched_size,
    mean_hoop_stresses,
    ovalisation,
    pinched_model,
    radial_displacements,
    surface_hoop_stresses,
)
from fem_check.results.causes import Steps, explained, steps_from
from fem_check.results.checks import near_zero_scale
from fem_check.results.records import Panel, Plot, Quantity, Table, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

DEGREES = range(0, 91, 15)
_RATIOS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
_WAYS = {"displacement": "displacements", "neutral_line": "neutral line", "slope": "stress slope"}
_TEETH = {"thin-ring": "the stiffness that the teeth add", "stiffened-ring": "real teeth in place of the book's k_I"}


def pinched(theory: type[ThinRing], ring: PlainRing, material: Material, force: float) -> ThinRing:
    return theory(ring, material, [RingLoad(angle, (-force, 0, 0)) for angle in (0, np.pi)])


def ring_ovalisation(model: ThinRing) -> float:
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    return float(-2 * np.mean(model.displacement(angles)[0] * np.cos(2 * angles)))


def theories(
    part: Gear | PlainRing, material: Material, force: float, plane: Plane = "plane-stress"
) -> dict[str, tuple[str, ThinRing]]:
    """Each model's source and loaded ring. The published ones ignore the `plane`; the fitted one follows it."""
    loaded = partial(pinched, material=material, force=force)
    if isinstance(part, PlainRing):
        return {
            "thin-ring": ("Thin-ring theory", loaded(ThinRing, part)),
            "thick-ring": ("Winkler's curved beam with shear", loaded(ThickRing, part)),
        }
    in_plane = plane_constants(material, plane == "plane-strain")
    fitted = pinched(ThickRing, equivalent_ring(part, fitted_allowance(part)), in_plane, force)
    return {
        "thin-ring": ("Thin-ring theory on the bare rim", loaded(ThinRing, part.rim)),
        "stiffened-ring": ("With the book's k_I", loaded(ThinRing, equivalent_ring(part))),
        "fitted-ring": ("The curved beam, with k_I fitted to FE", fitted),
    }


class LoadSection(Section):
    force: Annotated[Force, POSITIVE] = Field(description="Each of the two, on the outer surface at 0 and 180 degrees")


class ModelSection(Section):
    theory: Plane = "plane-stress"


class PinchedRingCase(Case):
    material: MaterialSection
    ring: AnyRing = Field(description="A plain ring, or with `teeth` an internal gear")
    load: LoadSection
    model: ModelSection = ModelSection()


def _by_angle(radial: np.ndarray) -> dict[str, float]:
    return {f"radial_displacement_{angle}": value for angle, value in zip(DEGREES, radial, strict=True)}


class PinchedRingStudy(Study[PinchedRingCase]):
    case_type = PinchedRingCase
    exports = ("ring",)

    def __init__(self, case: PinchedRingCase) -> None:
        super().__init__(case)
        self.material, self.force = case.material.part(), case.load.force
        self.part = self.adopt(cast(Fitted[Gear | PlainRing], case.ring.fitted()))
        self.gear = self.part if isinstance(self.part, Gear) else None
        self.rim = self.part.rim if isinstance(self.part, Gear) else self.part
        self.bare = pinched(ThinRing, self.rim, self.material, self.force)

    def specs(self) -> Mapping[str, Spec]:
        labels = {f"radial_displacement_{angle}": (f"Radial displacement at {angle}°", "mm") for angle in DEGREES}
        if self.gear:
            labels |= {
                f"stiffening_by_{way}": (f"k_I, by the book's rule from FE's {words}", "")
                for way, words in _WAYS.items()
            }
        else:
            labels |= {
                f"{side}_hoop_90": (f"{side.capitalize()} hoop stress at 90°", "MPa") for side in ("inner", "outer")
            }
        return {name: Spec(label, unit, finite=True) for name, (label, unit) in labels.items()}

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield capped_pinched_size(self.part, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, field = refinement.converge("Ring", partial(self._solve, refinement), self.specs())
        peak = abs(fe["radial_displacement_0"].value)
        references = []
        curves = [curve("FE", DEGREES, [fe[f"radial_displacement_{angle}"].value for angle in DEGREES], "fe")]
        models = theories(self.part, self.material, self.force, self.case.model.theory)
        unfitted = allowance_warnings(self.gear) if self.gear else []
        for model, (source, ring) in models.items():
            values, remark = self._predicted(ring), " ".join(unfitted) if model == "fitted-ring" else ""
            for name, value in values.items():
                scale = near_zero_scale(fe[name].value, peak) if name.startswith("radial") else None
                references.append(Reference(model, name, value, source, scale, if_missed=remark))
            curves.append(curve(model, DEGREES, [values[f"radial_displacement_{angle}"] for angle in DEGREES]))
        references = explained(references, fe, tolerance, self._experiments(models, fe, refinement.brief))
        measured = {
            row.quantity.rpartition("_")[2]: row.reference for row in self.rows if row.quantity.startswith("radial")
        }
        if measured:
            curves.append(curve("given in the case", [*map(int, measured)], [*measured.values()]))
        panels = [Panel("Angle from a force, degrees", "Radial displacement, mm", tuple(curves))]
        if not (self.gear or refinement.brief):
            panels.append(self._thickness_panel(refinement))
        assumptions = [f"Theory: {self.case.model.theory}. Displacements are read in the middle of the rim."]
        plot = Plot("comparison", "The pinched ring", tuple(panels), len(panels))
        warnings = ring_warnings(self.rim, thick=True) + unfitted
        return Findings(fe, references, self._tables(fe), [plot], assumptions, warnings, {"ring": field})

    def _predicted(self, ring: ThinRing) -> dict[str, float]:
        values = _by_angle(ring.displacement(np.radians(DEGREES))[0])
        if not self.gear:
            for side, sign in (("inner", -1), ("outer", 1)):
                values[f"{side}_hoop_90"] = float(ring.hoop_stress(np.pi / 2, sign * self.rim.thickness / 2))
        return values

    def _experiments(
        self, models: Mapping[str, tuple[str, ThinRing]], fe: Mapping[str, Quantity], brief: bool
    ) -> Callable[[Reference], Steps]:
        """The steps from each model: its plain ring as a curved beam, then in FE, and last the real teeth."""
        theory = self.case.model.theory

        @cache
        def in_fe(ring: PlainRing, plane: Plane) -> dict[str, float]:
            field, _ = solve_cyclic(*pinched_model(ring, self.material, plane, self.force, density=1.5))
            return self._read(field)

        def steps(reference: Reference) -> Steps:
            name, (_, beam), rungs = reference.quantity, models[reference.model], {}
            if reference.model == "fitted-ring":
                return {}
            if not isinstance(beam, ThickRing):
                curved = self._predicted(pinched(ThickRing, beam.ring, self.material, self.force))
                rungs["the shear, stretching and curvature of a thick rim"] = curved[name]
            if not brief:
                rungs["sections that do not stay plane"] = in_fe(beam.ring, "plane-stress")[name]
                if theory == "plane-strain":
                    rungs["plane strain"] = in_fe(beam.ring, theory)[name]
                if self.gear:
                    rungs[_TEETH[reference.model]] = fe[name].value
            return steps_from(reference.value, rungs)

        return steps

    def export(self, model: str, density: float) -> StaticModel:
        return whole_model(*self._model(density))

    def _model(self, density: float) -> PinchedModel:
        return pinched_model(self.part, self.material, self.case.model.theory, self.force, density)

    def _solve(self, refinement: Refinement, step: Step) -> Level[CyclicField]:
        body, sector, forces = self._model(step.density)
        refinement.admit(sector.unknowns, MAX_UNKNOWNS)
        field, residual = solve_cyclic(body, sector, forces)
        values = self._read(field) | (self._stiffening(field, sector.angle) if self.gear else {})
        return Level(values, sector.unknowns, "cyclic reduction", residual, field)

    def _read(self, field: CyclicField) -> dict[str, float]:
        values = _by_angle(radial_displacements(field, self.rim, np.radians(DEGREES)))
        if not self.gear:
            values["inner_hoop_90"], values["outer_hoop_90"] = surface_hoop_stresses(field, self.rim)
        return values

    def _stiffening(self, field: CyclicField, pitch_angle: float) -> dict[str, float]:
        """k_I, which is defined against the bare thin ring, in the book's three ways.

        As with the book's gauges, a line is fitted to the stresses over the rim's height, each a mean over one pitch.
        """
        rim = self.rim
        heights = np.linspace(-0.4, 0.4, 9) * rim.thickness
        angles = np.pi / 2 + pitch_angle * (np.arange(16) - 7.5) / 16
        hoop = mean_hoop_stresses(field, rim, heights, angles)
        bare_hoop = np.mean([self.bare.hoop_stress(angles, height) for height in heights], axis=1)
        slope, level = np.polyfit(heights, hoop, 1)
        bare_slope, bare_level = np.polyfit(heights, bare_hoop, 1)
        neutral_shift = level / slope - bare_level / bare_slope  # mm, toward the teeth
        return {
            "stiffening_by_displacement": ring_ovalisation(self.bare) / ovalisation(field, rim),
            "stiffening_by_neutral_line": (1 + 2 * neutral_shift / rim.thickness) ** 3,
            "stiffening_by_slope": bare_slope / slope,
        }

    def _tables(self, fe: Mapping[str, Quantity]) -> list[Table]:
        if self.gear is None:
            return []
        rules = published_allowances(self.gear.module) | {"fitted to FE": fitted_allowance(self.gear)}
        factors = {rule: stiffening_factor(self.rim.thickness, self.gear.module, k) for rule, k in rules.items()}
        ours = fe["stiffening_by_displacement"].value
        rows = tuple((rule, rules[rule], factor, 100 * (factor / ours - 1)) for rule, factor in factors.items())
        note = "Rules are numbered as in table 21 of the book, and evaluated for spur teeth."
        columns = ("Rule", "Allowance k", "k_I", "Off FE's k_I from displacements, %")
        formats = ("", ".3f", ".3f", "+.1f")
        return [Table("stiffening-rules", "Rules for tooth stiffening", columns, formats, rows, note)]

    def _thickness_panel(self, refinement: Refinement) -> Panel:
        """Each theory's error in the ovalisation, over rings of any thickness."""
        refinement.progress("Rings of other thicknesses")
        models = {"thin-ring": ThinRing, "thick-ring": ThickRing}
        errors: dict[str, list[float]] = {model: [] for model in models}
        for ratio in _RATIOS:
            ring = PlainRing(2 - ratio, 2 + ratio, 1)
            field, _ = solve_cyclic(*pinched_model(ring, self.material, "plane-stress", force=1, density=1))
            fe = ovalisation(field, ring)
            for model, theory in models.items():
                predicted = ring_ovalisation(pinched(theory, ring, self.material, force=1))
                errors[model].append(100 * (predicted / fe - 1))
        curves = tuple(curve(model, _RATIOS, values) for model, values in errors.items())
        return Panel("Thickness over mean radius", "Error in the ovalisation, %", curves)


STUDY = PinchedRingStudy
