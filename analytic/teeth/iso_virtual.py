"""What the parts of ISO 6336 share: the virtual spur gear and the basic rack."""

import math
from dataclasses import replace

from analytic.parts.gears.cut_gear import CutGear


def virtual_teeth(gear: CutGear) -> float:
    """The tooth number of the virtual spur gear: dimensionless, not rounded, and positive for a ring too.

        z_n = z / (cos^2 beta_b cos beta)

    Source: ISO 6336-3:2006, method B.
    """
    return gear.teeth / (math.cos(gear.base_helix_angle) ** 2 * math.cos(math.radians(gear.helix_angle)))


def virtual_gear(gear: CutGear) -> CutGear:
    """The spur gear that has the teeth of a helical gear's normal section. A spur gear is returned as it is.

    It has round(z_n) teeth, and each diameter grows by round(z_n) m - d, in mm.
    Source: ISO 6336-3:2006, method B.
    """
    if not gear.helix_angle:
        return gear
    teeth = round(virtual_teeth(gear))
    grown = teeth * gear.module - 2 * gear.reference_radius
    return replace(
        gear,
        teeth=teeth,
        helix_angle=0.0,
        tip_diameter=2 * gear.tip_radius + grown,
        root_diameter=2 * gear.root_radius + grown,
        body_diameter=gear.body_diameter and gear.body_diameter + grown,
    )


def rack_dedendum(gear: CutGear) -> float:
    """The basic rack's dedendum, in modules."""
    return gear.side * (gear.reference_radius - gear.root_radius) / gear.module + gear.profile_shift
