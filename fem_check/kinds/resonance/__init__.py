"""Parametric resonance of a floating ring gear: critical speed bands from formulas and from FE."""

from fem_check.kinds.resonance.study import STUDY

__all__ = ["STUDY"]
