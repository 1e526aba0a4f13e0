"""Random stages against themselves: scaled, mirrored, renumbered, started later, and with finer numerical choices."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support.gearbox import changed, cycle_of, model_of, on_all_flanks, reading_at
from support.gearbox_keys import TOLERANCES, base, dotted, first_values, random_case, units, with_keys

from analytic.parts.stages import period
from fem_check.fe.workers import Workers
from fem_check.kinds.gearbox.summary import Cycle
from fem_check.models.gear import flank_loads, tooth_contact
from fem_check.models.gearbox import cycle, gears, tolerances
from fem_check.models.gearbox.cycle import Grid, States, roll
from fem_check.models.gearbox.model import GearboxModel
from fem_check.results.refinement import LOWEST_ORDER, Refinement
from fem_check.workflows.loading import load

STAGES = [(seed, False) for seed in range(5)] + [(6, True), (7, True)]
TIME, DENSITY, PLANETS = 0.37, 0.5, 3
PER_PIN = ("tangential", "radial", "tangential_tilt", "radial_tilt", "thickness", "planet_runout")
ANGLES = ("ring_support.lugs.first_angle", "ring_support.bolts.first_angle")

each_stage = pytest.mark.parametrize(("seed", "solid"), STAGES)


def solved(case, time, eccentricities=None):
    """The reading in one position. `eccentricities` are then those in the stage's axes: planets', sun's and ring's."""
    study = load(case)
    box = study.box
    if eccentricities is not None:
        *planets, sun, ring = eccentricities / directions(box, time)
        errors = replace(
            box.errors, planet_eccentricity=np.array(planets), sun_eccentricity=sun, ring_eccentricity=ring
        )
        box = replace(box, errors=errors)
    return reading_at(GearboxModel(box, study.case.theory, DENSITY, fields=False), time)


def directions(box, time):
    turns = box.turns(time)
    return np.exp(1j * np.array([*turns.planets, turns.sun, turns.ring]))


@cache
def original(seed, solid):
    case = random_case(seed, solid)
    box = load(case).box
    return case, box, box.errors.eccentricities * directions(box, TIME), solved(case, TIME)


def with_planets(case, order, signs=None):
    """The errors of the planets `order`, in that order."""
    lists = {name: case.get("errors", {}).get(name) for name in PER_PIN}
    padded = {name: np.pad(given, (0, PLANETS - len(given))) for name, given in lists.items() if given}
    return changed(
        case, errors={name: ((signs or {}).get(name, 1) * row[order]).tolist() for name, row in padded.items()}
    )


def with_holders(case, turned):
    keys = dotted(case)
    counted = [key for key in ANGLES if key.replace("first_angle", "count") in keys]
    return with_keys(case, {key: turned(keys.get(key, 0)) for key in counted})


def assert_same(found, expected, order=slice(None), size=1.0, modulus=1.0):
    scales = {"load_factor": 1, "share_least": 1, "ring_deflection": size}
    for name, peaks in expected.peaks.items():
        assert found.peaks[name] == pytest.approx(scales.get(name, modulus) * peaks[order], rel=1e-3), name
    loads = modulus * size * expected.line_loads[order]
    assert found.line_loads == pytest.approx(loads, abs=1e-3 * loads.max())
    assert found.wind_up == pytest.approx(expected.wind_up, rel=1e-3)
    work = modulus * size**3
    assert found.compliance == pytest.approx(expected.compliance / work, rel=1e-3)
    assert found.energies == pytest.approx(work * expected.energies, abs=1e-3 * work * expected.energies.sum())
    assert found.edges == expected.edges


@pytest.mark.slow
@each_stage
def test_stresses_go_with_modulus_and_load_together_and_not_with_size(seed, solid):
    """Tenfold, so that the defaults, which are rounded, scale too."""
    case, _, _, reading = original(seed, solid)
    size, modulus = 10, 0.3
    factors = {"mm": size, "1/in": 1 / size, "MPa": modulus, "N/mm/µm": modulus, "N/mm": modulus * size}
    factors |= {"N": modulus * size**2, "N*mm": modulus * size**3}
    scales = {key: factors[unit] for key, unit in units().items() if unit in factors}
    scaled = {key: np.multiply(value, scales[key]).tolist() for key, value in dotted(case).items() if key in scales}
    assert_same(solved(with_keys(case, scaled), TIME), reading, size=size, modulus=modulus)


@pytest.mark.slow
@each_stage
def test_the_other_direction_and_hand_are_the_mirror_image(seed, solid):
    case, box, eccentricities, reading = original(seed, solid)
    order = -np.arange(PLANETS) % PLANETS
    case = with_holders(with_planets(case, order, {"tangential": -1, "tangential_tilt": -1}), lambda angle: -angle)
    case = changed(case, load={"direction": "reverse" if box.sense > 0 else "forward"})
    if box.train.sun.helix_angle:
        case = changed(case, gears={"hand": "left" if box.hand > 0 else "right"})
    assert_same(solved(case, TIME, eccentricities[[*order, -2, -1]].conj()), reading, order)


@pytest.mark.slow
@each_stage
def test_any_planet_may_be_the_first_and_any_cycle(seed, solid):
    """The whole stage is turned on by one planet. The ring gets there some teeth late, so its holders are set on."""
    case, box, eccentricities, reading = original(seed, solid)
    order, late = np.roll(np.arange(PLANETS), 1), 5 + seed
    case = with_holders(with_planets(case, order), lambda angle: angle - box.sense * late * 360 / box.ring.teeth)
    time = TIME + late + box.sense * box.ring.teeth / PLANETS
    assert_same(solved(case, time, eccentricities[[*order, -2, -1]] * np.exp(2j * np.pi / PLANETS)), reading, order)


def beyond(values, others, bars):
    """The figures that differ by more than their bar, each with both values and that bar."""
    moves = {name: abs(others[name] - values[name]) - 1e-6 * abs(values[name]) - 1e-9 for name in bars}
    return {name: (values[name], others[name], bars[name]) for name, move in moves.items() if move > bars[name]}


def refine(patch, module, **factors):
    for name, factor in factors.items():
        value = getattr(module, name)
        patch.setattr(
            module, name, {k: factor * v for k, v in value.items()} if isinstance(value, dict) else factor * value
        )


def finest_model(case):
    step = Refinement().plan(LOWEST_ORDER)[-1]
    return model_of(case, step.density, step.mesh.order, fields=False), step.density


@pytest.fixture(scope="module")
def stated():
    """A random stage with crowned profiles, and the bars of its normal run."""
    case = random_case(0, without=("errors", "ring", "profile", "sun spline", "ring spline"))
    case = changed(case, flanks=on_all_flanks(profile_crowning=0.025))
    quantities = load(case).run(Refinement(brief=True), 0.1).quantities
    return case, {name: quantity.uncertainty for name, quantity in quantities.items()}


@pytest.mark.slow
def test_a_finer_search_moves_no_figure_out_of_its_bar(stated, monkeypatch):
    case, bars = stated
    model, density = finest_model(case)
    with Workers(model) as workers:
        states = States(workers)
        found = Cycle(roll(states, Grid.chosen(model.period, density)), model.spans, 0.0)
        for factors in ({"STEPS": 2, "STEPS_A_BEAT": 2}, {"TOLERANCE": 0.5}, {"ROUNDS": 2}):
            with monkeypatch.context() as patch:
                refine(patch, cycle, **factors)
                grid = Grid.chosen(model.period, density)
            assert grid != Grid.chosen(model.period, density)
            finer = Cycle(roll(states, grid), model.spans, 0.0)
            assert beyond(found.values(), finer.values(), bars) == {}, factors


def on_the_coarsest_grid(case):
    model = finest_model(case)[0]
    return cycle_of(model, Grid(model.period.grid(24))).values()


@pytest.fixture(scope="module")
def as_chosen(stated):
    return on_the_coarsest_grid(stated[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "name", "factor"),
    [
        (tooth_contact, "STRIPS", 2),
        (tooth_contact, "REACH", 2),
        (tooth_contact, "SETTLED", 0.5),
        (gears, "FILLET_POINTS", 2),
    ],
)
def test_a_choice_of_the_contact_or_the_measures_moves_no_figure_out_of_its_bar(
    stated, as_chosen, monkeypatch, module, name, factor
):
    refine(monkeypatch, module, **{name: factor})
    assert beyond(as_chosen, on_the_coarsest_grid(stated[0]), stated[1]) == {}


@pytest.mark.slow
def test_the_smooth_pressures_width_leaves_an_error_within_the_bars(stated, as_chosen, monkeypatch):
    """Its error goes with the square of the knots' spacing, so doubling that moves a figure by three times the error.

    Halving it would be no refinement: the mesh could not resolve such loads.
    """
    refine(monkeypatch, flank_loads, KNOT_SPACING=2)
    thrice = {name: 3 * bar for name, bar in stated[1].items()}
    assert beyond(as_chosen, on_the_coarsest_grid(stated[0]), thrice) == {}


@pytest.mark.slow
@pytest.mark.parametrize("tables", [{"errors": {"sun_runout": 0.008}}, {"ring_support": {"bolts": {"count": 12}}}])
def test_a_survey_of_some_cycles_finds_within_its_errors_what_all_cycles_hold(tables, monkeypatch):
    case, grid = changed(base(False), **tables), Grid.even(4)
    model = model_of(case)
    with Workers(model) as workers:
        states = States(workers)
        found = Cycle(roll(states, grid), model.spans, 0.0)
        assert len(model.period.stations) < model.period.cycles
        monkeypatch.setattr(period, "_SPARE_STATIONS", model.period.cycles)
        states.period = period.Period(model.box)
        whole = Cycle(roll(states, grid), model.spans, 0.0)
    peaks = whole.rolled.peaks.keys() - {"sun_flank_pressure", "ring_flank_pressure"}  # those are unbounded
    bars = found.errors() | {name: found.rolled.survey.peak_errors[name] for name in peaks - {"ring_deflection"}}
    bars = {name: bar for name, bar in bars.items() if "harmonic" not in name or name.endswith("_1")}  # Nyquist's limit
    assert len(states.solved) >= 4 * model.period.cycles
    assert beyond(found.values(), whole.values(), bars) == {}


@pytest.mark.slow
def test_more_places_move_the_percentile_by_less_than_its_search_error_and_a_trifle_of_its_interval(monkeypatch):
    case = with_keys(base(False), first_values(TOLERANCES))
    samples, found = load(case).case.tolerances.drawn(PLANETS), []
    with Workers(model_of(case)) as workers:
        for places in (tolerances.PLACES, 2 * tolerances.PLACES):
            monkeypatch.setattr(tolerances, "PLACES", places)
            found.append(tolerances.sample(workers, samples, Grid.even(6).phases))
    (value, error), (further, _) = (tolerances.percentile_95(sampled.factors) for sampled in found)
    assert 0 <= further - value + 1e-9 <= found[0].search_error + 0.05 * error


@pytest.mark.slow
def test_a_survey_serves_a_mesh_with_other_slices():
    """The face load of the period, from a coarser mesh's survey, against that of the finer mesh's own."""
    case, grid, found = changed(base(True), errors={"sun_runout": 0.02}), Grid.even(1), []
    for density, surveys in ((0.5, [None]), (0.7, [None, 0])):
        model = model_of(case, density, fields=False)
        with Workers(model) as workers:
            states = States(workers)
            found += [
                Cycle(roll(states, grid, None if of is None else found[of].rolled.survey), model.spans, 0.0)
                for of in surveys
            ]
    coarse, surveyed, carried = found
    assert len(coarse.spans) < len(carried.spans)
    assert carried.line_loads("sun") == pytest.approx(surveyed.line_loads("sun"), rel=0.03)
