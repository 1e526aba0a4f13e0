"""Running a case: solving it, judging its checks, and gathering the result."""

import os
import platform
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from analytic.parts.gears.fitting import Choice
from fem_check.errors import MeshingError, SolveError, numerical_failures
from fem_check.results.checks import checked_tolerance, make_checks, resolve_rows
from fem_check.results.records import Table
from fem_check.results.refinement import Elements, Quality, Refinement
from fem_check.results.study import Findings, Study
from fem_check.workflows import plausibility
from fem_check.workflows.copied_expectations import own_expectations
from fem_check.workflows.loading import CaseSource, load
from fem_check.workflows.output import Folder, write_run
from fem_check.workflows.result import Fields, Result


def verify(
    case: CaseSource,
    *,
    quality: Quality = "normal",
    tolerance: float | None = None,
    uncertainty: float | None = None,
    max_unknowns: int | None = None,
    checks: Iterable[Mapping[str, Any]] = (),
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    as_kind: str | None = None,
    elements: Elements = "high-order",
) -> Result:
    """Solve a case and compare its closed forms with FE.

    `case` is a built-in name, the path of a case file, or a mapping laid out like one. `checks` are
    further [[check]] rows, whose `reference` may be a function of the case. `progress` is called with
    a line of text before each mesh. With `as_kind` the case is a stage, and that kind is run on its parts.
    The other arguments are those of `fem-check verify`.
    """
    study = load(case, checks, as_kind)
    refinement = Refinement(quality, uncertainty, max_unknowns, progress or (lambda _: None), elements=elements)
    if out is None:
        return run(study, refinement, tolerance)[0]
    Folder(Path(out)).claim()
    result, findings = run(study, refinement, tolerance)
    write_run(Path(out), study, result, findings)
    return result


@cache
def versions() -> dict[str, str]:
    packages = ("fem-check", "numpy", "scipy", "scikit-fem", "gmsh")
    return {"python": platform.python_version()} | {name: version(name) for name in packages}


def run(study: Study[Any], refinement: Refinement, tolerance: float | None) -> tuple[Result, Findings]:
    """Solve a loaded case and judge its checks. The findings also hold what only the report's pictures need."""
    started = time.perf_counter()
    tolerance = checked_tolerance(study.case, tolerance)
    study.rows = resolve_rows(study.case, study.specs())
    case = study.case.model_copy(update={"check": study.rows})
    doubts = plausibility.of_input(case, tolerance)
    refinement.foresee(study.sizes)
    try:
        with numerical_failures():
            findings = study.run(refinement, tolerance)
    except (MeshingError, SolveError) as error:
        raise type(error)("\n".join([str(error), *doubts])) from error
    doubts += plausibility.of_answer(case, findings, study.nominal_stress)
    expectations, copy_warnings = own_expectations(case)
    judged = case.model_copy(update={"expect": expectations})
    checks, warnings = make_checks(judged, findings.references, findings.quantities, tolerance)
    warnings += [
        f"{name} grows with every refinement, so it has no error bar: it is singular (a point load or "
        "support, a sharp corner), or the meshes are far too coarse for it."
        for name, quantity in findings.quantities.items()
        if quantity.convergence == "diverging" and name not in refinement.explained
    ]
    provenance = {
        "versions": dict(versions()),
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "quality": refinement.quality,
        "elements": refinement.elements,
        "tolerance": tolerance,
        "meshes": refinement.meshes,
        "equilibrium_residual": max(mesh["equilibrium_residual"] for mesh in refinement.meshes),
        "seconds": round(time.perf_counter() - started, 3),
    }
    result = Result(
        case.resolved(),
        provenance,
        dict(findings.quantities),
        tuple(checks),
        (*findings.tables, *_chosen(study.choices)),
        tuple(findings.plots),
        tuple(findings.assumptions),
        (*doubts, *study.warnings, *copy_warnings, *findings.warnings, *refinement.warnings, *warnings),
        tuple(findings.headline),
        Fields(findings.fields),
    )
    return result, findings


def _chosen(choices: Sequence[Choice]) -> list[Table]:
    title, columns = "Values that the case leaves open", ("Key", "Chosen", "Unit", "Basis")
    return [Table("chosen", title, columns, ("", ".6g", "", ""), tuple((*row,) for row in choices))] if choices else []
