"""Running a sweep, in local processes or on a Dask cluster, where a worker may die."""

import json
import os
import signal
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

from fem_check.case import files
from fem_check.case.keys import unit_of
from fem_check.case.schema import SCHEMA, Case
from fem_check.errors import InputError, SolveError
from fem_check.results.checks import checked_tolerance, make_checks, resolve_rows
from fem_check.results.records import Quantity
from fem_check.results.refinement import Quality, Refinement, Spec
from fem_check.workflows.loading import CaseSource, load, read_case, unused_rows
from fem_check.workflows.output import Folder, to_json
from fem_check.workflows.sweeps import designs as plans
from fem_check.workflows.sweeps.designs import read_designs
from fem_check.workflows.sweeps.store import (
    Settings,
    Sweep,
    exclusive,
    point_name,
    program_stamp,
    read_point,
    solve_point,
    unsolved,
)

K = TypeVar("K")
Job = tuple[K, tuple[Any, ...]]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_POLL_SECONDS = 0.1


def sweep(
    case: CaseSource,
    out: str | os.PathLike[str],
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    lhs: int | None = None,
    seed: int = 0,
    designs: str | os.PathLike[str] | None = None,
    checks: Iterable[Mapping[str, Any]] = (),
    quality: Quality = "normal",
    tolerance: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
    as_kind: str | None = None,
) -> Sweep:
    """Solve variants of a case, storing each in the folder `out` as it finishes. Run it again to resume.

    `vary` gives values by key, and all their combinations are solved; with `lhs` it gives ranges for a
    Latin hypercube of that many points. Or `designs` is a CSV or .xlsx file with a column a key. `checks` are as
    in `verify`; they are evaluated afresh on the stored FE results. With `as_kind` the keys are those of a
    stage, and each point runs that kind on its parts. The rest is as in `fem-check sweep`.
    """
    folder, rows, report = Path(out), list(checks), progress or (lambda _: None)
    as_kind = as_kind and as_kind.strip().lower()
    study = load(case, rows, as_kind)
    resolve_rows(study.case, study.specs())
    file_rows = study.case.check[: len(study.case.check) - len(rows)]
    given = read_case(case) if as_kind else study.case
    base = given.model_copy(update={"check": file_rows if given.kind == study.case.kind else (), "expect": ()})
    settings = Settings(Refinement(quality).quality, checked_tolerance(study.case, tolerance), as_kind)
    resolved = base.resolved()
    if jobs is not None and jobs < 1:
        raise InputError("jobs", f"must be 1 or more, not {jobs}")
    if (designs is None) == (not vary) or (designs and lhs):
        raise InputError("vary", "give either keys to vary or a file of designs")
    if designs is not None:
        plan = read_designs(Path(designs), base, {as_kind: study.case} if as_kind else None)
    else:
        plan = plans.grid(vary or {}) if lhs is None else plans.latin_hypercube(resolved, vary or {}, lhs, seed)
    units = {key: _unit(key, base, study.case, as_kind) for key in plan.values}
    warnings = [*plan.warnings, *unused_rows(case, as_kind)]
    if "tolerance" in units or f"as.{as_kind}.tolerance" in units:
        settings = Settings(quality, tolerance, as_kind)

    points: list[dict[str, Any]] = [
        {"name": point_name(plans.varied(resolved, design), settings), "design": design} for design in plan
    ]
    index = {
        "schema": SCHEMA,
        "case": resolved,
        "keys": list(plan.values),
        "units": units,
        "settings": asdict(settings),
        "points": points,
        "warnings": warnings,
    }
    for warning in warnings:
        report(f"Warning: {warning}")
    with exclusive(folder):
        Folder(folder).replace({"sweep.json": to_json(index), "sweep.csv": ""})
        try:
            _solve_missing(folder, points, resolved, settings, jobs, scheduler, report)
            for point in points:
                _complete(point, read_point(folder, point["name"]) or {}, base, rows, settings)
            files.write(folder / "sweep.json", to_json(index))
        finally:
            Sweep(folder).write_table()
    return Sweep(folder)


def _unit(key: str, base: Case, part: Case, as_kind: str | None) -> str:
    """The standard unit of a key, which is refused if unknown. Under `as.KIND.` it is one of the derived `part`."""
    if not key.lower().startswith(("as.", "derived")):
        return unit_of(base, key)
    lead = f"as.{as_kind}."
    if part.kind == base.kind or not key.lower().startswith(lead):
        raise InputError(key, "cannot be varied; a key of a derived case is written as.KIND.KEY, and needs --as KIND")
    try:
        return unit_of(part, key[len(lead) :])
    except InputError as error:
        raise InputError(key, error.cause) from None


