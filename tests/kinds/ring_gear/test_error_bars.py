"""A ring gear's figures lie within their error bars, or say why they have none."""

import numpy as np
import pytest

from fem_check import verify
from fem_check.kinds.ring_gear import solved
from fem_check.kinds.ring_gear.contact_report import one_position
from fem_check.models.ring.held import HeldRing
from fem_check.models.ring.model import ring_model
from fem_check.workflows.loading import load

RING = {"teeth": 62, "module": 2, "profile_shift": 0, "outer_diameter": 139, "face_width": 20}
FLAT = {
    "kind": "ring-gear",
    "material": {"youngs_modulus": 210000, "poissons_ratio": 0.3},
    "ring": RING,
    "planets": {"count": 4, "torque": 400000},
    "model": {"theory": "plane-stress"},
}


def test_the_rabas_peak_has_that_of_order_7_within_its_bar(raba_result):
    peak = raba_result.quantities["outer_hoop_peak"]
    assert abs(peak.value - 164.09) < peak.uncertainty < 0.004 * peak.value


@pytest.mark.parametrize("kind", [{"kind": "ring-gear"}, {"kind": "rolling"}], ids=["ring-gear", "rolling"])
def test_a_flat_model_names_the_keys_that_it_cannot_use(kind):
    leads = {"lead_mismatch": 0.02, "crowning": 0.01, "spline_mismatch": 0.02}
    data = FLAT | kind | {"contact": leads | {"spline_stiffness": 20, "planet": {"teeth": 22}}}
    (warning,) = load(data).warnings
    assert warning.startswith("contact.lead_mismatch, contact.crowning, contact.spline_mismatch have no effect in 2D")
    assert not load(data | {"model": {}}).warnings


def test_spans_and_a_safety_factor_are_named_where_nothing_uses_them():
    spans = {"planets": FLAT["planets"] | {"span": [0, 12]}, "spline": {"span": [14, 20]}}
    first, second = load(FLAT | spans | {"strength": {"safety_factor": 2}}).warnings
    assert first.startswith("planets.span, spline.span have no effect")
    assert second == "strength.safety_factor has no effect without material.yield_strength."
    assert not load(FLAT | spans | {"contact": {}}).warnings  # they are the beds' lengths


@pytest.mark.parametrize("support", ["lugs", "bolts"])
def test_the_stress_under_lugs_and_bolts_converges_with_the_order(support):
    study = load(FLAT | {"contact": {support: {"count": 7}}})
    models = (ring_model(study.loading, study.material, study.theory, 1.0, held=True, order=order) for order in (5, 6))
    usual, finer = (
        solved.solve(HeldRing(model, study.contact.planets, study.contact.holders, 1.0)) for model in models
    )
    for place in ("peak", "min_mean", "load_mean"):
        name = f"contact_outer_hoop_{place}"
        assert usual.values[name] == pytest.approx(finer.values[name], abs=0.3)


@pytest.mark.slow
def test_lugs_have_the_same_peak_in_3d_on_cells_of_either_sort():
    study = load(FLAT | {"model": {}, "contact": {"lead_mismatch": 0.01, "lugs": {"count": 7}}})
    models = (ring_model(study.loading, study.material, "3d", 1.0, held=True, order=order) for order in (2, 3))
    found = [solved.solve(HeldRing(model, study.contact.planets, study.contact.holders, 1.0)) for model in models]
    assert [each.values["contact_outer_hoop_peak"] for each in found] == pytest.approx([107.1] * 2, rel=0.03)  # order 5
    assert not any(each.singular for each in found)


@pytest.mark.slow
def test_a_peak_at_a_flanges_edge_is_singular_and_says_where():
    planets = FLAT["planets"] | {"span": [10, 20]}
    flange = {"flange": {"outer_diameter": 160, "thickness": 18, "side": "front"}}
    result = verify(FLAT | {"model": {}, "planets": planets, "contact": flange}, quality="draft")
    assert result.quantities["contact_outer_hoop_peak"].convergence == "diverging"
    assert any("edge of the flange, at z = 18 mm" in warning for warning in result.warnings)
    assert any("one position" in line and "5 other positions" in line for line in result.assumptions)


@pytest.mark.parametrize("contact", [{"lugs": {"count": 7}}, {"planet": {"teeth": 22}}], ids=["rigid", "elastic"])
def test_the_assumptions_say_how_far_other_positions_move_the_figures(contact):
    study = load(FLAT | {"contact": contact})
    model = ring_model(study.loading, study.material, study.theory, 1.0)
    first = HeldRing(model, study.contact.planets, study.contact.holders, 1.0)
    positions = solved.other_positions(first, study.contact)
    assert positions[0] == pytest.approx(solved.solve(first).values, rel=1e-6)
    assert np.ptp([values["contact_fillet_stress_peak"] for values in positions]) > 5
    assert "contact_outer_hoop_peak by" in one_position(study.contact, positions)
