"""The stiffness and face load of a helical pair: the book's elastic foundation models and ISO against 3D contact."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from analytic.parts.contact import Contact
from analytic.parts.gears.contact_lines import Line, central_origin, contact_line, contact_lines
from analytic.teeth import iso6336
from analytic.teeth.helical import Foundation
from analytic.teeth.iso_stiffness import MEASURED_SHARE, MEASURED_SHARE_NAME
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.fe.core.field import CyclicField
from fem_check.kinds.helical_pair.case import HelicalPairCase
from fem_check.models.gear.helical_contact import (
    HelicalContact,
    helical_gear,
    helical_sizes,
    require_meshable_face,
    segment_length,
)
from fem_check.models.gear.mesh_cycle import between_events, coarse_warnings, even_phases
from fem_check.models.gear.spur_contact import STIFFNESS, patch_warnings
from fem_check.results.causes import shown_cause
from fem_check.results.records import Panel, Plot, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size
from meshes.mesh import Mesh

_SPECS = {
    "pair_stiffness": Spec("One pair, mid-field", STIFFNESS, True),
    "mean_stiffness": Spec("Mean over the cycle", STIFFNESS, True),
    "misaligned_stiffness": Spec("Mean, misaligned", STIFFNESS, True),
    "face_load_factor": Spec("Face load factor, misaligned", "", True),
    "end_load_share": Spec("Load on the outer thirds of one line", "%", True),
}
_MODELS = {
    "printed": "(3.30) as printed",
    "corrected": "(3.30) corrected",
    "series": "(2.18) in full",
    "slices": "(3.16) without the foundation",
}
_FAULTS = (
    "its integral, which is too large by π/√K",
    "its springs, which take the give under a point load for that under a spread load",
    "its factor K_ν, which softens even a spur pair",
)
"""The cause of each step from `printed` to `corrected`, to `series`, and to `series` without K_ν."""
_ASSUMPTIONS = (
    "Each gear is clamped on its seat. Contact is frictionless, on the theoretical lines; the patch comes from a 2D "
    "contact solve. Stiffness is normal force per face width over normal approach, without the bodies' share in 2D.",
    "The lines end with the path of contact. Tips that touch beyond it under load are left out, though they stiffen "
    "the mesh.",
    "Every foundation model is given the spur stiffnesses that FE finds for the transverse section, so that the "
    "checks test the step from spur to helical alone.",
    "The face load factor is that of the straight line with the same centre of load, as a mean over the cycle.",
)
_CHECK_PHASES = 16
"""About so many phases give the true means over the cycle, against which those of the positions are measured."""


class SolvedHelicalPair(NamedTuple):
    """The pair's contacts: of one central line `alone`, which is `groups[0]`, and of each further group's position."""

    values: dict[str, float]
    groups: Sequence[Sequence[Line]]
    alone: Contact
    cycle: list[float]
    misaligned: list[Contact]


class _Detail(NamedTuple):
    solved: SolvedHelicalPair
    foundation: Foundation
    """The foundation model, given FE's spur stiffnesses."""
    fields: list[CyclicField]


