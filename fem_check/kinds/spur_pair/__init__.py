"""A spur gear pair through its mesh cycle: tooth compliance formulas and ISO 6336-1 against FE contact."""

from fem_check.case.catalogue import Kind, Target
from fem_check.case.templates import PAIR, PAIR_OPTIONS, RACK, STEEL

KIND = Kind(
    template=STEEL + RACK + PAIR,
    order=6,
    options=PAIR_OPTIONS,
    targets={
        "spur-pair": Target(8, lambda parts: parts.pair("sun", helical=False)),
        "spur-pair:ring": Target(9, lambda parts: parts.pair("ring", helical=False)),
    },
    main_figures="single_stiffness double_stiffness mean_stiffness",
    without_assumption={"mean_stiffness": ("seat_stiffness", "counting the bodies down to their seats")},
)
