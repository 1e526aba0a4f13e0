"""The FE engine against exact and published answers."""

from fem_check.kinds.self_test.study import STUDY

__all__ = ["STUDY"]
