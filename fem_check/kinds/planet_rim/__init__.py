"""A planet's rim on its pin: limit load and wrap angle, ring theory against an FE contact solve."""

from fem_check.kinds.planet_rim.study import STUDY

__all__ = ["STUDY"]
