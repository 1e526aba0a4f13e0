"""The stress cycle with the contact of the planets and of the support solved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from analytic.parts.rings.ring_loads import RingLoads
from fem_check.case.tables.ring_contact import Contact
from fem_check.kinds.rolling import duty
from fem_check.kinds.rolling.case import RollingCase
from fem_check.kinds.rolling.cycles import Histories, cycle_specs, cycle_values, position_warnings, sampling_errors
from fem_check.models.ring.holders import slip_warnings
from fem_check.models.ring.measures import FILLET_POINTS, RIM_PLACES
from fem_check.models.ring.model import MAX_UNKNOWNS, ring_model
from fem_check.models.ring.rolled import Passage, RolledRing, Schedule
from fem_check.results.records import Panel, Plot, Quantity, curve
from fem_check.results.refinement import Level, Refinement, Spec, Step

ASSUMPTION = (
    "The quantities contact_* solve the contact of the planets and of the support in every position, without "
    "friction on the flanks. With lugs or bolts each cycle is that of the tooth with the widest range."
)
_PLOTTED_PAIRS = 300
POSITIONS = 4
"""Where `rolling.positions` is left out."""


@dataclass(frozen=True, eq=False)
class RollingSolution:
    """What the plots and tables need of one mesh. `pairs` are those of `Passage`, in order along the path."""

    schedule: Schedule
    histories: Histories
    pairs: np.ndarray
    fatigue: duty.Fatigue | None
    warnings: list[str]

    def over_a_turn(self, place: str) -> tuple[np.ndarray, np.ndarray]:
        """The carrier's angle in degrees, and the stress."""
        periods, teeth = self.schedule.periods, self.schedule.loading.gear.teeth
        turns = np.add.outer(np.arange(periods) / periods, self.schedule.times / teeth)
        return 360 * turns.ravel(), np.tile(self.histories[place], periods)


