"""A ring pinched by two forces: tooth stiffening k_I if it is toothed, thick-ring theory if it is plain."""

from fem_check.kinds.pinched_ring.study import STUDY

__all__ = ["STUDY"]
