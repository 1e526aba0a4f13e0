"""The rings that our ring formulas were fitted on. A test holds these limits to the designs in benchmarks/rings.py."""

from collections.abc import Mapping

from analytic.parts.gears.gear import Gear
from analytic.parts.material import Material
from analytic.parts.rings.ring_loads import RingLoads

Ranges = Mapping[str, tuple[float, float]]
"""The least and the largest of each input."""

PINCHED_GEARS: Ranges = {
    "tooth number": (24, 156),
    "rim thickness in modules": (1, 7),
    "pressure angle": (15, 29.2),
    "share of the pitch that a tooth's root covers": (0.76, 0.97),
    "helix angle": (0, 0),
}
"""The range of `fitted_allowance`, on internal gears."""
LOADED_RINGS: Ranges = {
    "tooth number": (40, 110),
    "planet count": (3, 6),
    "rim thickness in modules": (1.5, 5),
    "face width in modules": (5, 30),
    "pressure angle": (20, 25),
    "tooth depth in modules": (2.25, 2.25),
    "share of the pitch that a tooth's root covers": (0.829, 0.96),
    "pitch circle's distance from the tips in modules": (0.7, 1.2),
    "planets' share of the face": (0.5, 1),
    "spline's share of the face": (0.15, 1),
    "spline's distance from the nearer face, over the width": (0, 0),
    "Poisson's ratio": (0.3, 0.3),
    "helix angle": (0, 0),
    "largest planet load over the mean": (1, 1),
}
"""The range of `peak_stress` and `held_rim`."""
BEDS: Ranges = {
    "planets' bed stiffness over Young's modulus": (0.038, 0.191),
    "spline's bed stiffness over Young's modulus": (0.038, 0.191),
}
"""The foundations of `held_rim`."""


def gear_inputs(gear: Gear) -> dict[str, float]:
    return {
        "tooth number": gear.teeth,
        "rim thickness in modules": gear.rim.thickness / gear.module,
        "pressure angle": gear.pressure_angle,
        "share of the pitch that a tooth's root covers": gear.covered_share,
        "helix angle": gear.helix_angle,
    }


def loading_inputs(loading: RingLoads, material: Material | None) -> dict[str, float]:
    gear, (planets_start, planets_end), (start, end) = loading.gear, loading.planet_span, loading.spline_span
    width = gear.face_width
    inputs = gear_inputs(gear) | {
        "planet count": loading.planets,
        "face width in modules": width / gear.module,
        "tooth depth in modules": gear.depth / gear.module,
        "pitch circle's distance from the tips in modules": (loading.pitch_radius - gear.tip_radius) / gear.module,
        "planets' share of the face": (planets_end - planets_start) / width,
        "spline's share of the face": (end - start) / width,
        "spline's distance from the nearer face, over the width": round(min(start, width - end) / width, 3),
        "largest planet load over the mean": float(loading.load_shares.max()),
    }
    return inputs | ({"Poisson's ratio": material.poissons_ratio} if material else {})


def strays(formula: str, inputs: Mapping[str, float], ranges: Ranges) -> list[str]:
    """A sentence for each of the `inputs` that, to three digits, lies outside its range."""
    sentences = []
    for name, value in inputs.items():
        low, high = ranges[name]
        if not low <= float(f"{value:.3g}") <= high:
            fitted = f"at {low:g} only" if low == high else f"from {low:g} to {high:g}"
            sentences.append(f"The {name} is {value:.3g}; {formula} was fitted {fitted}.")
    return sentences


def allowance_warnings(gear: Gear) -> list[str]:
    """Warnings for a gear outside the range of `fitted_allowance`."""
    formula = "the allowance for the teeth's stiffness"
    external = [] if gear.side < 0 else [f"The gear is external; {formula} was fitted on internal gears only."]
    return external + strays(formula, gear_inputs(gear), PINCHED_GEARS)
