"""A whole planetary stage: its compliance budget and load sharing, formulas against FE."""

from fem_check.case.catalogue import Kind, Target
from fem_check.case.templates import LOADED_TRAIN_OPTIONS, STEEL, SUN_TORQUE, SUPPORTS, TRAIN

KIND = Kind(
    template=STEEL + TRAIN + SUN_TORQUE + SUPPORTS,
    order=2,
    options=LOADED_TRAIN_OPTIONS,
    from_rexs=True,
    targets={"stage": Target(16)},
    main_figures="torsional_stiffness load_factor total carrier pins",
    without_assumption={"load_factor": ("phased_load_factor", "the phasing of the meshes")},
)
