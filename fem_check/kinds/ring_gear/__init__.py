"""A floating ring gear between planets and a spline: ring formulas against FE."""

from fem_check.kinds.ring_gear.study import STUDY

__all__ = ["STUDY"]
