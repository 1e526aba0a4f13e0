"""The former home of `SweptInfluence`."""

from fem_check.fe.swept.body import SweptInfluence

__all__ = ["SweptInfluence"]
