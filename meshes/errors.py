"""How meshing fails."""


class MeshingError(RuntimeError):
    """Gmsh is unusable, or it made no valid mesh."""
