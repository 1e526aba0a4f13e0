"""The results of the built-in cases against the project's stored baselines."""

from pathlib import Path

import pytest

from fem_check import assert_unchanged
from fem_check.case import catalogue

PROJECT = Path(__file__).parent / "baseline.json"


@pytest.mark.parametrize("case", catalogue.built_in_cases())
def test_project_baseline(case):
    """Regression values: they show that nothing has moved, not that it is right."""
    assert_unchanged(case, PROJECT)


@pytest.mark.parametrize("case", ["raba", "carrier", "nrel-root-stress"])
def test_baselines_of_the_release_are_checked_with_its_quadratic_cells(case):
    """Regression values, as release 261fa33 recorded them."""
    assert_unchanged(case, Path(__file__).parent / "release-0.1/baseline.json")


@pytest.mark.parametrize(("case", "moved"), [("raba", "radial_lobe_amplitude"), ("carrier", "torsional_stiffness")])
def test_project_baseline_catches_one_percent_of_stiffness(stiffened, case, moved):
    stiffened()
    with pytest.raises(AssertionError, match=f"{moved}: moved"):
        assert_unchanged(case, PROJECT)
