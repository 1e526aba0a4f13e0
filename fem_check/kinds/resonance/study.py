"""Parametric resonance of a floating ring gear: two formulas against FE's teeth and ring modes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from analytic.dynamics.floquet import Cycle
from analytic.rings.fitted_range import allowance_warnings
from fem_check.case.tables.train import train_warnings
from fem_check.kinds.resonance import formulas, ladder, tables
from fem_check.kinds.resonance.bands import unstable_bands
from fem_check.kinds.resonance.case import ResonanceCase
from fem_check.kinds.resonance.plots import resonance_plot
from fem_check.kinds.resonance.ring import Ring, Vibration
from fem_check.kinds.resonance.solving import solve_meshed_ring
from fem_check.models.gear.helical_contact import helical_sizes, require_meshable_face
from fem_check.models.gear.spur_contact import contact_sizes
from fem_check.results.refinement import Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.size import Size

_SPECS = {
    "teeth_stiffness": Spec("Teeth of one mesh, mean", "N/µm", True),
    "rim_stiffness": Spec("Rim at one mesh", "N/µm", True),
    "ring_inertia": Spec("Inertia of the ring", "kg*m^2", True),
    "rim_frequency": Spec("Rim's oval mode", "Hz", True),
    "natural_frequency": Spec("Torsional mode on the meshes", "Hz", True),
    "pulsation_depth": Spec("Pulsation depth of one mesh", "%", True),
    "first_speed": Spec("First band, middle", "rpm", True),
    "first_width": Spec("First band, width", "%", True),
    "second_speed": Spec("Second band, middle", "rpm", True),
    "lowest_frequency": Spec("Lowest mode on the meshes", "Hz", True),
    "rotation_share": Spec("Rigid rotation in the torsional mode", "%", True),
}
_PARTING = ("natural_frequency", "pulsation_depth", "first_speed", "first_width", "second_speed")
"""The quantities that `backlash` takes from the article's cycle, not from the solved one."""
_CLOSED = 1e-6
"""A width, in %, that is only round-off. Its discrepancy is taken over the band's speed."""
_SOURCES = {
    "article": "The article on the Raba wheel reducer",
    "corrected": "Thin-ring modes on the meshes, with the true mesh frequency and phases",
}
_ASSUMPTIONS = (
    "The ring is elastic in its plane and floats on its meshes. Planets and sun stand firm. Speeds are the sun's, with "
    "the ring at rest; the travel of the planets round it is left out of the modes.",
    "FE's teeth are springs at mid-path, with the secant stiffness of the solved contact at the given load, each at "
    "its planet's phase. The formulas take ISO's c'.",
    "Spur teeth touch on their tips beyond the path of contact. Helical teeth touch on the path alone, which leaves "
    "out what their tips add to the stiffness and to the shape of its cycle.",
    "The torsional mode is the lowest that turns the ring as a whole. The first and second band are its own; the table "
    "of unstable bands has those of all modes.",
)


class ResonanceStudy(Study[ResonanceCase]):
    case_type = ResonanceCase

    def __init__(self, case: ResonanceCase) -> None:
        super().__init__(case)
        self.material, self.train = case.material.part(), self.adopt(case.train())
        self.material.require_density()
        self.width = case.drive.ring_width or case.gears.face_width
        self.force = case.load.force(self.train.sun, self.train.planets) / math.cos(self.train.sun.transverse_angle)
        self.warnings = train_warnings(self.train)
        self.nominal_stress = self.force / (case.gears.face_width * case.gears.module)
        if case.gears.helix_angle:
            require_meshable_face(self.train.ring_mesh)

    def specs(self) -> Mapping[str, Spec]:
        if not self.case.drive.backlash:
            return _SPECS
        return _SPECS | {name: replace(_SPECS[name], label=f"{_SPECS[name].label}, assumed cycle") for name in _PARTING}

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        pair = self.train.ring_mesh
        sizes = helical_sizes if pair.pinion.helix_angle else contact_sizes
        return sizes(pair, self.material, self.force / pair.face_width, density)

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        fe, solved = refinement.converge("Ring", partial(self._solve, refinement), self.specs())
        parts, drive = (self.train, self.material, self.width), self.case.drive
        rings = {"article": formulas.article(*parts), "corrected": formulas.corrected(*parts)}
        rings["FE teeth"] = rings["corrected"]._replace(teeth=solved.ring.teeth)
        models = {name: Vibration(ring, self.train, drive) for name, ring in rings.items()} | {"FE": solved}
        references, ladders = [], {}
        for model, source in _SOURCES.items():
            rungs = ladder.rungs(rings[model], solved.ring)
            ladders[model] = {name: Vibration(ring, self.train, drive).values() for name, ring in rungs.items()}
            for name, value in ladders[model]["formula"].items():
                why = ladder.reason(model, name, _SPECS[name].unit, ladders[model])
                scale = 100.0 if abs(fe[name].value) < _CLOSED else None
                references.append(Reference(model, name, value, source, scale, if_missed=why))
        per_rpm = 2 * math.pi * (drive.wheel_radius or 0) * 60e-6 / self.train.ratio
        shown = [tables.zones_table(models, per_rpm), tables.modes_table(solved), tables.phasing_table(self.train)]
        shown.append(tables.ladder_table(ladders))
        plots = []
        if solved.spring_model and not refinement.brief:
            bands = unstable_bands(solved.spring_model, self.train.ring.teeth, drive.damping_ratio)
            shown.append(tables.unstable_table(solved, bands, per_rpm))
            plots.append(resonance_plot(models, bands, drive.damping_ratio))
        warnings = self._phase_warnings() + allowance_warnings(self.train.ring)
        return Findings(fe, references, shown, plots, _ASSUMPTIONS, warnings)

    def _solve(self, refinement: Refinement, step: Step) -> Level[Vibration]:
        level = solve_meshed_ring(self.train, self.material, self.width, self.force, refinement, step.density)
        found = level.detail
        teeth, oval = Cycle.evenly(found.teeth_stiffness), found.waves.frequency(2)
        ring = Ring(teeth, found.rim_compliance, oval, found.inertia, self.train.ring.teeth, found.waves)
        vibration = Vibration(ring, self.train, self.case.drive)
        values, errors = vibration.values(), {}
        if step.rank:  # a first mesh has no error bars
            finer = Vibration(ring._replace(teeth=Cycle.evenly(found.fine_stiffness)), self.train, self.case.drive)
            errors = {name: abs(value - values[name]) for name, value in finer.values().items()}
        return Level(values, level.unknowns, level.solver, level.residual, vibration, errors=errors)

    def _phase_warnings(self) -> list[str]:
        if self.train.ring.teeth % self.train.planets == 0:
            return []
        if self.case.drive.backlash:
            return ["The meshes are out of phase, but the cycle that drive.backlash assumes parts them all at once."]
        return [
            "The meshes are out of phase, which cancels the torsional mode's first band but opens others: "
            "see the table of unstable bands."
        ]


STUDY = ResonanceStudy