class HelicalPairStudy(Study[HelicalPairCase]):
    case_type = HelicalPairCase
    exports = ("pinion", "wheel", "pinion-pitch", "wheel-pitch")

    def __init__(self, case: HelicalPairCase) -> None:
        super().__init__(case)
        self.pair, self.material = self.adopt(case.pair()), case.material.part()
        gear = self.pair.pinion
        require_meshable_face(self.pair)
        self.force = case.load.force(gear) / (math.cos(gear.transverse_angle) * math.cos(gear.base_helix_angle))
        self.line_load = self.force / (self.pair.face_width * self.pair.contact_ratio)
        self.phases = even_phases(case.model.positions)

    def specs(self) -> Mapping[str, Spec]:
        return _SPECS

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        return helical_sizes(self.pair, self.material, self.line_load, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        errors: dict[str, float] = {}
        solve = partial(self._solve, refinement, errors)
        fe, (solved, foundation, fields) = refinement.converge("Teeth", solve, _SPECS)
        groups = self._groups(self.pair.face_width / 60)
        rules = {
            "printed": foundation.printed,
            "corrected": foundation.corrected,
            "series": foundation.series,
            "slices": foundation.slices,
        }
        references, models = [], {}
        for model in _MODELS:
            matrices = [block_diag(*map(rules[model], lines)) for lines in groups]
            models[model] = found = self._contacts(groups, matrices, bodies=0)
            if model in ("printed", "corrected"):
                found.values["pair_stiffness"] = 1e-3 * foundation.closed_stiffness(
                    groups[0][0], printed=model == "printed"
                )
        matrices = [block_diag(*map(foundation.series, lines)) / foundation.poisson_factor for lines in groups]
        rungs = [models["corrected"], models["series"], self._contacts(groups, matrices, bodies=0)]
        for index, (model, equations) in enumerate(_MODELS.items()):
            source = f"Airapetov & Genkin 1973, ch. 2, {equations}"
            for name, value in models[model].values.items():
                mended = {fault: rung.values[name] for fault, rung in zip(_FAULTS[index:], rungs[index:], strict=True)}
                why = shown_cause(value, mended, fe[name].value, _SPECS[name].unit)
                references.append(Reference(model, name, value, source, if_missed=why))
        iso = iso6336.single_stiffness(self.pair, self.material) * iso6336.mesh_factor(self.pair)
        iso /= math.cos(self.pair.pinion.base_helix_angle) ** 2
        why = shown_cause(iso, {MEASURED_SHARE_NAME: iso / MEASURED_SHARE}, fe["mean_stiffness"].value, STIFFNESS)
        references.append(Reference("iso", "mean_stiffness", iso, f"{iso6336.EDITION}, part 1", if_missed=why))
        warnings = patch_warnings(self.pair, self.material, self.line_load)
        warnings += coarse_warnings(len(self.phases), {name: errors[name] / fe[name].value for name in errors})
        named = dict(zip(self.pair.names, fields, strict=True))
        return Findings(fe, references, (), [self._plot(solved, models)], _ASSUMPTIONS, warnings, named)

    def export(self, model: str, density: float) -> Mesh:
        name, _, pitch = model.partition("-")
        gear = self.pair.pinion if name == "pinion" else self.pair.wheel
        hand = 1 if name == "pinion" or gear.internal else -1
        sector = helical_gear(self.pair, gear, hand, self.material, density).sector
        return sector.mesh if pitch else sector.whole()

    def _groups(self, segment: float) -> list[list[Line]]:
        central = contact_line(self.pair, central_origin(self.pair), segment)
        assert central
        return [[central], *(contact_lines(self.pair, phase, segment) for phase in self.phases)]

    def _solve(self, refinement: Refinement, errors: dict[str, float], step: Step) -> Level[_Detail]:
        """One mesh. The first, which is the cheapest, also fills `errors`: how far the positions move each mean."""
        segment, (phases, weights) = segment_length(self.pair, step.density), between_events(self.pair, _CHECK_PHASES)
        groups = self._groups(segment)
        further = [] if errors else [contact_lines(self.pair, phase, segment) for phase in phases]
        model = HelicalContact(self.pair, self.material, groups + further, self.line_load, step.density, refinement)
        matrices = [model.compliance(group) for group in range(len(model.groups))]
        solved = self._contacts(groups, matrices, model.bodies)
        if further:
            true = self._contacts(groups[:1] + further, matrices[:1] + matrices[len(groups) :], model.bodies, weights)
            errors |= {name: abs(value - solved.values[name]) for name, value in true.values.items()}
        first, middle, last = (1 / model.spur[index].teeth for index in (0, len(model.spur) // 2, -1))
        foundation = Foundation(self.pair, self.material, (first + last) / 2, middle)
        fields, residual = model.fields(1, solved.misaligned[0].forces)
        detail = _Detail(solved, foundation, fields)
        return Level(solved.values, model.unknowns, "cyclic reduction", residual, detail, errors=errors)

    def _contacts(
        self,
        groups: Sequence[Sequence[Line]],
        matrices: Sequence[np.ndarray],
        bodies: float,
        weights: np.ndarray | None = None,
    ) -> SolvedHelicalPair:
        """Solve the same contact problems, on FE's compliances or on a model's. `weights` are the positions'."""
        width, mismatch = self.pair.face_width, self.case.model.lead_mismatch
        across = [np.concatenate([line.middles for line in lines]) / width for lines in groups]

        def touching(group: int, gap: float) -> Contact:
            gaps = gap * across[group] - min(gap, 0)
            return solve_contact(matrices[group], gaps, np.ones(len(gaps)), self.force)

        def stiffness(contact: Contact) -> float:
            return 1e-3 * self.force / width / (contact.approach - bodies * self.force)

        positions = range(1, len(groups))
        alone = touching(0, gap=0)
        cycle = [stiffness(touching(group, gap=0)) for group in positions]
        tilted = [touching(group, mismatch) for group in positions]
        moments = [contact.forces @ across[group] for group, contact in zip(positions, tilted, strict=True)]
        centre = np.average(moments, weights=weights) / self.force
        offset = abs(centre - 0.5)  # of the centre of load from mid-face, in face widths
        carried = np.append(0, np.cumsum(alone.forces)) / self.force  # share of the load up to each segment's end
        middle_third = np.ptp(np.interp([1 / 3, 2 / 3], np.linspace(0, 1, len(carried)), carried))
        values = {
            "pair_stiffness": stiffness(alone),
            "mean_stiffness": np.average(cycle, weights=weights),
            "misaligned_stiffness": np.average([stiffness(contact) for contact in tilted], weights=weights),
            "face_load_factor": 1 + 6 * offset if offset < 1 / 6 else 2 / (3 * (0.5 - offset)),
            "end_load_share": 100 * (1 - middle_third),
        }
        return SolvedHelicalPair(values, groups, alone, cycle, tilted)

    def _plot(self, fe: SolvedHelicalPair, models: Mapping[str, SolvedHelicalPair]) -> Plot:
        def along(line: Line, forces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return line.middles, forces / np.diff(line.edges)

        def longest(solved: SolvedHelicalPair) -> tuple[np.ndarray, np.ndarray]:
            lines = solved.groups[1]
            pick = int(np.argmax([np.ptp(line.edges) for line in lines]))
            parts = np.split(solved.misaligned[0].forces, np.cumsum([len(line.middles) for line in lines]))
            return along(lines[pick], parts[pick])

        def panel(
            x_label: str, y_label: str, title: str, read: Callable[[SolvedHelicalPair], tuple[Any, Any]]
        ) -> Panel:
            curves = [curve("FE", *read(fe), "fe")]
            curves += [curve(model, *read(solved)) for model, solved in models.items()]
            return Panel(x_label, y_label, tuple(curves), title)

        face, load = "Across the face, mm", "Load per face width, N/mm"
        panels = (
            panel("Share of the mesh cycle", "Stiffness, N/(mm·µm)", "Aligned", lambda pair: (self.phases, pair.cycle)),
            panel(face, load, "One pair alone", lambda pair: along(pair.groups[0][0], pair.alone.forces)),
            panel(face, load, "Misaligned: the longest line", longest),
        )
        return Plot("helical", "Stiffness, and load along a line of contact", panels, columns=2)


STUDY = HelicalPairStudy
