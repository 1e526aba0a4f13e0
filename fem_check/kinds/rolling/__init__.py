"""The stress cycle of a ring gear as its planets roll past, with static and fatigue safety factors."""

from typing import TYPE_CHECKING

from fem_check.case.catalogue import Kind, Tables, Target
from fem_check.case.templates import LOADED_RING_OPTIONS, PLANETS, RATED_STEEL, RING

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts


def _from_stage(parts: "StageParts") -> Tables:
    ratio = parts.record("rolling.contact_ratio", parts.train.ring_mesh.contact_ratio, "")
    return parts.loaded_ring() | {"rolling": {"contact_ratio": ratio}}


KIND = Kind(
    template=RATED_STEEL + RING + PLANETS + "\n[rolling]\ncontact_ratio = 1.4 # assumed\n",
    order=9,
    options=LOADED_RING_OPTIONS,
    targets={"rolling": Target(2, _from_stage)},
    main_figures="inner_range outer_range fillet_range static_safety_factor fatigue_safety_factor",
    assumed_loads=True,
    how_to_measure="The table [contact] measures what the assumed loads move.",
)
