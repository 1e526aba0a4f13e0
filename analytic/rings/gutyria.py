"""The ring gear model of Gutyria, Khomyak, Zheglova and Chanchin 2016.

The rim, without its teeth, is a thin ring. Loads are split into a part that is symmetric about the
mid-plane, of which only the radial forces are kept (equations 6 to 8), and an antisymmetric part,
which bends and twists the ring out of its plane (9 to 13) and bends it as a shell (14 to 19).

Angles are in radians from a planet; the paper counts from midway between two. Signs are those of
`analytic.rings.thin_ring`. docs/ring-formulas.md lists the corrected misprints.
"""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from analytic.parts.material import Material
from analytic.parts.ring import PlainRing
from analytic.parts.rings.ring_loads import Span
from analytic.rings.ring_loading import RingLoading
from analytic.shells.shell import Band, Shell
from analytic.strength import StressCycle

__all__ = ["EqualLoads", "GutyriaRing", "resolve"]

Surface = Literal["inner", "outer"]
_SIDE = {"inner": -1, "outer": 1}


def resolve(normal_force: float, pressure_angle: float) -> tuple[float, float]:
    """Tangential and radial parts of a flank force, in N: F cos alpha and F sin alpha. The angle is in degrees.

    Source: Gutyria et al. 2016, (1).
    """
    angle = math.radians(pressure_angle)
    return normal_force * math.cos(angle), normal_force * math.sin(angle)


