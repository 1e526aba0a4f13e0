"""A series of measured spur pairs or single teeth: measurement, formulas and FE side by side."""

from fem_check.kinds.tooth_series.study import STUDY

__all__ = ["STUDY"]
