"""Processes that work beside the solve."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_NICENESS = 7
"""Enough that the solve keeps a core to itself, and too little to starve on a busy machine."""


@contextmanager
def python(*arguments: str, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """This Python, with a pipe for its input. It is killed on leaving."""
    command = [sys.executable, "-P", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, **options) as process:
        try:
            if sys.platform != "win32":
                with suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)
            yield process
        finally:
            process.kill()
