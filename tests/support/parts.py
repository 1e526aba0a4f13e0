"""Parts that several test modules use."""

from analytic import InternalGear, Material
from analytic.rings.ring_loading import RingLoading

STEEL = Material(210000, 0.3)
BRONZE = Material(113000, 0.34, density=8.8e-9)
SOFT_BRONZE = Material(110000, 0.34)
RABA = InternalGear(64, 3.25, 20, 211.4, 226, 244, 97, 6.0, 217, 1.0)
RABA_LOADING = RingLoading(RABA, 3, 25.2833, 13090, (0, 60), (75, 97))
SMALL = InternalGear.from_profile_shift(
    teeth=27, module=2, profile_shift=-0.3, outer_diameter=70, face_width=9, fillet_radius=0.25, pressure_angle=18
)
SMALL_LOADING = RingLoading(SMALL, 4, 23.5, 700, (1, 5.5), (4, 9))
