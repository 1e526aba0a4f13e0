"""Root stress of sun, planet and ring: ISO 6336-3 method B against FE fillet stress, as the rim thins."""

from fem_check.case.catalogue import Kind, Target
from fem_check.case.templates import LOADED_TRAIN_OPTIONS, RATED_STEEL, SUN_TORQUE, TRAIN

KIND = Kind(
    template=RATED_STEEL + TRAIN + SUN_TORQUE,
    order=3,
    options=LOADED_TRAIN_OPTIONS,
    from_rexs=True,
    targets={"root-stress": Target(7, lambda parts: parts.loaded_train())},
    main_figures="sun_held planet_sun_held planet_ring_held ring_held",
    without_assumption={
        "sun_held": ("sun_free", "a free rim"),
        "planet_sun_held": ("planet_free", "a free rim"),
        "planet_ring_held": ("planet_free", "a free rim"),
        "ring_held": ("ring_free", "a free rim"),
    },
)
