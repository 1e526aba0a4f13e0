"""Warnings for a ring outside the range of the beam theories."""

from analytic import thick_ring, thin_ring
from analytic.ring import PlainRing


def ring_warnings(ring: PlainRing, *, thick: bool = False, wide: bool = False) -> list[str]:
    """`thick` if the curved beam is compared too; `wide` if the loads vary across the face."""
    ratio, warnings = ring.thickness / ring.mean_radius, []
    limits = {"thin-ring theory": thin_ring.MAX_THICKNESS_RATIO} | (
        {"the curved beam": thick_ring.MAX_THICKNESS_RATIO} if thick else {}
    )
    for theory, limit in limits.items():
        if ratio > limit:
            warnings.append(f"The rim is {ratio:.2f} of its radius thick; {theory} assumes at most {limit}.")
    if wide and ring.face_width > (decay := (ring.mean_radius * ring.thickness) ** 0.5):
        warnings.append(
            f"The face is {ring.face_width:g} mm wide; the ring formulas assume a section that keeps its shape, "
            f"which needs a face under about √(radius × thickness) = {decay:.3g} mm."
        )
    return warnings
