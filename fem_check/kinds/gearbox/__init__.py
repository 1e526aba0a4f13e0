"""The assembled planetary stage in loaded contact, over a mesh cycle: the reference for the stage formulas."""

from fem_check.case.catalogue import Kind, Target
from fem_check.case.templates import LOADED_TRAIN_OPTIONS, RATED_STEEL, SUN_TORQUE, SUPPORTS, TRAIN

KIND = Kind(
    template=RATED_STEEL + TRAIN + SUN_TORQUE + SUPPORTS,
    order=1,
    options=LOADED_TRAIN_OPTIONS,
    from_rexs=True,
    targets={"gearbox": Target(17)},
    main_figures="load_factor torsional_stiffness sun_face_load_factor sun_flank_pressure sun_hertz_pressure "
    "sun_root_stress planet_root_stress ring_root_stress",
)
