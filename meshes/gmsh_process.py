"""Gmsh in a process of its own.

Gmsh keeps global state, installs signal handlers, and can crash or hang on a bad model. One helper
process, started on first use, keeps all of that away from the caller.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

from analytic.errors import InputError
from meshes.errors import MeshingError

T = TypeVar("T")
Gmsh = Any
"""The `gmsh` module, initialised and empty, as a job receives it."""

TIME_LIMIT = 600.0
MISSING_LIBRARIES = """Gmsh cannot load a system library ({error}). Install its libraries with
  Debian: sudo apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libxrender1 libgomp1
  Fedora: sudo dnf install mesa-libGLU libXcursor libXft libXinerama libXrender libgomp"""

_lock = threading.Lock()
_helpers: dict[int, subprocess.Popen[bytes]] = {}  # by owner, since a forked child needs its own


def _renew_lock() -> None:
    """Give a forked child a new lock: one that another thread held would never be released."""
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def run(job: Callable[..., T], *arguments: object) -> T:
    """Run `job(gmsh, *arguments)` in the helper process. The job must be importable. Threads take turns."""
    with _lock:
        try:
            helper = _helper()
        except OSError as error:
            raise MeshingError(f"Gmsh could not be started: {error.strerror}") from None
        assert helper.stdin and helper.stdout
        late = threading.Event()

        def give_up() -> None:
            late.set()
            helper.kill()

        timer = threading.Timer(TIME_LIMIT, give_up)
        timer.start()
        try:
            helper.stdin.write(pickle.dumps((job, arguments)))
            helper.stdin.flush()
            outcome = pickle.load(helper.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            stop()
            what = f"did not finish in {TIME_LIMIT:g} s" if late.is_set() else f"crashed (status {helper.poll()})"
            raise MeshingError(f"Gmsh {what}") from None
        except BaseException:
            stop()
            raise
        finally:
            timer.cancel()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def prepare() -> None:
    """Have the helper load Gmsh now, beside the caller's own start. A failure is left for the first job to report."""
    with _lock, suppress(OSError):
        _helper()


@atexit.register
def stop() -> None:
    helper = _helpers.pop(os.getpid(), None)
    if helper is not None:
        helper.kill()
        with suppress(OSError), helper:  # closes the pipes and waits
            pass


def _helper() -> subprocess.Popen[bytes]:
    helper = _helpers.get(os.getpid())
    if helper is None or helper.poll() is not None:
        stop()
        # -P: a gmsh.py in the working folder must not shadow the library.
        helper = _helpers[os.getpid()] = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        )
    return helper


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what Gmsh and OpenCASCADE print must not reach the pipe
    for module in ("gmsh", "numpy"):
        with suppress(ImportError, OSError):
            import_module(module)
    with suppress(EOFError):
        while True:
            pickle.dump(_attempt(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


def _attempt(job: Callable[..., object], arguments: tuple[object, ...]) -> object:
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False, interruptible=False)
    except OSError as error:
        return MeshingError(MISSING_LIBRARIES.format(error=error))
    except ImportError as error:
        return MeshingError(f"Gmsh's Python module cannot be imported: {error}")
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        return job(gmsh, *arguments)
    except (InputError, MeshingError) as error:
        return error
    except Exception as error:  # Gmsh raises nothing more specific
        return MeshingError(f"Gmsh failed: {error}")
    finally:
        gmsh.finalize()
