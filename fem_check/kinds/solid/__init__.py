"""Your own mesh or STEP file, with supports, loads, probes and checks."""

from fem_check.kinds.solid.study import STUDY

__all__ = ["STUDY"]
