"""The former home of `CutForces`."""

from fem_check.fe.cyclic.recovery import CutForces

__all__ = ["CutForces"]
