"""A coupling's shell under edge loads, periodic spline loads, a pinch or misalignment."""

from fem_check.kinds.shell.study import STUDY

__all__ = ["STUDY"]
