"""Natural frequencies of a free ring, plain or toothed: thin-ring theory against FE."""

from fem_check.kinds.ring_modes.study import STUDY

__all__ = ["STUDY"]
