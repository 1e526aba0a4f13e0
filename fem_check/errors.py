"""The three ways in which a run can fail."""

from collections.abc import Iterator
from contextlib import contextmanager

from analytic.errors import InputError
from meshes.errors import MeshingError

__all__ = ["InputError", "MeshingError", "SolveError"]


class SolveError(RuntimeError):
    """The linear system could not be solved."""


@contextmanager
def numerical_failures() -> Iterator[None]:
    """Proportions far outside any real part can pass validation and still defeat floating point."""
    from numpy.linalg import LinAlgError  # the command line imports this module before it needs NumPy

    try:
        yield
    except (ArithmeticError, LinAlgError) as error:
        raise SolveError(
            f"the arithmetic broke down ({error}); look for a dimension that is far too small or large"
        ) from error
