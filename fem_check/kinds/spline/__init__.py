"""An involute spline joint: pair compliance, edge contact and load sharing, Winkler formulas against 3D FE contact."""

from fem_check.kinds.spline.study import STUDY

__all__ = ["STUDY"]
