"""Every built-in case gives what it declares, and refuses impossible input."""

import numpy as np
import pytest

from fem_check import InputError, verify
from fem_check.case import catalogue
from fem_check.case.text import read_toml
from fem_check.workflows.loading import load

CASES = {name: read_toml(path) for name, path in catalogue.built_in_cases().items()}
QUICK = ("rim", "pinched-ring", "planet-rim", "shell", "spur-pair", "precession", "inertia")


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["kind"] in QUICK])
def test_built_in_case_is_as_expected_and_explains_its_misses(name):
    result = verify(name)
    assert result.as_expected
    assert result.plots
    assert all(check.note for check in result.checks if check.verdict != "within")


def test_three_ways_of_finding_the_stiffening_agree_in_fe():
    fe = verify("pinched-ring").quantities
    ways = [fe[f"stiffening_by_{way}"].value for way in ("displacement", "neutral_line", "slope")]
    assert min(ways) > 1.05
    assert np.ptp(ways) < 0.01


def test_rolling_cycle_spans_the_stresses_round_a_standing_ring(raba):
    """With a contact ratio of one a planet loads one tooth, as in the static case, which sees one instant."""
    flat = raba | {"model": {"theory": "plane-stress"}}
    standing = verify(flat, quality="draft").quantities
    strengths = {"fatigue_strength": 300, "tensile_strength": 800}
    rolling = verify(
        flat | {"kind": "rolling", "rolling": {"contact_ratio": 1, "positions": 12, **strengths}}, quality="draft"
    )
    fe = {name: quantity.value for name, quantity in rolling.quantities.items()}
    static_range = standing["inner_hoop_peak_mean"].value - standing["inner_hoop_min_mean"].value
    assert static_range <= fe["inner_range"] < 1.04 * static_range
    assert fe["inner_ratio"] == pytest.approx(
        (fe["inner_mean"] - fe["inner_range"] / 2) / (fe["inner_mean"] + fe["inner_range"] / 2)
    )
    assert fe["static_safety_factor"] <= -490 / standing["fillet_stress_compression_side"].value
    assert fe["fatigue_safety_factor"] <= 300 / (fe["fillet_range"] / 2) * (1 + 1e-9)
    assert {check.id: check.reference for check in rolling.checks}["gutyria:inner_ratio"] == pytest.approx(
        -1.58, abs=0.005
    )


def test_built_in_rolling_case_in_3d():
    result = verify("rolling", quality="draft")
    fe = {name: quantity.value for name, quantity in result.quantities.items()}
    assert result.as_expected
    assert fe["inner_front_range"] > fe["inner_range"] > fe["inner_back_range"]  # the planets bear at the front


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("rim", {"rim": {"face_width": 120}}, "keeps its shape"),
        ("rim", {"planets": {"shares": [3, 1, 0, 0]}}, "would have to pull"),
        ("rim-shell", {"shell": {"thickness": 8}}, "membrane"),
        ("thick-rim", {"ring": {"inner_diameter": 40}}, "the curved beam assumes"),
        ("shell-periodic", {"shell": {"length": 600}}, "generators bend"),
        ("shell", {"shell": {"thickness": 20}}, "thin-shell theory"),
    ],
)
def test_a_formula_outside_its_range_warns(name, change, words):
    case = CASES[name] | {table: CASES[name][table] | keys for table, keys in change.items()}
    assert any(words in warning for warning in verify(case, quality="draft").warnings)


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("rim", {"teeth": {"gear": "sun"}}, "teeth.pitch_diameter"),
        ("rim", {"spline": {"diameter": 430}}, "spline.diameter"),
        ("rim", {"shell": {"length": 9, "thickness": 1}}, "shell"),
        ("rim-shell", {"shell": {"thickness": 30}}, "shell.thickness"),
        ("planet-rim", {"planet": {"clearance": 0}}, "planet.clearance"),
        ("shell-free", {"edge": {"axial": 1}}, "edge.axial"),
        ("shell-pinched", {"pinch": {"width": 500}}, "pinch.width"),
        ("rolling", {"rolling": {"contact_ratio": 1.9}}, "rolling.contact_ratio"),
    ],
)
def test_impossible_input_names_its_field(name, change, field):
    with pytest.raises(InputError) as caught:
        verify(CASES[name] | {table: CASES[name].get(table, {}) | keys for table, keys in change.items()})
    assert caught.value.field == field


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "expect" in case])
def test_every_declared_miss_has_a_narrow_range(name):
    """A gearbox's ranges may be wider: they also hold its draft, whose root stresses are up to 8% low."""
    parts = 4 if CASES[name]["kind"] == "gearbox" else 5
    for row in load(name).case.expect:
        assert not row.borderline
        for low, high in map(row.range_of, row.names):
            assert high - low <= max(0.1, abs(low + high) / 2 / parts) + 1e-9
