"""A second process that draws half of a run's figures. It gets ready beside a solve that is long enough to repay it."""

import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import fields
from itertools import chain, zip_longest
from pathlib import Path
from typing import Self

from fem_check.results.records import ResultData

Rendered = list[tuple[str, str, dict[str, bytes]]]
WAIT = 1.0
"""Seconds of solving after which it starts."""
_TIME_LIMIT = 300
_OURS, _THEIRS = slice(0, None, 2), slice(1, None, 2)


class SecondDrawer:
    def __enter__(self) -> Self:
        self._process: subprocess.Popen[bytes] | None = None
        self._timer = threading.Timer(WAIT, self._start)
        self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_waiting()
        if self._process:
            with suppress(OSError), self._process:
                self._process.kill()

    def render(self, result: ResultData) -> Rendered:
        """As `figures.render`, which also makes up for a process that fails."""
        self._stop_waiting()
        from fem_check.report import figures

        if self._process is None:
            return figures.render(result)
        with ThreadPoolExecutor(1) as pool:
            asked = pool.submit(self._ask, result)
            ours = figures.render(result, _OURS)
            theirs = asked.result() or figures.render(result, _THEIRS)
        return [figure for figure in chain(*zip_longest(ours, theirs)) if figure]

    def _stop_waiting(self) -> None:
        self._timer.cancel()
        self._timer.join()

    def _start(self) -> None:
        if _may_differ() or (os.cpu_count() or 1) < 2:
            return
        home = os.pathsep.join(filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))))
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": home},
            )

    def _ask(self, result: ResultData) -> Rendered:
        assert self._process
        stored = ResultData(**{part.name: getattr(result, part.name) for part in fields(ResultData)})
        with suppress(subprocess.SubprocessError, OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(self._process.communicate(pickle.dumps(stored), _TIME_LIMIT)[0])
        return []


def _may_differ() -> bool:
    """A program that has loaded Matplotlib may have changed its settings, which another process would not know."""
    return "matplotlib" in sys.modules


def _serve() -> None:
    from matplotlib.figure import Figure

    from fem_check.report import figures

    with figures.styled():  # a first figure loads the three backends and the fonts
        (first := Figure()).add_subplot()
        figures.saved("", first)
    sys.stdout.buffer.write(pickle.dumps(figures.render(pickle.load(sys.stdin.buffer), _THEIRS)))


if __name__ == "__main__":
    _serve()
