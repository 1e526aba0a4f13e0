"""The error of a failed meshing."""


class MeshingError(RuntimeError):
    """Gmsh is unusable, or it made no valid mesh."""
