"""The loads of a ring gear, put on a thin ring."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.loads import RingLoad, lumped
from analytic.parts.rings.ring_loads import RingLoads, ToothLoad
from analytic.rings.thin_ring import ThinRing


class RingLoading(RingLoads):
    """The loads of planets and spline on a ring gear; `RingLoads` explains the fields."""

    def on_ring(self, ring: PlainRing, material: Material, planet_loads: Sequence[ToothLoad] | None = None) -> ThinRing:
        """A thin ring under all of these loads, each with the couples of its true place.

        `planet_loads` stand in for those of the planets at rest.
        """

        def placed(load: ToothLoad) -> RingLoad:
            offsets = load.radius - ring.mean_radius, (sum(load.span) - ring.face_width) / 2
            return RingLoad.off_centre(load.angle, (load.radial, load.tangential, load.axial), *offsets)

        spline_loads = self.spline_loads if planet_loads is None else self.reactions(planet_loads)
        loads = [placed(load) for load in planet_loads or self.planet_loads]
        for _, on_tooth in groupby(spline_loads, attrgetter("tooth")):
            parts = [placed(load) for load in on_tooth]
            loads.append(lumped(parts, ring.mean_radius) if len(parts) > 1 else parts[0])
        return ThinRing(ring, material, loads)
