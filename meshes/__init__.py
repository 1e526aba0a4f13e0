"""Meshes with named regions: made from parts with Gmsh, read and written."""

from meshes.errors import MeshingError

__all__ = ["MeshingError"]
