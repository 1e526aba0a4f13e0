"""A simple planetary train: a sun, equally spaced planets and a ring."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.errors import Faults, InputError, Misfit, check_all
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.gear_pair import GearPair, sign_hint, tight_distance, tight_shift

COAXIAL = 0.02
"""How far the two centre distances may differ, in modules, when shifts are rounded to two decimals."""


def check_coaxial(sun: CutGear, planet: CutGear, ring: CutGear) -> None:
    """Both meshes must need the same centre distance, where none is given."""
    if ring.teeth <= planet.teeth:
        return  # GearPair reports this
    inner, outer = tight_distance(sun, planet), tight_distance(planet, ring)
    if inner is None or (outer is not None and abs(inner - outer) <= COAXIAL * sun.module):
        return
    shift = tight_shift(planet, ring, inner)
    problem = (
        f"the stage is not coaxial: the sun's mesh needs a centre distance of {inner:.6g} mm and the ring's "
        + ("fits none" if outer is None else f"{outer:.6g} mm")
        + sign_hint(ring, shift)
    )
    unshifted = f"an unshifted train has {sun.teeth + 2 * planet.teeth} teeth in its ring"
    if shift is None or abs(shift + planet.profile_shift) > 2:
        raise InputError("ring.profile_shift", f"{problem}; no usable shift fits these tooth numbers, and {unshifted}")
    raise Misfit("ring.profile_shift", problem, round(shift, 4), "a shift of {:g} would fit")


def neighbour_clearance(planet: CutGear, centre_distance: float, count: int) -> float:
    """The gap between two planets' tips."""
    spacing = 2 * centre_distance * math.sin(math.pi / count) if count > 1 else math.inf
    return spacing - 2 * planet.tip_radius


def check_planets(planet: CutGear, centre_distance: float, count: int, central_teeth: int | None = None) -> None:
    """Equally spaced planets must clear each other, and divide the teeth of sun and ring together, if given."""

    def assembles(number: int) -> bool:
        return central_teeth is None or not central_teeth % number

    possible = [n for n in range(1, 13) if assembles(n) and neighbour_clearance(planet, centre_distance, n) > 0]
    problems, clearance = [], neighbour_clearance(planet, centre_distance, count)
    if not assembles(count):
        problems.append(
            f"{count} equally spaced planets cannot be assembled, as they do not divide the {central_teeth} teeth "
            "of sun and ring"
        )
    if clearance <= 0:
        problems.append(f"neighbouring planets clash, by {-clearance:.3g} mm")
    if problems:
        counts = ", ".join(map(str, possible))
        raise InputError("planet.count", f"{', and '.join(problems)}; these counts would fit: {counts}")


@dataclass(frozen=True)
class Train:
    """A coaxial planetary train whose planets assemble and clear each other. Errors name fields as case files do."""

    sun_mesh: GearPair
    ring_mesh: GearPair
    planets: int

    def __post_init__(self) -> None:
        _check_layout(self.sun, self.planet, self.ring, self.planets, self.sun_mesh.given_distance)

    @classmethod
    def of(cls, sun: CutGear, planet: CutGear, ring: CutGear, planets: int, distance: float | None = None) -> "Train":
        """The train of these gears; by default at the centre distance that leaves no play."""
        faults, pairs = Faults(), []
        with faults.noting():
            _check_layout(sun, planet, ring, planets, distance)
        coaxial = all(fault.field != "ring.profile_shift" for error in faults.found for fault in error.faults)
        meshes = {("sun", "planet"): (sun, planet)} | ({("planet", "ring"): (planet, ring)} if coaxial else {})
        for names, gears in meshes.items():
            with faults.noting():
                pairs.append(GearPair(*gears, distance, names))
        faults.raise_any()
        return cls(pairs[0], pairs[1], planets)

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
        """The sun's speed over the carrier's, with the ring fixed."""
        return 1 + self.ring.teeth / self.sun.teeth

    @property
    def neighbour_clearance(self) -> float:
        return neighbour_clearance(self.planet, self.centre_distance, self.planets)


def _check_layout(sun: CutGear, planet: CutGear, ring: CutGear, planets: int, given_distance: float | None) -> None:
    distance = given_distance or tight_distance(sun, planet) or math.inf
    check_all(
        lambda: None if given_distance else check_coaxial(sun, planet, ring),
        lambda: check_planets(planet, distance, planets, sun.teeth + ring.teeth),
    )


def pin_load(train: Train) -> tuple[float, float]:
    """The tangential and the outward force on a pin, when each mesh of its planet carries 1 N."""
    inner, outer = (pair.working_angle for pair in train.meshes.values())
    return math.cos(inner) + math.cos(outer), math.sin(inner) - math.sin(outer)


def pin_gaps(train: Train, ahead: np.ndarray, outward: np.ndarray) -> np.ndarray:
    """The gaps that misplaced pins open along the lines of action. A pin that is `ahead` meets its load early."""
    tangential, radial = pin_load(train)
    return radial * outward - tangential * ahead


def at_first_planet(value: float, planets: int) -> np.ndarray:
    """An array over the planets: `value` at the first and 0 at the others."""
    return value * np.eye(planets)[0]
