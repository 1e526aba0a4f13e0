"""Parts as frozen dataclasses, gear geometry and closed-form models. Units: N, mm, MPa."""

from analytic.errors import InputError
from analytic.gear import InternalGear
from analytic.gutyria import GutyriaRing
from analytic.material import Material
from analytic.ring import PlainRing
from analytic.ring_loading import RingLoading
from analytic.stiffening import equivalent_ring, stiffening_factor
from analytic.thin_ring import RingLoad, ThinRing

__all__ = [
    "GutyriaRing",
    "InputError",
    "InternalGear",
    "Material",
    "PlainRing",
    "RingLoad",
    "RingLoading",
    "ThinRing",
    "equivalent_ring",
    "stiffening_factor",
]
