"""A whole planetary stage: its compliance budget and load sharing, formulas against FE."""

from fem_check.kinds.stage.study import STUDY

__all__ = ["STUDY"]
