"""The bounds and the reasons of the ring, rim and shell kinds, and the ranges of their fitted formulas."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from parts import BRONZE
from rings import random_loading, realistic_loading

from analytic import Material, PlainRing
from analytic.parts.gears.cut_gear import CutGear
from analytic.rings import fitted_range
from analytic.rings.peak_stress import outside_fit
from analytic.rings.planet_rim import PlanetRim
from fem_check import verify
from fem_check.case import catalogue
from fem_check.errors import SolveError
from fem_check.fe.contact.complementarity import solve_contact
from fem_check.kinds.rolling.ladder import beam_histories
from fem_check.models.pin.planet_rim import HalfRim
from fem_check.results.causes import NOT_ISOLATED, explained, named_causes, steps_from
from fem_check.results.refinement import Refinement
from fem_check.results.study import Reference
from fem_check.workflows.loading import load

KINDS = ("ring-gear", "rolling", "ring-modes", "rim", "pinched-ring", "planet-rim", "shell")
RELEASED = Path(__file__).parents[1] / "regression" / "release-0.1" / "cases"
STEEL = Material(210000, 0.3)


def checks(case):
    return {check.id: check for check in verify(case, quality="draft").checks}


def effects(reason):
    return set(re.split(r"^Mainly |, with |; offset by |\.$", re.sub(r" \([-+][^)]*\)", "", reason))) - {""}


def test_every_declared_miss_has_a_narrow_range():
    names = [name for name in catalogue.built_in_cases() if catalogue.built_in(name)["kind"] in KINDS]
    rows = [row for name in names for row in catalogue.built_in(name).get("expect", [])]
    assert rows and all(row.keys() == {"reason", "expected_range"} for row in rows)
    for low, high in (limits for row in rows for limits in row["expected_range"].values()):
        assert high - low <= max(0.1, abs(low + high) / 10) + 1e-9


@pytest.mark.parametrize(
    "name", ["nrel-ring", "pinched-ring", "thick-rim", "planet-rim", "shell-periodic", "shell-crowned"]
)
def test_declared_reason_is_what_the_runs_experiments_show(name):
    found = checks(name)
    missed = [(row, found[key]) for row in load(name).case.expect for key in row.names]
    missed = [(row, check) for row, check in missed if check.verdict == "outside"]
    assert missed and all(check.verdict == check.expected for check in found.values())
    for row, check in missed:
        assert "(" in check.note  # the run's own, with its figures
        assert effects(row.reason) & effects(check.note), check.id


@pytest.mark.parametrize("name", ["pinched-ring", "thick-rim", "rim-sun", "shell-periodic"])
def test_released_copy_keeps_its_exit_status(name):
    assert verify(RELEASED / f"{name}.toml", quality="draft").as_expected


def test_steps_are_named_until_two_thirds_are_closed_and_so_are_those_that_offset():
    assert steps_from(1, {"a": 4, "b": 3}) == {"a": 3, "b": -1}
    assert named_causes({"a": 9, "b": 1}, 10, "mm") == "Mainly a (+9 mm)."
    assert named_causes({"a": 3, "b": 3, "c": 2, "d": 2}, 10, "") == "Mainly a (+3), with b (+3), with c (+2)."
    assert named_causes({"a": -20, "b": 18, "c": -8}, -10, "") == "Mainly a (-20), with c (-8); offset by b (+18)."
    assert named_causes({"a": 6}, 10, "") == named_causes({"a": 14}, 10, "") == named_causes({}, 0, "") == NOT_ISOLATED


def test_experiments_run_for_misses_only_and_may_fail():
    fe, asked = verify("shell-free", quality="draft").quantities, []

    def steps(reference):
        asked.append(reference.model)
        raise SolveError("ill-conditioned")

    given = [Reference(f"{k}", "edge_slope", k * fe["edge_slope"].value) for k in (1, 2)]
    assert explained(given, fe, 0.1, steps)[1].if_missed == NOT_ISOLATED
    assert asked == ["2"]


def test_raba_is_told_the_teeths_net_effect_and_what_offsets_the_couple(raba):
    notes = {check.id: check.note for check in verify(raba, quality="draft", tolerance=0.05).checks}
    figures = [float(size) for size in re.findall(r"\(([-+][\d.]+) MPa", notes["gutyria:outer_hoop_peak_mean"])]
    assert "couple" in notes["gutyria:outer_hoop_peak_mean"].partition("offset by the teeth")[0]
    assert sum(figures) == pytest.approx(121.6 - 110.3, abs=1)  # a separate program's, less the paper's
    assert not any("k_I" in note for name, note in notes.items() if not name.startswith("stiffened-ring"))


def test_a_ladder_without_flat_rungs_blames_no_face_width(built_in):
    ring = {"helix_angle": 12, "face_width": 150, "outer_diameter": 3050}
    found = checks(built_in("nrel-ring", ring=ring, planets={"working_pressure_angle": 20}))
    assert found["thin-ring:root_hoop_min_mean"].note == NOT_ISOLATED
    assert "the loads that the paper drops" in found["gutyria:inner_hoop_min_mean"].note


def test_the_complete_ring_has_the_rolling_cycle_that_the_paper_misses(built_in):
    study = load(built_in("rolling", model={"theory": "plane-stress"}, planets={"count": 5}, check=None))
    findings = study.run(Refinement("draft"), 0.1)
    beam = beam_histories(study.loading, study.material, study._planet_loads())
    assert np.ptp(beam["inner"]) == pytest.approx(findings.quantities["inner_range"].value, rel=0.02)
    (paper,) = (own for own in findings.references if own.quantity == "inner_range")
    assert paper.if_missed.startswith("Mainly the tangential force")


def test_the_curved_beam_wraps_its_pin_as_fe_does():
    rim = PlanetRim(PlainRing(84, 100, 25), BRONZE, 0.05, 53, 24, 1500)
    half = HalfRim(rim, 4, 1.5)
    fe = half.in_contact(half.mesh_forces(), rim.clearance).wrap
    thin, thick = (rim.in_contact(solve_contact, thick=thick)[1] for thick in (False, True))
    assert abs(thick - fe) < abs(thin - fe) / 3


def test_on_a_membrane_fe_has_the_coupled_shells_twist():
    found = checks("rim-shell")
    assert effects(found["coupled-shell:twist"].note) == {"the bending of the shell's wall"}
    assert effects(found["book-shell:radial_range"].note) == {"the warping of the joint between ring and shell"}


def test_back_stress_holds_when_the_harmonics_pass_the_spline_count():
    study = load("rim-sun")
    levels = [study._solve(Refinement(), density) for density in (2, 3)]
    assert levels[0].detail.field.harmonics[-1] < study.case.spline.count < levels[1].detail.field.harmonics[-1]
    coarse, fine = (level.values["back_hoop_least"] for level in levels)
    assert fine == pytest.approx(coarse, rel=0.02)
    assert study.formulas["thick-ring"].reading.values["back_hoop_least"] == pytest.approx(fine, rel=0.1)


def test_shell_quantities_near_zero_have_a_scale(built_in):
    aligned = checks(built_in("shell-crowned", misaligned={"misalignment": 1e-4}))["rigid-shell:edge_ovalisation"]
    assert aligned.scale and aligned.verdict == "within"
    assert checks("shell-crowned")["flexible-shell:edge_ovalisation"].scale is None
    by_force, by_moment = (
        checks(built_in("shell-free", edge=edge))["short-shell:edge_slope"].reference
        for edge in ({"radial": 40}, {"radial": 0, "moment": 1})
    )
    level = checks(built_in("shell-free", edge={"moment": -by_force / by_moment}))["short-shell:edge_slope"]
    assert level.reference == pytest.approx(0, abs=1e-9)
    assert level.scale and level.verdict == "within"


def test_the_test_ring_validates_its_shape_but_not_its_size():
    """Airapetov & Genkin 1973, table 22. The shape does not depend on the assumed teeth."""
    result, measured = verify("pinched-ring", quality="draft"), np.array([-1.15, -0.96, -0.49, 0.54, 0.90, 1.03])
    fe = np.array([result.quantities[f"radial_displacement_{angle}"].value for angle in (0, 15, 30, 60, 75, 90)])
    assert fe / fe[0] == pytest.approx(measured / measured[0], abs=0.025)
    assert "measured" not in {check.model for check in result.checks}


def test_the_fitted_ring_follows_plane_strain(built_in):
    found = checks(built_in("pinched-ring", model={"theory": "plane-strain"}))
    assert abs(found["fitted-ring:radial_displacement_90"].discrepancy) < 0.02
    assert "plane strain" in effects(found["thin-ring:radial_displacement_90"].note)


def test_stored_ranges_are_those_of_the_fitting_sets():
    gears = [fitted_range.gear_inputs(random_loading(np.random.default_rng(seed)).gear) for seed in range(60)]
    rings = [fitted_range.loading_inputs(realistic_loading(seed), STEEL) for seed in range(150)]
    for designs, ranges in ((gears, fitted_range.PINCHED_GEARS), (rings, fitted_range.LOADED_RINGS)):
        assert not any(fitted_range.strays("it", inputs, ranges) for inputs in designs)
        for name, (low, high) in ranges.items():
            found = [inputs[name] for inputs in designs]
            assert (min(found), max(found)) == pytest.approx((low, high), abs=0.04 * (high - low) + 1e-9), name


def test_each_kind_warns_outside_its_fitted_range(built_in):
    loading = load("raba").loading
    assert outside_fit(loading, STEEL) == []
    assert "Poisson's ratio is 0.34" in outside_fit(loading, BRONZE)[0]
    assert "nearer face" in outside_fit(replace(loading, spline_span=(40, 62)))[0]
    assert "external" in fitted_range.allowance_warnings(CutGear(30, 2, 10, 40))[0]
    assert any("tooth number is 194" in own for own in verify("pinched-ring", quality="draft").warnings)
    assert fitted_range.allowance_warnings(load("resonance").train.ring) == []
    heavy = load(built_in("resonance", ring={"outer_diameter": 330})).run(Refinement("draft", brief=True), 0.1)
    assert any("rim thickness" in own and "allowance" in own for own in heavy.warnings)
