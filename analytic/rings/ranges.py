"""Warnings for a ring outside the range of the beam theories."""

import math

from analytic.parts.ring import PlainRing
from analytic.rings import thick_ring, thin_ring
from analytic.rings.ring_loading import RingLoading


def ring_warnings(ring: PlainRing, *, thick: bool = False, wide: bool = False) -> list[str]:
    """Warnings for a ring. It is `thick` if the curved beam is compared too, and `wide` if loads vary along z."""
    ratio, warnings = ring.thickness / ring.mean_radius, []
    limits = {"thin-ring theory": thin_ring.MAX_THICKNESS_RATIO}
    if thick:
        limits["the curved beam"] = thick_ring.MAX_THICKNESS_RATIO
    for theory, limit in limits.items():
        if ratio > limit:
            warnings.append(f"The rim is {ratio:.2f} of its radius thick; {theory} assumes at most {limit}.")
    if wide and ring.face_width > (decay := (ring.mean_radius * ring.thickness) ** 0.5):
        warnings.append(
            f"The face is {ring.face_width:g} mm wide; the ring formulas assume a section that keeps its shape, "
            f"which needs a face under about √(radius × thickness) = {decay:.3g} mm."
        )
    return warnings


def range_warnings(loading: RingLoading, *, out_of_plane: bool) -> list[str]:
    rim = loading.gear.rim
    warnings = ring_warnings(rim, wide=out_of_plane)
    if not loading.pitch_on_flank:
        warnings.append(
            f"At a working pressure angle of {loading.working_pressure_angle:g}° the pitch circle misses the flank; "
            "check that angle. The planets touch within a base pitch of the tips, and the spline in mid-flank."
        )
    if loading.shares or loading.gear.helix_angle:
        warnings.append("The paper's model, gutyria, knows neither unequal planets nor a helix, and ignores them.")
    if (arcs := 2 * math.pi * rim.mean_radius / loading.planets / rim.thickness) < 10:
        warnings.append(f"The planets are {arcs:.1f} rim thicknesses apart; the ring formulas assume 10 or more.")
    return warnings
