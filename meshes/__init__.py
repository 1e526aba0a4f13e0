"""Meshes with named regions: made from parts with Gmsh, read and written."""

from meshes.mesh import MeshingError

__all__ = ["MeshingError"]
