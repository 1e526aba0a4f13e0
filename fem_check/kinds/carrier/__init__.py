"""A planet carrier under torque: stiffness and pin tilt, compliance models against FE."""

from fem_check.kinds.carrier.study import STUDY

__all__ = ["STUDY"]
