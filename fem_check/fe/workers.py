"""Processes that share a solved model, to use several cores on independent jobs.

SciPy's dense factorisations hold Python's lock, so threads would gain nothing. The processes are forked, and so see
the model without a copy. Only Linux forks safely; elsewhere, and on one core, each job runs as it is submitted.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Generic, Self, TypeVar

from threadpoolctl import threadpool_limits

from fem_check.errors import SolveError

S = TypeVar("S")
T = TypeVar("T")
MOST_WORKERS = 4
"""Each needs its own dense matrices, so more would cost more memory than they save time."""
_SET_PARENT_DEATH_SIGNAL = 1
_shared: Any = None


def worker_count() -> int:
    """The cores that this process may use. OMP_NUM_THREADS limits them, as it does in the workers of a sweep."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(len(os.sched_getaffinity(0)), int(limit) if limit.isdigit() else MOST_WORKERS, MOST_WORKERS), 1)


class Workers(Generic[S]):
    """Runs jobs on `shared` as it is at the first job. What a job changes in it may or may not be seen by others."""

    def __init__(self, shared: S) -> None:
        self.shared, self._pool = shared, None
        if (count := worker_count()) > 1:
            self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _adopt, (shared,))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._pool:
            for process in self._pool._processes.values() if error else ():
                process.kill()
            self._pool.shutdown(cancel_futures=True)
        if isinstance(error, BrokenProcessPool):
            raise SolveError("a worker process was ended, most likely for lack of memory; lower --quality") from None

    def submit(self, job: Callable[..., T], *arguments: object) -> Future[T]:
        """Start `job(shared, *arguments)`. The job is a function of a module, and its arguments and result pickle."""
        if self._pool is None:
            done = Future[T]()
            done.set_result(job(self.shared, *arguments))
            return done
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "This process .* is multi-threaded")  # the threads are those of BLAS
            return self._pool.submit(_run, job, *arguments)

    def map(self, job: Callable[..., T], arguments: Iterable[tuple[object, ...]]) -> list[T]:
        return [started.result() for started in [self.submit(job, *row) for row in arguments]]


def _adopt(shared: object) -> None:
    """A worker leaves Ctrl-C to its parent, ends with it, and keeps to one core."""
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    threadpool_limits(1)


def _run(job: Callable[..., T], *arguments: object) -> T:
    return job(_shared, *arguments)
