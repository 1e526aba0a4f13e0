"""One refinement step of a gearbox: the contact solved in every position, and what is found from that."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from analytic.parts.stages.stage import Stage
from fem_check.case.tables.gearbox import GearboxCase
from fem_check.fe.core.placed import Placed
from fem_check.kinds.gearbox.modal import Modal
from fem_check.kinds.gearbox.summary import MICRO, Cycle, lead_correction_specs, percentile_95
from fem_check.models.gearbox import cycle
from fem_check.models.gearbox.lead_correction import lead_corrections
from fem_check.models.gearbox.model import GearboxModel
from fem_check.models.gearbox.modes import ModeCollector, StageModes
from fem_check.models.springs import StageSprings
from fem_check.results.refinement import Level, Refinement, Step

MAX_UNKNOWNS = 40_000_000
TRIAL_CLEARANCE = 5e-4
"""The radial clearance of a usual plain bearing, over the pin's diameter."""
_KEPT_POSITIONS = 6
"""At most so many solved positions are kept, for lead corrections, trial clearances and the report's view."""


@dataclass(frozen=True, eq=False)
class Solution:
    """What a study needs from the finest step beside its quantities."""

    cycle: Cycle
    sampled_factors: np.ndarray | None
    """The load factors of stages drawn from the tolerances."""
    with_clearance: tuple[Cycle, Cycle] | None
    """A few positions, as they are and with the `TRIAL_CLEARANCE` in every bearing."""
    modes: StageModes | None


class Solver:
    """The solve function of a gearbox's refinement series, with what it carries from step to step.

    `bodies` holds the fields of the coarsest mesh, in the position of the largest planet load. `rolled` computes that
    mesh's fields in each kept position.
    """

    def __init__(
        self, case: GearboxCase, stage: Stage, box: Gearbox, modal: Modal | None, refinement: Refinement
    ) -> None:
        self.case, self.stage, self.box, self.modal, self.refinement = case, stage, box, modal, refinement
        self.bodies: dict[str, Placed] = {}
        self.rolled: Callable[[], list[dict[str, Placed]]] | None = None
        self._frequencies: dict[str, float] = {}

    def solve(self, step: Step) -> Level[Solution]:
        box, case, positions = self.box, self.case, self.case.model.positions
        splines = self._splines(step.density)
        advances, with_fields = cycle.advances(box, positions).tolist(), step.rank == 0
        model = GearboxModel(
            box,
            case.theory,
            step.density,
            advances,
            vibrates=bool(self.modal),
            grade=step.high_order,
            fields=with_fields,
        )
        self.refinement.admit(model.unknowns, MAX_UNKNOWNS)
        readings: list[cycle.Reading] = []
        collector = ModeCollector(model) if self.modal else None
        kept, stride = [], -(-positions // _KEPT_POSITIONS)
        for index, solved in enumerate(cycle.rolled(model)):
            reading = cycle.read(model, solved)
            if all(reading.shares.max() > earlier.shares.max() for earlier in readings):
                worst = solved.position, solved.state
            readings.append(reading)
            if collector and index < positions:
                collector.add(solved)
            if index < positions and index % stride == 0:
                kept.append(solved)
        whole = Cycle(box, readings, positions, model.spans, splines)
        values, residual = whole.values(), max(reading.residual for reading in readings)

        if not case.flat:
            corrections = MICRO * lead_corrections(model, kept)
            values |= dict(zip(lead_correction_specs(), corrections.ravel().tolist(), strict=True))
        modes = collector.modes(self.modal.count) if collector and self.modal else None
        if modes and self.modal:
            self._frequencies = self.modal.values(modes, self._frequencies)
            values |= self._frequencies
        factors = None
        if case.tolerances:
            errors = case.tolerances.drawn(box.train.planets)
            factors = whole.sampled_factors(cycle.sampled_shares(model, kept[0], errors))
            values["load_factor_p95"] = percentile_95(factors)[0]
        trial = None
        if case.pins.clearance is None and not self.refinement.brief:
            clearance = np.array(TRIAL_CLEARANCE * box.carrier.pin_diameter)
            gaps = {name: clearance for name in kept[0].position.joints if name.startswith("bearing")}
            loose = [cycle.read(model, cycle.with_gaps(model, solved, gaps)) for solved in kept[::2]]
            tight = replace(whole, readings=readings[: positions : 2 * stride], positions=len(loose))
            trial = tight, replace(tight, readings=loose)
        if with_fields:
            self.bodies, field_residual = model.fields(*worst)
            residual = max(residual, field_residual)
            states = [(solved.position, solved.state) for solved in kept]
            self.rolled = None if self.refinement.brief else lambda: [model.fields(*state)[0] for state in states]
        solution = Solution(whole, factors, trial, modes)
        return Level(values, model.unknowns, "condensed bodies", residual, solution, model.gears["sun"].order)

    def _splines(self, density: float) -> float:
        """The splines' compliance at the sun, in rad/(N mm). Each carries a pure torque, so it is solved apart."""
        stage, train, compliance = self.stage, self.stage.train, 0.0
        springs = StageSprings(
            train, stage.material, "plane-strain", stage.face_width, stage.force, density, self.refinement
        )
        for name, joint in stage.splines.items():
            layer = getattr(self.case, f"{name}_spline").layer(stage.material)
            compliance += springs.spline(joint, layer, train.gears[name].base_radius).coefficients.sum()
        return float(compliance) / (train.planets * train.sun.base_radius**2)
