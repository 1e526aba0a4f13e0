"""Reduced inertia of a planetary train: the disc idealisation against mass properties of the real meshes."""

from typing import TYPE_CHECKING

from fem_check.case.catalogue import Kind, Tables, Target
from fem_check.case.templates import DENSE_STEEL, TRAIN, TRAIN_OPTIONS

if TYPE_CHECKING:
    from fem_check.case.derived import StageParts


def _from_stage(parts: "StageParts") -> Tables:
    parts.require_density()
    tables = parts.train_tables() | parts.carrier_tables()
    if bore := parts.stage.pins.bore_diameter:
        tables["pins"] = {"diameter": tables["pins"]["diameter"], "bore_diameter": bore}
    return tables


KIND = Kind(
    template=DENSE_STEEL + TRAIN,
    order=5,
    options=TRAIN_OPTIONS,
    targets={"inertia": Target(14, _from_stage)},
    main_figures="simple fixed_carrier differential closed carrier",
)
