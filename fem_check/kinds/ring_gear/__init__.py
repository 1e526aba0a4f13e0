"""A floating ring gear between planets and a spline: ring formulas against FE."""

from fem_check.case.catalogue import Kind, Target
from fem_check.case.templates import LOADED_RING_OPTIONS, PLANETS, RATED_STEEL, RING

KIND = Kind(
    template='name = "Raba 118/76" # example: the ring whose main dimensions follow\n' + RATED_STEEL + RING + PLANETS,
    order=8,
    options=LOADED_RING_OPTIONS,
    targets={"ring-gear": Target(1, lambda parts: parts.loaded_ring())},
    main_figures="outer_hoop_peak outer_hoop_peak_mean outer_hoop_min_mean radial_lobe_amplitude fillet_stress_peak",
    assumed_loads=True,
)
