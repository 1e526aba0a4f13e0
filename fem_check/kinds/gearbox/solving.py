"""One refinement step of a gearbox: the stage rolled through its period, and what is found from that."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analytic.parts.stages.gearbox import Gearbox
from analytic.parts.stages.period import Period
from analytic.parts.stages.stage import Stage
from fem_check.case.tables.gearbox import GearboxCase
from fem_check.fe.core.placed import Placed
from fem_check.fe.workers import Workers
from fem_check.kinds.gearbox.modal import Modal
from fem_check.kinds.gearbox.summary import MICRO, Cycle, lead_correction_specs
from fem_check.models.gearbox import tolerances
from fem_check.models.gearbox.cycle import STEPS, Grid, States, Survey, roll
from fem_check.models.gearbox.lead_correction import lead_corrections
from fem_check.models.gearbox.model import MESHES, GearboxModel
from fem_check.models.gearbox.modes import ModeBasis, StageModes
from fem_check.models.gearbox.reading import read
from fem_check.models.springs import StageSprings
from fem_check.results.refinement import Level, Refinement, Step

MAX_UNKNOWNS = 40_000_000
TRIAL_CLEARANCE = 5e-4
"""The radial clearance of a usual plain bearing, over the pin's diameter."""
FEW_POSITIONS = 6
"""So many positions of a mesh serve the lead corrections, and the report's view."""
_REACH_USED = 0.75
"""If a loaded pair lies further beyond the path than this share of the pairs that count, twice as many must count."""
_MISS_SAFETY = 1.25
"""On what given positions miss on the coarsest mesh, for its change on the finer ones."""


@dataclass(frozen=True, eq=False)
class Solution:
    """What a study needs from the finest step beside its quantities."""

    cycle: Cycle
    sampled_factors: np.ndarray | None
    """The load factors of stages drawn from the tolerances."""
    with_clearance: Mapping[str, float] | None
    """By quantity: the share by which the `TRIAL_CLEARANCE` in every bearing would move it."""
    modes: StageModes | None


@dataclass
class Comparison:
    """The coarsest mesh's quantities in the positions that the case gives, and as a search finds them."""

    given: Mapping[str, float]
    searched: Mapping[str, float]
    errors: dict[str, float] = field(default_factory=dict)
    """What the given positions may miss."""


def even_positions(positions: int | None, period: Period) -> int | None:
    """The case's `positions`, unless they are all one state and so cannot show a cycle."""
    return None if positions is None or (positions > 1 and period.beats % positions == 0) else positions


