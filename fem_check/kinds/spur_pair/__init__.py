"""A spur gear pair through its mesh cycle: tooth compliance formulas and ISO 6336-1 against FE contact."""

from fem_check.kinds.spur_pair.study import STUDY

__all__ = ["STUDY"]
