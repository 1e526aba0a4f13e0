"""Running calls in local processes or on a Dask cluster, where a worker may die."""

import signal
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from fem_check.errors import InputError, SolveError

K = TypeVar("K")
Job = tuple[K, tuple[Any, ...]]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_POLL_SECONDS = 0.1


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
    while True:
        suspects = yield from _until_broken(function, waiting, processes)
        if not suspects:
            return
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