class Solver:
    """The solve function of a gearbox's refinement series, with what it carries from step to step.

    `bodies` holds the fields of the coarsest mesh, in the position of the largest planet load. `rolled` computes that
    mesh's fields at even steps through a cycle.
    """

    def __init__(
        self, case: GearboxCase, stage: Stage, box: Gearbox, modal: Modal | None, refinement: Refinement
    ) -> None:
        self.case, self.stage, self.box, self.modal, self.refinement = case, stage, box, modal, refinement
        self.positions = even_positions(case.model.positions, Period(box))
        self.bodies: dict[str, Placed] = {}
        self.rolled: Callable[[], list[dict[str, Placed]]] | None = None
        self.comparison: Comparison | None = None
        self._frequencies: dict[str, float] = {}
        self._survey: Survey | None = None
        self._sampled: tolerances.Sampled | None = None
        self._reach = 0.0

    def solve(self, step: Step) -> Level[Solution]:
        case, first = self.case, step.rank == 0
        model = GearboxModel(
            self.box, case.theory, step.density, vibrates=bool(self.modal), grade=step.high_order, fields=first
        )
        self.refinement.admit(model.unknowns, MAX_UNKNOWNS)
        model.condense()
        splines = self._splines(step.density)
        while (level := self._rolled(model, step, splines)) is None:
            self._reach = 2 * model.meshes["sun"].reach
        return level

    def _rolled(self, model: GearboxModel, step: Step, splines: float) -> Level[Solution] | None:
        """The step's results; or nothing, if pairs further beyond the path must count."""
        case, density, first = self.case, step.density, step.rank == 0
        for mesh in model.meshes.values() if self._reach else ():
            mesh.reach_to(self._reach)
        chosen, few = Grid.chosen(model.period, density), self._few_advances(model.period, density)
        last = step.rank >= len(self.refinement.plan()) - 1
        with Workers(model) as workers:
            leads = None if case.flat else workers.submit(lead_corrections, few)
            wanted = last and case.pins.clearance is None and not self.refinement.brief
            trial = workers.submit(_with_clearance, few[::2], splines) if wanted else None
            states = States(workers)
            cycle = Cycle(
                roll(states, Grid.even(self.positions) if self.positions else chosen, self._survey),
                model.spans,
                splines,
            )
            searched = Cycle(roll(states, chosen), model.spans, splines) if self.positions and first else cycle
            if max(reading.reach_used for reading in states.solved.values()) > _REACH_USED and _can_reach_further(
                model
            ):
                return None
            self._survey, values, errors = cycle.rolled.survey, cycle.values(), cycle.errors()
            if searched is not cycle:
                self.comparison = _compared(cycle, searched)
            errors = dict(self.comparison.errors) if self.comparison else errors
            if case.tolerances:
                values["load_factor_p95"], errors["load_factor_p95"] = self._percentile(workers, cycle, errors)
            for found, part in zip((values, errors), leads.result() if leads else (), strict=False):
                found.update(zip(lead_correction_specs(), (MICRO * part).ravel().tolist(), strict=True))
            with_clearance = trial.result() if trial else None

        modes = self._modes(model, density, values, errors)
        residual = max(reading.residual for reading in states.solved.values())
        if first:
            residual = max(residual, self._keep_fields(model, cycle))
        solution = Solution(cycle, self._sampled.factors if self._sampled else None, with_clearance, modes)
        unbounded = {
            f"{mesh}_flank_pressure" for mesh in MESHES if cycle.singular_edges(mesh) or searched.singular_edges(mesh)
        }
        order = model.gears["sun"].order
        return Level(values, model.unknowns, "condensed bodies", residual, solution, order, errors, unbounded)

    def _few_advances(self, period: Period, density: float) -> list[float]:
        """Positions for a mean over all planets, whose phases already step through the cycle; in several cycles."""
        count = 2 * max(round(FEW_POSITIONS * math.sqrt(density) / period.phases / 2), 1)
        start, stations = float(period.events[0]), period.stations
        return [stations[n % len(stations)] + start + (n + 0.5) / (count * period.phases) for n in range(count)]

    def _percentile(
        self, workers: Workers[GearboxModel], cycle: Cycle, errors: Mapping[str, float]
    ) -> tuple[float, float]:
        """The 95th percentile of the load factor, and its error from the samples and the positions."""
        assert self.case.tolerances
        samples, rolled = self.case.tolerances.drawn(self.box.train.planets), cycle.rolled
        if self._sampled:
            self._sampled = tolerances.resample(workers, samples, self._sampled)
        else:
            self._sampled = tolerances.sample(
                workers, samples, [rolled.survey.cycle + phase for phase in rolled.phases]
            )
        value, error = tolerances.percentile_95(self._sampled.factors)
        if rolled.period.bolt_counts:  # a sample's runouts turn, but the bolts stay where they are in this cycle
            over_the_period, in_cycle = (
                np.max([at.shares for at in found], axis=0) for found in (rolled.solved, rolled.readings)
            )
            error += (over_the_period - in_cycle).max()
        return value, error + self._sampled.search_error + errors["load_factor"]

    def _modes(
        self, model: GearboxModel, density: float, values: dict[str, float], errors: dict[str, float]
    ) -> StageModes | None:
        """The modes of the mean stiffness over even steps of a cycle. Their frequencies join `values` and `errors`."""
        if self.modal is None:
            return None
        phases = model.period.phases
        count = self.positions or phases * max(math.ceil(STEPS * density**0.4 / phases), 4)
        modes = ModeBasis(model).modes([step / count for step in range(count)], self.modal.count)
        self._frequencies = self.modal.values(modes, self._frequencies)
        of_modes = modes.sampling_errors(phases)
        errors |= {
            name: of_modes[np.abs(modes.frequencies - hertz).argmin()] for name, hertz in self._frequencies.items()
        }
        values |= self._frequencies
        return modes

    def _keep_fields(self, model: GearboxModel, cycle: Cycle) -> float:
        """Keep the fields for the report, and return their equilibrium residual."""

        def fields(advance: float) -> tuple[dict[str, Placed], float]:
            solved = model.solved(advance)
            return model.fields(solved.position, solved.state)

        self.bodies, residual = fields(float(cycle.rolled.peaks["load_factor"].time))
        if not self.refinement.brief:
            count = min(self.positions or FEW_POSITIONS, FEW_POSITIONS)
            self.rolled = lambda: [fields(step / count)[0] for step in range(count)]
        return residual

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


def _can_reach_further(model: GearboxModel) -> bool:
    """Whether any more pairs exist beyond the path, before a tip's corner leaves its mate's flank."""
    return any(mesh.gap.span(2 * mesh.reach * mesh.deflection) != mesh.window for mesh in model.meshes.values())


def _compared(given: Cycle, searched: Cycle) -> Comparison:
    found, errors = Comparison(given.values(), searched.values()), searched.errors()
    found.errors = {
        name: _MISS_SAFETY * abs(value - found.given[name]) + errors.get(name, 0)
        for name, value in found.searched.items()
    }
    return found


def _with_clearance(model: GearboxModel, advances: Sequence[float], splines: float) -> dict[str, float]:
    """The share by which the `TRIAL_CLEARANCE` moves some quantities, in these positions."""
    clearance, rows = np.array(TRIAL_CLEARANCE * model.box.carrier.pin_diameter), []
    for advance in advances:
        tight = model.solved(advance)
        loose = model.solved_again(
            tight, gaps={name: clearance for name in tight.position.joints if name.startswith("bearing")}
        )
        readings = (read(model, solved) for solved in (tight, loose))
        rows.append(
            [(at.compliance + splines, at.shares.max(), at.peaks["planet_root_stress"].max()) for at in readings]
        )
    (soft, softer), (before, after) = np.mean(rows, axis=0)[:, 0], np.max(rows, axis=0)[:, 1:]
    names = ("torsional_stiffness", "load_factor", "planet_root_stress")
    return dict(zip(names, (np.append(soft / softer, after / before) - 1).tolist(), strict=True))
