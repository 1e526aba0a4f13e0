"""What users stored with a release opens whole in every later one. Never regenerate the files in released/."""

import json
import shutil
from pathlib import Path

import pytest

from fem_check import Sweep, assert_unchanged, read_result, verify

RELEASED = sorted((Path(__file__).parent / "released").iterdir())


def holds(now, then):
    """Whether everything in `then` is still in `now`."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.name)
def test_results_case_baseline_and_sweep_still_open(folder, cli):
    stored = json.loads((folder / "results.json").read_text("utf-8"))
    assert holds(read_result(folder).to_dict(), stored)
    assert holds(verify(folder / "case.toml", quality="draft").case, stored["case"])
    assert_unchanged(folder / "case.toml", folder / "baseline.json")
    shutil.copytree(folder / "sweep", "sweep")
    assert cli("report", "sweep").status == 0
    assert [row["status"] for row in Sweep("sweep").rows()] == ["solved"] * 3 + ["infeasible"]
