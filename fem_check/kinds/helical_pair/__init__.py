"""A helical gear pair: the foundation model's stiffness and load along the contact lines, against 3D FE."""

from fem_check.kinds.helical_pair.study import STUDY

__all__ = ["STUDY"]
