"""Parts that several test modules use."""

import math

from analytic import InputError, InternalGear, Material, RingLoading

STEEL = Material(210000, 0.3)
BRONZE = Material(113000, 0.34, density=8.8e-9)
RABA = InternalGear(64, 3.25, 20, 211.4, 226, 244, 97, 6.0, 217, 1.0)
RABA_LOADING = RingLoading(RABA, 3, 25.2833, 13090, (0, 60), (75, 97))
SMALL = InternalGear.from_profile_shift(
    teeth=27, module=2, profile_shift=-0.3, outer_diameter=70, face_width=9, fillet_radius=0.25, pressure_angle=18
)
SMALL_LOADING = RingLoading(SMALL, 4, 23.5, 700, (1, 5.5), (4, 9))


def random_loading(rng):
    """A feasible gear and loading, drawn by rejection from a wide range."""
    while True:
        teeth, module = int(rng.integers(15, 160)), rng.uniform(0.5, 12)
        shift, width = rng.uniform(-1.2, 0.4), module * rng.uniform(3, 30)
        try:
            gear = InternalGear.from_profile_shift(
                teeth=teeth,
                module=module,
                profile_shift=shift,
                pressure_angle=rng.uniform(15, 30),
                outer_diameter=module * (teeth + 2.5 - 2 * shift + 2 * rng.uniform(1, 7)),
                face_width=width,
                fillet_radius=module * rng.uniform(0.05, 0.45),
            )
            pitch_radius = gear.tip_diameter / 2 + module * rng.uniform(0.7, 1.3)
            angle = math.degrees(math.acos(min(gear.base_radius / pitch_radius, 1)))
            spans = [tuple(sorted(rng.uniform(0, width, 2))) for _ in range(2)]
            return RingLoading(gear, int(rng.integers(2, 8)), angle, 100 * module * width, *spans)
        except InputError:
            continue
