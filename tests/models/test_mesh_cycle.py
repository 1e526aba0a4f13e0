"""The phases of a pair's mesh cycle, and the error bars of the kinds that take means or extremes over them."""

from functools import partial

import numpy as np
import pytest
from support.drafts import PAIR, drafted

from analytic.parts.gears.contact_lines import contact_lines
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair
from fem_check.kinds.resonance import solving
from fem_check.models.gear import spur_contact
from fem_check.models.gear.mesh_cycle import SAG, between_events, even_phases, traced
from fem_check.results.refinement import Refinement, Step
from fem_check.workflows.loading import load

HELICAL = PAIR | {"kind": "helical-pair", "gears": PAIR["gears"] | {"helix_angle": 8}}


def test_a_traced_curve_finds_ramps_far_narrower_than_its_first_steps():
    random = np.random.default_rng(27)
    for _ in range(20):
        knots = random.random() + np.cumsum([0, *random.uniform([0.003, 0.2, 0.003], [0.05, 0.7, 0.05])])
        exact = partial(np.interp, xp=knots, fp=[1, 1.6, 1.55, 0.98], period=1)
        found, dense = traced(exact, even_phases(4), 2.25), even_phases(20000)
        assert len(found.phases) < 150
        assert found.mean == pytest.approx(exact(dense).mean(), rel=3e-4)
        assert (found.values.min(), found.values.max()) == pytest.approx((0.98, 1.6), rel=SAG)


@pytest.mark.parametrize("helix", [0, 0.5, 8, 31])
def test_the_rule_between_events_gives_the_exact_mean_length_of_the_lines(helix):
    pair = GearPair(*(CutGear(teeth, 3, 24, 24, helix_angle=helix) for teeth in (19, 26)))
    phases, weights = between_events(pair, 16)
    lengths = [sum(np.ptp(line.edges) for line in contact_lines(pair, phase, 0.01)) for phase in phases]
    assert weights @ lengths == pytest.approx(24 * pair.contact_ratio, rel=1e-6)


@pytest.mark.slow
def test_few_positions_of_a_spur_pair_reach_the_mean_of_many_with_their_error():
    few, many = (
        load(PAIR | {"kind": "spur-pair", "model": {"positions": count}})._solve(Refinement(), Step(0, 1.0))
        for count in (4, 80)
    )
    for name in ("mean_stiffness", "seat_stiffness"):
        noise = 1e-3 * many.values[name]  # of the coarsest mesh's strips
        assert few.errors[name] == pytest.approx(abs(few.values[name] - many.values[name]), abs=noise)
        assert many.errors[name] < noise < few.errors[name] / 3
    assert not many.detail.warnings


def test_the_polygon_of_a_flank_is_refined_with_the_mesh(monkeypatch):
    """Its chords open the gap, which counts most under a light load. Their error must fall as a mesh's does."""
    study = load(PAIR | {"kind": "spur-pair", "load": {"tangential_force": 1200}})
    solved = spur_contact.spur_contact(study.pair, study.material, "plane-strain", study.line_load, 1, Refinement())
    size = spur_contact.cell_size(study.pair, study.material, study.line_load)

    def compliance(density):
        contact = spur_contact.SpurContact(study.pair, solved.gears, study.line_load, size * density, density)
        return np.mean([contact.in_mesh(phase).teeth for phase in even_phases(5)])

    coarse, fine = compliance(1), compliance(2.25)
    monkeypatch.setattr(spur_contact, "FLANK_POINTS", 20000)
    exact = compliance(1)
    assert 0 < fine - exact < (coarse - exact) / 4


@pytest.mark.slow
def test_few_positions_of_a_helical_pair_reach_the_means_of_many_with_their_errors():
    few, many = (
        load(HELICAL | {"model": {"positions": count, "lead_mismatch": 0.02}})._solve(Refinement(), {}, Step(0, 1.0))
        for count in (2, 32)
    )
    for name, value in many.values.items():
        assert few.errors[name] == pytest.approx(abs(few.values[name] - value), abs=1e-3 * value)
    assert few.errors["face_load_factor"] > 0.01


def test_one_position_of_a_helical_pair_warns_and_its_tips_are_named():
    result = drafted(HELICAL | {"model": {"positions": 1}}, brief=True).result
    assert any("raise model.positions" in warning for warning in result.warnings)
    assert any("Tips that touch beyond" in assumption for assumption in result.assumptions)


@pytest.mark.slow
def test_a_helical_pulsation_is_that_of_many_phases(built_in, monkeypatch):
    study = load(built_in("resonance-helical"))
    few = study._solve(Refinement(), Step(1, 1.0))
    monkeypatch.setattr(solving, "_HELICAL_PHASES", 36)
    many = study._solve(Refinement(), Step(0, 1.0))
    for name in ("pulsation_depth", "first_width"):
        assert few.values[name] == pytest.approx(many.values[name], abs=few.errors[name] + 0.02 * many.values[name])