def _solve_missing(
    folder: Path,
    points: Sequence[Mapping[str, Any]],
    case: Mapping[str, Any],
    settings: Settings,
    jobs: int | None,
    scheduler: str | None,
    report: Callable[[str], None],
) -> None:
    """Solve and store the points that are not stored, or that failed."""
    missing = {
        point["name"]: point["design"]
        for point in points
        if (read_point(folder, point["name"]) or {}).get("status") in (None, "failed")
    }
    started, stored = time.monotonic(), len(points) - len(missing)
    report(f"{stored} of {len(points)} points are stored")
    if not missing:
        return
    work = ((name, (plans.varied(case, design), settings, program_stamp())) for name, design in missing.items())
    finished = run_jobs(solve_point, work, min(jobs or _cores(), len(missing)), scheduler, report)
    for done, (name, record) in enumerate(finished, 1):
        files.write(folder / "points" / f"{name}.json", json.dumps(record or unsolved("failed", "its worker died")))
        left = round((time.monotonic() - started) / done * (len(missing) - done))
        report(f"{stored + done} of {len(points)} points, {left // 60}:{left % 60:02d} left")


def _cores() -> int:
    from loky import cpu_count

    return cpu_count()


def _complete(
    point: dict[str, Any], record: Mapping[str, Any], base: Case, rows: list[Mapping[str, Any]], settings: Settings
) -> None:
    """Add the caller's checks to a solved point; to one that is not, its inputs in standard units."""
    try:
        case = type(base).parse(plans.varied(base.resolved(), point["design"]))
    except InputError:
        return
    if record.get("status") != "solved":
        point["case"] = case.resolved()
    elif rows:
        fe = TypeAdapter(dict[str, Quantity]).validate_python(record["quantities"])
        case = read_case(record["part"]) if "part" in record else case
        case = type(case).parse(case.resolved() | {"check": [row for row in rows if row["quantity"] in fe]})
        case = case.model_copy(
            update={"check": resolve_rows(case, {name: Spec(q.label, q.unit) for name, q in fe.items()})}
        )
        point["checks"] = [
            asdict(check) for check in make_checks(case, (), fe, checked_tolerance(case, settings.tolerance))[0]
        ]


def run_jobs(
    function: Callable[..., Any],
    jobs: Iterable[Job[K]],
    processes: int,
    scheduler: str | None,
    progress: Callable[[str], None] = lambda _: None,
) -> Iterator[tuple[K, Any]]:
    """Each job's label and result as it finishes; the result is None if the job kills its worker.

    Only a few jobs are out at a time, so memory does not grow with their number.
    """
    if scheduler is not None:
        yield from _on_cluster(function, iter(jobs), scheduler, progress)
        return
    waiting = iter(jobs)
    while suspects := (yield from _until_broken(function, waiting, processes)):
        for suspect in suspects:  # a dead worker takes the whole pool down, so each is tried alone
            if (yield from _until_broken(function, iter([suspect]), 1)):
                yield suspect[0], None


@contextmanager
def _pool(processes: int) -> Iterator[Executor]:
    from loky import ProcessPoolExecutor

    ignore = (signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    pool = ProcessPoolExecutor(processes, timeout=30, initializer=signal.signal, initargs=ignore, env=_ONE_THREAD)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _until_broken(
    function: Callable[..., Any], waiting: Iterator[Job[K]], processes: int
) -> Generator[tuple[K, Any], None, list[Job[K]]]:
    """Yield results from one pool until a worker dies, and return the jobs that were out at that time."""
    out: dict[Future[Any], Job[K]] = {}
    with _pool(processes) as pool:
        while True:
            for job in islice(waiting, 2 * processes - len(out)):
                try:
                    out[pool.submit(function, *job[1])] = job
                except BrokenExecutor:
                    return [*out.values(), job]
            if not out:
                return []
            for future in wait(out, return_when=FIRST_COMPLETED).done:
                if isinstance(future.exception(), BrokenExecutor):
                    return list(out.values())
                yield out.pop(future)[0], future.result()


def _on_cluster(
    function: Callable[..., Any], waiting: Iterator[Job[K]], scheduler: str, progress: Callable[[str], None]
) -> Iterator[tuple[K, Any]]:
    """Yield results from a Dask cluster, waiting for workers that are queued. Dask retries a dead worker's job."""
    try:
        import distributed
    except ImportError:
        raise InputError("scheduler", "needs Dask: install fem-check with its extra `dask`") from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError("scheduler", f"cannot reach {scheduler}: {error}") from None
    with client:
        finishing = distributed.as_completed(loop=client.loop)
        labels: dict[str, K] = {}
        had_workers = True
        try:
            while True:
                threads = sum(client.nthreads().values())
                if had_workers and not threads:
                    progress(
                        f"Waiting: the scheduler {scheduler} has no worker. Start one with `dask worker {scheduler}`"
                    )
                had_workers = threads > 0
                room = 2 * max(threads, 1) - len(labels)
                for label, arguments in islice(waiting, max(room, 0)):
                    future = client.submit(function, *arguments, pure=False)
                    labels[future.key] = label
                    finishing.add(future)
                if not labels:
                    return
                if not finishing.has_ready():
                    time.sleep(_POLL_SECONDS)
                while finishing.has_ready():
                    future = next(finishing)
                    fault = future.exception()
                    if fault and not isinstance(fault, distributed.KilledWorker | CancelledError):
                        raise SolveError(f"a worker failed ({fault!r}); it needs the same fem-check and libraries")
                    killed = isinstance(fault, distributed.KilledWorker)
                    yield labels.pop(future.key), None if killed else future.result()
        except (OSError, CancelledError) as error:
            raise SolveError(f"the scheduler was lost ({error}); the same command resumes") from None
