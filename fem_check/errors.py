"""The three ways in which a run can fail."""

from analytic.errors import InputError
from meshes.mesh import MeshingError

__all__ = ["InputError", "MeshingError", "SolveError"]


class SolveError(RuntimeError):
    """The linear system could not be solved."""
