"""Running a command, and turning its faults into a message and an exit status."""

import argparse
import ctypes
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from fem_check.cli.parser import command_parser
from fem_check.errors import InputError, MeshingError, SolveError


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    try:
        parser = command_parser()
        options, others = parser.parse_known_args(arguments)
        if len(others) == 1 and not others[0].startswith("-") and getattr(options, "file", "") is None:
            options.file = Path(others.pop())  # argparse overlooks an optional FILE that follows an option
        if others:
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        return options
    except SystemExit as refusal:
        if refusal.code and "regress" in arguments[:1]:
            _void_junit(arguments)
        raise


def _void_junit(arguments: Sequence[str]) -> None:
    """Mark the JUnit file as failed, so that a refused command line leaves no old verdict for a CI server."""
    from fem_check.workflows.junit import write_junit

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--junit", type=Path, nargs="?")
    if path := parser.parse_known_args(arguments)[0].junit:
        write_junit(path, [], "the command line was refused")


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console must not stop a run


def _flush_or_drop(stream: TextIO) -> None:
    """Flush a stream, or drop what it holds, which would fail again as Python exits and change the exit status."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _say(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr)


def _run(arguments: Sequence[str]) -> int:
    try:
        options = _options(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"Warning: {message}")
            return options.action(options)
    finally:
        sys.stdout.flush()


def tune_process() -> None:
    """Settings that suit a process which only solves. They must come before NumPy is loaded."""
    # glibc must reuse large blocks. By default it asks the system anew for each, which can take a third of a run.
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, most_mappings, most_arenas = -1, -4, -8
        tune(trim_threshold, 2**31 - 1)
        tune(most_mappings, 0)
        tune(most_arenas, 1)  # or other threads could not use what the solve has freed
    # NumPy and SciPy each bring an OpenBLAS, and one's idle threads hinder the other's while they spin.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")
    if (os.cpu_count() or 1) <= 2 and "OMP_NUM_THREADS" not in os.environ:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # a virtual machine can take ten times as long over fresh ones


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    tune_process()
    try:
        return _run(sys.argv[1:] if arguments is None else arguments)
    except (InputError, MeshingError, SolveError) as error:
        _say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 3
    except MemoryError:
        _say("error: out of memory; try a lower --quality")
        return 3
    except ImportError as error:
        _say(f"error: a library cannot be loaded: {error}")
        return 3
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    except BrokenPipeError:
        return 141
    except OSError as error:
        _say(f"error: {error.filename or 'input or output failed'}: {error.strerror or error}")
        return 2
    finally:
        _flush_or_drop(sys.stdout)
        _flush_or_drop(sys.stderr)
