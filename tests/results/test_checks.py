"""Verdicts, users' checks and declared misses."""

import pytest

from fem_check import InputError, Quantity, verify
from fem_check.results.checks import judge

FLAT = {"model": {"theory": "plane-stress"}}


@pytest.mark.parametrize(
    ("reference", "value", "uncertainty", "scale", "expected"),
    [
        (105, 100, 1, None, (0.05, "within")),
        (-105, -100, None, None, (0.05, "within")),
        (110, 100, 1, None, (0.10, "inconclusive")),
        (88, 100, 1, None, (-0.12, "outside")),
        (100, 100, 50, None, (0.0, "inconclusive")),
        (3, 0.1, 0.5, 100, (0.029, "within")),
        (3, 0, 0, None, (None, "outside")),
    ],
)
def test_verdict_allows_for_the_error_bar(reference, value, uncertainty, scale, expected):
    assert judge(reference, Quantity(value, uncertainty, "MPa"), 0.10, scale) == pytest.approx(expected)


def test_diverging_quantity_is_never_compared():
    assert judge(100, Quantity(100, None, "MPa", convergence="diverging"), 0.1, None) == (None, "inconclusive")


def test_own_rows_take_units_functions_and_their_own_tolerance(raba):
    rows = [
        {"quantity": "radial_lobe_amplitude", "reference": "140 µm", "tolerance": 0.05},
        {"quantity": "radial_lobe_amplitude", "reference": lambda case: case.ring.module},
    ]
    result = verify(raba | FLAT, quality="draft", checks=rows, tolerance=0.5)
    first, second = result.checks[-2:]
    assert (first.reference, first.tolerance, first.verdict) == (pytest.approx(0.14), 0.05, "within")
    assert (second.reference, second.tolerance, second.verdict) == (3.25, 0.5, "outside")
    assert first.id != second.id
    assert result.case["check"][1]["reference"] == 3.25


def test_unknown_quantity_is_refused_before_solving(raba):
    steps = []
    with pytest.raises(InputError, match=r"check\[1\].quantity.*did you mean 'outer_hoop_peak'"):
        verify(raba, checks=[{"quantity": "outer_hop_peak", "reference": 1}], progress=steps.append)
    assert not steps


def test_a_declared_miss_must_stay_a_miss_at_the_cases_tolerance(raba):
    names = ["gutyria:root_hoop_min_mean", "thin-ring:inner_hoop_peak_mean"]
    case = raba | FLAT | {"expect": [{"checks": [*names, "no:such"], "reason": "notch"}]}
    result = verify(case)
    assert [check.as_expected for check in result.checks if check.id in names] == [True, False]
    assert any("no:such" in warning for warning in result.warnings)
    assert verify(case, tolerance=5).as_expected


@pytest.mark.parametrize(
    ("limits", "holds"), [([-0.7, -0.6], True), ([-0.6, -0.5], False), ([0.6, 0.7], False), (["-90 %", "-70 %"], False)]
)
def test_a_range_bounds_the_size_and_the_sign_of_a_miss(raba, limits, holds):
    name = "gutyria:root_hoop_min_mean"
    for row in ({"checks": [name], "expected_range": limits}, {"expected_range": {name: limits}}):
        result = verify(raba | FLAT | {"expect": [row | {"reason": "notch"}]}, quality="draft", tolerance=0.9)
        (check,) = [check for check in result.checks if check.id == name]
        assert (check.verdict, check.as_expected) == ("within", holds)
        assert ("excuses only" in check.note) != holds
        stored = {check["id"]: check["expected_range"] for check in result.to_dict()["checks"]}
        assert stored.pop(name) == pytest.approx([-0.9, -0.7] if "%" in str(limits) else limits)
        assert set(stored.values()) == {None}


def test_a_check_row_takes_a_range(raba):
    rows = [{"quantity": "outer_hoop_peak", "reference": value, "expected_range": [0.2, 0.3]} for value in (150, 170)]
    assert [row.as_expected for row in verify(raba | FLAT, quality="draft", checks=rows).checks[-2:]] == [True, False]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"checks": ["a"], "expected_range": [0.3, 0.2]}, r"expect\[1\].expected_range.*least discrepancy"),
        ({"expected_range": {"a": [1]}}, r"expect\[1\].expected_range: a"),
        ({"expected_range": [0.2, 0.3]}, r"expect\[1\].checks: is missing"),
        ({"checks": ["a"], "expected_range": [0.2, 0.3], "borderline": True}, r"borderline: is replaced"),
    ],
)
def test_a_faulty_range_is_refused(raba, row, words):
    with pytest.raises(InputError, match=words):
        verify(raba | {"expect": [row | {"reason": "x"}]})
