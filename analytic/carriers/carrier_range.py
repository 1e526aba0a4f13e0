"""The proportions of the carriers that the energy model was fitted on."""

import math

from analytic.parts.carriers.carrier import Carrier

FITTED_RANGE: dict[str, tuple[float, float]] = {
    "back bore or hub / circle inside the pins": (0.4, 0.85),
    "back cheek / front cheek": (0.6, 1.0),
    "back cheek / planet diameter": (0.07, 0.3),
    "bridge circle / pin circle": (0.95, 1.27),
    "bridge's radial depth / pin spacing": (0.11, 0.49),
    "bridge's radial depth / width": (0.32, 1.82),
    "bridge's width / pin spacing": (0.12, 0.62),
    "face width / gap": (0.85, 0.97),
    "fillet radius / front cheek": (0.12, 0.3),
    "front bore or hub / circle inside the pins": (0.3, 0.9),
    "front cheek / planet diameter": (0.12, 0.32),
    "front hub's diameter / bore": (1.25, 1.6),
    "front hub's length / bore": (0.31, 0.8),
    "gap / planet diameter": (0.41, 1.2),
    "pin diameter / planet diameter": (0.25, 0.5),
    "planet count": (3, 8),
    "planet diameter / pin spacing": (0.45, 0.8),
    "rim beyond the pin circle / planet diameter": (0.27, 0.5),
}
"""The envelope of the fitting set. benchmarks/carrier_model.py refuses to fit on a set with another."""


def proportions(carrier: Carrier) -> dict[str, float]:
    """Every size that the model reads, as a ratio. Those of parts that this carrier lacks are left out."""
    planet, pin_circle, front = carrier.planet_diameter, 2 * carrier.centre_distance, carrier.front
    spacing = pin_circle * math.sin(math.pi / carrier.planets)
    inside_pins = pin_circle - carrier.pin_diameter
    found = {
        "planet count": carrier.planets,
        "planet diameter / pin spacing": planet / spacing,
        "pin diameter / planet diameter": carrier.pin_diameter / planet,
        "gap / planet diameter": carrier.gap / planet,
        "rim beyond the pin circle / planet diameter": (carrier.outer_diameter - pin_circle) / 2 / planet,
        "fillet radius / front cheek": carrier.fillet_radius / front.thickness,
    }
    if carrier.pins_in:
        found["face width / gap"] = carrier.face_width / carrier.gap
    for name, cheek in carrier.cheeks.items():
        found[f"{name} cheek / planet diameter"] = cheek.thickness / planet
        found[f"{name} bore or hub / circle inside the pins"] = 2 * cheek.root_radius / inside_pins
        if cheek.hub_diameter and cheek.hub_length:
            found[f"{name} hub's diameter / bore"] = cheek.hub_diameter / cheek.bore_diameter
            found[f"{name} hub's length / bore"] = cheek.hub_length / cheek.bore_diameter
    if carrier.back:
        bridge = carrier.post_section
        found |= {
            "back cheek / front cheek": carrier.back.thickness / front.thickness,
            "bridge's width / pin spacing": bridge.width / spacing,
            "bridge's radial depth / pin spacing": bridge.height / spacing,
            "bridge's radial depth / width": bridge.height / bridge.width,
            "bridge circle / pin circle": 2 * bridge.radius / pin_circle,
        }
    return found


def range_warnings(carrier: Carrier) -> list[str]:
    """One warning that names every proportion outside the fitted range, or none."""
    outside = []
    for name, value in proportions(carrier).items():
        if name not in FITTED_RANGE:
            outside.append(f"{name} is {value:.3g} (fitted without that part)")
            continue
        low, high = FITTED_RANGE[name]
        if not low <= value <= high:
            outside.append(f"{name} is {value:.3g} (fitted from {low:g} to {high:g})")
    return [f"The carrier's energy model is outside its range: {'; '.join(outside)}."] if outside else []
