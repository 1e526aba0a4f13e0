"""A simple planetary train: a sun, equally spaced planets and a ring."""

import math
from dataclasses import dataclass

from analytic.cut_gear import CutGear
from analytic.errors import InputError
from analytic.gear_pair import FIT, GearPair


@dataclass(frozen=True)
class Train:
    """It must be coaxial, assemble, and leave room between its planets. Errors name fields as case files do."""

    sun_mesh: GearPair
    ring_mesh: GearPair
    planets: int

    def __post_init__(self) -> None:
        inner, outer = (pair.centre_distance for pair in self.meshes.values())
        if abs(inner - outer) > FIT * self.sun.module:
            raise InputError(
                "ring.profile_shift",
                f"the stage is not coaxial: the sun's mesh needs a centre distance of {inner:.6g} mm and the "
                f"ring's {outer:.6g} mm; change the teeth or shifts, or give gears.centre_distance",
            )
        if (total := self.sun.teeth + self.ring.teeth) % self.planets:
            counts = ", ".join(str(count) for count in range(1, 13) if not total % count)
            raise InputError(
                "planet.count",
                f"{self.planets} equally spaced planets cannot be assembled: they must divide the {total} teeth of "
                f"sun and ring, as {counts} do",
            )
        if self.neighbour_clearance <= 0:
            raise InputError("planet.count", f"neighbouring planets clash, by {-self.neighbour_clearance:.3g} mm")

    @property
    def sun(self) -> CutGear:
        return self.sun_mesh.pinion

    @property
    def planet(self) -> CutGear:
        return self.sun_mesh.wheel

    @property
    def ring(self) -> CutGear:
        return self.ring_mesh.wheel

    @property
    def gears(self) -> dict[str, CutGear]:
        return {"sun": self.sun, "planet": self.planet, "ring": self.ring}

    @property
    def meshes(self) -> dict[str, GearPair]:
        return {"sun": self.sun_mesh, "ring": self.ring_mesh}

    @property
    def centre_distance(self) -> float:
        return self.sun_mesh.centre_distance

    @property
    def ratio(self) -> float:
        """From sun to carrier, with the ring fixed."""
        return 1 + self.ring.teeth / self.sun.teeth

    @property
    def neighbour_clearance(self) -> float:
        """Between the tips of two planets."""
        spacing = 2 * self.centre_distance * math.sin(math.pi / self.planets) if self.planets > 1 else math.inf
        return spacing - 2 * self.planet.tip_radius
