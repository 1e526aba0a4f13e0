"""Reduced inertia of a planetary train: the disc idealisation against mass properties of the real meshes."""

from fem_check.kinds.inertia.study import STUDY

__all__ = ["STUDY"]
