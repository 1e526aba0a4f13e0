"""ISO 6336-3:2006, method B, with its 2007 correction for internal gears: root stress (docs/root-stress.md)."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.errors import require_positive
from analytic.parts.gears.cut_gear import CutGear
from analytic.parts.gears.cutter import Shaper, involute
from analytic.parts.gears.gear_pair import GearPair
from analytic.teeth.iso_virtual import rack_dedendum, virtual_gear, virtual_teeth


@dataclass(frozen=True)
class RootSection:
    """The critical section of a tooth, and its load. `standard_section` and `outline_section` make one.

    `chord` is s_Fn, `radius` rho_F and `arm` h_Fe, in mm. `load_angle` is alpha_Fen, in radians.
    Source: ISO 6336-3:2006, method B.
    """

    gear: CutGear
    chord: float
    radius: float
    arm: float
    load_angle: float

    @property
    def form_factor(self) -> float:
        """Y_F = 6 h_Fe m cos alpha_Fen / (s_Fn^2 cos alpha_n), dimensionless."""
        lean = math.cos(self.load_angle) / math.cos(math.radians(self.gear.pressure_angle))
        return 6 * self.arm * self.gear.module * lean / self.chord**2

    @property
    def notch(self) -> float:
        """q_s = s_Fn / (2 rho_F), dimensionless."""
        return self.chord / (2 * self.radius)

    @property
    def stress_factor(self) -> float:
        """Y_S = (1.2 + 0.13 L) q_s^(1 / (1.21 + 2.3 / L)), with L = s_Fn / h_Fe, for q_s from 1 to 8."""
        ratio = self.chord / self.arm
        return (1.2 + 0.13 * ratio) * self.notch ** (1 / (1.21 + 2.3 / ratio))

    def stress(self, tangential_force: float, face_width: float) -> float:
        """F_t / (b m) Y_F Y_S in MPa, from the force in N on the reference circle and the width in mm.

        Times `helix_factor` and `rim_factor` it is the nominal root stress sigma_F0.
        """
        return tangential_force / (face_width * self.gear.module) * self.form_factor * self.stress_factor


def single_contact_drop(pair: GearPair) -> float:
    """Roll length in mm from the tip to the outer point of single contact, on the virtual spur gear.

        drop = pi m cos alpha_n max(epsilon_alpha / cos^2 beta_b - 1, 0)

    Range: a virtual contact ratio under 2; above that no pair carries alone.
    Source: ISO 6336-3:2006, method B, d_en.
    """
    gear = pair.pinion
    ratio = pair.contact_ratio / math.cos(gear.base_helix_angle) ** 2
    return math.pi * gear.module * math.cos(math.radians(gear.pressure_angle)) * max(ratio - 1, 0)


def standard_section(gear: CutGear, drop: float) -> RootSection:
    """The root section by the standard's equations, loaded at the roll length `drop` mm below the tip.

    In modules, with z = z_n, negative for a ring, and T = pi/3, or pi/6 for a ring:

        E = pi/4 + backlash / 2 - h_fP tan alpha_n - (1 - sin alpha_n) rho / cos alpha_n
        G = rho - h_fP + x,    theta = 2 G / z tan theta - 2 / z (pi/2 - E) + T
        s_Fn = z sin(T - theta) + 2 sin T (G / cos theta - rho)
        rho_F = rho + 2 G^2 / (cos theta (|z| cos^2 theta - 2 G))
        h_Fe = (z cos alpha_n / cos alpha_Fen - z cos(T - theta)) / 2 - cos T (G / cos theta - rho)

    rho is the cutter's tip radius. A ring's shaper, of z0 teeth and shift x0, is replaced by a rack whose rho is
    larger by (x0 + h_fP - rho)^1.95 / (3.156 * 1.036^z0).
    Range: generated fillets, without protuberance. For a circular fillet use `outline_section`.
    Source: ISO 6336-3:2006, method B, with its 2007 correction for internal gears.
    """
    module, pressure_angle = gear.module, math.radians(gear.pressure_angle)
    teeth = gear.side * virtual_teeth(gear)

    # The rack's tooth, in modules.
    rounding, dedendum = gear.rounding / module, rack_dedendum(gear)
    if gear.internal and isinstance(gear.cutter, Shaper):
        rounding += max(gear.cutter_shift + dedendum - rounding, 0) ** 1.95 / (3.156 * 1.036**gear.cutter.teeth)
    land = math.pi / 4 + gear.backlash / (2 * module) - dedendum * math.tan(pressure_angle)
    land -= (1 - math.sin(pressure_angle)) * rounding / math.cos(pressure_angle)  # E
    centre = rounding - dedendum + gear.profile_shift  # G

    # The point of the fillet that has the prescribed tangent, in modules.
    tangent = math.pi / 6 if gear.internal else math.pi / 3  # T
    theta = math.pi / 6
    for _ in range(100):
        theta = 2 * centre / teeth * math.tan(theta) - 2 / teeth * (math.pi / 2 - land) + tangent
    offset = centre / math.cos(theta) - rounding
    chord = teeth * math.sin(tangent - theta) + 2 * math.sin(tangent) * offset
    chord_level = (teeth * math.cos(tangent - theta) + 2 * math.cos(tangent) * offset) / 2
    radius = rounding + 2 * centre**2 / (math.cos(theta) * (abs(teeth) * math.cos(theta) ** 2 - 2 * centre))

    # The load on the virtual gear, in mm.
    reference_radius = abs(teeth) * module / 2
    base_radius = reference_radius * math.cos(pressure_angle)
    tip_radius = reference_radius + gear.tip_radius - gear.reference_radius
    roll = math.sqrt(max(tip_radius**2 - base_radius**2, 0)) - gear.side * drop
    load_angle = roll / base_radius - gear.tooth_thickness / (module * teeth) - involute(pressure_angle)
    arm = gear.side * base_radius / math.cos(load_angle) - module * chord_level
    return RootSection(gear, module * chord, module * radius, arm, load_angle)


def outline_section(gear: CutGear, drop: float) -> RootSection:
    """The root section measured on the gear's own outline, loaded at the roll length `drop` mm below the tip.

    It lies where the fillet's tangent leans 30 degrees from the tooth's centre line, or 60 in a ring. The arm runs
    from there to r_base / cos alpha_Fen, where the load crosses the centre line.
    Range: spur gears, with any fillet. Pass a helical gear through `virtual_gear`.
    Source: the definition of the section in ISO 6336-3:2006, method B.
    """
    points = gear.profile()  # complex, mm, from root to tip; the real axis is the tooth's centre line
    tangents = np.gradient(points)
    turning = np.abs((tangents.conj() * np.gradient(tangents)).imag)
    curvature_radii = np.abs(tangents) ** 3 / np.maximum(turning, 1e-300)
    excess_lean = np.arctan2(-tangents.imag, gear.side * tangents.real) - math.radians(60 if gear.internal else 30)

    # Interpolate between the points on either side of that lean, but stay on the fillet.
    first_past = np.argmax(excess_lean < 0) or len(points)
    after = int(np.clip(first_past, 1, len(gear.fillet) - 3))
    before = after - 1
    share = float(np.clip(excess_lean[before] / (excess_lean[before] - excess_lean[after]), 0, 1))
    point = (1 - share) * points[before] + share * points[after]
    radius = (1 - share) * curvature_radii[before] + share * curvature_radii[after]

    load_angle = -gear.side * float(gear.normal_angle(gear.tip_roll - gear.side * drop))
    arm = gear.side * (gear.base_radius / math.cos(load_angle) - point.real)
    return RootSection(gear, 2 * point.imag, radius, arm, load_angle)


def helix_factor(pair: GearPair) -> float:
    """Y_beta, dimensionless, from the overlap ratio and the helix angle in degrees.

        Y_beta = 1 - min(epsilon_beta, 1) min(beta, 30) / 120

    Source: ISO 6336-3:2006, method B.
    """
    return 1 - min(pair.overlap_ratio, 1) * min(pair.pinion.helix_angle, 30) / 120


def rim_measure(gear: CutGear) -> tuple[float, float, float]:
    """The standard's unit of rim thickness and, in it, the thinnest rim allowed and the thinnest with Y_B = 1."""
    return (gear.module, 1.75, 3.5) if gear.internal else (gear.depth, 0.5, 1.2)


