"""The stress cycle of a ring gear as its planets roll past, with static and fatigue safety factors."""

from fem_check.kinds.rolling.study import STUDY

__all__ = ["STUDY"]
