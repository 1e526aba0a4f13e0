"""A ring pinched by two forces: tooth stiffening k_I if it is toothed, thick-ring theory if it is plain."""

from fem_check.case.catalogue import Kind
from fem_check.case.templates import RING, RING_OPTIONS, STEEL

KIND = Kind(
    template=STEEL + RING + '\n[load]\nforce = "5 kN" # example; each of the two\n',
    order=11,
    options=RING_OPTIONS,
    main_figures="radial_displacement_0 radial_displacement_90 stiffening_by_displacement",
)
