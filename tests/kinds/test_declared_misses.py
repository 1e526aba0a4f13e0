"""The ranges and the reasons that the ring, rim and shell cases declare for their misses."""

from pathlib import Path

import pytest
from support.checks import checks_by_id, effects

from fem_check import verify
from fem_check.case import catalogue
from fem_check.workflows.loading import load

KINDS = ("ring-gear", "rolling", "ring-modes", "rim", "pinched-ring", "planet-rim", "shell")
RELEASED = Path(__file__).parents[1] / "regression" / "release-0.1" / "cases"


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
    found = checks_by_id(name)
    missed = [(row, found[key]) for row in load(name).case.expect for key in row.names]
    missed = [(row, check) for row, check in missed if check.verdict == "outside"]
    assert missed and all(check.verdict == check.expected for check in found.values())
    for row, check in missed:
        assert "(" in check.note  # the run's own, with its figures
        assert effects(row.reason) & effects(check.note), check.id


@pytest.mark.parametrize("name", ["pinched-ring", "thick-rim", "rim-sun", "shell-periodic"])
def test_released_copy_keeps_its_exit_status(name):
    assert verify(RELEASED / f"{name}.toml", quality="draft").as_expected
