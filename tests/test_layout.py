"""The rules of docs/architecture.md that the import contracts cannot hold."""

import json
from collections import Counter
from pathlib import Path

import pytest

from fem_check.case import catalogue

ROOT = Path(__file__).parents[1]
CASES = {path: catalogue.built_in(name) for name, path in catalogue.built_in_cases().items()}
BASELINE = json.loads((ROOT / "tests/regression/baseline.json").read_text("utf-8"))["cases"]


@pytest.mark.parametrize("top", ["analytic", "meshes", "fem_check", "tests"])
def test_no_folder_has_more_than_twenty_modules(top):
    modules = Counter(path.parent for path in (ROOT / top).rglob("*.py") if path.name != "__init__.py")
    assert modules
    assert {str(folder): count for folder, count in modules.items() if count > 20} == {}


@pytest.mark.parametrize("kind", catalogue.kinds())
def test_kind_has_its_page_its_built_in_cases_and_their_baseline_entries(kind):
    assert (ROOT / f"docs/{kind}.md").exists()
    cases = [case for path, case in CASES.items() if path.parents[1].name == kind.replace("-", "_")]
    assert {case["kind"] for case in cases} == {kind}
    assert [case["name"] for case in cases if case["name"] not in BASELINE] == []


@pytest.mark.parametrize("kind", catalogue.kinds())
def test_targets_are_named_after_their_kind(kind):
    assert {target.partition(":")[0] for target in catalogue.declarations()[kind].targets} <= {kind}
