"""A stage's timing against its geometry, and against positions that are solved directly."""

from fractions import Fraction

import numpy as np
import pytest
from support.gearbox import model_of, reading_at, stage

from analytic.parts.stages.period import Period
from fem_check.fe.workers import Workers
from fem_check.models.gearbox.cycle import States
from fem_check.workflows.loading import load

TRAINS = [(21, 18, 3), (22, 17, 3), (26, 16, 4), (27, 17, 4), (33, 17, 5), (34, 16, 5), (44, 16, 6)]
BOLTS = {"ring_support": {"bolts": {"count": 8}}}


def period_of(*teeth, **tables):
    return Period(load(stage(*teeth, **tables)).box)


def pitches_along(box, advance):
    """(mesh, planet): where a pair of teeth stands on the line of action, in base pitches."""
    turns = box.turns(float(advance))
    rolls = [
        [
            box.flanks(mesh, index)[0].roll_at(turns.sun if mesh == "sun" else turn)
            for index, turn in enumerate(turns.planets)
        ]
        for mesh in ("sun", "ring")
    ]
    return np.array(rolls) / box.train.sun.base_pitch


def on_a_dial(pitches):
    return np.exp(2j * np.pi * pitches)


@pytest.mark.parametrize("direction", ["forward", "reverse"])
@pytest.mark.parametrize("teeth", TRAINS)
def test_beats_renumbering_and_events_are_those_of_the_teeth(teeth, direction):
    period = period_of(*teeth, load={"direction": direction})
    box, now = period.box, on_a_dial(pitches_along(period.box, 0.1))
    assert period.beats == len({np.round(phase / now[0, 0], 5) for phase in now[0]})
    later = on_a_dial(pitches_along(box, 0.1 + 1 / period.beats))
    assert later == pytest.approx(np.roll(now, period.renumbering, axis=1))

    ends = np.array([pair.path for pair in box.train.meshes.values()]) / box.train.sun.base_pitch
    assert len(period.events) == 4 * period.phases
    reached = sum(
        np.abs(on_a_dial(pitches_along(box, event)[:, None] - ends[..., None]) - 1) < 1e-7 for event in period.events
    )
    assert (reached >= 1).all()  # every planet, at both ends of both paths

    grid = period.grid(24)
    assert set(period.events) <= set(grid)
    assert 0 < min(np.diff([*grid, grid[0] + 1])) <= max(np.diff([*grid, grid[0] + 1])) <= Fraction(1, 24)
    assert {(phase + Fraction(1, period.beats)) % 1 for phase in grid} == set(grid)


@pytest.mark.parametrize(
    ("tables", "beats", "cycles"),
    [
        ({"errors": {"radial": [0.01] * 3}}, 3, 1),
        ({"errors": {"radial": [0.01]}}, 1, 1),
        ({"errors": {"sun_runout": 0.01}}, 1, 22),
        ({"errors": {"planet_runout": [0.01] * 3}}, 1, 17),
        ({"errors": {"sun_runout": 0.01, "ring_runout": 0.01}}, 1, 22 * 28),
        (BOLTS, 1, 7),
        ({"ring_support": {"lugs": {"count": 9}}}, 1, 56),
        ({"ring_support": {"bolts": {"count": 56}}}, 3, 1),
        (BOLTS | {"errors": {"planet_runout": [0, 0.01]}}, 1, 7 * 17),
    ],
)
def test_the_period_is_the_first_at_which_all_that_turns_is_back(tables, beats, cycles):
    """The gears have 22, 17 and 56 teeth."""
    period = period_of(**tables)
    assert (period.beats, period.cycles) == (beats, cycles)
    assert np.linalg.matrix_rank(period.waves[period.stations]) == np.linalg.matrix_rank(period.waves)


@pytest.mark.parametrize(
    ("teeth", "tables", "times"),
    [
        ((27, 17, 4), {}, ["3/10", "4/5"]),
        ((33, 17, 5), {"load": {"direction": "reverse"}}, ["3/10", "3/4"]),
        ((22, 17, 3), {"errors": {"sun_runout": 0.01, "planet_runout": [0, 0.01], "ring_runout": 0.02}}, ["1003/10"]),
        ((22, 17, 3), BOLTS, ["23/10", "163/10"]),
    ],
)
def test_a_state_that_is_taken_from_another_is_the_one_that_a_direct_solve_gives(teeth, tables, times):
    model = model_of(stage(*teeth, support={"sun": "fixed"}, **tables))
    with Workers(model) as workers:
        readings = States(workers).at([Fraction(time) for time in times])
    for time, taken in zip(times, readings, strict=True):
        direct = reading_at(model, float(Fraction(time)))
        assert np.ptp(direct.shares) > 0.02
        assert taken.wind_up == pytest.approx(direct.wind_up, rel=1e-5)
        assert taken.line_loads == pytest.approx(direct.line_loads, rel=1e-5)
        for name, peaks in direct.peaks.items():
            assert taken.peaks[name] == pytest.approx(peaks, rel=1e-4), name