@dataclass(frozen=True)
class EqualLoads:
    """p = `count` equal forces at equal angles, in N, each spread over `span`, in mm from the mid-plane.

    Methods take angles in radians from a load; at a load they give the side past it. With phi counted from midway
    between two loads, and e the middle of the span:

        C = cos phi / (2 sin(pi / p)),    S = sin phi / (2 sin(pi / p))

    Source: Gutyria et al. 2016, (6) to (13).
    """

    count: int
    radial: float
    tangential: float
    span: Span

    @property
    def bending_couple(self) -> float:
        """V = -tangential e, in N mm. The paper's example prints 112 N m, where this gives 242."""
        return -self.tangential * sum(self.span) / 2

    @property
    def twisting_couple(self) -> float:
        """W = radial e, in N mm."""
        return self.radial * sum(self.span) / 2

    def plane_forces(self, angle: ArrayLike, radius: float) -> np.ndarray:
        """Bending moment (6) in N mm, and normal force (7) and shear force (8) in N, as (3, *angle.shape).

        M = radial radius (p / (2 pi) - C),    N = radial C,    Q = radial S
        """
        cos, sin = self._shapes(angle)
        return self.radial * np.array([radius * (self.count / (2 * np.pi) - cos), cos, sin])

    def out_of_plane_moments(self, angle: ArrayLike) -> np.ndarray:
        """Bending moment (12) and torque (13) in N mm, as (2, *angle.shape).

        M = V S - W C,    T = V (C - p / (2 pi)) + W S
        """
        cos, sin = self._shapes(angle)
        v, w = self.bending_couple, self.twisting_couple
        return np.array([v * sin - w * cos, v * (cos - self.count / (2 * np.pi)) + w * sin])

    def _shapes(self, angle: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        half = np.pi / self.count
        from_midway = np.asarray(angle, dtype=float) % (2 * half) - half
        return np.cos(from_midway) / (2 * np.sin(half)), np.sin(from_midway) / (2 * np.sin(half))


@dataclass(frozen=True)
class GutyriaRing:
    """The paper's model of a rim, h thick and b wide, between its planets and its spline. Units: N, mm and MPa.

    Angles are in radians from a planet. The section "load" lies at a planet, and "midway" between two.
    Range: a thin rim, with b under sqrt(R h). In the plane it drops the tangential forces and their couples, so it
    is low for the peak stress.
    Source: Gutyria et al. 2016, (6) to (19), with the corrections of docs/ring-formulas.md.
    """

    rim: PlainRing
    planets: EqualLoads
    spline: EqualLoads

    @classmethod
    def of(cls, loading: RingLoading) -> Self:
        """The model of a loaded gear. Each of its z spline teeth takes planets / z of a planet's force."""
        gear = loading.gear
        tangential, radial = resolve(loading.normal_force, loading.working_pressure_angle)
        share = loading.planets / gear.teeth

        def centred(span: Span) -> Span:
            return span[0] - gear.face_width / 2, span[1] - gear.face_width / 2

        return cls(
            gear.rim,
            EqualLoads(loading.planets, radial, tangential, centred(loading.planet_span)),
            EqualLoads(gear.teeth, share * radial, -share * tangential, centred(loading.spline_span)),
        )

    def plane_forces(self, angle: ArrayLike) -> np.ndarray:
        """M in N mm, and N and Q in N, as (3, *angle.shape), with a spline tooth under the first planet."""
        radius = self.rim.mean_radius
        return self.planets.plane_forces(angle, radius) + self.spline.plane_forces(angle, radius)

    def section_forces(self, section: Literal["load", "midway"]) -> np.ndarray:
        """M in N mm, and N and Q in N, as (3,), at the paper's section A or B, with both sets of loads in phase."""
        phase = 0 if section == "load" else np.pi
        planets, spline = (
            loads.plane_forces(phase / loads.count, self.rim.mean_radius) for loads in (self.planets, self.spline)
        )
        return planets + spline

    def plane_stress(self, forces: np.ndarray, surface: Surface) -> np.ndarray:
        """Hoop stress in MPa, from the result of `plane_forces` or `section_forces`.

        sigma = N / (b h) +- 6 M / (b h^2),    plus on the "outer" surface and minus on the "inner"
        """
        return (forces[1] + _SIDE[surface] * 6 * forces[0] / self.rim.thickness) / self.rim.area

    def out_of_plane_moments(self, angle: ArrayLike) -> np.ndarray:
        """Bending moment and torque of planets and spline together, in N mm, as (2, *angle.shape)."""
        return self.planets.out_of_plane_moments(angle) + self.spline.out_of_plane_moments(angle)

    def face_stress(self, angle: ArrayLike) -> np.ndarray:
        """Out-of-plane bending stress 6 M / (h b^2) at the face z = 0, in MPa; the other face has its negative."""
        return 6 * self.out_of_plane_moments(angle)[0] / (self.rim.face_width * self.rim.area)

    def section_face_stress(self, section: Literal["load", "midway"]) -> float:
        """Size of `face_stress` at the paper's sections, in MPa; at the load, on the worse side of the tooth.

        The spline's ripple is left out, as its phase differs from planet to planet.
        """
        sides = np.array([1e-12, -1e-12]) if section == "load" else np.pi / self.planets.count
        spline = -self.spline.twisting_couple * self.spline.count / (2 * np.pi)
        moment = np.abs(self.planets.out_of_plane_moments(sides)[0] + spline).max()
        return float(6 * moment / (self.rim.face_width * self.rim.area))

    def stress_cycle(self, surface: Surface, *, out_of_plane: bool = False) -> StressCycle:
        """The range of `plane_stress` over the two sections, in MPa.

        With `out_of_plane` it is the paper's sum, which adds `section_face_stress` as tension.
        """
        sections: tuple[Literal["load", "midway"], ...] = ("load", "midway")
        values = [
            float(self.plane_stress(self.section_forces(section), surface))
            + (self.section_face_stress(section) if out_of_plane else 0)
            for section in sections
        ]
        return StressCycle(min(values), max(values))

    def antisymmetric_shell(self, material: Material) -> Shell:
        """The shell under the antisymmetric part of the spline's radial load.

        That part has half the spline's pressure. The paper applies all of it, so prints twice this.
        """
        start, end = self.spline.span
        area = 2 * np.pi * self.rim.mean_radius * (end - start)
        half = self.spline.count * self.spline.radial / area / 2
        return Shell(self.rim, material, [Band(start, end, half), Band(-end, -start, -half)])
