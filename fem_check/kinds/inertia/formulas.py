"""Simple bodies that stand in for a gear's mass."""

from collections.abc import Callable
from typing import NamedTuple

from analytic.dynamics.inertia import annulus
from analytic.parts.gears.cut_gear import CutGear


class Idealisation(NamedTuple):
    source: str
    properties: Callable[[CutGear, float], tuple[float, float]]
    """From a gear and its density in t/mm³: its mass in t, and its moment of inertia in t·mm²."""


def _disc(gear: CutGear, density: float) -> tuple[float, float]:
    return annulus(2 * gear.reference_radius, 0, gear.face_width, density)


def _annulus(gear: CutGear, density: float) -> tuple[float, float]:
    return annulus(gear.tip_radius + gear.root_radius, gear.body_diameter, gear.face_width, density)


def bored_disc(gear: CutGear, density: float) -> tuple[float, float]:
    """The paper's disc with the gear's real bore or rim: an annulus from the pitch circle to the seat."""
    return annulus(2 * gear.reference_radius, gear.body_diameter, gear.face_width, density)


IDEALISATIONS = {
    "discs": Idealisation("Matusevich et al. 2022", _disc),
    "annuli": Idealisation("Annuli from the seat to the middle of the teeth", _annulus),
}
