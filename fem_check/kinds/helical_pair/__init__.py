"""A helical gear pair: the foundation model's stiffness and load along the contact lines, against 3D FE."""

from fem_check.case.catalogue import IN_THE_STAGE, Kind, Target
from fem_check.case.templates import PAIR, PAIR_OPTIONS, RACK, STEEL

KIND = Kind(
    template=STEEL + RACK + "helix_angle = 15 # example\n" + PAIR,
    order=7,
    options=PAIR_OPTIONS,
    targets={
        "helical-pair": Target(10, lambda parts: parts.pair("sun", helical=True)),
        "helical-pair:ring": Target(11, lambda parts: parts.pair("ring", helical=True)),
    },
    how_to_measure=IN_THE_STAGE,
)
