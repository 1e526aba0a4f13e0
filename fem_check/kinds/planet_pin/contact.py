"""What the table [contact] adds to a planet-pin run: quantities, assumptions and a plot."""

import numpy as np

from analytic.parts.carriers.pin import Pin
from fem_check.models.pin.contact import PinInContact
from fem_check.results.records import Panel, Plot, curve
from fem_check.results.refinement import Spec

_CONTACT_ONLY = {
    "travel": ("Planet's travel", "µm"),
    "wrap_angle": ("Wrap at the planet", "degree"),
    "support_wrap_angle": ("Wrap at a support", "degree"),
    "line_load_factor": ("Line load at the planet, peak over mean", ""),
    "support_line_load_factor": ("Line load at a support, peak over mean", ""),
}
ASSUMPTIONS = (
    "With contact solved, planet and supports are square-edged sleeves of the pin's material, without friction or oil "
    "film. The supports are clamped outside. The planet's load is uniform along it, and its travel counts from first "
    "touch.",
    "A line load's peak is the mean over the most loaded tenth of the planet, or fifth of a support. A wrap is read "
    "where the line load is largest.",
)


def specs(labels: dict[str, str]) -> dict[str, Spec]:
    """The quantities in contact. `labels` are those of the deflections under the assumed pressure."""
    rows = {name: (label, "µm") for name, label in labels.items() if name != "contact"} | _CONTACT_ONLY
    return {f"contact_{name}": Spec(f"{label}, in contact", unit, True) for name, (label, unit) in rows.items()}


def plot(pin: Pin, solved: PinInContact, heights: np.ndarray, assumed: dict[str, np.ndarray]) -> Plot:
    """The solved loads and deflections. `assumed` are the curves at `heights` under the assumed pressure."""
    along, line_loads, pressures = "Distance from the middle, mm", [], []
    for name, joint in solved.pressures.items():
        lengths = np.diff(joint.ends)
        line_load = joint.carried / lengths
        line_loads.append(curve(name, np.repeat(joint.ends, 2)[1:-1], np.repeat(line_load, 2)))
        areas = pin.outer_diameter * np.diff(joint.arcs)[:, 0] * lengths.sum()  # mm^2, on both sides of the crown
        pressures.append(curve(name, np.degrees(joint.arcs.mean(axis=1)), joint.forces.sum(axis=1) / areas))
    panels = [
        Panel(along, "Line load, N/mm", tuple(line_loads)),
        Panel("Angle from the crown, degrees", "Mean pressure along the pin, MPa", tuple(pressures)),
    ]
    shown = {"deflection": "Deflection, µm"} | ({"ovalisation": "Bore shortening, µm"} if pin.inner_diameter else {})
    for name, label in shown.items():
        both = curve("in contact", solved.heights, solved.curves[name], "fe"), curve("assumed", heights, assumed[name])
        panels.append(Panel(along, label, both))
    return Plot("contact", "The pin with its contact solved", tuple(panels), 2)
