"""Natural frequencies of a free ring, plain or toothed: thin-ring theory against FE."""

from typing import TYPE_CHECKING

from fem_check.case.catalogue import Kind, Tables, Target
from fem_check.case.templates import DENSE_STEEL, RING, RING_OPTIONS

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts


def _from_stage(parts: "StageParts") -> Tables:
    parts.require_density()
    return {"ring": parts.ring_table()}


KIND = Kind(template=DENSE_STEEL + RING, order=10, options=RING_OPTIONS, targets={"ring-modes": Target(3, _from_stage)})
