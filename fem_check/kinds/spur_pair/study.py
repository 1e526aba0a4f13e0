"""The stiffness of a spur pair through its mesh cycle: the book, a completed model and ISO against 2D contact."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from analytic.teeth import iso6336
from analytic.teeth.iso_stiffness import MEASURED_SHARE, MEASURED_SHARE_NAME
from analytic.teeth.mended_book import SPRINGS, mended_pairs
from analytic.teeth.mesh_cycle import Engaged, engaged
from analytic.teeth.tooth_compliance import PairFormulas, book_contact
from fem_check.case.tables.gears import require_spur
from fem_check.fe.core.field import CyclicField
from fem_check.kinds.spur_pair.case import SpurPairCase
from fem_check.models.gear.mesh_cycle import coarse_warnings, even_phases
from fem_check.models.gear.spur_contact import STIFFNESS, Touch, contact_sizes, patch_warnings, spur_contact
from fem_check.results.causes import NOT_ISOLATED, shown_cause
from fem_check.results.records import Cell, Panel, Plot, Quantity, Table, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.sampling import periodic_weights
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size
from meshes.generate.tooth import tooth_sector
from meshes.mesh import Mesh

_SPECS = {
    "single_stiffness": Spec("One pair at the pitch point", STIFFNESS, True),
    "entry_stiffness": Spec("One pair at the wheel's tip", STIFFNESS, True),
    "exit_stiffness": Spec("One pair at the pinion's tip", STIFFNESS, True),
    "double_stiffness": Spec("Middle of double contact", STIFFNESS, True),
    "mean_stiffness": Spec("Mean over the cycle", STIFFNESS, True),
    "seat_stiffness": Spec("Mean, from seat to seat", STIFFNESS, True),
    "rim_compliance": Spec("Compliance of both bodies", "µm*mm/N", True),
    "contact_half_width": Spec("Half-width of the patch, mid-path", "mm", True),
}
_ASSUMPTIONS = (
    "Each gear is held on its seat: its bore, or the outside of a ring. Contact is frictionless, and the teeth have "
    "no errors or relief. Stiffness is normal force per face width over approach along the line of action.",
    "Tips touch beyond the path of contact, on sharp corners. There the stiffness is finite; the pressure is not.",
    "Tooth stiffness is taken, as in the book, against two points of the root circle at 0.73 root radii from the "
    "tooth (in a ring, 0.73 rim thicknesses). What those points move is the compliance of the bodies.",
)
_SOURCES = {"book": "Airapetov & Genkin 1973, ch. 1", "completed": "Beam, annulus and Hertz"}


class _Detail(NamedTuple):
    fields: list[CyclicField]
    """The fields of pinion and wheel, in the middle of double contact."""
    cycle: list[Touch]
    warnings: list[str]


class SpurPairStudy(Study[SpurPairCase]):
    case_type = SpurPairCase
    exports = ("pinion", "wheel", "pinion-pitch", "wheel-pitch")

    def __init__(self, case: SpurPairCase) -> None:
        super().__init__(case)
        require_spur(case.gears)
        self.pair, self.material = self.adopt(case.pair()), case.material.part()
        pinion = self.pair.pinion
        self.line_load = case.load.force(pinion) / math.cos(pinion.transverse_angle) / self.pair.face_width
        self.formulas = PairFormulas(self.pair, self.material, case.model.theory == "plane-strain")
        self.phases = even_phases(case.model.positions)
        self.places = dict(zip(("single", "entry", "exit"), (self.pair.pitch_point, *self.pair.path), strict=True))
        self.double = self.pair.contact_ratio % 1 / 2

    def specs(self) -> Mapping[str, Spec]:
        return _SPECS

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return contact_sizes(self.pair, self.material, self.line_load, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, (fields, cycle, coarse) = refinement.converge("Contact", partial(self._solve, refinement), _SPECS)
        cycles = {model: self._cycle(self.formulas, model) for model in _SOURCES}
        warnings = patch_warnings(self.pair, self.material, self.line_load) + coarse
        if not -0.5 <= sum(gear.profile_shift for gear in self.pair.gears) <= 2 or self.line_load < 100:
            warnings.append("ISO's c' holds for shifts that add up to between -0.5 and 2, and from 100 N/mm.")
        return Findings(
            fe,
            self._references(fe, cycles),
            [self._parts()],
            [self._plot(cycle, cycles)],
            _ASSUMPTIONS,
            warnings,
            dict(zip(self.pair.names, fields, strict=True)),
        )

    def export(self, model: str, density: float) -> Mesh:
        name, _, pitch = model.partition("-")
        sector = tooth_sector(self.pair.pinion if name == "pinion" else self.pair.wheel, density)
        return sector.mesh if pitch else sector.whole()

    def _solve(self, refinement: Refinement, step: Step) -> Level[_Detail]:
        contact = spur_contact(
            self.pair, self.material, self.case.model.theory, self.line_load, step.density, refinement
        )
        cycle, double = [contact.in_mesh(phase) for phase in self.phases], contact.in_mesh(self.double)
        alone = {name: contact.alone(place) for name, place in self.places.items()}
        values: dict[str, Any] = {f"{name}_stiffness": 1e-3 / touch.teeth for name, touch in alone.items()}
        values |= {
            "double_stiffness": 1e-3 / double.teeth,
            "mean_stiffness": np.mean([1e-3 / touch.teeth for touch in cycle]),
            "seat_stiffness": np.mean([1e-3 / touch.total for touch in cycle]),
            "rim_compliance": 1e3 * sum(alone["single"].rims),
            "contact_half_width": contact.half_width(sum(self.pair.path) / 2),
        }
        traced = contact.cycle(self.phases).phases
        stiffnesses = [(1e-3 / touch.teeth, 1e-3 / touch.total) for touch in map(contact.in_mesh, traced)]
        means = zip(("mean_stiffness", "seat_stiffness"), periodic_weights(traced) @ stiffnesses, strict=True)
        errors = {name: abs(mean - values[name]) for name, mean in means}
        warnings = coarse_warnings(len(self.phases), {name: error / values[name] for name, error in errors.items()})
        fields, residual = contact.fields(double)
        detail = _Detail(fields, cycle, warnings)
        return Level(values, contact.unknowns, "cyclic reduction", residual, detail, errors=errors)

    def _springs(self, formulas: PairFormulas, model: str, phase: float) -> Engaged:
        if model == "completed":
            return engaged(formulas, phase, self.line_load)
        compliance, shares = formulas.in_mesh(model, phase, self.line_load)
        return Engaged(compliance, formulas.rims(), self.pair.places(phase), shares)

    def _cycle(self, formulas: PairFormulas, model: str) -> list[Engaged]:
        return [self._springs(formulas, model, phase) for phase in self.phases]

    def _stiffnesses(self, formulas: PairFormulas, model: str, cycle: list[Engaged]) -> dict[str, float]:
        one_pair = formulas.book if model == "book" else formulas.completed
        alone = {f"{name}_stiffness": 1e-3 / one_pair(place, self.line_load) for name, place in self.places.items()}
        return alone | {
            "double_stiffness": 1e-3 / self._springs(formulas, model, self.double).teeth,
            "mean_stiffness": float(np.mean([1e-3 / mesh.teeth for mesh in cycle])),
            "seat_stiffness": float(np.mean([1e-3 / (mesh.teeth + mesh.bodies) for mesh in cycle])),
        }

    def _references(self, fe: Mapping[str, Quantity], cycles: Mapping[str, list[Engaged]]) -> list[Reference]:
        formulas, rows = self.formulas, []
        book, completed = (self._stiffnesses(formulas, model, cycles[model]) for model in _SOURCES)
        rungs = {
            name: self._stiffnesses(mended, "book", self._cycle(mended, "book"))
            for name, mended in mended_pairs(formulas).items()
        }
        rungs[SPRINGS] = completed
        for key, value in book.items():
            why = shown_cause(value, {name: rung[key] for name, rung in rungs.items()}, fe[key].value, STIFFNESS)
            rows.append(Reference("book", key, value, _SOURCES["book"], if_missed=why))
        at_pitch_point = zip(formulas.teeth, map(float, self.pair.rolls(self.pair.pitch_point)), strict=True)
        completed |= {
            "rim_compliance": 1e3 * sum(tooth.body(roll) for tooth, roll in at_pitch_point),
            "contact_half_width": formulas.half_width(sum(self.pair.path) / 2, self.line_load),
        }
        for key, value in completed.items():
            rows.append(Reference("completed", key, value, _SOURCES["completed"], if_missed=NOT_ISOLATED))
        single = iso6336.single_stiffness(self.pair, self.material, self.case.model.blank_factor)
        for model, pair in (("iso-theory", iso6336.theoretical_stiffness(self.pair, self.material)), ("iso", single)):
            for key, value in (("single_stiffness", pair), ("mean_stiffness", pair * iso6336.mesh_factor(self.pair))):
                mended = {MEASURED_SHARE_NAME: value / MEASURED_SHARE} if model == "iso" else {}
                why = shown_cause(value, mended, fe[key].value, STIFFNESS)
                rows.append(Reference(model, key, value, f"{iso6336.EDITION}, part 1", if_missed=why))
        return rows

    def _parts(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for name, place in self.places.items():
            teeth = list(zip(self.formulas.teeth, map(float, self.pair.rolls(place)), strict=True))
            parts = [tooth.book_bending(roll) for tooth, roll in teeth]
            parts += [tooth.book_root(roll) for tooth, roll in teeth]
            parts.append(book_contact(self.material))
            rows.append((_SPECS[f"{name}_stiffness"].label, *(1e3 * part for part in (*parts, sum(parts)))))
        columns = ("Place", "Pinion bending", "Wheel bending", "Pinion root", "Wheel root", "Contact", "Sum")
        note = f"The contact ratio is {self.pair.contact_ratio:.3f}, and the load {self.line_load:.4g} N/mm."
        return Table("parts", "The book's parts, µm·mm/N", columns, ("", *[".4f"] * 6), tuple(rows), note)

    def _plot(self, cycle: list[Touch], cycles: Mapping[str, list[Engaged]]) -> Plot:
        start, pitch = self.pair.path[0], self.pair.base_pitch

        def along(loads: list[tuple[float, float]]) -> tuple[np.ndarray, np.ndarray]:
            places, shares = np.array(sorted(loads)).T
            return (places - start) / pitch, shares

        stiffness = [curve("FE", self.phases, [1e-3 / touch.teeth for touch in cycle], "fe")]
        loads_by_place = [
            (patch.place, forces.sum() / self.line_load)
            for touch in cycle
            for patch, forces in zip(touch.patches, touch.forces, strict=True)
        ]
        sharing = [curve("FE", *along(loads_by_place), "fe")]
        for model, steps in cycles.items():
            stiffness.append(curve(model, self.phases, [1e-3 / springs.teeth for springs in steps]))
            places = np.concatenate([springs.places for springs in steps])
            shares = np.concatenate([springs.shares for springs in steps])
            sharing.append(curve(model, *along(list(zip(places, shares, strict=True)))))
        panels = (
            Panel("Share of the mesh cycle", "Tooth stiffness, N/(mm·µm)", tuple(stiffness)),
            Panel("Along the path of contact, base pitches", "Share of the load on one pair", tuple(sharing)),
        )
        return Plot("mesh-cycle", "Through the mesh cycle", panels, columns=2)


STUDY = SpurPairStudy