def rim_factor(gear: CutGear) -> float:
    """Y_B, dimensionless, for a rim of thickness s_R under teeth of depth h. It is 1 for thicker rims.

        Y_B = 1.6 ln(2.242 h / s_R)     for an external gear with s_R < 1.2 h
        Y_B = 1.15 ln(8.324 m / s_R)    for a ring with s_R < 3.5 m

    Range: s_R above 0.5 h, or 1.75 m in a ring. Below that the formula runs on.
    Source: ISO 6336-3:2006, method B.
    """
    unit, _, ample = rim_measure(gear)
    ratio = gear.rim.thickness / unit
    if ratio >= ample or gear.solid:
        return 1.0
    return 1.15 * math.log(8.324 / ratio) if gear.internal else 1.6 * math.log(2.242 / ratio)


def root_stresses(pair: GearPair, tangential_force: float) -> tuple[float, float]:
    """sigma_F0 of `pair.pinion` and of `pair.wheel` in MPa, from the force in N on the reference circle.

        sigma_F0 = F_t / (b m) Y_F Y_S Y_beta Y_B

    The wider gear's b exceeds the common face by two modules at most. The section is `standard_section`, or
    `outline_section` of the virtual gear where the fillet is circular.
    Range: that of `single_contact_drop` and `rim_factor`. The deep tooth factor Y_DT is 1.
    Source: ISO 6336-3:2006, method B.
    """
    require_positive(tangential_force=tangential_force)
    drop = single_contact_drop(pair)

    def stress(gear: CutGear) -> float:
        section = outline_section(virtual_gear(gear), drop) if gear.fillet_radius else standard_section(gear, drop)
        width = min(gear.face_width, pair.face_width + 2 * gear.module)
        return float(section.stress(tangential_force, width) * helix_factor(pair) * rim_factor(gear))

    return stress(pair.pinion), stress(pair.wheel)
