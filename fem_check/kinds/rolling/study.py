"""The stress cycle of a ring gear as the planets roll: the paper's against FE, under assumed and solved loads."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from analytic.errors import InputError, within
from analytic.parts.gears.fitting import Choice
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import ToothLoad
from analytic.rings.gutyria import GutyriaRing
from analytic.rings.ranges import range_warnings
from fem_check.case.tables.ring_contact import Contact
from fem_check.fe.swept.body import SweptBody
from fem_check.kinds.rolling import duty, ladder, solved
from fem_check.kinds.rolling.case import RollingCase
from fem_check.kinds.rolling.cycles import (
    Histories,
    cycle_specs,
    cycle_values,
    places,
    position_warnings,
    sampling_errors,
    whole_turn,
)
from fem_check.models.ring.measures import RIM_PLACES
from fem_check.models.ring.model import MAX_UNKNOWNS, RingModel, RingSolver, model_size, ring_model
from fem_check.models.ring.peaks import densely
from fem_check.models.ring.readout import FieldReader, basis_error, root_points
from fem_check.models.ring.rolled import Schedule, mesh_events
from fem_check.results.causes import explained
from fem_check.results.records import Panel, Plot, curve
from fem_check.results.refinement import LOWEST_ORDER, Level, Refinement, Spec, Step
from fem_check.results.study import Findings, Reference, Study
from meshes.generate.outline import polar
from meshes.generate.size import Size
from meshes.transform import layer_heights

_ASSUMPTIONS = (
    "Contact starts at the ring's tips. Two pairs share a planet's force linearly, from a third to two thirds.",
    "Each cycle is that of one point in the middle of a tooth space, over a turn of the carrier; inner stresses "
    "are nominal: linear across rim and face. The fillet's is that of the point with the widest range, in its "
    "principal stress of largest size.",
)
_STEPS = 12
"""The least number of even positions in a pitch that the run chooses, beside the events of every planet."""


class RollingStudy(Study[RollingCase]):
    case_type = RollingCase

    def __init__(self, case: RollingCase) -> None:
        super().__init__(case)
        self.material, self.loading = case.material.part(), self.adopt(case.loading(involute_tips=True))
        contact = self.adopt(case.contact_of(self.loading)) if case.contact else None
        self.warnings += case.unused_keys()
        self.contact_ratio, rolling = self._contact_ratio(contact), case.rolling
        with within("rolling"):
            path = self.loading.path_of_contact(self.contact_ratio)
            self.schedule = Schedule(self.loading, True, _STEPS, mesh_events(self.loading, path))
            self._few = self._advances(rolling.positions or solved.POSITIONS, *path)
            chosen = self.schedule.times[: len(self.schedule.in_a_beat) * self.schedule.phases]
            self.advances = self._few if rolling.positions else chosen
            if (rolling.fatigue_strength is None) != (rolling.tensile_strength is None) and not case.duty:
                raise InputError("fatigue_strength", "and tensile_strength go together")
        self.places, cycle = places(case), self._duty()
        self.solved = solved.SolvedRolling(case, self.loading, contact, self.contact_ratio, cycle) if contact else None

    def _contact_ratio(self, contact: Contact | None) -> float:
        """The contact ratio of the assumed loads, and of rigid planets."""
        given, pair = self.case.rolling.contact_ratio, contact.planets.pair if contact else None
        if pair is None:
            if given is None:
                raise InputError("rolling.contact_ratio", "is missing; give it, or the planet as [contact.planet]")
            return given
        actual = pair.contact_ratio
        if given is None:
            if not 1 <= actual < 2:
                cause = f"is missing; the planet's own, {actual:.3f}, is outside the one-third rule's 1 to under 2"
                raise InputError("rolling.contact_ratio", cause)
            self.choices.append(Choice("rolling.contact_ratio", actual, "", "That of the planet and the ring"))
            return actual * (1 - 1e-12)  # the path may end on the very end of the involute
        if abs(given - actual) > 0.01:
            self.warnings.append(
                f"rolling.contact_ratio is {given:g}, but the planet and the ring have {actual:.3f}. "
                "The assumed loads use the first, and the solved contact the second."
            )
        return given

    def _advances(self, count: int, start: float, end: float) -> np.ndarray:
        """Positions within a pitch: even steps, and the ends of single contact of the most loaded planet."""
        loading, base_pitch = self.loading, self.loading.gear.base_pitch
        single = (loading.pitch_roll - np.array([end - base_pitch, start + base_pitch])) / base_pitch + [-1e-6, 1e-6]
        ahead = loading.load_shares.argmax() * loading.gear.teeth / loading.planets
        return np.union1d(np.arange(count) / count, (single - ahead) % 1)

    def _duty(self) -> duty.Duty | None:
        case, torque = self.case, self.loading.torque
        if case.duty is None:
            return None
        if case.contact is None:
            raise InputError("duty", "needs the table [contact], since each level is solved; an empty one will do")
        line = case.duty.line(case.rolling)
        return duty.Duty(case.duty, case.duty.loads(torque), torque, line, case.material.yield_strength)

    def specs(self) -> Mapping[str, Spec]:
        return cycle_specs(self.case) | (self.solved.specs() if self.solved else {})

    def sizes(self, density: float) -> Iterable[tuple[Size, int]]:
        yield model_size(self.loading, self.case.model.theory, density), MAX_UNKNOWNS

    def run(self, refinement: Refinement, tolerance: float) -> Findings:
        assumed = self._solver(refinement)
        fe, histories = refinement.converge("Rolling", assumed, cycle_specs(self.case), from_order=LOWEST_ORDER)
        paper = GutyriaRing.of(self.loading)
        cycles = {"inner": paper.stress_cycle("inner"), "outer": paper.stress_cycle("outer")}
        if "inner_back" in self.places:  # the paper's face is the one where out-of-plane bending pulls midway
            face = "inner_front" if paper.face_stress(np.pi / self.loading.planets) > 0 else "inner_back"
            cycles[face] = paper.stress_cycle("inner", out_of_plane=True)
        references = [
            Reference("gutyria", f"{place}_{figure}", getattr(cycle, figure), "Gutyria et al. 2016", scale)
            for place, cycle in cycles.items()
            for figure, scale in (("range", None), ("mean", fe[f"{place}_range"].value / 2), ("ratio", None))
        ]
        beam = partial(ladder.beam_histories, self.loading, self.material, self._planet_loads(self.advances))
        flat = None if refinement.brief or self.loading.gear.helix_angle else self._flat
        references = explained(references, fe, tolerance, ladder.experiments(self.loading, beam, flat, fe))
        warnings = range_warnings(self.loading, out_of_plane=self.case.model.theory == "3d")
        if self.solved is None:
            return Findings(fe, references, (), [self._plot(histories, paper)], _ASSUMPTIONS, warnings)
        solve = partial(self.solved.solve, refinement)
        contact, found = refinement.converge("Rolling, contact", solve, self.solved.specs())
        plots = [self._plot(histories, paper, found), self.solved.share_plot(found)]
        tables, assumptions, warnings = [], [*_ASSUMPTIONS, solved.ASSUMPTION], [*warnings, *found.warnings]
        if found.fatigue:
            tables.append(found.fatigue.table)
            assumptions.append(duty.ASSUMPTION)
            warnings = [*warnings, *found.fatigue.warnings]
        fe |= contact
        return Findings(fe, references, tables, plots, assumptions, warnings, headline=solved.headline(fe))

    def _planet_loads(self, advances: Iterable[float]) -> list[list[ToothLoad]]:
        """The tooth loads in these positions within one pitch, which by symmetry gives the whole turn."""
        by_position = (self.loading.rolling_loads(advance, self.contact_ratio) for advance in advances)
        return [[load for load in loads if load.tangential] for loads in by_position]

    def _solver(self, refinement: Refinement) -> Callable[[Step], Level[Histories]]:
        """The solve function. Given positions are compared with the run's own on the coarsest mesh."""
        admit, case = partial(refinement.admit, default_cap=MAX_UNKNOWNS), self.case
        earlier: SweptBody | None = None
        misses: dict[str, float] = {}

        def solve(step: Step) -> Level[Histories]:
            nonlocal earlier
            density, order = step.mesh
            model = ring_model(self.loading, self.material, case.model.theory, density, admit=admit, order=order)
            given = self.advances.tolist() if case.rolling.positions else []
            chosen = self.schedule.advances if step.rank == 0 or not given else []
            # A few positions load the whole flank, so the section's shapes are made for those alone.
            earlier = (solver := model.solver(self._planet_loads(self._few), earlier)).swept
            further = [model.balanced(loads) for loads in self._planet_loads(chosen)]
            solver = replace(solver, cases=[*(solver.cases if given else ()), *further])
            admit(solver.unknowns)
            refinement.warnings += earlier.warnings if earlier else []
            positions, residual = self._read(solver)
            if chosen:
                stresses = self._over_a_period(positions[len(given) :])
                values, histories = cycle_values(case, stresses)
                histories = {place: np.tile(history, self.schedule.periods) for place, history in histories.items()}
                in_time, in_space = sampling_errors(case, stresses, self.schedule, *self._read_at(model))
                misses.update({name: in_time[name] + in_space[name] for name in values})
            if given:
                found, histories = cycle_values(case, _by_place(whole_turn(positions[: len(given)])))
                if chosen:
                    missed = {name: abs(value - found[name]) for name, value in values.items()}
                    refinement.warnings += position_warnings(case, found, missed)
                    misses.update({name: misses[name] + miss for name, miss in missed.items()})
                values = found
            sizes = values | {f"{place}_mean": values[f"{place}_range"] / 2 for place in self.places}
            errors = {name: misses[name] + basis_error(name, earlier) * abs(size) for name, size in sizes.items()}
            return Level(values, solver.unknowns, "cyclic reduction", residual, histories, order, errors)

        return solve

    def _flat(self, plain: PlainRing | None) -> Histories:
        model = ring_model(self.loading, self.material, "plane-stress", 1.0, plain)
        positions = self._read(model.solver(self._planet_loads(self.advances)), plain)[0]
        return cycle_values(self.case, _by_place(whole_turn(positions)))[1]

    def _over_a_period(self, positions: list[np.ndarray]) -> dict[str, np.ndarray]:
        return _by_place(self.schedule.history(np.array(positions))[:, 0])

    def _read_at(self, model: RingModel) -> tuple[np.ndarray, np.ndarray]:
        """The distances along a fillet, and the heights, at which `_read` reads it."""
        points, order = root_points(self.loading.gear), model.meshed.order
        along = np.cumsum(np.abs(np.diff(points, prepend=points[0])))
        heights = np.zeros(1) if model.stations is None else layer_heights(model.stations, order * (1 + (order > 2)))
        return along, heights

    def _read(self, solver: RingSolver, plain: PlainRing | None = None) -> tuple[list[np.ndarray], float]:
        """The stresses (pitch, point) in each position, and the residual. A `plain` ring's bore is its fillet."""
        loading, model = self.loading, solver.model
        positions, residuals = [], []
        for field, residual in solver.fields():
            reader = FieldReader(loading, field, model.stations, model.cut_forces)
            inner, largest = reader.inner_stresses(plain)
            if plain is None:
                least, largest = np.moveaxis(np.concatenate(reader.fillet_stresses(), axis=1), 3, 0)
                least, largest = (densely(stress, model.stations, reader.order, 2) for stress in (least, largest))
                largest = np.where(largest > -least, largest, least)
            outer = reader.around(polar([loading.gear.seat_radius], reader.cut)).stress[:, 0, :, 1]
            across = 0 if reader.heights is None else reader.heights / loading.gear.face_width - 0.5
            mean, to_back = inner @ reader.weights, 6 * inner @ (reader.weights * across)
            means = [mean, mean - to_back, mean + to_back, outer @ reader.weights]
            positions.append(np.column_stack([*means, largest.reshape(len(inner), -1)]))
            residuals.append(residual)
        return positions, max(residuals)

    def _plot(self, histories: Histories, paper: GutyriaRing, found: solved.RollingSolution | None = None) -> Plot:
        gear = self.loading.gear
        angles = np.add.outer(np.arange(gear.teeth), self.advances).ravel() * gear.pitch_angle
        forces = paper.plane_forces(self.loading.first_tooth_angle - gear.pitch_angle / 2 - angles)
        panels = []
        for place in ("inner", "outer", "fillet"):
            curves = [curve("FE", np.degrees(angles), histories[place], "fe")]
            if found:
                curves = [
                    curve("FE, contact solved", *found.over_a_turn(place), "fe"),
                    curve("FE, assumed loads", np.degrees(angles), histories[place]),
                ]
            if place != "fillet":
                stress = paper.plane_stress(forces, "inner" if place == "inner" else "outer")
                curves.append(curve("gutyria", np.degrees(angles), stress))
            panels.append(Panel("Turn of the carrier, degrees", f"{self.places[place]}, MPa", tuple(curves)))
        return Plot("cycle", "Stress at one point as the planets pass", tuple(panels))


def _by_place(stresses: np.ndarray) -> dict[str, np.ndarray]:
    *rim, fillets = np.split(stresses, np.arange(len(RIM_PLACES)) + 1, axis=1)
    return dict(zip(RIM_PLACES, rim, strict=True)) | {"fillet": fillets}


STUDY = RollingStudy
