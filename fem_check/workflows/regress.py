"""Regression baselines: recording a case's figures, and finding those that have moved since."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from fem_check.case import files
from fem_check.case.keys import flattened
from fem_check.case.schema import SCHEMA, Record
from fem_check.case.text import read_json
from fem_check.case.units import Number
from fem_check.errors import InputError
from fem_check.results.refinement import Elements, Quality, Refinement
from fem_check.results.study import Findings, Study
from fem_check.workflows.loading import CaseSource, Parts, load, load_parts
from fem_check.workflows.result import Result
from fem_check.workflows.verify import run

RTOL = 1e-4
Allowance = Annotated[Number, Field(ge=0)]


class Figure(Record):
    """A recorded value, which may move by rtol * |value| + atol. Edits to those two outlive an update."""

    value: Number
    unit: str
    rtol: Allowance
    atol: Allowance


class Entry(Record):
    quality: Quality
    elements: Elements = "quadratic"
    """Baselines that do not say were recorded when there were no others."""
    versions: dict[str, str]
    case: dict[str, Any]
    figures: dict[str, Figure]


class Baseline(Record):
    cases: dict[str, Entry] = Field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    """One case against its baseline. `figures` says what is wrong with each figure; nothing if it is unchanged."""

    name: str
    figures: Mapping[str, str]
    changes: Sequence[str] = ()
    """Changes of versions and inputs since the baseline, which may explain a failure."""

    @property
    def failures(self) -> list[str]:
        return [f"{name}: {problem}" for name, problem in self.figures.items() if problem]

    def __str__(self) -> str:
        failed, count = len(self.failures), len(self.figures)
        head = f"{failed} of {count} figures failed" if failed else f"all {count} figures unchanged"
        return "\n  ".join([f"{self.name}: {head}", *self.failures, *self.changes])


def read_baseline(path: Path) -> Baseline:
    if not path.exists():
        return Baseline()
    try:
        return Baseline.parse({"cases": read_json(path, SCHEMA, "cases")["cases"]})
    except InputError as error:
        raise error if error.field == str(path) else InputError(f"{path}, {error.field}", error.cause) from None


def _figures(result: Result, findings: Findings) -> dict[str, tuple[float, str]]:
    """The FE quantities, and the closed forms by their checks' ids."""
    fe = {name: (quantity.value, quantity.unit) for name, quantity in result.quantities.items()}
    unjudged = {f"{row.model}:{row.quantity}": (float(row.value), fe[row.quantity][1]) for row in findings.unjudged}
    return fe | unjudged | {check.id: (check.reference, fe[check.quantity][1]) for check in result.checks}


def record(study: Study[Any], path: Path, refinement: Refinement, rtol: float | None) -> None:
    """Run the case and store its figures. The tolerances that the file holds are kept, unless `rtol` is given."""
    if rtol is not None and not 0 <= rtol < 1:
        raise InputError("rtol", f"is a share of the value, from 0 to 1, not {rtol:g}")
    baseline = read_baseline(path)
    (result, findings), earlier = run(study, refinement, None), baseline.cases.get(study.case.name)
    found, figures = _figures(result, findings), {}
    for name, (value, unit) in found.items():
        # A figure that is zero but for round-off is judged against the largest in its unit.
        noise = max(1e-7 * max(abs(other) for other, its in found.values() if its == unit), 1e-10)
        kept = earlier.figures.get(name) if earlier and rtol is None else None
        allowed = (kept.rtol, kept.atol) if kept else (RTOL if rtol is None else rtol, float(f"{noise:.1g}"))
        figures[name] = Figure(value=value, unit=unit, rtol=allowed[0], atol=allowed[1])
    settings: dict[str, Any] = {name: result.provenance[name] for name in ("quality", "elements", "versions")}
    entry = Entry(**settings, case=result.case, figures=figures)
    content = {"schema": SCHEMA, **Baseline(cases=baseline.cases | {result.name: entry}).model_dump(mode="json")}
    text = json.dumps(content, indent=1, ensure_ascii=False)
    one_line_a_figure = re.sub(r'\{\n\s+"value": [^{}]*\}', lambda found: re.sub(r"\s*\n\s*", " ", found[0]), text)
    files.write(path, one_line_a_figure + "\n")


def check(study: Study[Any], path: Path, refinement: Refinement) -> Outcome:
    """Run the case with the recorded quality and elements, and compare its figures with the baseline."""
    name = study.case.name
    entry = read_baseline(path).cases.get(name)
    if entry is None:
        return Outcome(name, {"baseline": f"missing from {path}; record it with `fem-check regress --update`"})
    refinement.quality, refinement.elements = entry.quality, entry.elements
    result, findings = run(study, refinement, None)
    found = _figures(result, findings)
    figures = dict.fromkeys(found, "missing from the baseline")
    figures |= dict.fromkeys(entry.figures, "missing from the result")
    for key, figure in entry.figures.items():
        if key in found:
            value, unit = found[key]
            moved = abs(value - figure.value) > figure.rtol * abs(figure.value) + figure.atol or unit != figure.unit
            share = f" ({value / figure.value - 1:+.3%}; allowed {figure.rtol:.3%})" if figure.value else ""
            figures[key] = f"moved from {figure.value:.7g} {figure.unit} to {value:.7g} {unit}{share}" if moved else ""
    changes = []
    for what, before, now in (
        ("version", entry.versions, result.provenance["versions"]),
        ("input", entry.case, result.case),
    ):
        old, new = flattened(before), flattened(now)
        changes += [
            f"{what} {key}: {old.get(key)} -> {new.get(key)}" for key in old | new if old.get(key) != new.get(key)
        ]
    return Outcome(name, figures, changes)


def lost(parts: Parts, path: Path) -> list[Outcome]:
    """A failure for each kind that is in the baseline, but can no longer run on the stage."""
    recorded = read_baseline(path).cases
    return [
        Outcome(parts.names[target], {"case": f"is in the baseline, but was not run: {reason}"})
        for target, reason in parts.lacking.items()
        if parts.names[target] in recorded
    ]


def assert_unchanged(case: CaseSource, baseline: str | os.PathLike[str], *, as_kind: str | None = None) -> None:
    """For a test suite: raise `AssertionError`, naming what moved, unless the case meets its baseline.

    With `as_kind` the case is a stage, and that kind, or "all" that it has data for, is checked on its parts.
    """
    __tracebackhide__ = True
    path = Path(baseline)
    if as_kind is not None and as_kind.strip().lower() == "all":
        parts = load_parts(case)
        studies, outcomes = list(parts.studies.values()), lost(parts, path)
    else:
        studies, outcomes = [load(case, as_kind=as_kind)], []
    outcomes += [check(study, path, Refinement(brief=True)) for study in studies]
    if failed := [str(outcome) for outcome in outcomes if outcome.failures]:
        raise AssertionError("\n".join(failed))
