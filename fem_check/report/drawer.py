"""A process that draws a run's figures. It gets ready beside the solve."""

import gc
import multiprocessing
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import fields
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, Self

from fem_check.report import background
from fem_check.results.records import Plot, ResultData

if TYPE_CHECKING:
    from fem_check.report.figures import Sketch

_Figure = tuple[str, str, dict[str, bytes]]
Rendered = list[_Figure]
_TIME_LIMIT = 300
_FORKS = min(os.cpu_count() or 1, 4) if sys.platform == "linux" else 0
"""Which do the drawing, where forking is safe. A fork has Matplotlib loaded."""


class Drawer:
    def __enter__(self) -> Self:
        self._held = ExitStack()
        self._sender = self._held.enter_context(ThreadPoolExecutor(1))  # a process still loading does not read
        self._process: subprocess.Popen[bytes] | None = None
        if not _may_differ() and (os.cpu_count() or 1) > 1:
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._held.close()

    def begin(self, plots: Iterable[Plot]) -> None:
        """Start on plots that the result will have. One that turns out otherwise is drawn again."""
        self.preview(ResultData({}, {}, {}, (), plots=tuple(plots)))

    def preview(self, result: ResultData) -> None:
        """As `begin`, for all the figures of a result."""
        if self._process and self._process.stdin:
            self._sender.submit(self._process.stdin.write, pickle.dumps((result, False)))
            self._sender.submit(self._process.stdin.flush)

    def render(self, result: ResultData) -> Rendered:
        """As `figures.render`, which also makes up for a process that fails."""
        if self._process:
            self._sender.shutdown()
            stored = ResultData(**{part.name: getattr(result, part.name) for part in fields(ResultData)})
            with suppress(subprocess.SubprocessError, OSError, EOFError, pickle.UnpicklingError):
                return pickle.loads(self._process.communicate(pickle.dumps((stored, True)), _TIME_LIMIT)[0])
        from fem_check.report import figures

        return figures.render(result)

    def _start(self) -> None:
        home = os.pathsep.join(filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))))
        with suppress(OSError):
            scratch = self._held.enter_context(tempfile.TemporaryDirectory())  # it never tidies up by itself
            settings = os.environ | {"PYTHONPATH": home, "TMPDIR": scratch, "OPENBLAS_NUM_THREADS": "1"}
            process = background.python("-m", __name__, stdout=subprocess.PIPE, env=settings)
            self._process = self._held.enter_context(process)


def _may_differ() -> bool:
    """A program that has loaded Matplotlib may have changed its settings, which another process would not know."""
    return "matplotlib" in sys.modules


def _serve() -> None:
    gc.disable()  # it lives for one job
    from fem_check.report import figures

    figures.rehearse()
    draw = _by_forks() if _FORKS else figures.Sketch.rendered
    with ThreadPoolExecutor(_FORKS or 1) as pool:
        begun, final = dict[str, tuple["Sketch", Future[_Figure]]](), False
        while not final:
            result, final = pickle.load(sys.stdin.buffer)
            for sketch in (wanted := figures.sketches(result)):
                if sketch.name not in begun or begun[sketch.name][0] != sketch:
                    begun[sketch.name] = sketch, pool.submit(draw, sketch)
        sys.stdout.buffer.write(pickle.dumps([begun[sketch.name][1].result() for sketch in wanted]))
        sys.stdout.flush()


def _by_forks() -> Callable[["Sketch"], _Figure]:
    """A function that has the next idle fork draw. The forks end with this process."""
    idle: SimpleQueue[Connection] = SimpleQueue()
    for _ in range(_FORKS):
        near, far = multiprocessing.Pipe()
        with far:
            multiprocessing.get_context("fork").Process(target=_work, args=(near, far)).start()
        idle.put(near)

    def draw(sketch: "Sketch") -> _Figure:
        fork = idle.get()
        try:
            fork.send(sketch)
            return fork.recv()
        finally:
            idle.put(fork)

    return draw


def _work(parents: Connection, own: Connection) -> None:
    parents.close()  # so that it cannot wait for ever on a parent that was killed
    os.close(1)  # whose reader waits for all who hold it
    while True:
        own.send(own.recv().rendered())


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(0)  # the caller waits for the exit, and taking Matplotlib apart is slow
