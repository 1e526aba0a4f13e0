"""The `ring-gear` kind against an independent solution, statics and its paper."""

import re

import numpy as np
import pytest
from support.checks import checks_by_id

from fem_check import verify
from fem_check.results.causes import NOT_ISOLATED

FLAT = {"model": {"theory": "plane-stress"}}


def test_raba_is_told_the_teeths_net_effect_and_what_offsets_the_couple(raba):
    notes = {check.id: check.note for check in verify(raba, quality="draft", tolerance=0.05).checks}
    figures = [float(size) for size in re.findall(r"\(([-+][\d.]+) MPa", notes["gutyria:outer_hoop_peak_mean"])]
    assert "couple" in notes["gutyria:outer_hoop_peak_mean"].partition("offset by the teeth")[0]
    assert sum(figures) == pytest.approx(121.6 - 110.3, abs=1)  # a separate program's, less the paper's
    assert not any("k_I" in note for name, note in notes.items() if not name.startswith("stiffened-ring"))


def test_a_ladder_without_flat_rungs_blames_no_face_width(built_in):
    ring = {"helix_angle": 12, "face_width": 150, "outer_diameter": 3050}
    found = checks_by_id(built_in("nrel-ring", ring=ring, planets={"working_pressure_angle": 20}))
    assert found["thin-ring:root_hoop_min_mean"].note == NOT_ISOLATED
    assert "the loads that the paper drops" in found["gutyria:inner_hoop_min_mean"].note


def table(result, name):
    return next(table for table in result.tables if table.id == name)


@pytest.mark.parametrize(
    ("name", "reference", "tolerance"),
    [
        ("outer_hoop_peak", 164.5, 0.03),
        ("outer_hoop_peak_mean", 121.6, 0.02),
        ("outer_hoop_min_mean", -65.6, 0.02),
        ("radial_lobe_amplitude", 0.1291, 0.01),
        ("outer_hoop_load_mean", 67.0, 0.02),
        ("outer_hoop_midway_mean", -35.0, 0.02),
    ],
)
def test_raba_meets_an_independent_solution(raba_result, name, reference, tolerance):
    """The references come from a separate program, with quadratic prisms and 4.9 million unknowns."""
    quantity = raba_result.quantities[name]
    assert quantity.value == pytest.approx(reference, rel=tolerance)
    assert 0 < quantity.uncertainty < 0.02 * abs(quantity.value)


def test_raba_shows_the_papers_misses_and_explains_each(raba_result):
    checks = {check.id: check for check in raba_result.checks}
    assert raba_result.as_expected
    assert raba_result.provenance["equilibrium_residual"] < 1e-8
    assert checks["gutyria:outer_hoop_peak"].verdict == "outside"
    assert checks["gutyria:outer_hoop_peak_mean"].reference == pytest.approx(110.3, abs=0.15)
    assert checks["gutyria:outer_hoop_peak_mean"].discrepancy == pytest.approx(110.3 / 121.6 - 1, abs=0.005)
    assert "couple" in checks["gutyria:inner_hoop_min_mean"].note
    assert "notches" in checks["thin-ring:root_hoop_min_mean"].note
    assert all(check.note.startswith("Mainly") for check in checks.values() if check.verdict != "within")


def test_ladder_leads_from_the_paper_to_fe(raba_result):
    rows = table(raba_result, "ladder").rows
    for _, *figures, total in rows:
        assert len(figures) == 6
        assert sum(figures) == pytest.approx(total)
    assert rows[0][-1] == raba_result.quantities["outer_hoop_peak"].value
    assert rows[1][2] == pytest.approx(42.7, abs=2.5)  # the couple alone is 6 (112 N m / 2) / (b h^2)


def test_table_5_is_shown_for_the_papers_ring_only(raba_result, raba):
    assert table(raba_result, "table-5").rows[1][:3] == ("At the load, outer", 118.1, 123.2)
    raba["planets"]["count"] = 4
    assert "table-5" not in [table.id for table in verify(raba | FLAT, quality="draft").tables]


def test_torque_units_and_profile_shift_describe_the_same_ring(raba):
    expected = verify(raba | FLAT, quality="draft").quantities
    alpha, working = np.radians([20, 25.2833])
    base, given = 104 * np.cos(alpha), np.arccos(208 * np.cos(alpha) / 217)
    space = 208 * (6 / 217 + np.tan(given) - given - np.tan(alpha) + alpha)
    del raba["planets"]["tangential_force"], raba["ring"]["space_width"], raba["ring"]["space_width_diameter"]
    raba["planets"] |= {"torque": f"{3 * 13.09 * base / np.cos(working)} N·m", "working_pressure_angle": "25°17'"}
    raba["ring"] |= {"profile_shift": (np.pi / 2 - space / 3.25) / (2 * np.tan(alpha)), "face_width": "9.7 cm"}
    for name, quantity in verify(raba | FLAT, quality="draft").quantities.items():
        assert quantity.value == pytest.approx(expected[name].value, rel=2e-3)


@pytest.mark.parametrize(("elements", "share"), [("quadratic", 1e-5), ("high-order", 0.015)])
def test_mirrored_spans_give_the_same_answer(raba, elements, share):
    """The section's shapes come from mixes of the loads that are not mirrored, so they differ by their tolerance."""
    expected = verify(raba, quality="draft", elements=elements).quantities
    raba["planets"]["span"], raba["spline"]["span"] = [37, 97], [0, 22]
    for name, quantity in verify(raba, quality="draft", elements=elements).quantities.items():
        assert quantity.value == pytest.approx(expected[name].value, rel=share)


@pytest.mark.parametrize("count", [2, 4, 5, 7])
def test_any_planet_count_has_the_nominal_stress_that_statics_demands(raba, count):
    raba["planets"]["count"] = count
    result = verify(raba | FLAT)
    errors = {row[:2]: row[2] for row in table(result, "curve-errors").rows}
    assert errors["thin-ring", "Inner nominal stress"] < 3 < errors["gutyria", "Inner nominal stress"]
    assert all(quantity.uncertainty > 0 for quantity in result.quantities.values())


def test_plane_strain_is_stiffer_by_the_poisson_factor(raba):
    """With tractions alone, plane stresses do not depend on the elastic constants."""
    stress, strain = (verify(raba | {"model": {"theory": t}}).quantities for t in ("plane-stress", "plane-strain"))
    assert strain["radial_lobe_amplitude"].value / stress["radial_lobe_amplitude"].value == pytest.approx(
        0.91, abs=0.003
    )
    assert strain["outer_hoop_min_mean"].value == pytest.approx(stress["outer_hoop_min_mean"].value, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("space_width = 6.0", "space_width = 9.6", "ring.tip_diameter: the tooth is pointed"),
        ("fillet_radius = 1.0", "fillet_radius = 2.5", "ring.fillet_radius"),
        ("span = [0, 60]", "span = [50, 110]", "planets.span"),
        ("span = [75, 97]", "span = [97, 75]", "spline.span"),
        ("25.2833", "14", "planets.working_pressure_angle"),
        ("25.2833", "31", "off the flank"),
        ("count = 3", "count = 1", "planets.count"),
        ("count = 3", "count = 3\ntorque = 4e6", "planets.torque: give exactly one"),
        ("teeth = 64", "teeth = 64\nprofile_shift = -1", "ring.profile_shift"),
        ("root_diameter = 226", "", "ring.root_diameter: is missing"),
    ],
)
def test_impossible_geometry_exits_2_and_names_the_dimension(cli, edited, old, new, named):
    run = cli("verify", edited("raba", {old: new}))
    assert (run.status, run.out) == (2, "")
    assert named in run.err
