"""From a built-in name, a file or a mapping to a study that is ready to run."""

import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from analytic.errors import joined
from fem_check.case import catalogue
from fem_check.case.catalogue import Lacking
from fem_check.case.derived import TARGETS, WHOLE, as_whole, case_name, derive, overrides
from fem_check.case.schema import SCHEMA, Case, suggestion
from fem_check.case.tables.stage import StageCase
from fem_check.case.text import read_toml
from fem_check.errors import InputError, numerical_failures
from fem_check.results.study import Study

CaseSource = str | os.PathLike[str] | Mapping[str, Any]
Rows = Iterable[Mapping[str, Any]]
_loading = threading.RLock()  # a kind is imported, and its validators are built, on first use


class Parts(NamedTuple):
    """What `--as all` makes of a stage: the studies that it has data for, and what the others lack."""

    studies: dict[str, Study[Any]]
    lacking: dict[str, str]
    names: dict[str, str]
    """The name of every target's case, run or not."""


def case_path(source: str | os.PathLike[str]) -> Path:
    built_in = catalogue.built_in_cases()
    if isinstance(source, str) and source in built_in:
        return built_in[source]
    if not Path(source).is_file():
        hint = suggestion(str(source), built_in)
        raise InputError("case", f"'{source}' is neither a file nor a built-in case; {hint}")
    return Path(source)


def study_type(kind: object) -> type[Study[Any]]:
    known, kind = catalogue.kinds(), kind.strip().lower() if isinstance(kind, str) else kind
    if not isinstance(kind, str) or kind not in known:
        problem = "is missing" if kind is None else f"{kind!r} is unknown"
        raise InputError("kind", f"{problem}; {suggestion(str(kind or ''), known)}")
    return catalogue.kind_module(kind, "study").STUDY


def load(source: CaseSource, checks: Rows = (), as_kind: str | None = None) -> Study[Any]:
    """Validate a case, with `checks` as further [[check]] rows. No meshing happens yet.

    With `as_kind` the source is a stage, and the study is that kind's, on the stage's parts.
    """
    if as_kind is not None:
        return _derived(read_case(source), as_kind.strip().lower(), list(checks))
    with _loading, _parsed(source, checks) as case, numerical_failures():
        return study_type(case.kind)(case)


def read_case(source: CaseSource) -> Case:
    """The case with its keys and units checked, but not yet its parts."""
    with _loading, _parsed(source, ()) as case:
        return case


def load_parts(source: CaseSource) -> Parts:
    """The studies of `--as all`. A fault of the stage or of an [as.KIND] table is raised; a refused part is not."""
    stage = _stage(read_case(source))
    parts = Parts({}, {}, {target: case_name(stage, target) for target in TARGETS})
    for target in TARGETS:
        try:
            parts.studies[target] = _part(stage, target, (), Lacking)
        except Lacking as lack:
            parts.lacking[target] = str(lack)
    if not parts.studies:
        raise InputError("--as", f"no kind can run on this stage; for root-stress, {parts.lacking['root-stress']}")
    return parts


def unused_rows(source: CaseSource, as_kind: str | None) -> list[str]:
    """A warning, if the source is a stage with [[check]] or [[expect]] rows that do not apply to `as_kind`."""
    return [] if as_kind is None else _unused_rows(_stage(read_case(source)), as_kind.strip().lower())


def _unused_rows(stage: Case, target: str) -> list[str]:
    rows = " and ".join(f"[[{name}]]" for name in ("check", "expect") if getattr(stage, name))
    if not rows or target == stage.kind:
        return []
    table = "KIND" if target == "all" else f'"{target}"' if ":" in target else target
    return [
        f"The file's {rows} rows are about the {stage.kind} as a whole, and are not used with --as {target}. "
        f"Rows for a part go under [[as.{table}.check]] and [[as.{table}.expect]]."
    ]


def _stage(case: Case) -> StageCase:
    if not isinstance(case, StageCase):
        wanted = f"a case of the kind {' or '.join(WHOLE)}, which describes every part"
        raise InputError("--as", f"takes {wanted}; '{case.name}' is a {case.kind}")
    return case


def _derived(case: Case, target: str, checks: Rows) -> Study[Any]:
    stage = _stage(case)
    if target == "all":
        takers = "the commands verify and regress, and assert_unchanged,"
        raise InputError("--as", f"'all' makes several cases, which only {takers} take; name one kind")
    if target == stage.kind:
        return load(stage.resolved(), checks)
    if target in WHOLE:
        tables, unused = as_whole(stage, target, study_type(target).case_type)
        study = load(tables, checks)
        study.warnings = [*study.warnings, *_unused_rows(stage, target)]
        study.warnings += [f"The kind {target} cannot use {', '.join(unused)}."] if unused else []
        return study
    return _part(stage, target, checks, InputError)


def _part(stage: StageCase, target: str, checks: Rows, refusal: type[InputError]) -> Study[Any]:
    """The study of one part. `refusal` is raised if the kind cannot take the part, whatever [as.KIND] says."""
    found = derive(stage, target)
    try:
        study = load(found.parts, checks)
    except InputError as error:
        if faults := _faults_of_overrides(stage, target, error, checks):
            raise joined(fault.under(f"as.{target}.{fault.field}") for fault in faults) from None
        raise error if refusal is InputError else refusal(error.field, error.cause) from None
    chosen = {choice.key for choice in study.choices}
    study.choices[:0] = [choice for choice in found.choices if choice.key not in chosen]
    study.warnings = [*study.warnings, *_unused_rows(stage, target)]
    return study


def _faults_of_overrides(stage: StageCase, target: str, error: InputError, checks: Rows) -> list[InputError]:
    """The faults that the case does not have without its [as.KIND] table."""
    if target not in overrides(stage):
        return []
    try:
        load(derive(stage.model_copy(update={"derived": None}), target).parts, checks)
    except InputError as plain:
        known = {str(fault) for fault in plain.faults}
        return [fault for fault in error.faults if str(fault) not in known]
    return list(error.faults)


@contextmanager
def _parsed(source: CaseSource, checks: Rows) -> Iterator[Case]:
    """The validated case. A fault in it, or in the `with` block, is raised with those of every other table."""
    if isinstance(source, Mapping):
        data, folder, name = source, Path(), None
    else:
        path = case_path(source)
        data, folder, name = read_toml(path), path.parent, path.stem
    top = {str(key).strip().lower(): value for key, value in data.items()}
    if top.get("schema", SCHEMA) != SCHEMA or isinstance(top.get("schema"), bool):
        raise InputError(
            "schema", f"must be the number {SCHEMA}, the version that this fem-check reads, not {top['schema']!r}"
        )
    case_type = study_type(top.get("kind")).case_type
    try:
        case = case_type.parse(data, folder)
        extra = case_type.parse(top | {"check": list(checks)}, folder).check if checks else ()
        yield case.model_copy(update={"name": case.name or name or case.kind, "check": case.check + extra})
    except InputError as error:
        reported = {fault.field for fault in error.faults}
        others = [fault for found in case_type.table_faults(top, folder) for fault in found.faults]
        raise joined([error, *(fault for fault in others if fault.field not in reported)]) from None
