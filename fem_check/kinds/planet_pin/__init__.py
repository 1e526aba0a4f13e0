"""A solid or hollow planet pin: bending, shear, ovalisation and contact against 3D FE."""

from fem_check.kinds.planet_pin.study import STUDY

__all__ = ["STUDY"]
