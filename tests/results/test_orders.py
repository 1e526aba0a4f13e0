"""Runs that raise the order on one mesh, against a separate program and against refined quadratic cells."""

import numpy as np
import pytest
from support.checks import overlap

from fem_check import InputError, verify
from fem_check.results.refinement import Refinement

SMALL_RING = {
    "kind": "ring-gear",
    "material": {"youngs_modulus": 113000, "poissons_ratio": 0.34},
    "ring": {"teeth": 31, "module": 2, "profile_shift": -0.3, "outer_diameter": 79, "face_width": 11},
    "planets": {"count": 4, "working_pressure_angle": 23.5, "tangential_force": 700, "span": [1, 7]},
    "spline": {"span": [5, 11]},
}


def test_raba_has_every_error_bar_within_about_one_percent(raba_result):
    """The widest is the root's largest hoop stress, at 1.02% with the share of the section's shapes."""
    assert [mesh["order"] for mesh in raba_result.provenance["meshes"]] == [3, 4, 5] * 3
    assert max(q.uncertainty / abs(q.value) for q in raba_result.quantities.values()) < 0.0105
    assert not any("stalled" in warning for warning in raba_result.warnings)
    separate = {"outer_hoop_peak_mean": 121.6, "outer_hoop_min_mean": -65.6, "radial_lobe_amplitude": 0.1291}
    for name, value in (separate | {"outer_hoop_peak": 164.5}).items():
        assert raba_result.quantities[name].value == pytest.approx(value, rel=0.004)


def test_a_shaper_cut_ring_meets_its_quadratic_meshes_with_far_narrower_bars():
    assert overlap(SMALL_RING) < 0.3


def test_further_orders_are_added_toward_a_target_and_end_with_a_warning():
    result = verify(SMALL_RING | {"model": {"theory": "plane-stress"}}, uncertainty=1e-8)
    assert [mesh["order"] for mesh in result.provenance["meshes"]][-5:] == [3, 4, 5, 6, 7]
    assert any("stop at order 7" in warning for warning in result.warnings)


def test_a_search_for_shapes_that_stalls_is_told(monkeypatch):
    monkeypatch.setattr("fem_check.fe.swept.basis_search.STALLED", 0.0)
    monkeypatch.setattr("fem_check.fe.swept.body.tolerance", lambda order: 1e-5)
    assert any("shapes stalled" in warning for warning in verify(SMALL_RING, quality="draft").warnings)


def test_a_helical_ring_has_no_false_peak_from_its_few_shapes(monkeypatch):
    """A seeded design, on which shapes that never met the loads' short waves put the peak 4% too high.

    A regression check: the expected value is this solver's own, with a tenth of the draft's tolerance on the shapes.
    """
    ring = {"teeth": 90, "module": 8.435751, "pressure_angle": 25, "helix_angle": 14.871793, "cutter_teeth": 40}
    ring |= {"profile_shift": -0.088733, "tip_diameter": 770.1564, "root_diameter": 808.1173}
    case = {
        "kind": "ring-gear",
        "material": {"youngs_modulus": 208343, "poissons_ratio": 0.31973},
        "ring": ring | {"outer_diameter": 900.3017, "face_width": 133.4583},
        "planets": {"count": 6, "working_pressure_angle": 25.755875, "tangential_force": 59151},
    }
    usual = verify(case).quantities["outer_hoop_peak"]
    monkeypatch.setattr("fem_check.fe.swept.body.tolerance", lambda order: 1.6e-4)
    many_shapes = verify(case, quality="draft").quantities["outer_hoop_peak"].value
    assert usual.values == pytest.approx([many_shapes] * 3, rel=0.02)


@pytest.mark.parametrize(
    ("quality", "from_order", "orders"),
    [("draft", 2, [3]), ("normal", 2, [2, 3, 4]), ("fine", 2, [3, 4, 5]), ("draft", 3, [3]), ("fine", 3, [4, 5, 6])],
)
def test_a_series_raises_the_order_on_one_mesh(quality, from_order, orders):
    assert [step.mesh for step in Refinement(quality).plan(from_order)] == [(1, order) for order in orders]


def test_quadratic_elements_shrink_instead():
    for steps in (Refinement().plan(), Refinement("draft", elements="quadratic").plan(3, refining=True)):
        assert [step.mesh for step in steps] == [(1, 2), (1.5, 2), (2.25, 2)]
    with pytest.raises(InputError, match="elements"):
        Refinement(elements="cubic")


@pytest.mark.parametrize(("case", "file", "kind"), [(SMALL_RING, "ring", "wedge18"), ("carrier", "carrier", "tetra10")])
def test_fields_are_stored_on_cells_that_other_programs_know(case, file, kind):
    grid = verify(case, quality="draft").fields[file]
    assert set(grid.celltypes) == {{"wedge18": 32, "tetra10": 24}[kind]}
    assert np.isfinite(grid["stress"]).all()
