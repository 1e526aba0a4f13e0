"""The assembled planetary stage in loaded contact, over a mesh cycle: the reference for the stage formulas."""

from fem_check.kinds.gearbox.study import STUDY

__all__ = ["STUDY"]
