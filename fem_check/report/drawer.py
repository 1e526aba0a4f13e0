"""A process that draws a run's figures. It gets ready beside the solve."""

import gc
import multiprocessing
import os
import pickle
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import fields
from itertools import chain, zip_longest
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Self

from fem_check.results.records import ResultData

Rendered = list[tuple[str, str, dict[str, bytes]]]
_TIME_LIMIT = 300
_SHARES = 4 if sys.platform == "linux" else 1
"""Into which it forks, where that is safe. A fork has Matplotlib loaded."""


class Drawer:
    def __enter__(self) -> Self:
        self._held = ExitStack()
        self._process: subprocess.Popen[bytes] | None = None
        if not _may_differ() and (os.cpu_count() or 1) > 1:
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._held.close()

    def render(self, result: ResultData) -> Rendered:
        """As `figures.render`, which also makes up for a process that fails."""
        if self._process:
            stored = ResultData(**{part.name: getattr(result, part.name) for part in fields(ResultData)})
            with suppress(subprocess.SubprocessError, OSError, EOFError, pickle.UnpicklingError):
                return pickle.loads(self._process.communicate(pickle.dumps(stored), _TIME_LIMIT)[0])
        from fem_check.report import figures

        return figures.render(result)

    def _start(self) -> None:
        home = os.pathsep.join(filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))))
        with suppress(OSError):
            scratch = self._held.enter_context(tempfile.TemporaryDirectory())  # it never tidies up by itself
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": home, "TMPDIR": scratch, "OPENBLAS_NUM_THREADS": "1"},
            )
            self._process = self._held.enter_context(process)
            self._held.callback(process.kill)


def _may_differ() -> bool:
    """A program that has loaded Matplotlib may have changed its settings, which another process would not know."""
    return "matplotlib" in sys.modules


def _serve() -> None:
    gc.disable()  # it lives for one job
    from fem_check.report import figures

    figures.rehearse()
    result = pickle.load(sys.stdin.buffer)

    def fork(share: slice) -> Connection:
        answer, sender = multiprocessing.Pipe(duplex=False)

        def draw() -> None:
            answer.close()  # so that it cannot wait for ever on a parent that was killed
            sender.send(figures.render(result, share))

        with sender:
            multiprocessing.get_context("fork").Process(target=draw).start()
        return answer

    own, *others = (slice(first, None, _SHARES) for first in range(_SHARES))
    answers = [fork(share) for share in others]
    shares = [figures.render(result, own), *(answer.recv() for answer in answers)]
    sys.stdout.buffer.write(pickle.dumps([figure for figure in chain(*zip_longest(*shares)) if figure]))
    sys.stdout.flush()


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(0)  # the caller waits for the exit, and taking Matplotlib apart is slow