@dataclass(frozen=True, eq=False)
class SolvedRolling:
    case: RollingCase
    loading: RingLoads
    contact: Contact
    contact_ratio: float
    duty: duty.Duty | None

    def specs(self) -> dict[str, Spec]:
        specs = cycle_specs(self.case) | {"pair_share": Spec("Largest share of a planet's load on one pair", "", True)}
        if not self.loading.gear.helix_angle:
            specs["tip_share"] = Spec("Share of the pair at the ring's tip", "", finite=True)
        solved = {f"contact_{name}": replace(spec, label=f"{spec.label}, solved") for name, spec in specs.items()}
        return solved | (duty.SPECS if self.duty else {})

    def solve(self, refinement: Refinement, step: Step) -> Level[RollingSolution]:
        """One step of the series. A finer mesh has more positions too, and what may lie between them is in `errors`."""
        case, admit = self.case, partial(refinement.admit, default_cap=MAX_UNKNOWNS)
        model = ring_model(self.loading, case.material.part(), case.model.theory, step.density, admit=admit)
        path = self.loading.path_of_contact(self.contact_ratio)
        count = round(2 * (case.rolling.positions or POSITIONS) * step.density)
        loads = [1.0, *(self.duty.loads if self.duty else ())]
        ring = RolledRing(model, self.contact.planets, self.contact.holders, step.density, path, count, loads)
        passages = ring.passages()
        nominal = passages[1.0]
        values, histories = cycle_values(case, _by_place(nominal))
        in_time, in_space = self._errors(nominal, ring.heights)
        errors = {f"contact_{name}": in_time[name] + in_space[name] for name in values}
        misses = {f"contact_{name}": miss for name, miss in in_time.items()}
        pairs = nominal.pairs[nominal.pairs[:, 0].argsort()]
        values["pair_share"] = pairs[:, 1].max()
        if not self.loading.gear.helix_angle:
            from_tip = np.abs(pairs[:, 0] - ring.path[0])
            values["tip_share"] = pairs[from_tip <= from_tip.min() + 1e-9, 1].max()
        values = {f"contact_{name}": value for name, value in values.items()}
        fatigue = None
        if self.duty:
            shortfalls = {load: self._shortfall(passages[load], ring.heights) for load in self.duty.loads}
            fatigue = self.duty.fatigue(passages, ring.heights, shortfalls)
            values["duty_damage"], errors["duty_damage"] = fatigue.damage, fatigue.error
        friction = max(passage.friction for passage in passages.values())
        warnings = [*position_warnings(case, values, misses), *slip_warnings(self.contact.holders, friction)]
        residual = max(passage.residual for passage in passages.values())
        detail = RollingSolution(nominal.schedule, histories, pairs, fatigue, [*warnings, *ring.held.warnings])
        return Level(values, ring.held.unknowns, "cyclic reduction, contact", residual, detail, errors=errors)

    def _errors(self, passage: Passage, heights: np.ndarray) -> tuple[dict[str, float], dict[str, float]]:
        return sampling_errors(self.case, _by_place(passage), passage.schedule, np.arange(FILLET_POINTS), heights)

    def _shortfall(self, passage: Passage, heights: np.ndarray) -> float:
        """The share by which the fillets' range may be larger between the positions and the places."""
        missed = sum(errors["fillet_range"] for errors in self._errors(passage, heights))
        return missed / float(np.ptp(passage.fillets, axis=0).max())

    def share_plot(self, solved: RollingSolution) -> Plot:
        gear, ratio, (start, end) = self.loading.gear, self.contact_ratio, self.loading.planet_span
        rolls, shares = solved.pairs[:: -(-len(solved.pairs) // _PLOTTED_PAIRS)].T
        overlap = (end - start) * abs(np.tan(gear.base_helix_angle)) / gear.base_pitch
        places = np.linspace(-overlap / 2 - 0.02, ratio + overlap / 2 + 0.02, 400)
        by_rule = _one_third_rule(places[:, None] + overlap * np.linspace(-0.5, 0.5, 101), ratio).mean(axis=1)
        curves = (
            curve("FE, contact solved", (rolls - gear.tip_roll) / gear.base_pitch, shares, "fe-points"),
            curve("One-third rule", places, by_rule),
        )
        panel = Panel("From the ring's tip along the path, base pitches", "Share of the planet's load", curves)
        return Plot("pair-share", "The load on one pair of teeth", (panel,))


def _by_place(passage: Passage) -> dict[str, np.ndarray]:
    return dict(zip(RIM_PLACES, np.moveaxis(passage.rim, 2, 0), strict=True)) | {"fillet": passage.fillets}


def _one_third_rule(places: np.ndarray, ratio: float) -> np.ndarray:
    """The share of a pair that is so many base pitches into its path."""
    from_an_end, double = np.minimum(places, ratio - places), max(ratio - 1, 1e-12)
    return np.where(from_an_end < 0, 0, np.where(from_an_end < double, (1 + from_an_end / double) / 3, 1))


def headline(quantities: Mapping[str, Quantity]) -> list[str]:
    """How far the assumed loads move the fillet's figures."""
    assumed, solved = quantities["fillet_range"].value, quantities["contact_fillet_range"].value
    sentences = [
        f"With contact solved the fillet's stress range is {solved:.4g} MPa. The assumed loads give {assumed:.4g} MPa, "
        f"{abs(assumed / solved - 1):.0%} {'more' if assumed > solved else 'less'}."
    ]
    for name, label in (("fatigue", "fatigue safety factor"), ("static", "safety factor on yield")):
        if (key := f"{name}_safety_factor") in quantities:
            sentences.append(
                f"Its {label} is {quantities[f'contact_{key}'].value:.2f}, against {quantities[key].value:.2f} under "
                "the assumed loads."
            )
            break
    if "duty_damage" in quantities:
        sentences.append(f"Miner's sum over the duty is {quantities['duty_damage'].value:.2g}, where 1 is failure.")
    return sentences
