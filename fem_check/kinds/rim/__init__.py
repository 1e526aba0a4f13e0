"""The rim of a ring or sun gear on a spline or a shell: unequal and helical loads, rim compliance."""

from fem_check.kinds.rim.study import STUDY

__all__ = ["STUDY"]
