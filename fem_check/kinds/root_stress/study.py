"""The root stress of a stage's gears: ISO 6336-3 against plane-stress FE, with each gear held and free."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from analytic.errors import InputError
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.stages.train import check_planets
from analytic.teeth import iso6336
from fem_check.case.tables.gears import fitted_pair
from fem_check.case.tables.train import fitted_train, train_warnings
from fem_check.kinds.root_stress.case import PublishedRow, RootStressCase
from fem_check.kinds.root_stress.formulas import LoadedFlank
from fem_check.models.gear.loaded import MAX_UNKNOWNS, RootStresses, root_stresses, teeth_apart
from fem_check.models.gear.meshed_gear import MeshedGear
from fem_check.results.causes import NOT_ISOLATED, named_causes
from fem_check.results.records import Cell, Panel, Plot, Table, curve
from fem_check.results.refinement import LOWEST_ORDER, Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size, tooth_size
from meshes.mesh import Mesh

_RIMS = (0.0, 0.5, 1.0, 2.0)
"""Rims of the thinning series: 0 is the thinnest that ISO allows, and 1 the thinnest that needs no factor."""
_ASSUMPTIONS = (
    "Plane stress. The whole force acts at the outer point of single contact. No load factors are applied.",
    "Of a held gear FE gives the largest principal stress in the tooth space beside the loaded flank; of a free one, "
    "the extremes in any space, since each passes through them.",
    "A held gear is clamped on its bore or outside. A free sun or ring carries every planet's load, against a uniform "
    "shear on its seat; a free planet carries both meshes, against a cosine pressure in its bore.",
    "On a free gear each force acts on the tooth nearest to its planet. The error bars reach to the stresses with "
    "every force on its true line of action, which a table gives.",
)
_HELD = "ISO takes bending alone, and leaves out the force's push toward the root."
_RING = "the rim's bending as a ring, which ISO lacks"


class RootStressStudy(Study[RootStressCase]):
    case_type = RootStressCase
    exports = ("planet", "sun", "ring")

    def __init__(self, case: RootStressCase) -> None:
        super().__init__(case)
        self.material, rack = case.material.part(), case.gears
        self.flanks: dict[str, LoadedFlank] = {}
        if case.sun and case.ring:
            train = self.adopt(fitted_train(rack, case.sun, case.planet, case.ring))
            pairs, self.warnings = list(train.meshes.values()), train_warnings(train)
        elif case.sun or case.ring:
            given = {"sun": case.sun, "planet": case.planet, "ring": case.ring}
            tables = {name: table for name, table in given.items() if table}
            pairs = [self.adopt(fitted_pair(rack, **tables))]
            check_planets(pairs[0].gears[pairs[0].names.index("planet")], pairs[0].centre_distance, case.planet.count)
        else:
            raise InputError("sun", "is missing; the planet needs a sun, a ring or both")
        self.parts = {name: gear for pair in pairs for name, gear in zip(pair.names, pair.gears, strict=True)}
        for pair in pairs:
            for name, mate in (pair.names, pair.names[::-1]):
                self.flanks[f"planet_{mate}" if name == "planet" else name] = LoadedFlank(name, self.parts[name], pair)
        for number, row in enumerate(case.published, 1):
            if row.flank not in self.flanks:
                raise InputError(f"published[{number}].flank", f"this case has only {', '.join(self.flanks)}")
        self.force = case.load.force(next(iter(self.parts.values())), case.planet.count if case.sun else 1)

    def specs(self) -> Mapping[str, Spec]:
        return {key: spec for gear in self.parts for key, spec in self._specs(gear).items()}

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return [(tooth_size(gear, density, 0.25 * gear.module), MAX_UNKNOWNS) for gear in self.parts.values()]

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, solved = refinement.converge(
            "Gears", partial(self._solve, refinement), self.specs(), from_order=LOWEST_ORDER
        )
        references = []
        for name, flank in self.flanks.items():
            mates = [other for other in self.flanks.values() if other.gear == flank.gear]
            worst = flank is max(mates, key=lambda mate: self._stress(mate, mate.sections()["iso"]))
            for model, section in flank.sections().items():
                stress, held = self._stress(flank, section), fe[f"{name}_held"].value
                row = partial(Reference, model, value=stress, source=iso6336.EDITION)
                # The push only lowers the tension, so it cannot explain a stress that is too low.
                references.append(row(f"{name}_held", if_missed=_HELD if stress > held else NOT_ISOLATED))
                if worst:
                    steps = {"its miss on the held gear": held - stress, _RING: fe[f"{flank.gear}_free"].value - held}
                    why = named_causes(steps, sum(steps.values()), "MPa")
                    references.append(row(f"{flank.gear}_free", if_missed=why))
        tables, plots = [self._factors()], []
        if not refinement.brief:
            table, plot = self._thinning(refinement)
            tables, plots = [*tables, table], [plot]
        fields = {name: found.free_field for name, found in solved.items()}
        return Findings(fe, references, [*tables, _on_lines(solved)], plots, _ASSUMPTIONS, self._warnings(), fields)

    def export(self, model: str, density: float) -> Mesh:
        if model not in self.parts:
            raise InputError("model", f"this case has no {model}")
        return MeshedGear.plane(self.parts[model], self.material, "plane-stress", density).sector.whole()

    def _specs(self, gear: str) -> dict[str, Spec]:
        labels = {f"{name}_held": f"{_title(name)}, held" for name, flank in self.flanks.items() if flank.gear == gear}
        labels |= {f"{gear}_free": f"{_title(gear)}, free", f"{gear}_free_least": f"{_title(gear)}, free, compression"}
        return {name: Spec(label, "MPa", True) for name, label in labels.items()}

    def _stress(self, flank: LoadedFlank, section: iso6336.RootSection) -> float:
        """ISO's nominal root stress, without Y_beta since FE solves the virtual spur gear."""
        return section.stress(self.force, flank.part.face_width) * iso6336.rim_factor(flank.part)

    def _gear(self, refinement: Refinement, name: str, part: CutGear, step: Step) -> Level[RootStresses]:
        """The stress at each of a gear's flanks, under each support."""
        density, order = step.mesh
        model = MeshedGear.plane(part, self.material, "plane-stress", density, order=order)
        refinement.admit(model.unknowns, MAX_UNKNOWNS)
        rolls = {
            key: part.tip_roll - part.side * flank.drop for key, flank in self.flanks.items() if flank.gear == name
        }
        line_load = self.force / part.face_width / math.cos(math.radians(part.pressure_angle))
        repeats = 1 if name == "planet" else self.case.planet.count
        along = list(rolls.values())
        apart = teeth_apart(part, along, [self.flanks[key].working_angle for key in rolls]) if along[1:] else None
        found = root_stresses(model, along, line_load, repeats, name == "planet", apart)
        values = {f"{name}_free_least": found.free_least, f"{name}_free": found.free_largest}
        errors = {key: abs(phased - value) for (key, value), phased in zip(values.items(), found.on_lines, strict=True)}
        values |= {f"{key}_held": stress for key, stress in zip(rolls, found.held, strict=True)}
        return Level(values, model.unknowns, "cyclic reduction", found.residual, found, order, errors)

    def _solve(self, refinement: Refinement, step: Step) -> Level[dict[str, RootStresses]]:
        parts = {name: iso6336.virtual_gear(part) for name, part in self.parts.items()}
        return Level.joined({name: self._gear(refinement, name, part, step) for name, part in parts.items()})

    def _thinning(self, refinement: Refinement) -> tuple[Table, Plot]:
        rows: list[tuple[Cell, ...]] = []
        panels = []
        for name in self.parts:
            gear_rows, panel = self._thinned(refinement, name)
            rows += gear_rows
            panels.append(panel)
        columns = ("Rim", "Y_B", "ISO", "FE, held", "±", "FE, free", "±", "Compression", "±")
        table = Table("rims", "Root stress as the rim thins, MPa", columns, ("", ".3f", *[".1f"] * 7), tuple(rows))
        return table, Plot("rims", "Root stress as the rim thins", tuple(panels), columns=2)

    def _thinned(self, refinement: Refinement, name: str) -> tuple[list[tuple[Cell, ...]], Panel]:
        """One gear on each rim of the series, loaded on the first of its flanks."""
        key, flank = next((key, flank) for key, flank in self.flanks.items() if flank.gear == name)
        part = flank.spur
        unit, least, ample = iso6336.rim_measure(part)  # mm, and two rims in that unit
        measure = "modules" if part.internal else "tooth depths"
        ratios = [least + step * (ample - least) for step in _RIMS]
        ratios = [ratio for ratio in ratios if part.internal or ratio * unit < 0.9 * part.root_radius]
        rims = [replace(part, body_diameter=2 * (part.root_radius - part.side * unit * ratio)) for ratio in ratios]

        found = []
        for rim in rims:
            solve = partial(self._gear, refinement, name, rim)
            found.append(
                refinement.converge(f"Thin {name}", solve, self._specs(name), from_order=LOWEST_ORDER, refine=())[0]
            )
        plain = flank.sections()["iso"].stress(self.force, part.face_width)
        factors = [iso6336.rim_factor(rim) for rim in rims]
        shown = {"FE, held": f"{key}_held", "FE, free": f"{name}_free", "FE, free, compression": f"{name}_free_least"}

        curves = [curve("iso", ratios, [plain * factor for factor in factors])]
        for label, quantity in shown.items():
            values = [abs(fe[quantity].value) for fe in found]
            errors = [fe[quantity].uncertainty for fe in found]
            curves.append(curve(label, ratios, values, "fe" if label == "FE, held" else "model", errors))
        rows = []
        for ratio, factor, fe in zip(ratios, factors, found, strict=True):
            cells: list[Cell] = [f"{_title(key)}, {ratio:.3g} {measure}", factor, plain * factor]
            for quantity in shown.values():
                cells += [fe[quantity].value, fe[quantity].uncertainty]
            rows.append(tuple(cells))
        return rows, Panel(f"Rim, {measure}", "Size of the root stress, MPa", tuple(curves), _title(key))

    def _factors(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for name, flank in self.flanks.items():
            rim, helix = iso6336.rim_factor(flank.part), iso6336.helix_factor(flank.pair)
            for model, section in flank.sections().items():
                stress = helix * self._stress(flank, section)
                rows.append((_title(name), model, *_factor_cells(section), rim, helix, stress))
            for row in self.case.published:
                if row.flank == name:
                    rows.append((_title(name), "published", *_factor_cells(row), None, None, row.stress))
        columns = ("Flank", "From", "Y_F", "Y_S", "s_Fn", "ρ_F", "h_Fe", "Y_B", "Y_β", "σ_F0")
        formats = ("", "", ".3f", ".3f", ".2f", ".2f", ".2f", ".3f", ".3f", ".2f")
        return Table("factors", f"Factors of {iso6336.EDITION}", columns, formats, tuple(rows), "In mm and MPa.")

    def _warnings(self) -> list[str]:
        warnings = []
        for name, flank in self.flanks.items():
            unit, least, _ = iso6336.rim_measure(flank.part)
            if flank.part.rim.thickness < least * unit and not flank.part.solid:
                warnings.append(f"The {flank.gear}'s rim is thinner than the {least * unit:.3g} mm that Y_B allows.")
            if not 1 <= (notch := flank.sections()["iso"].notch) < 8:
                warnings.append(f"{_title(name)}: the notch parameter is {notch:.2f}; Y_S holds from 1 to 8.")
            if flank.drop > math.pi * flank.part.module * math.cos(math.radians(flank.part.pressure_angle)):
                warnings.append("A virtual contact ratio exceeds 2, where no pair carries the load alone.")
        if self.case.gears.helix_angle:
            warnings.append(
                "FE solves the virtual spur gears, so the checks leave out Y_β; the table of factors has it."
            )
        return list(dict.fromkeys(warnings))


def _on_lines(solved: Mapping[str, RootStresses]) -> Table:
    rows = tuple(
        (_title(name), found.free_largest, found.on_lines[1], found.free_least, found.on_lines[0])
        for name, found in solved.items()
    )
    columns = ("Gear", "Tension, nearest teeth", "True lines", "Compression, nearest teeth", "True lines")
    return Table("lines", "Free gears by where the forces act, MPa", columns, ("", *[".1f"] * 4), rows)


def _factor_cells(section: iso6336.RootSection | PublishedRow) -> tuple[Cell, ...]:
    return section.form_factor, section.stress_factor, section.chord, section.radius, section.arm


def _title(flank: str) -> str:
    gear, _, mate = flank.partition("_")
    return gear.capitalize() + (f" at the {mate}" if mate else "")


STUDY = RootStressStudy
