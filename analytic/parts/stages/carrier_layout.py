"""A carrier in usual proportions for a given train, for the parts of it that a case leaves open."""

import math

import numpy as np

from analytic.parts.carriers.bridge import Bridge, SectorBridge
from analytic.parts.carriers.carrier import Cheek
from analytic.parts.stages.train import Train

RUNNING_CLEARANCE = 0.5
"""The gap between a post and the tips that pass it, in modules."""


def rounded(size: float) -> float:
    """A size to four digits, as a drawing would give it."""
    return float(f"{size:.4g}")


def pin_diameter(train: Train) -> float:
    """A pin diameter that leaves a fifth of the planet's bore to a bearing."""
    return rounded(0.8 * train.planet.body_diameter)


def outer_diameter(train: Train) -> float:
    """A carrier diameter whose posts clear the ring's tips."""
    return rounded(2 * (train.ring.tip_radius - RUNNING_CLEARANCE * train.ring.module))


def gap(train: Train) -> float:
    return rounded(train.planet.face_width + train.planet.module)


def cheek_thickness(train: Train, *, front: bool) -> float:
    return rounded((0.24 if front else 0.18) * 2 * train.planet.tip_radius)


def cheek_bore(train: Train, pin: float) -> float:
    """A side plate's bore: three fifths of the circle that touches the pins."""
    return rounded(0.6 * (2 * train.centre_distance - pin))


def widest_bridge(train: Train, rim_diameter: float, least_diameter: float) -> SectorBridge:
    """The flush sector of the largest section that clears the sun and the planets, on at most 45% of its pitch."""
    room, centres, half_pitch = RUNNING_CLEARANCE * train.planet.module, train.centre_distance, math.pi / train.planets
    innermost = max(train.sun.tip_radius + room, least_diameter / 2, 0.8 * centres)
    radii = np.linspace(min(innermost, 0.99 * rim_diameter / 2), rim_diameter / 2, 101)
    swept = train.planet.tip_radius + room
    planet_angles = np.arccos(np.clip((radii**2 + centres**2 - swept**2) / (2 * radii * centres), -1, 1))
    # A post that starts at a radius must pass the planets at every radius beyond it.
    half_angles = np.minimum.accumulate((half_pitch - planet_angles)[::-1])[::-1].clip(1e-3, 0.45 * half_pitch)
    best = int(np.argmax(half_angles * (radii[-1] ** 2 - radii**2)))
    return SectorBridge(rounded(2 * radii[best]), rounded(math.degrees(2 * half_angles[best])))


def fillet_radius(cheeks: list[Cheek], bridge: Bridge | None, rim_diameter: float, gap: float, pin: float) -> float:
    limits = [0.2 * cheek.thickness for cheek in cheeks] + [0.2 * gap, 0.1 * pin]
    if bridge is not None:
        section = bridge.section(rim_diameter / 2, 0)
        limits += [0.25 * section.width, 0.25 * section.height, 0.6 * bridge.largest_corner_radius(rim_diameter / 2)]
    return float(f"{min(limits):.2g}")
