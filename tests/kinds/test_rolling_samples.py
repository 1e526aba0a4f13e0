"""The positions and places at which a rolling ring is read, against many more of them; and its elastic planets."""

import numpy as np
import pytest

from fem_check.case import catalogue
from fem_check.kinds.rolling import solved, study
from fem_check.kinds.rolling.cycles import _between_places
from fem_check.models.ring.model import ring_model
from fem_check.models.ring.rolled import RolledRing
from fem_check.results.refinement import LOWEST_ORDER, Refinement, Step
from fem_check.workflows.loading import load

FLAT = {key: value for key, value in catalogue.built_in("rolling-contact").items() if key != "expect"}
FLAT["model"] = {"theory": "plane-stress"}
STEADY = {key: value for key, value in FLAT.items() if key != "duty"}
SMALL = STEADY | {
    "ring": {"teeth": 36, "module": 2, "profile_shift": -0.5, "outer_diameter": 90, "face_width": 10},
    "planets": {"count": 3, "working_pressure_angle": 23, "tangential_force": 2500},
    "spline": {},
    "rolling": {},
}
RIGID = SMALL | {"rolling": STEADY["rolling"] | {"contact_ratio": 1.3}}


def assumed(data):
    refinement = Refinement("draft")
    return load(data)._solver(refinement)(refinement.plan(LOWEST_ORDER)[0]), refinement.warnings


def covers(level, finer):
    for name, error in level.errors.items():
        assert abs(level.values[name] - finer.values[name]) <= error + 1e-5 * abs(finer.values[name]), name


@pytest.mark.slow
def test_given_positions_warn_of_the_peak_that_they_miss_and_chosen_ones_find_it(monkeypatch):
    data = STEADY | {"planets": FLAT["planets"] | {"shares": [1, 1.05, 0.9]}}
    monkeypatch.setattr(study, "_STEPS", 3)
    given, (warning,) = assumed(data | {"rolling": FLAT["rolling"] | {"positions": 1}})
    monkeypatch.setattr(study, "_STEPS", 6)
    chosen, silence = assumed(data)
    assert warning.startswith("rolling.positions = 1 may miss a peak")
    assert not silence
    assert chosen.values["fillet_range"] == pytest.approx(646.9, rel=1e-3)  # with 120 even positions and the events
    assert given.values["fillet_range"] < 0.995 * chosen.values["fillet_range"]
    covers(given, chosen)


def test_equal_planets_need_only_the_positions_between_two_of_their_phases(monkeypatch):
    monkeypatch.setattr(study, "_STEPS", 1)
    equal = RIGID | {"ring": RIGID["ring"] | {"teeth": 37, "outer_diameter": 92}}
    equal["planets"] = SMALL["planets"] | {"count": 2}
    almost = equal | {"planets": equal["planets"] | {"shares": [1, 1 + 1e-9]}}
    assert assumed(equal)[0].values == pytest.approx(assumed(almost)[0].values, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("contact", [{"planet": {"teeth": 18}}, {"lugs": {"count": 5}}], ids=["elastic", "lugs"])
def test_the_errors_of_solved_positions_cover_three_times_as_many(contact, monkeypatch):
    def level():
        data = RIGID | {"contact": contact, "duty": FLAT["duty"] | {"level": [{"factor": 1.2, "revolutions": 50}]}}
        return load(data).solved.solve(Refinement("draft"), Step(0, 0.7))

    monkeypatch.setattr(solved, "POSITIONS", 2)
    usual = level()
    monkeypatch.setattr(solved, "POSITIONS", 6)
    covers(usual, level())


def test_events_of_two_planets_that_coincide_are_one_position():
    schedule = load(STEADY | {"planets": FLAT["planets"] | {"count": 5}}).schedule  # a path of 1.4 pitches is 7 beats
    assert np.diff(schedule.times).min() > 1e-7
    assert schedule.kinks.sum() == 2 * schedule.beats


def test_a_peak_between_the_places_of_a_fillet_is_found():
    along, heights = np.arange(10.0), np.array([0, 1, 3, 6, 10, 14, 17, 19, 20.0])
    hill = np.outer(np.cos((along - 4.4) / 4), np.cos((heights - 8) / 15)).ravel()
    assert hill.max() < 0.99
    assert _between_places(np.array([-hill, hill]), along, heights).max() == pytest.approx(1, abs=0.002)


def test_a_fit_that_slips_in_any_position_brings_a_warning():
    fit = {"outer_diameter": 110, "interference": 0.15}
    for friction, warned in ((0.01, True), (2, False)):
        data = RIGID | {"contact": {"fit": fit | {"friction": friction}}}
        warnings = load(data).solved.solve(Refinement("draft"), Step(0, 0.7)).detail.warnings
        assert any("would slip" in warning for warning in warnings) == warned


def rolled(data, loads, density=0.7, steps=1):
    ring = load(data)
    model, contact = ring_model(ring.loading, ring.material, ring.case.model.theory, density), ring.solved.contact
    return RolledRing(model, contact.planets, contact.holders, density, (0, 0), steps, loads)


@pytest.mark.parametrize("factor", [0.1, 8])
def test_a_light_or_heavy_level_is_the_case_of_that_load_with_an_elastic_planet(factor):
    data = SMALL | {"contact": {"planet": {"teeth": 18}}}
    level = rolled(data, [1.0, factor]).passages()[factor].fillets
    alone = rolled(data | {"planets": data["planets"] | {"tangential_force": 2500 * factor}}, [1.0]).passages()[1.0]
    assert level == pytest.approx(alone.fillets, abs=0.03 * float(np.ptp(level)))


@pytest.mark.slow
def test_a_reversed_torque_on_a_helical_ring_is_its_half_turn_about_a_radius():
    data = SMALL | {"ring": SMALL["ring"] | {"helix_angle": 10}, "model": {}, "contact": {"planet": {"teeth": 18}}}
    passages = rolled(data, [1.0, -1.0, 0.0], 0.4, 8).passages()
    forward, back, rest = (np.ptp(passages[level].fillets, axis=0).max() for level in (1.0, -1.0, 0.0))
    assert back == pytest.approx(forward, rel=0.03)  # the positions are not each other's images
    assert rest < 1e-4 * forward
