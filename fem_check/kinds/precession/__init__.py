"""A precessional drive: sliding speeds over the crank angle, against the differentiated contact position."""

from fem_check.kinds.precession.study import STUDY

__all__ = ["STUDY"]
