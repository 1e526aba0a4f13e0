"""Compliance of spur teeth along the line of action (docs/spur-pair.md)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.datum import datum_distance
from analytic.parts.gears.gear_pair import GearPair
from analytic.parts.material import Material
from analytic.teeth.plane_solutions import book_contact, held_rim, plane_constants, settlement_factor, wedge_bending
from analytic.teeth.tooth_base import ToothBase, wrench

__all__ = ["PairFormulas", "Tooth", "book_contact", "held_rim", "plane_constants", "settlement_factor", "wedge_bending"]


@dataclass(frozen=True)
class Tooth:
    """One spur tooth, in plane strain if `strain`. Each method gives a compliance in mm per N/mm.

    `roll` is the roll length of the loaded point, in mm. That point lies at the height h above the root's chord and
    x from the centre line, and the load leans by gamma toward the root. The root is 2a wide. L is
    `settlement_factor`, for a datum 0.73 of the body's depth away.
    Range: a root on a massive body. A rim's own deflection comes on top.
    Source: Airapetov and Genkin 1973, ch. 1, (1.4), (2.6); `completed` is derived from a beam and Michell's annulus.
    """

    gear: CutGear
    material: Material
    strain: bool = True

    def book(self, roll: float) -> float:
        """`book_bending` plus `book_root`."""
        return self.book_bending(roll) + self.book_root(roll)

    def book_bending(self, roll: float) -> float:
        """Bending (1.4), in plane stress whatever `strain` is, as the book has it.

            w = wedge_bending (a beam with the involute outline) / (a beam with the wedge's outline)

        The wedge passes through the tip's edge, and through the flank at a ninth of the depth; below that w is 0.
        """
        height, _, lean = self._load(roll)
        slope, base = self._wedge
        foot = self.gear.depth / 9
        if height <= foot * (1 + 1e-6):
            return 0.0
        half_angle, apex = math.atan(slope), base / slope
        to_load, to_foot, to_root = ((apex - level) / math.cos(half_angle) for level in (height, foot, 0))
        wedge = wedge_bending(half_angle, to_load, to_foot, to_root, self.material.youngs_modulus)
        arm = height - (base - slope * height) * math.tan(lean)
        curved = _beam(self._involute, height, arm, lean, self.material)
        straight = _beam(lambda heights: base - slope * heights, height, arm, lean, self.material)
        return wedge * curved / straight

    def book_root(self, roll: float) -> float:
        """The root's share (2.6), in plane strain whatever `strain` is, as the book has it.

        w = (1 - nu^2) / (pi E) (L + 3 cos^2 gamma h (h - x tan gamma) / a^2)
        """
        (height, half, lean), base = self._load(roll), self._wedge[1]
        tilt = 3 * math.cos(lean) ** 2 * height * (height - half * math.tan(lean)) / base**2
        settlement = settlement_factor(max(datum_distance(self.gear) / base, 1.01))
        return (settlement + tilt) / (math.pi * plane_constants(self.material, True).youngs_modulus)

    def completed(self, roll: float) -> float:
        """Deflection of the centre line: a beam of the true thickness t(y), on an elastic annulus.

            w = integral over 0 < y < e of (12 c (e - y)^2 / (E' t^3) + (1 - c) / (E' t) + 1.2 c / (G t)) dy
                + (the work of the beam's stresses on the annulus) - (what the datum moves)
            e = h - x tan gamma,    c = cos^2 gamma

        The stresses act on the whole arc between the fillets' feet. The annulus is held on the gear's seat.
        """
        load, (base, datum) = wrench(self.gear, roll), self.base.between(0)
        return self.beam(roll) + float(load @ (base - datum) @ load)

    def body(self, roll: float) -> float:
        """The datum's motion along the line of action, with the gear held on its seat."""
        load = wrench(self.gear, roll)
        return float(load @ self.base.between(0)[1] @ load)

    @cached_property
    def base(self) -> ToothBase:
        """The annulus that the tooth stands on."""
        return ToothBase(self.gear, plane_constants(self.material, self.strain))

    def beam(self, roll: float) -> float:
        """The integral of `completed` alone: the tooth on a rigid body."""
        height, half, lean = self._load(roll)
        arm = height - half * math.tan(lean)
        return _beam(self._outline, max(arm, 0), arm, lean, plane_constants(self.material, self.strain))

    def indentation(self, roll: float, half_width: float) -> float:
        """Hertz's compression from flank to centre line, under a contact of `half_width` mm.

        w = (2 ln(2 d / half_width) - nu') / (pi E'),    d = max(x / cos gamma, half_width)
        """
        plane, (_, half, lean) = plane_constants(self.material, self.strain), self._load(roll)
        depth = max(half / math.cos(lean), half_width)
        return (2 * math.log(2 * depth / half_width) - plane.poissons_ratio) / (math.pi * plane.youngs_modulus)

    def _height(self, points: np.ndarray) -> np.ndarray:
        gear = self.gear
        return gear.side * (points.real - math.sqrt(gear.root_radius**2 - self._neck**2))

    def _load(self, roll: float) -> tuple[float, float, float]:
        """Height, half thickness, and the angle by which the load leans toward the root."""
        point = self.gear.flank(roll)
        return float(self._height(point)), float(point.imag), -self.gear.side * float(self.gear.normal_angle(roll))

    @cached_property
    def _neck(self) -> float:
        """Half the tooth's width midway up its fillet."""
        return float(self.gear.fillet[len(self.gear.fillet) // 2].imag)

    @cached_property
    def _sharp(self) -> np.ndarray:
        """The flank, carried on to the root circle without a fillet."""
        radii = np.linspace(self.gear.root_radius, self.gear.tip_radius, 46)
        return radii * np.exp(1j * self.gear.half_tooth_angle(radii))

    @cached_property
    def _wedge(self) -> tuple[float, float]:
        """Slope and root half-width of the line through the tip's edge and the flank at a ninth of the depth."""
        ends = self._sharp[[5, -1]]
        (low, high), (wide, narrow) = self._height(ends), ends.imag
        slope = max((wide - narrow) / (high - low), 0.02)
        return slope, narrow + slope * high

    @cached_property
    def _profile(self) -> np.ndarray:
        return self.gear.profile()[len(self.gear.fillet) // 2 :]

    def _involute(self, heights: np.ndarray) -> np.ndarray:
        return np.interp(heights, self._height(self._sharp), self._sharp.imag)

    def _outline(self, heights: np.ndarray) -> np.ndarray:
        return np.interp(heights, self._height(self._profile), self._profile.imag)


def _beam(
    half_width: Callable[[np.ndarray], np.ndarray], end: float, arm: float, lean: float, plane: Material
) -> float:
    """Bending, shear and compression of a cantilever, whose load crosses its axis at the height `arm`."""
    heights = np.linspace(0, end, 101)
    width, cos2 = 2 * half_width(heights), math.cos(lean) ** 2
    direct = (12 * cos2 * (arm - heights) ** 2 / width**2 + 1 - cos2) / plane.youngs_modulus
    return float(np.trapezoid((direct + 1.2 * cos2 / plane.shear_modulus) / width, heights))


@dataclass(frozen=True)
class PairFormulas:
    """The compliance of a spur pair along its line of action, in mm per N/mm, in plane strain if `strain`.

    `place` is the pinion's roll length in mm, within `pair.path`. `line_load` is the normal load in N/mm.
    Range: that of `Tooth`, and contact on the theoretical path only.
    Source: Airapetov and Genkin 1973, ch. 1, (1.4), (2.6), (3.2).
    """

    pair: GearPair
    material: Material
    strain: bool = True

    @cached_property
    def teeth(self) -> list[Tooth]:
        """The pinion's `Tooth`, and the wheel's."""
        return [Tooth(gear, self.material, self.strain) for gear in self.pair.gears]

    def book(self, place: float, line_load: float) -> float:
        """`Tooth.book` of both teeth plus `book_contact`. It does not depend on the load."""
        teeth = (tooth.book(float(roll)) for tooth, roll in zip(self.teeth, self.pair.rolls(place), strict=True))
        return sum(teeth) + book_contact(self.material)

    def completed(self, place: float, line_load: float) -> float:
        """`Tooth.completed` plus `Tooth.indentation` of both teeth."""
        half_width = self.half_width(place, line_load)
        return sum(
            tooth.completed(float(roll)) + tooth.indentation(float(roll), half_width)
            for tooth, roll in zip(self.teeth, self.pair.rolls(place), strict=True)
        )

    def half_width(self, place: float, line_load: float) -> float:
        """Hertz's half-width in mm: sqrt(8 line_load rho / (pi E')), with rho the relative radius of curvature."""
        modulus = plane_constants(self.material, self.strain).youngs_modulus
        return float(self.pair.hertz_half_width(place, line_load, modulus))

    def rims(self) -> float:
        """Turn plus shift of `held_rim` for both gears. `Tooth.body` lets the root circle deform."""
        return sum(sum(held_rim(gear, plane_constants(self.material, self.strain))) for gear in self.pair.gears)

    def in_mesh(self, model: str, phase: float, line_load: float) -> tuple[float, np.ndarray]:
        """The pairs on the path as independent springs: their compliance, and shares as (pair,).

            1 / c = sum 1 / c_i,    share_i = c / c_i

        `model` is "book" or "completed". `phase` is the share of a mesh cycle since a pair entered.
        """
        compliance = getattr(self, model)
        places = self.pair.places(phase)
        shares = np.full(len(places), 1 / len(places))
        for _ in range(3):  # a pair's compliance depends on its load only through a logarithm
            loads = shares * line_load
            stiffnesses = 1 / np.array([compliance(place, load) for place, load in zip(places, loads, strict=True)])
            shares = stiffnesses / stiffnesses.sum()
        return float(1 / stiffnesses.sum()), shares
