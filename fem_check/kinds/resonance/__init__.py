"""Parametric resonance of a floating ring gear: critical speed bands from formulas and from FE."""

from typing import TYPE_CHECKING

from fem_check.case.catalogue import IN_THE_STAGE, Kind, Tables, Target
from fem_check.case.templates import DENSE_STEEL, LOADED_TRAIN_OPTIONS, SUN_TORQUE, TRAIN

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts


def _from_stage(parts: "StageParts") -> Tables:
    parts.require_density()
    return parts.loaded_train()


KIND = Kind(
    template=DENSE_STEEL + TRAIN + SUN_TORQUE,
    order=4,
    options=LOADED_TRAIN_OPTIONS,
    from_rexs=True,
    targets={"resonance": Target(15, _from_stage)},
    main_figures="natural_frequency first_speed first_width pulsation_depth lowest_frequency",
    how_to_measure=IN_THE_STAGE,
)
